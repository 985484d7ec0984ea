//! The placed bodies of a model, as the camera sees them.

use std::borrow::Cow;

use bevy_ecs::entity::{Entity, EntityHashMap};
use glam::{DAffine3, DMat3};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::camera::{SAMPLES, framing, orientation};
use super::figure::Figure;
use super::shot::{DrawError, Highlight, Shot};
use crate::geometry::Aabb;
use crate::mesh::Mesh;
use crate::model::{Model, Placed};
use crate::topology::Colour;

/// For faces that have no colour.
const PLAIN: Colour = Colour([196, 201, 209, 255]);

pub(super) struct Stage {
    pub camera: DAffine3,
    /// The nearest first.
    pub actors: Vec<Actor>,
    pub figures: Vec<Figure>,
    /// In samples.
    pub line_width: f64,
    /// For each figure, the colour of each face.
    colours: Vec<Vec<Colour>>,
    opacity: f32,
}

/// A placed body.
pub(super) struct Actor {
    pub figure: usize,
    /// From the figure's frame to samples.
    pub transform: DAffine3,
    /// In samples.
    pub bounds: Aabb,
    colour: Option<Colour>,
    /// The last for each face, or for all.
    highlights: FxHashMap<Option<usize>, (usize, Colour)>,
}

struct Subject<'m> {
    mesh: Cow<'m, Mesh>,
    bounds: Aabb,
    colours: Vec<Colour>,
}

impl Stage {
    pub fn new(model: &Model, shot: &Shot) -> Result<Self, DrawError> {
        let (subjects, mut actors) = cast(model, &shot.highlights)?;
        let turn = orientation(shot);
        let focus = shot.focus.map(|focus| focus.transformed(&turn));
        let camera = framing(shot, focus.unwrap_or_else(|| extent(&subjects, &actors, turn)));
        let mut scales = vec![0.0_f64; subjects.len()];
        for actor in &mut actors {
            actor.transform = camera * actor.transform;
            actor.bounds = subjects[actor.figure].bounds.transformed(&actor.transform);
            let DMat3 { x_axis, y_axis, z_axis } = actor.transform.matrix3;
            let scale = x_axis.length().max(y_axis.length()).max(z_axis.length());
            scales[actor.figure] = scales[actor.figure].max(scale);
        }
        actors.par_sort_by(|a, b| b.bounds.max.z.total_cmp(&a.bounds.max.z));
        let pixels = (f64::from(shot.size[0]) * f64::from(shot.size[1])).sqrt();
        let line_width = (pixels / 1100.0).max(0.67) * SAMPLES as f64;
        let prepare = |(subject, scale): (Subject, f64)| {
            (Figure::new(&subject.mesh, 1.0 / scale, line_width / scale), subject.colours)
        };
        let (figures, colours) = subjects.into_par_iter().zip(scales).map(prepare).unzip();
        Ok(Self { camera, actors, figures, line_width, colours, opacity: shot.opacity })
    }

    pub fn colour(&self, actor: &Actor, face: usize) -> Colour {
        let highlights = [None, Some(face)].map(|key| actor.highlights.get(&key));
        if let Some(&(_, colour)) = highlights.into_iter().flatten().max() {
            return colour;
        }
        let own = self.colours[actor.figure].get(face).copied();
        let Colour([red, green, blue, opacity]) = actor.colour.or(own).unwrap_or(PLAIN);
        Colour([red, green, blue, (f32::from(opacity) * self.opacity.min(1.0)) as u8])
    }
}

/// Each body that shows, and its placings in the model's frame.
fn cast<'m>(
    model: &'m Model,
    highlights: &[Highlight],
) -> Result<(Vec<Subject<'m>>, Vec<Actor>), DrawError> {
    let mut marked = FxHashMap::<_, Vec<_>>::default();
    for (order, &Highlight { instance, body, face, colour }) in highlights.iter().enumerate() {
        marked.entry((instance, body)).or_default().push((face, (order, colour)));
    }
    let (mut subjects, mut actors, mut known) = (Vec::new(), Vec::new(), EntityHashMap::default());
    for Placed { instance, part, transform, colour, .. } in model.placed() {
        for &body in model.bodies(part) {
            let figure = *known.entry(body).or_insert(subjects.len());
            if figure == subjects.len() {
                subjects.push(Subject::new(model, part, body)?);
            }
            if subjects[figure].mesh.triangles.is_empty() {
                continue;
            }
            if !transform.is_finite() || !transform.matrix3.determinant().is_normal() {
                return Err(DrawError::Placement(model.name(instance).to_owned()));
            }
            let lists = [None, Some(instance)].map(|instance| marked.get(&(instance, body)));
            let mut own: Vec<_> = lists.into_iter().flatten().flatten().copied().collect();
            own.sort_unstable_by_key(|highlight| highlight.1);
            let highlights = own.into_iter().collect();
            actors.push(Actor { figure, transform, bounds: Aabb::EMPTY, colour, highlights });
        }
    }
    Ok((subjects, actors))
}

impl<'m> Subject<'m> {
    fn new(model: &'m Model, part: Entity, body: Entity) -> Result<Self, DrawError> {
        let mesh = model.mesh(body);
        let mesh = mesh.ok_or_else(|| DrawError::NotTessellated(model.name(part).to_owned()))?;
        let inherited = model.colour(body).or(model.colour(part)).unwrap_or(PLAIN);
        let faces = model.brep(body).unwrap_or_default().faces;
        let colours = faces.iter().map(|face| face.colour.unwrap_or(inherited)).collect();
        Ok(Self { bounds: Aabb::of(mesh.points.iter().copied()), mesh, colours })
    }
}

/// The box round every point after `turn`. Only bodies that may reach its sides are gone through.
fn extent(subjects: &[Subject], actors: &[Actor], turn: DAffine3) -> Aabb {
    let of_points = |actor: &Actor, most: usize| {
        let (transform, mesh) = (turn * actor.transform, &subjects[actor.figure].mesh);
        let points =
            mesh.corners.iter().take(most).map(|corner| mesh.points[corner.point as usize]);
        Aabb::of(points.map(|point| transform.transform_point3(point)))
    };
    let inner = actors.iter().map(|actor| of_points(actor, 1)).fold(Aabb::EMPTY, Aabb::union);
    let may_stick_out = |actor: &&Actor| {
        let outer = subjects[actor.figure].bounds.transformed(&(turn * actor.transform));
        outer.union(inner) != inner
    };
    let outer = actors.par_iter().filter(may_stick_out).map(|actor| of_points(actor, usize::MAX));
    outer.reduce(|| inner, Aabb::union)
}
