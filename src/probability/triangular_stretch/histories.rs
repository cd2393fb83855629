//! The coordinates of the powers P^k·δ on the short words, and their mixtures.

use rayon::prelude::*;

use crate::board::word;
use crate::matrix::generator::triangular;
use crate::probability::inflow::{BLOCK, add, sources};
use crate::probability::uniformized::Chances;
use crate::simd::vectorized;
use crate::{Result, memory};

/// The most mixtures in a batch.
const LANES: usize = 32;

/// The weights w_k of a mixture, for each number of zeros in the word.
pub(super) type Weights = Vec<Vec<f64>>;

/// The history of a word u is c_0(u), c_1(u), ….
pub(super) struct Histories {
    pub(super) power_count: usize,
    /// For each length, the histories of its words, one after the other.
    by_length: Vec<Vec<f64>>,
    /// The order in which each block of the longest words is stored. Words with equally many zeros
    /// stand in a row, so that their weights stay in the cache.
    tails: Vec<usize>,
}

impl Histories {
    /// Room for the words of up to `bits` letters, which must fill a [`BLOCK`].
    pub(super) fn new(bits: usize, power_count: usize, work: &str) -> Result<Self> {
        let mut tails: Vec<usize> = (0..BLOCK).collect();
        tails.sort_by_key(|tail| tail.count_ones());

        let room = |length: usize| memory::zeroed(power_count << length, work);
        Ok(Self {
            power_count,
            by_length: (0..=bits).map(room).collect::<Result<_>>()?,
            tails,
        })
    }

    /// The length of the longest words.
    pub(super) fn bits(&self) -> usize {
        self.by_length.len() - 1
    }

    /// Runs the recurrence for c_k, from the coordinates `start` of δ.
    pub(super) fn compute(&mut self, chances: &Chances, start: &[f64]) {
        let count = self.power_count;
        let longest = self.bits();
        let mut shorter: &[f64] = &[];

        for (bits, histories) in self.by_length.iter_mut().enumerate() {
            let start = &start[triangular::level_of(start.len(), bits)];
            let compute = |(place, history): (usize, &mut [f64])| {
                let u = if bits == longest {
                    place / BLOCK * BLOCK + self.tails[place % BLOCK]
                } else {
                    place
                };
                history.fill(0.0);
                history[0] = start[u];

                if bits > 0 {
                    for (j, v) in sources(u as u64, bits) {
                        let source = &shorter[v as usize * count..];
                        add(&mut history[1..], chances.of_move[j], source);
                    }
                }

                let keeping = chances.keeping(word::zeros(u as u64, bits));
                let mut kept = 0.0;
                for coordinate in history {
                    *coordinate += kept;
                    kept = keeping * *coordinate;
                }
            };

            let words = histories.par_chunks_mut(count).enumerate();
            words.with_min_len(BLOCK).for_each(compute);
            shorter = histories;
        }
    }

    /// Sets `mixture` to Σ_k w_k·c_k on all words of one length, which is not the greatest.
    pub(super) fn mix(&self, weights: &[f64], mixture: &mut [f64]) {
        let histories = &self.by_length[mixture.len().ilog2() as usize];
        mixture
            .par_iter_mut()
            .zip(histories.par_chunks(self.power_count))
            .with_min_len(BLOCK)
            .for_each(|(value, history)| *value = dot(weights, history));
    }

    /// Puts the mixtures on the longest words in `mixtures`, one after the other for each of `batch`.
    pub(super) fn mix_longest(&self, batch: &[Weights], mixtures: &mut [f64]) {
        let bits = self.bits();
        assert!(batch.len() <= LANES, "the batch is too large");
        let weights: Vec<_> = (0..=bits).map(|z| side_by_side(batch, z)).collect();

        // A task fills one block of each mixture.
        let mut tasks: Vec<Vec<&mut [f64]>> = Vec::new();
        tasks.resize_with((1 << bits) / BLOCK, Vec::new);
        for mixture in mixtures.chunks_mut(1 << bits).take(batch.len()) {
            for (task, block) in tasks.iter_mut().zip(mixture.chunks_mut(BLOCK)) {
                task.push(block);
            }
        }

        tasks
            .into_par_iter()
            .enumerate()
            .for_each(|(head, blocks)| {
                vectorized(
                    #[inline(always)]
                    || {
                        let mut by_tail = [[0.0; LANES]; BLOCK];
                        for (place, &tail) in (head * BLOCK..).zip(&self.tails) {
                            let u = head * BLOCK + tail;
                            let history = &self.by_length[bits][place * self.power_count..];
                            by_tail[tail] = dots(&weights[word::zeros(u as u64, bits)], history);
                        }

                        for (lane, block) in (0..LANES).zip(blocks) {
                            for (value, sums) in block.iter_mut().zip(&by_tail) {
                                *value = sums[lane];
                            }
                        }
                    },
                );
            });
    }
}

/// One w_k of each mixture in a batch.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Lanes([f64; LANES]);

/// The weights of the whole `batch` for words with so many `zeros`.
fn side_by_side(batch: &[Weights], zeros: usize) -> Vec<Lanes> {
    let mut terms = vec![Lanes([0.0; LANES]); batch[0][zeros].len()];
    for (lane, weights) in batch.iter().enumerate() {
        for (Lanes(term), &weight) in terms.iter_mut().zip(&weights[zeros]) {
            term[lane] = weight;
        }
    }
    terms
}

/// Σ_k w_k·c_k in each lane.
#[inline(always)]
fn dots(weights: &[Lanes], history: &[f64]) -> [f64; LANES] {
    let mut sums = [0.0; LANES];
    for (Lanes(weights), coordinate) in weights.iter().zip(history) {
        for lane in 0..LANES {
            sums[lane] += weights[lane] * coordinate;
        }
    }
    sums
}

/// Σ_k w_k·c_k, in four partial sums that do not wait for each other.
fn dot(weights: &[f64], history: &[f64]) -> f64 {
    let (weight_groups, last_weights) = weights.as_chunks::<4>();
    let (groups, last) = history[..weights.len()].as_chunks::<4>();

    let mut sums = [0.0; 4];
    for (weights, group) in weight_groups.iter().zip(groups) {
        for lane in 0..4 {
            sums[lane] += weights[lane] * group[lane];
        }
    }
    let rest = last_weights.iter().zip(last).map(|(w, c)| w * c);
    rest.chain(sums).sum()
}
