//! Text, colours and ids.

use hybrep_engine::topology::Colour;
use rustc_hash::FxHashMap;

use super::field::Field;
use super::symbols::{Stream, context};
use crate::stored::Fault;

/// A copy of a text counts as one item for so many bytes.
pub const BYTES_PER_ITEM: u64 = 64;

/// The texts of a stream. Each is spelt once.
#[derive(Default)]
pub struct Texts {
    known: Vec<String>,
    places: FxHashMap<String, usize>,
    /// The last text in each role, which the next often resembles.
    latest: FxHashMap<u64, usize>,
}

impl Texts {
    /// `like` is a text that this one may equal or resemble.
    pub fn code(
        &mut self,
        stream: &mut Stream,
        role: u64,
        like: &str,
        text: &str,
    ) -> Result<String, Fault> {
        let known = self.places.get(text).copied();
        let latest = self.latest.get(&role).copied();
        let way = match known {
            _ if text.is_empty() => 0,
            _ if text == like => 1,
            Some(_) if known == latest => 3,
            Some(_) => 4,
            None => 2,
        };
        let place = match stream.number(Field::TextWay, [role, like.len().min(1) as u64], way) {
            0 => return Ok(String::new()),
            1 => return stream.spend(like.len() as u64 / BYTES_PER_ITEM).map(|()| like.to_owned()),
            2 => {
                let earlier = latest.map_or("", |place| &self.known[place]);
                let spelt = spell(stream, [like, earlier].map(str::as_bytes), text.as_bytes())?;
                let spelt = String::from_utf8(spelt).map_err(|_| "a text is not UTF-8")?;
                self.places.insert(spelt.clone(), self.known.len());
                self.known.push(spelt);
                Some(self.known.len() - 1)
            }
            3 => latest,
            _ => {
                Some(stream.number(Field::TextPlace, [role, 0], known.unwrap_or(0) as u64) as usize)
            }
        };
        let place = place.filter(|&place| place < self.known.len()).ok_or("a text is not there")?;
        self.latest.insert(role, place);
        stream.spend(self.known[place].len() as u64 / BYTES_PER_ITEM)?;
        Ok(self.known[place].clone())
    }
}

/// Any bytes: the start that they share with one of `models`, and then the rest.
pub fn spell(stream: &mut Stream, models: [&[u8]; 2], bytes: &[u8]) -> Result<Vec<u8>, Fault> {
    let shared = models.map(|model| model.iter().zip(bytes).take_while(|(a, b)| a == b).count());
    let which = usize::from(stream.flag(Field::TextModel, [0, 0], shared[1] >= shared[0]));
    let model = models[which];
    let contexts = [which as u64, model.len() as u64];
    let dropped = stream.number(Field::TextDropped, contexts, (model.len() - shared[which]) as u64);
    let kept = (model.len() as u64).checked_sub(dropped).ok_or("a text is not there")? as usize;
    stream.spend(kept as u64 / BYTES_PER_ITEM)?;
    let added = stream.count(Field::TextAdded, [dropped, 0], bytes.len() - shared[which])?;
    let mut spelt = model[..kept].to_vec();
    let mut before = spelt.iter().fold(0, |before, &byte| before << 8 | u64::from(byte));
    for place in kept..kept + added {
        let above = model.get(place).map_or(256, |&byte| byte.into());
        let hint = context([above, (place == kept).into()]);
        let byte = stream.byte(before, hint, bytes.get(place).copied().unwrap_or(0));
        before = before << 8 | u64::from(byte);
        spelt.push(byte);
    }
    Ok(spelt)
}

/// The colours of a stream. Each is spelt once.
#[derive(Clone, Default)]
pub struct Palette {
    colours: Vec<Colour>,
    places: FxHashMap<Colour, u64>,
    latest: u64,
}

impl Palette {
    pub fn code(
        &mut self,
        stream: &mut Stream,
        role: u64,
        colour: Option<Colour>,
    ) -> Result<Option<Colour>, Fault> {
        // 0 stands for none, 1 for a new colour, and the rest for known ones.
        let code = colour.map_or(0, |colour| self.places.get(&colour).copied().unwrap_or(1));
        self.latest =
            stream.number(Field::Colour, [self.latest, context([role, self.latest])], code);
        if self.latest == 1 {
            let mut channels = colour.map_or([0; 4], |colour| colour.0);
            let mut before = 0;
            for (place, channel) in (0..).zip(&mut channels) {
                before = stream.sized(Field::Channel, [place, before], 8, (*channel).into());
                *channel = before as u8;
            }
            self.latest = self.colours.len() as u64 + 2;
            self.places.insert(Colour(channels), self.latest);
            self.colours.push(Colour(channels));
        }
        let Some(place) = self.latest.checked_sub(2) else { return Ok(None) };
        self.colours.get(place as usize).map(|&colour| Some(colour)).ok_or("a colour is not there")
    }
}

/// A run of ids, each as its step from the last.
#[derive(Default)]
pub struct Ids {
    latest: u64,
    step: i64,
}

impl Ids {
    pub fn after(latest: u64) -> Self {
        Self { latest, step: 0 }
    }

    /// `hints` are two things on which the step may depend.
    pub fn code(&mut self, stream: &mut Stream, field: Field, hints: [u64; 2], id: u64) -> u64 {
        self.step = stream.signed(field, hints, 0, id.wrapping_sub(self.latest) as i64);
        self.latest = self.latest.wrapping_add(self.step as u64);
        self.latest
    }

    pub fn step(&self) -> u64 {
        self.step as u64
    }
}
