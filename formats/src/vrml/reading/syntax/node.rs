//! A node of either version. Values are kept as written, since no table of fields is needed for that.

use std::sync::Arc;

use glam::{DQuat, DVec3};
use smallvec::SmallVec;

/// Nodes nest no deeper than this, counting those that are used again.
pub const MOST_DEPTH: usize = 256;

pub type Word = SmallVec<[u8; 24]>;

#[derive(Clone, Debug)]
pub enum Value {
    Numbers(Arc<Vec<f64>>),
    /// Strings, keywords and flags.
    Words(Arc<Vec<Word>>),
    Nodes(Vec<Arc<Node>>),
    /// In a prototype, the value of this field of its interface.
    Is(Word),
}

#[derive(Debug, Default)]
pub struct Node {
    pub kind: Word,
    /// Its identifier; may be empty.
    pub name: Word,
    pub line: usize,
    /// The children of a VRML 1.0 group are in the field `children` too. They are sorted by name,
    /// and of two with one name the later holds.
    pub(super) fields: Vec<(Word, Value)>,
    /// The prototype that it is an instance of, while it is itself inside one.
    pub(super) prototype: Option<usize>,
    /// The levels of nodes in and under it.
    pub(super) depth: usize,
}

impl Node {
    /// The node with its depth worked out, unless that is too great.
    pub(super) fn sealed(mut self) -> Result<Arc<Self>, String> {
        let under = self.fields.iter().flat_map(|(_, value)| match value {
            Value::Nodes(nodes) => &nodes[..],
            _ => &[],
        });
        self.depth = 1 + under.map(|node| node.depth).max().unwrap_or(0);
        if self.depth > MOST_DEPTH { Err(too_deep()) } else { Ok(Arc::new(self)) }
    }

    pub(super) fn sort_fields(&mut self) {
        self.fields.sort_by(|(a, _), (b, _)| a.cmp(b));
    }

    pub(super) fn value(&self, name: &[u8]) -> Option<&Value> {
        let end = self.fields.partition_point(|(own, _)| **own <= *name);
        self.fields[..end].last().filter(|(own, _)| **own == *name).map(|(_, value)| value)
    }

    /// Empty if the field is not there.
    pub fn numbers(&self, name: &str) -> &[f64] {
        match self.value(name.as_bytes()) {
            Some(Value::Numbers(numbers)) => numbers,
            _ => &[],
        }
    }

    pub fn words(&self, name: &str) -> &[Word] {
        match self.value(name.as_bytes()) {
            Some(Value::Words(words)) => words,
            _ => &[],
        }
    }

    pub fn nodes(&self, name: &str) -> &[Arc<Self>] {
        match self.value(name.as_bytes()) {
            Some(Value::Nodes(nodes)) => nodes,
            _ => &[],
        }
    }

    pub fn node(&self, name: &str) -> Option<&Arc<Self>> {
        self.nodes(name).first()
    }

    pub fn number(&self, name: &str, default: f64) -> f64 {
        self.numbers(name).first().copied().unwrap_or(default)
    }

    pub fn vector(&self, name: &str, default: DVec3) -> DVec3 {
        self.numbers(name).first_chunk().copied().map_or(default, DVec3::from)
    }

    pub fn rotation(&self, name: &str) -> DQuat {
        self.numbers(name).first_chunk().map_or(DQuat::IDENTITY, Self::turn)
    }

    /// An axis of any length, and an angle.
    pub fn turn(&[x, y, z, angle]: &[f64; 4]) -> DQuat {
        let axis = DVec3::new(x, y, z).try_normalize();
        axis.map_or(DQuat::IDENTITY, |axis| DQuat::from_axis_angle(axis, angle))
    }

    /// A flag that is true unless it says otherwise.
    pub fn is_on(&self, name: &str) -> bool {
        !self.words(name).iter().any(|word| word.eq_ignore_ascii_case(b"FALSE"))
            && self.number(name, 1.0) != 0.0
    }

    pub fn has_word(&self, name: &str, word: &str) -> bool {
        self.words(name).iter().any(|own| **own == *word.as_bytes())
    }
}

pub fn too_deep() -> String {
    format!("nodes are nested over {MOST_DEPTH} deep")
}
