//! The engines: a path in, a verified spline out.

mod assemble;
mod blend;
mod descent;
mod draft;
mod engine;
mod pieces;
mod polyline;
mod prune;
mod refine;
mod shop;
mod speed;
mod spread;

pub(crate) use engine::{Engine, Job};

use crate::path::{Place, Stretch};
use crate::{Error, ErrorKind};
use draft::Draft;

fn cannot_fit(path: &Stretch, place: Place) -> Error {
    let cause = match path.frame.angle_tolerance {
        Some(_) => {
            "no curve at a sane speed holds the tolerance and the angle tolerance here; loosen them, or mark a corner"
        }
        None => "no curve at a sane speed holds the tolerance here; loosen it, or mark a corner",
    };
    Error::at(ErrorKind::CannotFit, path.sample(place), cause)
}
