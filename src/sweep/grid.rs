//! A sweep's results in memory.

use ndarray::{ArrayD, Dimension, IxDyn};

use super::{Axis, Point, Sweep};
use crate::Result;
use crate::error::bail;
use crate::steps::are_geometric;

/// One dimension of a [`Grid`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct GridAxis {
    /// The variable, or `point` for listed points in several variables.
    pub name: String,
    /// Its values, or the numbers of the points from 1.
    pub values: Vec<f64>,
    /// Whether the steps are geometric.
    pub logarithmic: bool,
}

/// The points of a sweep, with one dimension for each axis.
#[derive(Clone, Debug, PartialEq)]
pub struct Grid {
    axes: Vec<GridAxis>,
    points: Vec<Point>,
    /// Whether the eigenvalues have branches along the last axis.
    pub(super) has_branches: bool,
    /// If those are forms on one axis, the name and the multiplicity of each.
    pub(super) forms: Vec<(String, u64)>,
}

impl Grid {
    /// These `points` along one `axis`.
    #[cfg(feature = "plot")]
    pub(super) fn along(axis: GridAxis, points: Vec<Point>) -> Self {
        Self {
            axes: vec![axis],
            points,
            has_branches: false,
            forms: Vec::new(),
        }
    }

    /// The dimensions.
    pub fn axes(&self) -> &[GridAxis] {
        &self.axes
    }

    /// All points. The first axis changes slowest.
    pub fn points(&self) -> &[Point] {
        &self.points
    }

    /// One quantity of each point, such as `|point| point.gap`, with NaN for `None`.
    pub fn to_ndarray(&self, quantity: impl Fn(&Point) -> Option<f64>) -> ArrayD<f64> {
        let shape: Vec<usize> = self.axes.iter().map(|axis| axis.values.len()).collect();

        ArrayD::from_shape_fn(IxDyn(&shape), |index| {
            let mut number = 0;
            for (index_on_axis, length) in index.slice().iter().zip(&shape) {
                number = number * length + index_on_axis;
            }
            quantity(&self.points[number]).unwrap_or(f64::NAN)
        })
    }
}

impl Sweep {
    /// Evaluates every point, and keeps some 200 bytes for each. Use [`Self::points`] to stream.
    pub fn grid(&self) -> Result<Grid> {
        self.grid_of(self.points(0..self.count())?)
    }

    /// Arranges `points`, which must be all of this sweep's, in order.
    pub fn grid_of(&self, points: Vec<Point>) -> Result<Grid> {
        if points.len() as u64 != self.count() {
            bail!(
                Input,
                "the sweep has {} points, not {}",
                self.count(),
                points.len()
            );
        }

        let axes = self
            .plan
            .axes
            .iter()
            .map(|axis| grid_axis(axis, axis.count()))
            .collect();
        Ok(self.arranged(axes, points))
    }

    /// Evaluates at most `most` evenly spread values of each axis, ends included: enough for a figure.
    pub fn coarse_grid(&self, most: u64) -> Result<Grid> {
        let axes = &self.plan.axes;
        let kept = |axis: &Axis| axis.count().min(most.max(2));
        let count: u64 = axes.iter().map(kept).product();

        // Both numberings are in mixed radix, with one digit for each axis.
        let number_in_sweep = |coarse_number: usize| {
            let mut number = 0;
            let mut stride = count;
            for axis in axes {
                stride /= kept(axis);
                let coarse_index = coarse_number as u64 / stride % kept(axis);
                number = number * axis.count() + spread(axis, coarse_index, kept(axis));
            }
            number
        };

        let points = self.points_at(count, number_in_sweep)?;
        let axes = axes
            .iter()
            .map(|axis| grid_axis(axis, kept(axis)))
            .collect();
        Ok(self.arranged(axes, points))
    }

    fn arranged(&self, axes: Vec<GridAxis>, points: Vec<Point>) -> Grid {
        let has_branches = self.check_branches().is_ok();
        let forms = match self.forms() {
            Some(model) if has_branches && axes.len() == 1 => model.named_forms(),
            _ => Vec::new(),
        };
        Grid {
            axes,
            points,
            has_branches,
            forms,
        }
    }
}

/// The index on `axis` of number `at` among `kept` evenly spread ones.
fn spread(axis: &Axis, at: u64, kept: u64) -> u64 {
    let last_index = u128::from(axis.count() - 1);
    let last_kept = u128::from(kept.max(2) - 1);
    (u128::from(at) * last_index / last_kept) as u64
}

/// `kept` evenly spread values of `axis`.
pub(super) fn grid_axis(axis: &Axis, kept: u64) -> GridAxis {
    let indices = (0..kept).map(|at| spread(axis, at, kept));

    match &axis.names()[..] {
        [name] => GridAxis {
            name: name.clone(),
            values: indices.map(|index| axis.value(index, 0)).collect(),
            logarithmic: match axis.steps() {
                Some(steps) => steps.is_logarithmic(),
                None => are_geometric((0..axis.count()).map(|index| axis.value(index, 0))),
            },
        },
        _ => GridAxis {
            name: "point".to_owned(),
            values: indices.map(|index| (index + 1) as f64).collect(),
            logarithmic: false,
        },
    }
}
