//! The extended block: facts about the source and the parts, losses, and attachments.

use hybrep_engine::hybrid::Effort;
use hybrep_engine::model::{Attachment, Purpose};

use super::stream::{Field, Stream, Texts, context, spell};
use crate::stored::{Contents, Fault};

/// What a text is.
#[derive(Clone, Copy)]
enum Role {
    Format,
    Exporter,
    Unit,
    PassedOver,
    Key,
    Value,
    Place,
    Cause,
    Attachment,
}

struct Coder<'s, 'a> {
    stream: &'s mut Stream<'a>,
    texts: Texts,
}

/// The block's stream. `coded` is as for [`code`].
pub fn encode(given: &Contents, coded: &mut Contents) -> Result<Vec<u8>, Fault> {
    let attached: usize = given.attachments.iter().map(|entry| entry.data.len()).sum();
    let mut stream = Stream::writing(1024 + 64 * given.parts.len() + attached, Effort::Best);
    code(&mut stream, given, coded)?;
    Ok(stream.finish())
}

/// Codes what `given` holds into `coded`, which has its parts already.
pub fn code(stream: &mut Stream, given: &Contents, coded: &mut Contents) -> Result<(), Fault> {
    let mut coder = Coder { stream, texts: Texts::default() };
    coded.source.format = coder.text(Role::Format, 0, "STEP AP214", &given.source.format)?;
    coded.source.exporter = coder.text(Role::Exporter, 0, "", &given.source.exporter)?;
    coded.source.units = coder.list(Role::Unit, &given.source.units, |coder, _, unit| {
        coder.text(Role::Unit, 0, "mm", unit)
    })?;
    let passed_over: Vec<_> = given.source.passed_over.clone().into_iter().collect();
    let passed_over = coder.list(Role::PassedOver, &passed_over, |coder, _, (kind, count)| {
        let kind = coder.text(Role::PassedOver, 0, "", kind)?;
        Ok((kind, coder.stream.number(Field::Setting, [0, 0], *count as u64) as usize))
    })?;
    coded.source.passed_over = passed_over.into_iter().collect();
    for (index, part) in coded.parts.iter_mut().enumerate() {
        let facts = given.parts.get(index).map_or(&[][..], |part| &part.metadata);
        part.metadata = coder.list(Role::Key, facts, |coder, place, (key, value)| {
            let key = coder.text(Role::Key, place, "part number", key)?;
            Ok((key, coder.text(Role::Value, place, &part.name, value)?))
        })?;
    }
    coded.losses = coder.list(Role::Place, &given.losses, |coder, _, (place, cause)| {
        Ok((coder.text(Role::Place, 0, "", place)?, coder.text(Role::Cause, 0, "", cause)?))
    })?;
    coded.attachments = coder.list(Role::Attachment, &given.attachments, |coder, _, entry| {
        let is_markup = coder.stream.flag(Field::Setting, [1, 1], entry.purpose == Purpose::Markup);
        Ok(Attachment {
            purpose: if is_markup { Purpose::Markup } else { Purpose::Rendering },
            name: coder.text(Role::Attachment, 0, "", &entry.name)?,
            data: spell(coder.stream, [&[], &[]], &entry.data)?,
        })
    })?;
    coder.stream.spend(0)
}

impl Coder<'_, '_> {
    fn text(&mut self, role: Role, place: u64, like: &str, text: &str) -> Result<String, Fault> {
        self.texts.code(self.stream, context([role as u64, place]), like, text)
    }

    fn list<T: Default>(
        &mut self,
        role: Role,
        given: &[T],
        mut item: impl FnMut(&mut Self, u64, &T) -> Result<T, Fault>,
    ) -> Result<Vec<T>, Fault> {
        let (count, blank) =
            (self.stream.count(Field::Count, [role as u64, 0], given.len())?, T::default());
        (0..count)
            .map(|place| item(self, place as u64, given.get(place).unwrap_or(&blank)))
            .collect()
    }
}
