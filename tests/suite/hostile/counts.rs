//! Counts, degrees and sizes that the file has no data for.

use super::refusal;
use super::texts::{acis, each, gltf, iges, step_solid, vrml};

const BILLIONS: &str = "2000000000";

#[test]
fn a_count_in_a_mesh_is_held_against_the_bytes_that_follow() {
    let gmsh = format!("$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n{BILLIONS}\n1 0 0 0\n");
    refusal("a.msh", gmsh).says("line 5: the rest of the file cannot hold 2000000000 items");
    let vtk = format!("# vtk\na\nASCII\nDATASET POLYDATA\nPOINTS {BILLIONS} float\n0 0 0");
    refusal("a.vtk", vtk).says("line 5: the rest of the file cannot hold 2000000000 items");
    let stl = [&[b'a'; 80][..], &200_000_000_u32.to_le_bytes(), &[1; 20]].concat();
    refusal("a.stl", stl).says("byte 104: the file is truncated: it states 200000000 triangles");
    refusal("a.gltf", gltf(1 << 40, r#"{"mesh":0}"#)).says("more than the 16777216 corners");
}

#[test]
fn a_block_of_a_stored_model_is_held_against_the_bytes_that_follow() {
    let hbr = b"\x89HBR\x01\x00\xff\xff\xff\xff\xff\xff\x7f";
    refusal("a.hbr", hbr).says("model block: the file is cut short");
}

#[test]
fn a_spline_may_not_have_a_huge_degree_or_multiplicity() {
    let surface = |degree: &str, repeats: &str| {
        let spline = format!(
            "#4=B_SPLINE_SURFACE_WITH_KNOTS('',{degree},1,((#1,#1),(#1,#1)),$,.F.,.F.,.F.,\
             ({repeats},2),(2,2),(0.,1.),(0.,1.),$);"
        );
        step_solid(1, "", "#4", &spline)
    };
    refusal("a.step", surface(BILLIONS, "2")).says("#4 is not a valid spline").says(BILLIONS);
    refusal("a.step", surface("1", BILLIONS)).says("#4 is not a valid spline").says(BILLIONS);
    refusal("a.igs", iges(&[format!("128,{BILLIONS},1,{BILLIONS},1,0,0,1,0,0,0,0,1,1")]))
        .says("#1 has fewer parameters than its counts call for");
    let face = "face $-1 $-1 $-1 $-1 $-1 $1 forward single #\n";
    let spline = format!("spline-surface $-1 forward {{ exactsur nubs {BILLIONS} 1 }} #\n");
    refusal("a.sat", acis(&format!("{face}{spline}"))).says("#1 has a B-spline that is not valid");
}

#[test]
fn an_extrusion_may_not_multiply_its_spine_by_its_section() {
    let [section, spine] = ["", " 0"].map(|z| each(20_000, |at| format!("{at} 0{z},")));
    let shape =
        format!("Shape {{ geometry Extrusion {{ crossSection [{section}] spine [{spine}] }} }}");
    refusal("a.wrl", vrml(&shape)).says("the shapes multiply out to over").says("corners");
}
