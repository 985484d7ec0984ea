//! The tests that need a face laid out: which way it faces, its width, and whether its loops cross.

use glam::DVec3;

use super::catalogue::Test;
use super::co_edges::CoEdges;
use super::crossings::deepest_crossing;
use super::defect::{Defect, Member, Worst};
use super::profile::Profile;
use crate::meshing::{Flaw, Limits, mesh_with_layout};
use crate::topology::Brep;

/// Misoriented and sliver faces, and crossing loops, from a mesh within `limits`.
pub fn check_shapes(
    brep: &Brep,
    co_edges: &CoEdges,
    limits: &Limits,
    profile: &Profile,
) -> Vec<Defect> {
    let (meshed, layout) = mesh_with_layout(brep, limits);
    let (mesh, mut found, mut turned) = (&meshed.mesh, Vec::new(), Vec::new());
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
            turned.push((index, Worst::at(area, position)));
        }
        let has_seam = face.loops.has_seam();
        let rim = face.loops.uses().iter().filter(|it| !(has_seam && face.loops.is_seam(it.edge)));
        let perimeter: f64 = rim.map(|pass| co_edges.length(pass.edge)).sum();
        if !is_bare && perimeter > 0.0 {
            let width = Worst::at(2.0 * area / perimeter, position);
            found.extend(width.judge(profile, Test::SliverFace, Member::Face(index)));
        }
    }
    match turned[..] {
        [(_, first), _, ..] if turned.len() == brep.faces.len() => {
            let all = Worst { value: turned.iter().map(|it| it.1.value).sum(), ..first };
            found.extend(all.judge(profile, Test::Misoriented, Member::Body));
        }
        _ => found.extend(turned.iter().filter_map(|&(face, worst)| {
            worst.judge(profile, Test::Misoriented, Member::Face(face))
        })),
    }
    found
}
