//! The tests that need a face laid out: which way it faces, its width, and whether its loops cross.

use glam::DVec3;

use super::catalogue::Test;
use super::co_edges::CoEdges;
use super::crossings::deepest_crossing;
use super::defect::{Defect, Member, Worst};
use super::profile::Profile;
use super::thresholds::Grade;
use crate::meshing::{Flaw, Limits, mesh_with_layout};
use crate::topology::{BodyKind, Brep, Groups};

/// Misoriented and sliver faces, and crossing loops, from a mesh within `limits`.
pub fn check_shapes(
    brep: &Brep,
    co_edges: &CoEdges,
    limits: &Limits,
    profile: &Profile,
) -> Vec<Defect> {
    let (meshed, layout) = mesh_with_layout(brep, limits);
    let (mesh, mut found, mut turned) = (&meshed.mesh, Vec::new(), vec![None; brep.faces.len()]);
    let mut is_flawed = vec![false; brep.faces.len()];
    for (index, flaw) in meshed.flaws.iter().filter(|it| !matches!(it.1, Flaw::Unsettled)) {
        is_flawed[*index] = true;
        let is_crossed = matches!(flaw, Flaw::CrossingLoops(_));
        let crossing = is_crossed.then(|| deepest_crossing(brep, &brep.faces[*index])).flatten();
        let member = Member::Face(*index as u32);
        found.extend(crossing.and_then(|it| it.judge(profile, Test::CrossingLoop, member)));
    }
    let faces = brep.faces.iter().zip(&mesh.patches).zip(&layout.boundaries);
    for (index, ((face, patch), (reversed, loops))) in (0..).zip(faces) {
        let triangles =
            mesh.triangles[patch.triangles.clone()].iter().map(|&it| mesh.positions(it));
        let sized =
            triangles.map(|[a, b, c]| ((b - a).cross(c - a).length() / 2.0, (a + b + c) / 3.0));
        let area: f64 = sized.clone().map(|it| it.0).sum();
        let position = sized.max_by(|a, b| a.0.total_cmp(&b.0)).map_or(DVec3::ZERO, |it| it.1);
        // A face that the mesher could not lay out tells neither its side nor its area.
        if is_flawed[index as usize] || patch.triangles.is_empty() {
            continue;
        }
        let is_bare = face.surface().is_none() && face.loops.is_empty();
        if *reversed != face.reversed || *loops != face.loops {
            let (area, has_wrong_side) = (Worst::at(area, position), *reversed != face.reversed);
            turned[index as usize] = Some(Turn { area, has_wrong_side });
        }
        let has_seam = face.loops.has_seam();
        let rim = face.loops.uses().iter().filter(|it| !(has_seam && face.loops.is_seam(it.edge)));
        let perimeter: f64 = rim.map(|pass| co_edges.length(pass.edge)).sum();
        if !is_bare && perimeter > 0.0 {
            let width = Worst::at(2.0 * area / perimeter, position);
            found.extend(width.judge(profile, Test::SliverFace, Member::Face(index)));
        }
    }
    found.extend(misoriented(brep, &turned, profile));
    found
}

/// A face that the mesher had to turn, or whose loops it had to.
#[derive(Clone, Copy)]
struct Turn {
    area: Worst,
    has_wrong_side: bool,
}

/// A whole shell that is inside out is one finding. Readers mend a loop that runs backwards, and a
/// void or sheet that is inside out, so those are at most warnings.
fn misoriented(brep: &Brep, turned: &[Option<Turn>], profile: &Profile) -> Vec<Defect> {
    if turned.iter().all(Option::is_none) {
        return Vec::new();
    }
    let (mut groups, mut firsts) = (Groups::new(brep.faces.len()), vec![None; brep.edges.len()]);
    for (index, face) in (0..).zip(&brep.faces) {
        for pass in face.loops.uses() {
            groups.join(*firsts[pass.edge as usize].get_or_insert(index), index, false);
        }
    }
    let mut found = Vec::new();
    let mut report = |area: Worst, member: Member, most: Grade| {
        let defect = area.judge(profile, Test::Misoriented, member);
        found.extend(defect.map(|it| Defect { grade: it.grade.min(most), ..it }));
    };
    for shell in groups.lists() {
        let turns = shell.iter().filter_map(|&face| Some((face, turned[face as usize]?)));
        let inverted: Vec<Worst> =
            turns.clone().filter(|it| it.1.has_wrong_side).map(|it| it.1.area).collect();
        if inverted.len() == shell.len() {
            // A solid lists its outer shell first.
            let is_outer = brep.kind == BodyKind::Solid && shell[0] == 0;
            let (value, other) =
                (inverted.iter().map(|it| it.value).sum(), Some(Member::Face(shell[0])));
            report(
                Worst { value, other, ..inverted[0] },
                Member::Body,
                if is_outer { Grade::Error } else { Grade::Warning },
            );
            continue;
        }
        for (face, Turn { area, has_wrong_side }) in turns {
            report(
                area,
                Member::Face(face),
                if has_wrong_side { Grade::Error } else { Grade::Warning },
            );
        }
    }
    found
}
