//! Judges the cells and nodes of analysis meshes.

use glam::DAffine3;
use rayon::prelude::*;

use super::catalogue::Test;
use super::defect::{Defect, Member};
use super::profile::Profile;
use super::spread::Spread;
use super::thresholds::{Grade, Thresholds};
use crate::cells::{CellMesh, CellValues, Measure, distances_off, hanging_nodes};
use crate::spatial::Scene;

/// So many defects of each test are listed. All are counted.
const MOST_LISTED: usize = 1000;

/// Each test of cells, with the measures that its low and its high thresholds judge.
const OF_CELLS: [(Test, [Measure; 2]); 9] = [
    (Test::EdgeLength, [Measure::ShortestEdge, Measure::LongestEdge]),
    (Test::CellArea, [Measure::Area; 2]),
    (Test::CellVolume, [Measure::Volume; 2]),
    (Test::AspectRatio, [Measure::AspectRatio; 2]),
    (Test::CellAngle, [Measure::LeastAngle, Measure::GreatestAngle]),
    (Test::EdgeJump, [Measure::EdgeJump; 2]),
    (Test::SizeJump, [Measure::SizeJump; 2]),
    (Test::InvertedCell, [Measure::ScaledJacobian; 2]),
    (Test::FoldedCell, [Measure::Fold; 2]),
];

/// How many cells or nodes a test put in each range. Each counts once, in its worst.
#[derive(Clone, Copy, Debug, Default, Eq, PartialEq)]
#[non_exhaustive]
pub struct Ranges {
    /// Those with a warning and those with an error, for a value that is too low.
    pub low: [usize; 2],
    /// Those within all thresholds.
    pub good: usize,
    /// Likewise for a value that is too high.
    pub high: [usize; 2],
}

/// What [`check_cells`] found.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct CellReport {
    /// The worst 1,000 of each test, each with the index of its zone.
    pub defects: Vec<(usize, Defect)>,
    /// One for each test that was run.
    pub ranges: Vec<(Test, Ranges)>,
    /// One for each measure that any cell or node has.
    pub spreads: Vec<Spread>,
}

/// A defect that may not be listed, and so has no position yet.
#[derive(Clone, Copy)]
struct Suspect {
    zone: u32,
    member: Member,
    other: Option<Member>,
    grade: Grade,
    value: f64,
    threshold: f64,
}

/// Runs the tests of meshes on placed zones. Only with `geometry` are nodes measured against it.
pub fn check_cells(
    zones: &[(&CellMesh, &CellValues, DAffine3)],
    geometry: Option<&Scene>,
    profile: &Profile,
) -> CellReport {
    let mut report = CellReport::default();
    let is_on = |test: Test| !profile.of(test).is_off();
    let columns = |measure| zones.iter().map(|zone| zone.1.all(measure)).collect::<Vec<_>>();
    for (test, measures) in OF_CELLS.into_iter().filter(|(test, _)| is_on(*test)) {
        let (low, high) = (columns(measures[0]), columns(measures[1]));
        let distinct = &measures[usize::from(measures[0] == measures[1])..];
        let spread = |&it: &Measure| Spread::of((it.name(), test), &columns(it), Member::Cell);
        report.spreads.extend(distinct.iter().filter_map(spread));
        let (suspects, measured) = judge([&low, &high], profile.of(test), Member::Cell);
        report.add(test, suspects, measured, zones);
    }
    let nodes: usize = zones.iter().map(|zone| zone.0.nodes().len()).sum();
    let suspect = |test: Test, zone: usize, node: usize, other: Option<Member>, value: f64| {
        let (grade, threshold) = profile.of(test).grade(value)?;
        let member = Member::Node(node as u32);
        Some(Suspect { zone: zone as u32, member, other, grade, value, threshold })
    };
    if is_on(Test::HangingNode) {
        let suspects = zones.par_iter().enumerate().flat_map_iter(|(zone, (mesh, values, _))| {
            hanging_nodes(mesh, values).into_iter().filter_map(move |(node, cell, distance)| {
                suspect(Test::HangingNode, zone, node, Some(Member::Cell(cell as u32)), distance)
            })
        });
        report.add(Test::HangingNode, suspects.collect(), nodes, zones);
    }
    if is_on(Test::UnusedNode) {
        let suspects = zones.iter().enumerate().flat_map(|(zone, (mesh, ..))| {
            let unused = (0..mesh.nodes().len()).filter(|&node| !mesh.is_used(node));
            unused.filter_map(move |node| suspect(Test::UnusedNode, zone, node, None, 1.0))
        });
        report.add(Test::UnusedNode, suspects.collect(), nodes, zones);
    }
    if let Some(geometry) = geometry.filter(|_| is_on(Test::OffGeometry)) {
        let (test, distances) = (Test::OffGeometry, distances_off(zones, geometry));
        let columns: Vec<&[f64]> = distances.iter().map(Vec::as_slice).collect();
        report.spreads.extend(Spread::of(("distance", test), &columns, Member::Node));
        let (suspects, measured) = judge([&columns; 2], profile.of(test), Member::Node);
        report.add(test, suspects, measured, zones);
    }
    report
}

