//! Which analytic surface a face is, if any.

use glam::DVec3;

use super::evidence::{Evidence, SIMPLEST_FIRST, height};
use super::framing::framed;
use crate::fitting::{Primitive, Sample, Standing};
use crate::geometry::{Surface, sides};
use crate::refit::leeway::Leeway;
use crate::refit::patch::{MIDDLES, Patch, angle, blend};

/// True normals within this many radians of a surface's are the surface's.
const EXACT_TILT: f64 = 1e-4;
/// Edges often lie a little off their faces. Points with exact normals may be these shares of the
/// tolerance off a plane and off a curved surface, which a gently tapered freeform one resembles.
const SLOPPY_HEIGHTS: [f64; 2] = [0.5, 0.05];
/// A second fit trusts the normals this many times more, to find such a surface.
const SLOPPY_LEVER: f64 = 300.0;
/// The share of the tolerance and the radians by which both may be off at once.
const ROUGH: [f64; 2] = [0.03, 4e-3];
/// A more complex kind must be this many times closer to be preferred.
const CLEARLY_BETTER: f64 = 8.0;
/// With no normals, a curved surface must pass through this many more points than any could. Where
/// points are noisy, a doubly curved one needs twice as many as any could.
const SPARE_POINTS: usize = 2;
/// Noise could make a narrow fillet a plane, but does less harm to a curved fit, which is therefore
/// judged as if the face were this many times as wide.
const CURVED_WIDTHS: f64 = 4.0;
/// Points of exact neighbours may be this many gaps from the surface.
const FIRM_GAPS: f64 = 4.0;

struct Fit {
    surface: Surface,
    /// The worst distance of a point.
    height: f64,
    /// The worst angle of a normal.
    tilt: f64,
}

/// The simplest analytic surface that a face lies on, and whether the face is reversed on it.
/// `firm` points are known to be on the face with no noise. `hint` is tried first.
pub(in crate::refit) fn fit_analytic(
    patch: &Patch,
    firm: &[DVec3],
    hint: Option<&Surface>,
    leeway: &Leeway,
) -> Option<(Surface, bool)> {
    let curved_noise = leeway.narrowed(CURVED_WIDTHS * patch.width()).noise;
    let case = Case { patch, firm, leeway: leeway.narrowed(patch.width()), curved_noise };
    let hinted = hint.filter(|hint| case.spans_triangles(hint)).cloned();
    // Normals that are not true ones must not hide a surface that the points are on.
    let surface = hinted.or_else(|| case.by_normals()).or_else(|| case.by_points())?;
    let agreement =
        |sample: Sample| Some(Standing::of(sample.point, &surface)?.normal.dot(sample.direction));
    let reversed = match patch.stated.is_empty() {
        true => facets(patch).filter_map(agreement).sum::<f64>() < 0.0,
        false => patch.stated.iter().copied().filter_map(agreement).sum::<f64>() < 0.0,
    };
    Some(framed(surface, reversed, patch))
}

/// How far the inside of a triangle is from an analytic surface.
pub(in crate::refit) fn sag(corners: [DVec3; 3], surface: &Surface) -> f64 {
    MIDDLES.iter().map(|&weights| height(blend(corners, weights), surface)).fold(0.0, f64::max)
}

/// The centre of each triangle, with its normal times its area.
fn facets(patch: &Patch) -> impl Iterator<Item = Sample> {
    patch.triangles.iter().map(|&triangle| Sample {
        point: blend(patch.corners(triangle), MIDDLES[0]),
        direction: patch.vector_area(triangle),
    })
}

struct Case<'a> {
    patch: &'a Patch,
    firm: &'a [DVec3],
    leeway: Leeway,
    curved_noise: f64,
}

