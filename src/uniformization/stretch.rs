//! The deviation from the stationary law through one stretch of time, with all its powers in memory.
//!
//! With δ the law at the stretch's start minus π, the deviation after a mean of s moves is the
//! Poisson(s) mixture of the P^k·δ. Half its 1-norm is the total variation distance.

use rayon::prelude::*;

use super::deviation::Deviation;
use super::poisson::{Poisson, TAIL};
use crate::{Result, memory};

const WORK: &str = "the mixing curve";
/// The mean number of moves in the first stretch.
pub(crate) const STRETCH_MOVES: f64 = 24.0;
/// The states in one task. Sums over tasks are added in order, so threads do not change them.
const STATES_PER_TASK: usize = 512;
/// The most times that share one pass over the powers.
const TIMES_PER_PASS: usize = 64;

/// The transition matrix P of one move that is drawn, which may be idle.
pub(crate) trait DrawnMove: Sync {
    /// Makes each of the `powers` after the first P times the one before. `room` is as long as one.
    fn raise(&self, powers: &mut [Vec<f64>], room: &mut [f64]);

    /// How many roundings one product can add to the 1-norm of a vector.
    fn roundings(&self) -> usize;

    /// The law of the number of moves that are drawn in this `time`.
    fn count_in(&self, time: f64) -> Poisson {
        Poisson::new(time)
    }
}

pub(crate) struct Stretch<P> {
    chain: P,
    /// P^k·δ.
    powers: Vec<Vec<f64>>,
    /// δ at the stretch's end. Before that is known, it serves the products as room.
    end: Vec<f64>,
    length: f64,
    /// Each stretch is twice as long as the last, up to this. A longer one wastes fewer products on the Poisson tail.
    longest: f64,
}

impl<P: DrawnMove> Stretch<P> {
    /// The stretch at time 0, for the chain with this stationary `law` that starts in the state `from`.
    pub(crate) fn first(chain: P, law: Vec<f64>, from: usize, longest: f64) -> Self {
        Self {
            chain,
            end: vec![0.0; law.len()],
            powers: vec![initial_deviation(law, from)],
            length: STRETCH_MOVES,
            longest,
        }
    }

    fn distances_in_one_pass(&self, offsets: &[f64]) -> Vec<f64> {
        let order = self.end.len();
        let mixtures: Vec<Poisson> = offsets
            .iter()
            .map(|&offset| self.chain.count_in(offset))
            .collect();

        let shares_of_task = |first: usize| {
            let mut room = [0.0; STATES_PER_TASK];
            let values = &mut room[..STATES_PER_TASK.min(order - first)];
            mixtures
                .iter()
                .map(|poisson| mix(&self.powers, poisson, first, values))
                .collect()
        };
        let shares: Vec<Vec<f64>> = (0..order)
            .into_par_iter()
            .step_by(STATES_PER_TASK)
            .map(shares_of_task)
            .collect();

        let distance = |i: usize| shares.iter().map(|task| task[i]).sum::<f64>().min(1.0);
        (0..offsets.len()).map(distance).collect()
    }
}

impl<P: DrawnMove> Deviation for Stretch<P> {
    fn length(&self) -> f64 {
        self.length
    }

    fn error_bound(&self) -> f64 {
        stretch_error(self.chain.count_in(self.length).end() * self.chain.roundings())
    }

    fn compute_powers(&mut self) -> Result<()> {
        let order = self.end.len();
        let count = self.chain.count_in(self.length).end();
        if self.powers.len() < count {
            memory::require(
                (size_of::<f64>() * (count - self.powers.len()) * order) as f64,
                WORK,
            )?;
        }
        while self.powers.len() < count {
            self.powers.push(memory::zeroed(order, WORK)?);
        }
        self.chain.raise(&mut self.powers, &mut self.end);
        Ok(())
    }

    fn distances(&self, offsets: &[f64]) -> Vec<f64> {
        offsets
            .chunks(TIMES_PER_PASS)
            .flat_map(|offsets| self.distances_in_one_pass(offsets))
            .collect()
    }

    fn mix_to_the_end(&mut self) -> f64 {
        let poisson = self.chain.count_in(self.length);
        let shares: Vec<f64> = self
            .end
            .par_chunks_mut(STATES_PER_TASK)
            .enumerate()
            .map(|(task, values)| mix(&self.powers, &poisson, task * STATES_PER_TASK, values))
            .collect();
        shares.iter().sum()
    }

    fn advance(&mut self) {
        std::mem::swap(&mut self.powers[0], &mut self.end);
        self.length = (2.0 * self.length).min(self.longest);
    }
}

/// δ at time 0, for the chain with this stationary `law` that starts in the state `from`.
pub(crate) fn initial_deviation(mut law: Vec<f64>, from: usize) -> Vec<f64> {
    for probability in &mut law {
        *probability = -*probability;
    }
    law[from] += 1.0;
    law
}

/// What a stretch with so many `roundings` can add to the error of a distance.
pub(crate) fn stretch_error(roundings: usize) -> f64 {
    4.0 * TAIL + roundings as f64 * f64::EPSILON
}

/// Puts the Poisson mixture of the `powers`, from state `first` on, in `values`. Returns half its 1-norm.
fn mix(powers: &[Vec<f64>], poisson: &Poisson, first: usize, values: &mut [f64]) -> f64 {
    pulp::Arch::new().dispatch(Mixture {
        weights: &poisson.weights,
        powers: &powers[poisson.first..],
        first,
        values,
    })
}

/// The arguments of [`mix`], for pulp to compile with the processor's vector instructions.
struct Mixture<'a> {
    weights: &'a [f64],
    powers: &'a [Vec<f64>],
    first: usize,
    values: &'a mut [f64],
}

impl pulp::WithSimd for Mixture<'_> {
    type Output = f64;

    #[inline(always)]
    fn with_simd<S: pulp::Simd>(self, _simd: S) -> f64 {
        let Self {
            weights,
            powers,
            first,
            values,
        } = self;
        let last = weights.len() - 1;
        values.fill(0.0);

        // Four terms at a time save most of the stores. Terms past the last have no weight.
        for k in (0..weights.len()).step_by(4) {
            let weight: [f64; 4] =
                std::array::from_fn(|i| weights.get(k + i).copied().unwrap_or(0.0));
            let [a, b, c, d] =
                [0, 1, 2, 3].map(|i| &powers[(k + i).min(last)][first..][..values.len()]);
            for (i, value) in values.iter_mut().enumerate() {
                *value +=
                    (weight[0] * a[i] + weight[1] * b[i]) + (weight[2] * c[i] + weight[3] * d[i]);
            }
        }
        0.5 * values.iter().map(|value| value.abs()).sum::<f64>()
    }
}
