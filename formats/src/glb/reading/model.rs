//! From a scene's nodes and meshes to parts and instances.

use hybrep_engine::bevy_ecs::entity::Entity;
use hybrep_engine::model::{Model, NewBody, NewInstance, NewPart};
use hybrep_engine::topology::Colour;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::colours::colour_of;
use super::file::File;
use super::meshes::{Decoded, corner_count, decode};
use super::schema::{Mesh, Root};
use super::tree::{Item, items};
use crate::error::ReadError;
use crate::facets::{Outcome, WIREFRAME};
use crate::reading::{ReadOptions, Unit, printable, stem};

/// Meshes may share their data, so a small file can ask for any number of triangles.
const MOST_CORNERS_A_BYTE: usize = 16;
const CORNERS_ALWAYS_ALLOWED: usize = 1 << 24;

/// Reads an [unpacked](crate::unpack) GLB or `.gltf` file, turning its +Y to +Z. Each mesh is a part
/// with a sheet of meshed faces, one for each primitive.
pub fn read(bytes: &[u8], options: &ReadOptions<'_>) -> Result<Model, ReadError> {
    let (mut model, mut outcome) = (options.new_model(), Outcome::default());
    let file = File::read(bytes, options)?;
    let root = &file.root;
    let mut items = items(&file, &mut outcome)?;
    let colours = share_recoloured(root, &mut items);
    let mut used: Vec<usize> = items.iter().filter_map(|item| item.mesh).collect();
    used.sort_unstable();
    used.dedup();
    check_size(&file, &used)?;

    let decoded: Vec<Decoded> =
        used.par_iter().map(|&it| decode(&file, &root.meshes[it])).collect();
    let mut bodies = FxHashMap::default();
    for (index, Decoded { brep, losses, wires, shaded }) in used.into_iter().zip(decoded) {
        let name = printable(root.meshes[index].name.as_deref().unwrap_or_default());
        for (primitive, cause) in losses {
            outcome.lose(|| format!("primitive {primitive} of mesh {index} \"{name}\""), cause);
        }
        outcome.pass_over(WIREFRAME, wires);
        outcome.pass_over("vertex colours", shaded);
        if !brep.faces.is_empty() {
            bodies.insert(index, NewBody { source: index as u64, name, colour: None, brep });
        }
    }
    items.iter_mut().for_each(|item| item.mesh = item.mesh.filter(|it| bodies.contains_key(it)));
    add_tree(&mut model, &items, &colours, bodies, stem(options.name));

    let primitives = root.meshes.iter().flat_map(|mesh| &mesh.primitives);
    outcome.pass_over("morph targets", primitives.map(|primitive| primitive.targets.len()).sum());
    outcome.pass_over("textures", root.textures.len());
    outcome.pass_over("animations", root.animations.len());
    outcome.pass_over("skins", root.skins.len());
    outcome.pass_over("cameras", root.cameras.len());
    model.source_mut().exporter = printable(&root.asset.generator);
    outcome.finish(model, if file.is_binary { "GLB" } else { "glTF" }, Unit::METRE)
}

fn check_size(file: &File, used: &[usize]) -> Result<(), ReadError> {
    let counts = used.iter().map(|&mesh| corner_count(&file.root, &file.root.meshes[mesh]));
    let limit = file.bytes.saturating_mul(MOST_CORNERS_A_BYTE).max(CORNERS_ALWAYS_ALLOWED);
    if counts.fold(0, usize::saturating_add) > limit {
        let cause = format!("its meshes have more than the {limit} corners that its size allows");
        return Err(ReadError::new(cause));
    }
    Ok(())
}

/// A mesh that is another in one colour is that one's part, shown by an instance with a colour.
/// Returns the colour of each item.
fn share_recoloured(root: &Root, items: &mut [Item]) -> Vec<Option<Colour>> {
    let sole_colour = |mesh: &Mesh| {
        let mut colours = mesh.primitives.iter().map(|primitive| {
            colour_of(root, primitive, None).filter(|_| primitive.attributes.color_0.is_none())
        });
        colours.next()?.filter(|&first| colours.all(|colour| colour == Some(first)))
    };
    let colours: Vec<Option<Colour>> = root.meshes.iter().map(sole_colour).collect();
    let mut alike = FxHashMap::<_, Vec<usize>>::default();
    for (index, mesh) in root.meshes.iter().enumerate() {
        let data = mesh.primitives.iter().map(|it| (it.attributes, it.indices, it.mode));
        alike.entry((&mesh.name, data.collect::<Vec<_>>())).or_default().push(index);
    }
    let mut originals = vec![0; root.meshes.len()];
    for meshes in alike.values() {
        let original = *meshes.iter().find(|&&it| colours[it].is_none()).unwrap_or(&meshes[0]);
        meshes.iter().for_each(|&mesh| originals[mesh] = original);
    }
    let recolour = |item: &mut Item| {
        // An instance's colour would also cover its children.
        let mesh = item.mesh.filter(|&mesh| item.is_leaf && originals[mesh] != mesh)?;
        colours[mesh].inspect(|_| item.mesh = Some(originals[mesh]))
    };
    items.iter_mut().map(recolour).collect()
}

/// Leaves out the roots that show nothing, such as cameras and lights.
fn add_tree(
    model: &mut Model,
    items: &[Item],
    colours: &[Option<Colour>],
    mut bodies: FxHashMap<usize, NewBody>,
    file_name: &str,
) {
    // What stands below each item, as a number that is the same for equal assemblies.
    let (mut numbers, mut contents) = (FxHashMap::default(), vec![0; items.len()]);
    let (mut children, mut shows) = (vec![Vec::new(); items.len()], vec![false; items.len()]);
    for (index, item) in items.iter().enumerate().rev() {
        let name = if item.mesh.is_some() { "" } else { item.name.as_str() };
        let (key, next) = ((item.mesh, name, std::mem::take(&mut children[index])), numbers.len());
        contents[index] = *numbers.entry(key).or_insert(next);
        shows[index] |= item.mesh.is_some();
        if let Some(parent) = item.parent {
            shows[parent] |= shows[index];
            let placement = item.placement.to_cols_array().map(f64::to_bits);
            children[parent].push((contents[index], &item.name, placement));
        }
    }
    let mut parts = FxHashMap::default();
    let mut instances: Vec<Option<Entity>> = vec![None; items.len()];
    for (index, item) in items.iter().enumerate() {
        let parent = item.parent.and_then(|parent| instances[parent]);
        if parent.is_none() && !shows[index] {
            continue;
        }
        let part = *parts.entry(item.mesh.ok_or(contents[index])).or_insert_with(|| {
            let body = item.mesh.and_then(|mesh| bodies.remove(&mesh));
            let own = body.as_ref().map_or("", |body| &body.name);
            let names = [own, &item.name, if parent.is_none() { file_name } else { "" }];
            let name = names.into_iter().find(|name| !name.is_empty()).unwrap_or("").to_owned();
            model.add_part(NewPart { name, bodies: Vec::from_iter(body), ..NewPart::default() })
        });
        let name = if item.name == model.name(part) { "" } else { &item.name }.to_owned();
        let (placement, colour) = (item.placement, colours[index]);
        let instance = NewInstance { name, parent, placement, part, colour };
        instances[index] = Some(model.add_instance(instance));
    }
}
