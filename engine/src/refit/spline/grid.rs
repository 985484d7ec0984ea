//! The knots of a bicubic, and the equations for its control points.

use glam::{DVec2, DVec3};

use super::chart::{Chart, Layout, Seam};
use super::data::{Datum, Role};
use crate::geometry::{Equations, Interval, Knots, NurbsSurface};

const DEGREE: usize = 3;
/// These keep the time for one solution under a second.
const MOST_CONTROLS: usize = 12_000;
const MOST_ACROSS: usize = 56;
/// The surface reaches past the face by this share of it, or by a quarter of a triangle if less.
const MARGIN: f64 = 0.04;
/// The weight against twist in the control net, where that of a point on the rim is one. Alone, it
/// would make the surface a blend of its borders, which suits swept shapes.
const TWIST: f64 = 8e-3;
/// The weight against bending, and that on a chart that follows the border.
const BENDING: f64 = TWIST;
const RAILED_BENDING: f64 = 0.4 * TWIST;
/// No weight grows past this where knots crowd, so that the surface can still turn a corner.
const STIFFEST: f64 = 0.1;
/// However thin a face is, bending along it keeps this share of its weight.
const LEAST_SLIMNESS: f64 = 1e-3;
/// The weight against a kink where a tube closes.
const CLOSURE: f64 = 0.3;

/// The sizes of a face in its chart.
#[derive(Clone, Copy, Debug)]
pub(super) struct Grain {
    /// That of a usual triangle in the parameters.
    pub cell: DVec2,
    /// The length on the face of one unit of u and of v.
    pub scale: DVec2,
}

pub(super) struct Grid {
    /// The distinct knots in u and v, rising.
    breaks: [Vec<f64>; 2],
    layout: Layout,
    seam: Option<Seam>,
    grain: Grain,
}

impl Grid {
    /// A few even spans round `data`, in the proportion of its triangles.
    pub fn new(data: &[Datum], grain: Grain, chart: &Chart) -> Self {
        let cell = grain.cell;
        let (low, high) = (data.iter()).fold((DVec2::MAX, DVec2::MIN), |(low, high), datum| {
            (low.min(datum.uv), high.max(datum.uv))
        });
        let margin = (MARGIN * (high - low)).min(cell / 4.0);
        let mut ranges =
            [0, 1].map(|axis| Interval::new(low[axis] - margin[axis], high[axis] + margin[axis]));
        let cells = (high - low) / cell;
        let mut spans = (cells / (cells.min_element() / 3.0).max(3.0)).round().max(DVec2::ONE);
        if chart.seam.is_some() {
            (ranges[0], spans.x) = (Interval::new(0.0, 1.0), spans.x.max(4.0));
        }
        let breaks = [0, 1].map(|axis| {
            let count = (spans[axis] as usize).clamp(1, MOST_CONTROLS / 16);
            (0..=count).map(|step| ranges[axis].lerp(step as f64 / count as f64)).collect()
        });
        Self { breaks, grain, layout: chart.layout, seam: chart.seam }
    }

    fn is_closed(&self) -> bool {
        self.seam.is_some()
    }

    fn inside(&self, uv: DVec2) -> DVec2 {
        let limit = |axis: usize| {
            let breaks = &self.breaks[axis];
            let periodic = axis == 0 && self.is_closed();
            Interval { min: breaks[0], max: breaks[breaks.len() - 1], periodic }.wrap(uv[axis])
        };
        DVec2::new(limit(0), limit(1))
    }

    /// The spans that hold `uv`, and their sizes.
    fn spans(&self, uv: DVec2) -> ([usize; 2], DVec2) {
        let uv = self.inside(uv);
        let spans = [0, 1].map(|axis| {
            let breaks = &self.breaks[axis];
            breaks[1..breaks.len() - 1].partition_point(|&knot| knot <= uv[axis])
        });
        let size =
            |axis: usize| self.breaks[axis][spans[axis] + 1] - self.breaks[axis][spans[axis]];
        (spans, DVec2::new(size(0), size(1)))
    }

