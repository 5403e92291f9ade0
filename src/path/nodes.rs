//! Distinct samples in working units, waiting for their tangents and corners to be settled.

use super::frame::{Frame, MAX_ATTRIBUTES, WIDE};
use super::table::Table;
use crate::Result;
use crate::geometry::lanes::*;
use crate::geometry::vector::{Vector, padded, unit};
use std::ops::Range;

/// The first sample that the node stands for.
pub(super) const SAMPLE: usize = 0;
/// How far from the node the samples merged into it lie.
pub(super) const SPREAD: usize = 1;
/// Its `Kind`, plus its `Flag`s.
pub(super) const KIND: usize = 2;
/// The distance to the next node.
pub(super) const CHORD: usize = 3;
/// The squared difference between the unit chords before and after.
pub(super) const TURN: usize = 4;
/// 1 or -1 where the given tangent, times that, plainly agrees with both chords; else 0, or `ESTIMATED`.
pub(super) const AGREES: usize = 5;
/// As given; zero where not.
pub(super) const TANGENT: usize = 6;
/// At a marked corner, the outgoing tangent as given.
pub(super) const OUTGOING: usize = 9;
/// The given tangent with unit length, pointing forwards, where it `AGREES`.
pub(super) const HEADING: usize = 12;
/// The unit chord to the next node.
pub(super) const DIRECTION: usize = 15;
/// The arc length to the next node, where `dense` has needed it.
pub(super) const ARC: usize = 18;
/// The values, then the attributes, then the rates that go with `TANGENT` and with `OUTGOING`.
pub(super) const POINT: usize = 19;

/// The `AGREES` of a node with no tangent, whose heading `dense` has estimated.
pub(super) const ESTIMATED: f64 = 2.0;

/// Radians. A tangent further than this from a chord always gets a closer look.
const PLAIN_DEVIATION: f64 = 0.1;

/// Squared lengths of a tangent that can be normalised directly, with neither overflow nor underflow.
const TAME_SQUARES: Range<f64> = 1e-200..1e200;

#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Kind {
    Plain,
    Pinned,
    FoundCorner,
    MarkedCorner,
    /// A marked corner that the point reached by standing still.
    AfterDwell,
}

/// What may hold of a node of any kind.
#[derive(Clone, Copy)]
pub(super) enum Flag {
    /// The caller insists on its tangent.
    Binds = 8,
    /// That tangent is from the options: a direction of travel, without the channels' rates.
    EndTangent = 16,
    /// A straight ends here, or the path kinks, but there is no corner.
    Junction = 32,
}

/// The bits of `KIND` below the flags.
const KIND_BITS: u8 = 7;

/// One sample, in working units.
pub(super) struct Sample {
    pub values: Vector<WIDE>,
    pub attributes: [f64; MAX_ATTRIBUTES],
    /// Of any length; zero where not given.
    pub tangent: Vector<WIDE>,
}

impl Sample {
    /// A sample with these values, the same attributes and no tangent.
    pub fn moved_to(&self, values: Vector<WIDE>) -> Self {
        Self { values, attributes: self.attributes, tangent: Vector::zeros() }
    }
}

#[derive(Default)]
pub(super) struct Nodes {
    pub table: Table,
    /// The largest `SPREAD` that any node has had.
    pub widest_spread: f64,
    dimension: usize,
    width: usize,
    attributes: usize,
    /// Numbers in a given tangent after its direction.
    rates: usize,
}

impl Nodes {
    pub fn reset(&mut self, frame: &Frame) {
        (self.dimension, self.width, self.widest_spread) = (frame.dimension, frame.width, 0.0);
        (self.attributes, self.rates) = (frame.attributes, frame.tangent_width - frame.dimension);
        self.table.reset(POINT + self.width + self.attributes + 2 * self.rates);
    }

