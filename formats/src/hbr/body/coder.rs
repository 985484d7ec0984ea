use std::borrow::Cow;

use hybrep_engine::model::Accuracy;
use hybrep_engine::prediction::Predictions;
use hybrep_engine::topology::{BodyKind, Brep, Edge, Face, FaceGeometry, Vertex};

use super::difference::{self, Matches, Plan, Supplement, Written};
use super::exact::{self, Memory};
use super::given::Given;
use super::topology::{self, arrange};
use super::{labels, sampled, vertices, weight};
use crate::hbr::stream::{Field, Palette, Scalars, Stream, Wanted};
use crate::stored::{Allowance, Fault, Grid, Shape, check_shape};

/// A difference that needs no more than one in so many of its body's edges is surely the smaller.
const SURE_WIN: usize = 16;

/// Codes the bodies of one geometry block, and learns from each for the next.
#[derive(Clone)]
pub struct BodyCoder<'a> {
    stream: Stream<'a>,
    memory: Memory,
    palette: Palette,
    settings: Scalars,
}

impl<'a> BodyCoder<'a> {
    pub fn new(stream: Stream<'a>) -> Self {
        Self {
            stream,
            memory: Memory::default(),
            palette: Palette::default(),
            settings: Scalars::default(),
        }
    }

    /// Writes a body as it is at each level that changes it. `id` is the body's in the source, near
    /// which those of its faces lie.
    pub fn write(&mut self, shapes: &[Shape], id: u64, precision: f64) -> Result<(), Fault> {
        let Some(finest) = shapes.first() else { return Ok(()) };
        let mut written = self.write_whole(finest, id, precision)?;
        for (finer, shape) in shapes.iter().zip(&shapes[1..]) {
            written = self.write_coarser((&finer.brep, &written), shape, id, precision)?;
        }
        Ok(())
    }

