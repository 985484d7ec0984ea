//! One long definition that is used very often.

use super::refusal;
use super::texts::{acis, each, iges, list, step, step_solid, vrml};

const MULTIPLIES: &str = "its shapes: what they share multiplies out to more than";
const MANY: usize = 10_000;

#[test]
fn faces_of_step_may_not_all_have_one_long_definition() {
    let rows = list(&format!("({})", list("#1", 200)), 200);
    let spline = format!("#4=QUASI_UNIFORM_SURFACE('',1,1,({rows}),$,.F.,.F.,.F.);");
    refusal("a.step", step_solid(MANY, "", "#4", &spline)).says(MULTIPLIES);
    for kind in ["POLY_LOOP", "EDGE_LOOP"] {
        let bound = format!("#4=FACE_BOUND('',#5,.T.);#5={kind}('',({}));", list("#1", 5 * MANY));
        refusal("a.step", step_solid(MANY, "#4", "#3", &bound)).says(MULTIPLIES);
    }
}

#[test]
fn solids_and_products_of_step_may_not_all_have_one_long_list() {
    let solids = each(MANY, |at| format!("#5{at}=MANIFOLD_SOLID_BREP('',#8);"));
    refusal("a.step", step_solid(MANY, "", "#3", &solids)).says(MULTIPLIES);
    let products = each(MANY, |at| {
        format!(
            "#5{at}=PRODUCT_DEFINITION('','',$,$);#6{at}=PRODUCT_DEFINITION_SHAPE('','',#5{at});\
             #7{at}=SHAPE_DEFINITION_REPRESENTATION(#6{at},#4);#8{at}=MANIFOLD_SOLID_BREP('',#1);"
        )
    });
    let items = each(MANY, |at| format!(",#8{at}"));
    refusal("a.step", step(&format!("#4=SHAPE_REPRESENTATION('',(#2{items}),$);{products}")))
        .says(MULTIPLIES);
}

#[test]
fn representations_of_step_may_not_all_have_one_long_context() {
    let units = format!(
        "#4=SI_UNIT(*,$,.METRE.);#5=GLOBAL_UNIT_ASSIGNED_CONTEXT('','',({}));",
        list("#4", MANY)
    );
    let representations = each(MANY, |at| format!("#9{at}=SHAPE_REPRESENTATION('',(),#5);"));
    refusal("a.step", step(&(units + &representations))).says(MULTIPLIES);
}

#[test]
fn faces_of_iges_and_acis_may_not_all_have_one_long_surface() {
    let knots = each(202, |at| format!("{at},"));
    let spline = format!("128,199,199,1,1,0,0,1,0,0,{knots}{knots}{},0,1,0,1", list("1", 160_000));
    let entities = [vec![spline], vec!["144,1,0,0,0".to_owned(); 2000]].concat();
    refusal("a.igs", iges(&entities)).says(MULTIPLIES);

    let (knots, points) = (each(50, |at| format!("{at} 1 ")), "1.000000000000001 ".repeat(7500));
    let surface = format!(
        "spline-surface $-1 forward {{ exactsur nubs 1 1 open open none none 50 50 \
         {knots}{knots}{points} 0 }} I I I I #\n"
    );
    let faces = "face $-1 $-1 $-1 $-1 $-1 $0 forward single #\n".repeat(3000);
    refusal("a.sat", acis(&(surface + &faces))).says(MULTIPLIES);
}

#[test]
fn arrays_of_vtk_may_not_all_have_one_long_text() {
    let array = "<DataArray type='UInt8' format='appended' offset='0'/>";
    let pieces = format!("<Piece><Points>{array}</Points></Piece>").repeat(MANY);
    let data = format!("<AppendedData encoding='base64'>_{}<", "A".repeat(1 << 20));
    refusal("a.vtp", format!("<VTKFile type='PolyData'>{pieces}{data}"))
        .says("line 1: the array cannot be read")
        .says("expands too far");
}

#[test]
fn a_node_of_very_many_fields_is_quick_to_use() {
    let node = format!("DEF A Transform {{ {} }}", each(10 * MANY, |at| format!("f{at} 0 ")));
    let text = vrml(&(node + &" USE A".repeat(10 * MANY))).replace("V2.0", "V1.0");
    refusal("a.wrl", text).says("the file holds no faces");
}
