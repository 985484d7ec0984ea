//! The samples of a tile, and the pixels that they make.

use glam::{DVec2, DVec3, Vec2, Vec3, Vec4};

use super::camera::SAMPLES;
use super::lighting::shade;
use super::raster::{self, between};
use crate::geometry::Aabb;

/// The pixels along a side of a tile.
pub(super) const TILE: usize = 64;
/// Of two faces this close, in samples, the first stays, so that coincident ones do not speckle.
const COINCIDENT: f32 = 0.03;
/// A line shows through this many samples of depth, or the walls of a valley would hide it.
const LINE_LEAD: f32 = 1.2;
const INK: Vec4 = Vec4::new(0.07, 0.08, 0.1, 1.0);
const INK_OPACITY: f32 = 0.85;
const NOTHING: f32 = f32::NEG_INFINITY;

#[derive(Clone, Copy)]
pub(super) struct Pixel {
    /// sRGB times the opacity, and the opacity.
    pub colour: [u8; 4],
    /// Of the opaque face at its centre, in pixels; minus infinity if there is none.
    pub depth: f32,
    /// Of that face, times 127.
    pub normal: [i8; 3],
}

impl Pixel {
    pub const EMPTY: Self = Self { colour: [0; 4], depth: NOTHING, normal: [0; 3] };
}

/// A facet's colour, and its normal at each sample.
pub(super) struct Shading {
    colour: Vec4,
    anchor: DVec2,
    normal: Vec3,
    slopes: [Vec3; 2],
}

impl Shading {
    pub fn new([a, b, c]: [DVec3; 3], [normal, at_b, at_c]: [Vec3; 3], colour: Vec4) -> Self {
        let (first, second) = ((b - a).truncate(), (c - a).truncate());
        let [of_b, of_c]: [Vec2; 2] =
            [-second.perp(), first.perp()].map(|it| (it / first.perp_dot(second)).as_vec2());
        let slopes = [0, 1].map(|axis| (at_b - normal) * of_b[axis] + (at_c - normal) * of_c[axis]);
        Self { colour, anchor: a.truncate(), normal, slopes }
    }

    fn normal(&self, at: DVec2) -> Vec3 {
        let offset = (at - self.anchor).as_vec2();
        self.normal + self.slopes[0] * offset.x + self.slopes[1] * offset.y
    }

    fn seen(&self, at: DVec2) -> Vec4 {
        shade(self.colour.truncate(), self.normal(at)).extend(1.0) * self.colour.w
    }
}

/// The transparent faces over a sample: the nearest, and the others blended in no order.
#[derive(Clone, Copy)]
struct Glaze {
    depth: f32,
    nearest: Vec4,
    others: Vec4,
    /// What the others let through.
    clearness: f32,
    /// Of lines behind the nearest.
    ink: f32,
}

pub(super) struct Canvas {
    /// Where its first sample is in the picture.
    origin: DVec3,
    /// Samples round the tile, on which lines just outside it are tested.
    apron: usize,
    side: usize,
    line_width: f64,
    depths: Vec<f32>,
    /// Indices of `shadings`.
    facets: Vec<u32>,
    shadings: Vec<Shading>,
    inks: Vec<f32>,
    /// Empty until there is any.
    glazes: Vec<Glaze>,
}

impl Canvas {
    pub fn new(corner: DVec2, line_width: f64) -> Self {
        let apron = line_width as usize + 2;
        let side = TILE * SAMPLES + 2 * apron;
        Self {
            origin: (corner + 0.5 - apron as f64).extend(0.0),
            apron,
            side,
            line_width,
            depths: vec![NOTHING; side * side],
            facets: vec![u32::MAX; side * side],
            shadings: Vec::new(),
            inks: vec![0.0; side * side],
            glazes: Vec::new(),
        }
    }

    /// Whether anything in this box could show on what has been drawn.
    pub fn may_show(&self, bounds: Aabb) -> bool {
        let (min, max) = (bounds.min - self.origin - 1.0, bounds.max - self.origin + 1.0);
        let (columns, nearest) = (between(min.x, max.x, self.side), max.z as f32 + LINE_LEAD);
        let is_open = |row: usize| {
            self.depths[row * self.side..][columns.clone()].iter().any(|&depth| depth < nearest)
        };
        !columns.is_empty() && between(min.y, max.y, self.side).any(is_open)
    }

    /// Whether the box of a triangle holds a sample.
    #[inline]
    pub fn may_cover(&self, [a, b, c]: [DVec3; 3]) -> bool {
        let (min, max) = (a.min(b).min(c) - self.origin, a.max(b).max(c) - self.origin);
        !between(min.x, max.x, self.side).is_empty() && !between(min.y, max.y, self.side).is_empty()
    }

