//! An unstructured zone in millimetres for each placed part.

use std::io::Write;

use hybrep_engine::cells::Measure;
use hybrep_engine::model::Model;
use rustc_hash::FxHashMap;

use super::adf::NAME;
use super::adf_writer::{self, NewNode};
use super::elements::CELLS;
use crate::cells::{PlacedZone, placed_zones};
use crate::output::WriteError;

/// The last version whose unmixed sections all later libraries read as they stand.
const VERSION: f32 = 3.3;
/// A name that is taken gets a number, for which this leaves room.
const LONGEST_STEM: usize = NAME - 10;

/// Writes a model's measured cells as a CGNS file in ADF, with the measures as a solution at the
/// cells' centres.
pub fn write(model: &Model, mut out: impl Write) -> Result<(), WriteError> {
    let zones = placed_zones(model)?;
    let version = NewNode::new("CGNSLibraryVersion", "CGNSLibraryVersion_t");
    let mut nodes = vec![version.holding("R4", [VERSION.to_le_bytes()])];
    for (name, dimension) in [("Volumes", 3), ("Surfaces", 2)] {
        let mut names = Names::besides(&["DataClass", "DimensionalUnits"]);
        let own = zones.iter().filter(|zone| is_solid(zone) == (dimension == 3));
        let own: Vec<NewNode> = own.map(|it| zone(&names.take(it.name, "Zone"), it)).collect();
        if !own.is_empty() {
            let base = NewNode::new(name, "CGNSBase_t").integers([dimension, 3]);
            nodes.push(base.with(units()).with(own));
        }
    }
    Ok(adf_writer::write(nodes, &mut out)?)
}

fn is_solid(zone: &PlacedZone) -> bool {
    !zone.values.all(Measure::Volume).is_empty()
}

fn units() -> [NewNode; 2] {
    let units = ["Kilogram", "Millimeter", "Second", "Kelvin", "Degree"];
    let units = units.map(|unit| format!("{unit:NAME$}")).concat();
    [
        NewNode::new("DataClass", "DataClass_t").text("Dimensional"),
        NewNode::new("DimensionalUnits", "DimensionalUnits_t").text(&units).shaped([NAME, 5]),
    ]
}

/// `length` and `angle` are the powers of those in its unit.
fn field(name: &str, [length, angle]: [f64; 2], values: impl Iterator<Item = f64>) -> NewNode {
    let exponents = NewNode::new("DimensionalExponents", "DimensionalExponents_t");
    NewNode::new(name, "DataArray_t")
        .reals(values)
        .with([exponents.reals([0.0, length, 0.0, 0.0, angle])])
}

fn zone(name: &str, zone: &PlacedZone) -> NewNode {
    let PlacedZone { mesh, values, .. } = zone;
    let mut known = FxHashMap::default();
    let blocks = mesh.block_names().iter().enumerate();
    let blocks: Vec<usize> = blocks.map(|(at, name)| *known.entry(name).or_insert(at)).collect();
    // A solution is for the cells of the zone's own dimension, which must come first.
    let section_of =
        |&cell: &usize| (!mesh.kind(cell).is_solid(), blocks[mesh.block(cell)], mesh.kind(cell));
    let mut order: Vec<usize> = (0..mesh.len()).collect();
    order.sort_by_key(section_of);
    let own = &order[..order.partition_point(|&cell| mesh.kind(cell).is_solid() == is_solid(zone))];

    let axes = ["CoordinateX", "CoordinateY", "CoordinateZ"].into_iter().enumerate();
    let axes =
        axes.map(|(axis, name)| field(name, [1.0, 0.0], zone.nodes().map(|node| node[axis])));
    let sizes = [mesh.nodes().len(), own.len(), 0];
    let mut node = NewNode::new(name, "Zone_t").integers(sizes).shaped([1, 3]).with([
        NewNode::new("ZoneType", "ZoneType_t").text("Unstructured"),
        NewNode::new("GridCoordinates", "GridCoordinates_t").with(axes),
    ]);
    let (mut names, mut written) = (Names::besides(&["ZoneType", "GridCoordinates", "Quality"]), 0);
    for cells in order.chunk_by(|a, b| section_of(a) == section_of(b)) {
        let (_, block, kind) = section_of(&cells[0]);
        let corners = cells.iter().flat_map(|&cell| zone.corners(cell)).map(|it| it as usize + 1);
        let section =
            NewNode::new(&names.take(&mesh.block_names()[block], kind.name()), "Elements_t");
        node.children.push(
            section.integers([CELLS[kind as usize][0].0 as usize, 0]).with([
                NewNode::new("ElementRange", "IndexRange_t")
                    .integers([written + 1, written + cells.len()]),
                NewNode::new("ElementConnectivity", "DataArray_t").integers(corners),
            ]),
        );
        written += cells.len();
    }
    let has = |measure: &Measure| own.iter().any(|&cell| values.get(cell, *measure).is_some());
    let fields = Measure::ALL.into_iter().filter(has).map(|measure| {
        let powers = match measure {
            Measure::ShortestEdge | Measure::LongestEdge => [1.0, 0.0],
            Measure::Area => [2.0, 0.0],
            Measure::Volume => [3.0, 0.0],
            Measure::LeastAngle | Measure::GreatestAngle | Measure::Fold => [0.0, 1.0],
            _ => [0.0; 2],
        };
        field(measure.name(), powers, own.iter().map(|&cell| values.all(measure)[cell]))
    });
    let ids = field("cell_id", [0.0; 2], own.iter().map(|&cell| mesh.id(cell) as f64));
    let location = NewNode::new("GridLocation", "GridLocation_t").text("CellCenter");
    node.with([NewNode::new("Quality", "FlowSolution_t").with([location, ids]).with(fields)])
}

/// How often each name has been given to the children of one node.
struct Names(FxHashMap<String, usize>);

impl Names {
    fn besides(reserved: &[&str]) -> Self {
        Self(reserved.iter().map(|&name| (name.to_owned(), 1)).collect())
    }

    fn take(&mut self, wanted: &str, otherwise: &str) -> String {
        let is_legal = |it: char| it == ' ' || (it.is_ascii_graphic() && !"/~".contains(it));
        let legal = wanted.chars().map(|it| if is_legal(it) { it } else { '_' });
        let name: String = legal.take(LONGEST_STEM).collect();
        let name =
            Some(name.trim_matches([' ', '.'])).filter(|it| !it.is_empty()).unwrap_or(otherwise);
        let uses = self.0.entry(name.to_owned()).and_modify(|uses| *uses += 1).or_insert(1);
        if *uses == 1 { name.to_owned() } else { format!("{name}~{uses}") }
    }
}
