//! Standard output, warnings and progress. A closed pipe is not an error.

use super::interrupt::{self, OnInterrupt};
use crate::failure::{Failure, Result};
use crate::observer::{Observer, progress_line};
use a2dmm_solver::Setting;
use indicatif::{ProgressBar, ProgressStyle};
use std::io::{ErrorKind, IsTerminal, Write};
use std::sync::Mutex;
use std::time::Duration;

pub fn print(text: &str) -> Result<()> {
    let mut out = std::io::stdout().lock();
    match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Failure::input(format!("cannot write the output: {error}")))
        }
        _ => Ok(()),
    }
}

fn tell(label: &str, colour: u8, message: &str) {
    let mut stream = std::io::stderr().lock();
    let coloured =
        stream.is_terminal() && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
    let label = if coloured {
        format!("\x1b[1;{colour}m{label}\x1b[0m")
    } else {
        label.into()
    };
    // If standard error is gone there is nowhere left to say so.
    let _ = writeln!(stream, "{label}: {message}");
}

pub fn fail(failure: &Failure) {
    tell("error", 31, &failure.message);
    for help in failure.help.iter() {
        tell("help", 36, help);
    }
}

/// Warnings, and a progress bar that stays hidden off a terminal.
pub struct Terminal {
    bar: ProgressBar,
    speaks: bool,
    /// Each warning is given once, however often a file is read.
    told: Mutex<std::collections::BTreeSet<String>>,
}

impl Terminal {
    /// Unless it `speaks`, it only collects the warnings.
    pub fn new(on_interrupt: OnInterrupt, speaks: bool) -> Self {
        let style = ProgressStyle::with_template("{spinner} {elapsed} {wide_msg}")
            .expect("the template is valid");
        let bar = if speaks {
            ProgressBar::no_length()
        } else {
            ProgressBar::hidden()
        }
        .with_style(style.tick_chars("-\\|/ "));
        if !bar.is_hidden() {
            bar.enable_steady_tick(Duration::from_millis(200));
        }
        let cleared = bar.clone();
        interrupt::listen(on_interrupt, move |failure| {
            cleared.finish_and_clear();
            fail(failure);
        });
        Self {
            bar,
            speaks,
            told: Mutex::default(),
        }
    }

    pub fn warnings(&self) -> Vec<String> {
        self.told
            .lock()
            .map(|told| told.iter().cloned().collect())
            .unwrap_or_default()
    }

    pub fn finish(&self) {
        self.bar.finish_and_clear();
    }
}

impl Observer for Terminal {
    fn warn(&self, message: &str) {
        if self
            .told
            .lock()
            .is_ok_and(|mut told| told.insert(message.into()))
            && self.speaks
        {
            self.bar.suspend(|| tell("warning", 33, message));
        }
    }

    fn progress(&self, work: &str, done: usize, total: usize) {
        if !self.bar.is_hidden()
            && let Some(line) = progress_line(work, done, total)
        {
            self.bar.set_message(line);
        }
    }

    fn candidate(&self, setting: &Setting, rate: f64) {
        interrupt::remember(setting, rate);
    }

    fn has_work_to_save(&self) {
        interrupt::leave_to_the_task();
    }

    fn cancelled(&self) -> bool {
        interrupt::has_come()
    }
}