impl Case<'_> {
    fn by_normals(&self) -> Option<Surface> {
        let Leeway { tolerance, noise, .. } = self.leeway;
        if self.patch.stated.is_empty() {
            return None;
        }
        let evidence = self.directed_evidence();
        let mut sloppy = evidence.clone();
        sloppy.lever *= SLOPPY_LEVER;
        let error = |fit: &Fit| fit.height.max(fit.tilt * evidence.lever);
        let blur = (noise / evidence.lever).min(ROUGH[1]);
        let is_near = |fit: &Fit| {
            let sloppy = SLOPPY_HEIGHTS[usize::from(!matches!(fit.surface, Surface::Plane(_)))];
            (fit.tilt <= EXACT_TILT && fit.height <= sloppy * tolerance)
                || (fit.tilt <= ROUGH[1] + blur && fit.height <= noise.max(ROUGH[0] * tolerance))
        };
        let mut fits: Vec<Fit> = Vec::new();
        for kind in SIMPLEST_FIRST {
            let both = |guess: Surface| {
                [evidence.polished(guess.clone()), sloppy.polished(guess.clone()), guess]
            };
            let measured = (evidence.guesses(kind).into_iter().flat_map(both))
                .map(|surface| measured(surface, self.patch, noise));
            let sound = measured.filter(|fit| is_near(fit) && self.is_sound(&fit.surface));
            let Some(fit) = sound.min_by(|a, b| error(a).total_cmp(&error(b))) else { continue };
            let is_exact = fit.tilt <= EXACT_TILT && fit.height <= noise;
            fits.push(fit);
            if is_exact {
                break;
            }
        }
        let least = fits.iter().map(error).fold(f64::INFINITY, f64::min);
        fits.into_iter().find(|fit| error(fit) <= CLEARLY_BETTER * least).map(|fit| fit.surface)
    }

    fn directed_evidence(&self) -> Evidence {
        let patch = self.patch;
        let regular = patch.points().iter().zip(&patch.true_normals);
        let regular: Vec<_> =
            regular.map(|(&point, &direction)| Sample { point, direction }).collect();
        let mut evidence = Evidence::new(&regular).guided(&patch.stated);
        // The tightest bend says how far a point moves with its normal.
        evidence.lever = evidence.reach();
        for [from, to] in patch.triangles.iter().flat_map(|&triangle| sides(triangle)) {
            let [a, b] = [from, to].map(|point| patch.true_normals[point as usize]);
            let along = patch.point(to) - patch.point(from);
            let turn = angle(a, b);
            if turn > ROUGH[1] {
                evidence.lever = evidence.lever.min(along.length() / turn);
            } else if turn < EXACT_TILT && along.normalize().dot(a + b).abs() < EXACT_TILT {
                evidence.tangents.push((a + b).normalize_or_zero().cross(along.normalize()));
            }
        }
        evidence
    }

    fn by_points(&self) -> Option<Surface> {
        let patch = self.patch;
        let samples = Sample::undirected(patch.points().iter().chain(self.firm).copied());
        let unit =
            |facet: Sample| Some(Sample { direction: facet.direction.try_normalize()?, ..facet });
        let at_facets: Vec<_> = facets(patch).filter_map(unit).collect();
        let at_points: Vec<_> = (patch.points().iter().zip(&patch.mean_normals))
            .map(|(&point, &direction)| Sample { point, direction })
            .collect();
        let evidence = Evidence::new(&samples).guided(&at_facets).guided(&at_points);
        let on_firm = Evidence::of_points(self.firm.iter().copied());
        let is_shown = |kind: &Primitive| {
            let spare = match kind {
                Primitive::Plane => return true,
                Primitive::Cylinder | Primitive::Cone => SPARE_POINTS,
                _ if self.leeway.noise > self.leeway.rounding => kind.freedoms(),
                _ => SPARE_POINTS,
            };
            patch.points().len() + self.firm.len() / 2 >= kind.freedoms() + spare
        };
        let guesses =
            SIMPLEST_FIRST.into_iter().filter(is_shown).flat_map(|kind| evidence.guesses(kind));
        let polished = |guess| {
            let fit = evidence.polished(guess);
            if self.firm.is_empty() { fit } else { on_firm.polished(fit) }
        };
        guesses.map(polished).find(|fit| {
            let noise = if matches!(fit, Surface::Plane(_)) {
                self.leeway.noise
            } else {
                self.curved_noise
            };
            patch.points().iter().all(|&point| height(point, fit) <= noise)
                && self.is_sound(fit)
                && self.turns_gently(fit)
        })
    }

    fn is_sound(&self, surface: &Surface) -> bool {
        self.leeway.allowance.admits(surface)
            && self.firm.iter().all(|&point| height(point, surface) <= FIRM_GAPS * self.leeway.gap)
            && self.spans_triangles(surface)
    }

    fn spans_triangles(&self, surface: &Surface) -> bool {
        let sag = |&triangle: &[u32; 3]| sag(self.patch.corners(triangle), surface);
        self.patch.triangles.iter().all(|triangle| sag(triangle) <= self.leeway.tolerance)
    }

    /// The corners of a small prism lie on a cylinder within the tolerance, but too far apart on it.
    /// Stated normals, though not exact, must also be roughly the surface's.
    fn turns_gently(&self, surface: &Surface) -> bool {
        /// Noise lets a fit turn a little more than the true surface did.
        const MARGIN: f64 = 1.06;
        let normals: Vec<_> = (self.patch.points().iter())
            .map(|&point| regular_normal(point, surface, self.leeway.noise))
            .collect();
        let is_gentle = |[from, to]: [u32; 2]| {
            angle(normals[from as usize], normals[to as usize]) <= MARGIN * self.leeway.angle
        };
        let is_flat =
            |&normal: &DVec3| normal.cross(normals[0]).length() <= self.leeway.angle / 8.0;
        self.patch.triangles.iter().flat_map(|&triangle| sides(triangle)).all(is_gentle)
            && (!matches!(surface, Surface::Plane(_))
                || self.patch.true_normals.iter().all(is_flat))
    }
}

fn measured(surface: Surface, patch: &Patch, noise: f64) -> Fit {
    let tilt = |sample: &Sample| {
        regular_normal(sample.point, &surface, noise).cross(sample.direction).length()
    };
    let tilt = patch.stated.iter().map(tilt).fold(0.0, f64::max);
    let height = patch.points().iter().map(|&point| height(point, &surface)).fold(0.0, f64::max);
    Fit { surface, height, tilt }
}

/// The normal at a point's foot; zero at a tip, where noise decides it.
fn regular_normal(point: DVec3, surface: &Surface, noise: f64) -> DVec3 {
    /// Within this many times the noise of the axis, a point is on it.
    const NEAR: f64 = 4.0;
    let is_tip = match surface {
        Surface::Cone { frame, .. } | Surface::Torus { frame, .. } => {
            frame.to_local(point).truncate().length() < NEAR * noise
        }
        _ => false,
    };
    Standing::of(point, surface).filter(|_| !is_tip).map_or(DVec3::ZERO, |standing| standing.normal)
}
