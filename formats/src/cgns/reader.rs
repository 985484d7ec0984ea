//! From the tree to zones.

use glam::DVec3;
use hybrep_engine::cells::CellDraft;
use hybrep_engine::model::Model;

use super::adf::{self, Adf};
use super::elements::{MIXED, NFACE, NGON, element_of};
use super::hdf5::{self, Hdf5};
use super::tree::{Data, Fault, LINKED, Node, Store, text};
use crate::cells::{Number, Zones, node_index};
use crate::error::ReadError;
use crate::facets::Outcome;
use crate::reading::{ReadOptions, Unit, printable};

/// Some writers leave the offset of a `DataConversion` unset.
const LARGEST_OFFSET: f64 = 1e12;

/// Whether unpacked bytes start as an ADF or HDF5 file.
pub fn recognise(bytes: &[u8]) -> bool {
    adf::recognise(bytes) || hdf5::recognise(bytes)
}

/// Reads every zone of an [unpacked](crate::unpack) file, with a block for each section.
pub fn read(bytes: &[u8], options: &ReadOptions<'_>) -> Result<Model, ReadError> {
    let at_start = |cause: Fault| ReadError::at("the header", cause);
    let (store, format): (Box<dyn Store>, _) = match adf::recognise(bytes) {
        true => (Box::new(Adf::new(bytes).map_err(at_start)?), "CGNS (ADF)"),
        false => (Box::new(Hdf5::new(bytes).map_err(at_start)?), "CGNS (HDF5)"),
    };
    let root = Node { address: store.root().map_err(at_start)?, ..Node::default() };
    let root = Place::new(&*store, root, String::new())?;
    let bases = root.all("CGNSBase_t")?;
    if bases.is_empty() {
        return Err(ReadError::new("it is an HDF5 or ADF file with no CGNS base"));
    }
    let (mut zones, mut unit) = (Zones::default(), options.units.unwrap_or(Unit::MILLIMETRE));
    let unstated = unit;
    for base in bases {
        base.refuse_links(|_| base.all("Zone_t").is_ok_and(|zones| zones.is_empty()))?;
        for zone in base.all("Zone_t")? {
            unit = read_zone(&zone, base.unit(unstated)?, &mut zones)?;
        }
    }
    zones.finish(options, format, unit)
}

/// A node with its children.
struct Place<'s> {
    store: &'s dyn Store,
    node: Node,
    path: String,
    children: Vec<Node>,
}

impl<'s> Place<'s> {
    fn new(store: &'s dyn Store, node: Node, path: String) -> Result<Self, ReadError> {
        let mut place = Self { store, node, path, children: Vec::new() };
        let children =
            if place.node.is_link { Err(LINKED) } else { store.children(place.node.address) };
        place.children = children.map_err(|cause| place.error(cause))?;
        Ok(place)
    }

    fn error(&self, cause: impl Into<String>) -> ReadError {
        ReadError::at(format!("node {}/", printable(&self.path)), cause)
    }

    fn enter(&self, child: &Node) -> Result<Self, ReadError> {
        Self::new(self.store, child.clone(), format!("{}/{}", self.path, child.name))
    }

    fn all(&self, label: &str) -> Result<Vec<Self>, ReadError> {
        self.children.iter().filter(|it| it.label == label).map(|it| self.enter(it)).collect()
    }

    fn find(&self, name: &str) -> Result<Option<Self>, ReadError> {
        self.children.iter().find(|it| it.name == name).map(|it| self.enter(it)).transpose()
    }

    fn child(&self, name: &str) -> Result<Self, ReadError> {
        self.find(name)?.ok_or_else(|| self.error(format!("it has no {name}")))
    }

    /// A link has no label, so only what is missing tells that it stands for part of the mesh.
    fn refuse_links(&self, is_needed: impl FnOnce(&Node) -> bool) -> Result<(), ReadError> {
        let link = self.children.iter().find(|child| child.is_link).filter(|link| is_needed(link));
        link.map_or(Ok(()), |link| self.enter(link).map(drop))
    }

    fn data(&self) -> Result<Data<'s>, ReadError> {
        self.store.data(self.node.address).map_err(|cause| self.error(cause))
    }

    fn numbers<T: Number>(&self) -> Result<Vec<T>, ReadError> {
        Ok(self.data()?.numbers().collect())
    }

    /// The unit of length that it states, or else `above`.
    fn unit(&self, above: Unit) -> Result<Unit, ReadError> {
        let Some(units) = self.find("DimensionalUnits")? else { return Ok(above) };
        Ok(text(units.data()?.bytes.get(32..64).unwrap_or_default()).parse().unwrap_or(above))
    }
}

