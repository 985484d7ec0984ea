//! The model block: parts with the labels of their bodies, and instances.

use glam::{DAffine3, DMat3};
use hybrep_engine::model::{CopyIds, MAX_INSTANCES};

use super::stream::{BYTES_PER_ITEM, Field, Ids, Palette, Scalars, Stream, Texts, Wanted, context};
use crate::stored::{BodyEntry, Contents, Fault, InstanceEntry, PartEntry, check_placements};

const REMEMBERED_TURNS: usize = 255;

/// Whose name, colour or count it is.
const PART: u64 = 0;
const BODY: u64 = 1;
const INSTANCE: u64 = 2;
const COPY: u64 = 3;

struct Coder<'s, 'a> {
    stream: &'s mut Stream<'a>,
    texts: Texts,
    palette: Palette,
    body_ids: Ids,
    entries: Scalars,
    shifts: Scalars,
    /// The linear parts of placements, the latest first.
    turns: Vec<DMat3>,
    /// The latest instance of each part.
    latest: Vec<Option<usize>>,
    /// One more than the highest part placed so far.
    next_part: usize,
}

pub fn code(stream: &mut Stream, given: &Contents) -> Result<Contents, Fault> {
    let precision = Some(Wanted::exactly(given.precision));
    let precision = Scalars::default().size(stream, Field::Setting, 0, precision)?;
    let mut coder = Coder {
        stream,
        texts: Texts::default(),
        palette: Palette::default(),
        body_ids: Ids::default(),
        entries: Scalars::default(),
        shifts: Scalars::default(),
        turns: vec![DMat3::IDENTITY],
        latest: Vec::new(),
        next_part: 0,
    };
    let (count, blank) =
        (coder.stream.count(Field::Count, [PART, 0], given.parts.len())?, PartEntry::default());
    let parts = (0..count).map(|part| coder.part(given.parts.get(part).unwrap_or(&blank)));
    let parts = parts.collect::<Result<Vec<_>, _>>()?;
    let instances = coder.instances(&parts, &given.instances)?;
    check_placements(&instances).map_err(|_| "placements multiply out to an absurd scale")?;
    coder.stream.spend(0)?;
    Ok(Contents { precision, parts, instances, ..Contents::default() })
}

impl Coder<'_, '_> {
    fn part(&mut self, given: &PartEntry) -> Result<PartEntry, Fault> {
        let name = self.texts.code(self.stream, PART, "", &given.name)?;
        let colour = self.palette.code(self.stream, PART, given.colour)?;
        let (mut bodies, blank) = (Vec::new(), BodyEntry::default());
        for body in 0..self.stream.count(Field::Count, [BODY, 0], given.bodies.len())? {
            let given = given.bodies.get(body).unwrap_or(&blank);
            let hints = [self.body_ids.step(), body.min(1) as u64];
            bodies.push(BodyEntry {
                source: self.body_ids.code(self.stream, Field::BodyId, hints, given.source),
                name: self.texts.code(self.stream, BODY, &name, &given.name)?,
                colour: self.palette.code(self.stream, BODY, given.colour)?,
                ..BodyEntry::default()
            });
        }
        Ok(PartEntry { name, metadata: Vec::new(), colour, bodies })
    }

    fn instances(
        &mut self,
        parts: &[PartEntry],
        given: &[InstanceEntry],
    ) -> Result<Vec<InstanceEntry>, Fault> {
        let count = self.stream.count(Field::Count, [INSTANCE, 0], given.len())?;
        if count > MAX_INSTANCES {
            return Err("it has more instances than a model may have");
        }
        self.latest = vec![None; parts.len()];
        let (mut coded, blank) = (Vec::<InstanceEntry>::new(), InstanceEntry::default());
        // A subtree that is placed again repeats, instance by instance, what followed its root before.
        let mut echo: Option<usize> = None;
        for index in 0..count {
            let given = given.get(index).unwrap_or(&blank);
            let mut repeated = None;
            if let Some(earlier) = echo {
                let parent = coded[earlier].parent.map(|parent| parent + index - earlier);
                let entry = InstanceEntry { parent, ..coded[earlier].clone() };
                self.stream.spend(entry.name.len() as u64 / BYTES_PER_ITEM)?;
                let contexts = [(earlier + 1 == index).into(), earlier as u64];
                repeated =
                    self.stream.flag(Field::Echo, contexts, entry == *given).then_some(entry);
            }
            let entry = match repeated {
                Some(entry) => entry,
                None => {
                    let entry = self.instance(parts, &coded, given)?;
                    echo = self.latest[entry.part];
                    entry
                }
            };
            echo = echo.map(|earlier| earlier + 1);
            self.latest[entry.part] = Some(index);
            coded.push(entry);
        }
        Ok(coded)
    }

