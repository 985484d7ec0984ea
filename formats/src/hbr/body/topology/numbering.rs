use hybrep_engine::topology::Loops;

/// An edge, and whether it is run backwards.
pub type Pass = (u32, bool);

/// Where the vertices and edges of one body are in another.
#[derive(Debug, Default)]
pub struct Numbering {
    pub vertices: Vec<u32>,
    /// With whether it runs the other way there.
    pub edges: Vec<Pass>,
}

impl Numbering {
    fn pass(&self, (edge, reversed): Pass) -> Pass {
        let (edge, is_turned) = self.edges[edge as usize];
        (edge, reversed != is_turned)
    }

    pub fn loops(&self, loops: &Loops) -> Loops {
        let mut renamed = Loops::default();
        for passes in loops.iter() {
            renamed.push(passes.iter().map(|pass| self.pass((pass.edge, pass.reversed))));
        }
        renamed
    }

    /// This, followed by `next`.
    pub fn then(&self, next: &Self) -> Self {
        Self {
            vertices: self.vertices.iter().map(|&vertex| next.vertices[vertex as usize]).collect(),
            edges: self.edges.iter().map(|&pass| next.pass(pass)).collect(),
        }
    }
}
