//! Reads the B-rep of PRC into the engine's curves and surfaces.

use hybrep::glam::DVec3;
use hybrep_engine::geometry::{Curve, Frame, Knots, NurbsCurve, NurbsSurface, Surface};
use std::collections::HashMap;

use super::bits::Bits;

#[derive(Default)]
pub struct Exact {
    pub faces: Vec<Face>,
    pub edges: HashMap<usize, Edge>,
    pub vertices: HashMap<usize, DVec3>,
    /// How many shells each connected piece has.
    pub lumps: Vec<usize>,
    items: usize,
}

pub struct Face {
    pub surface: Surface,
    /// Whether the surface's normal points outwards.
    pub is_outward: bool,
    /// Each edge, and whether it runs forwards with the face to its left, seen from outside.
    pub passes: Vec<(usize, bool)>,
}

pub struct Edge {
    pub curve: Curve,
    pub span: [f64; 2],
    pub ends: [usize; 2],
}

impl Exact {
    pub fn read(bits: &mut Bits) -> Self {
        bits.entity(141);
        let _behaviour_and_tolerances = (bits.take(8), bits.reals::<2>(), bits.zeros(2));
        assert_eq!((bits.count(), bits.count(), bits.flag(), bits.take(8)), (1, 154, false, 1));
        let mut exact = Self::default();
        exact.lumps = bits.list(|bits| {
            exact.item(bits, 151).unwrap();
            bits.list(|bits| exact.shell(bits)).len()
        });
        bits.reals::<6>();
        exact
    }

    /// The id of a new item, or as the error that of an earlier one.
    fn item(&mut self, bits: &mut Bits, kind: usize) -> Result<usize, usize> {
        if bits.flag() {
            return Err(bits.count());
        }
        assert_eq!((bits.count(), bits.flag()), (kind, false));
        self.items += 1;
        Ok(self.items)
    }

    fn shell(&mut self, bits: &mut Bits) {
        let _id_and_closure = (self.item(bits, 150).unwrap(), bits.flag());
        for _ in 0..bits.count() {
            self.item(bits, 149).unwrap();
            let surface = surface(bits);
            let _trim = bits.flag().then(|| bits.reals::<4>());
            let (_, loops, _outer) = (bits.zeros(1), bits.count(), bits.count());
            let mut passes = Vec::new();
            for _ in 0..loops {
                let (_, has_normal) = (self.item(bits, 148).unwrap(), bits.take(8) == 1);
                passes.extend(bits.list(|bits| self.pass(bits, has_normal)));
            }
            let is_outward = bits.take(8) == 1;
            passes.iter_mut().for_each(|pass| pass.1 = pass.1 == is_outward);
            self.faces.push(Face { surface, is_outward, passes });
        }
    }

    fn pass(&mut self, bits: &mut Bits, has_normal: bool) -> (usize, bool) {
        self.item(bits, 147).unwrap();
        let edge = self.item(bits, 146);
        if let Ok(id) = edge {
            let (curve, own) = curve(bits);
            let span = if bits.flag() { bits.reals() } else { own };
            let ends = [(); 2].map(|()| {
                let id = self.item(bits, 144).inspect(|&id| {
                    self.vertices.insert(id, bits.vector());
                    bits.zeros(1);
                });
                id.unwrap_or_else(|id| id)
            });
            bits.zeros(1);
            self.edges.insert(id, Edge { curve, span, ends });
        }
        let (_, is_forward, _) = (bits.zeros(2), bits.take(8) == 1, bits.take(8));
        // An edge is stored in its first co-edge, so their ids are next to each other.
        assert_eq!(bits.count(), edge.err().map_or(0, |id| id - 1));
        (edge.unwrap_or_else(|id| id), is_forward == has_normal)
    }
}

fn frame(bits: &mut Bits) -> Frame {
    let [x, y, z, origin] = bits.transformation().to_cols_array_2d().map(DVec3::from);
    Frame { origin, x, y, z }
}

fn controls(bits: &mut Bits, count: usize, is_rational: bool) -> (Vec<DVec3>, Vec<f64>) {
    let control = |_| {
        let (point, weight) = (bits.vector(), if is_rational { bits.real() } else { 1.0 });
        (point / weight, weight)
    };
    (0..count).map(control).unzip()
}

fn knots(bits: &mut Bits, degree: usize, highest: usize) -> Knots {
    Knots::new(degree, (0..=highest).map(|_| bits.real()).collect()).unwrap()
}

fn curve(bits: &mut Bits) -> (Curve, [f64; 2]) {
    let (_, kind) = (bits.zeros(1), bits.count());
    assert_eq!(bits.take(3), 1);
    if kind == 13 {
        let (is_rational, [degree, last, last_knot]) =
            (bits.flag(), [(); 3].map(|()| bits.count()));
        let (points, weights) = controls(bits, last + 1, is_rational);
        let spline = NurbsCurve::new(knots(bits, degree, last_knot), &points, Some(&weights));
        let (spline, _forms) = (spline.unwrap(), (bits.count(), bits.count()));
        let range = spline.range();
        return (Curve::Nurbs(spline), [range.min, range.max]);
    }
    assert!(bits.flag());
    let (frame, span) = (frame(bits), bits.reals());
    assert_eq!(bits.reals(), [1.0, 0.0]);
    let curve = match kind {
        14 => Curve::Circle { frame, radius: bits.real() },
        17 => Curve::Ellipse { frame, semi_axes: bits.reals() },
        22 => Curve::Line { origin: frame.origin, direction: frame.x },
        other => panic!("{other} is no curve"),
    };
    (curve, span)
}

fn surface(bits: &mut Bits) -> Surface {
    let (_, kind, _) = (bits.zeros(1), bits.count(), bits.zeros(2));
    if kind == 80 {
        let (is_rational, sizes) = (bits.flag(), [(); 6].map(|()| bits.count()));
        let (points, weights) = controls(bits, (sizes[2] + 1) * (sizes[3] + 1), is_rational);
        let knots = [0, 1].map(|axis| knots(bits, sizes[axis], sizes[4 + axis]));
        let _forms = (bits.count(), bits.count());
        return Surface::Nurbs(NurbsSurface::new(knots, &points, Some(&weights)).unwrap().into());
    }
    assert!(kind == 86 || bits.flag());
    let frame = frame(bits);
    assert!(kind == 86 || !bits.flag());
    let [u, v, last_u, last_v, rest @ ..] = bits.reals::<8>();
    assert!(u < last_u && v < last_v && rest == [1.0, 1.0, 0.0, 0.0]);
    match kind {
        81 => Surface::Cone { frame, radius: bits.real(), semi_angle: bits.real() },
        82 => Surface::Cylinder { frame, radius: bits.real() },
        84 => Surface::Offset { base: surface(bits).into(), distance: bits.real() },
        86 => Surface::Plane(frame),
        88 => Surface::Sphere { frame, radius: bits.real() },
        89 => {
            let (_, origin, x, y) = (bits.real(), bits.vector(), bits.vector(), bits.vector());
            let frame = Frame { origin, x, y, z: x.cross(y) };
            Surface::Revolution { frame, profile: curve(bits).0.into() }
        }
        90 => Surface::Extrusion { direction: bits.vector(), profile: curve(bits).0.into() },
        92 => Surface::Torus { frame, major: bits.real(), minor: bits.real() },
        other => panic!("{other} is no surface"),
    }
}
