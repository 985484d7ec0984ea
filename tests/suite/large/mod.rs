//! What very large assemblies need, tried on small ones.

#[cfg(unix)]
mod interrupts;
mod memory;
mod progress;
mod shards;
mod trees;
