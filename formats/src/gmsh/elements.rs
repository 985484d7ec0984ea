//! Gmsh's types of element.

use hybrep_engine::cells::CellKind::{Hexahedron, Prism, Pyramid, Quad, Tetrahedron, Triangle};

use crate::cells::Element::{self, Cell, Wire};

/// A type, and its number of nodes.
type Code = (i64, usize);

/// Each element with its dimension, and its types up to the fifth order.
#[rustfmt::skip]
const TYPES: [(Element, i64, &[Code]); 8] = [
    (Wire, 0, &[(15, 1)]),
    (Wire, 1, &[(1, 2), (8, 3), (26, 4), (27, 5), (28, 6)]),
    (Cell(Triangle), 2, &[(2, 3), (9, 6), (20, 9), (21, 10), (22, 12), (23, 15), (24, 15), (25, 21)]),
    (Cell(Quad), 2, &[(3, 4), (10, 9), (16, 8), (36, 16), (37, 25), (38, 36), (39, 12), (40, 16), (41, 20)]),
    (Cell(Tetrahedron), 3, &[(4, 4), (11, 10), (29, 20), (30, 35), (31, 56), (32, 22), (33, 28), (137, 16)]),
    (Cell(Hexahedron), 3, &[(5, 8), (12, 27), (17, 20), (92, 64), (93, 125), (94, 216), (99, 32), (100, 44), (101, 56)]),
    (Cell(Prism), 3, &[(6, 6), (13, 18), (18, 15), (90, 40), (91, 75), (106, 126), (111, 24), (112, 33), (113, 42)]),
    (Cell(Pyramid), 3, &[(7, 5), (14, 14), (19, 13), (118, 30), (119, 55), (120, 91), (125, 21), (126, 29), (127, 37)]),
];

#[derive(Clone, Copy)]
pub struct Type {
    pub element: Element,
    pub dimension: i64,
    pub nodes: usize,
}

impl Type {
    pub fn of(code: i64) -> Result<Self, String> {
        let found = TYPES.iter().find_map(|&(element, dimension, types)| {
            types.iter().find(|it| it.0 == code).map(|&(_, nodes)| Self {
                element,
                dimension,
                nodes,
            })
        });
        found.ok_or_else(|| format!("elements of type {code} are not read; use an order up to 5"))
    }
}