    /// Makes a plain node of the sample with this `number`, before the present `node`.
    pub fn insert(&mut self, node: usize, sample: &Sample, number: usize) -> Result<()> {
        match node == self.len() {
            true => self.table.resize(node + 1)?,
            false => self.table.shift(node, node + 1)?,
        }
        self.table.set_vector(POINT, node, &sample.values.as_slice()[..self.width]);
        self.table.set_vector(POINT + self.width, node, &sample.attributes[..self.attributes]);
        self.set_tangent(TANGENT, node, sample.tangent);
        self.table.set_vector(SAMPLE, node, &[number as f64, 0.0]);
        self.table.set(KIND, node, 0.0);
        Ok(())
    }

    pub fn sample(&self, node: usize) -> Sample {
        Sample {
            values: self.values(node),
            attributes: self.attributes(node),
            tangent: self.tangent(TANGENT, node),
        }
    }

    #[inline(never)]
    pub fn attributes(&self, node: usize) -> [f64; MAX_ATTRIBUTES] {
        self.table.vector::<MAX_ATTRIBUTES>(POINT + self.width, self.attributes, node).into()
    }

    fn rates_column(&self, column: usize) -> usize {
        POINT + self.width + self.attributes + if column == OUTGOING { self.rates } else { 0 }
    }

    /// The whole tangent in `column`, which is `TANGENT` or `OUTGOING`, as it was given.
    #[inline(never)]
    pub fn tangent(&self, column: usize, node: usize) -> Vector<WIDE> {
        let mut tangent: Vector<WIDE> = self.table.vector(column, self.dimension, node);
        for rate in 0..self.rates {
            tangent[self.dimension + rate] = self.table.get(self.rates_column(column) + rate, node);
        }
        tangent
    }

    #[inline(never)]
    pub fn set_tangent(&mut self, column: usize, node: usize, tangent: Vector<WIDE>) {
        let (direction, rates) = tangent.as_slice()[..self.dimension + self.rates].split_at(self.dimension);
        self.table.set_vector(column, node, direction);
        self.table.set_vector(self.rates_column(column), node, rates);
    }

    pub fn mark_corner(&mut self, node: usize, outgoing: Vector<WIDE>) {
        self.raise_kind(node, Kind::MarkedCorner);
        self.set_tangent(OUTGOING, node, outgoing);
    }

    /// Sets a node's kind, unless it is more than that already.
    pub fn raise_kind(&mut self, node: usize, kind: Kind) {
        if self.kind(node) < kind {
            self.set_kind(node, kind);
        }
    }

    /// Appends another table's node, with its values moved by `shift`.
    pub fn push_moved(&mut self, other: &Self, node: usize, shift: Vector<WIDE>) -> Result<()> {
        self.table.push_row(&other.table, node)?;
        for axis in (0..self.width).filter(|&axis| shift[axis] != 0.0) {
            self.table.set(POINT + axis, self.len() - 1, other.table.get(POINT + axis, node) + shift[axis]);
        }
        Ok(())
    }

    /// Whether the curve need not pass through a node, so that a repeat may take its place.
    pub fn can_move(&self, node: usize) -> bool {
        node > 0 && self.kind(node) == Kind::Plain
    }

    /// The largest error, of the point or a channel, of a curve that gave a node's values for `sample`.
    pub fn offset(&self, frame: &Frame, node: usize, sample: &Sample) -> f64 {
        frame.errors(&(sample.values - self.values(node)), &sample.attributes).max()
    }

    /// Lets a node stand for a sample at this offset too.
    pub fn widen(&mut self, node: usize, offset: f64) {
        self.set_spread(node, self.table.get(SPREAD, node).max(offset));
    }

    pub fn set_spread(&mut self, node: usize, spread: f64) {
        self.table.set(SPREAD, node, spread);
        self.widest_spread = self.widest_spread.max(spread);
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.table.len()
    }

    #[inline(never)]
    pub fn values(&self, node: usize) -> Vector<WIDE> {
        self.table.vector(POINT, self.width, node)
    }

    pub fn point(&self, node: usize) -> Vector<3> {
        self.table.vector(POINT, self.dimension, node)
    }

