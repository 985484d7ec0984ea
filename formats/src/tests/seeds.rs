//! What the tests give to readers is what the fuzzers start from: see `fuzz/run`.

use std::cell::Cell;
use std::path::Path;

/// Some tests read thousands of damaged copies of one file.
const MOST_OF_A_TEST: usize = 24;

thread_local!(static KEPT: Cell<usize> = const { Cell::new(0) });

/// Gives `bytes` back, and saves a copy in the folder `HYBREP_SEEDS` if that is set.
pub fn seed(bytes: &[u8]) -> &[u8] {
    if let Some(folder) = std::env::var_os("HYBREP_SEEDS")
        && KEPT.replace(KEPT.get() + 1) < MOST_OF_A_TEST
    {
        let name = format!("test-{:08x}", crc32fast::hash(bytes));
        std::fs::write(Path::new(&folder).join(name), bytes).unwrap();
    }
    bytes
}
