//! The law of a small chain at any time, from the transition matrices of 1, 2, 4, … moves.
//!
//! Their entries are sums of products, with nothing subtracted. A stiff chain, which draws billions of moves
//! before it mixes, costs only some thirty squares.

use faer::{Accum, Col, Mat, Par};

use super::Moves;
use crate::error::bail;
use crate::matrix::ChainKind;
use crate::uniformization::{Curve, Poisson, Question, TAIL, crossing};
use crate::{Result, memory};

/// A chain that has not mixed when the bound on its error reaches this is refused.
const LARGEST_ERROR: f64 = 1e-3;
/// No chain takes more squares than this before it reaches [`LARGEST_ERROR`].
const MAX_SQUARES: usize = 44;

pub(super) struct Squares<'a> {
    law: &'a [f64],
    start: Col<f64>,
    /// For a generator, the matrix I + M/Λ of one move that is drawn.
    drawn_move: Option<Mat<f64>>,
    /// The k-th is the transition matrix for the time 2^k.
    squares: Vec<Mat<f64>>,
    /// What one unit of time can add to the error of a law.
    error_rate: f64,
    /// The latest time that was looked at.
    latest: f64,
}

impl<'a> Squares<'a> {
    pub(super) fn new(moves: &Moves, law: &'a [f64], from: usize) -> Result<Self> {
        let order = moves.order();
        memory::require_with_products(
            (8 * MAX_SQUARES * order * order) as f64,
            order,
            1,
            "the mixing curve",
        )?;

        let rate = moves.clock_rate();
        let mut one_move = Mat::zeros(order, order);
        for (target, source, value) in moves.matrix.nonzero_entries() {
            one_move[(target, source)] = value / rate;
        }
        for state in 0..order {
            one_move[(state, state)] = (rate - moves.outflow[state]) / rate;
        }

        let mut error_rate = 4.0 * (order + 1) as f64 * f64::EPSILON;
        let (unit_of_time, drawn_move) = match moves.chain.kind {
            ChainKind::Transition => (one_move, None),
            ChainKind::Generator => {
                error_rate += 2.0 * TAIL;
                (
                    poisson_mixture(&one_move, Mat::identity(order, order), 1.0),
                    Some(one_move),
                )
            }
        };
        Ok(Self {
            law,
            start: Col::from_fn(order, |state| f64::from(state == from)),
            drawn_move,
            squares: vec![unit_of_time],
            error_rate,
            latest: 0.0,
        })
    }

    fn distance(&self, law: &Col<f64>) -> f64 {
        let sum: f64 = law.iter().zip(self.law).map(|(a, b)| (a - b).abs()).sum();
        (0.5 * sum).min(1.0)
    }

    /// The time of the last square.
    fn horizon(&self) -> f64 {
        ((self.squares.len() - 1) as f64).exp2()
    }

    /// Squares until `is_far_enough(time, distance)`.
    fn square_until(&mut self, is_far_enough: impl Fn(f64, f64) -> bool) -> Result<()> {
        for _ in 0..=MAX_SQUARES {
            let last = &self.squares[self.squares.len() - 1];
            if is_far_enough(self.horizon(), self.distance(&apply(last, &self.start))) {
                return Ok(());
            }
            if self.horizon() * self.error_rate > LARGEST_ERROR {
                break;
            }
            self.squares.push(product(last, last));
        }
        bail!(
            Limit,
            "the chain has not mixed after {:.0e} moves, past which rounding could hide it; spectrum gives its timescale",
            self.horizon()
        )
    }

    /// The law a `fraction` of a unit of time after `law`.
    fn after_fraction(&self, law: &Col<f64>, fraction: f64) -> Col<f64> {
        match &self.drawn_move {
            Some(drawn_move) if fraction > 0.0 => {
                poisson_mixture(drawn_move, law.as_mat().to_owned(), fraction)
                    .col(0)
                    .to_owned()
            }
            _ => law.clone(),
        }
    }

    /// The law at a `time` below twice the horizon.
    fn law_at(&self, time: f64) -> Col<f64> {
        let mut law = self.after_fraction(&self.start, time.fract());
        for (bit, square) in self.squares.iter().enumerate() {
            if (time as u64) >> bit & 1 == 1 {
                law = apply(square, &law);
            }
        }
        law
    }

    pub(super) fn curve(&mut self, question: &Question<'_>) -> Result<Curve> {
        Ok(Curve {
            time_to_level: self.time_to(question.level)?,
            distance: self.distances(question.times)?,
            error_bound: (self.latest + 1.0) * self.error_rate,
        })
    }

    /// The first time at which the distance is at most `level`.
    fn time_to(&mut self, level: f64) -> Result<f64> {
        if self.distance(&self.start) <= level {
            return Ok(0.0);
        }
        self.square_until(|_, distance| distance <= level)?;

        // The distance never rises, so the last whole time above the level is found bit by bit.
        let mut time = 0.0;
        let mut law = self.start.clone();
        for (bit, square) in self.squares.iter().enumerate().rev() {
            let later = apply(square, &law);
            if self.distance(&later) > level {
                time += (bit as f64).exp2();
                law = later;
            }
        }
        self.latest = self.latest.max(time + 1.0);
        if self.drawn_move.is_none() {
            return Ok(time + 1.0);
        }

        let excess = |fraction| self.distance(&self.after_fraction(&law, fraction)) - level;
        Ok(time + crossing(1.0, [excess(0.0), excess(1.0).min(0.0)], false, excess))
    }

    fn distances(&mut self, times: &[f64]) -> Result<Vec<f64>> {
        // Once the distance is within the error, it stays there.
        let last = times.iter().copied().fold(0.0, f64::max);
        let error_rate = self.error_rate;
        self.square_until(|time, distance| 2.0 * time > last || distance <= time * error_rate)?;

        let end = 2.0 * self.horizon();
        self.latest = self.latest.max(last.min(end));
        let distance = |&time: &f64| {
            if time < end {
                self.distance(&self.law_at(time))
            } else {
                0.0
            }
        };
        Ok(times.iter().map(distance).collect())
    }
}

fn product(left: &Mat<f64>, right: &Mat<f64>) -> Mat<f64> {
    let mut product = Mat::zeros(left.nrows(), right.ncols());
    faer::linalg::matmul::matmul(&mut product, Accum::Replace, left, right, 1.0, Par::Seq);
    product
}

fn apply(matrix: &Mat<f64>, law: &Col<f64>) -> Col<f64> {
    product(matrix, &law.as_mat().to_owned()).col(0).to_owned()
}

/// The `laws` after a Poisson number of moves, whose `mean` is at most 1.
fn poisson_mixture(one_move: &Mat<f64>, mut laws: Mat<f64>, mean: f64) -> Mat<f64> {
    let mut mixture = Mat::zeros(laws.nrows(), laws.ncols());
    for weight in Poisson::new(mean).weights {
        for column in 0..laws.ncols() {
            for (sum, term) in mixture
                .col_as_slice_mut(column)
                .iter_mut()
                .zip(laws.col_as_slice(column))
            {
                *sum += weight * term;
            }
        }
        laws = product(one_move, &laws);
    }
    mixture
}
