use hybrep_engine::model::Model;

use super::format::{Format, detect};
use super::xml::as_zlib;
use crate::error::ReadError;
use crate::input::{OtherFiles, Package};
use crate::reading::{Fetch, ReadOptions};
use crate::{acis, cgns, glb, gmsh, hbr, hbx, history, iges, obj, step, stl, vrml, vtk};

/// Reads a file of any [`Format`], plain or packed.
///
/// The files that a zipped model refers to are looked for in its archive first.
pub fn read(bytes: &[u8], options: &ReadOptions<'_>) -> Result<Model, ReadError> {
    let package = Package::open(bytes)?;
    let others = OtherFiles::new(&package, bytes.len(), options.external);
    let (fetch, member) = (|path: &str| others.fetch(path), package.zip().map(|(_, name)| name));
    let external = (member.is_some() || options.external.is_some()).then_some(&fetch as &Fetch);
    let options = ReadOptions { name: member.unwrap_or(options.name), external, ..*options };
    let model = read_unpacked(package.content(), &options);
    others.check().and(model)
}

fn read_unpacked(content: &[u8], options: &ReadOptions<'_>) -> Result<Model, ReadError> {
    match detect(content, options.name)? {
        Format::Step => step::read(content, options),
        Format::Iges => iges::read(content, options),
        Format::Acis => acis::read(content, options),
        Format::Vrml => vrml::read(content, options),
        Format::Stl => stl::read(content, options),
        Format::Obj => obj::read(content, options),
        Format::Glb => glb::read(content, options),
        Format::Hbr => hbr::read(content, options),
        Format::History => history::read(content, options),
        Format::Cgns => cgns::read(content, options),
        Format::Gmsh => gmsh::read(content, options),
        Format::Vtk => vtk::read(content, options),
        Format::Hbx => hbx::read(&as_zlib(content)),
    }
}
