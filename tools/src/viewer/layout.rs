//! Numbers the instances, parts and shapes of a model, as the page knows them.

use hybrep_engine::bevy_ecs::entity::{Entity, EntityHashMap};
use hybrep_engine::geometry::Aabb;
use hybrep_engine::meshing::body_bounds;
use hybrep_engine::model::{Body, Bounds, Model, Placed, body_at};

/// The bodies that a part shows at some level. They are drawn together.
pub struct Shape {
    pub part: Entity,
    pub bodies: Vec<(Entity, Aabb)>,
    pub bounds: Aabb,
    /// The first level that shows it.
    pub level: usize,
    /// How many instances show its part.
    pub placings: usize,
    /// The diagonal of the largest of them.
    pub size: f64,
}

pub struct Layout {
    pub placed: Vec<Placed>,
    /// Each part that is placed, with its shape at each level.
    pub parts: Vec<(Entity, Vec<Option<usize>>)>,
    pub shapes: Vec<Shape>,
    /// The place of each instance in `placed`, and of each part in `parts`.
    pub places: EntityHashMap<usize>,
}

impl Layout {
    pub fn of(model: &Model) -> Self {
        let (parts, shapes, places) = Default::default();
        let mut layout = Self { placed: model.placed(), parts, shapes, places };
        for index in 0..layout.placed.len() {
            let Placed { instance, part, transform, .. } = layout.placed[index];
            layout.places.insert(instance, index);
            if !layout.places.contains_key(&part) {
                layout.add_part(model, part);
            }
            for &shape in layout.parts[layout.places[&part]].1.iter().flatten() {
                let shape = &mut layout.shapes[shape];
                shape.placings += 1;
                shape.size = shape.size.max(shape.bounds.transformed(&transform).diagonal());
            }
        }
        layout
    }

    fn add_part(&mut self, model: &Model, part: Entity) {
        let (mut shown, mut finer) = (Vec::new(), Vec::new());
        for level in 0..model.levels().len().max(1) {
            let at_level = |&body: &Entity| body_at(model.world(), body, level);
            let bodies: Vec<Entity> = model.bodies(part).iter().filter_map(at_level).collect();
            if !bodies.is_empty() && bodies != finer {
                let bodies: Vec<_> = bodies.iter().map(|&it| (it, bounds(model, it))).collect();
                let bounds = bodies.iter().fold(Aabb::EMPTY, |all, body| all.union(body.1));
                self.shapes.push(Shape { part, bodies, bounds, level, placings: 0, size: 0.0 });
            }
            shown.push((!bodies.is_empty()).then(|| self.shapes.len() - 1));
            finer = bodies;
        }
        self.places.insert(part, self.parts.len());
        self.parts.push((part, shown));
    }

    /// The shapes of the finest level first, and among those the largest.
    pub fn order(&self) -> Vec<usize> {
        let mut order: Vec<usize> = (0..self.shapes.len()).collect();
        order.sort_by(|&a, &b| {
            let (a, b) = (&self.shapes[a], &self.shapes[b]);
            a.level.cmp(&b.level).then(b.size.total_cmp(&a.size))
        });
        order
    }
}

/// Where a body's faces start among those of its part's finest shape.
pub fn first_face(model: &Model, part: Entity, body: Entity) -> usize {
    let before = model.bodies(part).iter().take_while(|&&other| other != body);
    before.filter_map(|&other| model.get::<Body>(other)).map(|other| other.counts().faces).sum()
}

fn bounds(model: &Model, body: Entity) -> Aabb {
    let known = model.get::<Bounds>(body).map(|it| it.0).filter(|it| !it.is_empty());
    known.or_else(|| model.brep(body).map(|brep| body_bounds(&brep))).unwrap_or_default()
}
