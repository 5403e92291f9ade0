//! The command's point reader. Any bytes give sound traces or a message, and no row is lost in silence.
#![no_main]

#[allow(dead_code, unused_imports)]
#[path = "../../src/bin/tracefit/read/mod.rs"]
mod read;

use read::{Contents, Decimal, Hints};
use std::collections::HashSet;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((&flags, bytes)) = data.split_last() else { return };
    let columns =
        ["y,x", "_,x,y,z", "x,y,tx,ty,u1,corner,curve", "x,y,oy,ox,pin"].get(usize::from(flags >> 4));
    let hints = Hints {
        columns: columns.map(|list| list.split(',').map(|name| name.parse().unwrap()).collect()),
        decimal: [Decimal::Point, Decimal::Comma].get(usize::from(flags & 7)).copied(),
        encoding: None,
        ignore_blank_lines: flags & 8 != 0,
    };
    match read::read(bytes, &hints) {
        Ok(contents) => {
            check_traces(&contents);
            check_plain_rows(&contents, bytes, &hints);
        }
        Err(message) => assert!(!message.is_empty() && !message.contains('\n'), "{message}"),
    }
});

fn check_traces(contents: &Contents) {
    let width: usize = contents.channels.iter().map(Vec::len).sum();
    let mut lines = HashSet::new();
    assert!(!contents.traces.is_empty());
    for trace in &contents.traces {
        assert!((2..=3).contains(&trace.dimension) && !trace.samples.is_empty());
        for sample in &trace.samples {
            assert!(sample.line == 0 || lines.insert(sample.line), "line {} is read twice", sample.line);
            assert_eq!(sample.channels.len(), width);
            let mut values =
                sample.point.iter().chain(sample.tangent.iter().flatten()).chain(&sample.channels);
            assert!(values.all(|value| value.is_finite()));
        }
    }
}

/// In a file read with no note, a line of plain numbers and spaces is a sample made of those numbers.
fn check_plain_rows(contents: &Contents, bytes: &[u8], hints: &Hints) {
    let is_plain = bytes.iter().all(|&byte| byte == b'\n' || (b' '..=b'~').contains(&byte));
    if !is_plain || contents.polyline || !contents.notes.is_empty() || hints.decimal.is_some() {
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
