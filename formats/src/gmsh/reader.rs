use glam::DVec3;
use hybrep_engine::cells::CellDraft;
use hybrep_engine::model::Model;
use rustc_hash::FxHashMap;

use super::elements::Type;
use crate::cells::{Cursor, Element, Order, Scalar, Zones, node_index};
use crate::error::ReadError;
use crate::facets::quoted;
use crate::reading::{Names, ReadOptions, Unit};

const INT: Scalar = Scalar::Signed(4);
const DOUBLE: Scalar = Scalar::Float(8);

/// An entity or a physical group: its dimension and its tag.
type Key = (i64, i64);

/// Whether unpacked bytes start as a Gmsh mesh.
pub fn recognise(bytes: &[u8]) -> bool {
    let mut cursor = Cursor::new(bytes);
    match cursor.word() {
        b"$Comments" => cursor.pass(b"$MeshFormat"),
        word => word == b"$MeshFormat",
    }
}

/// Reads an [unpacked](crate::unpack) mesh as one zone, with a block for each physical group, or
/// else for each entity.
pub fn read(bytes: &[u8], options: &ReadOptions<'_>) -> Result<Model, ReadError> {
    let mut cursor = Cursor::new(bytes);
    cursor.pass(b"$MeshFormat");
    let (version, form, size): (f64, i64, i64) =
        (cursor.written()?, cursor.written()?, cursor.written()?);
    if !(2.0..3.0).contains(&version) && version != 4.1 {
        return Err(cursor.error(format!("version {version} is not read; save as 4.1 or 2.2")));
    }
    if form != 0 {
        cursor.line();
        cursor.order = Some(match (cursor.rest().get(..4), size) {
            (Some([1, 0, 0, 0]), 4 | 8) => Order::Little,
            (Some([0, 0, 0, 1]), 4 | 8) => Order::Big,
            _ => return Err(cursor.error("the binary header is damaged")),
        });
    }
    cursor.pass(b"$EndMeshFormat");
    let unit = options.units.unwrap_or(Unit::MILLIMETRE);
    let mut file = File {
        cursor,
        is_old: version < 3.0,
        size: Scalar::Unsigned(size as usize),
        names: FxHashMap::default(),
        groups: FxHashMap::default(),
        zones: Zones::default(),
    };
    let mut mesh = None;
    while let word @ [_, ..] = file.cursor.word() {
        let [b'$', section @ ..] = word else { continue };
        file.cursor.line();
        match (section, &mut mesh) {
            (b"PhysicalNames", _) => file.physical_names(options)?,
            (b"Entities", _) if !file.is_old => file.entities()?,
            (b"Nodes", None) => mesh = Some(Mesh::new(file.nodes()?, unit)?),
            (b"Elements", Some(mesh)) if file.is_old => file.old_elements(mesh)?,
            (b"Elements", Some(mesh)) => file.elements(mesh)?,
            (b"Nodes" | b"Elements", _) => {
                return Err(file.cursor.error("one $Nodes section must come before $Elements"));
            }
            _ => {
                let is_field = section.ends_with(b"Data");
                file.zones.outcome.pass_over("fields", usize::from(is_field));
                if file.cursor.pass(&[b"$End", section].concat()) {
                    continue;
                }
            }
        }
        if file.cursor.word() != [b"$End", section].concat() {
            let cause = format!("section {} does not end where its counts say", quoted(word));
            return Err(file.cursor.error(cause));
        }
    }
    let mut zones = file.zones;
    mesh.into_iter().for_each(|mesh| zones.push(String::new(), mesh.draft));
    let form = if form == 0 { "text" } else { "binary" };
    zones.finish(options, &format!("Gmsh {version} ({form})"), unit)
}

struct File<'a> {
    cursor: Cursor<'a>,
    is_old: bool,
    /// The counts and tags of version 4.
    size: Scalar,
    names: FxHashMap<Key, String>,
    /// The first physical group of each entity.
    groups: FxHashMap<Key, i64>,
    zones: Zones,
}

struct Mesh {
    draft: CellDraft,
    /// Empty if the tags count up from 1.
    indices: FxHashMap<i64, u32>,
    /// Those of the last element.
    nodes: Vec<u32>,
}

impl Mesh {
    fn new(nodes: Vec<(u64, DVec3)>, unit: Unit) -> Result<Self, ReadError> {
        let mut indices = FxHashMap::default();
        if !nodes.iter().map(|node| node.0).eq(1..=nodes.len() as u64) {
            for (&(tag, _), index) in nodes.iter().zip(0..) {
                if indices.insert(tag as i64, index).is_some() {
                    return Err(ReadError::at("$Nodes", format!("node {tag} is given twice")));
                }
            }
        }
        Ok(Self { draft: Zones::draft(nodes.into_iter(), unit)?, indices, nodes: Vec::new() })
    }

    fn read_nodes(
        &mut self,
        cursor: &mut Cursor,
        count: usize,
        of: Scalar,
    ) -> Result<(), ReadError> {
        self.nodes.clear();
        for _ in 0..count {
            let tag = cursor.number(of)?;
            self.nodes.push(match self.indices.is_empty() {
                true => node_index(tag, 1),
                false => self.indices.get(&tag).copied().unwrap_or(u32::MAX),
            });
        }
        Ok(())
    }
}

