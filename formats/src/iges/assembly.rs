//! Reads the bodies of each part, and multiplies the instances out into a model.

use std::sync::atomic::{AtomicUsize, Ordering};

use glam::DAffine3;
use hybrep_engine::bevy_ecs::entity::Entity;
use hybrep_engine::model::{self, MAX_INSTANCES, Model, NewBody, NewInstance, NewPart, ReadyBody};
use rayon::prelude::*;

use super::notes::Notes;
use super::shape::{Lists, sheet, shell_body};
use super::structure::{Part, Placement, parts};
use super::syntax::File;
use crate::reading::{Names, check_reach, stem, weight_of_name};
use crate::{ReadError, ReadOptions};

/// Reads an [unpacked](crate::unpack) IGES file.
///
/// Geometry that cannot be read is left out and named in the model's report. It fails only if the
/// file is not IGES in its usual form, is truncated, has no readable face, or has a subfigure that
/// contains itself or multiplies out past [`MAX_INSTANCES`].
pub fn read(bytes: &[u8], options: &ReadOptions) -> Result<Model, ReadError> {
    File::with(bytes, |file| {
        let (mut model, mut notes, global) = (options.new_model(), Notes::default(), &file.global);
        if let Some(doubt) = &global.doubt {
            notes.warn("units", doubt);
        }
        let parts = parts(file, &mut notes);
        let order = children_first(&parts)?;
        let raw = parts.iter().flat_map(raw_names).chain([&global.product[..], &global.system]);
        let names = Names::new(options.encoding, raw);
        let mut contents = read_contents(file, &parts, &names, options);
        let mut tree = Tree { parts: &parts, names: &names, nodes: vec![None; parts.len()] };
        for index in order {
            let Contents { bodies, is_painted, notes: own } = std::mem::take(&mut contents[index]);
            let mut part = NewPart {
                name: names.decode(&parts[index].name),
                colour: parts[index].colour,
                ..NewPart::default()
            };
            if index == 0 {
                let product = names.decode(&global.product);
                part.name = stem(options.name).to_owned();
                part.metadata
                    .extend((!product.is_empty()).then(|| ("product".to_owned(), product)));
            }
            notes.absorb(own, &part.name);
            tree.add_part(&mut model, index, part, bodies, is_painted)?;
        }
        tree.expand(&mut model);
        check_reach(&model)?;
        if model.instances().is_empty() {
            return Err(no_shape(&notes));
        }
        let mut source = model.source_mut();
        source.format =
            global.version.map_or("IGES".to_owned(), |version| format!("IGES {version}"));
        source.exporter = names.decode(&global.system);
        source.units = vec![global.unit_name.to_owned()];
        source.passed_over =
            notes.passed_over.iter().map(|(&kind, &count)| (kind.to_owned(), count)).collect();
        notes.report.findings.extend(names.warning());
        *model.report_mut() = notes.report;
        Ok(model)
    })
}

fn raw_names(part: &Part) -> impl Iterator<Item = &[u8]> {
    let placements =
        part.bodies.iter().chain(part.instances.iter().map(|(placement, _)| placement));
    placements.map(|placement| &placement.name[..]).chain([&part.name[..], &part.sheet_name])
}

fn no_shape(notes: &Notes) -> ReadError {
    if let Some(loss) = notes.report.losses().next() {
        return ReadError::at(&loss.place, format!("{}; no other face can be read", loss.cause));
    }
    let kinds: Vec<&str> = notes.passed_over.keys().copied().collect();
    ReadError::new(match kinds[..] {
        [] => "the file has no surfaces".to_owned(),
        _ => format!(
            "the file has no surfaces, only {}; export surfaces or solids",
            kinds.join(", ")
        ),
    })
}

/// The index of each part, after those of all that it places.
fn children_first(parts: &[Part]) -> Result<Vec<usize>, ReadError> {
    let (mut is_open, mut is_done) = (vec![false; parts.len()], vec![false; parts.len()]);
    let (mut order, mut path) = (Vec::new(), vec![(0, 0)]);
    while let Some((part, next)) = path.pop() {
        let Some(&(_, child)) = parts[part].instances.get(next) else {
            is_done[part] = true;
            order.push(part);
            continue;
        };
        path.push((part, next + 1));
        if !is_done[child] {
            if std::mem::replace(&mut is_open[child], true) {
                return Err(ReadError::at(
                    format!("subfigure #{}", parts[child].id),
                    "it contains itself",
                ));
            }
            path.push((child, 0));
        }
    }
    Ok(order)
}

/// The bodies of a part.
#[derive(Default)]
struct Contents {
    bodies: Vec<ReadyBody>,
    /// Whether any has a colour, or a face with one.
    is_painted: bool,
    notes: Notes,
}

