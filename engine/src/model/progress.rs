use std::fmt;
use std::sync::Arc;

use bevy_ecs::resource::Resource;
use bevy_ecs::world::World;

type Listener = dyn Fn(&'static str, usize, usize) + Send + Sync;

/// A listener for progress; by default, nobody.
#[derive(Clone, Default, Resource)]
pub struct Progress(Option<Arc<Listener>>);

impl Progress {
    /// `listener` is called from any thread with a stage's name, the items done, and the total.
    pub fn new(listener: impl Fn(&'static str, usize, usize) + Send + Sync + 'static) -> Self {
        Self(Some(Arc::new(listener)))
    }

    /// The listener that is the world's resource, which writers tell.
    #[doc(hidden)]
    pub fn of(world: &World) -> Self {
        world.get_resource().cloned().unwrap_or_default()
    }

    /// Tells the listener.
    pub fn report(&self, stage: &'static str, done: usize, total: usize) {
        if let Some(listener) = &self.0 {
            listener(stage, done, total);
        }
    }
}

impl fmt::Debug for Progress {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Progress").finish_non_exhaustive()
    }
}
