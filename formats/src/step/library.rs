//! Joins the files of an assembly into one graph of parts.

use std::collections::VecDeque;

use glam::DAffine3;
use hybrep_engine::bevy_ecs::world::World;
use hybrep_engine::model::{DeclaredKinds, Model};
use rustc_hash::FxHashMap;

use super::contents::Contents;
use super::notes::Notes;
use super::product::{Link, Node, expand};
use crate::error::ReadError;
use crate::input::unpack;
use crate::reading::{ReadOptions, candidates, file_name, stem};

/// Links between folders can make one file seem like endlessly many.
const DEEPEST_REFERENCE: usize = 32;

/// A node whose shape is in another file.
struct Reference {
    node: usize,
    /// The paths to try, from the root file's folder.
    paths: Vec<String>,
    depth: usize,
}

/// The parts of every file read so far.
struct Library<'a> {
    options: &'a ReadOptions<'a>,
    world: &'a mut World,
    nodes: Vec<Node>,
    /// The roots of each file by its path, or why it cannot be read.
    files: FxHashMap<String, Result<Vec<usize>, String>>,
    pending: VecDeque<Reference>,
    units: Vec<String>,
    notes: Notes,
}

/// Reads an [unpacked](crate::unpack) STEP file, and the files that it refers to.
///
/// Geometry that cannot be read is left out and named in the model's report. It fails only if the
/// file is not STEP, is truncated, has no readable shape, or has an assembly that contains itself
/// or multiplies out past [`MAX_INSTANCES`](hybrep_engine::model::MAX_INSTANCES).
pub fn read(bytes: &[u8], options: &ReadOptions<'_>) -> Result<Model, ReadError> {
    let mut model = options.new_model();
    let mut contents = Contents::read(bytes, options, model.world_mut())?;
    model.world_mut().insert_resource(DeclaredKinds);
    model.source_mut().format = std::mem::take(&mut contents.format);
    model.source_mut().exporter = std::mem::take(&mut contents.exporter);
    let mut library = Library {
        options,
        world: model.world_mut(),
        nodes: Vec::new(),
        files: FxHashMap::default(),
        pending: VecDeque::new(),
        units: Vec::new(),
        notes: Notes::default(),
    };
    let roots = library.add(contents, file_name(options.name), 0);
    library.files.insert(file_name(options.name).to_owned(), Ok(roots.clone()));
    while let Some(reference) = library.pending.pop_front() {
        library.follow(&reference);
    }
    let Library { nodes, units, notes, .. } = library;
    expand(nodes, &roots, &mut model)?;
    if model.instances().is_empty() {
        return Err(no_shape(&notes));
    }
    model.source_mut().units = units;
    model.source_mut().passed_over =
        notes.passed_over.into_iter().map(|(kind, count)| (kind.to_owned(), count)).collect();
    model.report_mut().findings = notes.findings;
    Ok(model)
}

impl Library<'_> {
    /// Returns the file's roots.
    fn add(&mut self, contents: Contents, path: &str, depth: usize) -> Vec<usize> {
        let first = self.nodes.len();
        self.nodes.extend(contents.nodes);
        for link in self.nodes[first..].iter_mut().flat_map(|node| &mut node.links) {
            link.child += first;
        }
        let roots: Vec<usize> = contents.roots.iter().map(|root| root + first).collect();
        for &root in &roots {
            if self.nodes[root].part.name.is_empty() {
                self.nodes[root].part.name = stem(path).to_owned();
            }
        }
        for (node, written) in contents.references {
            self.pending.push_back(Reference {
                node: node + first,
                paths: candidates(path, &written),
                depth: depth + 1,
            });
        }
        for unit in contents.units {
            if !self.units.contains(&unit) {
                self.units.push(unit);
            }
        }
        self.notes
            .absorb(contents.notes, if depth == 0 { String::new() } else { format!(" in {path}") });
        roots
    }

    fn follow(&mut self, Reference { node, paths, depth }: &Reference) {
        let mut first_cause = None;
        for path in paths {
            if !self.files.contains_key(path) {
                let outcome =
                    self.open(path, *depth).map(|contents| self.add(contents, path, *depth));
                self.files.insert(path.clone(), outcome);
            }
            match &self.files[path] {
                Ok(roots) => return self.stand_in(*node, &roots.clone()),
                Err(cause) => first_cause = first_cause.or(Some((path, cause.clone()))),
            }
        }
        if let Some((path, cause)) = first_cause {
            self.notes
                .lose(format_args!("file \"{path}\"{}", self.nodes[*node].whereabouts()), cause);
        }
    }

    fn open(&mut self, path: &str, depth: usize) -> Result<Contents, String> {
        let fetch = self.options.external.ok_or("other files are not being read")?;
        if depth > DEEPEST_REFERENCE {
            return Err(format!("files refer to each other more than {DEEPEST_REFERENCE} deep"));
        }
        let bytes = fetch(path).map_err(|error| error.to_string())?;
        let options = ReadOptions { mapped: None, ..*self.options };
        let contents =
            unpack(&bytes).and_then(|bytes| Contents::read(&bytes, &options, self.world));
        let contents = contents.map_err(|error| error.to_string())?;
        // A product with no shape is legal, but a file with neither stands for nothing.
        if contents.nodes.is_empty() {
            Err(no_shape(&contents.notes).to_string())
        } else {
            Ok(contents)
        }
    }

    /// Links a node to the root of its name, or else to every root.
    fn stand_in(&mut self, node: usize, roots: &[usize]) {
        let is_namesake =
            |root: &&usize| self.nodes[**root].part.name == self.nodes[node].part.name;
        let chosen = roots.iter().find(is_namesake).map_or(roots, std::slice::from_ref);
        let node = &mut self.nodes[node];
        node.links =
            chosen.iter().map(|&root| Link::new(node.source, root, DAffine3::IDENTITY)).collect();
        node.is_proxy = true;
    }
}

fn no_shape(notes: &Notes) -> ReadError {
    let others: Vec<&str> = notes.passed_over.keys().copied().collect();
    ReadError::no_shape(&notes.findings, "solids or surfaces", &others)
}
