//! From listed polygons to bodies.

use hybrep_engine::model::Model;
use hybrep_engine::topology::Colour;
use rayon::prelude::*;

use super::cells::cells;
use super::library::Library;
use super::listing::{Listing, Polygon, State};
use crate::error::ReadError;
use crate::facets::{Corner, FaceKey, Facets, Outcome, add_flat_tree, line_at};
use crate::reading::{Names, ReadOptions, Unit, stem};

/// The polygons of one body, and the offset and cause of each that is lost.
type Gathered = (Facets, Vec<(usize, String)>);

/// Reads an [unpacked](crate::unpack) OBJ file and its materials. Each object is a part with a sheet
/// of meshed faces, one for each group and colour.
pub fn read(bytes: &[u8], options: &ReadOptions<'_>) -> Result<Model, ReadError> {
    let (mut model, mut outcome) = (options.new_model(), Outcome::default());
    let unit = options.units.unwrap_or(Unit::MILLIMETRE);
    let listing = Listing::read(bytes, options, &mut outcome);
    let Listing { objects, groups, materials, libraries, .. } = &listing;
    let raw_names = objects.iter().chain(&groups.names).chain(&libraries.names);
    let names = Names::new(options.encoding, raw_names.copied());
    let library = Library::read(&libraries.names, &names, options, &mut outcome);
    let colours: Vec<_> = materials.names.iter().map(|name| library.colour(name)).collect();

    let gather_by = |count: usize, body_of: fn(&State) -> usize| {
        let mut runs = vec![Vec::new(); count];
        listing.runs.iter().for_each(|run| runs[body_of(&run.0)].push(run));
        runs.par_iter().map(|runs| gather(&listing, runs, &colours, unit)).collect::<Vec<_>>()
    };
    // Many exporters write no objects, and groups then stand for them, or else for patches.
    let closed_groups = (objects.len() == 1 && groups.names.len() > 1)
        .then(|| gather_by(groups.names.len(), |state| state.group))
        .filter(|bodies| bodies.iter().all(|(facets, _)| facets.is_closed()));
    let (labels, bodies) = match closed_groups {
        Some(bodies) => (&groups.names, bodies),
        None => (objects, gather_by(objects.len(), |state| state.object)),
    };
    let mut things = Vec::new();
    for (label, (facets, losses)) in labels.iter().zip(bodies) {
        for (offset, cause) in losses {
            outcome.lose(|| format!("the face at {}", line_at(bytes, offset)), cause);
        }
        things
            .push((if *label == b"default" { String::new() } else { names.decode(label) }, facets));
    }
    outcome.report.findings.extend(names.warning());
    add_flat_tree(&mut model, stem(options.name), things, true);
    if let Some(&root) = model.parts().first().filter(|_| options.cells)
        && let Some(cells) = cells(&listing, unit)
    {
        model.world_mut().entity_mut(root).insert(cells);
    }
    outcome.finish(model, "OBJ", unit)
}

fn gather(
    listing: &Listing,
    runs: &[&(State, Vec<Polygon>)],
    colours: &[Option<Colour>],
    unit: Unit,
) -> Gathered {
    let (mut facets, mut losses, mut corners) = (Facets::default(), Vec::new(), Vec::new());
    for (state, polygons) in runs {
        let key = FaceKey { group: state.group, colour: colours[state.material] };
        let mut add = |polygon: &Polygon| {
            corners.clear();
            for &[point, normal] in &listing.corners[polygon.corners.clone()] {
                let count = listing.points.len();
                let absent = || format!("it names vertex {} of {count}", u64::from(point) + 1);
                let point = listing.points.get(point as usize).ok_or_else(absent)?;
                let normal = listing.normals.get(normal as usize).copied();
                corners.push(Corner { point: point * unit.millimetres(), normal });
            }
            facets.add(key, &corners).map_err(|cause| cause.to_string())
        };
        losses.extend(polygons.iter().filter_map(|it| Some((it.offset, add(it).err()?))));
    }
    (facets, losses)
}
