//! Builders of small bodies.

use std::borrow::Cow;
use std::f64::consts::{FRAC_1_SQRT_2, PI, TAU};

use glam::{DAffine3, DVec2, DVec3};

use crate::geometry::{Curve, Frame, Knots, NurbsCurve, NurbsSurface, Segment, Surface};
use crate::topology::{Brep, Edge, Face, FaceGeometry, Loops, Pass, Vertex};

#[derive(Default)]
pub(crate) struct Builder(pub Brep<'static>);

impl Builder {
    pub fn vertex(&mut self, point: DVec3) -> u32 {
        let known = self.0.vertices.iter().position(|vertex| vertex.point.distance(point) < 1e-9);
        known.unwrap_or_else(|| {
            self.0.vertices.push(Vertex { source: 0, point });
            self.0.vertices.len() - 1
        }) as u32
    }

    pub fn edge(&mut self, curve: Curve, [start, end]: [f64; 2]) -> u32 {
        let ends = [start, end].map(|t| self.vertex(curve.point(t)));
        self.0.edges.push(Edge::exact(0, ends, curve));
        self.0.edges.len() as u32 - 1
    }

    /// The straight edge between two points, made once.
    pub fn line(&mut self, from: DVec3, to: DVec3) -> Pass {
        let ends = [self.vertex(to), self.vertex(from)];
        let is_twin = |edge: &Edge| {
            edge.ends == ends && matches!(edge.curve.as_deref(), Some(Curve::Line { .. }))
        };
        if let Some(twin) = self.0.edges.iter().position(is_twin) {
            return (twin as u32, true);
        }
        let line = Curve::Line { origin: from, direction: (to - from).normalize() };
        (self.edge(line, [0.0, from.distance(to)]), false)
    }

    pub fn polygon(&mut self, corners: &[DVec3]) -> Vec<Pass> {
        (0..corners.len())
            .map(|i| self.line(corners[i], corners[(i + 1) % corners.len()]))
            .collect()
    }

    pub fn circle(&mut self, centre: DVec3, radius: f64, phase: f64) -> u32 {
        self.edge(Curve::Circle { frame: upright(centre), radius }, [phase; 2])
    }

    pub fn face(&mut self, surface: Surface, reversed: bool, loops: &[Vec<Pass>]) {
        let mut all = Loops::default();
        loops.iter().for_each(|passes| all.push(passes.iter().copied()));
        self.0.faces.push(Face::exact(self.0.faces.len() as u64, surface, reversed, all));
    }

    /// Adds a box, facing outward.
    pub fn cuboid(&mut self, min: DVec3, max: DVec3) {
        for (axis, high) in (0..3).flat_map(|axis| [(axis, false), (axis, true)]) {
            let mut corners = [(0, 0), (1, 0), (1, 1), (0, 1)].map(|(a, b)| {
                let mut point = if high { max } else { min };
                point[(axis + 1) % 3] = [min, max][a][(axis + 1) % 3];
                point[(axis + 2) % 3] = [min, max][b][(axis + 2) % 3];
                point
            });
            if !high {
                corners.reverse();
            }
            let outline = self.polygon(&corners);
            self.face(
                Surface::Plane(Frame::new(corners[0], DVec3::AXES[axis], DVec3::ZERO)),
                !high,
                &[outline],
            );
        }
    }

    /// Cuts a patch out of a face along a loop of its surface, and makes the patch a face too.
    pub fn imprint(&mut self, face: usize, outline: impl Fn(&Surface, DVec2) -> DVec3) {
        let FaceGeometry::Exact(surface) = self.0.faces[face].geometry.clone() else { return };
        let point = |t: f64| outline(&surface, DVec2::from_angle(t));
        let curve = NurbsCurve::approximating(point, [0.0, TAU], 48).unwrap();
        let edge = self.edge(Curve::Nurbs(curve), [0.0; 2]);
        let reversed = self.0.faces[face].reversed;
        self.0.faces[face].loops.push([(edge, !reversed)]);
        self.face(surface.into_owned(), reversed, &[vec![(edge, reversed)]]);
    }
}

pub(crate) fn upright(origin: DVec3) -> Frame {
    Frame { origin, ..Frame::IDENTITY }
}

/// A disc of height one with round holes, each given by its centre and radius.
pub(crate) fn plate(radius: f64, holes: &[(DVec2, f64)]) -> Brep<'static> {
    let mut builder = Builder::default();
    let (mut bottom, mut top) = (Vec::new(), Vec::new());
    for (index, &(centre, radius)) in [(DVec2::ZERO, radius)].iter().chain(holes).enumerate() {
        let [low, high] =
            [0.0, 1.0].map(|z| builder.circle(centre.extend(z), radius, 0.35 * index as f64 + z));
        let hole = index > 0;
        let wall = Surface::Cylinder { frame: upright(centre.extend(0.0)), radius };
        builder.face(wall, hole, &[vec![(low, hole)], vec![(high, !hole)]]);
        bottom.push(vec![(low, !hole)]);
        top.push(vec![(high, hole)]);
    }
    builder.face(Surface::Plane(Frame::IDENTITY), true, &bottom);
    builder.face(Surface::Plane(upright(DVec3::Z)), false, &top);
    builder.0
}

