//! Archives, instances and entities that multiply out.

use super::texts::{TRIANGLE, each, gltf, gzip, iges, list, step_references, vrml};
use super::{capped, refusal};
use crate::support::Scratch;

const PAST_THE_LIMIT: &str = "repeat or expand to more than the 67108864 bytes";
const SQUARE: &str =
    "128,1,1,1,1,0,0,1,0,0,0,0,1,1,0,0,1,1,1,1,1,1,0,0,0,1,0,0,0,1,0,1,1,0,0,1,0,1";

/// So many mebibytes of a comment.
fn bomb(mebibytes: usize) -> Vec<u8> {
    gzip(&vec![b'#'; 1 << 20]).repeat(mebibytes)
}

#[test]
fn a_bomb_is_refused_alone_or_in_another() {
    refusal("a.gz", bomb(200)).says("expands to more than 200 times its size");
    refusal("a.gz", gzip(&bomb(10_000))).says("expands to more than 200 times its size");
}

#[test]
fn the_files_of_a_model_share_one_limit() {
    // One that is within the limit by itself, and one that is past it.
    for mebibytes in [40, 100] {
        let scratch = Scratch::new();
        scratch.write("a.mtl", bomb(mebibytes));
        let libraries = each(250, |at| format!("mtllib {at}/../a.mtl\n"));
        let input = scratch.write("a.obj", TRIANGLE.repeat(99) + &libraries);
        capped(&["info", &input]).exits(2).says("file \"a.mtl\"").says(PAST_THE_LIMIT);
    }
}

#[test]
fn links_between_folders_do_not_make_endless_files_of_one() {
    let scratch = Scratch::new();
    for link in ["a", "b"] {
        std::os::unix::fs::symlink(".", scratch.path(link)).unwrap();
    }
    let step = step_references(&["a/x.step", "b/x.step"]);
    let inlines = vrml(r#"Inline { url "a/x.wrl" } Inline { url "b/x.wrl" }"#);
    for (name, text, cause) in
        [("x.step", step, PAST_THE_LIMIT), ("x.wrl", inlines, "nest too deep")]
    {
        let input = scratch.write(name, text + &" ".repeat(100_000));
        capped(&["info", &input]).exits(2).says(cause);
    }
}

#[test]
fn instances_may_not_double_without_end() {
    let doubled = |levels| each(levels, |_| "DEF A Group { children [USE A USE A] }".into());
    let cube = "DEF A Shape { geometry Box {} }";
    refusal("a.wrl", vrml(&(cube.to_owned() + &doubled(60)))).says("over 20000000 instances");
    let name = "n".repeat(100_000);
    let named = format!("{cube} DEF A Group {{ children DEF {name} Group {{ children USE A }} }}");
    refusal("a.wrl", vrml(&(named + &doubled(20)))).says("over 20000000 instances");

    let mut entities = vec![SQUARE.to_owned(), "308,0,1HA,1,1".to_owned()];
    for below in (0..60).map(|level| 3 + 6 * level) {
        let definition = format!("308,0,1HA,2,{},{}", below + 2, below + 4);
        entities.extend([format!("408,{below}"), format!("408,{below}"), definition]);
    }
    refusal("a.igs", iges(&entities)).says("subfigure #").says("over 20000000 instances");
}

#[test]
fn placements_may_not_multiply_out_to_infinity() {
    const ABSURD: &str = "its placement, with those above it, is absurdly large";
    for field in ["scale 1e20 1e20 1e20", "translation 1e305 0 0"] {
        let above = format!("DEF A Transform {{ {field} children USE A }}").repeat(20);
        refusal("a.wrl", vrml(&format!("DEF A Shape {{ geometry Box {{}} }} {above}")))
            .says(ABSURD);
    }
    let entities =
        [SQUARE, "308,0,1HA,1,1", "408,3,0,0,0,1E20", "308,0,1HB,1,5", "408,7,0,0,0,1E20"];
    refusal("a.igs", iges(&entities.map(String::from))).says("instance \"A\"").says(ABSURD);
}

#[test]
fn prototypes_may_not_double_without_end() {
    let first = format!("PROTO A [] {{ {} {{}} }}", "n".repeat(100_000));
    let doubled = each(60, |_| "PROTO A [] { Group { children [A {} A {}] } }".into());
    refusal("a.wrl", vrml(&(first + &doubled + "A {}")))
        .says("line 2: the prototypes multiply out");
}

#[test]
fn copies_need_data_in_the_file() {
    let node = r#"{"extensions":{"EXT_mesh_gpu_instancing":{"attributes":{"SCALE":0}}}}"#;
    refusal("a.gltf", gltf(19_000_000, node)).says("node 0: its 19000000 copies pass the limit");
    refusal("a.gltf", gltf(100_000, &list(node, 10_000))).says("its 100000 copies pass the limit");
}

#[test]
fn entities_of_xml_are_never_expanded() {
    let entities = each(20, |at| format!("<!ENTITY e{} '&e{at};&e{at};&e{at};'>", at + 1));
    let document = |root: &str| format!("<!DOCTYPE a [<!ENTITY e0 'a'>{entities}]>{root}");
    for root in ["<FeatureHistory name='&e20;'/>", "<HybridModel version='&e20;'/>"] {
        refusal("a.xml", document(root)).says("line 1: a document type is not allowed");
    }
    refusal("a.vtu", document("<VTKFile type='&e20;'/>")).says("a data set \"&e20;\" is not read");
}
