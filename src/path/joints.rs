//! Decides how the curve passes from each section to the next, and so readies sections for fitting.
//!
//! A smooth path has its slopes already. On a polyline a pin, cut or seam at which it turns becomes
//! a corner, and an end's tangent that it turns back from is dropped, unless that tangent binds.

use super::accuracy::PATH_SHARE;
use super::frame::{Frame, WIDE};
use super::sections::{Path, Window};
use super::stretch::{ALONG, Stretch};
use crate::geometry::vector::{Vector, angle, line_angle, norm, unit};

/// Tolerances over which a polyline's direction is judged at a joint: enough to see past pixel steps.
const JOINT_REACH: f64 = 12.0;

/// Tolerances over which a polyline must make headway along an end's slope, so that the curve needs no hairpin.
const HEADWAY_REACHES: [f64; 3] = [0.5, 1.5, 4.0];

/// Steps of up to so many tolerances may cut off a corner. One is there if the polyline turns by so many radians
/// over the reach, and by half of that over a third of it, where a bend would turn by a third.
const PIXEL_STEP: f64 = 2.0;
const HIDDEN_TURN: f64 = 1.0;

/// Radians, or 172°, from which two slopes count as opposite.
const OPPOSITE: f64 = 3.0;

type Slope = Vector<WIDE>;

#[derive(Default)]
pub(super) struct Joints {
    has_started: bool,
    /// The slope with which a loop starts, while its seam may still be smooth.
    seam: Option<Slope>,
    pub dropped_tangents: usize,
}

impl Joints {
    /// Readies every section whose ends can be decided: all of them if the path `is_complete`.
    pub fn settle(&mut self, path: &mut Path, frame: &Frame, is_complete: bool) {
        let count = path.windows.len();
        if !self.has_started && count > 0 && path.windows[0].section.last > 0 {
            self.has_started = true;
            self.open_seam(path, frame, is_complete);
        }
        for window in
            (0..count).rev().take_while(|&window| !path.windows[window].is_ready).last().unwrap_or(count)
                ..count
        {
            let section = path.windows[window].section;
            // Until a quarter of the next section is as long as the reach, its direction may yet change.
            let is_too_short = |next: &Window| {
                next.section.open
                    && path.table.get(ALONG, next.section.last) < 4.0 * JOINT_REACH * frame.tolerance
            };
            let waits =
                frame.polyline && section.smooth[1] && path.windows.get(window + 1).is_none_or(is_too_short);
            if section.open || (waits && !is_complete) {
                break;
            }
            match (section.smooth[1], window + 1 == count && is_complete) {
                (true, true) => self.close_seam(path, frame, window),
                (true, false) if frame.polyline => join(path, frame, [window, window + 1]),
                _ => {}
            }
            (0..2).for_each(|side| self.aim(path, frame, window, side));
            super::surfaces::reserve(path, frame, section);
            path.windows[window].is_ready = true;
        }
    }

    fn open_seam(&mut self, path: &mut Path, frame: &Frame, is_complete: bool) {
        let (first, last) = (path.stretch(frame, 0), path.windows.len() - 1);
        if !frame.closed || !first.section.smooth[0] {
        } else if !frame.polyline {
            self.seam = Some(first.slope(0));
        } else if is_complete && path.windows[last].section.smooth[1] {
            join(path, frame, [last, 0]);
            self.seam = path.windows[0].slopes[0];
        } else {
            // The loop is too long to wait for, so its end will have to suit its start.
            let slope = end_slope(&first, 0, JOINT_REACH);
            self.seam = Some(with_tangent(&first, 0, slope).unwrap_or(slope))
                .filter(|&slope| path.windows[0].binds[0] || leads_on(&first, 0, slope));
            (path.windows[0].slopes[0], path.windows[0].section.smooth[0]) = (self.seam, self.seam.is_some());
        }
    }

    /// Gives a loop's end the slope of its start, or makes a corner of it.
    fn close_seam(&mut self, path: &mut Path, frame: &Frame, window: usize) {
        let (last, node) = (path.stretch(frame, window), path.windows[window].section.last);
        let suits = |slope: &Slope| {
            if frame.polyline {
                let turn = |reach| angle(frame.geometry(*slope), frame.geometry(end_slope(&last, 1, reach)));
                last.section.smooth[1]
                    && turn(0.0).min(turn(JOINT_REACH)) <= frame.corner_angle
                    && leads_on(&last, 1, *slope)
            } else {
                // Only a refiner can vouch for a crease below the corner angle.
                let attributes = super::vertex::Vertex::<WIDE>::read(&path.table, frame, node);
                let turn = frame.errors(&(slope - last.slope::<WIDE>(node)), attributes.attributes()).max();
                let moved = turn * (last.along(node) - last.along(node - 1));
                let is_near = norm(frame.geometry(slope - last.slope::<WIDE>(node))) <= frame.corner_angle;
                moved <= 8.0 * PATH_SHARE * frame.tolerance || (is_near && !path.accuracy.is_measured)
            }
        };
        let slope = path.windows[window].slopes[1].or(self.seam.filter(suits));
        (path.windows[window].slopes[1], path.windows[window].section.smooth[1]) = (slope, slope.is_some());
        if let Some(slope) = slope.filter(|_| !frame.polyline) {
            path.table.set_vector(frame.slope_column::<WIDE>(), node, &slope.as_slice()[..frame.width]);
        }
    }

