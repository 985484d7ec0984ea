//! Writes STEP texts briefly. `{ENTITY(..)}` defines an entity in place, `@(x,y,z)` a point and
//! `>(x,y,z)` a direction.

use glam::DVec3;
use hybrep_engine::geometry::{Curve, Surface};
use hybrep_engine::model::{Model, Severity};
use hybrep_engine::topology::Brep;

use crate::ReadError;
use crate::ReadOptions;
use crate::step::read;
use crate::tests::seed;

/// Contexts `#1` (mm, radians), `#2` (inches, degrees) and `#3` (metres), and the placement `#4`.
const COMMON: &str = "
#5=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.));
#6=(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.));
#7=(CONVERSION_BASED_UNIT('INCH',{LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(25.4),#5)})
  LENGTH_UNIT()NAMED_UNIT($));
#8=(CONVERSION_BASED_UNIT('DEGREE',{PLANE_ANGLE_MEASURE_WITH_UNIT(PLANE_ANGLE_MEASURE(0.01745),#6)})
  NAMED_UNIT($)PLANE_ANGLE_UNIT());
#1=(GLOBAL_UNIT_ASSIGNED_CONTEXT((#5,#6))REPRESENTATION_CONTEXT('',''));
#2=(GLOBAL_UNIT_ASSIGNED_CONTEXT((#8,#7))REPRESENTATION_CONTEXT('',''));
#3=GLOBAL_UNIT_ASSIGNED_CONTEXT('','',({(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT($,.METRE.))},#6));
#4=AXIS2_PLACEMENT_3D('',@(0.,0.,0.),$,$);
";

/// The first id of the entities that are defined in place.
const FIRST_INLINE: usize = 1_000_000;

/// A whole file round the entities of `data`.
pub fn text(data: &str) -> String {
    let (mut open, mut inline) = (vec![String::new()], Vec::new());
    let mut in_shorthand = false;
    for letter in format!("{COMMON}{data}").chars() {
        match letter {
            '{' => open.push(String::new()),
            '@' => open.push("CARTESIAN_POINT('',".into()),
            '>' => open.push("DIRECTION('',".into()),
            '}' => {}
            _ => open.last_mut().unwrap().push(letter),
        }
        in_shorthand |= letter == '@' || letter == '>';
        if letter == '}' || (in_shorthand && letter == ')') {
            let (id, entity) = (FIRST_INLINE + inline.len(), open.pop().unwrap());
            inline.push(format!("#{id}={entity}{};\n", if in_shorthand { ")" } else { "" }));
            *open.last_mut().unwrap() += &format!("#{id}");
            in_shorthand = false;
        }
    }
    format!(
        "ISO-10303-21;\nHEADER;\nFILE_NAME('','',(''),(''),'Writer','System','');\n\
         FILE_SCHEMA(('AUTOMOTIVE_DESIGN'));\nENDSEC;\nDATA;{}\n{}ENDSEC;\nEND-ISO-10303-21;\n",
        open[0],
        inline.concat()
    )
}

/// Product definition `#id` with the shape `#id+1` and the representation `#id+2`.
pub fn product(id: usize, name: &str, items: &str, context: &str) -> String {
    let (shape, representation) = (id + 1, id + 2);
    format!(
        "#{id}=PRODUCT_DEFINITION('','',{{PRODUCT_DEFINITION_FORMATION('','',
           {{PRODUCT('{name}','{name}','',())}})}},$);
         #{shape}=PRODUCT_DEFINITION_SHAPE('','',#{id});
         #{representation}=SHAPE_REPRESENTATION('',({items}),{context});
         #{}=SHAPE_DEFINITION_REPRESENTATION(#{shape},#{representation});\n",
        id + 3
    )
}

/// Usage `#id` with the shape `#id+1`, placed by relationship `#id+2` at `x` along the x axis.
pub fn usage(id: usize, parent: usize, child: usize, x: f64) -> String {
    let (inner, outer) = (child + 2, parent + 2);
    placed_usage(id, parent, child, &format!("#{inner},#{outer}"), &format!("#4,{}", at(x)))
}

