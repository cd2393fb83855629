//! A sweep, or one shard of it, on its way out: its points in batches, its warnings, and its figure's grid.

use std::ops::Range;
use std::time::{Duration, Instant};

use serde::{Serialize, Serializer};

use super::concerns::Concerns;
use super::exceptional::special_points;
use super::request::{Request, Settings, SweepInputs};
use super::track::Tracker;
use super::{Axis, Grid, Point, Sweep};
use crate::analysis::{ExceptionalResult, LONGEST_LISTED, Remark};
use crate::error::bail;
use crate::{Method, Result};
#[cfg(feature = "plot")]
use {super::branches::Branches, crate::Progress, crate::analysis::Spec};

/// The most values of each axis that a figure of one, and of two, axes shows.
const DRAWN: [u64; 2] = [2000, 480];
/// Batches grow while they take less than this, so that cheap points go fast and dear ones are saved often.
const QUICK_BATCH: Duration = Duration::from_millis(100);
/// The most numbers that a batch holds.
const BATCH_NUMBERS: usize = 1 << 16;
/// About how many numbers a point has beside its eigenvalues.
const POINT_NUMBERS: usize = 5;

/// What a sweep's JSON has beside its points.
#[derive(Clone, Debug, Serialize)]
pub struct Heading {
    inputs: SweepInputs,
    #[serde(flatten)]
    place: Place,
    #[serde(
        rename = "exceptional_points",
        skip_serializing_if = "Option::is_none",
        serialize_with = "as_points"
    )]
    exceptional: Option<ExceptionalResult>,
}

fn as_points<S: Serializer>(
    result: &Option<ExceptionalResult>,
    serializer: S,
) -> std::result::Result<S::Ok, S::Error> {
    serializer.collect_seq(result.iter().flat_map(|result| &result.points))
}

#[cfg(feature = "plot")]
impl Heading {
    /// What is swept.
    pub(crate) fn inputs(&self) -> &super::SweepInputs {
        &self.inputs
    }
}

#[derive(Clone, Copy, Debug, Serialize)]
struct Place {
    method: Method,
    first_point: u64,
    count: u64,
}

/// What a resumed sweep must share with the one that it goes on from.
#[derive(Serialize)]
pub(crate) struct Identity<'a> {
    #[serde(flatten)]
    settings: &'a Settings,
    #[serde(flatten)]
    place: Place,
    format: &'a str,
    columns: Vec<&'a str>,
    points_crc32: Option<u32>,
}

/// A checked [`Request`], and how far it has come.
#[derive(Debug)]
pub struct Run {
    sweep: Sweep,
    heading: Heading,
    notes: Vec<Remark>,
    has_listed_points: bool,
    /// The numbers of the points that are still to come.
    pending: Range<u64>,
    batch: u64,
    /// The points so far, if they are few or are needed again for the figure.
    kept: Option<Vec<Point>>,
    concerns: Concerns,
    /// If the eigenvalues are to be in the order of their branches.
    tracker: Option<Tracker>,
}

impl Run {
    /// Checks the request, picks the method, and does the work that all points share.
    pub fn new(request: Request) -> Result<Self> {
        let inputs = request.inputs()?;
        let mut notes = request.notes();
        let has_listed_points = request.points.is_some();
        let is_tracked = request.track;
        let (shard, has_figure) = (request.shard, request.figure);

        let plan = request.into_plan()?;
        if has_figure && plan.axes.len() > DRAWN.len() {
            bail!(
                Input,
                "a plot shows one or two axes, not {}; vary fewer, or leave --plot out",
                plan.axes.len()
            );
        }
        let is_drawn_whole = has_figure
            && plan
                .axes
                .iter()
                .all(|axis| axis.count() <= most_drawn(&plan.axes));

        let sweep = Sweep::new(plan)?;
        let (exceptional, note) = match sweep.plan.diagonalizable {
            true => special_points(&sweep.plan)?,
            false => (None, None),
        };
        notes.extend(note);

        let pending = shard.numbers(sweep.count());
        let place = Place {
            method: sweep.method(),
            first_point: pending.start,
            count: pending.end - pending.start,
        };
        Ok(Self {
            concerns: Concerns::new(&sweep),
            tracker: is_tracked.then(|| Tracker::new(&sweep)).transpose()?,
            sweep,
            heading: Heading {
                inputs,
                place,
                exceptional,
            },
            notes,
            has_listed_points,
            pending,
            batch: rayon::current_num_threads() as u64,
            kept: (is_drawn_whole || place.count <= LONGEST_LISTED).then(Vec::new),
        })
    }

    /// The sweep whose points these are.
    pub fn sweep(&self) -> &Sweep {
        &self.sweep
    }

    /// The inputs, the method, and which points these are.
    pub fn heading(&self) -> &Heading {
        &self.heading
    }

    /// For the verdict along one axis: the special points within its range, where they take seconds.
    pub fn exceptional(&self) -> Option<&ExceptionalResult> {
        self.heading.exceptional.as_ref()
    }

    /// The number of its points.
    pub fn count(&self) -> u64 {
        self.heading.place.count
    }

    /// How many of them are done.
    pub fn done(&self) -> u64 {
        self.pending.start - self.heading.place.first_point
    }