/// A piece of a profile in the (radius, height) plane, with the material on its left.
#[derive(Clone, Copy)]
pub(crate) enum Stroke {
    Line([f64; 2], [f64; 2]),
    Arc { centre: [f64; 2], radius: f64, angles: [f64; 2] },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Cut {
    /// Faces are bounded by whole circles alone.
    Seamless,
    /// Faces walk a seam twice.
    Seamed,
    /// Only this angle of the solid is there.
    Wedge(f64),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Form {
    Analytic,
    Swept,
    Spline,
    /// A spline with u along the profile.
    Transposed,
}

impl Stroke {
    /// The stroke in the half-plane at `angle` about z.
    fn segment(self, angle: f64) -> Segment {
        let radial = Frame::IDENTITY.radial(angle);
        let place = |[radius, height]: [f64; 2]| radial * radius + DVec3::Z * height;
        match self {
            Self::Line(from, to) => {
                let (origin, along) = (place(from), place(to) - place(from));
                Segment {
                    curve: Curve::Line { origin, direction: along.normalize() },
                    start: 0.0,
                    end: along.length(),
                }
            }
            Self::Arc { centre, radius, angles: [start, end] } => {
                let frame = Frame::new(place(centre), radial.cross(DVec3::Z), radial);
                Segment { curve: Curve::Circle { frame, radius }, start, end }
            }
        }
    }

    /// Knots, and control points as (radius, height, weight).
    fn controls(self) -> (Knots, Vec<DVec3>) {
        match self {
            Self::Line(from, to) => (
                Knots::clamped(1, 2).unwrap(),
                [from, to].map(|point| DVec2::from(point).extend(1.0)).to_vec(),
            ),
            Self::Arc { centre, radius, angles: [start, end] } => {
                let step = (end - start) / 8.0;
                let control = |index: i32| {
                    let weight = if index % 2 == 1 { step.cos() } else { 1.0 };
                    let arm = DVec2::from_angle(start + step * f64::from(index)) * radius / weight;
                    (DVec2::from(centre) + arm).extend(weight)
                };
                (quarters(), (0..9).map(control).collect())
            }
        }
    }

    /// The turned stroke, and whether its normal points into the material.
    fn surface(self, form: Form) -> (Surface, bool) {
        let profile = Box::new(Curve::Composite(vec![self.segment(0.0)]));
        let swept = Surface::Revolution { profile, frame: Frame::IDENTITY };
        if form == Form::Analytic {
            return swept.as_analytic().unwrap();
        } else if form == Form::Swept {
            return (swept, false);
        }
        let (knots, controls) = self.controls();
        let count = controls.len();
        let control = |index: usize| {
            let (round, along) = if form == Form::Spline {
                (index / count, index % count)
            } else {
                (index % 9, index / 9)
            };
            let weight = if round % 2 == 1 { FRAC_1_SQRT_2 } else { 1.0 };
            let DVec3 { x: radius, y: height, z: own } = controls[along];
            (
                Frame::IDENTITY.radial(round as f64 * PI / 4.0) * radius / weight
                    + DVec3::Z * height,
                weight * own,
            )
        };
        let (points, weights): (Vec<DVec3>, Vec<f64>) = (0..9 * count).map(control).unzip();
        let knots = if form == Form::Spline { [quarters(), knots] } else { [knots, quarters()] };
        (
            Surface::Nurbs(Box::new(NurbsSurface::new(knots, &points, Some(&weights)).unwrap())),
            form == Form::Transposed,
        )
    }
}

fn quarters() -> Knots {
    Knots::new(2, [0, 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 4].map(f64::from).to_vec()).unwrap()
}

/// The solid that a profile sweeps about z. The profile is closed, or both its ends are on the axis.
pub(crate) fn turned(profile: &[Stroke], cut: Cut, form: Form) -> Builder {
    let mut builder = Builder::default();
    let sweep = if let Cut::Wedge(angle) = cut { angle } else { TAU };
    let mut rims: Vec<(DVec3, u32)> = Vec::new();
    let mut sides = [Vec::new(), Vec::new()];
    for stroke in profile {
        let Segment { curve, start, end } = stroke.segment(0.0);
        let ends = [start, end].map(|t| curve.point(t));
        let is_whole = cut == Cut::Seamless && ends[0].distance(ends[1]) < 1e-9;
        let [low, high] = ends.map(|point| {
            if point.x < 1e-9 || is_whole {
                return None;
            }
            let known = rims.iter().find(|rim| rim.0.distance(point) < 1e-9).map(|rim| rim.1);
            Some(known.unwrap_or_else(|| {
                let circle = Curve::Circle { frame: upright(DVec3::Z * point.z), radius: point.x };
                let phase = if cut == Cut::Seamless { point.x + point.z } else { 0.0 };
                rims.push((point, builder.edge(circle, [phase, phase + sweep])));
                builder.0.edges.len() as u32 - 1
            }))
        });
        let (low, high) = (low.map(|edge| (edge, false)), high.map(|edge| (edge, true)));
        let mut meridian = |angle: f64| builder.edge(stroke.segment(angle).curve, [start, end]);
        let loops: Vec<Vec<Pass>> = if cut == Cut::Seamless {
            [low, high].into_iter().flatten().map(|pass| vec![pass]).collect()
        } else {
            let near = meridian(0.0);
            let far = if cut == Cut::Seamed { near } else { meridian(sweep) };
            sides[0].push((near, false));
            sides[1].insert(0, (far, true));
            vec![
                [low, Some((far, false)), high, Some((near, true))].into_iter().flatten().collect(),
            ]
        };
        let (surface, reversed) = stroke.surface(form);
        builder.face(surface, reversed, &loops);
    }
    if cut == Cut::Wedge(sweep) {
        let (first, last) = (profile[0].segment(0.0), profile[profile.len() - 1].segment(0.0));
        let (bottom, top) = (first.curve.point(first.start), last.curve.point(last.end));
        if bottom.distance(top) > 1e-9 {
            sides[0].push(builder.line(top, bottom));
            sides[1].push(builder.line(bottom, top));
        }
        for (outline, normal) in
            sides.into_iter().zip([-DVec3::Y, Frame::IDENTITY.radial(sweep + PI / 2.0)])
        {
            builder.face(
                Surface::Plane(Frame::new(DVec3::ZERO, normal, DVec3::Z)),
                false,
                &[outline],
            );
        }
    }
    builder
}

/// A body after a rotation and translation.
pub(crate) fn moved(brep: &Brep<'static>, motion: &DAffine3) -> Brep<'static> {
    let mut brep = brep.clone();
    brep.vertices
        .iter_mut()
        .for_each(|vertex| vertex.point = motion.transform_point3(vertex.point));
    for curve in brep.edges.iter_mut().filter_map(|edge| edge.curve.as_mut()) {
        *curve = Cow::Owned(curve.moved(motion));
    }
    for face in &mut brep.faces {
        if let FaceGeometry::Exact(surface) = &mut face.geometry {
            *surface = Cow::Owned(surface.moved(motion));
        }
    }
    brep
}
