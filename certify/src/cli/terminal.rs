//! Standard output, warnings and progress. A closed pipe is not an error.

use crate::failure::{Failure, Result};
use a2dmm_analysis::Monitor;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use std::io::{ErrorKind, IsTerminal, Write};
use std::sync::atomic::{AtomicBool, Ordering};

static INTERRUPTED: AtomicBool = AtomicBool::new(false);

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
    let coloured = stream.is_terminal() && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
    let label = if coloured { format!("\x1b[1;{colour}m{label}\x1b[0m") } else { label.into() };
    if cfg!(test) {
        // Only this macro is captured by the test harness.
        return eprintln!("{label}: {message}");
    }
    // If standard error is gone there is nowhere left to say so.
    let _ = writeln!(stream, "{label}: {message}");
}

pub fn warn(message: impl AsRef<str>) {
    tell("warning", 33, message.as_ref());
}

pub fn fail(failure: &Failure) {
    tell("error", 31, &failure.message);
    failure.help.iter().for_each(|help| tell("help", 36, help));
}

/// From now on the first Ctrl-C ends a search with its best so far, and the second ends the program.
pub fn catch_interrupts() {
    // This fails only if a handler is already there, or if there are no signals to catch.
    let _ = ctrlc::set_handler(|| {
        if INTERRUPTED.swap(true, Ordering::Relaxed) {
            std::process::exit(130);
        }
    });
}

/// A bar on standard error, which stays hidden off a terminal.
pub struct Progress(ProgressBar);

impl Progress {
    pub fn new(label: &str) -> Self {
        let style =
            ProgressStyle::with_template("{prefix} [{bar:32}] {pos}/{len} {msg}").expect("the template is valid");
        Self(
            ProgressBar::new(0)
                .with_style(style.progress_chars("=> "))
                .with_prefix(label.to_owned())
                .with_finish(ProgressFinish::AndClear),
        )
    }
}

impl Monitor for Progress {
    fn plan(&self, evaluations: usize) {
        self.0.inc_length(evaluations as u64);
    }

    fn tick(&self) {
        self.0.inc(1);
    }

    fn improved(&self, value: f64) {
        self.0.set_message(if value < 1.0 { format!("best {value:.6}") } else { String::new() });
    }

    fn interrupted(&self) -> bool {
        INTERRUPTED.load(Ordering::Relaxed)
    }
}
