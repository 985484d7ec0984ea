//! Sorts sewn faces into shells, turns those outward, and makes bodies of them.

use glam::DVec3;
use rayon::prelude::*;

use super::border::{Border, Fate, Gap};
use super::nesting::enclosers;
use crate::topology::{BodyKind, Brep, Groups};

/// One of the bodies that sewing leaves.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SewnBody {
    /// Which of the given bodies its first face came from.
    pub origin: usize,
    /// `None` if it is that body, unchanged.
    pub brep: Option<Brep<'static>>,
    /// The widest gap that was closed.
    pub widest_closed: f64,
    /// What stays open.
    pub gaps: Vec<Gap>,
}

/// One of the given bodies.
#[derive(Clone, Copy, Debug)]
pub(super) struct Origin {
    pub kind: BodyKind,
    /// Whether nothing says that its faces belong together.
    pub is_loose: bool,
    /// Where its faces end among all.
    pub end: u32,
}

/// What the sewn bodies are for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Purpose {
    Keeping,
    /// Only their meshes are kept.
    Meshing,
}

/// Sewn faces, either exact ones or triangles.
pub(super) trait Sewn: Sync {
    /// Whether a file can be trusted to tell a void from a part inside another by the way it faces.
    const KEEPS_SIDES: bool;
    /// Whether a face is open for a reason other than a free lip.
    fn is_open(&self, face: u32) -> bool;
    /// Whether sewing changed a face along which it closed nothing.
    fn has_changed(&self, face: u32) -> bool;
    /// Whether a closed shell faces inward, and roughly its triangles.
    fn survey(&self, faces: &[u32], is_turned: &[bool]) -> (bool, Vec<[DVec3; 3]>);
    fn extract(&self, faces: &[u32], is_turned: &[bool], kind: BodyKind) -> Brep<'static>;
}

pub(super) fn into_bodies<S: Sewn>(
    sewn: &S,
    mut border: Border,
    origins: &[Origin],
    purpose: Purpose,
) -> Vec<SewnBody> {
    let origin_of = |face: u32| origins.partition_point(|origin| origin.end <= face);
    let (shells, mut is_turned) = (border.shells.lists(), border.shells.minorities());
    let mut is_open: Vec<bool> =
        (0..is_turned.len() as u32).map(|face| sewn.is_open(face)).collect();
    let free = border.lips.iter().filter(|lip| lip.fate == Fate::Free).map(|lip| &lip.face);
    free.chain(&border.twisted).for_each(|&face| is_open[face as usize] = true);
    let gaps = border.gaps();
    // They are most of the memory, which the survey can use again.
    border.lips = Vec::new();
    let is_touched = |face: u32| border.closed[face as usize] >= 0.0 || sewn.has_changed(face);
    // A shell that came closed in a body of the file's own making is as the file meant it.
    let is_new = |faces: &[u32]| {
        faces.iter().any(|&face| origins[origin_of(face)].is_loose || is_touched(face))
    };
    let is_closed = |faces: &[u32]| !faces.iter().any(|&face| is_open[face as usize]);
    let closed: Vec<usize> = if shells.iter().any(|faces| is_closed(faces) && is_new(faces)) {
        (0..shells.len()).filter(|&shell| is_closed(&shells[shell])).collect()
    } else {
        Vec::new()
    };

    let mut together = Groups::new(shells.len());
    // Of several closed shells, one may be a void in another, which decides what the bodies are.
    if purpose == Purpose::Keeping || closed.len() > 1 {
        for (void, outer) in face_outward(sewn, &shells, &closed, &mut is_turned) {
            together.join(void as u32, outer as u32, false);
        }
    }
    let mut shell_of_origin = vec![None; origins.len()];
    for (shell, faces) in (0..).zip(&shells) {
        for origin in
            faces.iter().map(|&face| origin_of(face)).filter(|&origin| !origins[origin].is_loose)
        {
            together.join(*shell_of_origin[origin].get_or_insert(shell), shell, false);
        }
    }
    let faces_of = |members: Vec<u32>| {
        let mut faces: Vec<u32> =
            members.iter().flat_map(|&shell| &shells[shell as usize]).copied().collect();
        faces.sort_unstable();
        faces
    };
    let members: Vec<Vec<u32>> = together.lists().into_iter().map(faces_of).collect();
    let body = |faces: &Vec<u32>| {
        let origin = origin_of(faces[0]);
        let Origin { kind: was, end, .. } = origins[origin];
        let kind = if is_closed(faces) && is_new(faces) { BodyKind::Solid } else { was };
        let start = origin.checked_sub(1).map_or(0, |before| origins[before].end);
        let is_same = kind == was
            && faces.iter().copied().eq(start..end)
            && !faces.iter().any(|&face| is_touched(face) || is_turned[face as usize]);
        let brep = (!is_same).then(|| sewn.extract(faces, &is_turned, kind));
        let widest_closed =
            faces.iter().map(|&face| border.closed[face as usize]).fold(0.0, f64::max);
        SewnBody { origin, brep, widest_closed, gaps: Vec::new() }
    };
    let mut bodies: Vec<SewnBody> = members.par_iter().map(body).collect();
    let mut body_of = vec![0; is_open.len()];
    for (body, faces) in members.iter().enumerate() {
        faces.iter().for_each(|&face| body_of[face as usize] = body);
    }
    gaps.into_iter().for_each(|(face, gap)| bodies[body_of[face as usize]].gaps.push(gap));
    bodies.retain(|body| body.brep.as_ref().is_none_or(|brep| !brep.faces.is_empty()));
    bodies
}

/// Turns the `closed` shells away from their material. Returns each void with the shell round it.
fn face_outward<S: Sewn>(
    sewn: &S,
    shells: &[Vec<u32>],
    closed: &[usize],
    is_turned: &mut [bool],
) -> Vec<(usize, usize)> {
    let (is_inward, triangles): (Vec<bool>, Vec<_>) =
        closed.par_iter().map(|&shell| sewn.survey(&shells[shell], is_turned)).unzip();
    let agreed =
        |place: &usize| !shells[closed[*place]].iter().any(|&face| is_turned[face as usize]);
    let mut outers = enclosers(&triangles);
    for (inner, outer) in outers.iter_mut().enumerate() {
        outer.take_if(|outer| {
            S::KEEPS_SIDES
                && is_inward[inner] == is_inward[*outer]
                && [inner, *outer].iter().all(agreed)
        });
    }
    let mut voids = Vec::new();
    for (place, &shell) in closed.iter().enumerate() {
        let is_void = std::iter::successors(outers[place], |&outer| outers[outer]).count() % 2 == 1;
        voids.extend(outers[place].filter(|_| is_void).map(|outer| (shell, closed[outer])));
        if is_void != is_inward[place] {
            shells[shell].iter().for_each(|&face| is_turned[face as usize] ^= true);
        }
    }
    voids
}
