//! Flags and whole numbers, coded by one set of calls that both writes and reads.

use hybrep_engine::hybrid::Effort;

use super::field::Field;
use super::mixer::{INPUTS, Mixer, mix};
use super::range::RangeCoder;
use crate::stored::Fault;

/// A stream may describe this many items for each of its bytes, and [`FREE_ITEMS`] more. Learnt
/// symbols cost almost nothing, so without a limit a few bytes could fill the memory.
const ITEMS_PER_BYTE: u64 = 32;
const FREE_ITEMS: u64 = 1024;
/// So many counters make one item.
const COUNTERS_PER_ITEM: u64 = 128;
/// The least and greatest power of two for the number of counters.
const SIZES: [u32; 2] = [12, 20];
/// A field has weights for its first bit, the rest of a length, leading digits, and other digits.
const STAGES: usize = 4;

/// The low bits of a stream's first byte are that power, and the others its [`Depth`].
const SIZE_BITS: u32 = 5;

/// How many contexts predict each bit. Each costs as much time to read as to write.
#[derive(Clone, Copy, PartialEq)]
enum Depth {
    Five,
    Two,
    One,
}

/// Two summaries of what is known before a symbol.
pub type Contexts = [u64; 2];

/// One summary of several small facts.
#[inline]
pub fn context<const N: usize>(facts: [u64; N]) -> u64 {
    facts.iter().fold(0, |hash, &fact| mix(hash, fact))
}

/// The number of binary digits in `value`.
pub fn bit_length(value: u64) -> u32 {
    64 - value.leading_zeros()
}

/// Each call takes the value to write, which a reader ignores, and returns the value coded.
#[derive(Clone)]
pub struct Stream<'a> {
    coder: RangeCoder<'a>,
    mixer: Mixer,
    size: u32,
    depth: Depth,
    /// Hashes of the last 6 and the last 32 symbols, which find repeated features.
    history: [u64; 2],
    items: u64,
    most_items: u64,
}

impl<'a> Stream<'a> {
    /// With counters for about so many symbols. Eight times as many save under 1 % and leave the cache.
    pub fn writing(symbols: usize, effort: Effort) -> Self {
        let (depth, symbols) = match effort {
            Effort::Best => (Depth::Five, symbols),
            Effort::Default => (Depth::Two, symbols / 4),
            Effort::Fast => (Depth::One, symbols / 8),
        };
        let size = bit_length(symbols as u64).clamp(SIZES[0], SIZES[1]);
        Self::new(RangeCoder::writing(), size, depth, u64::MAX)
    }

    pub fn reading(bytes: &'a [u8]) -> Result<Self, Fault> {
        let (&head, coded) = bytes.split_first().ok_or("it is empty")?;
        let most_items = FREE_ITEMS + ITEMS_PER_BYTE * bytes.len() as u64;
        let size = Self::table_size(head);
        if !(SIZES[0]..=SIZES[1]).contains(&size) {
            return Err("its table size is out of range");
        }
        let depth = [Depth::Five, Depth::Two, Depth::One].get(usize::from(head >> SIZE_BITS));
        let depth = *depth.ok_or("it is of no known depth")?;
        Ok(Self::new(RangeCoder::reading(coded), size, depth, most_items))
    }

    /// The power of two for the counters of a stream with this first byte. It grows with the work.
    pub fn table_size(head: u8) -> u32 {
        u32::from(head) % (1 << SIZE_BITS)
    }

    fn new(coder: RangeCoder<'a>, size: u32, depth: Depth, most_items: u64) -> Self {
        let weight = match depth {
            Depth::Five => 24_000,
            Depth::Two => 45_000,
            Depth::One => 65_000,
        };
        let mixer = Mixer::new(size, Field::COUNT * STAGES, weight);
        let items = (1 << size) / COUNTERS_PER_ITEM;
        Self { coder, mixer, size, depth, history: [0; 2], items, most_items }
    }

    /// How many bytes a writer has put out so far.
    pub fn written(&self) -> usize {
        self.coder.written()
    }

    /// The bytes written, padded to the length that their items call for.
    pub fn finish(self) -> Vec<u8> {
        let mut bytes = vec![(self.depth as u8) << SIZE_BITS | self.size as u8];
        bytes.extend(self.coder.finish());
        let least = self.items.saturating_sub(FREE_ITEMS).div_ceil(ITEMS_PER_BYTE);
        bytes.resize(bytes.len().max(least as usize), 0);
        bytes
    }

    /// Accounts for items before they are allocated or looped over.
    pub fn spend(&mut self, items: u64) -> Result<(), Fault> {
        self.items = self.items.saturating_add(items);
        if self.items > self.most_items.min(u32::MAX.into()) {
            Err("it declares more than its bytes can hold")
        } else if self.coder.is_exhausted() {
            Err("it ends too soon")
        } else {
            Ok(())
        }
    }

