//! The caller's progress callback and refiner, as a fitter keeps them.

use crate::memory::try_box;
use crate::monitor::Monitor;
use crate::path::{Caller, Refiner};
use crate::{Error, ErrorKind, Result};

/// What a refiner did with a guess.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Refined {
    /// It moved the guess onto the true curve.
    Moved,
    /// It cannot reach the true curve from here. The fit goes on, and its report says what that cost.
    Declined,
    /// The trace is to fail with [`ErrorKind::Callback`].
    Failed,
}

/// A [`Refiner`] that can go with its fitter to another thread.
type OwnedRefiner = Box<dyn FnMut(usize, &mut [f64], &mut [f64]) -> Result<bool> + Send>;

#[derive(Default)]
pub(super) struct Callbacks {
    pub monitor: Monitor,
    pub refiner: Option<OwnedRefiner>,
    /// Of the refiner, in this trace.
    pub calls: usize,
}

impl Callbacks {
    pub fn set_refiner(
        &mut self,
        mut refiner: impl FnMut(&mut [f64], &mut [f64]) -> Refined + Send + 'static,
    ) -> Result<()> {
        let ask = move |sample, row: &mut [f64], tangent: &mut [f64]| match refiner(row, tangent) {
            Refined::Failed => {
                Err(Error::at(ErrorKind::Callback, sample, "the refiner failed at or after it"))
            }
            answer => Ok(answer == Refined::Moved),
        };
        self.refiner = Some(try_box(ask)?);
        Ok(())
    }

    /// Both callbacks, lent to the inner layers.
    pub fn caller(&mut self) -> Caller<'_> {
        let refiner = self.refiner.as_deref_mut().map(|refiner| refiner as &mut Refiner);
        Caller { monitor: &mut self.monitor, refiner, asks_everywhere: false, calls: &mut self.calls }
    }

    /// The same with another `refiner`, or none.
    pub fn caller_with<'a>(&'a mut self, refiner: Option<&'a mut Refiner<'a>>) -> Caller<'a> {
        Caller { monitor: &mut self.monitor, refiner, asks_everywhere: false, calls: &mut self.calls }
    }
}