    /// The unit vector in three columns from `column`, if they are not zero.
    #[inline(never)]
    pub fn given(&self, column: usize, node: usize) -> Option<Vector<3>> {
        unit(self.table.vector(column, self.dimension, node))
    }

    pub fn chord(&self, gap: usize) -> f64 {
        self.table.get(CHORD, gap)
    }

    pub fn direction(&self, gap: usize) -> Vector<3> {
        self.table.vector(DIRECTION, self.dimension, gap)
    }

    /// The distance between the unit chords at an inner node: its turn in radians, if that is small.
    pub fn turn(&self, node: usize) -> f64 {
        self.table.get(TURN, node).sqrt()
    }

    pub fn agrees(&self, node: usize) -> bool {
        self.table.get(AGREES, node) != 0.0
    }

    pub fn kind(&self, node: usize) -> Kind {
        [Kind::Plain, Kind::Pinned, Kind::FoundCorner, Kind::MarkedCorner, Kind::AfterDwell]
            [usize::from(self.table.get(KIND, node) as u8 & KIND_BITS)]
    }

    pub fn is_corner(&self, node: usize) -> bool {
        self.kind(node) >= Kind::FoundCorner
    }

    pub fn set_kind(&mut self, node: usize, kind: Kind) {
        self.table.set(KIND, node, f64::from(self.table.get(KIND, node) as u8 & !KIND_BITS | kind as u8));
    }

    pub fn has(&self, node: usize, flag: Flag) -> bool {
        self.table.get(KIND, node) as u8 & flag as u8 != 0
    }

    pub fn flag(&mut self, node: usize, flag: Flag) {
        self.table.set(KIND, node, f64::from(self.table.get(KIND, node) as u8 | flag as u8));
    }

    /// Whether what lies on one side of a node says nothing of the other: it is a corner or a junction.
    pub fn divides(&self, node: usize) -> bool {
        self.table.get(KIND, node) as u8 & (Flag::Junction as u8 | KIND_BITS & !(Kind::Pinned as u8)) != 0
    }

    /// Gives an end of the trace a tangent that binds.
    pub fn bind_end(&mut self, node: usize, direction: Vector<3>) {
        for column in [TANGENT, OUTGOING] {
            self.set_tangent(column, node, padded(direction.as_slice()));
        }
        self.flag(node, Flag::Binds);
        self.flag(node, Flag::EndTangent);
    }

    pub fn is_inner(&self, node: usize) -> bool {
        node > 0 && node < self.len() - 1
    }

    /// The unit chord after an inner node less the one before. Its length is the node's turn.
    pub fn bend(&self, node: usize) -> Vector<3> {
        self.direction(node) - self.direction(node - 1)
    }

    /// Makes the nodes from `first` on plain, each standing for one sample from `sample` on.
    pub fn number_plain(&mut self, first: usize, sample: usize) {
        let (rows, sample) = (first..self.len(), sample as f64);
        for (slot, offset) in self.table.column_mut(SAMPLE)[rows.clone()].iter_mut().zip(0..) {
            *slot = sample + f64::from(offset);
        }
        for column in [SPREAD, KIND] {
            self.table.column_mut(column)[rows.clone()].fill(0.0);
        }
    }

    /// These rows of the tangents' and the points' columns.
    #[inline(always)]
    pub fn tangents_and_points<const D: usize>(
        &mut self,
        rows: Range<usize>,
    ) -> ([&mut [f64]; D], [&mut [f64]; D]) {
        let mut columns = self.table.columns_mut().skip(TANGENT);
        let mut next = |skipped: usize| &mut columns.nth(skipped).unwrap_or_default()[rows.clone()];
        let tangents = std::array::from_fn(|_| next(0));
        (tangents, std::array::from_fn(|axis| next(if axis == 0 { POINT - TANGENT - D } else { 0 })))
    }

    /// How many of the nodes in `range` have an estimated heading.
    pub fn count_estimated(&self, range: Range<usize>) -> usize {
        self.table.column(AGREES)[range].iter().filter(|&&agrees| agrees == ESTIMATED).count()
    }

