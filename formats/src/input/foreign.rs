//! The formats that hybrep knows and does not read, so that a refusal can say what to do.

use memchr::memmem;

use crate::error::ReadError;
use crate::facets::words;
use crate::reading::file_name;

/// Signatures lie within so many bytes of the start.
const OPENING_BYTES: usize = 512;
/// The schema of a STEP file is named within so many bytes.
const HEADER_BYTES: usize = 1 << 16;
/// The container of several CAD systems, and of office programs.
const COMPOUND_FILE: &[u8] = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1";

const CAD: &str = "export STEP (AP214 or AP242) from the system that made it";
const MESH: &str = "export GLB, OBJ or STL, or better STEP if there is a CAD model";
const DRAWING: &str = "export its solids as STEP or ACIS (.sat)";
const ARCHIVE: &str = "unpack it, or pack the model as zip or gzip";
const NO_MODEL: &str = "it holds no model";

/// A sign of a format.
#[derive(Clone, Copy)]
enum Sign {
    Starts(&'static [u8]),
    /// Near the start, in any case. It is given in lower case.
    Holds(&'static str),
    /// The first words.
    Words(&'static [&'static str]),
    /// The end of a member's name in a zip, in lower case.
    Member(&'static str),
}

use Sign::{Holds, Member, Starts, Words};

/// What a file is, what to do instead, its extensions between spaces, and its signs.
#[derive(Clone, Copy)]
pub struct Foreign(&'static str, &'static str, &'static str, &'static [Sign]);

#[rustfmt::skip]
const KNOWN: &[Foreign] = &[
    Foreign("a Git LFS pointer", "fetch the model itself with `git lfs pull`", "", &[Starts(b"version https://git-lfs")]),
    Foreign("a web page", "the download may have failed or needed a login", "html htm", &[Holds("<!doctype html"), Holds("<html")]),
    Foreign("a Parasolid file", CAD, "x_t x_b xmt_txt xmt_bin xmt", &[Starts(b"**ABCDEFGHIJKLMNOPQRSTUVWXYZ"), Starts(b"PS\0\0"), Holds(": transmit file")]),
    Foreign("a JT file", CAD, "jt", &[Words(&["Version", "", "JT"])]),
    Foreign("a CATIA V5 file", CAD, "catpart catproduct catshape cgr", &[Starts(b"V5_CFV")]),
    Foreign("a CATIA V4 file", CAD, "model exp dlv session", &[Holds("catia   solutions")]),
    Foreign("a 3DXML file", CAD, "3dxml", &[Member(".3dxml"), Holds("<model_3dxml")]),
    Foreign("a SolidWorks file", CAD, "sldprt sldasm slddrw", &[]),
    Foreign("an eDrawings file", CAD, "eprt easm", &[]),
    Foreign("an Inventor file", CAD, "ipt iam idw", &[]),
    Foreign("an NX file", CAD, "", &[Starts(b"SPLMSSTR")]),
    Foreign("a Creo file", CAD, "xpr xas neu", &[Starts(b"#UGC:")]),
    Foreign("an NX or Creo part", CAD, "prt", &[]),
    Foreign("a Creo or Solid Edge assembly", CAD, "asm", &[]),
    Foreign("a Solid Edge file", CAD, "par psm pwd", &[]),
    Foreign("a Fusion file", CAD, "f3d f3z", &[Member("manifest.dat"), Member("designdescription.json")]),
    Foreign("a Rhino file", CAD, "3dm", &[Starts(b"3D Geometry File Format")]),
    Foreign("a FreeCAD file", CAD, "fcstd", &[Member(".brp"), Member("guidocument.xml")]),
    Foreign("an Open CASCADE shape", CAD, "brep brp", &[Starts(b"DBRep_DrawableShape"), Holds("cascade topology v")]),
    Foreign("a Revit file", DRAWING, "rvt rfa", &[]),
    Foreign("a DWG drawing", DRAWING, "dwg", &[Starts(b"AC10")]),
    Foreign("a DXF drawing", DRAWING, "dxf", &[Starts(b"AutoCAD Binary DXF"), Words(&["0", "SECTION"]), Holds("\nsection\n"), Holds("\nsection\r")]),
    IFC,
    Foreign("STEP XML", "export STEP as plain text (.stp)", "stpx stpxz", &[Holds("iso_10303_28"), Holds("standards.iso.org/iso/ts/10303")]),
    Foreign("a 3MF file", MESH, "3mf", &[Member("3dmodel.model")]),
    Foreign("an AMF file", MESH, "amf", &[Holds("<amf")]),
    Foreign("a PLY file", MESH, "ply", &[Words(&["ply", "format"]), Words(&["ply", "comment"])]),
    Foreign("an OFF file", MESH, "off", &[Words(&["OFF"])]),
    Foreign("an FBX file", MESH, "fbx", &[Starts(b"Kaydara FBX Binary"), Starts(b"; FBX")]),
    Foreign("a COLLADA file", MESH, "dae", &[Holds("<collada")]),
    Foreign("an X3D file", "export VRML 2.0 or GLB", "x3d x3dv x3db", &[Holds("<x3d"), Starts(b"#X3D")]),
    Foreign("an Open Inventor file", "export VRML", "iv", &[Starts(b"#Inventor")]),
    Foreign("a USD file", MESH, "usd usda usdc usdz", &[Starts(b"#usda"), Starts(b"PXR-USDC")]),
    Foreign("a SketchUp file", MESH, "skp", &[Holds("\u{eff}sketchup model")]),
    Foreign("a Blender file", MESH, "blend", &[Starts(b"BLENDER")]),
    Foreign("a 3ds Max file", MESH, "3ds max", &[]),
    Foreign("an OpenSCAD script", MESH, "scad", &[]),
    Foreign("a Draco file", MESH, "drc", &[Starts(b"DRACO")]),
    Foreign("a Gmsh mesh of version 1", "save it as version 4.1 or 2.2", "", &[Words(&["$NOD"])]),
    Foreign("a PDF", "ask for the model as STEP", "pdf", &[Starts(b"%PDF-")]),
    Foreign("a U3D or PRC file", CAD, "u3d prc", &[Starts(b"U3D\0"), Starts(b"PRC")]),
    Foreign("a 7z archive", ARCHIVE, "7z", &[Starts(b"7z\xbc\xaf\x27\x1c")]),
    Foreign("a RAR archive", ARCHIVE, "rar", &[Starts(b"Rar!\x1a\x07")]),
    Foreign("an xz archive", ARCHIVE, "xz", &[Starts(b"\xfd7zXZ\0")]),
    Foreign("a bzip2 archive", ARCHIVE, "bz2", &[Starts(b"BZh")]),
    Foreign("a Zstandard archive", ARCHIVE, "zst", &[Starts(b"\x28\xb5\x2f\xfd")]),
    Foreign("a tar archive", ARCHIVE, "tar tgz", &[Holds("\0ustar")]),
    Foreign("a picture", NO_MODEL, "png jpg jpeg", &[Starts(b"\x89PNG"), Starts(b"\xff\xd8\xff")]),
    Foreign("the attributes that macOS keeps of a file", "use the file with no ._ before its name", "", &[Starts(b"\0\x05\x16\x07")]),
    Foreign("the material library of an OBJ", "name the .obj file", "mtl", &[]),
];

const IFC: Foreign = Foreign("an IFC building model", "export GLB, OBJ or STEP", "ifc ifczip", &[]);

/// In lower case, and without a `.gz` or the version number that Creo appends.
pub fn extension(name: &str) -> String {
    let name = file_name(name).to_lowercase();
    let is_suffix = |step: &&str| *step == "gz" || step.bytes().all(|byte| byte.is_ascii_digit());
    let steps = name.split_once('.').map_or("", |(_, steps)| steps);
    steps.rsplit('.').find(|step| !is_suffix(step)).unwrap_or_default().to_owned()
}

impl Foreign {
    /// `name` tells apart the systems that share a container.
    pub fn by_signature(content: &[u8], name: &str) -> Option<Self> {
        if content.starts_with(COMPOUND_FILE) {
            let unnamed =
                Self("a compound file, as of SolidWorks, Inventor or Solid Edge", CAD, "", &[]);
            return Self::by_extension(name).or(Some(unnamed));
        }
        let opening = &content[..content.len().min(OPENING_BYTES)];
        let lower = opening.to_ascii_lowercase();
        Self::find(|sign| match sign {
            Starts(start) => opening.starts_with(start),
            Holds(text) => memmem::find(&lower, text.as_bytes()).is_some(),
            Words(first) => {
                let mut found = words(opening);
                let mut is_next = |it: &str| {
                    found.next().is_some_and(|word| it.is_empty() || word == it.as_bytes())
                };
                first.iter().all(|wanted| is_next(wanted))
            }
            Member(_) => false,
        })
    }

    /// A format whose files are zip archives.
    pub fn by_members(names: &[&str]) -> Option<Self> {
        let names: Vec<String> = names.iter().map(|name| name.to_lowercase()).collect();
        Self::find(|sign| matches!(sign, Member(end) if names.iter().any(|it| it.ends_with(end))))
    }

    pub fn by_extension(name: &str) -> Option<Self> {
        let extension = extension(name);
        KNOWN.iter().find(|known| known.2.split_whitespace().any(|it| it == extension)).copied()
    }

    /// A format that has STEP's syntax and another schema.
    pub fn in_step_syntax(content: &[u8]) -> Option<Self> {
        let header = &content[..content.len().min(HEADER_BYTES)];
        let schema = &header[memmem::find(header, b"FILE_SCHEMA")?..];
        schema.split(|&byte| byte == b'\'').nth(1)?.starts_with(b"IFC").then_some(IFC)
    }

    fn find(is_shown: impl Fn(Sign) -> bool) -> Option<Self> {
        KNOWN.iter().find(|known| known.3.iter().any(|&sign| is_shown(sign))).copied()
    }

    pub fn refusal(self) -> ReadError {
        ReadError::new(format!("it is {}, which hybrep does not read; {}", self.0, self.1))
    }
}
