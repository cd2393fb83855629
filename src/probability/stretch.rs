//! The deviation from the stationary law through one stretch of time, by uniformization.
//!
//! With δ the law at the stretch's start minus π, the deviation after a mean of s moves is the
//! Poisson(s) mixture of the P^k·δ. Half its 1-norm is the total variation distance.

use rayon::prelude::*;

use super::deviation::Deviation;
use super::law;
use super::poisson::{Poisson, TAIL};
use super::uniformized::Uniformized;
use crate::{Board, Composition, Result, memory};

/// The mean number of moves in a stretch.
pub(super) const STRETCH_MOVES: f64 = 24.0;
/// The states in one task. Sums over tasks are added in order, so threads do not change them.
const STATES_PER_TASK: usize = 512;
/// The most times that share one pass over the powers.
const TIMES_PER_PASS: usize = 64;

pub(super) struct Stretch {
    chain: Uniformized,
    /// P^k·δ.
    powers: Vec<Vec<f64>>,
    /// δ at the stretch's end. Before that is known, it serves as room for sums of pairs.
    end: Vec<f64>,
}

impl Stretch {
    /// The stretch at time 0, for the chain that starts in `from`. Errors call it the `work`.
    pub(super) fn first(board: &Board, from: Composition, work: &str) -> Result<Self> {
        let order = board.order() as usize;
        let power_count = Poisson::new(STRETCH_MOVES).end();
        memory::require((size_of::<f64>() * (power_count + 1) * order) as f64, work)?;

        let mut powers = vec![initial_deviation(board, from)?];
        for _ in 1..power_count {
            powers.push(memory::zeroed(order, work)?);
        }
        Ok(Self {
            chain: Uniformized::new(board.rates()),
            powers,
            end: vec![0.0; order],
        })
    }

    fn distances_in_one_pass(&self, offsets: &[f64]) -> Vec<f64> {
        let order = self.end.len();
        let mixtures: Vec<Poisson> = offsets.iter().map(|&offset| Poisson::new(offset)).collect();

        let shares_of_task = |first: usize| {
            let mut room = [0.0; STATES_PER_TASK];
            let values = &mut room[..STATES_PER_TASK.min(order)];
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

impl Deviation for Stretch {
    fn error_bound(&self, n: usize) -> f64 {
        error_bound(n)
    }

    fn compute_powers(&mut self) {
        self.chain.raise(&mut self.powers, &mut self.end);
    }

    fn distances(&self, offsets: &[f64]) -> Vec<f64> {
        offsets
            .chunks(TIMES_PER_PASS)
            .flat_map(|offsets| self.distances_in_one_pass(offsets))
            .collect()
    }

    fn mix_to_the_end(&mut self) -> f64 {
        let poisson = Poisson::new(STRETCH_MOVES);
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
    }
}

/// δ at time 0, for the chain that starts in `from`.
pub(super) fn initial_deviation(board: &Board, from: Composition) -> Result<Vec<f64>> {
    let mut deviation = law::probabilities(board)?;
    for p in &mut deviation {
        *p = -*p;
    }
    deviation[from.rank() as usize] += 1.0;
    Ok(deviation)
}

/// The [`Deviation::error_bound`] of a [`Stretch`] with `n` balls.
pub(super) fn error_bound(n: usize) -> f64 {
    let roundings = Poisson::new(STRETCH_MOVES).end() * (n + 4);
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
