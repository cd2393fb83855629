//! A [`Stretch`](crate::uniformization::Stretch) on the board that stores the powers for short words only.
//!
//! It works in the [triangular basis](crate::matrix::generator::triangular). There a move keeps b_u with the
//! chance q_z = 1 − y_{z+1}/Λ, where z counts the zeros of u, and otherwise adds a ball to u. So the
//! coordinates c_k of P^k·δ satisfy
//!
//! ```text
//! c_{k+1}(u) = q_z·c_k(u) + Σ (x_j/Λ)·c_k(v)          over all (j, v) with add_j(v) = u,
//! ```
//!
//! and a mixture of powers on the words of one length comes from mixtures on the next shorter ones:
//!
//! ```text
//! Σ_k w_k·c_k(u) = (Σ_k w_k·q_z^k)·c_0(u) + Σ (x_j/Λ)·Σ_i w'_i·c_i(v),     w'_i = Σ_{k>i} w_k·q_z^(k−1−i).
//! ```
//!
//! The weights w' depend on z, which is the number of zeros of v for j ≥ 1 and one more for j = 0.
//! That makes two mixtures of half the size. After [`DEPTH`] such steps, one pass over the stored powers
//! of the short words makes all the mixtures that are needed there.

mod histories;
mod mixtures;

use std::cell::RefCell;

use rayon::prelude::*;

use super::law;
use super::uniformized::{Chances, product_roundings};
use crate::matrix::generator::triangular::{self, level_of};
use crate::uniformization::{
    Deviation, Poisson, STRETCH_MOVES, TAIL, initial_deviation, stretch_error,
};
use crate::{Board, Composition, Result, memory};
use histories::Histories;
use mixtures::{DEPTH, Powers};

/// Besides the histories: δ at both ends, a mixture, and room for shorter mixtures.
const VECTORS: usize = 5;
/// The states in one task. Sums over tasks are added in order, so threads do not change them.
const STATES_PER_TASK: usize = 1024;
/// With fewer balls, the plain stretch is as fast.
const MIN_BALLS: usize = 16;
/// One distance costs more here than in the plain stretch. So many of them use up what a stretch saves.
const MAX_TIMES_PER_STRETCH: f64 = 20.0;

/// Whether this stretch beats the plain one, for `n` balls and the distances after these mean `moves`.
pub(super) fn is_faster(n: usize, moves: &[f64], coupling_moves: f64) -> bool {
    // The curve may be negligible long before the last time, and later stretches are then not computed.
    let last_time = moves.iter().copied().fold(0.0, f64::max);
    let stretches = 1.0 + last_time.min(2.0 * coupling_moves) / STRETCH_MOVES;
    n >= MIN_BALLS && moves.len() as f64 <= MAX_TIMES_PER_STRETCH * stretches
}

pub(super) struct TriangularStretch {
    chances: Chances,
    /// The coordinates of δ at the stretch's start, and at its end.
    start: Vec<f64>,
    end: Vec<f64>,
    histories: Histories,
    buffers: RefCell<Buffers>,
    /// The 1-norm of `start` in each stretch so far.
    norms: Vec<f64>,
}

/// What one distance after another reuses.
struct Buffers {
    coordinates: Vec<f64>,
    room: Vec<f64>,
}

impl TriangularStretch {
    /// The stretch at time 0, for the chain that starts in `from`. Errors call it the `work`.
    ///
    /// The board must have at least [`MIN_BALLS`] balls.
    pub(super) fn first(board: &Board, from: Composition, work: &str) -> Result<Self> {
        let order = board.order() as usize;
        let power_count = Poisson::new(STRETCH_MOVES).end();
        let numbers = VECTORS * order + power_count * (order >> DEPTH);
        memory::require((size_of::<f64>() * numbers) as f64, work)?;

        let mut deviation = initial_deviation(law::probabilities(board)?, from.rank() as usize);
        let mut start = memory::zeroed(order, work)?;
        triangular::apply_inverse(&mut deviation, &mut start);
        // The coordinate on r is the sum of δ, which only rounding keeps from being zero.
        start[order - 1] = 0.0;
        deviation[order - 1] = 0.0;

        Ok(Self {
            chances: Chances::new(board.rates()),
            start,
            end: deviation,
            histories: Histories::new(board.n() - 2 - DEPTH, power_count, work)?,
            buffers: RefCell::new(Buffers {
                coordinates: memory::zeroed(order, work)?,
                room: memory::zeroed(2 * order, work)?,
            }),
            norms: Vec::new(),
        })
    }

    /// Puts the coordinates of δ after a mean of `offset` moves in `coordinates`, and returns the distance.
    ///
    /// The coordinate on r must be zero already. `room` is twice as long.
    fn mix(&self, offset: f64, coordinates: &mut [f64], room: &mut [f64]) -> f64 {
        if offset == 0.0 {
            coordinates.copy_from_slice(&self.start);
            return distance_of(coordinates);
        }

        let poisson = Poisson::new(offset);
        let mut weights = vec![0.0; poisson.first];
        weights.extend(poisson.weights);

        let powers = Powers {
            chances: &self.chances,
            start: &self.start,
            histories: &self.histories,
        };

        // Inside the pool, a step does not have to wake the threads.
        rayon::scope(|_| powers.mix(&weights, coordinates, room));
        distance_of(coordinates)
    }
}

impl Deviation for TriangularStretch {
    fn length(&self) -> f64 {
        STRETCH_MOVES
    }

