//! Mixtures of the powers on the long words, from mixtures on shorter ones.

use rayon::prelude::*;

use super::histories::{Histories, Weights};
use crate::board::word;
use crate::matrix::generator::triangular::level_of;
use crate::probability::inflow::{BLOCK, inflow_from_two};
use crate::probability::uniformized::Chances;
use crate::simd::vectorized;

/// For so many of the greatest lengths, no powers are stored.
pub(super) const DEPTH: usize = 4;
/// The words in one task.
const WORDS_PER_TASK: usize = 8 * BLOCK;
/// The words of a group differ only in their last three letters.
const GROUP_BITS: usize = 3;
const GROUP: usize = 1 << GROUP_BITS;

/// What determines the coordinates c_k of all the powers.
pub(super) struct Powers<'a> {
    pub(super) chances: &'a Chances,
    /// c_0.
    pub(super) start: &'a [f64],
    pub(super) histories: &'a Histories,
}

/// How to make one mixture on the words of one length.
enum Recipe {
    /// From the histories. This is its place among all such mixtures.
    Stored(usize),
    /// From c_0, and from two mixtures on the next shorter words.
    Split {
        /// The weight of c_0 for each z.
        own_weights: Vec<f64>,
        /// What add_0 draws on.
        shifted: Box<Recipe>,
        /// What the other moves draw on.
        inserted: Box<Recipe>,
    },
}

impl Powers<'_> {
    /// Sets `coordinates` to Σ_k w_k·c_k on all words. `room` is twice as long.
    pub(super) fn mix(&self, weights: &[f64], coordinates: &mut [f64], room: &mut [f64]) {
        let order = coordinates.len();
        let lengths = order.ilog2() as usize;
        let stored_bits = self.histories.bits();

        let mut batch = Vec::new();
        let recipes: Vec<Recipe> = (stored_bits..lengths)
            .map(|bits| self.recipe(vec![weights.to_vec(); bits + 1], bits, &mut batch))
            .collect();

        let (stored, room) = room.split_at_mut(order);
        self.histories.mix_longest(&batch, stored);

        for bits in 0..stored_bits {
            let level = &mut coordinates[level_of(order, bits)];
            self.histories.mix(weights, level);
        }
        // The first recipe is the first stored mixture itself. The others are made in their places.
        coordinates[level_of(order, stored_bits)].copy_from_slice(&stored[..1 << stored_bits]);
        for (bits, recipe) in (stored_bits..).zip(&recipes).skip(1) {
            let level = &mut coordinates[level_of(order, bits)];
            self.follow(recipe, stored, level, room);
        }
    }

    /// The recipe for a mixture on the words of `bits` letters. What it needs goes into `batch`.
    fn recipe(&self, mut weights: Weights, bits: usize, batch: &mut Vec<Weights>) -> Recipe {
        if bits == self.histories.bits() {
            batch.push(weights);
            return Recipe::Stored(batch.len() - 1);
        }

        // Horner's rule for the weight of c_0 passes through the w', which replace the w.
        let mut own_weights = vec![0.0; bits + 1];
        for (z, (sum, row)) in own_weights.iter_mut().zip(&mut weights).enumerate() {
            let keeping = self.chances.keeping(z);
            for weight in row.iter_mut().rev() {
                (*weight, *sum) = (*sum, *weight + keeping * *sum);
            }
        }

        // add_0 gives a word one more zero, and the other moves none.
        let shifted = self.recipe(weights[1..].to_vec(), bits - 1, batch);
        let inserted = self.recipe(weights, bits - 1, batch);
        Recipe::Split {
            own_weights,
            shifted: Box::new(shifted),
            inserted: Box::new(inserted),
        }
    }

    /// The mixture of a `recipe`, depth first: one of the `stored`, or else made in `place`. `room` is twice as long.
    fn follow<'m>(
        &self,
        recipe: &Recipe,
        stored: &'m [f64],
        place: &'m mut [f64],
        room: &mut [f64],
    ) -> &'m [f64] {
        let length = place.len();
        match recipe {
            Recipe::Stored(number) => &stored[number * length..][..length],
            Recipe::Split {
                own_weights,
                shifted,
                inserted,
            } => {
                let (pair, room) = room.split_at_mut(length);
                let (first, second) = pair.split_at_mut(length / 2);
                let shifted = self.follow(shifted, stored, first, room);
                let inserted = self.follow(inserted, stored, second, room);
                self.lengthen(own_weights, shifted, inserted, place);
                place
            }
        }
    }

    /// Sets `mixture` from the weights of c_0, and from two mixtures on shorter words.
    fn lengthen(
        &self,
        own_weights: &[f64],
        shifted: &[f64],
        inserted: &[f64],
        mixture: &mut [f64],
    ) {
        let bits = mixture.len().ilog2() as usize;
        let own = &self.start[level_of(self.start.len(), bits)];
        let own_weights = by_groups(own_weights);
        let chances = &self.chances.of_move;

        let tasks = mixture.par_chunks_mut(WORDS_PER_TASK).enumerate();
        tasks.for_each(|(task, sums)| {
            vectorized(
                #[inline(always)]
                || {
                    let firsts = (task * WORDS_PER_TASK..).step_by(BLOCK);
                    for (first, block) in firsts.zip(sums.chunks_mut(BLOCK)) {
                        inflow_from_two(chances, shifted, inserted, bits, first, block);
                        add_own(&own_weights, own, first, block);
                    }
                },
            );
        });
    }
}

/// From a value for each number of zeros, the values on a group whose head has so many.
fn by_groups(by_zeros: &[f64]) -> Vec<[f64; GROUP]> {
    by_zeros
        .windows(GROUP_BITS + 1)
        .map(|values| std::array::from_fn(|tail| values[word::zeros(tail as u64, GROUP_BITS)]))
        .collect()
}

/// Adds `own`, with its `weights` [`by_groups`], to the `block` that starts at word `first`.
#[inline(always)]
fn add_own(weights: &[[f64; GROUP]], own: &[f64], first: usize, block: &mut [f64]) {
    let head_bits = weights.len() - 1;
    let (groups, _) = block.as_chunks_mut::<GROUP>();
    let (own_groups, _) = own[first..].as_chunks::<GROUP>();

    let heads = (first / GROUP) as u64..;
    for (head, (sums, &own)) in heads.zip(groups.iter_mut().zip(own_groups)) {
        let weights = weights[word::zeros(head, head_bits)];
        for lane in 0..GROUP {
            sums[lane] += weights[lane] * own[lane];
        }
    }
}
