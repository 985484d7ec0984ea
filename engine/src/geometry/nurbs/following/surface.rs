//! A bicubic spline that follows a surface with no exact B-spline form.

use std::collections::HashMap;

use glam::DVec3;

use super::cubic::{CHECKED_SHARE, Site, hermite, push_controls, slopes};
use crate::geometry::nurbs::{Knots, NurbsError, NurbsSurface};

/// Refinement stops before the grid has more points than this, whatever the error.
const MOST_POINTS: usize = 1 << 16;
/// Nor does it take either direction past this many sites, or so many for each probe if that is more.
const MOST_SITES: usize = 256;
const MOST_SITES_A_PROBE: usize = 8;
/// Each round halves the spans that miss. A crease or a jump would miss for ever.
const MOST_ROUNDS: usize = 8;
/// The fewest sites that settle a cubic.
const FEWEST_SITES: usize = 4;

impl NurbsSurface {
    /// A smooth bicubic that follows a surface, with the same parameters. `section(v)` gives the
    /// surface's curve at `v`, as a function of `u`. `probes` are rising values of `u` and `v`, from
    /// end to end, between which it can only bend simply. The error is about a share `tolerance`
    /// of the surface's length in its shorter direction, as far as bounds on the work allow.
    #[doc(hidden)]
    pub fn following<Section: Fn(f64) -> DVec3>(
        section: impl Fn(f64) -> Section,
        probes: [&[f64]; 2],
        tolerance: f64,
    ) -> Result<Self, NurbsError> {
        let (mut us, mut vs) = (first_sites(probes[0])?, first_sites(probes[1])?);
        while us.len() * vs.len() > MOST_POINTS {
            thin_out(if us.len() > vs.len() { &mut us } else { &mut vs });
        }
        let most = probes.map(|probes| MOST_SITES.max(MOST_SITES_A_PROBE * probes.len()));
        // A section may be costly to set up, and each round uses all those of the round before.
        let (mut known, mut round) = (HashMap::new(), 0);
        let rows = loop {
            for v in vs.iter().copied().chain(checks(&vs)) {
                known.entry(v.to_bits()).or_insert_with(|| section(v));
            }
            let sections: Vec<&Section> = vs.iter().map(|v| &known[&v.to_bits()]).collect();
            let between: Vec<&Section> = checks(&vs).map(|v| &known[&v.to_bits()]).collect();
            let row = |curve: &&Section| us.iter().map(|&u| (u, curve(u))).collect();
            let rows: Vec<Vec<Site>> = sections.iter().map(row).collect();
            let columns = transposed(&rows, &vs);
            let bound = tolerance * longest(&rows).min(longest(&columns));
            let u_checks: Vec<f64> = checks(&us).collect();
            let finer_us = finer(&rows, bound, most[0], |row, span| sections[row](u_checks[span]));
            let finer_vs =
                finer(&columns, bound, most[1], |column, span| between[span](us[column]));
            let points = finer_us.len() * finer_vs.len();
            if points == us.len() * vs.len() || points > MOST_POINTS || round == MOST_ROUNDS {
                break rows;
            }
            (us, vs, round) = (finer_us, finer_vs, round + 1);
        };
        let along_u: Vec<Vec<Site>> = rows
            .iter()
            .map(|row| controls(row).into_iter().map(|at| (0.0, at)).collect())
            .collect();
        let points: Vec<DVec3> =
            transposed(&along_u, &vs).iter().flat_map(|column| controls(column)).collect();
        Self::new([knots(&us)?, knots(&vs)?], &points, None)
    }
}

fn first_sites(probes: &[f64]) -> Result<Vec<f64>, NurbsError> {
    let &[low, .., high] = probes else { return Err(NurbsError::Knots) };
    let third = (high - low) / 3.0;
    let few = probes.len() < FEWEST_SITES;
    Ok(if few { vec![low, low + third, high - third, high] } else { probes.to_vec() })
}

/// Drops every other site, but not the last.
fn thin_out(sites: &mut Vec<f64>) {
    let last = sites.pop();
    *sites = sites.iter().copied().step_by(2).chain(last).collect();
}

fn checks(sites: &[f64]) -> impl Iterator<Item = f64> {
    sites.windows(2).map(|span| span[0] + (span[1] - span[0]) * CHECKED_SHARE)
}

/// The lines across `lines`, which lie at these `parameters`.
fn transposed(lines: &[Vec<Site>], parameters: &[f64]) -> Vec<Vec<Site>> {
    let across =
        |index: usize| parameters.iter().zip(lines).map(|(&t, line)| (t, line[index].1)).collect();
    (0..lines[0].len()).map(across).collect()
}

fn longest(lines: &[Vec<Site>]) -> f64 {
    let length = |line: &Vec<Site>| line.windows(2).map(|span| span[0].1.distance(span[1].1)).sum();
    lines.iter().map(length).fold(0.0, f64::max)
}

/// The lines' parameters, with one more in each span where any line misses the true point, unless
/// that makes more than `most`.
fn finer(
    lines: &[Vec<Site>],
    bound: f64,
    most: usize,
    truth: impl Fn(usize, usize) -> DVec3,
) -> Vec<f64> {
    let mut sites: Vec<f64> = lines[0].iter().map(|site| site.0).collect();
    let mut missed = vec![false; sites.len() - 1];
    for (index, line) in lines.iter().enumerate() {
        let slopes = slopes(line);
        for (span, missed) in missed.iter_mut().enumerate().filter(|(_, missed)| !**missed) {
            let guess = hermite([line[span], line[span + 1]], [slopes[span], slopes[span + 1]]);
            *missed = guess.distance(truth(index, span)) > bound;
        }
    }
    let added: Vec<f64> =
        checks(&sites).zip(missed).filter(|pair| pair.1).map(|pair| pair.0).collect();
    if sites.len() + added.len() <= most {
        sites.extend(added);
        sites.sort_by(f64::total_cmp);
    }
    sites
}

fn controls(line: &[Site]) -> Vec<DVec3> {
    let mut points = vec![line[0].1];
    push_controls(line, &slopes(line), &mut points);
    points
}

fn knots(sites: &[f64]) -> Result<Knots, NurbsError> {
    Knots::new(3, [&[sites[0]; 3], sites, &[sites[sites.len() - 1]; 3]].concat())
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use glam::DVec2;

    use super::*;

    #[test]
    fn a_coil_is_followed_to_a_share_of_its_girth_and_stays_closed() {
        let coil = |v: f64| {
            move |u: f64| {
                DVec2::from_angle(v).extend(0.0) * (5.0 + u.cos()) + DVec3::Z * (u.sin() + v)
            }
        };
        let turns: Vec<f64> = (0..=12).map(f64::from).collect();
        let spline = NurbsSurface::following(coil, [&[0.0, TAU], &turns], 1e-4).unwrap();
        for step in 0..2000 {
            let uv = DVec2::new(f64::from(step % 43) / 43.0 * TAU, f64::from(step) * 0.006);
            assert!(spline.evaluate(uv)[0].distance(coil(uv.y)(uv.x)) < 2e-4 * TAU, "{uv}");
        }
        assert_eq!(spline.ranges().map(|range| range.periodic), [true, false]);
        assert!(spline.controls().len() < 2000, "{}", spline.controls().len());
    }

    #[test]
    fn noise_ends_the_refinement() {
        let noise = |v: f64| move |u: f64| DVec3::new(u, v, (1e9 * (u + v)).sin());
        let spline = NurbsSurface::following(noise, [&[0.0, 1.0]; 2], 1e-6).unwrap();
        assert!(spline.controls().len() < 2 * MOST_POINTS);
    }
}
