use hybrep_engine::model::Model;

use super::format::{Format, detect};
use super::xml::as_zlib;
use crate::error::ReadError;
use crate::input::Package;
use crate::reading::{Fetch, ReadOptions};
use crate::{acis, cgns, glb, gmsh, hbr, hbx, history, iges, obj, step, stl, vrml, vtk};

/// Reads a file of any [`Format`], plain or packed.
///
/// The files that a zipped model refers to are looked for in its archive first.
pub fn read(bytes: &[u8], options: &ReadOptions<'_>) -> Result<Model, ReadError> {
    let package = Package::open(bytes)?;
    let fetch = |path: &str| match (package.beside(path), options.external) {
        (Some(found), _) => found,
        (None, Some(fetch)) => fetch(path),
        (None, None) => Err(std::io::ErrorKind::NotFound.into()),
    };
    let options = match package.member() {
        Some(name) => ReadOptions { name, external: Some(&fetch as &Fetch), ..*options },
        None => *options,
    };
    let content = package.content();
    match detect(content, options.name)? {
        Format::Step => step::read(content, &options),
        Format::Iges => iges::read(content, &options),
        Format::Acis => acis::read(content, &options),
        Format::Vrml => vrml::read(content, &options),
        Format::Stl => stl::read(content, &options),
        Format::Obj => obj::read(content, &options),
        Format::Glb => glb::read(content, &options),
        Format::Hbr => hbr::read(content, &options),
        Format::History => history::read(content, &options),
        Format::Cgns => cgns::read(content, &options),
        Format::Gmsh => gmsh::read(content, &options),
        Format::Vtk => vtk::read(content, &options),
        Format::Hbx => hbx::read(&as_zlib(content)),
    }
}
