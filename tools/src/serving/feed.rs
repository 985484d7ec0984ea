//! The records of a scene, which any number of readers follow while they are being made.

use std::sync::{Arc, Condvar, Mutex, PoisonError};

use crate::viewer::Record;

#[derive(Default)]
pub struct Feed {
    state: Mutex<State>,
    changed: Condvar,
}

#[derive(Default)]
struct State {
    records: Vec<Arc<Record>>,
    is_closed: bool,
}

impl Feed {
    pub fn push(&self, record: Record) {
        self.change(|state| state.records.push(Arc::new(record)));
    }

    /// Says that nothing more will come.
    pub fn close(&self) {
        self.change(|state| state.is_closed = true);
    }

    /// The size of the records so far.
    pub fn bytes(&self) -> usize {
        let state = self.state.lock().unwrap_or_else(PoisonError::into_inner);
        state.records.iter().map(|record| record.len()).sum()
    }

    /// Every record from the first, waiting for those that are still to come.
    pub fn follow(&self) -> impl Iterator<Item = Arc<Record>> {
        (0..).map_while(|next: usize| {
            let state = self.state.lock().unwrap_or_else(PoisonError::into_inner);
            let is_due = |state: &mut State| next >= state.records.len() && !state.is_closed;
            let state = self.changed.wait_while(state, is_due);
            state.unwrap_or_else(PoisonError::into_inner).records.get(next).cloned()
        })
    }

    fn change(&self, change: impl FnOnce(&mut State)) {
        change(&mut self.state.lock().unwrap_or_else(PoisonError::into_inner));
        self.changed.notify_all();
    }
}
