//! The eigenvalues along a sweep's one axis as a figure shows them: by branch, and through the points where they meet.

use faer::c64;

use super::line::{Distances, Line, sample_of};
use super::{Grid, GridAxis, Point, Sweep};
use crate::floating::follower::{Follower, Halving, Passage, Sample, pairs};
use crate::{PointKind, SpecialPoint, limits};

/// A step over a fork is halved down to this share of the axis, which is under a pixel.
const FORK_STEP: f64 = 1e-3;
/// Two branches are one if they are everywhere this near, relative to the largest eigenvalue.
const COINCIDENCE: f64 = 1e-12;
/// An imaginary part may be noise only if it is at most this share of the real part, or that is noise too.
const NOISE_SLOPE: f64 = 1e-6;
/// Two stops are one if they are this share of the axis apart.
const SAME_STOP: f64 = 1e-12;
/// The most meetings that get a stop of their own. All are marked.
const MOST_VISITS: usize = 256;

/// A value on the axis, and what holds there.
pub(crate) struct Stop {
    pub(crate) at: f64,
    /// Where the eigenvalues are followed, place k holds branch k.
    pub(crate) point: Point,
    /// Whether it is a point of the sweep, and no step between those.
    pub(crate) is_on_grid: bool,
}

/// Where branches meet, or their blocks change.
pub(crate) struct Meeting {
    pub(crate) at: f64,
    /// `None` where no eigenvalues meet, and a block breaks.
    pub(crate) value: Option<c64>,
    pub(crate) kind: PointKind,
}

pub(crate) struct Branches {
    pub(crate) axis: GridAxis,
    /// From the least value on the axis up.
    pub(crate) stops: Vec<Stop>,
    /// Whether a place holds one branch at all stops. It does not along n, or where only some eigenvalues are known.
    pub(crate) are_followed: bool,
    /// The name of each branch, if they are forms.
    pub(crate) names: Vec<String>,
    pub(crate) meetings: Vec<Meeting>,
}

impl Branches {
    /// Those of a `grid` with one axis and with eigenvalues. Its `sweep` gives the steps between its points.
    ///
    /// They meet at the `special` points. Without those, a fork counts as a Jordan block and a change of order as a crossing.
    pub(crate) fn of(
        grid: &Grid,
        sweep: Option<&Sweep>,
        special: Option<&[SpecialPoint]>,
    ) -> Option<Self> {
        let special =
            special.filter(|points| points.iter().all(|point| point.eigenvalues.is_some()));
        let [axis] = grid.axes() else { return None };
        if grid
            .points()
            .iter()
            .all(|point| point.eigenvalues.is_empty())
        {
            return None;
        }

        let stop = |(&at, point): (&f64, &Point)| Stop {
            at,
            point: point.clone(),
            is_on_grid: true,
        };
        let mut branches = Self {
            axis: axis.clone(),
            stops: axis.values.iter().zip(grid.points()).map(stop).collect(),
            are_followed: grid.has_branches,
            names: grid.forms.iter().map(|(name, _)| name.clone()).collect(),
            meetings: special
                .into_iter()
                .flatten()
                .flat_map(meetings_of)
                .collect(),
        };
        branches.stops.sort_by(|a, b| a.at.total_cmp(&b.at));

        if !grid.forms.is_empty() {
            for stop in &mut branches.stops {
                for (eigenvalue, (_, own)) in stop.point.eigenvalues.iter_mut().zip(&grid.forms) {
                    eigenvalue.2 = *own;
                }
            }
        } else if branches.are_followed && has_one_order(grid.points()) {
            let mut path = Path::through(&branches.stops, sweep);
            match special {
                Some(points) => {
                    let visited = points.iter().take(MOST_VISITS);
                    let mut meetings: Vec<Meeting> =
                        visited.flat_map(|point| path.lead_through(point)).collect();
                    meetings.extend(points.iter().skip(MOST_VISITS).flat_map(meetings_of));
                    branches.meetings = meetings;
                }
                None => branches.meetings = path.meet(),
            }
            branches.stops = path.into_stops();
        } else {
            branches.are_followed = false;
        }
        for stop in &mut branches.stops {
            drop_imaginary_noise(&mut stop.point.eigenvalues);
        }
        Some(branches)
    }