    /// Halves the spans of `unmet` data, but not to below a `finest` share of their steps. Returns
    /// whether there was one to halve.
    pub fn refine<'a>(&mut self, unmet: impl Iterator<Item = (&'a Datum, f64)>) -> bool {
        let mut breaks = self.breaks.clone();
        for (datum, finest) in unmet {
            let (spans, sizes) = self.spans(datum.uv);
            let crossed = datum.step.abs() / sizes;
            // Along a border, knots help only in the direction that it runs.
            let is_along = crossed.cmpge(DVec2::splat(crossed.max_element() / 4.0));
            let is_rim = datum.role == Role::Rim;
            for axis in (0..2).filter(|&axis| !is_rim || is_along.test(axis)) {
                if 2.0 * finest * crossed[axis] < 1.0 {
                    breaks[axis].push(self.breaks[axis][spans[axis]] + sizes[axis] / 2.0);
                }
            }
        }
        for breaks in &mut breaks {
            breaks.sort_by(f64::total_cmp);
            breaks.dedup();
        }
        let [along, across] = [0, 1].map(|axis| breaks[axis].len() + DEGREE - 1);
        let fits = along * across <= MOST_CONTROLS && along.min(across) <= MOST_ACROSS;
        let has_grown = fits && breaks != self.breaks;
        if has_grown {
            self.breaks = breaks;
        }
        has_grown
    }

    /// The surface that best meets `data`, each with the weights of its point and its normal. Normals
    /// are met by turning the derivatives of the `previous` surface square to them.
    pub fn solve<'a>(
        &self,
        data: impl Iterator<Item = (&'a Datum, [f64; 2])>,
        previous: Option<&NurbsSurface>,
    ) -> Option<NurbsSurface> {
        let knots = self.breaks.each_ref().map(|breaks| {
            let [first, last] = [breaks[0], breaks[breaks.len() - 1]].map(|end| [end; DEGREE]);
            Knots::new(DEGREE, [&first[..], breaks, &last[..]].concat()).ok()
        });
        let [Some(u_knots), Some(v_knots)] = knots else { return None };
        let net = Net { counts: [u_knots.count(), v_knots.count()], is_closed: self.is_closed() };
        let mut equations = Equations::new(net.counts[0] * net.counts[1]);
        let mut origin = None;
        for (datum, [weight, normal_weight]) in data {
            let uv = self.inside(datum.uv);
            let (u, v) = (u_knots.basis::<4>(uv.x), v_knots.basis::<4>(uv.y));
            let terms = |us: [f64; 4], vs: [f64; 4]| {
                (0..16).map(move |k| {
                    (net.unknown([u.first + k / 4, v.first + k % 4]), us[k / 4] * vs[k % 4])
                })
            };
            equations.add(
                terms(u.values, v.values),
                datum.point - *origin.get_or_insert(datum.point),
                weight,
            );
            let Some(previous) = previous.filter(|_| datum.normal != DVec3::ZERO) else { continue };
            let [_, du, dv] = previous.evaluate(uv);
            if du.cross(dv).dot(datum.normal) <= 0.0 {
                continue;
            }
            let sizes = self.spans(uv).1;
            // Along the rim, the curve has already said which way the surface runs.
            let along = du * datum.step.x + dv * datum.step.y;
            let across = [DVec2::new(-dv.dot(along), du.dot(along))];
            for way in if datum.role == Role::Rim { &across[..] } else { &DVec2::AXES[..] } {
                let way = way / (way / sizes).abs().max_element().max(f64::MIN_POSITIVE);
                let slope = du * way.x + dv * way.y;
                let turned = slope.reject_from_normalized(datum.normal).normalize_or_zero();
                let both = terms(u.slopes, v.values).zip(terms(u.values, v.slopes));
                let terms = both.map(|(in_u, in_v)| (in_u.0, in_u.1 * way.x + in_v.1 * way.y));
                equations.add(terms, turned * slope.length(), normal_weight);
            }
        }
        self.smooth(net, [&u_knots, &v_knots], &mut equations);
        let (solved, origin) = (equations.solve()?, origin?);
        let controls: Vec<DVec3> = (0..solved.len())
            .map(|index| {
                origin + solved[net.unknown([index / net.counts[1], index % net.counts[1]])]
            })
            .collect();
        NurbsSurface::new([u_knots, v_knots], &controls, None).ok()
    }

    /// Adds the equations that decide the surface where there are no data: those of a thin plate.
    /// They measure in triangles rather than lengths, so the plate is stiff where triangles are long.
    fn smooth(&self, net: Net, knots: [&Knots; 2], equations: &mut Equations) {
        let Grain { cell, scale } = self.grain;
        let gaps = [0, 1].map(|axis| {
            let gap =
                |i: usize| (knots[axis].greville(i) - knots[axis].greville(i - 1)) / cell[axis];
            (1..net.counts[axis]).map(gap).collect::<Vec<f64>>()
        });
        for axis in 0..2 {
            let (along, across, count) = (&gaps[axis], &gaps[1 - axis], net.counts[axis]);
            let mut bending = BENDING;
            if self.layout == Layout::Railed {
                // Straightening a thin strip along its length would move it by more than its width.
                let sizes = cell * scale;
                bending =
                    RAILED_BENDING * (sizes[1 - axis] / sizes[axis]).clamp(LEAST_SLIMNESS, 1.0);
            }
            let mut joints: Vec<_> = (1..count - 1)
                .map(|i| ([i - 1, i, i + 1], [along[i - 1], along[i]], 0.0))
                .collect();
            if axis == 0 && self.seam == Some(Seam::Smooth) {
                joints.push(([count - 2, 0, 1], [along[count - 2], along[0]], CLOSURE));
            }
            for (places, [before, after], least) in joints {
                let mean = before.midpoint(after);
                let factors = [mean / before, -mean / before - mean / after, mean / after];
                for line in 0..=across.len() {
                    let width =
                        across[line.saturating_sub(1)].midpoint(across[line.min(across.len() - 1)]);
                    let weight = (bending * (width / mean.powi(3)).sqrt()).min(STIFFEST).max(least);
                    let unknown =
                        |place| net.unknown(if axis == 0 { [place, line] } else { [line, place] });
                    equations.add(
                        places.map(unknown).into_iter().zip(factors),
                        DVec3::ZERO,
                        weight,
                    );
                }
            }
        }
        for (i, length) in gaps[0].iter().enumerate() {
            for (j, width) in gaps[1].iter().enumerate() {
                let corners = [[i, j], [i + 1, j], [i, j + 1], [i + 1, j + 1]]
                    .map(|place| net.unknown(place));
                let weight = (TWIST / (length * width).sqrt()).min(STIFFEST);
                equations.add(corners.into_iter().zip([1.0, -1.0, -1.0, 1.0]), DVec3::ZERO, weight);
            }
        }
    }
}

/// Numbers the control points.
#[derive(Clone, Copy)]
struct Net {
    counts: [usize; 2],
    /// Whether the last row in u is the first.
    is_closed: bool,
}

impl Net {
    /// The shorter way runs fastest, which keeps the equations' band narrow.
    fn unknown(self, [i, j]: [usize; 2]) -> usize {
        let [rows, columns] = self.counts;
        let i = if self.is_closed && i == 0 { rows - 1 } else { i };
        if rows >= columns { i * columns + j } else { j * rows + i }
    }
}
