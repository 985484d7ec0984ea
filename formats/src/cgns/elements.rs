//! CGNS's types of element.

use hybrep_engine::cells::CellKind;

use crate::cells::Element;

/// Each element of the section starts with its own type.
pub const MIXED: i64 = 20;
pub const NGON: i64 = 22;
pub const NFACE: i64 = 23;

/// The types of each [`CellKind`], the linear one first, with their numbers of nodes.
pub const CELLS: [&[(i64, usize)]; 6] = [
    &[(5, 3), (6, 6), (25, 9), (26, 10), (41, 12), (42, 15)],
    &[(7, 4), (8, 8), (9, 9), (27, 12), (28, 16), (43, 16), (44, 25)],
    &[(10, 4), (11, 10), (29, 16), (30, 20), (45, 22), (46, 34), (47, 35)],
    &[(12, 5), (13, 14), (21, 13), (31, 21), (32, 29), (33, 30), (48, 29), (49, 50), (50, 55)],
    &[(14, 6), (15, 15), (16, 18), (34, 24), (35, 38), (36, 40), (51, 33), (52, 66), (53, 75)],
    &[(17, 8), (18, 20), (19, 27), (37, 32), (38, 56), (39, 64), (54, 44), (55, 98), (56, 125)],
];
const WIRES: &[(i64, usize)] = &[(2, 1), (3, 2), (4, 3), (24, 4), (40, 5)];

/// The element of a type, and its number of nodes.
pub fn element_of(code: i64) -> Option<(Element, usize)> {
    let cells = CellKind::ALL.map(Element::Cell).into_iter().zip(CELLS);
    cells.chain([(Element::Wire, WIRES)]).find_map(|(element, types)| {
        types.iter().find(|it| it.0 == code).map(|&(_, nodes)| (element, nodes))
    })
}
