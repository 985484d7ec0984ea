//! Chooses the cells that a page gets of a mesh that is too large for it.

use hybrep_engine::cells::{CellMesh, CellValues, Measure};

const MOST_CELLS: usize = 200_000;
/// A shell of up to so many cells is kept whole.
const MOST_ON_SHELL: usize = 150_000;
/// So many cells are kept at each end of each measure.
const EXTREMES: usize = 1000;
/// The golden ratio's fraction, whose multiples fall in step with no row of a structured mesh.
const STRIDE: f64 = 0.618_033_988_749_895;

#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Omitted,
    /// It stands for itself.
    Kept,
    /// It also stands for some that are omitted.
    Sample,
}

pub struct Zone<'m> {
    pub mesh: &'m CellMesh,
    pub values: &'m CellValues,
    /// For each cell, a bit for each of its faces that is on the outer shell.
    pub outer: Vec<u8>,
    pub roles: Vec<Role>,
}

impl<'m> Zone<'m> {
    pub fn new(mesh: &'m CellMesh, values: &'m CellValues) -> Self {
        let mut outer = vec![0; mesh.len()];
        for (cell, ring) in mesh.shell() {
            outer[cell] |= mesh.faces_of(cell).position(|it| it == ring).map_or(0, |at| 1 << at);
        }
        Self { mesh, values, outer, roles: vec![Role::Kept; mesh.len()] }
    }
}

/// Leaves the extremes, the shell if it fits, and an even sample of the rest. Returns whether the
/// shell is whole.
pub fn thin(zones: &mut [Zone]) -> bool {
    if zones.iter().map(|zone| zone.mesh.len()).sum::<usize>() <= MOST_CELLS {
        return true;
    }
    let on_shell = zones.iter().flat_map(|zone| &zone.outer).filter(|&&faces| faces != 0).count();
    let keeps_shell = on_shell <= MOST_ON_SHELL;
    for zone in &mut *zones {
        let role = |&faces: &u8| if keeps_shell && faces != 0 { Role::Kept } else { Role::Omitted };
        zone.roles = zone.outer.iter().map(role).collect();
    }
    Measure::ALL.into_iter().for_each(|measure| keep_extremes(zones, measure));
    let (kept, rest) = (count(zones, Role::Kept), count(zones, Role::Omitted));
    let share = (MOST_CELLS - kept) as f64 / rest as f64;
    let omitted = zones.iter_mut().flat_map(|it| &mut it.roles).filter(|it| **it == Role::Omitted);
    for (_, role) in omitted.enumerate().filter(|it| (it.0 as f64 * STRIDE).fract() < share) {
        *role = Role::Sample;
    }
    keeps_shell
}

pub fn count(zones: &[Zone], role: Role) -> usize {
    zones.iter().flat_map(|zone| &zone.roles).filter(|&&own| own == role).count()
}

fn keep_extremes(zones: &mut [Zone], measure: Measure) {
    let mut all: Vec<(f64, (u32, u32))> = Vec::new();
    for (index, zone) in (0..).zip(&*zones) {
        let values = (0..).zip(zone.values.all(measure)).filter(|it| !it.1.is_nan());
        all.extend(values.map(|(cell, &value)| (value, (index, cell))));
    }
    for sign in [1.0, -1.0] {
        if all.len() > EXTREMES {
            all.select_nth_unstable_by(EXTREMES, |a, b| {
                f64::total_cmp(&(sign * a.0), &(sign * b.0)).then(a.1.cmp(&b.1))
            });
        }
        for &(_, (zone, cell)) in all.iter().take(EXTREMES) {
            zones[zone as usize].roles[cell as usize] = Role::Kept;
        }
    }
}