    /// The first node in `range` that is not plain or has a tangent.
    pub fn next_marked(&self, mut range: Range<usize>) -> usize {
        let is_marked = |&node: &usize| {
            self.kind(node) != Kind::Plain
                || self.table.vector::<3>(TANGENT, self.dimension, node) != Vector::<3>::zeros()
        };
        range.find(is_marked).unwrap_or(range.end)
    }

    /// The first node in `range` that is not plain or whose tangent needs a closer look.
    pub fn next_doubtful(&self, frame: &Frame, range: Range<usize>) -> usize {
        dispatch!(frame.level, simd => {
            let (simd, table) = (simd.native(), self.table.view().having(POINT));
            first_false(range.clone(), #[inline(always)] |row| {
                table.load(simd, KIND, row).simd_eq(0.0) & !table.load(simd, AGREES, row).simd_eq(0.0)
            })
        })
    }

    /// Works out the chords and turns of every node from `first` on.
    pub fn measure(&mut self, frame: &Frame, first: usize) {
        match frame.dimension {
            2 => {
                dispatch!(frame.level, simd => self.measure_lanes::<_, 2>(simd.native(), frame, first), is_hot: true)
            }
            _ => {
                dispatch!(frame.level, simd => self.measure_lanes::<_, 3>(simd.native(), frame, first), is_hot: true)
            }
        }
        self.table.set(AGREES, 0, 0.0);
        self.table.set(AGREES, self.len() - 1, 0.0);
    }

    #[inline(always)]
    fn measure_lanes<S: Simd, const D: usize>(&mut self, simd: S, frame: &Frame, first: usize) {
        let (table, zero) = (&mut self.table.view_mut().having(POINT + D), splat(simd, 0.0));
        // From the start of a cache line: measuring a node again changes nothing.
        let first = first - first % LANES;
        for row in (first..table.len()).step_by(S::LANES) {
            let mut step = [zero; D];
            for (axis, step) in step.iter_mut().enumerate() {
                *step = table.load(simd, POINT + axis, row + 1) - table.load(simd, POINT + axis, row);
            }
            let chord = dot(&step, &step).sqrt();
            let inverse = 1.0 / chord;
            table.store(CHORD, row, chord);
            for (axis, &step) in step.iter().enumerate() {
                table.store(DIRECTION + axis, row, step * inverse);
            }
        }
        let (plain, tolerance) = ((frame.corner_angle / 4.0).min(PLAIN_DEVIATION), frame.tolerance);
        for row in (first..table.len()).step_by(S::LANES).map(|row| row.max(1)) {
            let (mut tangent, mut before, mut after) = ([zero; D], [zero; D], [zero; D]);
            for axis in 0..D {
                tangent[axis] = table.load(simd, TANGENT + axis, row);
                before[axis] = table.load(simd, DIRECTION + axis, row - 1);
                after[axis] = table.load(simd, DIRECTION + axis, row);
            }
            let square = dot(&tangent, &tangent);
            let sign = dot(&tangent, &after).simd_lt(0.0).select(splat(simd, -1.0), splat(simd, 1.0));
            let factor = sign / square.sqrt();
            let (mut turn, mut deviation) = (zero, zero);
            for axis in 0..D {
                let heading = tangent[axis] * factor;
                let (behind, ahead, bend) =
                    (heading - before[axis], heading - after[axis], after[axis] - before[axis]);
                table.store(HEADING + axis, row, heading);
                deviation += behind * behind + ahead * ahead;
                turn += bend * bend;
            }
            // It lies between the chords, or so nearly that the path moves by less than the tolerance.
            let reach = larger(table.load(simd, CHORD, row - 1), table.load(simd, CHORD, row));
            let between = ((deviation - turn * 2.0) * reach * reach).simd_le(tolerance * tolerance);
            let tame = square.simd_gt(TAME_SQUARES.start) & square.simd_lt(TAME_SQUARES.end);
            table.store(TURN, row, turn);
            table.store(AGREES, row, only(tame & between & deviation.simd_lt(plain * plain), sign));
        }
    }
}