fn read_contents(
    file: &File,
    parts: &[Part],
    names: &Names,
    options: &ReadOptions,
) -> Vec<Contents> {
    let lists = Lists::of(file);
    let total = parts.iter().map(|part| part.faces.len() + part.bodies.len()).sum();
    let count = AtomicUsize::new(0);
    let done = || options.report(count.fetch_add(1, Ordering::Relaxed) + 1, total);
    let finish = |body: NewBody, notes: Notes| {
        let is_painted =
            body.colour.is_some() || body.brep.faces.iter().any(|face| face.colour.is_some());
        let body = (!body.brep.faces.is_empty()).then(|| ReadyBody::new(body, options.shelf));
        Contents { bodies: body.into_iter().collect(), is_painted, notes }
    };
    let connected = |Placement { id, map, name, colour }: &Placement| {
        let mut notes = Notes::default();
        let brep = shell_body(file, &lists, *id, map, &mut notes);
        let brep = brep.inspect_err(|fault| notes.lose("body", *id, fault)).unwrap_or_default();
        done();
        finish(
            NewBody { source: (*id).into(), name: names.decode(name), colour: *colour, brep },
            notes,
        )
    };
    let loose = |part: &Part| {
        let mut notes = Notes::default();
        let brep = sheet(file, &lists, &part.faces, &done, &mut notes);
        let source = brep.faces.first().map_or(0, |face| face.source);
        finish(NewBody { source, name: names.decode(&part.sheet_name), colour: None, brep }, notes)
    };
    let of_part = |part: &Part| {
        let mut all = Contents::default();
        let bodies: Vec<Contents> = part.bodies.par_iter().map(connected).collect();
        for Contents { bodies, is_painted, notes } in bodies.into_iter().chain([loose(part)]) {
            all.bodies.extend(bodies);
            all.is_painted |= is_painted;
            all.notes.absorb(notes, "");
        }
        all
    };
    parts.par_iter().map(of_part).collect()
}

/// A part that shows something.
#[derive(Clone, Copy)]
struct Node {
    entity: Entity,
    /// The instances that placing it makes.
    size: usize,
    /// Whether anything in or under it has a colour.
    is_painted: bool,
}

struct Tree<'a> {
    parts: &'a [Part],
    names: &'a Names,
    nodes: Vec<Option<Node>>,
}

impl Tree<'_> {
    /// The instances in a part that show something, each with the index and node of its own part.
    fn children(&self, part: usize) -> impl DoubleEndedIterator<Item = (&Placement, usize, Node)> {
        let instances = self.parts[part].instances.iter();
        instances.filter_map(|(placement, child)| Some((placement, *child, self.nodes[*child]?)))
    }

    /// Its children must have been added. One with nothing in or under it is left out.
    fn add_part(
        &mut self,
        model: &mut Model,
        index: usize,
        part: NewPart,
        bodies: Vec<ReadyBody>,
        is_painted: bool,
    ) -> Result<(), ReadError> {
        let size = self
            .children(index)
            .map(|(placement, _, node)| node.size + weight_of_name(&placement.name))
            .fold(1, usize::saturating_add);
        if size > MAX_INSTANCES {
            let place = match self.parts[index].id {
                0 => "the top level".to_owned(),
                id => format!("subfigure #{id}"),
            };
            return Err(ReadError::at(
                place,
                format!("the subfigures multiply out to over {MAX_INSTANCES} instances"),
            ));
        }
        if bodies.is_empty() && size == 1 {
            return Ok(());
        }
        let is_painted = is_painted
            || self
                .children(index)
                .any(|(placement, _, node)| node.is_painted || placement.colour.is_some());
        let bodies = bodies.into_iter().map(|body| body.spawn(model.world_mut())).collect();
        let entity = model.add_part(part);
        model.world_mut().entity_mut(entity).insert(model::Part { bodies });
        self.nodes[index] = Some(Node { entity, size, is_painted });
        Ok(())
    }

    fn expand(&self, model: &mut Model) {
        let Some(root) = self.nodes[0] else { return };
        let (name, placement) = (String::new(), DAffine3::IDENTITY);
        let mut pending = vec![(
            0,
            NewInstance { name, parent: None, placement, part: root.entity, colour: None },
        )];
        while let Some((part, instance)) = pending.pop() {
            let parent = Some(model.add_instance(instance));
            pending.extend(self.children(part).rev().map(|(placement, child, node)| {
                // In the model it would hide the colours under it, which in IGES it does not.
                let colour = placement.colour.filter(|_| !node.is_painted);
                let name = self.names.decode(&placement.name);
                (
                    child,
                    NewInstance {
                        name,
                        parent,
                        placement: placement.map,
                        part: node.entity,
                        colour,
                    },
                )
            }));
        }
    }
}
