use std::collections::VecDeque;

use hybrep_engine::model::NewPart;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::step::notes::Notes;
use crate::step::product::graph::{Link, Node};
use crate::step::product::painting::{LinkIndex, paint_links};
use crate::step::product::relations::{Relations, Relationship, Table};
use crate::step::product::representation::Representations;
use crate::step::shape::Shape;
use crate::step::style::Styles;
use crate::step::syntax::{File, Id, Kind};

/// The parts of one file.
#[derive(Debug, Default)]
pub struct Structure {
    /// Without bodies as yet.
    pub nodes: Vec<Node>,
    /// The shapes of each node.
    pub shapes: Vec<Vec<Shape>>,
    /// The nodes that no assembly uses.
    pub roots: Vec<usize>,
}

/// The usages of one product by another, which the parent's shape may place or repeat.
#[derive(Default)]
pub struct Pairing {
    /// Indices of links that still lack a placement.
    pub unplaced: VecDeque<usize>,
    /// How many were placed by a relationship alone.
    pub repeatable: usize,
}

pub struct Builder<'a> {
    pub file: &'a File<'a>,
    pub relations: &'a Relations,
    pub representations: &'a Representations,
    pub styles: &'a Styles,
    pub notes: &'a mut Notes,
    pub built: Structure,
    /// The node of each product definition, and of each representation or solid placed on its own.
    pub indices: FxHashMap<Id, usize>,
    /// Nodes whose content is still to be added, with the representations that hold it.
    pub pending: VecDeque<(usize, Vec<Id>)>,
    /// Relationships that place a representation outside any usage, and which end is the child, by
    /// the parent's end.
    pub inclusions: Table<(Relationship, usize)>,
    /// By the indices of parent and child.
    pub pairings: FxHashMap<(usize, usize), Pairing>,
    pub aliases: FxHashMap<Id, LinkIndex>,
    /// The representations and items that some node has taken.
    pub taken: FxHashSet<Id>,
}

impl Structure {
    /// Also settles the colours of `styles` that depend on the assembly.
    pub fn read(file: &File, styles: &mut Styles, notes: &mut Notes) -> Self {
        let relations = Relations::read(file, notes);
        let representations = Representations::read(file, &relations);
        let mut builder = Builder {
            file,
            relations: &relations,
            representations: &representations,
            styles,
            notes,
            built: Self::default(),
            indices: FxHashMap::default(),
            pending: VecDeque::new(),
            inclusions: Table::default(),
            pairings: FxHashMap::default(),
            aliases: FxHashMap::default(),
            taken: FxHashSet::default(),
        };
        builder.add_products();
        builder.add_usages();
        builder.find_inclusions();
        builder.fill_pending();
        builder.drop_placed_roots();
        builder.add_aspects();
        if builder.built.shapes.iter().all(Vec::is_empty) {
            builder.add_orphans();
        }
        builder.note_leftovers();
        let Builder { mut built, aliases, .. } = builder;
        paint_links(file, &relations, &aliases, (&mut built.nodes, &built.shapes), styles, notes);
        built
    }
}

impl Builder<'_> {
    pub fn add_node(&mut self, source: Id, part: NewPart, content: Vec<Id>) -> usize {
        let index = self.built.nodes.len();
        self.built.nodes.push(Node { source, part, ..Node::default() });
        self.built.shapes.push(Vec::new());
        self.indices.insert(source, index);
        self.pending.push_back((index, content));
        index
    }

    pub fn add_link(&mut self, parent: usize, link: Link) -> LinkIndex {
        let links = &mut self.built.nodes[parent].links;
        links.push(link);
        (parent, links.len() - 1)
    }

    /// Records that entity `id` stands for a link, which takes its colour.
    pub fn alias(&mut self, id: Id, (node, index): LinkIndex) {
        let link = &mut self.built.nodes[node].links[index];
        link.colour = self.styles.colour(id).or(link.colour);
        if !self.styles.placed.is_empty() || self.file.kind(id) == Kind::MappedItem {
            self.aliases.insert(id, (node, index));
        }
    }
}
