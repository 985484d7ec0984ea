//! Builds the parts of a scene, and multiplies their instances out into a model.

use std::sync::atomic::{AtomicUsize, Ordering};

use glam::{DAffine3, DVec3};
use hybrep_engine::mesh::weave;
use hybrep_engine::model::{MAX_INSTANCES, Model, NewBody, NewInstance, NewPart};
use rayon::prelude::*;

use super::roles::{Role, roles};
use super::scene::{Content, Item, Link, Scene};
use super::shape::{Polygons, corner_count, is_primitive, primitive};
use crate::facets::{Facets, Outcome};
use crate::glb::Up;
use crate::reading::{Names, Unit, stem, weight_of_name};
use crate::{ReadError, ReadOptions};

/// Shapes may have this many corners more than the files have bytes. An extrusion multiplies, and
/// so does one geometry in many colours.
const SPARE_CORNERS: usize = 10_000_000;

pub fn assemble(
    scene: &Scene,
    unit: Unit,
    options: &ReadOptions,
    model: &mut Model,
    outcome: &mut Outcome,
) -> Result<(), ReadError> {
    let Some(root) = scene.items.len().checked_sub(1) else { return Ok(()) };
    let polygons = polygons(scene, outcome)?;
    let roles = roles(scene, &polygons);
    let names = Names::new(options.encoding, scene.items.iter().map(|item| &item.name[..]));
    let to_model = DAffine3::from_mat3(Up::default().rotation().transpose())
        * DAffine3::from_scale(DVec3::splat(unit.millimetres()));
    let builder =
        Builder { scene, polygons: &polygons, roles: &roles, names: &names, unit, to_model };
    let items = builder.shown_parts(root);
    let count = AtomicUsize::new(0);
    let build = |&item: &usize| {
        let part = builder.part(item);
        options.report(count.fetch_add(1, Ordering::Relaxed) + 1, items.len());
        part
    };
    let parts: Vec<Built> = items.par_iter().map(build).collect();

    // For each item that is a part and shows something: its entity, its instances, and their count.
    let mut added: Vec<Option<(_, _, usize)>> = vec![None; scene.items.len()];
    let mut top = builder.instance(Link { item: root, map: DAffine3::IDENTITY });
    for (&item, Built { bodies, mut children, losses }) in items.iter().zip(parts) {
        losses.into_iter().for_each(|(place, cause)| outcome.lose(|| place, cause));
        children.retain(|child| added[child.part].is_some());
        let sizes = children
            .iter()
            .filter_map(|child| Some(added[child.part].as_ref()?.2 + weight_of_name(&child.name)));
        let size = sizes.fold(1, usize::saturating_add);
        if size > MAX_INSTANCES {
            return Err(ReadError::new(format!(
                "the nodes multiply out to over {MAX_INSTANCES} instances"
            )));
        }
        let mut name = builder.name(item);
        // A file whose top is one instance needs no assembly round it.
        if item == top.part
            && name.is_empty()
            && top.name.is_empty()
            && bodies.is_empty()
            && children.len() == 1
        {
            let only = children.swap_remove(0);
            top = Child { placement: top.placement * only.placement, ..only };
        } else if !bodies.is_empty() || size > 1 {
            if name.is_empty() && item == top.part {
                name = stem(options.name).to_owned();
            }
            added[item] = Some((
                model.add_part(NewPart { name, bodies, ..NewPart::default() }),
                children,
                size,
            ));
        }
    }
    let mut pending = vec![(&top, None)];
    while let Some((Child { name, placement, part }, parent)) = pending.pop() {
        let Some((part, children, _)) = &added[*part] else { continue };
        let instance = NewInstance {
            name: name.clone(),
            parent,
            placement: *placement,
            part: *part,
            colour: None,
        };
        let instance = model.add_instance(instance);
        pending.extend(children.iter().rev().map(|child| (child, Some(instance))));
    }
    outcome.report.findings.extend(names.warning());
    Ok(())
}

/// Those of each item. Groups and primitives have none.
fn polygons(scene: &Scene, outcome: &mut Outcome) -> Result<Vec<Polygons>, ReadError> {
    let shapes = scene.items.iter().map(|item| match &item.content {
        Content::Shape(shape) => Some(shape),
        Content::Group(_) => None,
    });
    let shapes: Vec<_> = shapes.collect();
    let most = scene.bytes + SPARE_CORNERS;
    if shapes.iter().flatten().map(|shape| corner_count(shape)).fold(0, usize::saturating_add)
        > most
    {
        return Err(ReadError::new(format!("the shapes multiply out to over {most} corners")));
    }
    let all: Vec<Polygons> =
        shapes.par_iter().map(|shape| shape.map(Polygons::of).unwrap_or_default()).collect();
    for (shape, polygons) in shapes.iter().zip(&all) {
        outcome.pass_over("colour gradients", polygons.has_gradient.into());
        if let (Some(shape), lost @ 1..) = (shape, polygons.lost) {
            let cause = format!("a point is missing or is no number in {lost} of its polygons");
            outcome.lose(|| shape.place(), cause);
        }
    }
    Ok(all)
}

