//! The grammar of both versions.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::lexer::Lexer;
use super::node::{MOST_DEPTH, Node, Value, Word, too_deep};
use super::prototype::{Prototype, Prototypes};
use crate::ReadError;
use crate::reading::shortened;
use crate::vrml::version::Version;

/// The kind of node that stands for the use of a name which has no node yet. A name gets its node
/// when that ends, so no node can hold itself.
pub const UNDEFINED: &[u8] = b"USE";

/// Whether the bytes start as VRML does.
pub fn recognise(bytes: &[u8]) -> bool {
    header(bytes).is_some()
}

/// What follows `#VRML`.
fn header(bytes: &[u8]) -> Option<&[u8]> {
    let (mark, rest) = bytes.trim_ascii_start().split_at_checked(b"#VRML".len())?;
    mark.eq_ignore_ascii_case(b"#VRML").then_some(rest.trim_ascii_start())
}

#[derive(Debug)]
pub struct Document {
    pub version: Version,
    pub roots: Vec<Arc<Node>>,
    /// What the prototypes of this file and of those before it have copied.
    pub copies: usize,
}

impl Document {
    pub fn parse(bytes: &[u8], copies: usize) -> Result<Self, ReadError> {
        let version = match header(bytes) {
            Some([b'V' | b'v', b'1', ..]) => Version::One,
            Some([b'V' | b'v', b'2', ..] | [b'9', b'7', ..]) => Version::Two,
            _ => return Err(ReadError::at("line 1", "expected #VRML V1.0 or #VRML V2.0")),
        };
        let mut parser = Parser {
            lexer: Lexer::new(bytes),
            scope: Scope::default(),
            prototypes: Prototypes::after(copies),
            is_in_prototype: false,
            depth: 0,
        };
        let mut roots = Vec::new();
        while parser.lexer.peek().is_some() {
            roots.extend(parser.statement()?);
        }
        Ok(Self { version, roots, copies: parser.prototypes.copies })
    }
}

#[derive(Default)]
struct Scope<'a> {
    nodes: FxHashMap<&'a [u8], Arc<Node>>,
    /// The index of each prototype, among those of the file.
    prototypes: FxHashMap<&'a [u8], usize>,
}

struct Parser<'a> {
    lexer: Lexer<'a>,
    scope: Scope<'a>,
    prototypes: Prototypes,
    is_in_prototype: bool,
    depth: usize,
}

impl<'a> Parser<'a> {
    /// A node, or something that may stand where one does.
    fn statement(&mut self) -> Result<Option<Arc<Node>>, ReadError> {
        match self.lexer.word("a node")? {
            b"NULL" => Ok(None),
            b"USE" => {
                let (name, line) = (self.lexer.word("a name")?, self.lexer.line);
                let undefined =
                    || Node { kind: UNDEFINED.into(), name: name.into(), line, ..Node::default() };
                Ok(Some(
                    self.scope.nodes.get(name).cloned().unwrap_or_else(|| Arc::new(undefined())),
                ))
            }
            b"DEF" => {
                let (name, kind) = (self.lexer.word("a name")?, self.lexer.word("a node")?);
                // Some exporters leave blanks in names.
                let kind = self.last_word_before_brace(kind)?;
                let node = self.node(kind, name)?;
                self.scope.nodes.extend(node.clone().map(|node| (name, node)));
                Ok(node)
            }
            word if self.declaration(word)? => Ok(None),
            kind => self.node(kind, b""),
        }
    }

