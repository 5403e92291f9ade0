//! A progress bar on a terminal's standard error.

use std::io::{IsTerminal, Write, stderr};
use std::time::{Duration, Instant};

/// Work that ends sooner shows no bar.
const DELAY: Duration = Duration::from_millis(500);

/// Characters. With the figures, the line fits a terminal of 80.
const WIDTH: usize = 40;

/// Wipes itself when dropped.
pub struct Bar {
    total: usize,
    started: Instant,
    /// When to draw next, if ever.
    due: Option<Instant>,
    drawn_length: usize,
}

impl Bar {
    pub const PERIOD: Duration = Duration::from_millis(100);

    pub fn new(total: usize, quiet: bool) -> Self {
        let started = Instant::now();
        Self {
            total: total.max(1),
            started,
            due: (!quiet && stderr().is_terminal()).then(|| started + DELAY),
            drawn_length: 0,
        }
    }

    pub fn show(&mut self, done: usize) {
        let now = Instant::now();
        if self.due.is_none_or(|due| now < due) {
            return;
        }
        let share = |whole: usize| whole * done.min(self.total) / self.total;
        let seconds = (now - self.started).as_secs();
        let line = format!("fitting [{:WIDTH$}] {:>3}% {seconds} s", "#".repeat(share(WIDTH)), share(100));
        write!(stderr(), "\r{line}").ok();
        (self.due, self.drawn_length) = (Some(now + Self::PERIOD), line.len());
    }
}

impl Drop for Bar {
    fn drop(&mut self) {
        if self.drawn_length > 0 {
            write!(stderr(), "\r{}\r", " ".repeat(self.drawn_length)).ok();
        }
    }
}
