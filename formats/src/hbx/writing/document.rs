use std::io::Write;

use glam::DAffine3;
use hybrep_engine::model::{Model, Progress, Purpose};
use rayon::prelude::*;

use super::markup::Markup;
use super::shape::write_shape;
use crate::hbx::packing::Deflater;
use crate::hbx::text::{ROOT, VERSION, to_hex};
use crate::output::{STAGE, WriteError};
use crate::stored::{Contents, Shape};

/// So many bodies are turned into text at once.
const WAVE: usize = 256;

/// Writes a model. Exact geometry moves by at most `precision` times its body's diagonal, and
/// sampled geometry by at most its body's slack. The bytes are the same for any number of threads.
pub fn write(model: &Model, precision: f64, out: &mut impl Write) -> Result<(), WriteError> {
    let (contents, bodies) = Contents::of(model, precision)?;
    let (mut out, mut xml) = (Deflater::new(out), Markup::new(0));
    out.push(b"<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n")?;
    xml.open(ROOT).list("version", [if contents.levels.is_empty() { 1 } else { VERSION }]);
    xml.numbers("precision", [contents.precision]).numbers("levels", contents.levels.clone());
    model_block(&mut xml, &contents);
    xml.open("Geom");
    out.push(&xml.take())?;
    let (progress, total) = (Progress::of(model.world()), bodies.len());
    for (wave, bodies) in bodies.chunks(WAVE).enumerate() {
        let texts = bodies.par_iter().map(|&body| {
            let shapes = Shape::all_of(model, body, precision)?;
            let texts = shapes.iter().map(|shape| write_shape(shape, precision));
            texts.collect::<Result<Vec<_>, _>>().map(|texts| texts.concat())
        });
        for (index, text) in texts.collect::<Vec<_>>().into_iter().enumerate() {
            out.push(&text.map_err(|cause| contents.unwritable(wave * WAVE + index, cause))?)?;
            progress.report(STAGE, wave * WAVE + index + 1, total);
        }
    }
    xml.close();
    xml.open("Render");
    attachments(&mut xml, &contents, Purpose::Rendering);
    xml.close();
    meta_block(&mut xml, &contents);
    xml.close();
    out.push(&xml.take())?;
    Ok(out.finish()?)
}

fn model_block(xml: &mut Markup, contents: &Contents) {
    xml.open("Model");
    for part in &contents.parts {
        xml.open("Part").text("name", &part.name).colour(part.colour);
        for body in &part.bodies {
            xml.open("Body")
                .list("source", [body.source])
                .text("name", &body.name)
                .colour(body.colour)
                .list("changesAt", &body.fate.changes)
                .list("droppedAt", body.fate.dropped_at)
                .close();
        }
        xml.close();
    }
    for (index, instance) in contents.instances.iter().enumerate() {
        xml.open("Instance").list("part", [instance.part]);
        xml.list("up", instance.parent.map(|parent| index - parent));
        xml.text("name", &instance.name).colour(instance.colour);
        if instance.placement != DAffine3::IDENTITY {
            xml.numbers("placement", instance.placement.to_cols_array());
        }
        if let Some(copy) = &instance.copy {
            xml.list("copyBody", [copy.body]).list("copyFaces", copy.faces.iter());
        }
        xml.list("droppedAt", contents.dropped_at.get(index).copied().flatten());
        xml.close();
    }
    xml.close();
}

fn meta_block(xml: &mut Markup, contents: &Contents) {
    let source = &contents.source;
    xml.open("Meta");
    xml.open("Source").text("format", &source.format).text("exporter", &source.exporter).close();
    for unit in &source.units {
        xml.open("Unit").text("name", unit).close();
    }
    for (kind, count) in &source.passed_over {
        xml.open("PassedOver").text("kind", kind).list("count", [count]).close();
    }
    for (index, part) in contents.parts.iter().enumerate() {
        for (name, value) in &part.metadata {
            xml.open("Fact").list("part", [index]).text("name", name).text("value", value).close();
        }
    }
    for (place, cause) in &contents.losses {
        xml.open("Loss").text("place", place).text("cause", cause).close();
    }
    attachments(xml, contents, Purpose::Markup);
    xml.close();
}

fn attachments(xml: &mut Markup, contents: &Contents, purpose: Purpose) {
    for entry in contents.attachments.iter().filter(|entry| entry.purpose == purpose) {
        xml.open("Entry").text("name", &entry.name).list("data", [to_hex(&entry.data)]).close();
    }
}
