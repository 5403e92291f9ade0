//! Chooses the engines for a trace and runs them in turn.

use super::assemble::{self, Assembly};
use super::pieces::Pieces;
use super::shop::Shop;
use super::{Draft, blend, polyline, prune, spread};
use crate::certify::{Tally, Verifier};
use crate::monitor::Monitor;
use crate::path::{Frame, Path, WIDE};
use crate::{Continuity, Curve, Effort, Error, ErrorKind, Options, Report, Result};

/// The share of the tolerance that the engines use: for C2, less the room to blend their double knots.
fn share(continuity: usize) -> f64 {
    if continuity == 2 { blend::C1_SHARE } else { 1.0 }
}

/// What every engine is handed.
pub(crate) struct Job<'a> {
    pub frame: &'a Frame,
    pub path: &'a mut Path,
    pub verifier: &'a mut Verifier,
    pub monitor: &'a mut Monitor,
}

/// One trace's fit, for samples of `N` values.
pub(crate) struct Engine<const N: usize> {
    pieces: Pieces<N>,
    drafts: Vec<Draft<N>>,
    /// Control points in all drafts but the last.
    closed_count: usize,
    /// The section being fitted, among those that the path still holds, and whether it has a draft yet.
    section: usize,
    begun: bool,
    tally: Tally,
    /// The first draft and span that the caller has not taken, and its knot.
    taken: (usize, usize, f64),
    /// Whether a piece is final as soon as it is found.
    streams: bool,
    compact: bool,
    continuity: usize,
    max_control_points: usize,
    keep_parameters: bool,
}

impl<const N: usize> Engine<N> {
    pub fn new(options: &Options, frame: &Frame) -> Self {
        let (compact, continuity) =
            (options.effort == Effort::Compact, if options.continuity == Continuity::C2 { 2 } else { 1 });
        Self {
            pieces: Pieces::new(share(continuity)),
            drafts: Vec::new(),
            closed_count: 0,
            section: 0,
            begun: false,
            tally: Tally::new(options.keep_parameters),
            taken: (0, 3, 0.0),
            streams: N != WIDE && !frame.polyline && !compact && continuity == 1 && !frame.closed,
            compact,
            continuity,
            max_control_points: options.max_control_points,
            keep_parameters: options.keep_parameters,
        }
    }

    /// Fits what can be fitted before the trace ends.
    pub fn advance(&mut self, job: &mut Job) -> Result<()> {
        if const { N == WIDE } || !self.streams {
            return job.monitor.report(0);
        }
        self.fit_pieces(job)?;
        job.path.sections.drain(..self.section);
        self.section = 0;
        let Some(section) = job.path.sections.front() else {
            return Ok(());
        };
        // Moving the rest down only once most is spent keeps the cost per node constant.
        let spent = if self.begun {
            self.pieces.place().gap.saturating_sub(1).max(section.first)
        } else {
            section.first
        };
        if 4 * spent >= 3 * job.path.len() {
            job.path.forget(spent)?;
            self.pieces.forget(spent);
        }
        job.monitor.report(0)
    }

    fn fit_pieces(&mut self, job: &mut Job) -> Result<()> {
        while self.section < job.path.sections.len() {
            let path = job.path.stretch(job.frame, self.section);
            if path.section.last == path.section.first {
                break;
            }
            if !std::mem::replace(&mut self.begun, true) {
                self.closed_count += self
                    .drafts
                    .last()
                    .map_or(0, |draft| draft.len() - 1 - usize::from(path.section.smooth[0]));
                self.drafts.try_reserve(1)?;
                self.drafts.push(Draft::default());
                self.pieces.start(&path);
            }
            let seam =
                path.section.smooth[1] && self.section + 1 == job.path.sections.len() && job.frame.closed;
            let index = self.drafts.len() - 1;
            self.drafts[index].smooth = path.section.smooth;
            while self.pieces.advance(&path, seam, job.verifier, &mut self.drafts[index], &mut self.tally)? {
                let sample = path.sample(self.pieces.place());
                if !self.compact {
                    self.check_count(self.closed_count + self.drafts[index].len(), sample)?;
                }
                job.monitor.report(if self.compact { 0 } else { sample })?;
            }
            if path.section.open {
                break;
            }
            (self.section, self.begun) = (self.section + 1, false);
        }
        Ok(())
    }

    fn check_count(&self, count: usize, sample: usize) -> Result<()> {
        if count <= self.max_control_points {
            return Ok(());
        }
        let cause =
            format!("the curve needs more than the limit of {} control points", self.max_control_points);
        Err(Error::at(ErrorKind::ControlPointLimit, sample, cause))
    }

