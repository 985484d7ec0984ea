use std::{fmt, io};

use hybrep_engine::model::{Model, Progress, Shelf};

use super::encoding::Encoding;
use super::unit::Unit;

/// Fetches a referenced file by its path from the root file's folder, with forward slashes. The path
/// may be absolute or start with `..`: confining it is up to the caller. It is never a URL.
pub type Fetch<'a> = dyn Fn(&str) -> io::Result<Vec<u8>> + Sync + 'a;

/// Says that the bytes are a mapped file, whose pages can be given back and will come again when
/// they are next read.
#[derive(Clone, Copy)]
pub struct Mapped<'a> {
    /// Gives back every page. It is called from any thread, while others read.
    pub release: &'a (dyn Fn() + Sync),
    /// The most bytes to have in memory. The reader holds far fewer unless that slows it down.
    pub most_bytes: usize,
}

/// How to read a file.
#[derive(Clone, Copy, Default)]
pub struct ReadOptions<'a> {
    /// The file's name, for messages and for a part that has no other.
    pub name: &'a str,
    /// The encoding of names that are not escaped. By default UTF-8, or else a guess.
    pub encoding: Option<Encoding>,
    /// The unit of an STL, OBJ or VRML file, and of an ACIS file that states none. By default mm,
    /// and for VRML metres.
    pub units: Option<Unit>,
    /// Whether the bodies of a STEP file get its curves in their faces' parameters, for checks.
    pub parameter_curves: bool,
    /// Whether the polygons of an OBJ file are also kept as cells, on its root.
    pub cells: bool,
    /// Fetches the other files of a model. Without it, each is reported as missing.
    pub external: Option<&'a Fetch<'a>>,
    /// How to give back the pages of the bytes, if they are a mapped file.
    pub mapped: Option<Mapped<'a>>,
    /// Where the model is to keep its bodies, if not in memory.
    pub shelf: Option<&'a Shelf>,
    /// Who is told of progress. The model keeps the listener, for its writers.
    pub progress: Option<&'a Progress>,
}

impl ReadOptions<'_> {
    /// An empty model that has the shelf and the listener.
    pub(crate) fn new_model(&self) -> Model {
        let mut model = Model::default();
        if let Some(shelf) = self.shelf {
            model.world_mut().insert_resource(shelf.clone());
        }
        if let Some(progress) = self.progress {
            model.world_mut().insert_resource(progress.clone());
        }
        model
    }

    /// Tells the listener how far the reading has come.
    pub(crate) fn report(&self, done: usize, total: usize) {
        self.progress.inspect(|progress| progress.report("read", done, total));
    }

    /// The first of some other files that can be fetched, or why the very first cannot.
    pub(crate) fn fetch_any(&self, paths: &[String]) -> Result<Vec<u8>, String> {
        let fetch = self.external.ok_or("other files are not being read")?;
        let mut attempts = paths.iter().map(|path| fetch(path));
        let first = attempts.next().ok_or("it has no name")?;
        first.or_else(|cause| attempts.find_map(Result::ok).ok_or_else(|| cause.to_string()))
    }
}

impl fmt::Debug for ReadOptions<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        (formatter.debug_struct("ReadOptions").field("name", &self.name))
            .field("encoding", &self.encoding)
            .field("units", &self.units)
            .finish_non_exhaustive()
    }
}
