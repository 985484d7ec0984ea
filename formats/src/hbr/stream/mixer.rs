//! Learns the chance of each bit from what followed the same contexts before. All in integers.

use std::sync::LazyLock;

/// The most contexts of one bit.
pub const INPUTS: usize = 5;
/// Counters are trusted differently after 0, 1, 2, 3 to 5, 6 to 15 and more sightings.
const TRUSTS: usize = 6;
const MOST_SIGHTINGS: u32 = 63;
/// Log-odds are in 256ths, and stop here.
const MOST_ODDS: i32 = 2815;
/// Nothing is learnt from a bit whose chance was this close to certain, in 65536ths.
const NO_SURPRISE: i32 = 256;

struct Tables {
    /// From log-odds to a chance in 65536ths.
    chances: [u16; 2 * MOST_ODDS as usize + 1],
    /// From a chance in 4096ths to log-odds.
    odds: [i16; 4096],
    /// How far a counter moves, in 65536ths, by its sightings.
    rates: [i32; 64],
    trusts: [u8; 64],
}

static TABLES: LazyLock<Tables> = LazyLock::new(|| {
    let chances = std::array::from_fn(|place| {
        let odds = f64::from(place as i32 - MOST_ODDS) / 256.0;
        (65536.0 / (1.0 + libm::exp(-odds))).round() as u16
    });
    let odds = std::array::from_fn(|coarse| {
        let place = chances.partition_point(|&chance| usize::from(chance) < coarse * 16 + 8);
        (place as i32 - MOST_ODDS) as i16
    });
    let rates = std::array::from_fn(|seen| 131_072 / (2 * seen as i32 + 3));
    let trusts =
        std::array::from_fn(|seen| [1, 2, 3, 6, 16].partition_point(|&at| at <= seen) as u8);
    Tables { chances, odds, rates, trusts }
});

#[derive(Clone)]
pub struct Mixer {
    tables: &'static Tables,
    /// Each a check of 10 bits, sightings in 6, and a chance in 16.
    counters: Vec<u32>,
    weights: Vec<[[i32; TRUSTS]; INPUTS]>,
}

impl Mixer {
    /// With `2^size` counters and so many sets of weights, which start at `weight` 65536ths.
    pub fn new(size: u32, sets: usize, weight: i32) -> Self {
        Self {
            tables: &TABLES,
            counters: vec![0; 1 << size],
            weights: vec![[[weight; TRUSTS]; INPUTS]; sets],
        }
    }

    /// Gives `code` the chance of a 1 at `node` of a symbol, and learns from the bit it returns.
    /// The low bits of a context and the node pick a counter, and their high bits check it.
    #[inline]
    pub fn bit<const N: usize>(
        &mut self,
        set: usize,
        contexts: &[u32; N],
        node: u32,
        code: impl FnOnce(u32) -> bool,
    ) -> bool {
        const CHECK: u32 = 0xffc0_0000;
        let (tables, weights) = (self.tables, &mut self.weights[set]);
        let mask = self.counters.len() - 1;
        let (mut counters, mut odds, mut trusts) = ([0; N], [0; N], [0; N]);
        let mut sum = 0_i64;
        for input in 0..N {
            let key = contexts[input] ^ node;
            let found = self.counters[key as usize & mask];
            let is_known = ((found ^ key) & CHECK == 0) & (found != 0);
            counters[input] =
                std::hint::select_unpredictable(is_known, found, key & CHECK | 0x8000);
            odds[input] = i32::from(tables.odds[(counters[input] as usize & 0xffff) >> 4]);
            trusts[input] = usize::from(tables.trusts[counters[input] as usize >> 16 & 63]);
            sum += i64::from(weights[input][trusts[input]]) * i64::from(odds[input]);
        }
        let mixed = (sum >> 16).clamp((-MOST_ODDS).into(), MOST_ODDS.into()) as i32;
        let chance = i32::from(tables.chances[(mixed + MOST_ODDS) as usize]);
        let bit = code(chance as u32);
        let goal = if bit { 0xffff } else { 0 };
        if (goal - chance).abs() < NO_SURPRISE {
            return bit;
        }
        for input in 0..N {
            let weight = &mut weights[input][trusts[input]];
            *weight = weight.wrapping_add((odds[input] * (goal - chance) + 4096) >> 13);
            let (seen, own) = (counters[input] >> 16 & 63, (counters[input] & 0xffff) as i32);
            let own = own + ((((goal - own) >> 1) * tables.rates[seen as usize]) >> 15);
            self.counters[(contexts[input] ^ node) as usize & mask] =
                counters[input] & CHECK | (seen + 1).min(MOST_SIGHTINGS) << 16 | own as u32;
        }
        bit
    }
}

/// Folds `value` into `hash`.
#[inline]
pub fn mix(hash: u64, value: u64) -> u64 {
    (hash.rotate_left(23) ^ value).wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}