    /// Sets the slope at a section's start (0) or end (1), unless a joint has.
    fn aim(&mut self, path: &mut Path, frame: &Frame, window: usize, side: usize) {
        let stretch = path.stretch(frame, window);
        let node = [stretch.section.first, stretch.section.last][side];
        if !frame.polyline || stretch.is_dwell() {
            path.windows[window].slopes[side] = Some(stretch.slope(node));
        } else if !stretch.section.smooth[side] {
            match with_tangent(&stretch, side, end_slope(&stretch, side, 0.0)) {
                Some(slope) if path.windows[window].binds[side] || leads_on(&stretch, side, slope) => {
                    path.windows[window].slopes[side] = Some(slope)
                }
                Some(_) => {
                    clear_tangent(path, frame, node);
                    self.dropped_tangents += 1;
                }
                None => {}
            }
        }
    }
}

/// Joins two sections of a polyline smoothly if it goes on through their common node, and else by a corner.
fn join(path: &mut Path, frame: &Frame, [before, after]: [usize; 2]) {
    let (left, right) = (path.stretch(frame, before), path.stretch(frame, after));
    // Long segments show the direction themselves; short ones may be noise.
    let [near, middle, far] = [0.0, JOINT_REACH / 3.0, JOINT_REACH]
        .map(|reach| [end_slope(&left, 1, reach), end_slope(&right, 0, reach)]);
    let turn = |[a, b]: [Slope; 2]| angle(frame.geometry(a), frame.geometry(b));
    let step =
        (left.end().along - left.along(left.section.last - 1)).max(right.along(right.section.first + 1));
    let is_hidden = step <= PIXEL_STEP * frame.tolerance
        && turn(far) > frame.corner_angle.max(HIDDEN_TURN)
        && turn(middle) > turn(far) / 2.0;
    let is_corner = is_hidden || turn(near).min(turn(far)) > frame.corner_angle;
    // The mean of opposite slopes is mere rounding, and at unit speed its channels would race.
    let mean = [far, near]
        .into_iter()
        .find(|&slopes| turn(slopes) < OPPOSITE)
        .and_then(|[a, b]| frame.at_unit_speed(a + b));
    let (binds, tangent) = (path.windows[after].binds[0], right.tangent(right.section.first));
    let offsets = near.map(|slope| line_angle(tangent, frame.geometry(slope)));
    let slope = mean.map(|mean| with_tangent(&right, 0, mean).unwrap_or(mean)).filter(|&slope| {
        // A tangent that binds rounds a corner, unless it is one side's.
        let is_rounded = binds && 2.0 * offsets[0].min(offsets[1]) > frame.corner_angle;
        (is_rounded || !is_corner) && leads_on(&left, 1, slope) && leads_on(&right, 0, slope)
    });
    let (nodes, nearer) = ([left.section.last, right.section.first], usize::from(offsets[1] < offsets[0]));
    for (window, side) in [(before, 1), (after, 0)] {
        (path.windows[window].slopes[side], path.windows[window].section.smooth[side]) =
            (slope, slope.is_some());
    }
    if slope.is_none() {
        // One tangent cannot serve both sides of a corner.
        nodes.into_iter().for_each(|node| clear_tangent(path, frame, node));
        if binds {
            let tangent = tangent * tangent.dot(&frame.geometry(near[nearer])).signum();
            path.table.set_vector(
                frame.tangent_column::<WIDE>(),
                nodes[nearer],
                &tangent.as_slice()[..frame.dimension],
            );
        }
    }
}

fn clear_tangent(path: &mut Path, frame: &Frame, node: usize) {
    path.table.set_vector(frame.tangent_column::<WIDE>(), node, &[0.0; 3][..frame.dimension]);
}

/// Whether a curve with this slope at the start (0) or end (1) can follow the polyline with no hairpin.
fn leads_on(path: &Stretch, side: usize, slope: Slope) -> bool {
    let headway =
        |reach: f64| path.frame.geometry(slope).dot(&path.frame.geometry(end_slope(path, side, reach)));
    HEADWAY_REACHES.into_iter().all(|reach| headway(reach) >= -f64::EPSILON.sqrt())
}

/// `slope` along the tangent that was given at the start (0) or end (1), if one was.
fn with_tangent(path: &Stretch, side: usize, slope: Slope) -> Option<Slope> {
    let tangent = path.tangent([path.section.first, path.section.last][side]);
    unit(tangent).map(|_| path.frame.with_direction(slope, tangent))
}

/// The slope of the chord over `reach` tolerances at a section's start (0) or end (1), but over no
/// more than a quarter of it. Where that has next to no length, the slope of the segment there.
fn end_slope(path: &Stretch, side: usize, reach: f64) -> Slope {
    let share = (reach * path.frame.tolerance / path.end().along).min(0.25);
    let [from, to] = [[0.0, share], [1.0 - share, 1.0]][side]
        .map(|share| path.at::<WIDE>(path.between(path.start(), path.end(), share)));
    let length = norm(path.frame.geometry(to.0 - from.0));
    if length > 0.01 * share * path.end().along { (to.0 - from.0) / length } else { [from.1, to.1][side] }
}
