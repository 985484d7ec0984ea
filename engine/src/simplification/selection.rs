//! Removes features in order of importance, as far as the others allow.

use std::collections::{BinaryHeap, VecDeque};

use rustc_hash::{FxHashMap, FxHashSet};

use super::outcome::Fate;
use crate::features::Obstacle;
use crate::history::Contacts;

/// A search for another way between two neighbours gives up after so many contacts.
const MOST_STEPS: usize = 50_000;
/// A part that holds others is tried again as each of so many of them goes.
const MOST_AWAITED: usize = 64;

/// The adjacency graph. Its nodes are the pieces of material that can go whole.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Assembly {
    /// For each node, the body that it places.
    pub bodies: Vec<usize>,
    /// For each node, those that it touches.
    pub contacts: Vec<Vec<u32>>,
    /// For each body that has a history, how the items that change it hold each other.
    pub histories: FxHashMap<usize, Contacts>,
}

/// What removing a feature does.
#[derive(Clone, Debug, Eq, PartialEq)]
pub enum Target {
    /// It changes this body, wherever that is placed.
    Body(usize),
    /// It takes these nodes away.
    Nodes(Vec<u32>),
}

/// A feature, as far as the order of removal goes.
#[derive(Clone, Debug, PartialEq)]
pub struct Item {
    /// Whose share of features it counts towards.
    pub component: usize,
    /// The highest goes first.
    pub rank: usize,
    /// It never goes, unless with its body.
    pub is_protected: bool,
    /// It goes at every level, and what it needs with it.
    pub is_dropped: bool,
    /// Why it can never go.
    pub obstacle: Option<Obstacle>,
    /// What it takes away.
    pub target: Target,
    /// The earlier items that must go first.
    pub needs: Vec<usize>,
    /// Pairs of nodes that it joins. It stays as long as both of a pair do.
    pub mates: Vec<[u32; 2]>,
}

struct Selection<'a> {
    items: &'a [Item],
    assembly: &'a Assembly,
    fates: Vec<Fate>,
    is_forced: Vec<bool>,
    is_gone: Vec<bool>,
    nodes_left: usize,
    /// For each body, how many of its nodes are left, and the items that change it.
    bodies: Vec<(usize, Vec<usize>)>,
    /// For each node, the items that take it away.
    takers: Vec<Vec<usize>>,
    /// The items to try again when an item goes, and when a node does.
    after_item: Vec<Vec<usize>>,
    after_node: Vec<Vec<usize>>,
    /// For a body with a history, the items to try again when another of its own goes.
    holding: FxHashMap<usize, Vec<usize>>,
    /// How many more are to go from each component.
    due: Vec<usize>,
    queue: BinaryHeap<(bool, usize, std::cmp::Reverse<usize>)>,
}

/// The fate of each item when each component keeps its percentage of them.
pub fn select(items: &[Item], assembly: &Assembly, percents: &[f64]) -> Vec<Fate> {
    let mut selection = Selection::new(items, assembly, percents);
    (0..items.len()).filter(|&index| !items[index].is_protected).for_each(|it| selection.offer(it));
    while let Some((is_forced, _, std::cmp::Reverse(index))) = selection.queue.pop() {
        if !selection.fates[index].is_gone()
            && (is_forced || selection.due[items[index].component] > 0)
        {
            selection.attempt(index);
        }
    }
    selection.fates
}

impl<'a> Selection<'a> {
    fn new(items: &'a [Item], assembly: &'a Assembly, percents: &[f64]) -> Self {
        let nodes = assembly.bodies.len();
        let count = assembly.bodies.iter().max().map_or(0, |last| last + 1);
        let (mut bodies, mut takers) = (vec![(0, Vec::new()); count], vec![Vec::new(); nodes]);
        assembly.bodies.iter().for_each(|&body| bodies[body].0 += 1);
        let mut totals = vec![0_usize; percents.len()];
        for (index, item) in items.iter().enumerate() {
            totals[item.component] += 1;
            match &item.target {
                Target::Body(body) => bodies[*body].1.push(index),
                Target::Nodes(all) => {
                    all.iter().for_each(|&node| takers[node as usize].push(index))
                }
            }
        }
        let mut is_forced: Vec<bool> = items.iter().map(|item| item.is_dropped).collect();
        for (index, item) in items.iter().enumerate().rev() {
            let own = is_forced[index] && !item.is_protected;
            item.needs.iter().for_each(|&need| is_forced[need] |= own);
        }
        let due = |(total, percent): (usize, &f64)| {
            total - (total as f64 * percent / 100.0).round() as usize
        };
        let fate = |item: &Item| if item.is_protected { Fate::Protected } else { Fate::Kept };
        Self {
            items,
            assembly,
            fates: items.iter().map(fate).collect(),
            is_forced,
            is_gone: vec![false; nodes],
            nodes_left: nodes,
            bodies,
            takers,
            after_item: vec![Vec::new(); items.len()],
            after_node: vec![Vec::new(); nodes],
            holding: FxHashMap::default(),
            due: totals.into_iter().zip(percents).map(due).collect(),
            queue: BinaryHeap::new(),
        }
    }

