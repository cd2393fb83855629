//! Standard output for the answer; standard error for messages and progress.

use std::io::{self, BufWriter, ErrorKind, IsTerminal, Write};
use std::sync::{Arc, Mutex, MutexGuard, Once, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use hilbert_galton::analysis::{Answer, Remark};
use hilbert_galton::{Error, Progress, Result};
use indicatif::{ProgressBar, ProgressStyle};
use serde::Serialize;

use super::Files;

/// The time between two drawings of the bar. Work that ends sooner shows none.
const FRAME: Duration = Duration::from_millis(200);
const BUFFER_BYTES: usize = 1 << 16;

pub struct Console {
    pub json: bool,
    quiet: bool,
    started: Instant,
    painter: Once,
    running: Arc<Mutex<Option<RunningStage>>>,
}

/// The stage of the work that is running.
struct RunningStage {
    name: &'static str,
    done: u64,
    total: u64,
    /// Its bar, once it has been drawn.
    bar: Option<ProgressBar>,
}

impl RunningStage {
    /// A bar, or a spinner until the first step is done. The steps are too uneven to foretell the time that is left.
    fn draw(&mut self, elapsed: Duration) {
        let template = if self.done > 0 {
            "{msg} [{bar:30}] {percent}%, {prefix}"
        } else {
            "{msg} {spinner} {prefix}"
        };
        let style = ProgressStyle::with_template(template)
            .unwrap_or_else(|_| ProgressStyle::default_bar())
            .progress_chars("=> ");

        let bar = self.bar.get_or_insert_with(ProgressBar::no_length);
        bar.set_style(style);
        bar.update(|state| {
            state.set_len(self.total);
            state.set_pos(self.done);
        });
        bar.set_message(self.name);
        bar.set_prefix(format!("{} s so far", elapsed.as_secs()));
    }

    fn clear(self) {
        if let Some(bar) = self.bar {
            bar.finish_and_clear();
        }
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
            painter: Once::new(),
            running: Arc::default(),
        }
    }

    /// A listener that draws a bar, if standard error is a terminal.
    pub fn progress(&self) -> Progress {
        if self.quiet || !io::stderr().is_terminal() {
            return Progress::default();
        }

        // Only this thread draws. So a stage shows while it reports nothing, and many reports cost no more than few.
        self.painter.call_once(|| {
            let shared = Arc::clone(&self.running);
            let started = self.started;
            let paint = move || {
                loop {
                    thread::sleep(FRAME);
                    if let Some(stage) = lock(&shared).as_mut() {
                        stage.draw(started.elapsed());
                    }
                }
            };
            // Without the thread there is no bar, which is no reason to stop.
            let _ = thread::Builder::new().spawn(paint);
        });

        let shared = Arc::clone(&self.running);
        Progress::new(move |name, done, total| {
            let mut running = lock(&shared);
            if done < total {
                let bar = running.take().and_then(|stage| stage.bar);
                *running = Some(RunningStage {
                    name,
                    done,
                    total,
                    bar,
                });
            } else if let Some(ended) = running.take() {
                ended.clear();
            }
        })
    }

    fn clear_bar(&self) {
        if let Some(stage) = lock(&self.running).take() {
            stage.clear();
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
