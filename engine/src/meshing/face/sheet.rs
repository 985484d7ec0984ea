//! The triangulation of a face's polygons in the stretched parameter plane.

use glam::{DVec2, DVec3};
use rustc_hash::FxHashMap;

use super::chart::{Chart, Node, Ring, Site, uv_bounds};
use super::metric::Metric;
use crate::geometry::{Surface, distance_to_segment, triangle_area};
use crate::meshing::edges::{EdgeSamples, Split};
use crate::meshing::quality::Limits;
use crate::triangulation::{Crossing, Location, Triangulation};

/// One side of a polygon. Its index is its constraint's label.
pub(super) struct Side {
    pub from: Node,
    pub to_id: u32,
    pub vertices: [u32; 2],
}

pub(super) struct Sheet<'a> {
    pub triangulation: &'a mut Triangulation,
    pub metric: Metric,
    /// One for each vertex.
    pub sites: Vec<Site>,
    pub sides: Vec<Side>,
    crossings: Vec<Crossing>,
    /// Whether each side became one edge between its own two points.
    pub is_faithful: bool,
}

impl<'a> Sheet<'a> {
    /// `None` if a parameter is not finite.
    pub fn new(
        triangulation: &'a mut Triangulation,
        chart: &mut Chart,
        rings: &[Ring],
        limits: &Limits,
    ) -> Option<Self> {
        let (min, max) = uv_bounds(rings);
        let metric = Metric::new(chart.surface, min, max, limits);
        let mut nodes = Vec::with_capacity(rings.iter().map(|ring| ring.nodes.len()).sum());
        let mut following = Vec::with_capacity(nodes.capacity());
        for ring in rings {
            let first = nodes.len();
            push_ring(&mut nodes, ring, chart, &metric);
            following.extend((first + 1..nodes.len()).chain([first]));
        }
        if !matches!(chart.surface, Surface::Plane(_)) {
            snap_repeats(&mut nodes, max - min);
        }
        let points: Vec<DVec2> = nodes.iter().map(|node| metric.stretch(node.site.uv)).collect();
        if !points.iter().all(|point| point.abs().cmplt(DVec2::splat(1e30)).all()) {
            return None;
        }
        triangulation.reset(metric.stretch(min), metric.stretch(max));
        let vertices = triangulation.insert_outlines(&points);
        if vertices.iter().any(|&vertex| (vertex as usize) < Triangulation::FRAME) {
            return None;
        }

        let mut sites = vec![nodes[0].site; triangulation.vertex_count()];
        nodes
            .iter()
            .zip(&vertices)
            .rev()
            .for_each(|(node, &vertex)| sites[vertex as usize] = node.site);
        let (mut sides, mut crossings) = (Vec::with_capacity(nodes.len()), Vec::new());
        let mut is_faithful = true;
        for (index, (&from, to)) in nodes.iter().zip(following).enumerate() {
            let ends = [vertices[index], vertices[to]];
            is_faithful &= triangulation.constrain(ends, index as u32, &mut crossings);
            is_faithful &= sites[ends[0] as usize].id == from.site.id;
            sides.push(Side { from, to_id: nodes[to].site.id, vertices: ends });
        }
        for vertex in sites.len()..triangulation.vertex_count() {
            sites.push(chart.new_site(metric.unstretch(triangulation.point(vertex as u32))));
        }
        triangulation.find_windings();
        Some(Self { triangulation, metric, sites, sides, crossings, is_faithful })
    }

