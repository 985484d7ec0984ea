use std::io::Read;

use glam::DAffine3;
use hybrep_engine::model::{Attachment, CopyIds, MAX_INSTANCES, Model, Purpose};

use super::cursor::{Cursor, Tag};
use super::shape::read_shape;
use crate::error::ReadError;
use crate::hbx::packing::Inflater;
use crate::hbx::text::{ROOT, VERSION};
use crate::stored::{BodyEntry, Contents, Fate, InstanceEntry, PartEntry, check_placements};

/// The root element must start within so many bytes for the file to be recognised.
const OPENING_BYTES: u64 = 1024;

/// Whether `bytes` start like an `.hbx` file of any version.
pub fn recognise(bytes: &[u8]) -> bool {
    let mut opening = Vec::new();
    // Damage further on is for the reader to name.
    let _ = Inflater::new(bytes).take(OPENING_BYTES).read_to_end(&mut opening);
    memchr::memmem::find(&opening, format!("<{ROOT}").as_bytes()).is_some()
}

/// Reads a whole file. It may inflate to 200 times its size, or to 16 MiB if that is more.
pub fn read(bytes: &[u8]) -> Result<Model, ReadError> {
    let mut cursor = Cursor::new(bytes);
    let root = cursor.child(None)?.filter(|root| root.name == ROOT);
    let root =
        root.ok_or_else(|| ReadError::new(format!("not an .hbx file, whose root is <{ROOT}>")))?;
    match root.required("version")? {
        1..=VERSION => {}
        0 => return Err(root.invalid("version")),
        newer => {
            return Err(ReadError::new(format!(
                "it is .hbx version {newer}, and this hybrep reads up to version {VERSION}"
            )));
        }
    }
    let (precision, levels) = (root.required("precision")?, root.list("levels")?);
    let mut contents = Contents { precision, levels, ..Contents::default() };
    let block = |cursor: &mut Cursor, name: &str| match cursor.child(Some(&root))? {
        Some(tag) if tag.name == name => Ok(tag),
        Some(tag) => Err(tag.misplaced(&root)),
        None => Err(root.fault(format!("it has no <{name}>"))),
    };
    let model = block(&mut cursor, "Model")?;
    model_block(&mut cursor, &model, &mut contents)?;
    contents.check_levels().map_err(|cause| root.fault(cause))?;
    let model_end = cursor.position();

    let (geometry, mut shapes) = (block(&mut cursor, "Geom")?, Vec::new());
    while let Some(tag) = cursor.child(Some(&geometry))? {
        if tag.name != "Shape" {
            return Err(tag.misplaced(&geometry));
        }
        shapes.push(read_shape(&mut cursor, &tag)?);
    }
    let bodies = contents.bodies().map(|body| 1 + body.fate.changes.len()).sum::<usize>();
    if shapes.len() != bodies {
        return Err(geometry.fault(format!("it has {} shapes for {bodies} bodies", shapes.len())));
    }
    let geometry_end = cursor.position();

    for (name, purpose) in [("Render", Purpose::Rendering), ("Meta", Purpose::Markup)] {
        let tag = block(&mut cursor, name)?;
        extended_block(&mut cursor, &tag, purpose, &mut contents)?;
    }
    cursor.leaf(&root)?;
    // One stream packs all blocks, so each is charged by its share of the XML.
    let packed = |end: u64| (end as f64 / cursor.position() as f64 * bytes.len() as f64) as u64;
    contents.source.blocks = vec![
        ("model".into(), packed(model_end)),
        ("geometry".into(), packed(geometry_end) - packed(model_end)),
        ("extended".into(), bytes.len() as u64 - packed(geometry_end)),
    ];
    cursor.finish()?;
    Ok(contents.into_model(shapes))
}

fn model_block(cursor: &mut Cursor, block: &Tag, contents: &mut Contents) -> Result<(), ReadError> {
    while let Some(tag) = cursor.child(Some(block))? {
        match tag.name.as_str() {
            "Part" => contents.parts.push(part(cursor, &tag)?),
            "Instance" => {
                contents.instances.push(instance(&tag, contents)?);
                contents.dropped_at.push(tag.optional("droppedAt")?);
                cursor.leaf(&tag)?;
            }
            _ => return Err(tag.misplaced(block)),
        }
    }
    check_placements(&contents.instances).map_err(|index| {
        block
            .fault(format!("the placement of instance {index} is not finite, or is absurdly large"))
    })
}

fn part(cursor: &mut Cursor, tag: &Tag) -> Result<PartEntry, ReadError> {
    let mut part =
        PartEntry { name: tag.text("name")?, colour: tag.colour()?, ..PartEntry::default() };
    while let Some(body) = cursor.child(Some(tag))? {
        if body.name != "Body" {
            return Err(body.misplaced(tag));
        }
        part.bodies.push(BodyEntry {
            source: body.required("source")?,
            name: body.text("name")?,
            colour: body.colour()?,
            fate: Fate {
                changes: body.list("changesAt")?,
                dropped_at: body.optional("droppedAt")?,
            },
        });
        cursor.leaf(&body)?;
    }
    Ok(part)
}

fn instance(tag: &Tag, contents: &Contents) -> Result<InstanceEntry, ReadError> {
    let (index, part) = (contents.instances.len(), tag.required("part")?);
    if index == MAX_INSTANCES {
        return Err(tag.fault(format!("a model may have at most {MAX_INSTANCES} instances")));
    } else if part >= contents.parts.len() {
        return Err(tag.invalid("part"));
    }
    let parent =
        |up: usize| index.checked_sub(up).filter(|_| up > 0).ok_or_else(|| tag.invalid("up"));
    let faces = tag.list("copyFaces")?;
    Ok(InstanceEntry {
        name: tag.text("name")?,
        parent: tag.optional("up")?.map(parent).transpose()?,
        part,
        placement: tag
            .array("placement")?
            .as_ref()
            .map_or(DAffine3::IDENTITY, DAffine3::from_cols_array),
        colour: tag.colour()?,
        copy: tag.optional("copyBody")?.map(|body| CopyIds { body, faces: faces.into() }),
    })
}

fn extended_block(
    cursor: &mut Cursor,
    block: &Tag,
    purpose: Purpose,
    contents: &mut Contents,
) -> Result<(), ReadError> {
    while let Some(tag) = cursor.child(Some(block))? {
        let source = &mut contents.source;
        match (tag.name.as_str(), purpose) {
            ("Entry", _) => {
                contents.attachments.push(Attachment {
                    purpose,
                    name: tag.text("name")?,
                    data: tag.bytes("data")?,
                });
            }
            (_, Purpose::Rendering) => return Err(tag.misplaced(block)),
            ("Source", _) => {
                (source.format, source.exporter) = (tag.text("format")?, tag.text("exporter")?)
            }
            ("Unit", _) => source.units.push(tag.text("name")?),
            ("PassedOver", _) => {
                source.passed_over.extend([(tag.text("kind")?, tag.required("count")?)])
            }
            ("Fact", _) => {
                let part = contents.parts.get_mut(tag.required::<usize>("part")?);
                let part = part.ok_or_else(|| tag.invalid("part"))?;
                part.metadata.push((tag.text("name")?, tag.text("value")?));
            }
            ("Loss", _) => contents.losses.push((tag.text("place")?, tag.text("cause")?)),
            _ => return Err(tag.misplaced(block)),
        }
        cursor.leaf(&tag)?;
    }
    Ok(())
}
