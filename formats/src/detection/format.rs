use super::xml::is_hbx;
use crate::error::ReadError;
use crate::facets::is_blank;
use crate::input::{Foreign, extension};
use crate::{acis, cgns, glb, gmsh, hbr, history, iges, obj, step, stl, vrml, vtk};

const READ: &str =
    "STEP, IGES, ACIS, VRML, STL, OBJ, glTF, CGNS, Gmsh, VTK, feature history, .hbr and .hbx";

/// A format that hybrep reads.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
#[non_exhaustive]
pub enum Format {
    /// The clear text of ISO 10303-21.
    Step,
    /// IGES.
    Iges,
    /// ACIS, text or binary.
    Acis,
    /// VRML 1.0 or 2.0.
    Vrml,
    /// STL, text or binary.
    Stl,
    /// Wavefront OBJ.
    Obj,
    /// glTF 2.0, binary or JSON.
    Glb,
    /// The binary lightweight format.
    Hbr,
    /// The XML lightweight format.
    Hbx,
    /// The XML that lists a part's features.
    History,
    /// CGNS, in ADF or HDF5.
    Cgns,
    /// A Gmsh mesh.
    Gmsh,
    /// VTK, legacy or XML.
    Vtk,
}

type Test = fn(&[u8]) -> bool;

/// A binary STL comes first, since its title may start as anything.
const SURE: [(Test, Format); 12] = [
    (stl::has_stated_length, Format::Stl),
    (hbr::recognise, Format::Hbr),
    (cgns::recognise, Format::Cgns),
    (gmsh::recognise, Format::Gmsh),
    (vtk::recognise, Format::Vtk),
    (is_hbx, Format::Hbx),
    (history::recognise, Format::History),
    (step::recognise, Format::Step),
    (glb::recognise, Format::Glb),
    (iges::recognise, Format::Iges),
    (acis::recognise, Format::Acis),
    (vrml::recognise, Format::Vrml),
];

/// These have no signature, so those of foreign formats are tried first.
const LIKELY: [(Test, Format); 2] = [(stl::recognise, Format::Stl), (obj::recognise, Format::Obj)];

/// The format of [unpacked](crate::unpack) content. The file's `name` counts only where the content
/// says nothing. The error names a format that hybrep knows and does not read.
pub fn detect(content: &[u8], name: &str) -> Result<Format, ReadError> {
    if content.iter().all(|&byte| is_blank(byte)) {
        let filling = if content.is_empty() { "" } else { " but for blanks or zeros" };
        return Err(ReadError::new(format!("the file is empty{filling}")));
    }
    let first =
        |tests: &[(Test, Format)]| tests.iter().find(|(test, _)| test(content)).map(|it| it.1);
    match first(&SURE) {
        Some(Format::Step) => Foreign::in_step_syntax(content).map_or(Ok(Format::Step), refuse),
        Some(format) => Ok(format),
        None => match (Foreign::by_signature(content, name), first(&LIKELY)) {
            (Some(foreign), _) => refuse(foreign),
            (None, Some(format)) => Ok(format),
            (None, None) => by_name(name),
        },
    }
}

fn refuse(foreign: Foreign) -> Result<Format, ReadError> {
    Err(foreign.refusal())
}

/// The readers of formats with no signature say best what is wrong.
fn by_name(name: &str) -> Result<Format, ReadError> {
    let named = match extension(name).as_str() {
        "stl" => return Ok(Format::Stl),
        "obj" => return Ok(Format::Obj),
        "gltf" => return Ok(Format::Glb),
        "step" | "stp" | "stpz" | "p21" => "not a STEP file, which starts with ISO-10303-21, nor",
        "iges" | "igs" => "not an IGES file, which has a section letter in column 73, nor",
        "sat" | "sab" | "smt" | "smb" | "smbh" => "not an ACIS file, nor",
        "wrl" | "vrml" | "wrz" => "not a VRML file, which starts with #VRML, nor",
        "glb" => "not a GLB file, which starts with glTF, nor",
        "cgns" => "not a CGNS file, nor",
        "msh" => "not a Gmsh mesh, which starts with $MeshFormat, nor",
        "vtk" | "vtu" | "vtp" | "vts" => "not a VTK file, nor",
        "hbr" | "hbx" => "not a .hbr or .hbx file, nor",
        _ => "not",
    };
    let unknown = ReadError::at("line 1", format!("{named} in a format that hybrep reads: {READ}"));
    Foreign::by_extension(name).map_or(Err(unknown), refuse)
}