    /// A number of items, which it accounts for.
    pub fn count(
        &mut self,
        field: Field,
        contexts: Contexts,
        count: usize,
    ) -> Result<usize, Fault> {
        let count = self.number(field, contexts, count as u64);
        self.spend(count).map(|()| count as usize)
    }

    pub fn flag(&mut self, field: Field, contexts: Contexts, flag: bool) -> bool {
        let inputs = self.inputs(field, contexts);
        let flag = self.bit(field, 0, &inputs, 0, flag);
        self.remember(field, flag.into());
        flag
    }

    pub fn number(&mut self, field: Field, contexts: Contexts, value: u64) -> u64 {
        self.sized(field, contexts, 0, value)
    }

    /// A number that is expected to have about `usual` binary digits.
    pub fn sized(&mut self, field: Field, contexts: Contexts, usual: u32, value: u64) -> u64 {
        let inputs = self.inputs(field, contexts);
        let (goal, usual) = (bit_length(value), usual.min(64));
        let mut length = usual;
        if usual > 0 && self.bit(field, 0, &inputs, node(0), goal < usual) {
            length -= 1;
            while length > 0
                && self.bit(field, 1, &inputs, node(2 * (usual - length)), goal < length)
            {
                length -= 1;
            }
        } else {
            while length < 64
                && self.bit(
                    field,
                    length.min(1),
                    &inputs,
                    node(2 * (length - usual) + 1),
                    goal > length,
                )
            {
                length += 1;
            }
        }
        let coded = match length.checked_sub(1) {
            Some(digits) => self.digits(field, &inputs, digits, value),
            None => 0,
        };
        self.remember(field, coded);
        coded
    }

    /// The last `count` binary digits of `value`, after a leading 1.
    fn digits(&mut self, field: Field, inputs: &[u32; INPUTS], count: u32, value: u64) -> u64 {
        let (mut coded, mut group, mut within) = (1, 0, 1);
        for done in 0..count {
            // The counters of four digits lie side by side.
            if done % 4 == 0 {
                (group, within) = (key([count.into(), coded]), 1);
            }
            let digit = value >> (count - 1 - done) & 1 == 1;
            let digit =
                self.bit(field, 2 + u32::from(done > 1), inputs, group ^ node(within), digit);
            (coded, within) = (coded << 1 | u64::from(digit), within << 1 | u32::from(digit));
        }
        coded
    }

    /// Its size, then its sign.
    pub fn signed(&mut self, field: Field, contexts: Contexts, usual: u32, value: i64) -> i64 {
        let size = self.sized(field, contexts, usual, value.unsigned_abs()) as i64;
        let contexts = [mix(contexts[0], field as u64), context([field as u64, size as u64])];
        if size != 0 && self.flag(Field::Sign, contexts, value < 0) {
            size.wrapping_neg()
        } else {
            size
        }
    }

    /// A byte after the bytes in `before`, the latest lowest.
    pub fn byte(&mut self, before: u64, hint: u64, byte: u8) -> u8 {
        let orders = [0, before & 0xff, before & 0xffff, before & 0xffff_ffff, hint];
        self.digits(Field::Byte, &keys(Field::Byte, orders), 8, byte.into()) as u8
    }

    #[inline]
    fn inputs(&self, field: Field, [first, second]: Contexts) -> [u32; INPUTS] {
        if self.depth == Depth::Five {
            return keys(field, [0, first, second, self.history[0], self.history[1]]);
        }
        let [_, first, second] = keys(field, [0, first, second]);
        [first, second, 0, 0, 0]
    }

    #[inline]
    fn bit(
        &mut self,
        field: Field,
        stage: u32,
        inputs: &[u32; INPUTS],
        node: u32,
        bit: bool,
    ) -> bool {
        let set = field as usize * STAGES + stage as usize;
        let code = |chance| self.coder.code(chance, bit);
        match self.depth {
            Depth::Five => self.mixer.bit(set, inputs, node, code),
            Depth::Two => self.mixer.bit(set, &[inputs[0], inputs[1]], node, code),
            Depth::One => self.mixer.bit(set, &[inputs[0]], node, code),
        }
    }

    #[inline]
    fn remember(&mut self, field: Field, value: u64) {
        let symbol = context([field as u64, value]) >> 32;
        self.history = [self.history[0] << 11 ^ symbol, self.history[1] << 2 ^ symbol];
    }
}

#[inline]
fn key(facts: [u64; 2]) -> u32 {
    (context(facts) >> 32) as u32
}

#[inline]
fn keys<const N: usize>(field: Field, facts: [u64; N]) -> [u32; N] {
    std::array::from_fn(|input| key([(field as usize * INPUTS + input) as u64, facts[input]]))
}

/// Moves a key to a counter close by, and changes its check.
#[inline]
fn node(number: u32) -> u32 {
    number << 22 | number
}
