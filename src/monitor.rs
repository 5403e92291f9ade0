//! Progress and cancellation.

use crate::{Error, Result};
use std::ops::ControlFlow;

pub(crate) type Callback = Box<dyn FnMut(usize, usize) -> ControlFlow<()> + Send>;

/// Carries the caller's progress callback into the engines.
#[derive(Default)]
pub(crate) struct Monitor {
    pub callback: Option<Callback>,
    /// Samples accepted so far in this trace.
    pub total: usize,
    /// The most that has been reported, so that a second pass never moves a progress bar back.
    pub done: usize,
}

impl Monitor {
    /// Fails if the caller cancels, and shows no progress.
    pub fn poll(&mut self) -> Result<()> {
        self.report(0)
    }

    /// Tells the caller that the work stands at sample `done`; fails if the caller cancels.
    pub fn report(&mut self, done: usize) -> Result<()> {
        let Some(callback) = &mut self.callback else {
            return Ok(());
        };
        self.done = self.done.max(done.min(self.total));
        match callback(self.done, self.total) {
            ControlFlow::Continue(()) => Ok(()),
            ControlFlow::Break(()) => Err(Error::CANCELLED),
        }
    }
}