    /// Draws an opaque triangle.
    pub fn fill(&mut self, corners: [DVec3; 3], shading: impl FnOnce() -> Shading) {
        let Self { origin, side, ref mut depths, ref mut facets, .. } = *self;
        let (facet, mut shows) = (self.shadings.len() as u32, false);
        raster::triangle(corners.map(|corner| corner - origin), side, |column, row, depth| {
            let sample = row * side + column;
            if depth > depths[sample] + COINCIDENT {
                (depths[sample], facets[sample], shows) = (depth, facet, true);
            }
        });
        self.shadings.extend(shows.then(shading));
    }

    /// Draws a transparent triangle, once all opaque ones are there.
    pub fn glaze(&mut self, corners: [DVec3; 3], shading: impl FnOnce() -> Shading) {
        let Self { origin, side, ref depths, ref mut glazes, .. } = *self;
        let (nearest, others) = (Vec4::ZERO, Vec4::ZERO);
        glazes.resize(
            side * side,
            Glaze { depth: NOTHING, nearest, others, clearness: 1.0, ink: 0.0 },
        );
        let (shading, mut last) = (shading(), ([usize::MAX; 2], Vec4::ZERO));
        raster::triangle(corners.map(|corner| corner - origin), side, |column, row, depth| {
            let sample = row * side + column;
            if depth <= depths[sample] + COINCIDENT {
                return;
            }
            if last.0 != [column / SAMPLES, row] {
                let at = origin.truncate() + DVec2::new(column as f64, row as f64);
                last = ([column / SAMPLES, row], shading.seen(at));
            }
            let (glaze, mut behind) = (&mut glazes[sample], last.1);
            if depth > glaze.depth + COINCIDENT {
                glaze.depth = depth;
                std::mem::swap(&mut glaze.nearest, &mut behind);
            }
            glaze.others += behind;
            glaze.clearness *= 1.0 - behind.w;
        });
    }

    /// Draws a line at its full width wherever its middle can be seen, once all faces are there.
    pub fn stroke(&mut self, ends: [DVec3; 2], ink: f32) {
        let Self { origin, side, line_width, .. } = *self;
        raster::line(ends.map(|end| end - origin), side, |point, axis, thickness| {
            let (across, depth) = (point[1 - axis], point.z as f32 + LINE_LEAD);
            let along = point[axis] as usize;
            let sample = |at: usize| if axis == 0 { at * side + along } else { along * side + at };
            let beside = || between(across - 1.0, across + 1.0, side).map(sample);
            if beside().all(|sample| self.depths[sample] > depth) {
                return;
            }
            let is_glazed =
                beside().all(|at| self.glazes.get(at).is_some_and(|it| it.depth > depth));
            let reach = line_width * thickness / 2.0;
            for at in between(across - reach - 0.5, across + reach + 0.5, side) {
                let cover = (reach + 0.5 - (at as f64 - across).abs()).min(1.0) as f32;
                let at = sample(at);
                let known = if is_glazed { &mut self.glazes[at].ink } else { &mut self.inks[at] };
                *known = known.max(INK_OPACITY * ink * cover);
            }
        });
    }

    /// Row after row.
    pub fn pixels(&self) -> Vec<Pixel> {
        let start = |index: usize| self.apron + index * SAMPLES;
        (0..TILE * TILE).map(|index| self.pixel(start(index % TILE), start(index / TILE))).collect()
    }

    fn pixel(&self, left: usize, top: usize) -> Pixel {
        let place = |column, row| self.origin.truncate() + DVec2::new(column as f64, row as f64);
        let over = |front: Vec4, back: Vec4| front + back * (1.0 - front.w);
        let (mut sum, mut last) = (Vec4::ZERO, (u32::MAX, Vec4::ZERO));
        for row in top..top + SAMPLES {
            for column in left..left + SAMPLES {
                let sample = row * self.side + column;
                if last.0 != self.facets[sample] {
                    let shading = self.shadings.get(self.facets[sample] as usize);
                    let seen = shading.map_or(Vec4::ZERO, |it| it.seen(place(column, row)));
                    last = (self.facets[sample], seen);
                }
                let mut colour = last.1;
                if let Some(glaze) = self.glazes.get(sample) {
                    let others = glaze.others * (1.0 - glaze.clearness) / glaze.others.w.max(1e-9);
                    colour = over(glaze.nearest, over(INK * glaze.ink, over(others, colour)));
                }
                sum += over(INK * self.inks[sample], colour);
            }
        }
        let (column, row) = (left + SAMPLES / 2, top + SAMPLES / 2);
        let shading = self.shadings.get(self.facets[row * self.side + column] as usize);
        let normal = shading.map_or(Vec3::ZERO, |it| it.normal(place(column, row)));
        let mean = sum * (255.0 / (SAMPLES * SAMPLES) as f32) + 0.5;
        Pixel {
            colour: mean.to_array().map(|channel| channel as u8),
            depth: self.depths[row * self.side + column] / SAMPLES as f32,
            normal: (normal.normalize_or_zero() * 127.0).to_array().map(|it| it as i8),
        }
    }
}
