//! How long computations tell their caller where they are, and let it stop them.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

type Listener = dyn Fn(&'static str, u64, u64) + Send + Sync;
type Interrupt = dyn Fn() + Send + Sync;

/// A listener for long computations. The default listens to nothing.
#[derive(Clone, Default)]
pub struct Progress {
    listener: Option<Arc<Listener>>,
    interrupt: Option<Arc<Interrupt>>,
}

impl Progress {
    /// Calls `listener(stage, done, total)` as work goes on, from any thread.
    pub fn new(listener: impl Fn(&'static str, u64, u64) + Send + Sync + 'static) -> Self {
        Self {
            listener: Some(Arc::new(listener)),
            interrupt: None,
        }
    }

    /// Also calls `interrupt()` at each step, from any thread. That includes the steps which the listener
    /// does not hear of, such as those within one point of a sweep.
    ///
    /// It may stop the work by [`resume_unwind`](std::panic::resume_unwind), for the caller to catch.
    #[must_use]
    pub fn with_interrupt(self, interrupt: impl Fn() + Send + Sync + 'static) -> Self {
        Self {
            interrupt: Some(Arc::new(interrupt)),
            ..self
        }
    }

    /// For one of many pieces of work that run at once: it can be interrupted, but the listener hears nothing.
    pub(crate) fn muted(&self) -> Self {
        Self {
            listener: None,
            interrupt: self.interrupt.clone(),
        }
    }

    /// Tells the listener that `done` of the `total` steps of `stage` are done.
    pub fn report(&self, stage: &'static str, done: u64, total: u64) {
        self.allow_interrupt();
        if let Some(listener) = &self.listener {
            listener(stage, done, total);
        }
    }

    fn allow_interrupt(&self) {
        if let Some(interrupt) = &self.interrupt {
            interrupt();
        }
    }

    /// Begins a stage of `total` steps, and reports that none is done.
    pub(crate) fn stage(&self, name: &'static str, total: usize) -> Stage<'_> {
        let stage = Stage {
            progress: self,
            name,
            total: total as u64,
            done: AtomicU64::new(0),
            is_open_ended: false,
        };
        stage.advance(0);
        stage
    }

    /// The same for a stage that is only likely to take so many steps. Its total grows if it takes more.
    pub(crate) fn open_ended_stage(&self, name: &'static str, likely: usize) -> Stage<'_> {
        let mut stage = self.stage(name, likely);
        stage.is_open_ended = true;
        stage
    }
}

impl std::fmt::Debug for Progress {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str("Progress")
    }
}

/// One stage of a computation. Dropping it reports the stage as finished, unless the thread is unwinding.
///
/// A parallel loop that advances it needs `panic_fuse`. Without that, rayon goes on to start every other
/// item after one has been interrupted.
pub(crate) struct Stage<'a> {
    progress: &'a Progress,
    name: &'static str,
    total: u64,
    done: AtomicU64,
    is_open_ended: bool,
}

impl Stage<'_> {
    pub(crate) fn advance(&self, steps: usize) {
        self.progress.allow_interrupt();
        if let Some(listener) = &self.progress.listener {
            let done = self.done.fetch_add(steps as u64, Ordering::Relaxed) + steps as u64;
            let total = match self.is_open_ended {
                true => self.total.max(done.saturating_add(done / 4 + 1)),
                false => self.total,
            };
            listener(self.name, done.min(total), total);
        }
    }
}

impl Drop for Stage<'_> {
    fn drop(&mut self) {
        if !std::thread::panicking() {
            self.is_open_ended = false;
            self.advance(self.total as usize);
        }
    }
}

#[cfg(test)]
mod tests {
    use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

    use super::Progress;

    #[test]
    fn a_muted_stage_is_unheard_but_can_be_interrupted() {
        let heard = Progress::new(|_, _, _| panic!("the listener heard of it"));
        heard.muted().stage("work", 10).advance(3);

        let progress = heard.with_interrupt(|| resume_unwind(Box::new("stopped")));
        let outcome = catch_unwind(AssertUnwindSafe(|| {
            drop(progress.muted().stage("work", 10))
        }));
        assert_eq!(outcome.unwrap_err().downcast_ref(), Some(&"stopped"));
    }

    #[test]
    fn a_listener_can_stop_a_stage() {
        let progress = Progress::new(|_, done, _| {
            if done > 0 {
                resume_unwind(Box::new(done));
            }
        });
        let outcome = catch_unwind(AssertUnwindSafe(|| progress.stage("work", 10).advance(3)));
        assert_eq!(outcome.unwrap_err().downcast_ref(), Some(&3_u64));
    }
}