    /// The triangles that belong to the face.
    pub fn triangles(&self) -> impl Iterator<Item = u32> + '_ {
        (0..self.triangulation.triangle_count())
            .filter(|&triangle| self.triangulation.winding(triangle) != 0)
    }

    pub fn corners(&self, triangle: u32) -> [&Site; 3] {
        self.triangulation.vertices(triangle).map(|vertex| &self.sites[vertex as usize])
    }

    /// Whether a half-edge is part of one of the body's edges, which only a request can divide.
    pub fn follows_edge(&self, edge: u32) -> bool {
        self.triangulation
            .label(edge)
            .is_some_and(|label| self.sides[label as usize].from.chord.is_some())
    }

    /// Adds one mesh point to both banks of a cut, and returns its vertices.
    pub fn divide_cut(&mut self, chart: &mut Chart, edge: u32, share: f64) -> Vec<u32> {
        let ends = |edge: u32| self.triangulation.ends(edge).map(|end| self.sites[end as usize]);
        let [a, b] = ends(edge);
        let is_other_bank = |&other: &u32| {
            self.triangulation.label(other).is_some()
                && ends(other).map(|site| site.id) == [b.id, a.id]
        };
        let Some(other) = self
            .triangles()
            .flat_map(|triangle| 3 * triangle..3 * triangle + 3)
            .find(is_other_bank)
        else {
            return Vec::new();
        };
        let uv =
            self.metric.unstretch(self.metric.stretch(a.uv).lerp(self.metric.stretch(b.uv), share));
        let shift = ends(other)[1].uv - a.uv;
        let banks = [(edge, DVec2::ZERO), (other, shift)];
        let banks = &banks[..if other == self.triangulation.twin(edge) { 1 } else { 2 }];
        let has_room = |&(edge, shift): &(u32, DVec2)| {
            self.triangulation.can_split(edge, self.metric.stretch(uv + shift))
        };
        if !banks.iter().all(has_room) {
            return Vec::new();
        }
        // Inserting renumbers half-edges, so the second bank is found again by its vertices.
        let pairs: Vec<_> =
            banks.iter().map(|&(edge, shift)| (self.triangulation.ends(edge), shift)).collect();
        let site = chart.new_site(uv);
        let mut vertices = Vec::new();
        for (pair, shift) in pairs {
            let point = self.metric.stretch(uv + shift);
            if let Some(edge) = self
                .triangulation
                .edge_between(pair)
                .filter(|&edge| self.triangulation.can_split(edge, point))
            {
                vertices.push(self.triangulation.insert_at(point, Location::Edge(edge)));
                self.sites.push(site.shifted(shift));
            }
        }
        self.is_faithful &= vertices.len() == banks.len();
        vertices
    }

    /// The triangles that are covered backwards or more than once.
    fn miswound(&self) -> impl Iterator<Item = u32> + '_ {
        self.triangles().filter(|&triangle| self.triangulation.winding(triangle) != 1)
    }

    /// Whether loops cross, or a hole lies outside the face.
    pub fn is_tangled(&self) -> bool {
        !self.crossings.is_empty() || self.miswound().next().is_some()
    }

    /// The area in space that is covered backwards or twice.
    pub fn miswound_area(&self) -> f64 {
        let area = |triangle: u32| triangle_area(self.corners(triangle).map(|site| site.foot));
        self.miswound().map(area).sum()
    }

    /// Whether a side that satisfies `is_suspect` crosses another.
    pub fn crosses(&self, is_suspect: impl Fn(&Side) -> bool) -> bool {
        self.crossings.iter().flatten().any(|&label| is_suspect(&self.sides[label as usize]))
    }

    /// The chords whose coarseness may be what tangles the loops.
    pub fn untangling_splits(
        &self,
        chart: &Chart,
        samples: &EdgeSamples,
        limits: &Limits,
    ) -> Vec<Split> {
        let ends =
            |side: &Side| side.vertices.map(|vertex| self.triangulation.point(vertex).extend(0.0));
        // How far the true edge bows away from a side.
        let bow = |side: &Side| {
            let Some(chord) = side.from.chord else {
                return 0.0;
            };
            let [a, b] = side.vertices.map(|vertex| &self.sites[vertex as usize]);
            if a.foot.distance(b.foot) < limits.grain {
                return 0.0;
            }
            let [from, to] = ends(side);
            let bow_at = |share: f64| {
                let near = a.uv.midpoint(b.uv);
                let uv = chart.surface.project_near(samples.along(chord, share).1, near).0;
                distance_to_segment(
                    self.metric.stretch(chart.domain.unwrap(uv, near)).extend(0.0),
                    from,
                    to,
                )
            };
            let bow = bow_at(0.3).max(bow_at(0.7));
            // Edges that coincide cross at any fineness, so a bow far below the grain is let be.
            let sag = distance_to_segment(
                samples.along(chord, 0.3).1,
                chart.position(a.id),
                chart.position(b.id),
            );
            let in_space = sag.max(bow / from.distance(to) * a.foot.distance(b.foot));
            if in_space > 0.02 * limits.grain { bow } else { 0.0 }
        };
        let mut suspects: Vec<&Side> = Vec::new();
        for crossing in &self.crossings {
            // At a cusp, halving both chords would leave them crossing as before.
            let sides = crossing.map(|label| &self.sides[label as usize]);
            let bows = sides.map(bow);
            suspects.extend((0..2).filter(|&i| bows[i] > 0.7 * bows[1 - i]).map(|i| sides[i]));
        }
        if self.crossings.is_empty() {
            const MOST_WITNESSES: usize = 256;
            let corner =
                |triangle: u32| self.triangulation.point(self.triangulation.origin(3 * triangle));
            let witnesses: Vec<DVec3> =
                self.miswound().take(MOST_WITNESSES).map(|t| corner(t).extend(0.0)).collect();
            suspects.extend(self.sides.iter().filter(|side| {
                let ([from, to], reach) = (ends(side), 1.5 * bow(side));
                let is_cut_off = |&point: &DVec3| {
                    point != from && point != to && distance_to_segment(point, from, to) < reach
                };
                witnesses.iter().any(is_cut_off)
            }));
        }
        suspects
            .iter()
            .filter_map(|side| side.from.chord)
            .map(|chord| Split { chord, share: 0.5 })
            .collect()
    }
}

/// Appends the nodes of `ring`, with enough copies of a pole that each meridian finds one near.
fn push_ring(nodes: &mut Vec<Node>, ring: &Ring, chart: &Chart, metric: &Metric) {
    const MOST_COPIES: f64 = 65_536.0;
    for (index, &node) in ring.nodes.iter().enumerate() {
        nodes.push(node);
        let Some(free) = node.site.free_axis.map(usize::from) else { continue };
        let (from, to) = (node.site, ring.site_after(index));
        if from.id == to.id && to.free_axis == from.free_axis {
            let ends = [from.uv, to.uv].map(|uv| metric.stretch(uv));
            let copies = (2.0 * ends[0].distance(ends[1]) - 0.01).ceil().min(MOST_COPIES);
            for copy in 1..copies as u32 {
                let mut uv = from.uv;
                uv[free] = metric.unstretch(ends[0].lerp(ends[1], f64::from(copy) / copies))[free];
                nodes.push(Node { site: chart.site(uv, from.id, from.free_axis), chord: None });
            }
        }
    }
}

/// A point that is visited twice is projected twice, and rounding must not make two of it.
fn snap_repeats(nodes: &mut [Node], size: DVec2) {
    let mut seen = FxHashMap::with_capacity_and_hasher(nodes.len(), rustc_hash::FxBuildHasher);
    for Node { site, .. } in nodes {
        let earlier = seen.entry(site.id).or_insert(site.uv);
        if (*earlier - site.uv).abs().cmple(1e-6 * size).all() {
            site.uv = *earlier;
        }
        *earlier = site.uv;
    }
}
