use base64::Engine;
use glam::DVec3;
use hybrep_engine::model::Model;
use hybrep_engine::topology::Colour;
use serde_json::{Value, json};

use super::{read, recognise};
use crate::tests::meshes::{Tally, part_names};
use crate::tests::seed;
use crate::{ReadError, ReadOptions};

/// A tetrahedron of 36 mm³ as a strip of quantised points, the last of which is sparse.
fn document() -> Value {
    let points = [[0, 0, 0, 9], [6, 0, 0, 9], [0, 6, 0, 9], [0, 0, 0, 9]];
    let data = [points.as_flattened(), &[0, 2, 1, 3, 0, 2], &[3], &[0, 0, 6]].concat();
    let digits = base64::engine::general_purpose::STANDARD.encode(data);
    let sparse = json!({"count": 1, "values": {"bufferView": 1, "byteOffset": 7},
        "indices": {"bufferView": 1, "byteOffset": 6, "componentType": 5121}});
    json!({
        "asset": {"version": "2.0"},
        "extensionsRequired": ["KHR_mesh_quantization"],
        "scenes": [{"nodes": [0, 2]}],
        "nodes": [
            {"name": "Top", "children": [1], "scale": [0.001, 0.001, 0.001]},
            {"mesh": 0, "translation": [0, 2, 0]},
            {"name": "Lamp"},
        ],
        "meshes": [{"name": "Tip", "primitives":
            [{"attributes": {"POSITION": 0}, "indices": 1, "mode": 5, "material": 0}]}],
        "materials": [{"pbrMetallicRoughness": {"baseColorFactor": [1, 0.2159, 0, 0.5]}}],
        "accessors": [
            {"bufferView": 0, "componentType": 5120, "count": 4, "type": "VEC3", "sparse": sparse},
            {"bufferView": 1, "componentType": 5121, "count": 6, "type": "SCALAR"},
        ],
        "bufferViews": [
            {"buffer": 0, "byteLength": 16, "byteStride": 4},
            {"buffer": 0, "byteOffset": 16, "byteLength": 10},
        ],
        "buffers": [{"uri": format!("data:application/octet-stream;base64,{digits}")}],
    })
}

fn edited(pointer: &str, value: Value) -> Result<Model, ReadError> {
    let mut document = document();
    *document.pointer_mut(pointer).unwrap() = value;
    let bytes = document.to_string().into_bytes();
    assert!(recognise(&bytes));
    read(seed(&bytes), &ReadOptions::default())
}

#[test]
fn a_quantised_sparse_strip_comes_in_millimetres_with_z_up() {
    let model = edited("/nodes/0/name", json!("Frame")).unwrap();
    let tally = Tally::of(&model);
    assert_eq!((tally.shape(), tally.colours), ((4, 36.0), vec![Some(Colour([255, 128, 0, 255]))]));
    assert_eq!(part_names(&model), ["Frame", "Tip"]);
    assert!(model.placed()[1].transform.translation.abs_diff_eq(DVec3::Z * 2.0, 1e-12));
}

#[test]
fn an_integer_may_have_a_fraction_if_that_is_zero() {
    assert_eq!(Tally::of(&edited("/accessors/1/count", json!(6.0)).unwrap()).shape(), (4, 36.0));
    assert!(edited("/accessors/1/count", json!(6.5)).is_err());
}

#[test]
fn a_fan_turns_about_its_first_vertex() {
    let fan = json!({"attributes": {"POSITION": 0}, "mode": 6});
    assert_eq!(Tally::of(&edited("/meshes/0/primitives/0", fan).unwrap()).triangles, 2);
}

#[test]
fn copies_for_the_gpu_are_instances_of_one_part() {
    let copies = json!({"EXT_mesh_gpu_instancing": {"attributes": {"TRANSLATION": 0}}});
    let model = edited("/nodes/1", json!({"mesh": 0, "extensions": copies})).unwrap();
    assert_eq!((Tally::of(&model).shape(), model.parts().len()), ((16, 144.0), 3));
}

#[test]
fn each_fault_is_refused_with_its_cause() {
    for (pointer, value, cause) in [
        ("/extensionsRequired/0", json!("KHR_draco_mesh_compression"), "Draco"),
        ("/extensionsRequired/0", json!("EXT_meshopt_compression"), "with meshopt"),
        ("/asset/version", json!("1.0"), "reads version 2"),
        ("/nodes/0/children/0", json!(0), "below itself"),
        ("/accessors/1/count", json!(11), "past the end"),
        ("/accessors/1/count", json!(u64::MAX), "its size allows"),
        ("/accessors/0/count", json!(1), "out of range"),
        ("/buffers/0/uri", json!("my%20data.bin"), "my data.bin"),
        ("/meshes/0/primitives/0/mode", json!(1), "only wireframe"),
    ] {
        let error = edited(pointer, value).unwrap_err().to_string();
        assert!(error.contains(cause), "{pointer}: {error}");
    }
}
