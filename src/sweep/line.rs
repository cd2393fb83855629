//! A line of a sweep along its last axis, and the eigenvalues anywhere on it.

use faer::c64;

use super::place::Place;
use super::{Axis, Point, Sweep, Variable};
use crate::error::bail;
use crate::floating::follower::Sample;
use crate::rational::shortest_decimal;
use crate::{Method, Rational, Result, limits};

/// The points of a sweep that differ from the one with this `number` only on the last axis.
pub(super) struct Line<'a> {
    pub(super) sweep: &'a Sweep,
    pub(super) number: u64,
}

impl Sweep {
    pub(super) fn last_axis(&self) -> &Axis {
        &self.plan.axes[self.plan.axes.len() - 1]
    }

    /// Fails unless its eigenvalues have branches along the last axis.
    pub(super) fn check_branches(&self) -> Result<()> {
        if !self.plan.eigenvalues {
            bail!(
                Input,
                "--track orders the eigenvalues; give --eigenvalues too"
            );
        }
        let is_size = |variable: &Variable| matches!(variable, Variable::Balls | Variable::Size);
        if self.last_axis().variables.iter().any(is_size) {
            bail!(
                Input,
                "no branch leads from one n to the next, and n is the last axis; vary a rate last, or leave --track out"
            );
        }
        if self.method() == Method::Krylov {
            bail!(
                Input,
                "the Krylov method finds only some eigenvalues, and a branch cannot be followed once it is no longer among them; leave --track out"
            );
        }
        if self.forms().is_some() {
            return Ok(());
        }
        limits::check_order(
            self.varied.largest_order(),
            limits::BRANCHES,
            "following branches",
            "leave --track out",
        )
    }
}

/// The eigenvalues of `point`, which lies at `t` on its line.
pub(super) fn sample_of(mut point: Point, t: f64) -> Sample<Point> {
    let mut values = Vec::new();
    for (re, im, multiplicity) in std::mem::take(&mut point.eigenvalues) {
        values.extend((0..multiplicity).map(|_| c64::new(re, im)));
    }
    let size = values.iter().map(c64::l1_norm).fold(0.0, f64::max);
    let relative_error = f64::EPSILON * point.condition.unwrap_or(1.0);
    Sample {
        t,
        errors: vec![relative_error.min(1.0) * size; values.len()],
        values,
        about: point,
    }
}

impl Line<'_> {
    /// The sample at `t`, between those at two ends. `None` where the matrix has none, as at a pole.
    pub(super) fn between(&self, ends: [&Sample<Point>; 2], t: f64) -> Option<Sample<Point>> {
        let [start, end] = ends;
        let share = (t - start.t) / (end.t - start.t);
        let is_logarithmic = self.sweep.last_axis().is_logarithmic();
        let interpolated = |(&from, &to): (&f64, &f64)| match is_logarithmic {
            true => from * (to / from).powf(share),
            false => from + (to - from) * share,
        };
        let inputs = start.about.inputs.iter().zip(&end.about.inputs);
        let inputs: Vec<f64> = inputs.map(interpolated).collect();

        let sample = sample_of(self.point(&inputs).ok()?, t);
        (sample.values.len() == start.values.len()).then_some(sample)
    }

    /// The spectrum where the variables of the last axis have their values in `inputs`.
    fn point(&self, inputs: &[f64]) -> Result<Point> {
        let mut values = self.sweep.place(self.number).exact_values();
        let fixed = values.len() - self.sweep.last_axis().variables.len();
        values.truncate(fixed);
        values.extend(inputs[fixed..].iter().copied().map(shortest_decimal));

        let mut values = values.into_iter().map(Rational);
        let mut axes = Vec::new();
        for axis in &self.sweep.plan.axes {
            let own: Vec<Rational> = values.by_ref().take(axis.variables.len()).collect();
            axes.push(axis.at_one_point(own)?);
        }
        let place = Place {
            axes: &axes,
            count: 1,
            number: 0,
        };
        self.sweep.point(place, false)
    }
}

impl Axis {
    pub(super) fn is_logarithmic(&self) -> bool {
        self.steps().is_some_and(|steps| steps.is_logarithmic())
    }

    /// Its variables at just these `values`.
    fn at_one_point(&self, values: Vec<Rational>) -> Result<Self> {
        let rounded = values.iter().map(Rational::to_f64).collect();
        Self::listing(self.variables.clone(), self.names(), rounded)?.exactly(values)
    }
}

/// How far along an axis each of its points lies, from 0 to 1. Listed points are joined by straight lines.
#[derive(Debug)]
pub(super) enum Distances {
    /// So many equal steps.
    Even(u64),
    Listed(Vec<f64>),
}

impl Distances {
    pub(super) fn along(axis: &Axis) -> Self {
        if axis.steps().is_some() {
            return Self::Even(axis.count() - 1);
        }
        let point = |index: u64| {
            let columns = 0..axis.variables.len();
            columns.map(|column| axis.value(index, column)).collect()
        };
        Self::through((0..axis.count()).map(point))
    }

    pub(super) fn through(points: impl Iterator<Item = Vec<f64>>) -> Self {
        let mut distances = Vec::new();
        let mut length = 0.0;
        let mut previous = Vec::new();
        for point in points {
            let changes = point.iter().zip(&previous).map(|(to, from)| to - from);
            length += changes.fold(0.0, f64::hypot);
            distances.push(length);
            previous = point;
        }
        let share = |distance: f64| distance / length.max(f64::MIN_POSITIVE);
        Self::Listed(distances.into_iter().map(share).collect())
    }

    pub(super) fn at(&self, index: u64) -> f64 {
        match self {
            Self::Even(steps) => index as f64 / (*steps).max(1) as f64,
            Self::Listed(distances) => distances[index as usize],
        }
    }
}
