use std::fmt;

/// The sequence number of an entity's first directory record: an odd number. Zero points nowhere.
pub type Id = u32;

pub type Decoded<T> = Result<T, Fault>;

/// What is wrong with one entity. The cause reads on from the entity's number.
#[derive(Clone, Debug, Eq, PartialEq)]
pub struct Fault {
    id: Id,
    cause: String,
}

impl Fault {
    #[cold]
    pub fn new(id: Id, cause: impl Into<String>) -> Self {
        Self { id, cause: cause.into() }
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "#{} {}", self.id, self.cause)
    }
}
