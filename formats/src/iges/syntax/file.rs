//! A file's directory, and the way from an entry to its parameters.

use rayon::prelude::*;

use super::columns::{integer, right_aligned};
use super::entry::Entry;
use super::fault::{Decoded, Fault, Id};
use super::fields::Fields;
use super::global::Global;
use super::records::{BODY, Sections, unwrapped};
use crate::ReadError;
use crate::reading::Budget;

/// The columns of a parameter record that hold data. The others point back to the entry.
const DATA: usize = 64;
/// Fewer entries than this are not worth a task.
const ENTRIES_A_TASK: usize = 1024;

#[derive(Debug)]
pub struct File<'a> {
    pub global: Global,
    pub entries: Vec<Entry>,
    records: Vec<&'a [u8]>,
    budget: Budget,
}

impl File<'_> {
    /// Indexes the bytes, and lends the result to `take`.
    pub fn with<T>(
        bytes: &[u8],
        take: impl FnOnce(&File) -> Result<T, ReadError>,
    ) -> Result<T, ReadError> {
        let bytes = unwrapped(bytes)?;
        let sections = Sections::of(&bytes)?;
        let global = Global::parse(&sections.global)?;
        let entries = entries(&sections.directory)?;
        let budget = Budget::for_file(bytes.len());
        let mut file = File { global, entries, records: sections.parameters, budget };
        file.correct_pointers();
        let is_cut = |entry: &Entry| entry.first_record + entry.records > file.records.len() + 1;
        if !sections.is_terminated && (file.records.is_empty() || file.entries.iter().any(is_cut)) {
            return Err(ReadError::new("the file is truncated: it ends before its last entity"));
        }
        let taken = take(&file);
        file.budget.check().and(taken)
    }

    /// Where the directory and the records disagree on what is whose, the records are right.
    fn correct_pointers(&mut self) {
        let owner_at = |index: usize| owner(self.records.get(index)?);
        let agrees = |entry: &Entry| {
            let first = entry.first_record.wrapping_sub(1);
            owner_at(first) == Some(entry.id)
                && owner_at(first.wrapping_sub(1)) != Some(entry.id)
                && owner_at(first + entry.records.max(1) - 1) == Some(entry.id)
                && owner_at(first + entry.records) != Some(entry.id)
        };
        let mut is_doubtful: Vec<bool> =
            self.entries.par_iter().with_min_len(ENTRIES_A_TASK).map(|e| !agrees(e)).collect();
        if !is_doubtful.contains(&true) {
            return;
        }
        let mut first = 1;
        for run in self.records.chunk_by(|a, b| owner(a) == owner(b)) {
            let index = owner(run[0]).filter(|id| id % 2 == 1).map(|id| id as usize / 2);
            if let Some(index) = index.filter(|&index| is_doubtful.get(index) == Some(&true)) {
                let entry = &mut self.entries[index];
                // A run that the end of the file cuts short must still show as that.
                let is_last = first + run.len() > self.records.len();
                entry.records = if is_last { entry.records.max(run.len()) } else { run.len() };
                (entry.first_record, is_doubtful[index]) = (first, false);
            }
            first += run.len();
        }
    }

    pub fn entry(&self, id: Id) -> Decoded<&Entry> {
        let entry = self.entries.get(id as usize / 2).filter(|entry| entry.id == id);
        entry.ok_or_else(|| Fault::new(id, "is not in the directory"))
    }

    /// The parameters of an entity, after its type number.
    pub fn fields(&self, entry: &Entry) -> Decoded<Fields> {
        let records = self.records.get(entry.first_record.wrapping_sub(1)..).unwrap_or_default();
        let records = &records[..records.len().min(entry.records.max(1))];
        if !self.budget.spend(records.len() * BODY) {
            return Err(Fault::new(entry.id, Budget::SPENT));
        }
        let mut text = Vec::with_capacity(records.len() * DATA);
        for record in records {
            // Leading blanks that were trimmed may have been part of a string.
            text.resize(text.len() + BODY.saturating_sub(record.len()), b' ');
            text.extend_from_slice(data(record));
        }
        let mut fields = Fields::new(entry.id, text, self.global.delimiters);
        match fields.integer() {
            Ok(kind) if kind == i32::from(entry.kind) => Ok(fields),
            _ => Err(fields.fault("has no parameters of its type where the directory says")),
        }
    }

    /// The parameters of entity `id`, which must be of this `kind`, called `name` in a message.
    pub fn fields_of(&self, id: Id, kind: u16, name: &str) -> Decoded<Fields> {
        let entry = self.entry(id)?;
        if entry.kind == kind { self.fields(entry) } else { Err(entry.is_not(name)) }
    }

    /// The number of parameter records.
    pub fn size(&self) -> usize {
        self.records.len()
    }

    /// The number of parameter records that reading `entry` takes.
    pub fn size_of(&self, entry: &Entry) -> usize {
        entry.records.clamp(1, self.size().max(1))
    }
}

fn entries(records: &[&[u8]]) -> Result<Vec<Entry>, ReadError> {
    let parse =
        |(index, pair): (usize, &[&[u8]])| Entry::parse(2 * index as Id + 1, [pair[0], pair[1]]);
    let pairs = records.par_chunks_exact(2).with_min_len(ENTRIES_A_TASK).enumerate();
    let entries: Vec<Option<Entry>> = pairs.map(parse).collect();
    let check = |(index, entry): (usize, Option<Entry>)| {
        let place = || format!("record D {}", 2 * index + 1);
        entry.ok_or_else(|| ReadError::at(place(), "the entry's fields are not numbers in columns"))
    };
    entries.into_iter().enumerate().map(check).collect()
}

#[inline]
fn data(record: &[u8]) -> &[u8] {
    if record.len() == BODY && record[DATA] == b' ' { &record[..DATA] } else { split(record).0 }
}

/// The entry that a parameter record points back to.
#[inline]
fn owner(record: &[u8]) -> Option<Id> {
    let usual = record.last_chunk().copied().and_then(right_aligned);
    usual.or_else(|| split(record).1)
}

/// The data of a parameter record of any length, and the entry that it points back to.
fn split(record: &[u8]) -> (&[u8], Option<Id>) {
    let tail = &record[record.len().saturating_sub(BODY - DATA)..];
    let padding = tail.iter().rev().take_while(|&&byte| byte == b' ').count();
    let digits = tail.iter().rev().skip(padding).take_while(|byte| byte.is_ascii_digit()).count();
    let blanks = tail.iter().rev().skip(padding + digits).take_while(|&&byte| byte == b' ').count();
    let (data, pointer) = record.split_at(record.len() - padding - digits - blanks);
    (data, integer(pointer).map(i32::unsigned_abs))
}
