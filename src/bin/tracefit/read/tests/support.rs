//! Ways to read a text and look at the result.

use crate::read::{Contents, Hints, Trace, read};

pub const TOLERANCE: f64 = 0.01;

pub fn hints() -> Hints {
    Hints::new(TOLERANCE)
}

pub fn read_with(text: impl AsRef<[u8]>, hints: &Hints) -> Contents {
    let bytes = text.as_ref();
    read(bytes, hints).unwrap_or_else(|error| panic!("{error}\n{}", String::from_utf8_lossy(bytes)))
}

pub fn contents(text: impl AsRef<[u8]>) -> Contents {
    read_with(text, &hints())
}

pub fn points(contents: &Contents) -> Vec<Vec<Vec<f64>>> {
    let of =
        |trace: &Trace| trace.samples.iter().map(|sample| sample.point[..trace.dimension].to_vec()).collect();
    contents.traces.iter().map(of).collect()
}

pub fn shape(contents: &Contents) -> Vec<(&str, usize)> {
    contents.traces.iter().map(|trace| (trace.name.as_str(), trace.samples.len())).collect()
}

pub fn columns(list: &str) -> Hints {
    Hints { columns: Some(list.split(',').map(|name| name.parse().unwrap()).collect()), ..hints() }
}

#[track_caller]
pub fn assert_refused(text: impl AsRef<[u8]>, line: usize, cause: &str) {
    let shown = String::from_utf8_lossy(text.as_ref());
    let error = read(text.as_ref(), &hints()).expect_err(&shown);
    let is_placed = [':', ','].iter().any(|mark| error.starts_with(&format!("line {line}{mark}")));
    assert!(is_placed && error.contains(cause), "{error}\n{shown}");
}

#[track_caller]
pub fn assert_noted(contents: &Contents, remark: &str) {
    assert!(contents.notes.iter().any(|note| note.contains(remark)), "{:?}", contents.notes);
}

/// A dozen rows on most of a quarter ellipse, each spelt by `row` from its index, x and y.
pub fn rows(row: impl Fn(i32, f64, f64) -> String) -> String {
    let angle = |index| f64::from(index) / 8.0 + 0.1;
    (0..12).map(|index| row(index, 45.0 * angle(index).cos(), 27.0 * angle(index).sin()) + "\n").collect()
}

/// Fails unless the trace runs from end to end of `truth`, on [0, 1], and is within its own deviation of it.
#[track_caller]
pub fn assert_follows(trace: &Trace, truth: impl Fn(f64) -> [f64; 3]) {
    const STEPS: u32 = 4000;
    let truth: Vec<[f64; 3]> = (0..=STEPS).map(|step| truth(f64::from(step) / f64::from(STEPS))).collect();
    let found: Vec<[f64; 3]> = trace.samples.iter().map(|sample| sample.point).collect();
    let distance = |point: [f64; 3], polyline: &[[f64; 3]]| {
        let to_segment = |ends: &[[f64; 3]]| {
            let [point, a, b] = [point, ends[0], ends[1]].map(nalgebra::Vector3::from);
            let share =
                ((point - a).dot(&(b - a)) / (b - a).norm_squared().max(f64::MIN_POSITIVE)).clamp(0.0, 1.0);
            (a.lerp(&b, share) - point).norm()
        };
        polyline.windows(2).map(to_segment).fold(f64::MAX, f64::min)
    };
    // The truth's own chords stray this far.
    let limit = trace.deviation + TOLERANCE / 200.0;
    assert!(trace.deviation < TOLERANCE / 2.0);
    assert!(distance(found[0], &[truth[0]; 2]) < limit, "starts at {:?}", found[0]);
    assert!(
        distance(found[found.len() - 1], &[truth[truth.len() - 1]; 2]) < limit,
        "ends at {:?}",
        found.last()
    );
    for (points, polyline) in [(&found, &truth), (&truth, &found)] {
        points.iter().for_each(|&point| assert!(distance(point, polyline) < limit, "{point:?} is astray"));
    }
}