    /// The stops as the points of a grid.
    pub(crate) fn as_grid(&self) -> Grid {
        let axis = GridAxis {
            values: self.stops.iter().map(|stop| stop.at).collect(),
            ..self.axis.clone()
        };
        let point = |stop: &Stop| Point {
            has_doubtful_gap: stop.is_on_grid && stop.point.has_doubtful_gap,
            ..stop.point.clone()
        };
        Grid::along(axis, self.stops.iter().map(point).collect())
    }
}

/// Rounding can split a multiple real eigenvalue into pairs. Drawn, those would pass for data.
fn drop_imaginary_noise(eigenvalues: &mut [(f64, f64, u64)]) {
    let moduli = eigenvalues.iter().map(|&(re, im, _)| re.hypot(im));
    let noise = COINCIDENCE * moduli.fold(0.0, f64::max);
    for (re, im, _) in eigenvalues {
        // A slow pair of a stiff chain is small in both parts, and stays.
        if im.abs() <= noise && (im.abs() <= NOISE_SLOPE * re.abs() || re.abs() <= noise) {
            *im = 0.0;
        }
    }
}

fn meetings_of(point: &SpecialPoint) -> Vec<Meeting> {
    let meeting = |value| Meeting {
        at: point.value,
        value,
        kind: point.kind,
    };
    let eigenvalues = point.eigenvalues.as_deref().unwrap_or_default();
    match eigenvalues {
        [] => vec![meeting(None)],
        _ => eigenvalues
            .iter()
            .map(|own| meeting(Some(c64::new(own.re, own.im))))
            .collect(),
    }
}

/// Whether all `points` list equally many eigenvalues, and few enough to follow.
fn has_one_order(points: &[Point]) -> bool {
    let order = |point: &Point| -> u64 { point.eigenvalues.iter().map(|&(_, _, own)| own).sum() };
    let first = order(&points[0]);
    first <= limits::BRANCHES as u64 && points.iter().all(|point| order(point) == first)
}

/// A [`Stop`] while the branches are followed.
struct Step {
    at: f64,
    sample: Sample<Point>,
    is_on_grid: bool,
}

impl Step {
    /// A `sample` between two `ends`.
    fn between([start, end]: [&Self; 2], sample: Sample<Point>) -> Self {
        let share = (sample.t - start.sample.t) / (end.sample.t - start.sample.t);
        let at = match sample.about.inputs[..] {
            [value] => value,
            _ => start.at + share * (end.at - start.at),
        };
        Self {
            at,
            sample,
            is_on_grid: false,
        }
    }
}

/// The steps along the axis, with a place for each copy of an eigenvalue.
struct Path<'a> {
    line: Option<Line<'a>>,
    steps: Vec<Step>,
    /// For each branch, the place of its first copy, and the number of its copies.
    branches: Vec<(usize, u64)>,
}

/// Two places whose values have met, at about `t`.
struct Encounter {
    t: f64,
    places: [usize; 2],
    kind: Passage,
}

impl<'a> Path<'a> {
    fn through(stops: &[Stop], sweep: Option<&'a Sweep>) -> Self {
        let line = sweep.map(|sweep| Line { sweep, number: 0 });
        let is_logarithmic = sweep.is_some_and(|sweep| sweep.last_axis().is_logarithmic());
        let distances = Distances::through(stops.iter().map(|stop| match is_logarithmic {
            true => vec![stop.at.abs().ln()],
            false => stop.point.inputs.clone(),
        }));
        let mut on_grid = (0..).zip(stops).map(|(index, stop)| Step {
            at: stop.at,
            sample: sample_of(stop.point.clone(), distances.at(index)),
            is_on_grid: true,
        });

        let mut steps: Vec<Step> = on_grid.next().into_iter().collect();
        let mut follower = Follower::new(steps[0].sample.clone(), Halving::until_clear(FORK_STEP));
        for mut next in on_grid {
            let last = &steps[steps.len() - 1];
            let sample_at = |t| line.as_ref()?.between([&last.sample, &next.sample], t);
            let stretch = follower.advance(next.sample.clone(), sample_at);

            let between = stretch.between.into_iter();
            let between: Vec<Step> = between
                .map(|sample| Step::between([last, &next], sample))
                .collect();
            next.sample = stretch.end;
            next.sample.about.has_guessed_branches = stretch.is_guessed && line.is_some();
            steps.extend(between);
            steps.push(next);
        }

        let branches = distinct_branches(&steps);
        Self {
            line,
            steps,
            branches,
        }
    }

