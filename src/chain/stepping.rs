//! The law of a large sparse chain, move by move.

use rayon::prelude::*;

use super::Moves;
use crate::matrix::ChainKind;
use crate::progress::Stage;
use crate::uniformization::{Curve, DrawnMove, Poisson, Question, STRETCH_MOVES, Stretch, follow};
use crate::{Matrix, Result};

/// The fewest states that are worth a task of their own.
const STATES_PER_TASK: usize = 1 << 12;
/// The most moves in one stretch.
const LONGEST_STRETCH: f64 = 768.0;
/// A stretch grows while its moves times the states are at most this. Its powers then take about 200 MiB.
const STRETCH_NUMBERS: f64 = 1.6e7;

/// The matrix I + M/Λ of one move that is drawn.
pub(super) struct Stepper {
    /// Column i has the chances of the moves into i.
    into: Matrix,
    /// The chance of an idle move in each state.
    idle: Vec<f64>,
    kind: ChainKind,
    roundings: usize,
}

impl Stepper {
    pub(super) fn new(moves: &Moves) -> Result<Self> {
        let rate = moves.clock_rate();
        let mut into = moves.matrix.transposed()?;
        for value in &mut into.values {
            *value /= rate;
        }
        let longest_column = |matrix: &Matrix| {
            matrix
                .offsets
                .windows(2)
                .map(|ends| ends[1] - ends[0])
                .max()
                .unwrap_or(0)
        };
        Ok(Self {
            roundings: (longest_column(&into) + longest_column(&moves.matrix) + 4) as usize,
            into,
            idle: moves
                .outflow
                .iter()
                .map(|outflow| (rate - outflow) / rate)
                .collect(),
            kind: moves.chain.kind,
        })
    }

    /// The distance from `law`, for a start in the state `from`. Fails past `most_moves`.
    pub(super) fn curve(
        &self,
        law: &[f64],
        from: usize,
        question: &Question<'_>,
        most_moves: f64,
        stage: &Stage<'_>,
    ) -> Result<Curve> {
        let order = self.idle.len() as f64;
        let longest = (STRETCH_NUMBERS / order)
            .floor()
            .clamp(STRETCH_MOVES, LONGEST_STRETCH);
        follow(
            Stretch::first(self, law.to_vec(), from, longest),
            question,
            most_moves,
            stage,
        )
    }

    /// out ← P·v.
    fn multiply(&self, v: &[f64], out: &mut [f64]) {
        let states = out.par_iter_mut().enumerate().with_min_len(STATES_PER_TASK);
        states.for_each(|(state, out)| {
            let inflow: f64 = self
                .into
                .column(state)
                .map(|(source, chance)| chance * v[source])
                .sum();
            *out = inflow + self.idle[state] * v[state];
        });
    }
}

impl DrawnMove for &Stepper {
    fn raise(&self, powers: &mut [Vec<f64>], _room: &mut [f64]) {
        // Inside the pool, a product does not have to wake the threads.
        rayon::scope(|_| {
            for k in 1..powers.len() {
                let (earlier, later) = powers.split_at_mut(k);
                self.multiply(&earlier[k - 1], &mut later[0]);
            }
        });
    }

    fn roundings(&self) -> usize {
        self.roundings
    }

    fn count_in(&self, time: f64) -> Poisson {
        match self.kind {
            ChainKind::Generator => Poisson::new(time),
            ChainKind::Transition => Poisson {
                first: time as usize,
                weights: vec![1.0],
            },
        }
    }
}
