//! A trace that is held whole, and one fit of it.

use super::run::Run;
use crate::geometry::lanes::Level;
use crate::held::Held;
use crate::memory::try_collect;
use crate::path::{Caller, Frame};
use crate::samples::{Mark, Rows};
use crate::{Curve, Error, ErrorKind, Options, Result, parametric};

/// One trace of a group that is fitted together.
pub(super) struct Member {
    pub options: Options,
    pub samples: Held,
}

/// Fits `samples` once, by the engine for these options. Their budget, shared knots and topology play no part.
#[inline(never)]
pub(super) fn fit_alone(options: &Options, samples: &Held, caller: &mut Caller) -> Result<Curve> {
    if options.given_parameters {
        let target = parametric::interpolate(options, samples, caller.monitor)?;
        return Ok(
            parametric::fit(try_collect([target].into_iter())?, options, caller.monitor)?.swap_remove(0)
        );
    }
    if samples.count() == 0 {
        return Err(Error::at(ErrorKind::TooFewPoints, 0, "the trace has no samples"));
    }
    let frame = Frame::new(options, Level::new());
    let mut run = Run::new(options, &frame, caller.refiner.is_some(), None)?;
    for sample in 0..samples.count() {
        let (point, tangents) =
            (samples.point(sample), [samples.tangent(sample), samples.tangents(sample)[1]]);
        frame.check(sample, point, &[])?;
        match samples.marked(sample).map(|marked| marked.mark) {
            None => run.push_rows(&frame, &(point, tangents[0]), caller),
            Some(mark) => {
                let outgoing = tangents[1].filter(|_| mark != Mark::Pinned);
                run.push_marked(
                    &frame,
                    point,
                    [tangents[0], outgoing].map(Option::unwrap_or_default),
                    mark,
                    caller,
                )
            }
        }?;
    }
    run.finish(&frame, caller)
}

/// The failure, if it is one that ends a whole group's fit and not just one member's.
pub(super) fn unless_fatal<T>(result: Result<T>) -> Result<Result<T>> {
    match result {
        Err(error)
            if matches!(
                error.kind(),
                ErrorKind::Cancelled | ErrorKind::OutOfMemory | ErrorKind::Callback
            ) =>
        {
            Err(error)
        }
        other => Ok(other),
    }
}
