//! Everything that one file holds.

use hybrep_engine::bevy_ecs::world::World;
use hybrep_engine::model::Progress;

use super::bodies::read_bodies;
use super::notes::{ANNOTATIONS, CONSTRUCTION, Notes, TOLERANCES};
use super::product::{Node, Structure, references};
use super::style::Styles;
use super::syntax::{File, Kind};
use crate::error::ReadError;
use crate::reading::{ReadOptions, guess_warning};

/// Finding a line number means counting from the start, so only so many statements are named.
const MOST_DAMAGE_NAMED: usize = 10;

/// The parts of one file with their bodies. It no longer needs the file's bytes.
#[derive(Debug)]
pub struct Contents {
    pub nodes: Vec<Node>,
    pub roots: Vec<usize>,
    /// The nodes whose shape is in another file, with the paths to try for it.
    pub references: Vec<(usize, Vec<String>)>,
    pub format: String,
    pub exporter: String,
    pub units: Vec<String>,
    pub notes: Notes,
}

impl Contents {
    /// Spawns the bodies in `world`.
    pub fn read(
        bytes: &[u8],
        &ReadOptions { encoding, mapped, parameter_curves, .. }: &ReadOptions,
        world: &mut World,
    ) -> Result<Self, ReadError> {
        let file = File::new(bytes, encoding, mapped, &Progress::of(world))?;
        let mut notes = Notes::default();
        let mut styles = Styles::read(&file);
        let Structure { mut nodes, shapes, roots } =
            Structure::read(&file, &mut styles, &mut notes);
        file.budget.check()?;
        let decoded = read_bodies(&file, &styles, &shapes, parameter_curves, world);
        file.budget.check()?;

        let (mut units, mut documents, mut references) =
            (Vec::new(), references(&file), Vec::new());
        for (index, (node, (bodies, shapes))) in
            nodes.iter_mut().zip(decoded.into_iter().zip(&shapes)).enumerate()
        {
            let whereabouts = node.whereabouts();
            for (decoded, shape) in bodies.into_iter().zip(shapes) {
                notes.absorb(decoded.notes, &whereabouts);
                if let Some(body) = decoded.body {
                    node.bodies.push(body);
                    units.push(shape.units.length_name());
                }
            }
            if node.bodies.is_empty() && node.links.is_empty() {
                references.extend(documents.remove(&node.source).map(|paths| (index, paths)));
            }
        }
        note_the_rest(&file, &mut notes);
        let (format, exporter) = (file.header.format(), file.header.exporter.clone());
        Ok(Self { nodes, roots, references, format, exporter, units, notes })
    }
}

fn note_the_rest(file: &File, notes: &mut Notes) {
    for (kind, name) in [
        (Kind::Annotation, ANNOTATIONS),
        (Kind::Tolerance, TOLERANCES),
        (Kind::ConstructiveGeometry, CONSTRUCTION),
    ] {
        notes.pass_over(name, file.all(&[kind]).count());
    }
    let damaged = &file.header.damaged;
    for &offset in damaged.iter().take(MOST_DAMAGE_NAMED) {
        notes.lose(file.place(offset), "the statement is not an entity instance");
    }
    if let Some(&offset) = damaged.get(MOST_DAMAGE_NAMED) {
        let rest = damaged.len() - MOST_DAMAGE_NAMED;
        notes.lose(
            file.place(offset),
            format_args!("{rest} more statements from here on are not entity instances"),
        );
    }
    if let Some(id) = file.repeated_id {
        notes.warn(
            format_args!("#{id}"),
            "it is defined more than once; wherever that is so, the last definition is used",
        );
    }
    notes.findings.extend(file.guessed_encoding().map(guess_warning));
}
