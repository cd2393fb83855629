//! Puts the eigenvalues of each point of a sweep in the order of their branches.

use super::line::{Distances, Line, sample_of};
use super::{Point, Sweep};
use crate::Result;
use crate::error::bail;
use crate::floating::follower::{Follower, Halving, Sample};

/// A table does not say where the forks are, so no step is halved for them.
const FORK_STEP: f64 = 1.0;
/// The points at once that are computed again, to find the branches where a run starts.
const REPEATED_BATCH: u64 = 64;

/// The branches along the last axis. Each line starts afresh, in the order of its first point.
#[derive(Debug)]
pub(super) struct Tracker {
    distances: Distances,
    /// The number of the point that is due.
    next: u64,
    /// The branches so far, and the last point.
    line: Option<(Follower<Point>, Sample<Point>)>,
}

impl Tracker {
    pub(super) fn new(sweep: &Sweep) -> Result<Self> {
        sweep.check_branches()?;
        Ok(Self {
            distances: Distances::along(sweep.last_axis()),
            next: 0,
            line: None,
        })
    }

    /// Orders the eigenvalues of consecutive `points`, from number `first` on.
    ///
    /// A shard or a resumed run follows its first line from the start, and so finds the branches of a whole run.
    pub(super) fn order(&mut self, sweep: &Sweep, first: u64, points: &mut [Point]) -> Result<()> {
        if let Some(model) = sweep.forms() {
            points.iter_mut().for_each(|point| model.unmerge(point));
            return Ok(());
        }

        if self.next != first {
            self.next = first - first % sweep.last_axis().count();
        }
        while self.next < first {
            let end = first.min(self.next + REPEATED_BATCH);
            for mut point in sweep.points(self.next..end)? {
                self.take(sweep, &mut point)?;
            }
        }
        points
            .iter_mut()
            .try_for_each(|point| self.take(sweep, point))
    }

    fn take(&mut self, sweep: &Sweep, point: &mut Point) -> Result<()> {
        let number = self.next;
        let index = number % sweep.last_axis().count();
        let mut sample = sample_of(point.clone(), self.distances.at(index));

        match &mut self.line {
            Some((follower, last)) if index > 0 => {
                if last.values.len() != sample.values.len() {
                    bail!(
                        Failed,
                        "some point does not list every eigenvalue with its multiplicity; leave --track out"
                    );
                }
                let line = Line { sweep, number };
                let stretch =
                    follower.advance(sample.clone(), |t| line.between([last, &sample], t));
                point.has_guessed_branches = stretch.is_guessed;
                sample = stretch.end;
                *last = sample.clone();
            }
            _ => {
                self.line = Some((
                    Follower::new(sample.clone(), Halving::until_clear(FORK_STEP)),
                    sample.clone(),
                ))
            }
        }

        let values = sample.values.iter();
        point.eigenvalues = values.map(|value| (value.re, value.im, 1)).collect();
        self.next += 1;
        Ok(())
    }
}