    /// The pieces found since the last call.
    pub fn take_finished(&mut self, frame: &Frame) -> Result<Option<Curve>> {
        let (first, span, knot) = self.taken;
        let fresh = || {
            self.drafts
                .iter()
                .enumerate()
                .skip(first)
                .map(|(index, draft)| (index, if index == first { span } else { 3 }..draft.len()))
        };
        let mut assembly = Assembly::new(knot, fresh().map(|(_, spans)| spans.len() + 3).sum())?;
        let mut taken = None;
        for (index, spans) in fresh().filter(|(_, spans)| self.streams && !spans.is_empty()) {
            assembly.append(&self.drafts[index], spans.clone(), 1);
            taken = Some((index, spans.end + 1, assembly.knot()));
        }
        let Some(taken) = taken else {
            return Ok(None);
        };
        let curve = assembly.finish(frame, [None; 2], None)?;
        self.taken = taken;
        Ok(Some(curve))
    }

    /// A polyline that no curve will follow smoothly through its pins and seam, and along its end
    /// tangents, is wild there at the scale of the tolerance. It is fitted again with corners instead.
    fn fit_polyline(&mut self, job: &mut Job, report: &mut Report) -> Result<()> {
        let slopes = polyline::settle_joints::<N>(job.path, job.frame, true, &mut report.replaced_tangents)?;
        match self.fit_whole(job, &slopes) {
            Err(error)
                if error.kind() == ErrorKind::CannotFit && slopes.iter().flatten().any(Option::is_some) =>
            {
                self.drafts.clear();
                let slopes =
                    polyline::settle_joints::<N>(job.path, job.frame, false, &mut report.replaced_tangents)?;
                self.fit_whole(job, &slopes)
            }
            result => result,
        }
    }

    /// Runs the engines that need whole sections, and checks what they make of them. A polyline's
    /// sections come with their end `slopes`.
    fn fit_whole(&mut self, job: &mut Job, slopes: &[polyline::EndSlopes<N>]) -> Result<()> {
        let (frame, path) = (job.frame, &*job.path);
        let speeds = if frame.polyline { polyline::SPEEDS } else { self.pieces.speeds().widened() };
        let mut shop =
            Shop::new(path.stretch(frame, 0), job.verifier, job.monitor, speeds, share(self.continuity));
        let mut count = 0;
        for section in 0..path.sections.len() {
            shop.path = path.stretch(frame, section);
            self.drafts.try_reserve(1)?;
            match slopes.get(section) {
                Some(&slopes) => self.drafts.push(polyline::fit(&mut shop, slopes)?),
                None if N == WIDE => self.drafts.push(spread::fit(&mut shop)?),
                None => self.drafts[section].lock_ends([true; 2]),
            }
            if self.compact {
                prune::prune(&mut shop, &mut self.drafts[section], prune::THOROUGH)?;
            }
            count += self.drafts[section].len() - 1 - self.continuity;
            self.check_count(count, shop.path.sample(shop.path.end()))?;
        }
        if self.continuity == 2 {
            blend::make_c2(&mut shop, path, &mut self.drafts)?;
        }
        self.tally = Tally::new(self.keep_parameters);
        let mut knot = 0.0;
        for (section, draft) in self.drafts.iter_mut().enumerate() {
            shop.path = path.stretch(frame, section);
            knot = shop.release(draft, knot, &mut self.tally)?;
        }
        Ok(())
    }

    /// Fits the rest of a complete path. `ends` are its first and last sample.
    pub fn finish(&mut self, job: &mut Job, ends: [[f64; WIDE]; 2], mut report: Report) -> Result<Curve> {
        // A constant condition keeps the pieces from being compiled for channels.
        if const { N != WIDE } && !job.frame.polyline {
            self.fit_pieces(job)?;
        }
        if job.frame.polyline {
            self.fit_polyline(job, &mut report)?;
        } else if N == WIDE || self.compact || self.continuity == 2 {
            self.fit_whole(job, &[])?;
        }
        let count = assemble::count(&self.drafts, self.continuity);
        self.check_count(count, report.sample_count - 1)?;
        let mut assembly = Assembly::new(0.0, count)?;
        for draft in &self.drafts {
            assembly.append(draft, 3..draft.len(), self.continuity);
        }
        let smooth_seam = self.drafts.first().is_some_and(|draft| draft.smooth[0]);
        let seam = job.frame.closed.then_some(if smooth_seam { self.continuity } else { 0 });
        self.tally.finish(job.frame, &mut report)?;
        job.monitor.report(report.sample_count)?;
        Ok(Curve { report: Some(report), ..assembly.finish(job.frame, ends.map(Some), seam)? })
    }
}
