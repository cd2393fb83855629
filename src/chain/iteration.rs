//! The stationary law of a large irreducible chain, by sweeps of Gauss and Seidel over its balance equations.
//!
//! A small residual says little about a chain that is slow to mix. So two runs start from different laws, and
//! must meet. They are compared by their flows too, each probability times the rate of leaving its state. In the laws
//! alone, one state that is slow to leave would outweigh the others, and hide how the runs differ on those.
//!
//! The second start is random. A start with a pattern gives some wells the same share as the first does, as a single
//! heavy state does if it is a hub. The runs then agree, although neither has moved any mass between the wells.

use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

use crate::error::bail;
use crate::progress::Stage;
use crate::{Matrix, Result, limits};

/// The share of its old value that a probability keeps. Without it, the sweeps could go round a cycle for ever.
const INERTIA: f64 = 0.05;
/// A run has settled when a sweep changes its law and its flows by no more than this, in the 1-norm.
const SETTLED: f64 = 1e-14;
/// The two runs must end within this distance, however many sweeps they took.
const AGREEMENT: f64 = 1e-9;
/// The cap on sweeps is at least this, however large the chain is.
const FEWEST_SWEEPS: usize = 500;
/// The factor on the distance between the runs, whose errors may point the same way.
const ERROR_MARGIN: f64 = 10.0;
/// The seed of the second start. It is fixed, so that a run repeats.
const SEED: u64 = 0;
const REMEDY: &str =
    "elimination would take too much memory, so merge states between which the chain moves quickly";
/// Progress counts the digits that have settled.
const DIGITS: usize = 14;

/// The law, and an estimate of its error in the 1-norm.
pub(super) fn law(moves: &Matrix) -> Result<(Vec<f64>, f64)> {
    let order = moves.order();
    let balance = Balance {
        into: moves.transposed()?,
        outflow: (0..order)
            .map(|state| moves.column(state).map(|(_, rate)| rate).sum())
            .collect(),
        most_sweeps: FEWEST_SWEEPS.max((limits::ITERATION_WORK / moves.nonzeros() as f64) as usize),
    };

    // A set of m states has shares of the flow in these two that differ by about √m over the order.
    let uniform = vec![1.0 / order as f64; order];
    let mut random = ChaCha8Rng::seed_from_u64(SEED);
    let scattered: Vec<f64> = (0..order).map(|_| random.random()).collect();

    let stage = moves.progress.stage("stationary law", 2 * DIGITS);
    let (first, second) = rayon::join(
        || balance.settle(balance.law_of(&uniform), &stage),
        || balance.settle(balance.law_of(&scattered), &stage),
    );
    let (Some(first), Some(second)) = (first, second) else {
        bail!(
            Failed,
            "the iteration for the stationary law did not settle within {} sweeps, as the chain mixes slowly; {REMEDY}",
            balance.most_sweeps
        );
    };

    let apart =
        distance(&first.law, &second.law).max(balance.distance_of_flows(&first.law, &second.law));
    // A mode that the sweeps have worn down has no more left than their pace explains. A slower one is untouched.
    let explained = ERROR_MARGIN * first.remaining_change.max(second.remaining_change);
    if apart > explained.min(AGREEMENT) {
        bail!(
            Failed,
            "two runs of the iteration for the stationary law came to rest apart, as the chain mixes slowly; {REMEDY}"
        );
    }
    let error = (ERROR_MARGIN * apart).max(first.remaining_change);
    Ok((first.law, error))
}

/// Summed in blocks, the total keeps the digits that the test for settling needs.
fn normalize(weights: &mut [f64]) {
    let total: f64 = weights
        .chunks(weights.len().isqrt())
        .map(|block| block.iter().sum::<f64>())
        .sum();
    for weight in weights {
        *weight /= total;
    }
}

fn distance(first: &[f64], second: &[f64]) -> f64 {
    first.iter().zip(second).map(|(a, b)| (a - b).abs()).sum()
}

/// The equations: what flows into a state equals what flows out.
struct Balance {
    /// Column i has the rates of the moves into i.
    into: Matrix,
    outflow: Vec<f64>,
    most_sweeps: usize,
}

struct Run {
    law: Vec<f64>,
    /// What as many sweeps again could change at the last pace.
    remaining_change: f64,
}

impl Balance {
    /// The law whose flows are in proportion to these.
    fn law_of(&self, flows: &[f64]) -> Vec<f64> {
        let slowest = self.outflow.iter().copied().fold(f64::INFINITY, f64::min);
        let weights = flows.iter().zip(&self.outflow);
        let mut law: Vec<f64> = weights
            .map(|(flow, rate)| flow * (slowest / rate))
            .collect();
        normalize(&mut law);
        law
    }

    /// The distance between the shares of the flow that two laws give to the states.
    fn distance_of_flows(&self, first: &[f64], second: &[f64]) -> f64 {
        let flows = |law: &[f64]| {
            let terms = law.iter().zip(&self.outflow);
            let mut flows: Vec<f64> = terms
                .map(|(probability, rate)| probability * rate)
                .collect();
            normalize(&mut flows);
            flows
        };
        distance(&flows(first), &flows(second))
    }

    /// `None` if the cap comes first.
    fn settle(&self, mut law: Vec<f64>, stage: &Stage<'_>) -> Option<Run> {
        let mut before = law.clone();
        let mut digits = 0;
        for sweeps in 1..=self.most_sweeps {
            self.sweep(&mut law);
            let change = distance(&before, &law);
            if change <= SETTLED && self.distance_of_flows(&before, &law) <= SETTLED {
                let remaining_change = sweeps as f64 * SETTLED;
                return Some(Run {
                    law,
                    remaining_change,
                });
            }

            let settled_digits = digits.max(-change.max(SETTLED).log10() as usize);
            stage.advance(settled_digits - digits);
            digits = settled_digits;
            before.copy_from_slice(&law);
        }
        None
    }

    fn sweep(&self, law: &mut [f64]) {
        for state in 0..law.len() {
            let inflow: f64 = self
                .into
                .column(state)
                .map(|(source, rate)| rate * law[source])
                .sum();
            law[state] = INERTIA * law[state] + (1.0 - INERTIA) * inflow / self.outflow[state];
        }
        normalize(law);
    }
}
