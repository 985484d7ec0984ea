//! Fuzzes the parser that `PARSER` names. They share a binary, since each would link the whole engine.

#![no_main]

mod checksums;
mod numbers;
mod parser;

use std::sync::LazyLock;

use libfuzzer_sys::{Corpus, fuzz_mutator, fuzz_target, fuzzer_mutate};
use parser::Parser;

static PARSER: LazyLock<Parser> = LazyLock::new(|| {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread();
    pool.build_global().expect("nothing has used rayon yet");
    let name = std::env::var("PARSER").unwrap_or_default();
    Parser::named(&name).expect("PARSER should be one of the names in fuzz/run")
});

fuzz_target!(|input: &[u8]| -> Corpus {
    if PARSER.parse(input) { Corpus::Keep } else { Corpus::Reject }
});

fuzz_mutator!(|input: &mut [u8], length: usize, most: usize, seed: u32| {
    let mut random = fastrand::Rng::with_seed(seed.into());
    let changed = random.bool().then(|| numbers::change_one(&input[..length], &mut random));
    match changed.flatten().filter(|changed| changed.len() <= most) {
        Some(changed) => {
            input[..changed.len()].copy_from_slice(&changed);
            changed.len()
        }
        None => fuzzer_mutate(input, length, most),
    }
});
