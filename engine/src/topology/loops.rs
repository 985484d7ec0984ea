use smallvec::SmallVec;

/// An edge, and whether a loop runs along it backwards.
pub(crate) type Pass = (u32, bool);

/// One pass of a loop along an edge. `E` is an index in a body, or an entity.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub struct EdgeUse<E = u32> {
    /// The edge.
    pub edge: E,
    /// Whether the loop runs from the edge's end to its start.
    pub reversed: bool,
    starts_loop: bool,
}

/// The boundary of a face, in no special order. Seen from outside, the face lies to the left of
/// each loop. A loop that is only a point is left out: the surface's poles imply it.
#[derive(Clone, Debug, Eq, PartialEq)]
pub struct Loops<E = u32>(SmallVec<[EdgeUse<E>; 4]>);

impl<E> Default for Loops<E> {
    fn default() -> Self {
        Self(SmallVec::new())
    }
}

impl<E: Copy> Loops<E> {
    /// Adds a loop, given as each edge and whether it is run backwards.
    pub fn push(&mut self, uses: impl IntoIterator<Item = (E, bool)>) {
        let uses = uses.into_iter().enumerate();
        self.0.extend(uses.map(|(i, (edge, reversed))| EdgeUse {
            edge,
            reversed,
            starts_loop: i == 0,
        }));
    }

    /// Each loop in turn.
    pub fn iter(&self) -> impl Iterator<Item = &[EdgeUse<E>]> {
        self.0.chunk_by(|_, next| !next.starts_loop)
    }

    /// The passes of all loops.
    pub fn uses(&self) -> &[EdgeUse<E>] {
        &self.0
    }

    /// Whether the face is its whole surface.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The same loops, the chosen ones running the other way.
    #[must_use]
    #[doc(hidden)]
    pub fn reversed_where(&self, is_chosen: impl Fn(&[EdgeUse<E>]) -> bool) -> Self {
        let mut loops = Self::default();
        for uses in self.iter() {
            if is_chosen(uses) {
                loops.push(uses.iter().rev().map(|pass| (pass.edge, !pass.reversed)));
            } else {
                loops.0.extend_from_slice(uses);
            }
        }
        loops
    }

    /// The same loops with each edge renamed.
    #[doc(hidden)]
    pub fn map<F>(&self, mut rename: impl FnMut(E) -> F) -> Loops<F> {
        let renamed = self.0.iter().map(|&EdgeUse { edge, reversed, starts_loop }| EdgeUse {
            edge: rename(edge),
            reversed,
            starts_loop,
        });
        Loops(renamed.collect())
    }
}

impl Loops {
    /// Whether the loops run along `edge` once each way: a seam, or a slit between two loops.
    pub(crate) fn is_seam(&self, edge: u32) -> bool {
        let mut passes = self.0.iter().filter(|pass| pass.edge == edge);
        matches!((passes.next(), passes.next()), (Some(a), Some(b)) if a.reversed != b.reversed)
    }

    /// Whether any edge is run along twice.
    #[doc(hidden)]
    pub fn has_seam(&self) -> bool {
        let mut edges: SmallVec<[u32; 16]> = self.0.iter().map(|pass| pass.edge).collect();
        edges.sort_unstable();
        edges.windows(2).any(|pair| pair[0] == pair[1])
    }
}
