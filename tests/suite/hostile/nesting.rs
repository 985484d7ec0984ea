//! Nesting that would overflow a stack, and things that hold themselves.

use super::texts::{TRIANGLE, acis, each, gltf, gzip, iges, step, step_solid, vrml};
use super::{capped, refusal};
use crate::support::{Scratch, fixture};

const DEEP: usize = 200_000;

fn nested(open: &str, close: &str) -> String {
    open.repeat(DEEP) + &close.repeat(DEEP)
}

#[test]
fn brackets_may_nest_as_deep_as_they_like_without_a_crash() {
    let point = format!("#4=PLANE('',{});", nested("(", ")"));
    refusal("a.step", step_solid(1, "", "#4", &point)).says("#4 has `((((");
    let surface = format!("spline-surface $-1 forward {}#\n", nested("{ a ", "} "));
    let face = "face $-1 $-1 $-1 $-1 $-1 $1 forward single #\n";
    refusal("a.sat", acis(&format!("{face}{surface}"))).says("face #0");
    let extras = format!(r#"{{"mesh":0.5,"extras":{}}}"#, nested("[", "]"));
    refusal("a.gltf", gltf(3, &extras)).says("the JSON of glTF 2.0: recursion limit exceeded");
}

#[test]
fn elements_may_nest_as_deep_as_they_like_without_a_crash() {
    let inside = nested("<a>", "</a>");
    refusal("a.vtu", format!("<VTKFile type='PolyData'>{inside}</VTKFile>")).says("no faces");
    refusal("a.xml", format!("<FeatureHistory version='1'>{inside}</FeatureHistory>"))
        .says("line 1: <a> does not belong here");
    refusal("a.hbx", format!("<HybridModel version='1' precision='1e-5'>{inside}</HybridModel>"))
        .says("line 1, <a>: it does not belong");
}

#[test]
fn nodes_may_not_nest_deeply_in_place_by_use_or_by_prototype() {
    let used = each(DEEP, |_| "DEF A Group { children USE A }".into());
    let prototypes = each(DEEP, |_| "PROTO A [] { A {} }".into()) + "A {}";
    for nodes in
        [nested("Group { children [", "] }"), nested("PROTO A [] {", "}"), used, prototypes]
    {
        refusal("a.wrl", vrml(&nodes)).says("line 2: nodes are nested over 256 deep");
    }
}

#[test]
fn archives_and_profiles_may_not_nest_deeply() {
    let packed = (0..4).fold(TRIANGLE.as_bytes().to_vec(), |inner, _| gzip(&inner));
    refusal("a.obj", packed).says("archives are nested more than 3 deep");
    let scratch = Scratch::new();
    for text in [format!("a = {}", nested("[", "]")), "a.".repeat(DEEP) + "a = 1"] {
        let profile = scratch.write("a.toml", text);
        capped(&["check", &fixture("step/cone.step"), "--profile", &profile])
            .exits(2)
            .says("line 1: ")
            .says("recurs");
    }
}

#[test]
fn nothing_may_hold_itself() {
    refusal("a.step", step_solid(1, "", "#4", "#4=OFFSET_SURFACE('',#4,1.,.F.);"))
        .says("#4 is defined by itself");
    let map = "#4=SHAPE_REPRESENTATION('',(#5),$);#5=MAPPED_ITEM('',#6,#2);\
               #6=REPRESENTATION_MAP(#2,#4);#7=SHAPE_REPRESENTATION('',(#8),$);\
               #8=MAPPED_ITEM('',#6,#2);";
    refusal("a.step", step(map)).says("#5: the assembly contains itself");
    refusal("a.igs", iges(&["140,0,0,1,1,1", "144,1,0,0,0"].map(String::from)))
        .says("#1 is defined by itself");
    refusal("a.igs", iges(&["308,0,1HA,1,3", "408,1", "408,1"].map(String::from)))
        .says("subfigure #1: it contains itself");
    let scene = r#"{"children":[1]},{"children":[1]}"#;
    refusal("a.gltf", gltf(3, scene)).says("node 1: it has two parents, or is below itself");
    let ring = "face $-1 $-1 $1 $-1 $-1 $-1 forward single #\n\
                loop $-1 $2 $-1 $0 #\nloop $-1 $2 $-1 $0 #\n";
    refusal("a.sat", acis(ring)).says("#2 leads round in a circle");
}