    /// No coefficient of the recurrence is negative, and their sum for one b_u is at most 1. So
    /// rounding is relative to the 1-norm of the coordinates, which can exceed that of δ.
    fn error_bound(&self) -> f64 {
        let n = self.chances.of_move.len();
        // A term is kept or gains a ball at each move, and then goes through S.
        let roundings = 3 * self.histories.power_count + n * (n + 16) / 4;
        let mean_norm = self.norms.iter().sum::<f64>() / self.norms.len().max(1) as f64;
        let own_bound = 4.0 * TAIL + roundings as f64 * mean_norm * f64::EPSILON;

        // The plain stretch's bound also covers the rounding of π and of the first coordinates.
        own_bound.max(stretch_error(
            self.histories.power_count * product_roundings(n),
        ))
    }

    fn compute_powers(&mut self) -> Result<()> {
        self.histories.compute(&self.chances, &self.start);
        self.norms.push(one_norm(&self.start));
        Ok(())
    }

    fn distances(&self, offsets: &[f64]) -> Vec<f64> {
        let mut buffers = self.buffers.borrow_mut();
        let Buffers { coordinates, room } = &mut *buffers;
        offsets
            .iter()
            .map(|&offset| self.mix(offset, coordinates, room).min(1.0))
            .collect()
    }

    fn mix_to_the_end(&mut self) -> f64 {
        let mut end = std::mem::take(&mut self.end);
        let room = &mut self.buffers.borrow_mut().room;
        let distance = self.mix(STRETCH_MOVES, &mut end, room);
        self.end = end;
        distance
    }

    fn advance(&mut self) {
        std::mem::swap(&mut self.start, &mut self.end);
    }
}

/// Half the 1-norm of the vector with these `coordinates`.
fn distance_of(coordinates: &[f64]) -> f64 {
    let order = coordinates.len();
    let head_count = order / STATES_PER_TASK;
    let head_bits = head_count.ilog2() as usize;

    // The short words give the sum over the states with each head.
    let mut sums = vec![0.0; head_count];
    triangular::apply(&coordinates[order - head_count..], &mut sums);

    // Those states have a basis of the same kind, in which their sum is the coordinate on r.
    let norm = |(head, &sum): (usize, &f64)| {
        let mut own = [sum; STATES_PER_TASK];
        for bits in 0..STATES_PER_TASK.ilog2() as usize {
            let level = &coordinates[level_of(order, head_bits + bits)];
            own[level_of(STATES_PER_TASK, bits)]
                .copy_from_slice(&level[head << bits..][..1 << bits]);
        }

        let mut states = [0.0; STATES_PER_TASK];
        triangular::apply(&own, &mut states);
        one_norm(&states)
    };
    let norms: Vec<f64> = sums.par_iter().enumerate().map(norm).collect();
    0.5 * one_norm(&norms)
}

/// Σ |v|, by halves, so that rounding grows only with the logarithm of the length.
fn one_norm(values: &[f64]) -> f64 {
    const LANES: usize = 8;

    if values.len() <= 32 * LANES {
        let mut sums = [0.0; LANES];
        let (groups, rest) = values.as_chunks::<LANES>();
        for group in groups {
            for lane in 0..LANES {
                sums[lane] += group[lane].abs();
            }
        }
        return sums.iter().chain(rest).map(|value| value.abs()).sum();
    }

    let (left, right) = values.split_at(values.len() / 2);
    one_norm(left) + one_norm(right)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Rates;
    use crate::probability::uniformized::Uniformized;
    use crate::uniformization::Stretch;

    /// The distances within and at the end of two stretches.
    fn curve(stretch: &mut impl Deviation) -> Vec<f64> {
        let mut distances = vec![stretch.distance(0.0)];
        for _ in 0..2 {
            stretch.compute_powers().unwrap();
            distances.extend(stretch.distances(&[0.0, 0.01, 13.0]));
            distances.push(stretch.mix_to_the_end());
            stretch.advance();
        }
        distances
    }

    #[test]
    fn it_gives_the_distances_of_the_plain_stretch() {
        let cases = [
            ("uniform", MIN_BALLS),
            ("1,0,2,0,0,3,1,1,0,5,1,4,2,0,1,3", 16),
            ("0,3,1,4,1,5,9,2,6,5,3,5,8,9,7,9", 16),
            ("geometric:0.1", 16),
            ("harmonic", 17),
        ];
        for (rates, n) in cases {
            let board = Board::new(Rates::parse(rates, n).unwrap());
            for rank in [0, board.order() / 5, board.order() - 1] {
                let from = Composition::from_rank(n, rank).unwrap();
                let law = law::probabilities(&board).unwrap();
                let mut plain = Stretch::first(
                    Uniformized::new(board.rates()),
                    law,
                    rank as usize,
                    STRETCH_MOVES,
                );
                let mut tuned = TriangularStretch::first(&board, from, "the test").unwrap();

                for (expected, found) in curve(&mut plain).into_iter().zip(curve(&mut tuned)) {
                    let error = (found - expected).abs();
                    assert!(error < plain.error_bound(), "{rates} {rank}: {error:e}");
                }
            }
        }
    }

    #[test]
    fn it_serves_large_boards_with_few_times() {
        let moves = |count: u32| -> Vec<f64> {
            let time = |i| 216.0 * f64::from(i) / f64::from(count);
            (1..=count).map(time).collect()
        };
        assert!(is_faster(20, &moves(100), 90.0));
        assert!(!is_faster(20, &moves(500), 90.0));
        assert!(!is_faster(10, &moves(100), 90.0));
    }
}
