use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use hybrep_engine::model::{Model, Progress, Severity, Shelf, choose_level};
use hybrep_formats::hbr::ShardLabel;
use hybrep_formats::{Encoding, Mapped, ReadError, ReadOptions, Unit};
use hybrep_systems::{Schedule, Settings};
use memmap2::Mmap;

use super::folder::{Asked, find_inside, folder_of};
use super::scratch::Scratch;
use crate::error::Error;

/// The input's pages may take one part in so many of a budget, and so may one wave of output.
const PARTS_FOR_INPUT: u64 = 4;
const PARTS_FOR_A_WAVE: u64 = 8;

/// How to read a file.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct OpenOptions {
    /// The encoding of names that the file does not escape. By default UTF-8, or else a guess.
    pub encoding: Option<Encoding>,
    /// The unit of an STL, OBJ, VRML, Gmsh or VTK file, and of an ACIS or CGNS file that states
    /// none. By default mm, and for VRML metres.
    pub units: Option<Unit>,
    /// The percentage of the one level of detail to read, from a .hbr or .hbx file that has
    /// several. By default the model shows the finest, and keeps the others.
    pub level: Option<f64>,
    /// Folders besides its own whose files the model may refer to.
    pub allowed_folders: Vec<PathBuf>,
    /// Keeps the geometry out of memory, unless the file is .hbx.
    pub budget: Option<MemoryBudget>,
    /// Who is told how far the reading has come, and later the saving.
    pub progress: Progress,
    /// Whether the bodies of a STEP file get its curves in their faces' parameters, for checks.
    #[doc(hidden)]
    pub parameter_curves: bool,
    /// Whether the polygons of an OBJ file are also kept as cells, quads whole.
    #[doc(hidden)]
    pub cells: bool,
    pub(crate) asked: Asked,
}

/// Keeps a model's bodies and meshes in a scratch file, from which each is fetched when it is needed.
///
/// Such a model has no entities for faces, edges and vertices: [`Model::brep`] and
/// [`Model::mesh`] give its geometry. It serves
/// [`Schedule::lightweight`](crate::Schedule::lightweight),
/// [`Schedule::tessellation`](crate::Schedule::tessellation) and [`save`](crate::save), which write
/// the same bytes as without a budget.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct MemoryBudget {
    /// What buffers are sized for. Nothing enforces it: the file's index, the product tree and the
    /// bodies being worked on take what they must.
    pub bytes: u64,
    /// Where the scratch file goes. It should be on a disk, and not in memory itself.
    pub folder: PathBuf,
}

impl MemoryBudget {
    /// A budget of so many bytes, with its scratch file in `folder`.
    pub fn new(bytes: u64, folder: impl Into<PathBuf>) -> Self {
        Self { bytes, folder: folder.into() }
    }

    fn share(&self, parts: u64) -> usize {
        usize::try_from(self.bytes / parts).unwrap_or(usize::MAX)
    }

    fn shelf(&self) -> Result<Shelf, Error> {
        let refused = |cause| Error::Scratch { folder: self.folder.clone(), cause };
        let scratch = Scratch::new(&self.folder).map_err(refused)?;
        Ok(Shelf::new(Arc::new(scratch), self.share(PARTS_FOR_A_WAVE)))
    }
}

enum Input {
    Mapped(Mmap),
    Copied(Vec<u8>),
}

impl Input {
    fn bytes(&self) -> &[u8] {
        match self {
            Self::Mapped(map) => map,
            Self::Copied(bytes) => bytes,
        }
    }

    /// Gives back the pages of a map. If the system will not, they only stay a little longer.
    fn release(&self) {
        #[cfg(unix)]
        if let Self::Mapped(map) = self {
            #[expect(unsafe_code, reason = "pages that have been read would count as our memory")]
            // SAFETY: the map is shared and read-only, so a page comes back with the same bytes.
            let _ = unsafe { map.unchecked_advise(memmap2::UncheckedAdvice::DontNeed) };
        }
    }
}

/// Reads a STEP, IGES, ACIS, VRML, STL, OBJ, glTF, CGNS, Gmsh, VTK, history, .hbr or .hbx file,
/// plain or compressed, whatever its extension. The other files that it refers to must lie in or
/// under its folder, or one of [`OpenOptions::allowed_folders`].
///
/// The file is mapped into memory, so it must not change until this returns.
pub fn open(path: impl AsRef<Path>, options: &OpenOptions) -> Result<Model, Error> {
    let (mut model, _) = open_and_weigh(path.as_ref(), options)?;
    Schedule::restoration().run(&mut model, &Settings::default())?;
    model.world_mut().insert_resource(options.progress.clone());
    Ok(model)
}

/// Also gives the size of the file in bytes, and leaves predicted surfaces to the first schedule.
pub fn open_and_weigh(path: &Path, options: &OpenOptions) -> Result<(Model, usize), Error> {
    let input = load(path).map_err(|cause| Error::Open { path: path.into(), cause })?;
    let shelf = options.budget.as_ref().map(MemoryBudget::shelf).transpose()?;
    let model = read(&input, path, options, shelf.as_ref());
    let mut model = model.map_err(|cause| Error::Read { path: path.into(), cause })?;
    if let Some(ShardLabel { number, count, .. }) = ShardLabel::detach(&mut model) {
        let cause = format!("it is shard {number}/{count}, and lacks the parts that `merge` adds");
        model.report_mut().add(Severity::Warning, path.display().to_string(), cause);
    }
    if let Some(percent) = options.level {
        let level = find_level(&model, path, percent)?;
        choose_level(model.world_mut(), level);
    }
    model.world_mut().insert_resource(options.progress.clone());
    Ok((model, input.bytes().len()))
}

/// The place of a percentage among the levels of the model that was read from `path`.
pub fn find_level(model: &Model, path: &Path, percent: f64) -> Result<usize, Error> {
    let place = model.levels().iter().position(|&stored| stored == percent);
    place.ok_or_else(|| Error::NoSuchLevel {
        path: path.into(),
        percent,
        stored: model.levels().into(),
    })
}

fn load(path: &Path) -> io::Result<Input> {
    let mut file = File::open(path)?;
    #[expect(unsafe_code, reason = "a map spares a copy of a file that may be gigabytes long")]
    // SAFETY: the map is read-only, and `open` requires that the file does not change under it.
    let map = unsafe { Mmap::map(&file) };
    match map {
        Ok(map) if !map.is_empty() => Ok(Input::Mapped(map)),
        // Pipes and some network file systems cannot be mapped.
        _ => {
            let mut bytes = Vec::new();
            file.read_to_end(&mut bytes)?;
            Ok(Input::Copied(bytes))
        }
    }
}

fn read(
    input: &Input,
    path: &Path,
    options: &OpenOptions,
    shelf: Option<&Shelf>,
) -> Result<Model, ReadError> {
    let name = &path.file_name().unwrap_or_default().to_string_lossy();
    let fetch = |reference: &str| {
        options.asked.note(reference);
        fs::read(find_inside(folder_of(path), &options.allowed_folders, reference)?)
    };
    let release = || input.release();
    let most_bytes = options.budget.as_ref().map_or(usize::MAX, |all| all.share(PARTS_FOR_INPUT));
    let options = ReadOptions {
        name,
        encoding: options.encoding,
        units: options.units,
        parameter_curves: options.parameter_curves,
        cells: options.cells,
        external: Some(&fetch),
        mapped: Some(Mapped { release: &release, most_bytes }),
        shelf,
        progress: Some(&options.progress),
    };
    hybrep_formats::read(input.bytes(), &options)
}
