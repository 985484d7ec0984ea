use std::fs::{self, File};

use gltf::{Gltf, Node};
use hybrep::glam::{DAffine3, DMat3, DQuat, DVec3, Vec3};
use serde_json::Value;

use super::soup::Soup;

/// Placed triangles that have one name.
#[derive(Debug, Default)]
pub struct Object {
    /// In a GLB, the names from the root down, joined by slashes.
    pub name: String,
    pub soup: Soup,
    /// For each corner of each triangle.
    pub normals: Vec<[DVec3; 3]>,
    /// Each colour with its opacity, as the file gives it.
    pub colours: Vec<[f64; 4]>,
}

impl Object {
    /// The smallest cosine between a corner's normal and its triangle's.
    pub fn worst_normal(&self) -> f64 {
        let cosines = self.soup.0.iter().zip(&self.normals).flat_map(|(&[a, b, c], normals)| {
            normals.map(|normal| normal.dot((b - a).cross(c - a).normalize()))
        });
        cosines.reduce(f64::min).unwrap()
    }
}

pub struct Glb {
    pub file: Gltf,
    /// The same document, with its numbers in double precision.
    pub json: Value,
}

impl Glb {
    pub fn read(path: &str) -> Self {
        let bytes = fs::read(path).unwrap();
        let json = serde_json::from_slice(&gltf::Glb::from_slice(&bytes).unwrap().json).unwrap();
        Self { file: Gltf::from_slice(&bytes).unwrap(), json }
    }

    /// Every node that has a mesh, in millimetres and in glTF's axes.
    pub fn objects(&self) -> Vec<Object> {
        let millimetres = DAffine3::from_scale(DVec3::splat(1000.0));
        let roots = self.file.default_scene().unwrap().nodes();
        let mut pending: Vec<_> = roots.map(|node| (node, String::new(), millimetres)).collect();
        pending.reverse();
        let mut objects = Vec::new();
        while let Some((node, path, above)) = pending.pop() {
            let name = node.name().map_or(path.clone(), |name| format!("{path}/{name}"));
            let transform = above * self.placement(&node);
            objects.extend(node.mesh().map(|mesh| self.object(&name[1..], &mesh, transform)));
            let children: Vec<_> = node.children().collect();
            pending
                .extend(children.into_iter().rev().map(|child| (child, name.clone(), transform)));
        }
        objects
    }

    pub fn soup(&self) -> Soup {
        Soup(self.objects().into_iter().flat_map(|object| object.soup.0).collect())
    }

    fn placement(&self, node: &Node) -> DAffine3 {
        let node = &self.json["nodes"][node.index()];
        let term = |name: &str| serde_json::from_value::<Vec<f64>>(node[name].clone()).ok();
        DAffine3::from_scale_rotation_translation(
            term("scale").map_or(DVec3::ONE, |terms| DVec3::from_slice(&terms)),
            term("rotation").map_or(DQuat::IDENTITY, |terms| DQuat::from_slice(&terms)),
            term("translation").map_or(DVec3::ZERO, |terms| DVec3::from_slice(&terms)),
        )
    }

    fn object(&self, name: &str, mesh: &gltf::Mesh, transform: DAffine3) -> Object {
        let mut object = Object { name: name.into(), ..Object::default() };
        let normal_matrix: DMat3 = transform.matrix3.inverse().transpose();
        // glTF reverses the winding under a mirror.
        let order = if transform.matrix3.determinant() < 0.0 { [0, 2, 1] } else { [0, 1, 2] };
        for primitive in mesh.primitives() {
            let reader = primitive.reader(|_| self.file.blob.as_deref());
            let points: Vec<_> = reader.read_positions().unwrap().map(widen).collect();
            let normals: Vec<_> = reader.read_normals().unwrap().map(widen).collect();
            assert!(normals.iter().all(|normal| (normal.length() - 1.0).abs() < 1e-6));
            let indices: Vec<_> = reader.read_indices().unwrap().into_u32().collect();
            for triangle in indices.chunks(3) {
                let corners = order.map(|corner| triangle[corner] as usize);
                object.soup.0.push(corners.map(|i| transform.transform_point3(points[i])));
                object.normals.push(corners.map(|i| (normal_matrix * normals[i]).normalize()));
            }
            let colour = primitive.material().pbr_metallic_roughness().base_color_factor();
            object.colours.push(colour.map(f64::from));
        }
        object
    }
}

pub fn read_stl(path: &str) -> Object {
    let mut object = Object::default();
    for triangle in stl_io::create_stl_reader(&mut File::open(path).unwrap()).unwrap() {
        let triangle = triangle.unwrap();
        object.soup.0.push(triangle.vertices.map(|vertex| widen(vertex.into())));
        object.normals.push([widen(triangle.normal.into()); 3]);
    }
    object
}

pub fn read_obj(path: &str) -> Vec<Object> {
    let (models, materials) = tobj::load_obj(path, &tobj::LoadOptions::default()).unwrap();
    let materials = materials.unwrap();
    // The reader starts a new model at each change of material.
    let join = |models: &[tobj::Model]| {
        let mut object = Object { name: models[0].name.clone(), ..Object::default() };
        for tobj::Model { mesh, .. } in models {
            object.soup.0.extend(triangles(&mesh.positions, &mesh.indices));
            object.normals.extend(triangles(&mesh.normals, &mesh.normal_indices));
            object.colours.extend(mesh.material_id.map(|index| {
                let [red, green, blue] = materials[index].diffuse.unwrap();
                [red, green, blue, materials[index].dissolve.unwrap()]
            }));
        }
        object
    };
    models.chunk_by(|a, b| a.name == b.name).map(join).collect()
}

fn triangles(numbers: &[f64], indices: &[u32]) -> Vec<[DVec3; 3]> {
    let vector = |index: u32| DVec3::from_slice(&numbers[3 * index as usize..]);
    indices.as_chunks::<3>().0.iter().map(|triangle| triangle.map(vector)).collect()
}

fn widen(vector: [f32; 3]) -> DVec3 {
    Vec3::from(vector).as_dvec3()
}