    fn instance(
        &mut self,
        parts: &[PartEntry],
        earlier: &[InstanceEntry],
        given: &InstanceEntry,
    ) -> Result<InstanceEntry, Fault> {
        let parent = self.parent(parts, earlier, given.parent)?;
        let last_part = earlier.last().map_or(0, |entry| entry.part);
        let code = match given.part as i64 - last_part as i64 {
            _ if given.part == self.next_part => 0,
            step => 1 + (step << 1 ^ step >> 63) as u64,
        };
        let part = match self.stream.number(Field::Part, [0, last_part as u64], code).checked_sub(1)
        {
            None => self.next_part,
            Some(step) => last_part.wrapping_add((step >> 1 ^ (step & 1).wrapping_neg()) as usize),
        };
        let shown = parts.get(part).ok_or("an instance shows a part that is not there")?;
        self.next_part = self.next_part.max(part + 1);
        let twin = self.latest[part].map(|index| &earlier[index]);
        let before = twin.or(earlier.last()).map_or(DAffine3::IDENTITY, |entry| entry.placement);
        Ok(InstanceEntry {
            name: self.texts.code(self.stream, INSTANCE, &shown.name, &given.name)?,
            parent,
            part,
            placement: self.placement(&before, twin.is_some(), &given.placement)?,
            colour: self.palette.code(self.stream, INSTANCE, given.colour)?,
            copy: self.copy(twin.and_then(|twin| twin.copy.as_ref()), given.copy.as_ref())?,
        })
    }

    /// 0 is the previous instance's parent, 1 that instance, 2 none, and the rest count back.
    fn parent(
        &mut self,
        parts: &[PartEntry],
        earlier: &[InstanceEntry],
        given: Option<usize>,
    ) -> Result<Option<usize>, Fault> {
        let Some(last) = earlier.last() else { return Ok(None) };
        let code = match given.map(|parent| (earlier.len() - parent) as u64) {
            _ if given == last.parent => 0,
            Some(1) => 1,
            None => 2,
            Some(back) => back + 1,
        };
        let contexts = [parts[last.part].bodies.len().min(1) as u64, last.part as u64];
        let back = match self.stream.number(Field::Parent, contexts, code) {
            0 => return Ok(last.parent),
            1 => 1,
            2 => return Ok(None),
            code => code - 1,
        };
        let parent = (earlier.len() as u64).checked_sub(back).ok_or("a parent is not there")?;
        Ok(Some(parent as usize))
    }

    fn placement(
        &mut self,
        before: &DAffine3,
        is_twin: bool,
        given: &DAffine3,
    ) -> Result<DAffine3, Fault> {
        let known = self.turns.iter().position(|turn| *turn == given.matrix3);
        let code = self.stream.number(
            Field::Turn,
            [is_twin.into(), 0],
            known.map_or(0, |at| at as u64 + 1),
        );
        let turn = match code.checked_sub(1) {
            Some(place) if place < self.turns.len() as u64 => self.turns.remove(place as usize),
            Some(_) => return Err("a placement refers to one that is not there"),
            None => {
                let mut entries = given.matrix3.to_cols_array();
                for (place, entry) in (0..).zip(&mut entries) {
                    let wanted = Some(Wanted::exactly(*entry));
                    *entry = self.entries.code(self.stream, Field::Matrix, place, wanted)?;
                }
                DMat3::from_cols_array(&entries)
            }
        };
        self.turns.truncate(REMEMBERED_TURNS - 1);
        self.turns.insert(0, turn);
        let (mut shift, mut kept) = (before.translation, 1);
        for axis in 0..3 {
            let contexts = [kept, context([kept, is_twin.into(), code.min(2)])];
            let stays = self.stream.flag(
                Field::SameShift,
                contexts,
                shift[axis] == given.translation[axis],
            );
            kept = kept << 1 | u64::from(stays);
            if !stays {
                let wanted = Some(Wanted::exactly(given.translation[axis]));
                shift[axis] = self.shifts.code(self.stream, Field::Shift, axis as u64, wanted)?;
            }
        }
        Ok(DAffine3::from_mat3_translation(turn, shift))
    }

    /// The ids of one copy usually step as those of the one before did.
    fn copy(
        &mut self,
        before: Option<&CopyIds>,
        given: Option<&CopyIds>,
    ) -> Result<Option<CopyIds>, Fault> {
        let like = before.map_or(&[][..], |before| &before.faces);
        if !self.stream.flag(Field::Setting, [COPY, before.is_some().into()], given.is_some()) {
            return Ok(None);
        }
        let (body, given) = given.map_or((0, &[][..]), |given| (given.body, &given.faces));
        let mut bodies = Ids::after(before.map_or(0, |before| before.body));
        let body = bodies.code(self.stream, Field::CopyId, [0, like.len() as u64], body);
        let count = self.stream.count(Field::Count, [COPY, like.len() as u64], given.len())?;
        let steps = |body: u64, faces: &[u64], face: usize| {
            let last = face.checked_sub(1).map_or(Some(&body), |last| faces.get(last));
            faces.get(face).zip(last).map(|(id, last)| id.wrapping_sub(*last))
        };
        let echoed = |face| steps(before?.body, like, face);
        let is_echo = (0..count).all(|face| steps(body, given, face) == echoed(face));
        let is_echo =
            count == like.len() && self.stream.flag(Field::Echo, [COPY, u64::MAX], is_echo);
        let mut ids = Ids::after(body);
        let face = |face: usize| match before.filter(|_| is_echo) {
            Some(before) => like[face].wrapping_sub(before.body).wrapping_add(body),
            None => {
                let hints = [context([1, ids.step()]), context([2, echoed(face).unwrap_or(0)])];
                ids.code(self.stream, Field::CopyId, hints, given.get(face).copied().unwrap_or(0))
            }
        };
        Ok(Some(CopyIds { body, faces: (0..count).map(face).collect() }))
    }
}
