/// How much time to spend on making a lightweight file small. Accuracy is the same for all.
#[derive(Clone, Copy, Debug, Default, Eq, Hash, PartialEq)]
pub enum Effort {
    /// The quickest to write.
    Fast,
    /// Small, and quick to write and to read.
    #[default]
    Default,
    /// The smallest. It is slower to read too.
    Best,
}

impl Effort {
    /// A block of a file ends once it has this many edges and triangles: enough for its statistics
    /// to settle, and a few milliseconds to read, unless size counts for more than threads do.
    #[doc(hidden)]
    pub fn block_weight(self) -> usize {
        if self == Self::Best { 24_000 } else { 1_500 }
    }
}