    /// Puts in a step at `point`, at which the branches that meet there have one value.
    fn lead_through(&mut self, point: &SpecialPoint) -> Vec<Meeting> {
        let mut meetings = meetings_of(point);
        let Some(index) = self.t_of(point.value).and_then(|t| self.visit(t)) else {
            return meetings;
        };
        self.steps[index].at = point.value;

        let eigenvalues = point.eigenvalues.as_deref().unwrap_or_default();
        let are_several = eigenvalues.iter().filter(|own| own.im >= 0.0).count() > 1;
        // With a minimal polynomial of full degree, each eigenvalue has one block.
        let order = self.steps[index].sample.values.len();
        let is_open = are_several && point.outline.minimal_polynomial_degree != Some(order);
        for (meeting, own) in meetings.iter_mut().zip(eigenvalues) {
            let value = c64::new(own.re, own.im);
            let values = &mut self.steps[index].sample.values;
            let distance = |place: usize| (values[place] - value).norm();
            let mut places: Vec<usize> = self.branches.iter().map(|&(place, _)| place).collect();
            places.sort_by(|&a, &b| distance(a).total_cmp(&distance(b)));
            places.truncate(own.branches);
            for &place in &places {
                values[place] = value;
            }

            // The point says only that some block grows there. It does at a fork.
            if is_open && point.kind == PointKind::JordanBlock && !self.forks(index, &places) {
                meeting.kind = PointKind::Undecided;
            }
        }
        meetings
    }

    /// Whether two of the `places` fork at the step with this `index`.
    fn forks(&self, index: usize, places: &[usize]) -> bool {
        let passage = |(i, k): (usize, usize)| {
            let difference = |index: usize| {
                self.steps
                    .get(index)?
                    .sample
                    .difference(places[i], places[k])
            };
            Passage::between(difference(index.checked_sub(1)?)?, difference(index + 1)?)
        };
        pairs(places.len()).any(|pair| passage(pair) == Some(Passage::Fork))
    }

    /// How far along the path the value `at` lies, if it does.
    fn t_of(&self, at: f64) -> Option<f64> {
        let holds =
            |ends: &&[Step]| ends[0].at < ends[1].at && (ends[0].at..=ends[1].at).contains(&at);
        let [start, end] = self.steps.windows(2).find(holds)? else {
            return None;
        };
        let share = match self.line.as_ref()?.sweep.last_axis().is_logarithmic() {
            true => (at / start.at).ln() / (end.at / start.at).ln(),
            false => (at - start.at) / (end.at - start.at),
        };
        Some(start.sample.t + share * (end.sample.t - start.sample.t))
    }

    /// Finds where branches meet, and leads them through those points.
    fn meet(&mut self) -> Vec<Meeting> {
        let mut encounters = Vec::new();
        for (i, k) in pairs(self.branches.len()) {
            encounters.extend(self.encounters([self.branches[i].0, self.branches[k].0]));
        }
        encounters.sort_by_key(|encounter| encounter.kind != Passage::Fork);

        let mut meetings = Vec::new();
        for (number, Encounter { t, places, kind }) in encounters.into_iter().enumerate() {
            let index = match number < MOST_VISITS {
                true => self.visit(t),
                false => None,
            };
            let mean = |values: &[c64]| (values[places[0]] + values[places[1]]) / 2.0;
            let (at, value) = match index {
                Some(index) => {
                    let Step { at, sample, .. } = &mut self.steps[index];
                    let value = mean(&sample.values);
                    for place in places {
                        sample.values[place] = value;
                    }
                    (*at, value)
                }
                None => {
                    let [start, end] = self.around(t);
                    let share = (t - start.sample.t) / (end.sample.t - start.sample.t);
                    let values = start.sample.line_to(&end.sample, t);
                    (start.at + share * (end.at - start.at), mean(&values))
                }
            };
            meetings.push(Meeting {
                at,
                value: Some(value),
                kind: match kind {
                    Passage::Fork => PointKind::JordanBlock,
                    Passage::Crossing => PointKind::Crossing,
                },
            });
        }
        meetings
    }

