//! The law of a small chain at any time, from the transition matrices of 1, 2, 4, … moves.
//!
//! Their entries are sums of products, with nothing subtracted. A stiff chain, which draws billions of moves
//! before it mixes, costs only some thirty squares. Laws from many starts stand side by side as columns.

use faer::{Accum, Mat, Par};

use super::Moves;
use crate::error::bail;
use crate::matrix::ChainKind;
use crate::uniformization::{Curve, Poisson, Question, TAIL, crossing, slowest};
use crate::{Result, memory};

const WORK: &str = "the mixing curve";
/// A chain that has not mixed when the bound on its error reaches this is refused.
const LARGEST_ERROR: f64 = 1e-3;
/// No chain takes more squares than this before it reaches [`LARGEST_ERROR`].
pub(super) const MAX_SQUARES: usize = 44;
/// The matrices that are held beside the squares.
const SPARE_MATRICES: f64 = 6.0;
/// Past this share of entries, a dense product with one move is quicker than a sparse one.
const DENSE_SHARE: f64 = 0.06;

/// The matrix I + M/Λ of one move that is drawn.
struct DrawnMove<'a> {
    moves: &'a Moves,
    dense: Option<Mat<f64>>,
}

pub(super) struct Squares<'a> {
    law: &'a [f64],
    drawn_move: DrawnMove<'a>,
    /// The k-th is the transition matrix for the time 2^k.
    squares: Vec<Mat<f64>>,
    /// How many of them are likely to be needed.
    expected: usize,
    /// What one unit of time can add to the error of a law.
    error_rate: f64,
    /// The latest time that was looked at.
    latest: f64,
}

impl<'a> Squares<'a> {
    /// Fails unless the squares up to the time `horizon` fit the memory.
    pub(super) fn new(moves: &'a Moves, law: &'a [f64], horizon: f64) -> Result<Self> {
        let order = moves.order();
        let expected = (horizon.max(1.0).log2().ceil() as usize).min(MAX_SQUARES);
        let bytes = (expected as f64 + SPARE_MATRICES) * (8 * order * order) as f64;
        memory::require_with_products(bytes, order, 1, WORK)?;

        let identity = Mat::identity(order, order);
        let mut drawn_move = DrawnMove { moves, dense: None };
        if moves.matrix.nonzeros() as f64 > DENSE_SHARE * (order * order) as f64 {
            drawn_move.dense = Some(drawn_move.apply(&identity));
        }

        let mut error_rate = 4.0 * (order + 1) as f64 * f64::EPSILON;
        let unit_of_time = match moves.chain.kind {
            ChainKind::Transition => drawn_move.apply(&identity),
            ChainKind::Generator => {
                error_rate += 2.0 * TAIL;
                drawn_move.after(identity, 1.0)
            }
        };
        Ok(Self {
            law,
            drawn_move,
            squares: vec![unit_of_time],
            expected,
            error_rate,
            latest: 0.0,
        })
    }

    fn distance(&self, law: &[f64]) -> f64 {
        let sum: f64 = law.iter().zip(self.law).map(|(a, b)| (a - b).abs()).sum();
        (0.5 * sum).min(1.0)
    }

    /// The largest distance of these `columns` of the `laws`.
    fn largest_distance(&self, laws: &Mat<f64>, columns: impl Iterator<Item = usize>) -> f64 {
        let distances = columns.map(|column| self.distance(laws.col_as_slice(column)));
        distances.fold(0.0, f64::max)
    }

    fn point_masses(&self, starts: &[usize]) -> Mat<f64> {
        Mat::from_fn(self.law.len(), starts.len(), |state, column| {
            f64::from(state == starts[column])
        })
    }

    /// The time of the last square.
    fn horizon(&self) -> f64 {
        ((self.squares.len() - 1) as f64).exp2()
    }

    /// Squares until `is_far_enough(time, distance)`.
    fn square_until(
        &mut self,
        starts: &[usize],
        is_far_enough: impl Fn(f64, f64) -> bool,
    ) -> Result<()> {
        let progress = &self.drawn_move.moves.matrix.progress;
        let stage =
            progress.open_ended_stage("squaring", self.expected.saturating_sub(self.squares.len()));
        for _ in 0..=MAX_SQUARES {
            let last = &self.squares[self.squares.len() - 1];
            if is_far_enough(
                self.horizon(),
                self.largest_distance(last, starts.iter().copied()),
            ) {
                return Ok(());
            }
            if self.horizon() * self.error_rate > LARGEST_ERROR {
                break;
            }
            memory::require(SPARE_MATRICES * 8.0 * (self.law.len() as f64).powi(2), WORK)?;
            self.squares.push(product(last, last));
            stage.advance(1);
        }
        bail!(
            Limit,
            "the chain has not mixed after {:.0e} moves, and at later times the rounding errors would be too large to tell whether it has; spectrum gives its timescale",
            self.horizon()
        )
    }

    /// The laws at a `time` below twice the horizon.
    fn laws_at(&self, starts: &[usize], time: f64) -> Mat<f64> {
        let mut laws = self
            .drawn_move
            .after(self.point_masses(starts), time.fract());
        for (bit, square) in self.squares.iter().enumerate() {
            if (time as u64) >> bit & 1 == 1 {
                laws = product(square, &laws);
            }
        }
        laws
    }