fn read_zone(zone: &Place, above: Unit, zones: &mut Zones) -> Result<Unit, ReadError> {
    let sizes: Vec<i64> = zone.numbers()?;
    let counts = sizes[..sizes.len() / 3].iter().map(|&count| usize::try_from(count).ok());
    let counts = counts.collect::<Option<Vec<_>>>().filter(|it| (1..=3).contains(&it.len()));
    let counts = counts.ok_or_else(|| zone.error("its sizes are wrong"))?;
    let grid = zone.child("GridCoordinates")?;
    let unit = grid.child("CoordinateX")?.unit(grid.unit(zone.unit(above)?)?)?;
    let within = |error: ReadError| zone.error(error.to_string());
    let mut draft = Zones::draft((1..).zip(nodes(&grid, &counts, &mut zones.outcome)?), unit)
        .map_err(within)?;
    let kind = zone.find("ZoneType")?.map(|it| it.data()).transpose()?;
    if kind.is_some_and(|kind| text(&kind.bytes) == "Unstructured") {
        let sections = zone.all("Elements_t")?;
        zone.refuse_links(|_| sections.is_empty())?;
        sections.iter().try_for_each(|section| read_section(section, &mut draft, zones))?;
    } else {
        zones.add_grid(&mut draft, &counts, 1).map_err(within)?;
    }
    for link in zone.children.iter().filter(|child| child.is_link) {
        zones.outcome.warn(printable(&format!("node {}/{}/", zone.path, link.name)), LINKED);
    }
    for (label, kind) in [("FlowSolution_t", "fields"), ("ZoneBC_t", "boundary conditions")] {
        zones.outcome.pass_over(kind, zone.all(label)?.iter().map(|it| it.children.len()).sum());
    }
    zones.push(printable(&zone.node.name), draft);
    Ok(unit)
}

/// The nodes of a zone with `counts` of them each way, without the rind of ghost nodes about them.
fn nodes(grid: &Place, counts: &[usize], outcome: &mut Outcome) -> Result<Vec<DVec3>, ReadError> {
    let rind = grid.find("Rind")?.map_or(Ok(Vec::new()), |rind| rind.numbers::<i64>())?;
    let rind = |at: usize| rind.get(at).map_or(0, |&layers| layers.max(0) as usize);
    let count = |axis: usize| counts.get(axis).copied().unwrap_or(1);
    let stored = [0, 1, 2]
        .map(|axis| count(axis).saturating_add(rind(2 * axis)).saturating_add(rind(2 * axis + 1)));
    let total = stored.into_iter().fold(1, usize::saturating_mul);
    let mut nodes = Vec::new();
    for (axis, name) in ["CoordinateX", "CoordinateY", "CoordinateZ"].into_iter().enumerate() {
        let Some(array) = grid.find(name)? else { continue };
        let values: Vec<f64> = array.numbers()?;
        if values.len() != total {
            return Err(array.error(format!("it has {} values for {total} nodes", values.len())));
        }
        let conversion = array.find("DataConversion")?.map_or(Ok(Vec::new()), |it| it.numbers())?;
        let [scale, mut offset]: [f64; 2] = conversion.try_into().unwrap_or([1.0, 0.0]);
        if offset.abs() > LARGEST_OFFSET {
            let cause = format!("its offset of {offset:.3e} is absurd, and is taken as 0");
            outcome.warn(printable(&format!("node {}/", array.path)), cause);
            offset = 0.0;
        }
        nodes.resize(total, DVec3::ZERO);
        nodes.iter_mut().zip(values).for_each(|(node, value)| node[axis] = value * scale + offset);
    }
    let is_own = |index: usize| {
        let place =
            [index % stored[0], index / stored[0] % stored[1], index / stored[0] / stored[1]];
        (0..3).all(|axis| place[axis].wrapping_sub(rind(2 * axis)) < count(axis))
    };
    if (0..6).any(|at| rind(at) > 0) {
        let mut indices = 0..;
        nodes.retain(|_| indices.next().is_some_and(is_own));
    }
    Ok(nodes)
}

fn read_section(
    section: &Place,
    draft: &mut CellDraft,
    zones: &mut Zones,
) -> Result<(), ReadError> {
    let code = section.numbers::<i64>()?.first().copied().unwrap_or(0);
    if code == NGON || code == NFACE {
        return Err(section.error("polygons and polyhedra (NGON_n, NFACE_n) are not read"));
    }
    let [first @ (0..), last] = section.child("ElementRange")?.numbers::<i64>()?[..] else {
        return Err(section.error("its range of elements is wrong"));
    };
    let data = section.child("ElementConnectivity")?.data()?;
    let (mut numbers, mut nodes) = (data.numbers::<i64>(), Vec::new());
    draft.start_block(&printable(&section.node.name));
    for id in first..=last {
        let cut_short = || section.error(format!("its list of nodes ends before cell {id}"));
        let code = if code == MIXED { numbers.next().ok_or_else(cut_short)? } else { code };
        let (element, count) = element_of(code)
            .ok_or_else(|| section.error(format!("cell {id} has the unknown type {code}")))?;
        nodes.clear();
        nodes.extend(numbers.by_ref().take(count).map(|node| node_index(node, 1)));
        if nodes.len() < count {
            return Err(cut_short());
        }
        zones.add(draft, element, id as u64, &nodes).map_err(|it| section.error(it.to_string()))?;
    }
    Ok(())
}