    /// Where the difference of the values in two `places` passes through 0.
    fn encounters(&self, places: [usize; 2]) -> Vec<Encounter> {
        let difference = |index: usize| self.steps[index].sample.difference(places[0], places[1]);
        let t_of = |index: usize| self.steps[index].sample.t;

        let encounter_after = |index: usize| {
            let before = difference(index)?;
            let Some(after) = difference(index + 1) else {
                // They may meet just at the next step.
                let beyond = (index + 2 < self.steps.len()).then(|| difference(index + 2))??;
                return Some((t_of(index + 1), Passage::between(before, beyond)?));
            };
            let kind = Passage::between(before, after)?;
            // At a crossing the difference is smooth, and at a fork its square.
            let ratio = match kind {
                Passage::Crossing => after.norm() / before.norm(),
                Passage::Fork => (after.norm() / before.norm()).powi(2),
            };
            let step = t_of(index + 1) - t_of(index);
            Some((t_of(index) + step / (1.0 + ratio), kind))
        };
        let found = (0..self.steps.len() - 1).filter_map(encounter_after);
        found
            .map(|(t, kind)| Encounter { t, places, kind })
            .collect()
    }

    /// The index of the step that ends the stretch with `t` in it. There must be two steps.
    fn end_of_stretch(&self, t: f64) -> usize {
        let index = self.steps.partition_point(|step| step.sample.t < t);
        index.clamp(1, self.steps.len() - 1)
    }

    fn around(&self, t: f64) -> [&Step; 2] {
        let end = self.end_of_stretch(t);
        [&self.steps[end - 1], &self.steps[end]]
    }

    /// The index of a step at `t`, which is put in if there is none.
    fn visit(&mut self, t: f64) -> Option<usize> {
        let index = self.end_of_stretch(t);
        let is_there = |&index: &usize| (self.steps[index].sample.t - t).abs() <= SAME_STOP;
        if let Some(there) = [index - 1, index].into_iter().find(is_there) {
            return Some(there);
        }

        let [start, end] = self.around(t);
        let mut sample = self
            .line
            .as_ref()?
            .between([&start.sample, &end.sample], t)?;
        sample.match_to(&start.sample.line_to(&end.sample, t));
        let step = Step::between([start, end], sample);
        self.steps.insert(index, step);
        Some(index)
    }

    fn into_stops(self) -> Vec<Stop> {
        let stop = |step: Step| {
            let Sample { values, about, .. } = step.sample;
            let eigenvalue =
                |&(place, copies): &(usize, u64)| (values[place].re, values[place].im, copies);
            Stop {
                at: step.at,
                point: Point {
                    eigenvalues: self.branches.iter().map(eigenvalue).collect(),
                    ..about
                },
                is_on_grid: step.is_on_grid,
            }
        };
        self.steps.into_iter().map(stop).collect()
    }
}

/// The first of each set of places that hold the same value at all `steps`, and how many they are.
fn distinct_branches(steps: &[Step]) -> Vec<(usize, u64)> {
    let size = |step: &Step| {
        step.sample
            .values
            .iter()
            .map(c64::l1_norm)
            .fold(0.0, f64::max)
    };
    let sizes: Vec<f64> = steps.iter().map(size).collect();
    let coincide = |i: usize, k: usize| {
        steps.iter().zip(&sizes).all(|(step, size)| {
            (step.sample.values[i] - step.sample.values[k]).l1_norm() <= COINCIDENCE * size
        })
    };

    let mut branches: Vec<(usize, u64)> = Vec::new();
    for place in 0..steps[0].sample.values.len() {
        match branches
            .iter_mut()
            .find(|(first, _)| coincide(*first, place))
        {
            Some((_, copies)) => *copies += 1,
            None => branches.push((place, 1)),
        }
    }
    branches
}