/// An instance of the part that is item `part`.
#[derive(Clone)]
struct Child {
    name: String,
    placement: DAffine3,
    part: usize,
}

#[derive(Default)]
struct Built {
    bodies: Vec<NewBody>,
    children: Vec<Child>,
    /// Each with its place.
    losses: Vec<(String, &'static str)>,
}

struct Builder<'a> {
    scene: &'a Scene,
    polygons: &'a [Polygons],
    roles: &'a [Role],
    names: &'a Names,
    unit: Unit,
    /// From the file's axes and unit to the model's.
    to_model: DAffine3,
}

impl Builder<'_> {
    fn name(&self, item: usize) -> String {
        let Item { name, content } = &self.scene.items[item];
        self.names.decode(match content {
            Content::Shape(shape) if name.is_empty() && is_primitive(shape) => &shape.geometry.kind,
            _ => name,
        })
    }

    /// The items that are parts, children first. Those inside a body's nesting are not.
    fn shown_parts(&self, root: usize) -> Vec<usize> {
        let mut is_shown = vec![false; root + 1];
        is_shown[root] = true;
        for item in (0..=root).rev() {
            if is_shown[item] && !matches!(self.roles[item], Role::Body(_) | Role::Part(Some(_))) {
                self.scene.items[item].links().iter().for_each(|link| is_shown[link.item] = true);
            }
        }
        (0..=root)
            .filter(|&item| is_shown[item] && matches!(self.roles[item], Role::Part(_)))
            .collect()
    }

    fn instance(&self, Link { item, map }: Link) -> Child {
        let (name, map, part) = match (&self.roles[item], self.scene.items[item].links()) {
            (Role::Instance, [inner]) => (self.name(item), map * inner.map, inner.item),
            _ => (String::new(), map, item),
        };
        let turn = DAffine3::from_mat3(Up::default().rotation());
        let mut placement = turn.inverse() * map * turn;
        placement.translation *= self.unit.millimetres();
        Child { name, placement, part }
    }

    fn part(&self, item: usize) -> Built {
        let mut built = Built::default();
        let (mut loose, mut nested) = (Facets::default(), Vec::new());
        let mut pending = vec![Link { item, map: DAffine3::IDENTITY }];
        while let Some(link) = pending.pop() {
            match (&self.roles[link.item], &self.scene.items[link.item].content) {
                (Role::Part(_) | Role::Instance, _) if link.item != item => {
                    built.children.push(self.instance(link))
                }
                (Role::Body(faces) | Role::Part(Some(faces)), _) => nested.push((link, faces)),
                (_, Content::Group(links)) => {
                    pending.extend(
                        links
                            .iter()
                            .rev()
                            .map(|inner| Link { map: link.map * inner.map, ..*inner }),
                    );
                }
                (_, Content::Shape(shape)) if is_primitive(shape) => {
                    match primitive(shape, self.unit.millimetres()) {
                        Some(body) => {
                            built.bodies.extend((!body.brep.faces.is_empty()).then_some(body))
                        }
                        None => built
                            .losses
                            .push((shape.place(), "its size is not positive, or is out of range")),
                    }
                }
                (_, Content::Shape(_)) => built.losses.extend(self.add(&mut loose, 0, link)),
            }
        }
        for (body, losses) in
            nested.into_par_iter().map(|(link, faces)| self.body(link, faces)).collect::<Vec<_>>()
        {
            built.bodies.extend((!body.brep.faces.is_empty()).then_some(body));
            built.losses.extend(losses);
        }
        if !loose.is_empty() {
            built.bodies.push(NewBody { brep: loose.into_brep(), ..NewBody::default() });
        }
        built.bodies.iter_mut().zip(1..).for_each(|(body, source)| body.source = source);
        built
    }

    /// The patches of each face are merged, and the edges found where faces meet.
    fn body(&self, link: Link, faces: &[Vec<usize>]) -> (NewBody, Vec<(String, &'static str)>) {
        let (mut facets, mut losses) = (Facets::default(), Vec::new());
        for (face, shapes) in faces.iter().enumerate() {
            losses.extend(
                shapes
                    .iter()
                    .filter_map(|&item| self.add(&mut facets, face, Link { item, ..link })),
            );
        }
        let mut faces = facets.into_brep().faces;
        let first = faces.first().and_then(|face| face.colour);
        let colour = first.filter(|_| faces.iter().all(|face| face.colour == first));
        faces.iter_mut().for_each(|face| face.colour = face.colour.filter(|_| colour.is_none()));
        (NewBody { source: 0, name: self.name(link.item), colour, brep: weave(faces) }, losses)
    }

    /// Adds the polygons of a shape, and gives the loss if any is refused.
    fn add(&self, facets: &mut Facets, face: usize, link: Link) -> Option<(String, &'static str)> {
        let Content::Shape(shape) = &self.scene.items[link.item].content else { return None };
        let refused = self.polygons[link.item].add_to(facets, face, &(self.to_model * link.map));
        (refused > 0).then(|| (shape.place(), "some of its polygons are out of range"))
    }
}
