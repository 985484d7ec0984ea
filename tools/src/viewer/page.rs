//! Puts the page together from the files in `viewer/`.
//!
//! Modules, scene and markup go in gzipped and in Base64, so no text of a model is ever HTML.

use std::io::{self, Write};

use base64::engine::general_purpose::STANDARD;
use base64::write::EncoderWriter;
use flate2::Compression;
use flate2::write::GzEncoder;
use serde_json::Value;

use super::record::Record;

macro_rules! embedded {
    ($($path:literal,)*) => { &[$(($path, include_str!(concat!("../../viewer/", $path))),)*] };
}

const TEMPLATE: &str = include_str!("../../viewer/index.html");
const STYLE: &str = include_str!("../../viewer/style.css");
const LOADER: &str = include_str!("../../viewer/loader.js");
const MODULES: &[(&str, &str)] = embedded![
    "check/axis.js",
    "check/check.js",
    "check/criterion.js",
    "check/zone.js",
    "main.js",
    "markup/copy.js",
    "markup/paths.js",
    "markup/store.js",
    "markup/views.js",
    "math/placement.js",
    "math/vector.js",
    "measure/entity.js",
    "measure/numbers.js",
    "measure/picking.js",
    "measure/ray.js",
    "measure/relation.js",
    "render/batches.js",
    "render/cells.js",
    "render/geometry.js",
    "render/overlay.js",
    "render/picture.js",
    "render/program.js",
    "render/renderer.js",
    "render/shaders.js",
    "scene/assembly.js",
    "scene/mesh.js",
    "scene/source.js",
    "ui/check.js",
    "ui/defects.js",
    "ui/dom.js",
    "ui/findings.js",
    "ui/header.js",
    "ui/icons.js",
    "ui/inspector.js",
    "ui/labels.js",
    "ui/navigation.js",
    "ui/notes.js",
    "ui/rows.js",
    "ui/sidebar.js",
    "ui/sliders.js",
    "ui/thresholds.js",
    "ui/toolbar.js",
    "ui/tools.js",
    "ui/tree.js",
    "view/camera.js",
    "view/display.js",
    "view/overrides.js",
    "view/stage.js",
];

/// The page that asks its server for the scene and the markup.
pub fn served_page() -> io::Result<Vec<u8>> {
    let mut page = Vec::new();
    write_with(&mut page, |_| Ok(()))?;
    Ok(page)
}

/// A page that holds both.
pub fn write_page(
    records: impl Iterator<Item = Record>,
    markup: &Value,
    out: &mut impl Write,
) -> io::Result<()> {
    write_with(out, |out| {
        write_data(out, "markup", [markup.to_string().into_bytes()])?;
        write_data(out, "scene", records)
    })
}

fn write_with<W: Write>(
    out: &mut W,
    data: impl FnOnce(&mut W) -> io::Result<()>,
) -> io::Result<()> {
    let loader = base64::Engine::encode(&STANDARD, LOADER);
    let page = TEMPLATE.replace("/* style */", STYLE).replace("LOADER", &loader);
    let (before, after) = page.split_once("<!-- data -->").unwrap_or((&page, ""));
    out.write_all(before.as_bytes())?;
    write_data(out, "modules", [serde_json::to_vec(MODULES)?])?;
    data(out)?;
    out.write_all(after.as_bytes())
}

fn write_data(
    out: &mut impl Write,
    id: &str,
    pieces: impl IntoIterator<Item = Vec<u8>>,
) -> io::Result<()> {
    write!(out, r#"<script type="application/gzip" id="{id}">"#)?;
    let mut packer = GzEncoder::new(EncoderWriter::new(out, &STANDARD), Compression::default());
    pieces.into_iter().try_for_each(|piece| packer.write_all(&piece))?;
    packer.finish()?.finish()?.write_all(b"</script>\n")
}
