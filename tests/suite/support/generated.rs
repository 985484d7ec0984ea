use hybrep_benches::{Layout, Template, generate};

use super::files::Scratch;

/// The path of `in.step`, generated from one part.
pub fn generated(scratch: &Scratch, part: &str, layout: Layout) -> String {
    let (part, mut bytes) = (Template::new(&std::fs::read(part).unwrap()).unwrap(), Vec::new());
    generate(&[part], layout, &mut bytes).unwrap();
    scratch.write("in.step", bytes)
}