    fn last_word_before_brace(&mut self, mut word: &'a [u8]) -> Result<&'a [u8], ReadError> {
        let line = self.lexer.line;
        while self.lexer.peek() != Some(b'{') && self.lexer.line == line {
            word = self.lexer.word("\"{\"")?;
        }
        Ok(word)
    }

    /// Reads a route or a prototype, if `keyword` starts one.
    fn declaration(&mut self, keyword: &[u8]) -> Result<bool, ReadError> {
        match keyword {
            b"ROUTE" => {
                while self.lexer.word("TO")? != b"TO" {}
                self.lexer.word("the end of a route")?;
            }
            b"EXTERNPROTO" => {
                self.lexer.word("a name")?;
                self.lexer.expect(b'[')?;
                while !self.lexer.takes(b']') {
                    self.lexer.word("a declaration")?;
                }
                self.value()?;
            }
            b"PROTO" => self.nested(Self::prototype)?,
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn nested<T>(
        &mut self,
        parse: impl FnOnce(&mut Self) -> Result<T, ReadError>,
    ) -> Result<T, ReadError> {
        if self.depth == MOST_DEPTH {
            return Err(self.lexer.error(too_deep()));
        }
        self.depth += 1;
        let result = parse(self);
        self.depth -= 1;
        result
    }

    fn prototype(&mut self) -> Result<(), ReadError> {
        let name = self.lexer.word("a name")?;
        let (mut defaults, mut body) = (Node::default(), Vec::new());
        self.lexer.expect(b'[')?;
        while !self.lexer.takes(b']') {
            let keyword = self.lexer.word("a declaration")?;
            defaults.fields.extend(self.field(keyword)?);
        }
        self.lexer.expect(b'{')?;
        let outer_nodes = std::mem::take(&mut self.scope.nodes);
        let was_in_prototype = std::mem::replace(&mut self.is_in_prototype, true);
        while !self.lexer.takes(b'}') {
            body.extend(self.statement()?);
        }
        (self.scope.nodes, self.is_in_prototype) = (outer_nodes, was_in_prototype);
        defaults.sort_fields();
        // Only its first node is shown.
        let index = self.prototypes.add(Prototype { defaults, body: body.into_iter().next() });
        self.scope.prototypes.insert(name, index);
        Ok(())
    }

    /// `None` for an instance of an empty prototype.
    fn node(&mut self, kind: &[u8], name: &[u8]) -> Result<Option<Arc<Node>>, ReadError> {
        let prototype = self.scope.prototypes.get(kind).copied();
        let line = self.lexer.line;
        let mut node = Node {
            kind: kind.into(),
            name: shortened(name).into(),
            line,
            prototype,
            ..Node::default()
        };
        self.lexer.expect(b'{')?;
        self.nested(|this| this.fields(&mut node.fields))?;
        node.sort_fields();
        let node = match prototype.filter(|_| !self.is_in_prototype) {
            Some(prototype) => self.prototypes.expand(prototype, &node),
            None => node.sealed().map(Some),
        };
        node.map_err(|cause| ReadError::at(format!("line {line}"), cause))
    }

    fn fields(&mut self, fields: &mut Vec<(Word, Value)>) -> Result<(), ReadError> {
        let mut children = Vec::new();
        while !self.lexer.takes(b'}') {
            if self.lexer.is_at_node() {
                children.extend(self.statement()?);
                continue;
            }
            let name = self.lexer.word("a field or \"}\"")?;
            if !self.declaration(name)? {
                fields.extend(self.field(name)?);
            }
        }
        // In VRML 1.0 they stand in the node itself.
        if !children.is_empty() {
            fields.push((Word::from_slice(b"children"), Value::Nodes(children)));
        }
        Ok(())
    }

    /// A field with its value, which may be declared on the spot. `None` for an event.
    fn field(&mut self, first: &'a [u8]) -> Result<Option<(Word, Value)>, ReadError> {
        let is_event = matches!(first, b"eventIn" | b"eventOut");
        let mut name = first;
        if is_event || matches!(first, b"field" | b"exposedField") {
            self.lexer.word("a type")?;
            name = self.lexer.word("a name")?;
        }
        let is_mapped = self.lexer.clone().word("").is_ok_and(|word| word == b"IS");
        Ok(if is_event && !is_mapped { None } else { Some((name.into(), self.value()?)) })
    }

    fn value(&mut self) -> Result<Value, ReadError> {
        if self.lexer.takes(b'(') {
            return Ok(Value::Words(Arc::new(self.lexer.mask()?)));
        }
        let is_list = self.lexer.takes(b'[');
        let numbers = self.lexer.numbers()?;
        if !numbers.is_empty() {
            if is_list && !self.lexer.takes(b']') {
                return Err(self.lexer.unexpected("a number or \"]\""));
            }
            return Ok(Value::Numbers(Arc::new(numbers)));
        }
        let (mut words, mut nodes) = (Vec::new(), Vec::new());
        while !(is_list && self.lexer.takes(b']')) {
            if self.lexer.takes(b'"') {
                words.push(self.lexer.string()?);
            } else if self.lexer.is_at_node() {
                nodes.extend(self.statement()?);
            } else {
                match self.lexer.word("a value")? {
                    b"IS" if !is_list => return Ok(Value::Is(self.lexer.word("a name")?.into())),
                    word if !self.declaration(word)? => words.push(word.into()),
                    _ => {}
                }
            }
            if !is_list {
                break;
            }
        }
        Ok(if nodes.is_empty() { Value::Words(Arc::new(words)) } else { Value::Nodes(nodes) })
    }
}