impl File<'_> {
    fn physical_names(&mut self, options: &ReadOptions) -> Result<(), ReadError> {
        let mut raw = Vec::new();
        for _ in 0..self.cursor.written_count()? {
            let (key, line) =
                ((self.cursor.written()?, self.cursor.written()?), self.cursor.line());
            raw.push((key, line.split(|&byte| byte == b'"').nth(1).unwrap_or(line)));
        }
        let names = Names::new(options.encoding, raw.iter().map(|it| it.1));
        self.names.extend(raw.iter().map(|&(key, name)| (key, names.decode(name))));
        self.zones.outcome.report.findings.extend(names.warning());
        Ok(())
    }

    fn entities(&mut self) -> Result<(), ReadError> {
        let Self { cursor, size, groups, .. } = self;
        for (count, dimension) in cursor.numbers::<i64>(4, *size)?.into_iter().zip(0..) {
            for _ in 0..cursor.bounded(count)? {
                let tag = cursor.number(INT)?;
                cursor.numbers::<f64>(if dimension == 0 { 3 } else { 6 }, DOUBLE)?;
                let mut list = || cursor.count(*size).and_then(|it| cursor.numbers::<i64>(it, INT));
                groups.extend(list()?.first().map(|&group| ((dimension, tag), group)));
                if dimension > 0 {
                    list()?;
                }
            }
        }
        Ok(())
    }

    fn point(&mut self) -> Result<DVec3, ReadError> {
        let mut next = || self.cursor.number(DOUBLE);
        Ok(DVec3::new(next()?, next()?, next()?))
    }

    /// The count that opens a section: of items in version 2, and of their blocks in version 4.
    fn opening(&mut self) -> Result<usize, ReadError> {
        if self.is_old {
            let count = self.cursor.written_count()?;
            self.cursor.order.is_some().then(|| self.cursor.line());
            return Ok(count);
        }
        let blocks = self.cursor.count(self.size)?;
        self.cursor.numbers::<i64>(3, self.size).map(|_| blocks)
    }

    fn nodes(&mut self) -> Result<Vec<(u64, DVec3)>, ReadError> {
        let mut nodes = Vec::new();
        for _ in 0..self.opening()? {
            if self.is_old {
                nodes.push((self.cursor.number::<i64>(INT)? as u64, self.point()?));
                continue;
            }
            let head = self.cursor.numbers::<i64>(3, INT)?;
            let parameters = if head[2] == 0 { 0 } else { head[0].clamp(0, 3) as usize };
            let count = self.cursor.count(self.size)?;
            for tag in self.cursor.numbers::<i64>(count, self.size)? {
                nodes.push((tag as u64, self.point()?));
                self.cursor.numbers::<f64>(parameters, DOUBLE)?;
            }
        }
        Ok(nodes)
    }

    fn element_type(&mut self) -> Result<Type, ReadError> {
        Type::of(self.cursor.number(INT)?).map_err(|cause| self.cursor.error(cause))
    }

    fn start_block(&self, mesh: &mut Mesh, of: Type, entity: i64, group: Option<i64>) {
        let noun = if of.dimension == 3 { "volume" } else { "surface" };
        let name = match group {
            Some(group) => (self.names.get(&(of.dimension, group)).cloned())
                .unwrap_or_else(|| format!("physical {noun} {group}")),
            None => format!("{noun} {entity}"),
        };
        if of.element != Element::Wire {
            mesh.draft.start_block(&name);
        }
    }

    fn elements(&mut self, mesh: &mut Mesh) -> Result<(), ReadError> {
        for _ in 0..self.opening()? {
            let key: Key = (self.cursor.number(INT)?, self.cursor.number(INT)?);
            let of = self.element_type()?;
            self.start_block(mesh, of, key.1, self.groups.get(&key).copied());
            for _ in 0..self.cursor.count(self.size)? {
                let id = self.cursor.number::<i64>(self.size)? as u64;
                mesh.read_nodes(&mut self.cursor, of.nodes, self.size)?;
                self.zones.add(&mut mesh.draft, of.element, id, &mesh.nodes)?;
            }
        }
        Ok(())
    }

    fn old_elements(&mut self, mesh: &mut Mesh) -> Result<(), ReadError> {
        // A binary file gives the type and the number of tags once for a run of elements.
        let mut run: Option<(Type, usize, usize)> = None;
        let (mut block, mut before) = (None, Vec::new());
        for _ in 0..self.opening()? {
            while self.cursor.order.is_some() && run.is_none_or(|(_, left, _)| left == 0) {
                run =
                    Some((self.element_type()?, self.cursor.count(INT)?, self.cursor.count(INT)?));
            }
            let id = self.cursor.number::<i64>(INT)? as u64;
            let (of, tags) = match &mut run {
                Some((of, left, tags)) => {
                    *left -= 1;
                    (*of, *tags)
                }
                None => (self.element_type()?, self.cursor.count(INT)?),
            };
            let tags = self.cursor.numbers::<i64>(tags, INT)?;
            let [group, entity] = [0, 1].map(|at| tags.get(at).copied().unwrap_or(0));
            std::mem::swap(&mut before, &mut mesh.nodes);
            mesh.read_nodes(&mut self.cursor, of.nodes, INT)?;
            if block != Some((of.dimension, group, entity)) {
                // An element is written again for each further group that it is in.
                if block.is_some() && before == mesh.nodes {
                    continue;
                }
                block = Some((of.dimension, group, entity));
                self.start_block(mesh, of, entity, Some(group).filter(|&group| group != 0));
            }
            self.zones.add(&mut mesh.draft, of.element, id, &mesh.nodes)?;
        }
        Ok(())
    }
}
