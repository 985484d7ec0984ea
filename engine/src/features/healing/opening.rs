/// Faces to delete.
#[derive(Clone, Debug, Default)]
pub(in crate::features) struct Opening {
    /// Rising.
    pub faces: Vec<u32>,
    /// For each blend among them, a half-edge on either side. The faces beyond are to meet.
    pub rails: Vec<[u32; 2]>,
    /// How far from the faces' box their neighbours may meet, if less than its own size.
    pub reach: Option<f64>,
}

impl Opening {
    pub fn of(mut faces: Vec<u32>) -> Self {
        faces.sort_unstable();
        faces.dedup();
        Self { faces, ..Self::default() }
    }

    pub fn holds(&self, face: u32) -> bool {
        self.faces.binary_search(&face).is_ok()
    }
}