/// A usage whose relationship has these representations and items.
pub fn placed_usage(id: usize, parent: usize, child: usize, ends: &str, items: &str) -> String {
    let (shape, relationship) = (id + 1, id + 2);
    format!(
        "#{id}=NEXT_ASSEMBLY_USAGE_OCCURRENCE('','use {id}','',#{parent},#{child},$);
         #{shape}=PRODUCT_DEFINITION_SHAPE('','',#{id});
         #{relationship}=(REPRESENTATION_RELATIONSHIP('','',{ends})
           REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION(
             {{ITEM_DEFINED_TRANSFORMATION('','',{items})}})SHAPE_REPRESENTATION_RELATIONSHIP());
         #{}=CONTEXT_DEPENDENT_SHAPE_REPRESENTATION(#{relationship},#{shape});\n",
        id + 3
    )
}

/// A placement along the x axis.
pub fn at(x: f64) -> String {
    format!("{{AXIS2_PLACEMENT_3D('',@({x:?},0.,0.),$,$)}}")
}

/// A solid that is one whole sphere.
pub const BALL: &str = "{MANIFOLD_SOLID_BREP('',{CLOSED_SHELL('',(
    {ADVANCED_FACE('',(),{SPHERICAL_SURFACE('',#4,1.)},.T.)}))})}";

/// A sheet of these faces.
pub fn sheet(faces: &str) -> String {
    format!("{{SHELL_BASED_SURFACE_MODEL('',({{OPEN_SHELL('',({faces}))}}))}}")
}

/// A face on `surface` with one loop of one edge from `start` to `end`.
pub fn face(surface: &str, curve: &str, [start, end]: [&str; 2], same_sense: &str) -> String {
    format!(
        "{{ADVANCED_FACE('',({{FACE_BOUND('',{{EDGE_LOOP('',({{ORIENTED_EDGE('',*,*,
           {{EDGE_CURVE('',{{VERTEX_POINT('',{start})}},{{VERTEX_POINT('',{end})}},{curve},
           {same_sense})}},.T.)}}))}},.T.)}}),{surface},.T.)}}"
    )
}

pub fn try_read(text: &str) -> Result<Model, ReadError> {
    read(seed(text.as_bytes()), &ReadOptions { name: "folder/test.stp", ..ReadOptions::default() })
}

/// The model of some entities, which must give no finding.
#[track_caller]
pub fn model(data: &str) -> Model {
    let model = try_read(&text(data)).unwrap();
    assert_eq!(model.report().findings, []);
    model
}

/// The model of one part with these items, in millimetres and radians.
#[track_caller]
pub fn part(items: &str) -> Model {
    model(&product(10, "Part", items, "#1"))
}

pub fn breps(model: &Model) -> Vec<Brep<'_>> {
    let bodies = model.parts().iter().flat_map(|&part| model.bodies(part));
    bodies.map(|&body| model.brep(body).unwrap()).collect()
}

/// The surface of the first face, and whether the face is reversed.
pub fn first_surface(model: &Model) -> (Surface, bool) {
    let face = &breps(model)[0].faces[0];
    (face.surface().unwrap().clone(), face.reversed)
}

pub fn first_curve(model: &Model) -> Curve {
    breps(model)[0].edges[0].curve.clone().unwrap().into_owned()
}

/// The name and the position along x of every instance.
pub fn layout(model: &Model) -> Vec<(&str, f64)> {
    let placed = model.placed().into_iter();
    placed.map(|placed| (model.name(placed.instance), placed.transform.translation.x)).collect()
}

pub fn findings(model: &Model, severity: Severity) -> Vec<String> {
    let all = model.report().findings.iter();
    all.filter(|finding| finding.severity == severity).map(ToString::to_string).collect()
}

/// Everything that a model holds, to compare two by.
pub fn digest(model: &Model) -> String {
    let colours: Vec<_> = model.placed().iter().map(|placed| placed.colour).collect();
    format!("{:?} {:?} {colours:?} {:?}", layout(model), breps(model), model.report())
}

#[track_caller]
pub fn assert_near(found: DVec3, expected: [f64; 3]) {
    assert!(found.distance(expected.into()) < 1e-5, "{found} is not {expected:?}");
}
