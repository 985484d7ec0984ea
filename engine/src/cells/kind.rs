//! The shapes of cells, and how their corners are numbered.

/// The shape of a cell. A solid's first corners are its base, counter-clockwise as seen from the
/// rest, as in CGNS and Gmsh.
#[derive(Clone, Copy, Debug, Eq, Hash, Ord, PartialEq, PartialOrd)]
pub enum CellKind {
    /// Three corners.
    Triangle,
    /// Four corners in a ring.
    Quad,
    /// A triangle and an apex.
    Tetrahedron,
    /// A quad and an apex.
    Pyramid,
    /// Two triangles.
    Prism,
    /// Two quads.
    Hexahedron,
}

struct Layout {
    name: &'static str,
    /// The order of the corners that turns it inside out.
    mirror: &'static [usize],
    edges: &'static [[usize; 2]],
    faces: &'static [&'static [usize]],
    /// Each corner where three edges meet, then their far ends in right-handed order.
    tripods: &'static [[usize; 4]],
}

#[rustfmt::skip]
static LAYOUTS: [Layout; 6] = [
    Layout {
        name: "triangle",
        mirror: &[0, 2, 1],
        edges: &[[0, 1], [1, 2], [2, 0]],
        faces: &[&[0, 1, 2]],
        tripods: &[],
    },
    Layout {
        name: "quad",
        mirror: &[0, 3, 2, 1],
        edges: &[[0, 1], [1, 2], [2, 3], [3, 0]],
        faces: &[&[0, 1, 2, 3]],
        tripods: &[],
    },
    Layout {
        name: "tetrahedron",
        mirror: &[0, 2, 1, 3],
        edges: &[[0, 1], [1, 2], [2, 0], [0, 3], [1, 3], [2, 3]],
        faces: &[&[0, 2, 1], &[0, 1, 3], &[1, 2, 3], &[2, 0, 3]],
        tripods: &[[0, 1, 2, 3], [1, 2, 0, 3], [2, 0, 1, 3], [3, 0, 2, 1]],
    },
    Layout {
        name: "pyramid",
        mirror: &[0, 3, 2, 1, 4],
        edges: &[[0, 1], [1, 2], [2, 3], [3, 0], [0, 4], [1, 4], [2, 4], [3, 4]],
        faces: &[&[0, 3, 2, 1], &[0, 1, 4], &[1, 2, 4], &[2, 3, 4], &[3, 0, 4]],
        tripods: &[[0, 1, 3, 4], [1, 2, 0, 4], [2, 3, 1, 4], [3, 0, 2, 4]],
    },
    Layout {
        name: "prism",
        mirror: &[0, 2, 1, 3, 5, 4],
        edges: &[[0, 1], [1, 2], [2, 0], [3, 4], [4, 5], [5, 3], [0, 3], [1, 4], [2, 5]],
        faces: &[&[0, 2, 1], &[3, 4, 5], &[0, 1, 4, 3], &[1, 2, 5, 4], &[2, 0, 3, 5]],
        tripods: &[[0, 1, 2, 3], [1, 2, 0, 4], [2, 0, 1, 5], [3, 5, 4, 0], [4, 3, 5, 1], [5, 4, 3, 2]],
    },
    Layout {
        name: "hexahedron",
        mirror: &[0, 3, 2, 1, 4, 7, 6, 5],
        edges: &[
            [0, 1], [1, 2], [2, 3], [3, 0], [4, 5], [5, 6], [6, 7], [7, 4], [0, 4], [1, 5], [2, 6], [3, 7],
        ],
        faces: &[&[0, 3, 2, 1], &[4, 5, 6, 7], &[0, 1, 5, 4], &[1, 2, 6, 5], &[2, 3, 7, 6], &[3, 0, 4, 7]],
        tripods: &[
            [0, 1, 3, 4], [1, 2, 0, 5], [2, 3, 1, 6], [3, 0, 2, 7],
            [4, 7, 5, 0], [5, 4, 6, 1], [6, 5, 7, 2], [7, 6, 4, 3],
        ],
    },
];

impl CellKind {
    /// By their number of corners, flat ones first.
    pub const ALL: [Self; 6] = [
        Self::Triangle,
        Self::Quad,
        Self::Tetrahedron,
        Self::Pyramid,
        Self::Prism,
        Self::Hexahedron,
    ];

    /// In lower case.
    pub fn name(self) -> &'static str {
        self.layout().name
    }

    /// Whether it has a volume.
    #[inline]
    pub fn is_solid(self) -> bool {
        self >= Self::Tetrahedron
    }

    /// How many corners it has.
    #[inline]
    pub fn corner_count(self) -> usize {
        self.mirror().len()
    }

    /// The order of its corners that turns it inside out.
    #[inline]
    pub fn mirror(self) -> &'static [usize] {
        self.layout().mirror
    }

    /// The corners at the ends of each edge.
    #[inline]
    pub fn edges(self) -> &'static [[usize; 2]] {
        self.layout().edges
    }

    /// The corners of each face, counter-clockwise from outside. A flat cell is its one face.
    #[inline]
    pub fn faces(self) -> &'static [&'static [usize]] {
        self.layout().faces
    }

    #[inline]
    pub(super) fn facet_count(self) -> usize {
        if self.is_solid() { self.faces().len() } else { self.edges().len() }
    }

    #[inline]
    pub(super) fn facet(self, index: usize) -> &'static [usize] {
        if self.is_solid() { self.faces()[index] } else { &self.edges()[index] }
    }

    #[inline]
    pub(super) fn tripods(self) -> &'static [[usize; 4]] {
        self.layout().tripods
    }

    #[inline]
    fn layout(self) -> &'static Layout {
        &LAYOUTS[self as usize]
    }
}
