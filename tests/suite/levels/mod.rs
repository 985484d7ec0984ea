//! Several levels of detail in one file, triangle budgets, and models made from a history.

mod budget;
pub mod history;
mod stored;