    fn offer(&mut self, index: usize) {
        if !self.fates[index].is_gone() {
            self.fates[index] = Fate::Kept;
            self.queue.push((
                self.is_forced[index],
                self.items[index].rank,
                std::cmp::Reverse(index),
            ));
        }
    }

    fn attempt(&mut self, index: usize) {
        let item = &self.items[index];
        let is_held = |pair: &&[u32; 2]| pair.iter().all(|&node| !self.is_gone[node as usize]);
        if let Some(obstacle) = item.obstacle {
            self.fates[index] = Fate::Skipped(obstacle);
        } else if let Some(&need) = item.needs.iter().rfind(|&&need| !self.fates[need].is_gone()) {
            self.fates[index] = Fate::Waiting(need);
            self.after_item[need].push(index);
        } else if let Some(pair) =
            item.mates.iter().find(is_held).filter(|_| !self.is_forced[index])
        {
            self.fates[index] = Fate::Mating;
            pair.iter().for_each(|&node| self.after_node[node as usize].push(index));
        } else {
            match &item.target {
                Target::Nodes(nodes) => self.take_nodes(index, nodes),
                Target::Body(body) => self.change_body(index, *body),
            }
        }
    }

    fn change_body(&mut self, index: usize, body: usize) {
        if let Some(contacts) = self.assembly.histories.get(&body) {
            let own = &self.bodies[body].1;
            let kept: Vec<bool> = own.iter().map(|&it| !self.fates[it].is_gone()).collect();
            if !contacts.may_remove(&kept, own.partition_point(|&it| it < index)) {
                self.fates[index] = Fate::Skipped(Obstacle::Split);
                return self.holding.entry(body).or_default().push(index);
            }
            self.holding.remove(&body).into_iter().flatten().for_each(|it| self.offer(it));
        }
        self.retire(index, Fate::Removed);
    }

    fn take_nodes(&mut self, index: usize, nodes: &[u32]) {
        let nodes: Vec<u32> =
            nodes.iter().copied().filter(|&it| !self.is_gone[it as usize]).collect();
        if nodes.len() == self.nodes_left {
            self.fates[index] = Fate::Skipped(Obstacle::Last);
            return;
        }
        if let Some(held) = self.stranded(&nodes) {
            self.fates[index] = Fate::Skipped(Obstacle::Floating);
            return held
                .iter()
                .take(MOST_AWAITED)
                .for_each(|&it| self.after_node[it as usize].push(index));
        }
        self.retire(index, Fate::Removed);
        self.nodes_left -= nodes.len();
        nodes.iter().for_each(|&node| self.is_gone[node as usize] = true);
        for node in nodes.into_iter().map(|node| node as usize) {
            std::mem::take(&mut self.after_node[node]).into_iter().for_each(|it| self.offer(it));
            let mut emptied = std::mem::take(&mut self.takers[node]);
            emptied.retain(|&taker| match &self.items[taker].target {
                Target::Nodes(all) => all.iter().rev().all(|&it| self.is_gone[it as usize]),
                Target::Body(_) => false,
            });
            let (left, changers) = &mut self.bodies[self.assembly.bodies[node]];
            *left -= 1;
            if *left == 0 {
                emptied.append(changers);
            }
            emptied.into_iter().for_each(|it| self.retire(it, Fate::RemovedWithPart));
        }
    }

    fn retire(&mut self, index: usize, fate: Fate) {
        if !self.fates[index].is_gone() {
            self.fates[index] = fate;
            let due = &mut self.due[self.items[index].component];
            *due = due.saturating_sub(1);
            std::mem::take(&mut self.after_item[index]).into_iter().for_each(|it| self.offer(it));
        }
    }

    /// Neighbours of `nodes` that only those hold together, the least connected first.
    fn stranded(&self, nodes: &[u32]) -> Option<Vec<u32>> {
        let contacts = |node: u32| {
            self.assembly.contacts[node as usize]
                .iter()
                .copied()
                .filter(|&it| !self.is_gone[it as usize])
        };
        let leaving: FxHashSet<u32> = nodes.iter().copied().collect();
        let mut done = FxHashSet::default();
        for &first in nodes {
            let (mut cluster, mut neighbours) = (vec![first], Vec::new());
            while let Some(node) = cluster.pop() {
                if done.insert(node) {
                    cluster.extend(contacts(node).filter(|it| leaving.contains(it)));
                    neighbours.extend(contacts(node).filter(|it| !leaving.contains(it)));
                }
            }
            neighbours.sort_unstable_by_key(|&it| (self.assembly.contacts[it as usize].len(), it));
            neighbours.dedup();
            let Some((&start, others)) = neighbours.split_first() else { continue };
            let mut missing: FxHashSet<u32> = others.iter().copied().collect();
            let (mut frontier, mut seen) = (VecDeque::from([start]), FxHashSet::from_iter([start]));
            while let Some(node) = frontier.pop_front().filter(|_| seen.len() < MOST_STEPS) {
                for next in contacts(node).filter(|it| !leaving.contains(it) && seen.insert(*it)) {
                    missing.remove(&next);
                    frontier.push_back(next);
                    if missing.is_empty() {
                        break;
                    }
                }
                if missing.is_empty() {
                    break;
                }
            }
            if !missing.is_empty() {
                return Some(neighbours);
            }
        }
        None
    }
}
