use std::path::PathBuf;

use clap::Args;
use hybrep_formats::{Encoding, Unit};

use super::values::percent;

/// What a file may leave unsaid.
#[derive(Args, Clone, Default)]
pub struct Reading {
    /// The encoding of unescaped names, such as gb18030 or shift-jis [default: UTF-8, else a guess]
    #[arg(long, value_name = "NAME")]
    pub encoding: Option<Encoding>,
    /// The unit of input that states none, such as STL, OBJ, VRML, Gmsh and VTK: mm, cm, m, um,
    /// inch, foot, mil, or such as 0.1inch [default: mm; m for VRML]
    #[arg(long, value_name = "UNIT")]
    pub units: Option<Unit>,
    /// The level of detail to read from a .hbr or .hbx file that has several [default: the finest]
    #[arg(long, value_name = "PERCENT", allow_hyphen_values = true, value_parser = percent)]
    pub level: Option<f64>,
    /// Let the input refer to files in or under this folder too, and not only its own. Repeatable
    #[arg(long, value_name = "DIR", value_parser = folder)]
    pub allow_folder: Vec<PathBuf>,
}

impl Reading {
    /// The same for all the levels of detail.
    pub fn of_all_levels(&self) -> Self {
        Self { level: None, ..self.clone() }
    }
}

fn folder(text: &str) -> Result<PathBuf, &'static str> {
    Some(PathBuf::from(text)).filter(|path| path.is_dir()).ok_or("there is no such folder")
}
