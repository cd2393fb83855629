//! Standard output for the answer; standard error for messages and progress.

use std::io::{self, BufWriter, ErrorKind, IsTerminal, Write};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use hilbert_galton::analysis::{Answer, Remark};
use hilbert_galton::{Error, Progress, Result};
use indicatif::{ProgressBar, ProgressStyle};
use serde::Serialize;

use super::Files;

/// Work that ends sooner than this shows no bar.
const BAR_DELAY: Duration = Duration::from_millis(200);
const BUFFER_BYTES: usize = 1 << 16;

pub struct Console {
    pub json: bool,
    quiet: bool,
    started: Instant,
    running: Arc<Mutex<Option<RunningStage>>>,
}

/// The stage of the work that is running, and its bar.
struct RunningStage {
    name: &'static str,
    bar: ProgressBar,
}

impl RunningStage {
    /// Starts a bar of `total` steps, or a spinner for a single step.
    fn new(name: &'static str, total: u64) -> Self {
        let template = if total > 1 {
            "{msg} [{bar:30}] {percent}%, {eta} left"
        } else {
            "{msg} {spinner} {elapsed}"
        };
        let style = ProgressStyle::with_template(template)
            .unwrap_or_else(|_| ProgressStyle::default_bar())
            .progress_chars("=> ");

        let bar = ProgressBar::new(total).with_style(style).with_message(name);
        if total == 1 {
            bar.enable_steady_tick(BAR_DELAY);
        }
        Self { name, bar }
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Console {
    pub fn new(json: bool, quiet: bool) -> Self {
        Self {
            json,
            quiet,
            started: Instant::now(),
            running: Arc::default(),
        }
    }

    /// A listener that draws a bar, if standard error is a terminal.
    pub fn progress(&self) -> Progress {
        if self.quiet || !io::stderr().is_terminal() {
            return Progress::default();
        }

        let shared = Arc::clone(&self.running);
        let started = self.started;
        Progress::new(move |name, done, total| {
            let mut running = lock(&shared);
            if let Some(ended) = running.take_if(|stage| stage.name != name || done == total) {
                ended.bar.finish_and_clear();
            }

            // A stage of one step will not report again before it ends.
            let is_worth_a_bar = total == 1 || started.elapsed() > BAR_DELAY;
            if done < total && is_worth_a_bar {
                let stage = running.get_or_insert_with(|| RunningStage::new(name, total));
                stage.bar.set_position(done);
            }
        })
    }

    fn clear_bar(&self) {
        if let Some(stage) = lock(&self.running).take() {
            stage.bar.finish_and_clear();
        }
    }

    /// Nothing can be done about a closed standard error, so its failures are dropped.
    fn say(&self, kind: &str, message: &dyn std::fmt::Display) {
        self.clear_bar();
        let _ = writeln!(io::stderr(), "{kind}: {message}");
    }

    pub fn error(&self, error: &Error) {
        self.say("error", error);
    }

    /// `--quiet` silences notes, but not warnings, which say that the answer may mislead.
    pub fn remarks(&self, notes: &[Remark], warnings: &[Remark]) {
        for note in notes.iter().filter(|_| !self.quiet) {
            self.say("note", note);
        }
        for warning in warnings {
            self.say("warning", warning);
        }
    }

    /// Runs `write` on buffered standard output.
    ///
    /// If the reader goes away, as with `| head`, `write` is cut short and that is no error. The
    /// command goes on, so that it still writes its files and ends with its own exit code.
    pub fn stream(&self, write: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
        self.clear_bar();
        let mut out = BufWriter::with_capacity(BUFFER_BYTES, io::stdout().lock());
        let written = write(&mut out).and_then(|()| Ok(out.flush()?));
        match written {
            Err(Error::Io(error)) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
            other => other,
        }
    }

    pub fn print_json(&self, json: &impl Serialize) -> Result<()> {
        self.stream(|out| {
            serde_json::to_writer(&mut *out, json).map_err(io::Error::from)?;
            Ok(writeln!(out)?)
        })
    }

    pub fn print_lines(&self, lines: impl IntoIterator<Item = String>) -> Result<()> {
        self.stream(|out| {
            for line in lines {
                writeln!(out, "{line}")?;
            }
            Ok(())
        })
    }

    /// Prints the remarks of `answer`, and then its JSON, or else its heading and the `lines`.
    pub fn answer(
        &self,
        answer: &Answer<impl Serialize>,
        lines: impl FnOnce() -> Vec<String>,
    ) -> Result<()> {
        self.remarks(&answer.notes, &answer.warnings);
        if self.json {
            return self.print_json(answer);
        }
        self.print_lines([answer.inputs.to_string()].into_iter().chain(lines()))
    }

    /// Puts the `files` in place, warns of what their figure cannot show, and returns the line that names them.
    pub fn commit(&self, files: Files) -> Result<Option<String>> {
        if let Some(warning) = files.figure_warning() {
            self.say("warning", &warning);
        }
        files.commit()
    }

    /// Puts the `files` in place, and then prints as [`Self::answer`] does, with a line that names them.
    pub fn conclude(
        &self,
        answer: &Answer<impl Serialize>,
        files: Files,
        lines: impl FnOnce() -> Vec<String>,
    ) -> Result<()> {
        let wrote = self.commit(files)?;
        self.answer(answer, || lines().into_iter().chain(wrote).collect())
    }
}