    /// Reads the finest shape of a body. `id` is not asked for until the faces' ids are read, which
    /// is last.
    pub fn read(
        &mut self,
        id: impl FnOnce() -> Result<u64, Fault>,
    ) -> Result<Shape<'static>, Fault> {
        self.code(None, &[], None, id)
    }

    /// Reads the shape that follows `finer`.
    pub fn read_coarser(
        &mut self,
        finer: &Shape<'static>,
        id: u64,
    ) -> Result<Shape<'static>, Fault> {
        let is_difference = self.code_way(false);
        let mut shape = self.read(|| Ok(id))?;
        if is_difference {
            if shape.predictions.is_some() {
                return Err("a supplement has a prediction");
            }
            shape.brep = difference::code(&mut self.stream, &finer.brep, shape.brep, None)?.stored;
        }
        Ok(shape)
    }

    fn code_way(&mut self, is_difference: bool) -> bool {
        self.stream.flag(Field::Setting, [7, 7], is_difference)
    }

    fn write_whole(&mut self, shape: &Shape, id: u64, precision: f64) -> Result<Written, Fault> {
        let mut predictions = shape.predictions.clone();
        let (brep, places, numbering) = arrange(&shape.brep, &mut predictions);
        let allowance = Allowance::new(&brep, shape.accuracy, precision, shape.settled);
        let given = Given { brep, allowance, predictions };
        let stored = self.code(Some(&given), &places, shape.accuracy_numbers(), || Ok(id))?.brep;
        Ok(Written { stored, numbering })
    }

    /// As a difference or whole, whichever is smaller.
    fn write_coarser(
        &mut self,
        (finer, written): (&Brep, &Written),
        shape: &Shape,
        id: u64,
        precision: f64,
    ) -> Result<Written, Fault> {
        let allowance = Allowance::new(&shape.brep, shape.accuracy, precision, shape.settled);
        let matches = Matches::find([finer, &shape.brep], written, &allowance);
        // A recipe needs the faces round its own, which a supplement lacks.
        let supplement =
            Supplement::of(&shape.brep, &matches).filter(|_| shape.predictions.is_none());
        let Some(supplement) = supplement else {
            self.code_way(false);
            return self.write_whole(shape, id, precision);
        };
        let is_sure = SURE_WIN * weight(&supplement.brep) <= weight(&shape.brep);
        let rival = (!is_sure).then(|| self.clone());

        self.code_way(true);
        let (brep, places, numbering) = arrange(&supplement.brep, &mut None);
        let faces = places.iter().map(|&place| supplement.faces[place as usize]);
        let edges = numbering.edges.iter().map(|it| it.0).zip(supplement.edges.iter().copied());
        let allowance = allowance.for_some(&brep, faces, edges);
        let given = Given { brep, allowance, predictions: None };
        let stored = self.code(Some(&given), &places, shape.accuracy_numbers(), || Ok(id))?.brep;
        let plan = Plan::new([&written.stored, &shape.brep], &matches, &supplement, &numbering);
        let as_difference =
            difference::code(&mut self.stream, &written.stored, stored, Some(&plan))?;

        let Some(mut rival) = rival else { return Ok(as_difference) };
        rival.code_way(false);
        let as_whole = rival.write_whole(shape, id, precision)?;
        if rival.stream.written() < self.stream.written() {
            *self = rival;
            return Ok(as_whole);
        }
        Ok(as_difference)
    }

    pub fn finish(self) -> Vec<u8> {
        self.stream.finish()
    }

    fn code(
        &mut self,
        given: Option<&Given>,
        places: &[u32],
        accuracy: Option<[f64; 3]>,
        id: impl FnOnce() -> Result<u64, Fault>,
    ) -> Result<Shape<'static>, Fault> {
        let (stream, brep) = (&mut self.stream, given.map(|given| &given.brep));
        let is_sheet = brep.is_some_and(|brep| brep.kind == BodyKind::Sheet);
        let kind = if stream.flag(Field::Setting, [0, 0], is_sheet) {
            BodyKind::Sheet
        } else {
            BodyKind::Solid
        };
        let accuracy = code_accuracy(stream, &mut self.settings, accuracy)?;
        let level = given.map_or(0, |given| given.allowance.usual().grid().level());
        let grid = Grid::new(stream.signed(Field::Level, [0, 0], 4, level));

        let skeleton = topology::code(stream, brep, places)?;
        let corners = vertices::code(stream, &skeleton, grid, given)?;
        let exact = exact::code(stream, &mut self.memory, &skeleton, &corners, grid, given)?;
        let sampled = sampled::code(stream, &skeleton, &corners.points, &exact, grid, given)?;
        let labels = labels::code(stream, &mut self.palette, &skeleton, id()?, brep)?;
        stream.spend(0)?;

        let mut predictions = exact.predictions;
        if let Some(Predictions { recipes, .. }) = &mut predictions {
            recipes.iter_mut().for_each(|(face, _)| *face = skeleton.faces[*face as usize].place);
            recipes.sort_by_key(|(face, _)| *face);
        }
        let vertices =
            corners.points.into_iter().map(|point| Vertex { source: 0, point }).collect();
        let edges = (skeleton.edges.iter().zip(exact.curves).zip(sampled.polylines))
            .map(|((link, curve), polyline)| Edge {
                source: 0,
                ends: link.ends,
                curve: curve.map(Cow::Owned),
                polyline: polyline.map(Cow::Owned),
            })
            .collect();
        let mut sets = sampled.sets.into_iter();
        let mut faces: Vec<Option<Face>> = vec![None; skeleton.faces.len()];
        for ((patch, surface), (source, colour)) in
            skeleton.faces.into_iter().zip(exact.surfaces).zip(labels)
        {
            let (geometry, reversed) = match surface {
                Some((surface, reversed)) => (FaceGeometry::Exact(Cow::Owned(surface)), reversed),
                None => (FaceGeometry::Meshed(Cow::Owned(sets.next().unwrap_or_default())), false),
            };
            faces[patch.place as usize] =
                Some(Face { source, geometry, reversed, loops: patch.loops, colour });
        }
        let brep = Brep { kind, vertices, edges, faces: faces.into_iter().flatten().collect() };
        let shape = Shape { brep, accuracy, predictions, settled: true };
        check_shape(&shape).map(|()| shape)
    }
}

fn code_accuracy(
    stream: &mut Stream,
    settings: &mut Scalars,
    given: Option<[f64; 3]>,
) -> Result<Option<Accuracy>, Fault> {
    if !stream.flag(Field::Setting, [1, 1], given.is_some()) {
        return Ok(None);
    }
    let mut number = |place: usize| {
        let wanted = given.map(|numbers| Wanted::exactly(numbers[place]));
        settings.size(stream, Field::Setting, 2 + place as u64, wanted)
    };
    Ok(Some(Accuracy { tolerance: number(0)?, slack: number(1)?, angle: number(2)? }))
}
