//! Makes one feature of the blends that a designer would have made in one operation.

use rustc_hash::FxHashSet;

use super::feature::{Feature, Probe};

/// Blends whose radii or widths differ by less than this share are of one size.
const SAME_SIZE: f64 = 0.02;
/// How many points a set is looked for from.
const MOST_LOOKOUTS: usize = 24;

/// One removal by itself. Its `needs` are earlier ones of these.
pub(super) struct Single {
    pub feature: Feature,
    /// For a blend, its radius or width.
    pub size: Option<f64>,
}

/// The features, each after those that it needs, and which of them each single is in.
///
/// A feature takes along the smaller blends that it needs, as a boss does its fillets, so it does
/// not wait for the rest of their sets.
pub(super) fn gather(singles: Vec<Single>) -> (Vec<Feature>, Vec<usize>) {
    let owners = owners(&singles);
    let needs: Vec<Vec<usize>> = (0..singles.len()).map(|it| awaited(&singles, it)).collect();
    let count = owners.iter().max().map_or(0, |last| last + 1);
    let mut sets: Vec<Vec<Feature>> = vec![Vec::new(); count];
    for ((single, needs), &owner) in singles.into_iter().zip(needs).zip(&owners) {
        let needs = needs.into_iter().map(|need| owners[need]).filter(|&need| need != owner);
        sets[owner].push(Feature { needs: needs.collect(), ..single.feature });
    }
    (sets.into_iter().filter_map(united).collect(), owners)
}

/// A blend joins the latest set like it, unless that was found before another kind of feature, or
/// before something that it needs.
fn owners(singles: &[Single]) -> Vec<usize> {
    let (mut owners, mut firsts) = (Vec::<usize>::new(), Vec::<&Single>::new());
    for single in singles {
        let latest_need = single.feature.needs.iter().map(|&need| owners[need]).max();
        let recent = firsts.iter().enumerate().skip(latest_need.unwrap_or(0)).rev();
        let mut open = recent.take_while(|it| single.size.is_some() && it.1.size.is_some());
        let set = open.find(|(_, first)| are_alike(first, single)).map(|it| it.0);
        owners.push(set.unwrap_or(firsts.len()));
        firsts.extend(set.is_none().then_some(single));
    }
    owners
}

fn are_alike(a: &Single, b: &Single) -> bool {
    let nature = |it: &Feature| (it.kind, it.sign, it.obstacle);
    nature(&a.feature) == nature(&b.feature)
        && a.size.zip(b.size).is_some_and(|(a, b)| (a - b).abs() <= SAME_SIZE * a)
}

/// What a single needs, and does not take along.
fn awaited(singles: &[Single], index: usize) -> Vec<usize> {
    let own = &singles[index].feature;
    let (mut open, mut seen, mut awaited) = (own.needs.clone(), FxHashSet::default(), Vec::new());
    while let Some(need) = open.pop() {
        let Single { feature, size, .. } = &singles[need];
        if !seen.insert(need) {
            continue;
        }
        if size.is_some() && feature.volume <= own.volume {
            open.extend(&feature.needs);
        } else {
            awaited.push(need);
        }
    }
    awaited
}

fn united(members: Vec<Feature>) -> Option<Feature> {
    let mut set = members.into_iter().reduce(|mut set, member| {
        set.volume += member.volume;
        set.units += member.units;
        set.has_curved_host |= member.has_curved_host;
        set.faces.extend(member.faces);
        set.needs.extend(member.needs);
        set.lookouts.extend(member.lookouts);
        set.outlines.iter_mut().zip(member.outlines).for_each(|(all, own)| all.extend(own));
        set
    })?;
    let stride = set.lookouts.len().div_ceil(MOST_LOOKOUTS).max(1);
    set.lookouts = set.lookouts.into_iter().step_by(stride).collect::<Vec<Probe>>();
    set.faces.sort_unstable();
    set.needs.sort_unstable();
    set.needs.dedup();
    Some(set)
}