    /// The largest distance from any of the `starts`, and the start that reaches the level last.
    pub(super) fn curve(
        &mut self,
        starts: &[usize],
        question: &Question<'_>,
    ) -> Result<(Curve, usize)> {
        self.latest = 0.0;
        let (time_to_level, slowest) = self.time_to(starts, question)?;
        let curve = Curve {
            time_to_level,
            distance: self.distances(starts, question.times)?,
            error_bound: (self.latest + 1.0) * self.error_rate,
        };
        Ok((curve, slowest))
    }

    /// Those of the `starts` whose `laws` are further away than `level`, and their laws. `None` if there is none.
    fn still_above(
        &self,
        starts: &[usize],
        laws: &Mat<f64>,
        level: f64,
    ) -> Option<(Vec<usize>, Mat<f64>)> {
        let is_above = |&column: &usize| self.distance(laws.col_as_slice(column)) > level;
        let columns: Vec<usize> = (0..starts.len()).filter(is_above).collect();
        let kept = Mat::from_fn(laws.nrows(), columns.len(), |state, k| {
            laws[(state, columns[k])]
        });
        (!columns.is_empty())
            .then(|| (columns.iter().map(|&column| starts[column]).collect(), kept))
    }

    /// The first time at which all distances are at most the level, and the start that takes so long.
    fn time_to(&mut self, starts: &[usize], question: &Question<'_>) -> Result<(f64, usize)> {
        let level = question.level;
        let Some((mut running, mut laws)) =
            self.still_above(starts, &self.point_masses(starts), level)
        else {
            return Ok((0.0, starts[0]));
        };
        self.square_until(starts, |_, distance| distance <= level)?;

        // No distance ever rises, so the last whole time above the level is found bit by bit.
        let mut time = 0.0;
        for (bit, square) in self.squares.iter().enumerate().rev() {
            if let Some(later) = self.still_above(&running, &product(square, &laws), level) {
                time += (bit as f64).exp2();
                (running, laws) = later;
            }
        }
        self.latest = time + 1.0;
        if question.is_discrete {
            return Ok((time + 1.0, running[0]));
        }

        let crossing_of = |column: usize| {
            let excess = |fraction| {
                let law = self
                    .drawn_move
                    .after(laws.subcols(column, 1).to_owned(), fraction);
                self.distance(law.col_as_slice(0)) - level
            };
            time + crossing(1.0, [excess(0.0), excess(1.0).min(0.0)], false, excess)
        };
        let times: Vec<f64> = (0..running.len()).map(crossing_of).collect();
        let last = slowest(&times);
        Ok((times[last], running[last]))
    }

    fn distances(&mut self, starts: &[usize], times: &[f64]) -> Result<Vec<f64>> {
        // Once the distance is within the error, it stays there.
        let last = times.iter().copied().fold(0.0, f64::max);
        let error_rate = self.error_rate;
        self.square_until(starts, |time, distance| {
            2.0 * time > last || distance <= time * error_rate
        })?;

        let end = 2.0 * self.horizon();
        self.latest = self.latest.max(last.min(end));
        let stage = self
            .drawn_move
            .moves
            .matrix
            .progress
            .stage("mixing", times.len());
        let distance = |&time: &f64| {
            stage.advance(1);
            if time < end {
                self.largest_distance(&self.laws_at(starts, time), 0..starts.len())
            } else {
                0.0
            }
        };
        Ok(times.iter().map(distance).collect())
    }
}

impl DrawnMove<'_> {
    fn apply(&self, laws: &Mat<f64>) -> Mat<f64> {
        if let Some(dense) = &self.dense {
            return product(dense, laws);
        }
        let rate = self.moves.clock_rate();
        let mut images = Mat::zeros(laws.nrows(), laws.ncols());
        for column in 0..laws.ncols() {
            let image = images.col_as_slice_mut(column);
            let masses = laws.col_as_slice(column).iter().enumerate();
            for (source, &mass) in masses.filter(|&(_, &mass)| mass > 0.0) {
                image[source] += (rate - self.moves.outflow[source]) / rate * mass;
                for (target, value) in self.moves.matrix.column(source) {
                    image[target] += value / rate * mass;
                }
            }
        }
        images
    }

    /// The `laws` after a Poisson number of moves, whose `mean` is at most 1.
    fn after(&self, mut laws: Mat<f64>, mean: f64) -> Mat<f64> {
        if mean == 0.0 {
            return laws;
        }
        let mut mixture = Mat::zeros(laws.nrows(), laws.ncols());
        for weight in Poisson::new(mean).weights {
            for column in 0..laws.ncols() {
                let sums = mixture.col_as_slice_mut(column).iter_mut();
                for (sum, term) in sums.zip(laws.col_as_slice(column)) {
                    *sum += weight * term;
                }
            }
            laws = self.apply(&laws);
        }
        mixture
    }
}

fn product(left: &Mat<f64>, right: &Mat<f64>) -> Mat<f64> {
    let mut product = Mat::zeros(left.nrows(), right.ncols());
    faer::linalg::matmul::matmul(&mut product, Accum::Replace, left, right, 1.0, Par::Seq);
    product
}
