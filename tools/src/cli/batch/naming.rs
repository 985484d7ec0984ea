//! Gives each model an output of its own.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use super::index::INDEX;
use super::inputs::{Input, bare};

/// Paths from `out`, which is absolute. Where `pump.step` and `pump.igs` would both be `pump.hbr`,
/// they keep their extensions: `pump.step.hbr`. So does a file whose output would replace an input.
pub fn outputs(inputs: &[Input], out: &Path, extension: &str) -> Vec<PathBuf> {
    // Some file systems ignore case, and the outputs may be copied to one.
    let key = |path: &Path| out.join(path).to_string_lossy().to_lowercase();
    let mut taken: HashSet<String> = inputs.iter().map(|input| key(&input.absolute)).collect();
    taken.insert(key(Path::new(INDEX)));
    let plain: Vec<PathBuf> =
        inputs.iter().map(|input| bare(&input.relative).with_added_extension(extension)).collect();
    let mut claims = HashMap::<String, usize>::new();
    plain.iter().for_each(|path| *claims.entry(key(path)).or_default() += 1);
    let claim =
        |path: PathBuf| (claims[&key(&path)] == 1 && taken.insert(key(&path))).then_some(path);
    let undisputed: Vec<Option<PathBuf>> = plain.into_iter().map(claim).collect();

    let settle = |(output, input): (Option<PathBuf>, &Input)| {
        output.unwrap_or_else(|| {
            let (mut path, mut number) = (input.relative.with_added_extension(extension), 1);
            while !taken.insert(key(&path)) {
                number += 1;
                path = input.relative.with_added_extension(format!("{number}.{extension}"));
            }
            path
        })
    };
    undisputed.into_iter().zip(inputs).map(settle).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn named(names: &[&str], out: &str, extension: &str) -> Vec<String> {
        let input = |name: &&str| {
            let absolute = Path::new("/in").join(name);
            Input { path: absolute.clone(), absolute, relative: name.into(), bytes: 0 }
        };
        let all = outputs(&names.iter().map(input).collect::<Vec<_>>(), Path::new(out), extension);
        all.iter().map(|path| path.display().to_string()).collect()
    }

    #[test]
    fn only_the_extensions_of_formats_are_replaced() {
        let outputs = named(&["a/M8x1.25.STP", "b.step.gz", "c.zip", "rev.2"], "/out", "hbr");
        assert_eq!(outputs, ["a/M8x1.25.hbr", "b.hbr", "c.hbr", "rev.2.hbr"]);
    }

    #[test]
    fn no_two_models_share_an_output() {
        let outputs = named(&["a.igs", "A.igs", "a.step", "a.step.stl"], "/out", "glb");
        assert_eq!(outputs, ["a.igs.glb", "A.igs.2.glb", "a.step.2.glb", "a.step.glb"]);
    }

    #[test]
    fn an_output_replaces_no_input_and_not_the_index() {
        assert_eq!(named(&["a.step", "b.igs"], "/in", "step"), ["a.step.step", "b.step"]);
        assert_eq!(named(&["index.stl"], "/out", "html"), ["index.stl.html"]);
    }
}
