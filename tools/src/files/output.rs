use std::path::{Path, PathBuf};

use hybrep_engine::hybrid::Effort;
use hybrep_engine::meshing::Quality;
use hybrep_engine::model::{Finding, Model, Report, Severity, choose_level};
use hybrep_engine::picture::{Shot, draw};
use hybrep_formats::glb::{self, Up};
use hybrep_formats::step::{self, Schema};
use hybrep_formats::{WriteError, cgns, hbr, hbx, obj, pdf, png, stl, vrml, vtk};
use hybrep_systems::Settings;

use super::staged::{Staged, Unfinished, resolve};
use crate::error::Error;
use crate::viewer::Review;

/// Recognition and sharing may have used the rest of the precision.
const ROUNDING_SHARE: f64 = 0.5;

/// How to write a file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SaveOptions {
    /// The axis of the model that becomes +Y in GLB and VRML, and is up in PNG and PDF. Other formats
    /// keep the model's axes.
    pub up: Up,
    /// How far exact geometry may move in a .hbr or .hbx file, as a share of each body's diagonal.
    /// It should be the [`Settings::precision`] that the hybrid model was made with.
    pub precision: f64,
    /// The application protocol of a STEP file.
    pub schema: Schema,
    /// How hard to work for a small .hbr file.
    pub effort: Effort,
    /// The version of a VRML file.
    pub vrml: vrml::Version,
    /// What a PNG file shows. `up` takes the place of its `upright`.
    pub picture: Shot,
    /// How finely a review page shows exact faces.
    pub quality: Quality,
    /// The words and findings of a PDF. `picture` takes the place of its `shot`.
    #[doc(hidden)]
    pub document: pdf::Contents,
}

impl Default for SaveOptions {
    fn default() -> Self {
        Self {
            up: Up::default(),
            precision: Settings::default().precision,
            schema: Schema::default(),
            effort: Effort::default(),
            vrml: vrml::Version::default(),
            picture: Shot::default(),
            quality: Quality::FINE,
            document: pdf::Contents::default(),
        }
    }
}

/// Writes a model in the format that the extension names.
///
/// For `.hbr` and `.hbx`, first run [`Schedule::lightweight`](crate::Schedule::lightweight). For
/// `.glb`, `.stl`, `.obj`, `.wrl`, `.png` and `.pdf`, first run
/// [`Schedule::tessellation`](crate::Schedule::tessellation).
/// For `.vtu` and `.cgns`, first run [`Schedule::cell_quality`](crate::Schedule::cell_quality).
/// For `.step` and `.stp`, first run [`Schedule::refit`](crate::Schedule::refit), or H-Mesh faces
/// become facets. For `.html`, first run [`Schedule::preparation`](crate::Schedule::preparation).
/// The colours of an OBJ go to a `.mtl` file of the same name.
///
/// The file is written beside its target and then renamed, so a failure harms no existing file.
/// The result names what the format could not hold as the model has it.
pub fn save(model: &Model, path: impl AsRef<Path>, options: &SaveOptions) -> Result<Report, Error> {
    let saved = Target::new(path.as_ref())?.save(model, options, &Unfinished::default());
    saved.map(|(report, _)| report)
}

#[derive(Clone, Copy, PartialEq)]
enum Format {
    Hbr,
    Hbx,
    Glb,
    Stl,
    Obj,
    Step,
    Vrml,
    Png,
    Html,
    Pdf,
    Vtu,
    Cgns,
}

/// An output path, checked as far as it can be without writing.
pub struct Target<'p> {
    pub path: &'p Path,
    format: Format,
}

impl<'p> Target<'p> {
    pub fn new(path: &'p Path) -> Result<Self, Error> {
        let target = Self::named(path)?;
        resolve(path).map(|_| target).map_err(blame(path))
    }

