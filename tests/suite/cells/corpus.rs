//! The corpus's `mesh/`. `tests/mesh_quality.py` compares its figures with VTK's.

use std::fs;

use super::sketch::{assert_near, check, measure};
use crate::support::Scratch;

/// VTK too gives each of its cells a negative volume.
const INVERTED: &str = "petsc__petsc__grid_c.cgns";

#[test]
#[ignore = "needs the corpus, in the folder that HYBREP_CORPUS names"]
fn meshes_pass_and_keep_their_cells_through_vtu_and_cgns() {
    let corpus = std::env::var("HYBREP_CORPUS").expect("HYBREP_CORPUS is not set");
    let paths: Vec<_> =
        fs::read_dir(format!("{corpus}/mesh")).unwrap().map(|it| it.unwrap().path()).collect();
    assert!(!paths.is_empty(), "the corpus has nothing in mesh/");
    for path in paths.iter().map(|path| path.to_str().unwrap()) {
        let (source, scratch) = (check(path, &[]), Scratch::new());
        assert_eq!(source["errors"] != 0, path.ends_with(INVERTED), "{path}");
        for name in ["a.vtu", "a.cgns"] {
            let copy = check(&scratch.convert(path, name, &[]), &[]);
            assert_eq!(copy["cells"]["kinds"], source["cells"]["kinds"], "{path}");
            let sum = measure(&source, "aspect_ratio")["sum"].as_f64().unwrap();
            assert_near(&measure(&copy, "aspect_ratio")["sum"], sum);
        }
    }
}
