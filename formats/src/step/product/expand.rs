//! From the graph of parts to the model's tree of instances. Nothing here recurses.

use glam::DAffine3;
use hybrep_engine::bevy_ecs::entity::Entity;
use hybrep_engine::model::{MAX_INSTANCES, Model, NewInstance, Part, despawn_members};

use super::graph::{Link, Node};
use crate::error::ReadError;
use crate::reading::{LARGEST_SCALE, weight_of_name};
use crate::step::syntax::Id;

/// What a node amounts to with everything below it.
#[derive(Clone, Copy, Default)]
struct Total {
    instances: usize,
    has_bodies: bool,
    /// The most that placements below it enlarge anything.
    scale: f64,
}

/// An instance whose children are being added.
struct Open {
    node: usize,
    instance: Entity,
    next_link: usize,
}

/// Adds the roots that have any geometry to `model`, with all below them.
pub fn expand(mut nodes: Vec<Node>, roots: &[usize], model: &mut Model) -> Result<(), ReadError> {
    let totals = totals(&nodes)?;
    let roots: Vec<usize> = roots.iter().copied().filter(|&root| totals[root].has_bodies).collect();
    let count = roots.iter().fold(0_usize, |sum, &root| sum.saturating_add(totals[root].instances));
    if count > MAX_INSTANCES {
        return Err(ReadError::new(format!(
            "the assembly multiplies out to more than the limit of {MAX_INSTANCES} instances"
        )));
    } else if roots.iter().any(|&root| totals[root].scale > LARGEST_SCALE) {
        return Err(ReadError::new(
            "the placements of the assembly multiply out to an absurd scale",
        ));
    }
    let mut parts = vec![None; nodes.len()];
    let (mut open, mut path) = (Vec::<Open>::new(), Vec::<Id>::new());
    for root in roots {
        let mut next = Some((Link::new(0, root, DAffine3::IDENTITY), None));
        while let Some((Link { source, name, child, placement, colour, .. }, parent)) = next {
            let node = behind_proxies(&nodes, child);
            let part = *parts[node].get_or_insert_with(|| add_part(&mut nodes[node], model));
            let instance =
                model.add_instance(NewInstance { name, parent, placement, part, colour });
            open.push(Open { node, instance, next_link: 0 });
            path.push(source);
            next = next_link(&nodes, &mut open, &mut path);
        }
    }
    for unused in nodes.into_iter().flat_map(|node| node.bodies) {
        despawn_members(model.world_mut(), unused);
        model.world_mut().despawn(unused);
    }
    Ok(())
}

fn add_part(node: &mut Node, model: &mut Model) -> Entity {
    let part = model.add_part(std::mem::take(&mut node.part));
    model.world_mut().entity_mut(part).insert(Part { bodies: std::mem::take(&mut node.bodies) });
    part
}

/// The next link to follow, with the colour that it has at this place, and its parent instance.
fn next_link(
    nodes: &[Node],
    open: &mut Vec<Open>,
    path: &mut Vec<Id>,
) -> Option<(Link, Option<Entity>)> {
    loop {
        let top = open.last_mut()?;
        if let Some(link) = nodes[top.node].links.get(top.next_link) {
            top.next_link += 1;
            let holding = link.colours_below.iter().filter(|(above, _)| path.ends_with(above));
            let colour = holding
                .max_by_key(|(above, _)| above.len())
                .map(|(_, colour)| *colour)
                .or(link.colour);
            let here = Link {
                name: link.name.clone(),
                colour,
                ..Link::new(link.source, link.child, link.placement)
            };
            return Some((here, Some(top.instance)));
        }
        open.pop();
        path.pop();
    }
}

fn behind_proxies(nodes: &[Node], mut node: usize) -> usize {
    while let (true, [only]) = (nodes[node].is_proxy, &nodes[node].links[..]) {
        node = only.child;
    }
    node
}

/// Fails if some node is below itself.
fn totals(nodes: &[Node]) -> Result<Vec<Total>, ReadError> {
    let mut totals = vec![Total::default(); nodes.len()];
    let mut is_open = vec![false; nodes.len()];
    let mut stack: Vec<(usize, usize)> = Vec::new();
    let is_done = |total: Total| total.instances > 0;
    for start in 0..nodes.len() {
        stack.extend((!is_done(totals[start])).then_some((start, 0)));
        while let Some((node, next)) = stack.pop() {
            is_open[node] = true;
            let Some(link) = nodes[node].links.get(next) else {
                totals[node] = sum(&nodes[node], &totals);
                is_open[node] = false;
                continue;
            };
            stack.push((node, next + 1));
            if is_open[link.child] {
                return Err(cycle(nodes, &stack, link));
            } else if !is_done(totals[link.child]) {
                stack.push((link.child, 0));
            }
        }
    }
    Ok(totals)
}

fn sum(node: &Node, totals: &[Total]) -> Total {
    let own = Total { instances: 1, has_bodies: !node.bodies.is_empty(), scale: 1.0 };
    node.links.iter().fold(own, |sum, link| {
        let below = totals[link.child];
        Total {
            instances: sum
                .instances
                .saturating_add(below.instances)
                .saturating_add(weight_of_name(&link.name)),
            has_bodies: sum.has_bodies || below.has_bodies,
            scale: sum.scale.max(below.scale * link.placement.matrix3.x_axis.length()),
        }
    })
}

fn cycle(nodes: &[Node], stack: &[(usize, usize)], closing: &Link) -> ReadError {
    const MOST_NAMED: usize = 8;
    let name = |node: usize| match nodes[node].part.name.as_str() {
        "" => format!("#{}", nodes[node].source),
        name => format!("\"{name}\""),
    };
    let members = stack.iter().map(|&(node, _)| node).skip_while(|&node| node != closing.child);
    let mut names: Vec<String> = members.take(MOST_NAMED + 1).map(name).collect();
    if let Some(last) = names.get_mut(MOST_NAMED) {
        "…".clone_into(last);
    }
    names.push(name(closing.child));
    ReadError::at(
        format!("#{}", closing.source),
        format!("the assembly contains itself: {}", names.join(" holds ")),
    )
}