    /// By the name alone.
    pub fn named(path: &'p Path) -> Result<Self, Error> {
        let format = match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
            Some("hbr") => Format::Hbr,
            Some("hbx") => Format::Hbx,
            Some("glb") => Format::Glb,
            Some("stl") => Format::Stl,
            Some("obj") => Format::Obj,
            Some("step" | "stp") => Format::Step,
            Some("wrl" | "vrml") => Format::Vrml,
            Some("png") => Format::Png,
            Some("html" | "htm") => Format::Html,
            Some("pdf") => Format::Pdf,
            Some("vtu") => Format::Vtu,
            Some("cgns") => Format::Cgns,
            _ => return Err(Error::UnknownFormat { path: path.into() }),
        };
        Ok(Self { path, format })
    }

    /// Whether it holds the hybrid model rather than a mesh.
    pub fn is_lightweight(&self) -> bool {
        matches!(self.format, Format::Hbr | Format::Hbx)
    }

    /// Whether it holds cells and their measures.
    pub fn is_of_cells(&self) -> bool {
        matches!(self.format, Format::Vtu | Format::Cgns)
    }

    /// Whether it is a picture.
    pub fn is_picture(&self) -> bool {
        self.format == Format::Png
    }

    /// Whether it has pages, and holds both the exact faces and their meshes.
    pub fn is_document(&self) -> bool {
        self.format == Format::Pdf
    }

    /// Whether it is binary and lightweight, as a shard and several new levels of detail must be.
    pub fn is_hbr(&self) -> bool {
        self.format == Format::Hbr
    }

    /// Whether it is a review page, which meshes the model by itself.
    pub fn is_page(&self) -> bool {
        self.format == Format::Html
    }

    /// Whether it holds exact faces alone.
    pub fn is_exact(&self) -> bool {
        self.format == Format::Step
    }

    /// Frees the coarser levels of a model if it cannot hold them, so that no time is spent on them.
    pub fn shed_levels(&self, model: &mut Model) {
        if let Some(warning) = self.lost_levels(model) {
            model.report_mut().findings.push(warning);
            choose_level(model.world_mut(), 0);
        }
    }

    fn lost_levels(&self, model: &Model) -> Option<Finding> {
        let keeps_them = self.is_lightweight() || self.is_page();
        let (finest, coarser) = model.levels().split_first().filter(|_| !keeps_them)?;
        let coarser: Vec<String> = coarser.iter().map(f64::to_string).collect();
        let cause = format!(
            "it has level {finest} and not {}, since only .hbr and .hbx hold several levels of detail",
            coarser.join(", ")
        );
        Some(Finding::new(Severity::Warning, self.path.display().to_string(), cause))
    }

    /// Every file that saving may replace.
    pub fn files(&self) -> impl Iterator<Item = PathBuf> {
        let library = (self.format == Format::Obj).then(|| self.material_library());
        std::iter::once(self.path.into()).chain(library)
    }

    /// Returns the writer's findings, and the bytes written.
    pub fn save(
        &self,
        model: &Model,
        options: &SaveOptions,
        unfinished: &Unfinished,
    ) -> Result<(Report, u64), Error> {
        let library_path = self.material_library();
        let materials = match self.format {
            Format::Obj => obj::Materials::of(model).map_err(blame(self.path))?,
            _ => None,
        };
        let library = materials
            .map(|all| Staged::write(&library_path, unfinished, |out| Ok(all.write(out)?)));
        let library = library.transpose().map_err(blame(&library_path))?;
        let library_name = library_path.file_name().unwrap_or_default().to_string_lossy();
        let (mut report, mut shot) = (Report::default(), options.picture.clone());
        shot.upright = options.up.rotation();
        let main = Staged::write(self.path, unfinished, |out| match self.format {
            Format::Hbr => {
                hbr::write(model, ROUNDING_SHARE * options.precision, options.effort, out)
            }
            Format::Hbx => hbx::write(model, ROUNDING_SHARE * options.precision, out),
            Format::Glb => glb::write(model, options.up, out),
            Format::Step => step::write(model, options.schema, out).map(|found| report = found),
            Format::Png => png::write(&draw(model, &shot)?, out),
            Format::Pdf => {
                let mut contents = options.document.clone();
                contents.shot = shot.clone();
                pdf::write(model, &contents, out)
            }
            Format::Html => {
                let review = Review::new(model, self.path, options.up, options.quality);
                review.write_page(model, &[], out).map(|found| report = found)
            }
            Format::Vtu => vtk::write(model, out),
            Format::Cgns => cgns::write(model, out),
            Format::Stl => stl::write(model, out),
            Format::Vrml => vrml::write(model, options.vrml, options.up, out),
            Format::Obj => obj::write(model, library.is_some().then_some(&library_name), out),
        });
        let main = main.map_err(blame(self.path))?;
        report.findings.extend(self.lost_levels(model));
        let bytes = main.bytes + library.as_ref().map_or(0, |library| library.bytes);
        let _both_or_neither = unfinished.hold();
        library.map_or(Ok(()), Staged::commit).map_err(blame(&library_path))?;
        main.commit().map_err(blame(self.path))?;
        Ok((report, bytes))
    }

    fn material_library(&self) -> PathBuf {
        self.path.with_extension("mtl")
    }
}

fn blame<E: Into<WriteError>>(path: &Path) -> impl Fn(E) -> Error {
    move |cause| Error::Write { path: path.into(), cause: cause.into() }
}
