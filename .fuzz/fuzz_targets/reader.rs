//! The command's readers. Any bytes give sound traces or a message, and no row is lost in silence.
#![no_main]

#[allow(dead_code, unused_imports)]
#[path = "../../src/bin/tracefit/read/mod.rs"]
mod read;

use read::{Contents, Decimal, Hints, Kind};
use std::collections::HashSet;

const TOLERANCE: f64 = 0.1;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((&flags, bytes)) = data.split_last() else { return };
    let columns =
        ["y,x", "_,x,y,z", "x,y,tx,ty,u1,corner,curve", "x,y,oy,ox,pin"].get(usize::from(flags >> 4));
    let hints = Hints {
        columns: columns.map(|list| list.split(',').map(|name| name.parse().unwrap()).collect()),
        decimal: [Decimal::Point, Decimal::Comma].get(usize::from(flags & 7)).copied(),
        ignore_blank_lines: flags & 8 != 0,
        // So that a run tries many drawings, not a few huge ones.
        max_drawn_points: 2000,
        ..Hints::new(TOLERANCE)
    };
    match read::read(bytes, &hints) {
        Ok(contents) => {
            check_traces(&contents);
            if read::decode(bytes, None).and_then(|(text, _)| Kind::of(&text)) == Ok(Kind::Table) {
                check_rows(&contents, bytes, &hints);
            }
        }
        Err(message) => assert!(!message.is_empty() && !message.contains('\n'), "{message}"),
    }
});

fn check_traces(contents: &Contents) {
    let width: usize = contents.channels.iter().map(Vec::len).sum();
    assert!(!contents.traces.is_empty());
    for trace in &contents.traces {
        assert!((2..=3).contains(&trace.dimension) && !trace.samples.is_empty());
        assert!((0.0..0.6 * TOLERANCE).contains(&trace.deviation));
        for sample in &trace.samples {
            assert_eq!(sample.channels.len(), width);
            let mut values =
                sample.point.iter().chain(sample.tangent.iter().flatten()).chain(&sample.channels);
            assert!(values.all(|value| value.is_finite()));
        }
    }
}

/// No line is read twice. In a file read with no note, a line of plain numbers and spaces is a sample made of those numbers.
fn check_rows(contents: &Contents, bytes: &[u8], hints: &Hints) {
    let mut lines = HashSet::new();
    for sample in contents.traces.iter().flat_map(|trace| &trace.samples) {
        assert!(lines.insert(sample.line), "line {} is read twice", sample.line);
    }
    let is_plain = bytes.iter().all(|&byte| byte == b'\n' || (b' '..=b'~').contains(&byte));
    if !is_plain || !contents.notes.is_empty() || hints.decimal.is_some() {
        return;
    }
    for (line, text) in (1..).zip(String::from_utf8_lossy(bytes).lines()) {
        let Ok(numbers) = text.split(' ').map(str::parse).collect::<Result<Vec<f64>, _>>() else { continue };
        let mut samples = contents.traces.iter().flat_map(|trace| &trace.samples);
        let sample =
            samples.find(|sample| sample.line == line).unwrap_or_else(|| panic!("line {line} is lost"));
        assert!(sample.point[..2].iter().all(|value| numbers.contains(value)), "line {line} is misread");
    }
}
