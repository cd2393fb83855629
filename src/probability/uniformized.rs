//! Products with P = I + M/Λ, where Λ = y_{n−1}.
//!
//! T_j is "remove the last ball, then add_j" for j up to the bins that are then left, and idle past
//! them. So P·v is the inflow from the sums of v's pairs, plus the idle share of v.

use dashu_ratio::RBig;
use rayon::prelude::*;

use super::inflow::{BLOCK, inflow};
use crate::Rates;
use crate::board::word;
use crate::rational::nearest;
use crate::uniformization::DrawnMove;

/// The states in one task.
const STATES_PER_TASK: usize = 32 * BLOCK;

/// The law of the move that is drawn.
pub(super) struct Chances {
    /// x_j/Λ.
    pub(super) of_move: Vec<f64>,
    /// The chance of a move T_j with j > ℓ, for each ℓ.
    pub(super) past: Vec<f64>,
}

impl Chances {
    pub(super) fn new(rates: &Rates) -> Self {
        let n = rates.n();
        let y = rates.y();
        let total = &y[n - 1];
        let chance = |rate: &RBig| {
            if total.is_zero() {
                0.0
            } else {
                nearest(&(rate / total))
            }
        };

        Self {
            of_move: rates.x().iter().map(chance).collect(),
            past: y[..n].iter().map(|y_l| chance(&(total - y_l))).collect(),
        }
    }

    /// The chance that a move keeps the basis vector b_u, where u has so many `zeros`.
    pub(super) fn keeping(&self, zeros: usize) -> f64 {
        self.past[zeros + 1]
    }
}

/// The transition matrix P, by what its products need.
pub(super) struct Uniformized {
    /// x_j/Λ.
    chances: Vec<f64>,
    /// For a block whose head has so many zeros, the chance of an idle move in each of its states.
    idle: Vec<Vec<f64>>,
}

impl Uniformized {
    pub(super) fn new(rates: &Rates) -> Self {
        let n = rates.n();
        let Chances { of_move, past } = Chances::new(rates);

        let tail_bits = (n - 1).min(BLOCK.ilog2() as usize);
        let idle_in_block = |head_zeros: usize| {
            // The bins that are left without the last ball: its own letter counts as a zero.
            let bins_left = |tail: u64| head_zeros + word::zeros(tail & !1, tail_bits);
            (0..1 << tail_bits)
                .map(|tail| past[bins_left(tail)])
                .collect()
        };

        Self {
            chances: of_move,
            idle: (0..n - tail_bits).map(idle_in_block).collect(),
        }
    }

    /// out ← P·v. Each of the two vectors comes with the sums of its pairs.
    fn multiply(&self, v: &[f64], pairs: &[f64], out: &mut [f64], out_pairs: &mut [f64]) {
        out.par_chunks_mut(STATES_PER_TASK)
            .zip(out_pairs.par_chunks_mut(STATES_PER_TASK / 2))
            .enumerate()
            .for_each(|(task, (out, out_pairs))| {
                let first = task * STATES_PER_TASK;
                pulp::Arch::new().dispatch(Product {
                    chain: self,
                    v,
                    pairs,
                    first,
                    out,
                    out_pairs,
                });
            });
    }
}

impl DrawnMove for Uniformized {
    fn raise(&self, powers: &mut [Vec<f64>], room: &mut [f64]) {
        let (mut pairs, mut next_pairs) = room.split_at_mut(room.len() / 2);
        sum_pairs(&powers[0], pairs);

        // Inside the pool, a product does not have to wake the threads.
        rayon::scope(|_| {
            for k in 1..powers.len() {
                let (earlier, later) = powers.split_at_mut(k);
                self.multiply(&earlier[k - 1], pairs, &mut later[0], next_pairs);
                std::mem::swap(&mut pairs, &mut next_pairs);
            }
        });
    }

    fn roundings(&self) -> usize {
        product_roundings(self.chances.len())
    }
}

/// The roundings in one product with `n` balls.
pub(super) fn product_roundings(n: usize) -> usize {
    n + 4
}

/// Removes the last ball: adds up each two states that differ in their last letter only.
#[inline(always)]
fn sum_pairs(v: &[f64], sums: &mut [f64]) {
    let (pairs, _) = v.as_chunks::<2>();
    for (sum, [left, right]) in sums.iter_mut().zip(pairs) {
        *sum = left + right;
    }
}

/// The part of P·v from state `first` on, and the sums of its pairs.
struct Product<'a> {
    chain: &'a Uniformized,
    v: &'a [f64],
    pairs: &'a [f64],
    first: usize,
    out: &'a mut [f64],
    out_pairs: &'a mut [f64],
}

impl pulp::WithSimd for Product<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: pulp::Simd>(self, _simd: S) {
        let Self {
            chain,
            v,
            pairs,
            first,
            out,
            out_pairs,
        } = self;
        let bits = chain.chances.len() - 1;
        let head_bits = chain.idle.len() - 1;

        let blocks = out.chunks_mut(BLOCK).zip(out_pairs.chunks_mut(BLOCK / 2));
        for (first, (block, block_pairs)) in (first..).step_by(BLOCK).zip(blocks) {
            inflow(&chain.chances, pairs, bits, first, block);

            let head = (first / BLOCK) as u64;
            let idle = &chain.idle[word::zeros(head, head_bits)];
            for ((sum, own), idle) in block.iter_mut().zip(&v[first..]).zip(idle) {
                *sum += idle * own;
            }
            sum_pairs(block, block_pairs);
        }
    }
}
