//! The walk through the nodes of either version, which makes each distinct item once.

use std::sync::Arc;

use glam::{DAffine3, DVec3};
use rustc_hash::FxHashMap;

use super::item::{Content, Item, Key, Link, Scene, Shape, State, place};
use crate::facets::{Outcome, WIREFRAME, quoted};
use crate::reading::{file_name, weight_of_name};
use crate::vrml::names::name_of;
use crate::vrml::reading::syntax::{Document, MOST_DEPTH, Node, UNDEFINED};
use crate::vrml::version::Version;
use crate::{ReadError, ReadOptions};

/// A walk takes at most this many steps more than the files have bytes. In VRML 1.0 a node that is
/// used again must be walked again, since it inherits.
const SPARE_STEPS: usize = 4_000_000;

/// The item of a node, unless it shows nothing.
pub type Walked = Result<Option<usize>, ReadError>;

/// A node, and each item in it with the bits of its map.
type GroupKey = (*const Node, Vec<(usize, [u64; 12])>);

pub struct Walker<'a> {
    pub options: &'a ReadOptions<'a>,
    pub outcome: &'a mut Outcome,
    pub scene: Scene,
    /// The files that are being walked, the root first.
    pub open_files: Vec<Arc<str>>,
    pub files: FxHashMap<String, Option<usize>>,
    /// What prototypes have copied so far.
    pub copies: usize,
    /// They are kept so that no address in a key is used again.
    documents: Vec<Document>,
    known: FxHashMap<Key, Option<usize>>,
    groups: FxHashMap<GroupKey, usize>,
    depth: usize,
    steps: usize,
}

impl Scene {
    pub fn of(
        bytes: &[u8],
        options: &ReadOptions,
        outcome: &mut Outcome,
    ) -> Result<Self, ReadError> {
        let document = Document::parse(bytes, 0)?;
        let mut walker = Walker {
            options,
            outcome,
            scene: Self { version: document.version, items: Vec::new(), bytes: bytes.len() },
            open_files: vec![file_name(options.name).into()],
            files: FxHashMap::default(),
            copies: document.copies,
            documents: Vec::new(),
            known: FxHashMap::default(),
            groups: FxHashMap::default(),
            depth: 0,
            steps: 0,
        };
        if walker.document(document)?.is_none() {
            walker.scene.items.clear();
        }
        Ok(walker.scene)
    }
}

impl Walker<'_> {
    pub fn document(&mut self, document: Document) -> Walked {
        let links = match document.version {
            Version::One => self.run(&document.roots, &mut State::default())?.0,
            Version::Two => self.children(&document.roots)?,
        };
        self.documents.push(document);
        Ok((!links.is_empty()).then(|| self.add(Vec::new(), Content::Group(links))))
    }

    /// Takes one step down into `node`.
    pub fn descend<T>(
        &mut self,
        node: &Node,
        walk: impl FnOnce(&mut Self) -> Result<T, ReadError>,
    ) -> Result<T, ReadError> {
        self.steps += 1 + weight_of_name(&node.name);
        if self.depth == MOST_DEPTH || self.steps > self.scene.bytes + SPARE_STEPS {
            let cause = "the nodes and files nest too deep, or multiply out too far";
            return Err(ReadError::at(self.place(node), cause));
        }
        self.depth += 1;
        let result = walk(self);
        self.depth -= 1;
        result
    }

    /// What `walk` gave when `node` was first seen in this state.
    pub fn once(
        &mut self,
        node: &Arc<Node>,
        state: &State,
        walk: impl FnOnce(&mut Self) -> Walked,
    ) -> Walked {
        if let Some(&item) = self.known.get(&state.key(node)) {
            return Ok(item);
        }
        let item = walk(self)?;
        self.known.insert(state.key(node), item);
        Ok(item)
    }

    /// A node that holds the same as before is the same item, whatever it inherited.
    pub fn group(&mut self, node: &Arc<Node>, links: Vec<Link>) -> Option<usize> {
        if links.is_empty() {
            return None;
        }
        let bits = links.iter().map(|link| (link.item, link.map.to_cols_array().map(f64::to_bits)));
        let (key, next) = ((Arc::as_ptr(node), bits.collect()), self.scene.items.len());
        let item = *self.groups.entry(key).or_insert(next);
        Some(if item == next { self.add(name_of(&node.name), Content::Group(links)) } else { item })
    }

    /// `None`, with a loss, if the map leaves nothing of the item.
    pub fn link(&mut self, node: &Node, item: usize, map: DAffine3) -> Option<Link> {
        if map.is_finite() && map.matrix3.determinant().is_normal() {
            return Some(Link { item, map });
        }
        self.lose(node, "its transform flattens it, or is not finite");
        None
    }

    pub fn shape(
        &mut self,
        name: &[u8],
        geometry: &Arc<Node>,
        state: State,
        version: Version,
    ) -> Walked {
        self.once(geometry, &state.clone(), |this| {
            let shape = Shape { geometry: Arc::clone(geometry), state, version, file: this.file() };
            Ok(Some(this.add(name_of(name), Content::Shape(shape))))
        })
    }

    /// Accounts for a node that is no group, no state and no faces.
    pub fn pass_over(&mut self, node: &Node) {
        let kind = match &node.kind[..] {
            UNDEFINED => {
                return self
                    .lose(node, &format!("{} is used before it is defined", quoted(&node.name)));
            }
            b"IndexedLineSet" | b"PointSet" => WIREFRAME,
            b"Text" | b"AsciiText" => "text",
            b"ImageTexture" | b"PixelTexture" | b"MovieTexture" | b"Texture2" => "textures",
            b"Viewpoint" | b"PerspectiveCamera" | b"OrthographicCamera" => "cameras",
            b"DirectionalLight" | b"PointLight" | b"SpotLight" => "lights",
            b"Info" | b"WorldInfo" | b"NavigationInfo" | b"Background" | b"Fog" | b"FontStyle" => {
                return;
            }
            b"Texture2Transform" | b"TextureCoordinate2" => return,
            b"Script" | b"Sound" => "behaviour",
            kind if kind.ends_with(b"Sensor") || kind.ends_with(b"Interpolator") => "behaviour",
            _ => "other nodes",
        };
        self.outcome.pass_over(kind, 1);
    }

    pub fn lose(&mut self, node: &Node, cause: &str) {
        let file = self.file();
        self.outcome.lose(|| place(node, &file), cause);
    }

    fn place(&self, node: &Node) -> String {
        place(node, &self.file())
    }

    fn file(&self) -> Arc<str> {
        self.open_files[1..].last().cloned().unwrap_or_default()
    }

    fn add(&mut self, name: Vec<u8>, content: Content) -> usize {
        self.scene.items.push(Item { name, content });
        self.scene.items.len() - 1
    }
}

/// The map of a `Transform` node, whose field for the scale is called `scale`.
pub fn transform(node: &Node, scale: &str) -> DAffine3 {
    let (centre, stretch) = (node.vector("center", DVec3::ZERO), node.rotation("scaleOrientation"));
    let shift = node.vector("translation", DVec3::ZERO) + centre;
    DAffine3::from_scale_rotation_translation(
        node.vector(scale, DVec3::ONE),
        node.rotation("rotation") * stretch,
        shift,
    ) * DAffine3::from_quat(stretch.inverse())
        * DAffine3::from_translation(-centre)
}

/// The child of a switch that is shown.
pub fn chosen(children: &[Arc<Node>], choice: f64) -> &[Arc<Node>] {
    let child = children.get(choice as usize).filter(|_| choice >= 0.0);
    child.map_or(&[], std::slice::from_ref)
}
