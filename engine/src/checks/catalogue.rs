//! The tests, and the thresholds that they start with.

use std::fmt;

use super::thresholds::Thresholds;

/// In mm. Modellers work to a thousandth or better, and meshers merge what is within a twentieth.
const GAP: Thresholds = Thresholds::above(Some(0.01), Some(0.05));
const ANY_IS_AN_ERROR: Thresholds = Thresholds::above(None, Some(0.0));

macro_rules! tests {
    ($($test:ident $name:literal $unit:literal $thresholds:expr, $meaning:literal;)*) => {
        /// One thing that is measured.
        #[derive(Clone, Copy, Debug, Eq, Hash, Ord, PartialEq, PartialOrd)]
        #[non_exhaustive]
        pub enum Test {
            $(#[doc = concat!("The ", $meaning, ".")] $test,)*
        }

        impl Test {
            /// In the order of reports.
            pub const ALL: &[Self] = &[$(Self::$test),*];

            /// What flags, profiles and JSON call it.
            pub fn name(self) -> &'static str {
                match self { $(Self::$test => $name),* }
            }

            /// That of its values; empty for a count or a ratio.
            pub fn unit(self) -> &'static str {
                match self { $(Self::$test => $unit),* }
            }

            /// What its value is, as a noun phrase.
            pub fn meaning(self) -> &'static str {
                match self { $(Self::$test => $meaning),* }
            }

            pub(super) fn usual_thresholds(self) -> Thresholds {
                match self { $(Self::$test => $thresholds),* }
            }
        }
    };
}

tests! {
    VertexCoVertex "vertex-co-vertex" "mm" GAP, "gap from a vertex to a co-vertex";
    VertexEdgeEnd "vertex-edge-end" "mm" GAP, "gap from a vertex to the end of an edge";
    EdgeEndCoVertex "edge-end-co-vertex" "mm" GAP, "gap from the end of an edge to a co-vertex";
    CoEdgeLength "co-edge-length" "mm" GAP, "difference in length among an edge and its co-edges";
    CoEdgeGap "co-edge-gap" "mm" GAP, "gap between the co-edges of an edge";
    EdgeOnSurface "edge-on-surface" "mm" GAP, "gap from a face's surface to one of its edges";
    LoopClosure "loop-closure" "mm" GAP, "gap from one edge of a loop to the next";
    CoEdgeLoopClosure "co-edge-loop-closure" "mm" GAP, "gap from one co-edge of a loop to the next";
    OpenShell "open-shell" "mm" ANY_IS_AN_ERROR, "length of an edge with one face";
    Misoriented "misoriented" "mm²" ANY_IS_AN_ERROR, "area that faces or runs the wrong way";
    NonManifold "non-manifold" "" Thresholds::above(Some(0.0), None),
        "number of faces too many at an edge, or of fans too many at a vertex";
    CrossingLoop "crossing-loop" "mm" GAP, "depth by which loops cross";
    TinyEdge "tiny-edge" "mm" Thresholds::below(Some(0.01), None), "length of an edge";
    SliverFace "sliver-face" "mm" Thresholds::below(Some(0.01), None), "mean width of a face";
    EdgeLength "edge-length" "mm" Thresholds::below(Some(1e-9), None), "length of a cell's edge";
    CellArea "cell-area" "mm²" Thresholds::below(Some(1e-18), None), "area of a triangle or quad";
    CellVolume "cell-volume" "mm³" Thresholds::below(None, Some(1e-27)), "volume of a cell";
    AspectRatio "aspect-ratio" "" Thresholds::above(Some(1e4), None), "aspect ratio of a cell";
    CellAngle "cell-angle" "°" Thresholds { low: [Some(0.1), None], high: [Some(179.0), None] },
        "least or greatest angle of a cell";
    EdgeJump "edge-jump" "" Thresholds::above(Some(50.0), None),
        "ratio of the edges of two neighbours";
    SizeJump "size-jump" "" Thresholds::above(Some(100.0), None),
        "ratio of the areas or volumes of two neighbours";
    InvertedCell "inverted-cell" "" Thresholds::below(None, Some(0.0)), "scaled Jacobian of a cell";
    FoldedCell "folded-cell" "°" Thresholds::above(Some(175.0), Some(179.99)),
        "angle by which a neighbour turns back on a cell";
    HangingNode "hanging-node" "mm" ANY_IS_AN_ERROR,
        "distance from a node on a cell's side or face to the nearest corner";
    UnusedNode "unused-node" "" Thresholds::above(Some(0.0), None), "number of nodes in no element";
    OffGeometry "off-geometry" "mm" GAP, "distance from a boundary node to the geometry";
}

impl Test {
    /// Whether it is one of the eight of the paper's Table 1.
    pub fn is_gap(self) -> bool {
        self <= Self::CoEdgeLoopClosure
    }

    /// Whether it tests the cells or nodes of a mesh, and not a B-rep.
    pub fn is_of_cells(self) -> bool {
        self >= Self::EdgeLength
    }
}

impl fmt::Display for Test {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}
