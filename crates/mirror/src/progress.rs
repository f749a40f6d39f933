//! Progress on standard error: one line rewritten on a terminal, and an occasional line elsewhere.

use std::fmt::Display;
use std::io::IsTerminal;
use std::time::{Duration, Instant};

pub struct Progress {
    quiet: bool,
    on_terminal: bool,
    last_shown: Instant,
}

impl Progress {
    pub fn new(quiet: bool) -> Self {
        Self { quiet, on_terminal: std::io::stderr().is_terminal(), last_shown: Instant::now() }
    }

    /// A running count, shown only now and then.
    pub fn tick(&mut self, message: impl Display) {
        let interval: Duration = Duration::from_millis(if self.on_terminal { 200 } else { 5000 });
        if !self.quiet && self.last_shown.elapsed() >= interval {
            self.last_shown = Instant::now();
            if self.on_terminal { eprint!("\x1b[K{message}\r") } else { eprintln!("{message}") }
        }
    }

    pub fn step(&self, message: impl Display) {
        if !self.quiet {
            self.warn(message);
        }
    }

    /// Shown even with `--quiet`.
    pub fn warn(&self, message: impl Display) {
        eprintln!("{}{message}", if self.on_terminal { "\x1b[K" } else { "" });
    }
}
