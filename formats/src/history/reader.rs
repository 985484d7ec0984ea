//! From the listing and its STEP files to a model.

use std::sync::Arc;

use glam::DAffine3;
use hybrep_engine::history::{History, Operation};
use hybrep_engine::importance::Sign;
use hybrep_engine::model::{DeclaredKinds, Model, NewBody, NewInstance, NewPart};
use hybrep_engine::topology::Brep;
use rustc_hash::FxHashMap;

use super::listing::{Entry, parse};
use crate::error::ReadError;
use crate::input::unpack;
use crate::reading::{ReadOptions, candidates, file_name, stem};
use crate::step;

/// All features together may place so many faces. Assemblies and repeated files multiply.
const MOST_FACES: usize = 200_000;

type Bodies = Vec<(Arc<Brep<'static>>, DAffine3)>;

/// Reads an [unpacked](crate::unpack) history and the STEP files that it names. The model's one body
/// has the [`History`], and no faces until the `build` system has run.
///
/// A file that is missing or unreadable is an error, since the part would be another without it.
pub fn read(content: &[u8], options: &ReadOptions<'_>) -> Result<Model, ReadError> {
    let listing = parse(content, options.encoding)?;
    if listing.features.iter().all(|entry| entry.sign != Sign::Additive) {
        return Err(ReadError::new("it has no additive feature, so it makes no solid"));
    }
    let mut model = options.new_model();
    let (mut files, mut operations) = (FxHashMap::<String, Bodies>::default(), Vec::new());
    let (mut faces, total) = (0, listing.features.len());
    for Entry { line, name, sign, kind, solid } in listing.features {
        let place = format!("line {line}, feature {name:?}");
        let bodies = match files.get(&solid) {
            Some(bodies) => bodies.clone(),
            None => {
                let refused =
                    |cause| ReadError::at(&place, format!("cannot read {solid}: {cause}"));
                let bodies = read_solid(&solid, &name, options, &mut model).map_err(refused)?;
                files.entry(solid).or_insert(bodies).clone()
            }
        };
        faces += bodies.iter().map(|(brep, _)| brep.faces.len()).sum::<usize>();
        if faces > MOST_FACES {
            return Err(ReadError::at(place, format!("the features have over {MOST_FACES} faces")));
        }
        operations.push(Operation { name, sign, kind, bodies });
        options.report(operations.len(), total);
    }
    let name = if listing.name.is_empty() { stem(options.name).to_owned() } else { listing.name };
    let part =
        model.add_part(NewPart { name, bodies: vec![NewBody::default()], ..NewPart::default() });
    let (name, placement, body) = (String::new(), DAffine3::IDENTITY, model.bodies(part)[0]);
    model.add_instance(NewInstance { name, parent: None, placement, part, colour: None });
    model.world_mut().entity_mut(body).insert(History(operations));
    model.world_mut().insert_resource(DeclaredKinds);
    model.source_mut().format = "Feature history".into();
    Ok(model)
}

/// The placed bodies of a STEP file. What its reader has to say goes to `model`.
fn read_solid(
    path: &str,
    feature: &str,
    options: &ReadOptions<'_>,
    model: &mut Model,
) -> Result<Bodies, String> {
    let paths = candidates(file_name(options.name), &[path.to_owned()]);
    let bytes = options.fetch_any(&paths)?;
    let content = unpack(&bytes).map_err(|cause| cause.to_string())?;
    let own = ReadOptions { name: path, encoding: options.encoding, ..ReadOptions::default() };
    let solid = step::read(&content, &own).map_err(|cause| cause.to_string())?;

    for finding in &solid.report().findings {
        let place = format!("{} in feature {feature:?}", finding.place);
        model.report_mut().add(finding.severity, place, &finding.cause);
    }
    let mut source = model.source_mut();
    for unit in &solid.source().units {
        if !source.units.contains(unit) {
            source.units.push(unit.clone());
        }
    }
    for (kind, count) in &solid.source().passed_over {
        *source.passed_over.entry(kind.clone()).or_default() += count;
    }

    let (mut shared, mut bodies) = (FxHashMap::default(), Bodies::new());
    for placed in solid.placed() {
        for &body in solid.bodies(placed.part) {
            let brep = shared.entry(body).or_insert_with(|| {
                let mut brep = solid.brep(body).unwrap_or_default().into_owned();
                let colour = solid.colour(body).or(solid.colour(placed.part));
                brep.faces.iter_mut().for_each(|face| face.colour = face.colour.or(colour));
                Arc::new(brep)
            });
            bodies.push((Arc::clone(brep), placed.transform));
            if bodies.len() > MOST_FACES {
                return Err(format!("it places over {MOST_FACES} bodies"));
            }
        }
    }
    Some(bodies).filter(|bodies| !bodies.is_empty()).ok_or_else(|| "it holds no solid".into())
}