/// Those past a threshold, and how many have a value.
fn judge(
    [low, high]: [&[&[f64]]; 2],
    thresholds: &Thresholds,
    member: fn(u32) -> Member,
) -> (Vec<Suspect>, usize) {
    let below = Thresholds { high: [None; 2], ..*thresholds };
    let above = Thresholds { low: [None; 2], ..*thresholds };
    let measured = || {
        (0..low.len()).into_par_iter().flat_map(|zone| {
            let values = low[zone].par_iter().zip(high[zone]).enumerate();
            values.filter(|(_, (least, _))| !least.is_nan()).map(move |values| (zone, values))
        })
    };
    let suspects = measured().filter_map(|(zone, (index, (&least, &most)))| {
        let sides = [above.grade(most).zip(Some(most)), below.grade(least).zip(Some(least))];
        let ((grade, threshold), value) = sides.into_iter().flatten().max_by_key(|it| it.0.0)?;
        let member = member(index as u32);
        Some(Suspect { zone: zone as u32, member, other: None, grade, value, threshold })
    });
    (suspects.collect(), measured().count())
}

impl CellReport {
    fn add(
        &mut self,
        test: Test,
        mut suspects: Vec<Suspect>,
        measured: usize,
        zones: &[(&CellMesh, &CellValues, DAffine3)],
    ) {
        if measured == 0 {
            return;
        }
        let mut ranges = Ranges { good: measured - suspects.len(), ..Ranges::default() };
        for it in &suspects {
            let side = if it.value < it.threshold { &mut ranges.low } else { &mut ranges.high };
            side[it.grade as usize] += 1;
        }
        self.ranges.push((test, ranges));
        let excess = |it: &Suspect| (it.value - it.threshold).abs();
        let worst_first = |a: &Suspect, b: &Suspect| {
            let place = (a.zone, a.member).cmp(&(b.zone, b.member));
            b.grade.cmp(&a.grade).then(excess(b).total_cmp(&excess(a))).then(place)
        };
        if suspects.len() > MOST_LISTED {
            suspects.select_nth_unstable_by(MOST_LISTED, worst_first);
            suspects.truncate(MOST_LISTED);
        }
        suspects.sort_by(worst_first);
        for Suspect { zone, member, other, grade, value, threshold } in suspects {
            let position = member.locate(zones[zone as usize].0).1;
            let defect = Defect { test, grade, member, other, position, value, threshold };
            self.defects.push((zone as usize, defect));
        }
    }
}

impl Member {
    /// The source's id of a cell or node of `mesh`, and its centre. Zeros for any other member.
    pub fn locate(self, mesh: &CellMesh) -> (u64, glam::DVec3) {
        match self {
            Self::Cell(cell) => (mesh.id(cell as usize), mesh.centre(cell as usize)),
            Self::Node(node) => (mesh.node_id(node as usize), mesh.nodes()[node as usize]),
            _ => Default::default(),
        }
    }
}
