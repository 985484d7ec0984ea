//! Fills a model from a file.

use std::sync::atomic::{AtomicUsize, Ordering};

use glam::DAffine3;
use hybrep_engine::bevy_ecs::entity::Entity;
use hybrep_engine::model::{
    DeclaredKinds, Finding, Model, NewBody, NewInstance, NewPart, Part, ReadyBody, Severity,
};
use rayon::prelude::*;

use super::labels::{colour_of, name_of};
use super::origin;
use super::pieces::{Piece, pieces};
use super::shape::{Built, Group, build};
use super::syntax::{File, Id, Kind, unwrapped};
use crate::error::ReadError;
use crate::reading::{Names, ReadOptions, Unit, stem};

const INNER_FACES: &str = "faces between the cells of a solid";
const WIREFRAME: &str = "wireframe";

/// A piece, decoded.
struct ReadyPart {
    part: NewPart,
    bodies: Vec<ReadyBody>,
    /// In millimetres.
    placement: DAffine3,
    findings: Vec<Finding>,
}

struct Reader<'a> {
    file: &'a File<'a>,
    options: &'a ReadOptions<'a>,
    names: Names,
    unit: Unit,
    /// How many faces are decoded, and how many there are.
    progress: (AtomicUsize, usize),
}

/// Reads an [unpacked](crate::unpack) ACIS file, text or binary.
///
/// Geometry that cannot be read is left out and named in the model's report. It fails only if the
/// file is not ACIS, is truncated, cannot be split into records, or has no readable face.
pub fn read(bytes: &[u8], options: &ReadOptions<'_>) -> Result<Model, ReadError> {
    let bytes = unwrapped(bytes);
    let file = &File::new(&bytes)?;
    let (pieces, inner_faces) = pieces(file);
    let groups = || pieces.iter().flat_map(|piece| &piece.groups);
    let named =
        pieces.iter().filter_map(|piece| piece.body).chain(groups().map(|group| group.source));
    let raw_names = named.filter_map(|id| name_of(file, id)).chain([file.header.product]);
    let stated_unit = origin::unit(&file.header).or(options.units);
    let reader = Reader {
        file,
        options,
        names: Names::new(options.encoding, raw_names),
        unit: stated_unit.unwrap_or(Unit::MILLIMETRE),
        progress: (AtomicUsize::new(0), groups().map(|group| group.members.len()).sum()),
    };
    let is_alone = pieces.iter().filter(|piece| !piece.groups.is_empty()).count() == 1;
    let mut parts: Vec<ReadyPart> =
        pieces.par_iter().with_max_len(1).map(|piece| reader.part(piece, is_alone)).collect();
    file.budget().check()?;

    let mut model = options.new_model();
    model.world_mut().insert_resource(DeclaredKinds);
    let mut source = model.source_mut();
    source.format = origin::format(&file.header);
    source.exporter = reader.names.decode(file.header.product);
    source.units = vec![reader.unit.name()];
    let passed_over = [(INNER_FACES, inner_faces), (WIREFRAME, file.all(Kind::Wire).count())];
    let passed_over = passed_over.into_iter().filter(|(_, count)| *count > 0);
    source.passed_over = passed_over.map(|(kind, count)| (kind.to_owned(), count)).collect();
    let mut report = model.report_mut();
    report.findings.extend(parts.iter_mut().flat_map(|part| part.findings.drain(..)));
    report.findings.extend(reader.names.warning());
    if stated_unit.is_none() {
        report.add(
            Severity::Warning,
            "header",
            "it states no unit of length; millimetres are used",
        );
    }
    parts.retain(|part| !part.bodies.is_empty());
    if parts.is_empty() {
        let others = Vec::from_iter(file.all(Kind::Edge).next().map(|_| WIREFRAME));
        return Err(ReadError::no_shape(&model.report().findings, "solids or surfaces", &others));
    }
    let root = (!is_alone).then(|| {
        let part = NewPart { name: stem(options.name).to_owned(), ..NewPart::default() };
        let (bodies, findings) = Default::default();
        place(&mut model, ReadyPart { part, bodies, placement: DAffine3::IDENTITY, findings }, None)
    });
    for part in parts {
        place(&mut model, part, root);
    }
    Ok(model)
}

impl Reader<'_> {
    fn name(&self, id: Id) -> Option<String> {
        let mut raw = name_of(self.file, id)?.to_vec();
        // A line break of two bytes, where a name was wrapped, stands for one space.
        raw.dedup_by(|next, kept| [*kept, *next] == *b"\r\n");
        Some(self.names.decode(&raw))
    }

    fn part(&self, piece: &Piece, is_alone: bool) -> ReadyPart {
        let name =
            piece.body.and_then(|body| self.name(body)).unwrap_or_else(|| match piece.body {
                _ if is_alone => stem(self.options.name).to_owned(),
                Some(body) => format!("Body {body}"),
                None => "Loose faces".to_owned(),
            });
        let built: Vec<_> = piece.groups.par_iter().map(|group| self.body(group)).collect();
        let (bodies, findings): (Vec<_>, Vec<_>) = built.into_iter().unzip();
        let of_piece = piece.faults.iter().map(|fault| {
            Finding::new(
                Severity::Lost,
                format!("body #{}", piece.body.unwrap_or_default()),
                fault.to_string(),
            )
        });
        let mut findings: Vec<Finding> = of_piece.chain(findings.into_iter().flatten()).collect();
        for finding in &mut findings {
            finding.place += &format!(" of part \"{name}\"");
        }
        let mut placement = piece.placement;
        placement.translation *= self.unit.millimetres();
        let colour = piece.body.and_then(|body| colour_of(self.file, body));
        let part = NewPart { name, colour, ..NewPart::default() };
        ReadyPart { part, bodies: bodies.into_iter().flatten().collect(), placement, findings }
    }

    fn body(&self, group: &Group) -> (Option<ReadyBody>, Vec<Finding>) {
        let Built { brep, findings } = build(self.file, group, self.unit.millimetres());
        if let Some(listener) = self.options.progress {
            let ((done, total), faces) = (&self.progress, group.members.len());
            listener.report("read", done.fetch_add(faces, Ordering::Relaxed) + faces, *total);
        }
        let lump = Some(group.source).filter(|&id| self.file.fields(id, Kind::Lump).is_ok());
        let body = NewBody {
            source: group.source.into(),
            name: lump.and_then(|lump| self.name(lump)).unwrap_or_default(),
            colour: lump.and_then(|lump| colour_of(self.file, lump)),
            brep,
        };
        ((!body.brep.faces.is_empty()).then(|| ReadyBody::new(body, self.options.shelf)), findings)
    }
}

/// Adds a part and its one instance, which is returned.
fn place(model: &mut Model, ready: ReadyPart, parent: Option<Entity>) -> Entity {
    let ReadyPart { part, bodies, placement, .. } = ready;
    let bodies = bodies.into_iter().map(|body| body.spawn(model.world_mut())).collect();
    let part = model.add_part(part);
    model.world_mut().entity_mut(part).insert(Part { bodies });
    model.add_instance(NewInstance { name: String::new(), parent, placement, part, colour: None })
}
