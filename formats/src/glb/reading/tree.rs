//! The nodes of a scene, as a list in which each follows its parent.

use glam::{DAffine3, DMat4, DQuat, DVec3, DVec4};
use hybrep_engine::model::MAX_INSTANCES;

use super::accessors::Accessor;
use super::file::File;
use super::schema::{CopyAttributes, Node, Root};
use crate::error::ReadError;
use crate::facets::Outcome;
use crate::glb::axes::Up;
use crate::reading::{LARGEST_SCALE, expansion_limit, printable};

/// An instance to be.
#[derive(Clone, Debug)]
pub struct Item {
    pub name: String,
    /// An earlier item.
    pub parent: Option<usize>,
    /// In the model's axes and millimetres.
    pub placement: DAffine3,
    pub mesh: Option<usize>,
    pub is_leaf: bool,
}

pub fn items(file: &File, outcome: &mut Outcome) -> Result<Vec<Item>, ReadError> {
    let root = &file.root;
    outcome.pass_over("other scenes", root.scenes.len().saturating_sub(1));
    let (mut items, mut is_seen) = (Vec::new(), vec![false; root.nodes.len()]);
    // Each node with its parent item, its placement so far in that, and the parent's scale.
    let start = |node| (node, None, DAffine3::IDENTITY, 1.0);
    let mut pending: Vec<_> = roots(root).into_iter().rev().map(start).collect();
    // A copy with no data takes no bytes, and one that is scaled to nothing makes no item.
    let mut room = MAX_INSTANCES.min(expansion_limit(file.bytes) / size_of::<Item>());
    while let Some((index, parent, above, scale)) = pending.pop() {
        let place = || format!("node {index}");
        let Some(node) = root.nodes.get(index) else {
            outcome.lose(place, "it does not exist");
            continue;
        };
        if std::mem::replace(&mut is_seen[index], true) {
            return Err(ReadError::at(place(), "it has two parents, or is below itself"));
        }
        let name = printable(node.name.as_deref().unwrap_or_default());
        let placement = above * placement_of(node);
        // Such a node only adds a term to a placement, as the writer's does for a shear.
        if let ("", None, &[child]) = (name.as_str(), node.mesh, &node.children[..]) {
            pending.push((child, parent, placement, scale));
            continue;
        }
        let Some(scale) = scaled(scale, placement, index, outcome) else { continue };
        let mesh = node.mesh.filter(|&mesh| mesh < root.meshes.len());
        if mesh != node.mesh {
            outcome.lose(place, "its mesh does not exist");
        }
        let (here, copies) = (Some(items.len()), node.extensions.copies.as_ref());
        let placement = Up::default().convert_back(placement);
        let own = Item { name, parent, placement, mesh, is_leaf: node.children.is_empty() };
        match copies.map(|copies| placements(file, &copies.attributes, &mut room)) {
            None => items.push(own),
            Some(Err(cause)) => return Err(ReadError::at(place(), cause)),
            Some(Ok(placements)) => {
                items.push(Item { mesh: None, is_leaf: false, ..own });
                for placement in placements {
                    let copy = scaled(scale, placement, index, outcome).map(|_| {
                        let placement = Up::default().convert_back(placement);
                        Item { name: String::new(), parent: here, placement, mesh, is_leaf: true }
                    });
                    items.extend(copy);
                }
            }
        }
        let below = node.children.iter().rev();
        pending.extend(below.map(|&child| (child, here, DAffine3::IDENTITY, scale)));
    }
    if root.nodes.is_empty() {
        let (name, placement) = (String::new(), DAffine3::IDENTITY);
        let item = Item { name, parent: None, placement, mesh: None, is_leaf: true };
        items.extend((0..root.meshes.len()).map(|mesh| Item { mesh: Some(mesh), ..item.clone() }));
    }
    Ok(items)
}

/// The nodes of the chosen scene, or with no scene those that have no parent.
fn roots(root: &Root) -> Vec<usize> {
    if let Some(scene) = root.scenes.get(root.scene).or(root.scenes.first()) {
        return scene.nodes.clone();
    }
    let mut is_root = vec![true; root.nodes.len()];
    for &child in root.nodes.iter().flat_map(|node| &node.children) {
        is_root.get_mut(child).into_iter().for_each(|is_root| *is_root = false);
    }
    (0..root.nodes.len()).filter(|&node| is_root[node]).collect()
}

/// The scale below a placement, unless nothing can be shown there.
fn scaled(above: f64, placement: DAffine3, node: usize, outcome: &mut Outcome) -> Option<f64> {
    let scale = above * placement.matrix3.determinant().abs().cbrt();
    if !placement.is_finite() || scale > LARGEST_SCALE {
        outcome.lose(|| format!("node {node}"), "its placement is not finite, or is absurd");
    } else if scale < 1.0 / LARGEST_SCALE {
        outcome.pass_over("nodes that are scaled to nothing", 1);
    } else {
        return Some(scale);
    }
    None
}

fn placement_of(node: &Node) -> DAffine3 {
    match node.matrix {
        Some(matrix) => DAffine3::from_mat4(DMat4::from_cols_array(&matrix)),
        None => compose(
            node.translation.map(DVec3::from),
            node.rotation.map(DVec4::from),
            node.scale.map(DVec3::from),
        ),
    }
}

fn compose(translation: Option<DVec3>, rotation: Option<DVec4>, scale: Option<DVec3>) -> DAffine3 {
    DAffine3::from_scale_rotation_translation(
        scale.unwrap_or(DVec3::ONE),
        rotation.and_then(DVec4::try_normalize).map_or(DQuat::IDENTITY, DQuat::from_vec4),
        translation.unwrap_or_default(),
    )
}

/// The copies that `EXT_mesh_gpu_instancing` asks for, which are taken from `room`.
fn placements(file: &File, of: &CopyAttributes, room: &mut usize) -> Result<Vec<DAffine3>, String> {
    let open = |index: Option<usize>, width| {
        index.map(|index| Accessor::new(file, index, width..=width)).transpose()
    };
    let lists = [open(of.translation, 3)?, open(of.rotation, 4)?, open(of.scale, 3)?];
    let count = lists.iter().flatten().map(|list| list.count).min().unwrap_or(1);
    let excess = || format!("its {count} copies pass the limit of {room} more instances");
    *room = room.checked_sub(count).ok_or_else(excess)?;
    let placement = |copy: usize| {
        let [translation, rotation, scale] = lists.each_ref().map(|list| list.as_ref()?.get(copy));
        compose(translation.map(DVec4::truncate), rotation, scale.map(DVec4::truncate))
    };
    Ok((0..count).map(placement).collect())
}
