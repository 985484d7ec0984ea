use std::collections::{HashMap, HashSet};

use hybrep::glam::DVec3;

/// Loose triangles in millimetres. Corners are one point only if they are exactly equal.
#[derive(Clone, Debug, Default)]
pub struct Soup(pub Vec<[DVec3; 3]>);

type Point = [u64; 3];

impl Soup {
    pub fn area(&self) -> f64 {
        self.0.iter().map(|&[a, b, c]| (b - a).cross(c - a).length() / 2.0).sum()
    }

    /// Negative if the triangles face inwards.
    pub fn volume(&self) -> f64 {
        self.0.iter().map(|&[a, b, c]| (b - a).cross(c - a).dot(a - self.0[0][0]) / 6.0).sum()
    }

    pub fn bounds(&self) -> [DVec3; 2] {
        let corners = || self.0.as_flattened().iter().copied();
        [DVec3::min, DVec3::max].map(|pick| corners().reduce(pick).unwrap())
    }

    /// Whether every edge is run equally often in both directions.
    pub fn is_closed(&self) -> bool {
        let mut balance = HashMap::<[Point; 2], i32>::new();
        for [from, to] in self.edges() {
            *balance.entry([from, to]).or_default() += 1;
            *balance.entry([to, from]).or_default() -= 1;
        }
        balance.values().all(|&surplus| surplus == 0)
    }

    pub fn euler_characteristic(&self) -> i64 {
        let points: HashSet<_> = self.edges().map(|[from, _]| from).collect();
        let edges: HashSet<_> = self.edges().map(|[a, b]| [a.min(b), a.max(b)]).collect();
        (points.len() + self.0.len()) as i64 - edges.len() as i64
    }

    fn edges(&self) -> impl Iterator<Item = [Point; 2]> {
        let exact = |point: DVec3| (point + 0.0).to_array().map(f64::to_bits);
        let triangles = self.0.iter().map(move |triangle| triangle.map(exact));
        triangles.flat_map(|[a, b, c]| [[a, b], [b, c], [c, a]])
    }
}
