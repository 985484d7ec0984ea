//! Turns faces so that neighbours agree and closed shells face outward, whatever the file says.

use glam::DVec3;

use super::face::{FIRST_OWN, FaceMesh};
use crate::geometry::Aabb;
use crate::mesh::{enclosure, open_edges};
use crate::topology::{BodyKind, Brep, Groups};

/// One face's pass along an edge.
#[derive(Clone, Copy, Eq, Ord, PartialEq, PartialOrd)]
struct Pass {
    edge: u32,
    face: u32,
    reversed: bool,
}

/// Faces that hang together.
struct Shell {
    faces: Vec<usize>,
    is_closed: bool,
}

pub(super) fn orient(brep: &Brep, points: &[DVec3], meshes: &mut [FaceMesh]) {
    let mut passes = Vec::with_capacity(2 * brep.edges.len());
    for (index, (face, mesh)) in brep.faces.iter().zip(&*meshes).enumerate() {
        passes.extend(face.loops.uses().iter().map(|pass| Pass {
            edge: pass.edge,
            face: index as u32,
            reversed: pass.reversed != mesh.opposes(pass),
        }));
    }
    passes.sort_unstable();
    let shells = agree(brep, &passes, meshes);
    face_outward(brep.kind, &shells, points, meshes);
}

/// Turns the minority of faces that disagree with their neighbours, and returns the shells.
fn agree(brep: &Brep, passes: &[Pass], meshes: &mut [FaceMesh]) -> Vec<Shell> {
    let by_edge = || passes.chunk_by(|a, b| a.edge == b.edge);
    let mut groups = Groups::new(meshes.len());
    // Edges that agree go first, so that one bad loop cannot turn the faces beyond it.
    for opposed in [false, true] {
        for along in by_edge() {
            if let [a, b] = along
                && (a.reversed == b.reversed) == opposed
            {
                groups.join(a.face, b.face, opposed);
            }
        }
    }
    let minority = meshes.iter_mut().zip(groups.minorities()).filter(|(_, is_turned)| *is_turned);
    minority.for_each(|(mesh, _)| mesh.turn_over());

    let mut is_open = vec![false; meshes.len()];
    for along in by_edge() {
        is_open[along[0].face as usize] |= along.len() % 2 == 1;
        for pass in along {
            groups.join(along[0].face, pass.face, false);
        }
    }
    // Meshed faces with no edges are joined only by their points, so they count as one shell.
    let faces = (0..).zip(&brep.faces);
    faces.filter(|(_, face)| face.loops.is_empty() && face.surface().is_none()).reduce(
        |first, face| {
            groups.join(first.0, face.0, false);
            first
        },
    );
    let shell = |members: Vec<u32>| {
        let faces: Vec<usize> = members.into_iter().map(|face| face as usize).collect();
        let is_closed = if brep.faces[faces[0]].loops.is_empty() {
            let of_face = |&face: &usize| {
                let mesh = &meshes[face];
                mesh.triangles
                    .iter()
                    .map(move |triangle| triangle.map(|corner| mesh.corners[corner as usize].point))
            };
            open_edges(faces.iter().flat_map(of_face)).is_empty()
        } else {
            !faces.iter().any(|&face| is_open[face])
        };
        Shell { faces, is_closed }
    };
    groups.lists().into_iter().map(shell).collect()
}

fn triangles<'a>(
    shell: &'a Shell,
    points: &'a [DVec3],
    meshes: &'a [FaceMesh],
) -> impl Iterator<Item = [DVec3; 3]> + 'a {
    shell.faces.iter().flat_map(move |&face| {
        let mesh = &meshes[face];
        let position = move |corner: u32| {
            let id = mesh.corners[corner as usize].point;
            id.checked_sub(FIRST_OWN)
                .map_or_else(|| points[id as usize], |own| mesh.own[own as usize])
        };
        mesh.triangles.iter().map(move |triangle| triangle.map(position))
    })
}

/// Gives each closed shell a positive volume, but for the voids of a solid.
fn face_outward(kind: BodyKind, shells: &[Shell], points: &[DVec3], meshes: &mut [FaceMesh]) {
    let measure = |shell: &'_ Shell| {
        let first = triangles(shell, points, meshes).next()?;
        let volume: f64 = triangles(shell, points, meshes)
            .map(|[a, b, c]| (b - a).cross(c - a).dot(a - first[0]))
            .sum();
        Some((volume, (first[0] + first[1] + first[2]) / 3.0))
    };
    let closed: Vec<(&Shell, (f64, DVec3))> = shells
        .iter()
        .filter(|shell| shell.is_closed)
        .filter_map(|shell| Some((shell, measure(shell)?)))
        .collect();
    let Some(&(outer, _)) = closed.iter().max_by(|a, b| a.1.0.abs().total_cmp(&b.1.0.abs())) else {
        return;
    };
    let outer_bounds = if closed.len() > 1 {
        Aabb::of(triangles(outer, points, meshes).flatten())
    } else {
        Aabb::EMPTY
    };
    let is_wrong = |&&(shell, (volume, point)): &&(&Shell, (f64, DVec3))| {
        if std::ptr::eq(shell, outer) {
            return volume < 0.0;
        }
        let is_inside = outer_bounds.including(point) == outer_bounds
            && enclosure(triangles(outer, points, meshes), point) > 0.5;
        match kind {
            BodyKind::Solid => (volume < 0.0) != is_inside,
            BodyKind::Sheet => volume < 0.0 && !is_inside,
        }
    };
    let wrong: Vec<&Shell> = closed.iter().filter(is_wrong).map(|found| found.0).collect();
    wrong.iter().flat_map(|shell| &shell.faces).for_each(|&face| meshes[face].turn_over());
}