    /// The close calls in reading its files, and what its grid may step over.
    pub fn notes(&self) -> &[Remark] {
        &self.notes
    }

    /// What the points so far give reason to warn of.
    pub fn warnings(&self) -> Vec<Remark> {
        self.concerns.warnings(&self.sweep)
    }

    /// What else is worth knowing about the points so far, such as the methods that some of them took.
    pub fn notes_on_points(&self) -> Vec<Remark> {
        self.concerns.notes(&self.sweep)
    }

    /// The next points, in parallel. None are left if the list is empty.
    pub fn next_points(&mut self) -> Result<Vec<Point>> {
        let started = Instant::now();
        let end = self.pending.end.min(self.pending.start + self.batch);
        let mut points = self.sweep.points(self.pending.start..end)?;
        if let Some(tracker) = &mut self.tracker {
            tracker.order(&self.sweep, self.pending.start, &mut points)?;
        }
        self.pending.start = end;

        self.concerns.notice(&points);
        if let Some(kept) = &mut self.kept {
            kept.extend_from_slice(&points);
        }

        let threads = rayon::current_num_threads() as u64;
        let largest = BATCH_NUMBERS / (POINT_NUMBERS + 2 * self.sweep.eigenvalue_count());
        let wanted = if started.elapsed() < QUICK_BATCH {
            2 * self.batch
        } else {
            self.batch / 2
        };
        self.batch = wanted.min(largest as u64).max(threads);
        Ok(points)
    }

    /// All its points, if they are done and no more than [`LONGEST_LISTED`].
    pub fn points(&self) -> Option<&[Point]> {
        let is_listed = self.pending.is_empty() && self.count() <= LONGEST_LISTED;
        self.kept.as_deref().filter(|_| is_listed)
    }

    /// The points for a figure: all of the sweep's, or evenly spread ones if they are too many to see.
    pub fn grid(&mut self) -> Result<Grid> {
        if self.count() == self.sweep.count() {
            while self.kept.is_some() && !self.pending.is_empty() {
                self.sweep
                    .plan
                    .progress
                    .report("sweep", self.done(), self.count());
                self.next_points()?;
            }
            if let Some(points) = &self.kept {
                return self.sweep.grid_of(points.clone());
            }
        }

        let grid = self.sweep.coarse_grid(most_drawn(&self.sweep.plan.axes))?;
        self.concerns.notice(grid.points());
        Ok(grid)
    }

    /// Passes over the first points, which an earlier run has written.
    pub(crate) fn skip(&mut self, points: u64) {
        self.pending.start += points;
        self.kept = None;
    }

    pub(crate) fn identity<'a>(&'a self, format: &'a str, columns: Vec<&'a str>) -> Identity<'a> {
        Identity {
            settings: &self.heading.inputs.settings,
            place: self.heading.place,
            format,
            columns,
            points_crc32: self.has_listed_points.then(|| self.checksum_of_points()),
        }
    }

    /// Listed points are the slowest axis, so one point of the sweep for each of them covers their values.
    fn checksum_of_points(&self) -> u32 {
        let stride: u64 = self.sweep.plan.axes[1..].iter().map(Axis::count).product();
        let mut checksum = crc32fast::Hasher::new();
        for number in (0..self.sweep.count()).step_by(stride as usize) {
            for value in self.sweep.inputs(number) {
                checksum.update(&value.to_le_bytes());
            }
        }
        checksum.finalize()
    }
}

#[cfg(feature = "plot")]
impl Run {
    /// A sweep of the eigenvalues of `spec` through its special points, whose figure is that of `exceptional`.
    ///
    /// It covers the range in which they were `found`. Where that has no end, it stops a little past the last point.
    pub fn through(spec: &Spec, found: &ExceptionalResult, progress: Progress) -> Result<Self> {
        let mut request = super::exceptional::request_through(spec, found)?;
        request.progress = progress;
        let mut run = Self::new(request)?;
        run.heading.exceptional = Some(found.clone());
        Ok(run)
    }

    /// The branches through its `grid`, if that has one axis and eigenvalues.
    pub(crate) fn branches(&mut self, grid: &Grid) -> Option<Branches> {
        let plan = &self.sweep.plan;
        let is_unasked = plan.eigenvalues && !plan.diagonalizable && self.exceptional().is_none();
        let unasked = is_unasked.then(|| special_points(plan).ok()?.0).flatten();
        let found = self.exceptional().or(unasked.as_ref());

        let branches = Branches::of(
            grid,
            Some(&self.sweep),
            found.map(|found| &found.points[..]),
        )?;
        for stop in branches
            .stops
            .iter()
            .filter(|stop| stop.point.has_guessed_branches)
        {
            self.concerns.notice(std::slice::from_ref(&stop.point));
        }
        Some(branches)
    }

    /// What its points are to have.
    pub(crate) fn plan(&self) -> &super::Plan {
        &self.sweep.plan
    }

    /// The number of points in its figure, if it has one axis.
    pub(crate) fn drawn_along_one_axis(&self) -> Option<u64> {
        let axes = &self.sweep.plan.axes;
        (axes.len() == 1).then(|| self.sweep.count().min(most_drawn(axes)))
    }
}

fn most_drawn(axes: &[Axis]) -> u64 {
    DRAWN[axes.len().clamp(1, DRAWN.len()) - 1]
}
