//! Expands an instance of a prototype into a copy of its body.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::node::{MOST_DEPTH, Node, Value, too_deep};

/// The nodes and fields that all the instances of a model may copy. Nesting multiplies.
const MOST_COPIES: usize = 4_000_000;
/// A long word counts as one more for so many bytes.
const BYTES_A_COPY: usize = 64;

#[derive(Debug)]
pub struct Prototype {
    /// Its fields are those of the interface.
    pub defaults: Node,
    pub body: Option<Arc<Node>>,
}

/// The prototypes of a file. Each can use only earlier ones.
#[derive(Debug, Default)]
pub struct Prototypes {
    all: Vec<Arc<Prototype>>,
    pub copies: usize,
    depth: usize,
}

type Expanded = Result<Option<Arc<Node>>, String>;

/// One instance on its way.
struct Call<'a> {
    arguments: [&'a Node; 2],
    /// What became of each node of the body, so that what it shares stays shared.
    copies: FxHashMap<*const Node, Option<Arc<Node>>>,
}

impl Prototypes {
    /// Other files of the model have made so many `copies`.
    pub fn after(copies: usize) -> Self {
        Self { copies, ..Self::default() }
    }

    pub fn add(&mut self, prototype: Prototype) -> usize {
        self.all.push(Arc::new(prototype));
        self.all.len() - 1
    }

    pub fn expand(&mut self, index: usize, instance: &Node) -> Expanded {
        let prototype = Arc::clone(&self.all[index]);
        let Some(body) = &prototype.body else { return Ok(None) };
        let mut call =
            Call { arguments: [instance, &prototype.defaults], copies: FxHashMap::default() };
        self.copy(body, if instance.name.is_empty() { body } else { instance }, &mut call)
    }

    /// The copy takes its name from `namesake`.
    fn copy(&mut self, node: &Node, namesake: &Node, call: &mut Call) -> Expanded {
        let words = node.fields.iter().map(|(field, _)| field).chain([&node.kind, &namesake.name]);
        self.spend(
            1 + node.fields.len() + words.map(|word| word.len() / BYTES_A_COPY).sum::<usize>(),
        )?;
        if self.depth == MOST_DEPTH {
            return Err(too_deep());
        }
        self.depth += 1;
        let (kind, name) = (node.kind.clone(), namesake.name.clone());
        let mut copy = Node { kind, name, line: node.line, ..Node::default() };
        for (field, value) in &node.fields {
            copy.fields.extend(self.value(value, call)?.map(|value| (field.clone(), value)));
        }
        let copy = match node.prototype {
            Some(inner) => self.expand(inner, &copy),
            None => copy.sealed().map(Some),
        };
        self.depth -= 1;
        copy
    }

    fn value(&mut self, value: &Value, call: &mut Call) -> Result<Option<Value>, String> {
        let value = match value {
            Value::Is(name) => call.arguments.iter().find_map(|node| node.value(name)).cloned(),
            Value::Nodes(nodes) => {
                let mut copies = Vec::with_capacity(nodes.len());
                for node in nodes {
                    if !call.copies.contains_key(&Arc::as_ptr(node)) {
                        let copy = self.copy(node, node, call)?;
                        call.copies.insert(Arc::as_ptr(node), copy);
                    }
                    copies.extend(call.copies[&Arc::as_ptr(node)].clone());
                }
                Some(Value::Nodes(copies))
            }
            plain => Some(plain.clone()),
        };
        if let Some(Value::Nodes(nodes)) = &value {
            self.spend(nodes.len())?;
        }
        Ok(value)
    }

    fn spend(&mut self, copies: usize) -> Result<(), String> {
        self.copies += copies;
        if self.copies > MOST_COPIES {
            return Err(format!(
                "the prototypes multiply out to over {MOST_COPIES} nodes and fields"
            ));
        }
        Ok(())
    }
}
