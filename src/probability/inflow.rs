//! Adding a ball: the one linear map behind the stationary law and the mixing curve.
//!
//! add_j(c) adds a ball as T_j does, and removes none. On words it puts a 0 in front for j = 0, a 1
//! before the j-th zero, or a 1 at the end where c has just j bins.

use rayon::prelude::*;

use crate::board::word;

/// The words of a block differ only in their last bits, up to this many.
const BLOCK_BITS: usize = 8;

/// The pairs (j, c) with add_j(c) = `d`, where `d` has `bits` ≥ 1 letters.
pub(super) fn sources(d: u64, bits: usize) -> impl Iterator<Item = (usize, u64)> {
    let shift = (d >> (bits - 1) == 0).then_some((0, d));
    shift.into_iter().chain(removals(d, bits))
}

/// The sources with j ≥ 1: the added 1 ends a run of ones.
#[inline(always)]
fn removals(d: u64, bits: usize) -> impl Iterator<Item = (usize, u64)> {
    let mut run_ends = d & !(d << 1);
    (0..run_ends.count_ones()).map(move |_| {
        let place = run_ends.trailing_zeros() as usize;
        run_ends &= run_ends - 1;
        let before = d >> place >> 1;
        (word::zeros(before, bits - place - 1) + 1, before << place | d & word::ones(place))
    })
}

/// Sums x_j·u(c) over the sources of every word, a block of words at a time.
///
/// A 1 that is removed before the last bits leaves those alone, so it adds one stretch of u to the
/// whole block. Removals among the last bits are the same in every block, and come from a table.
pub(super) struct Inflow<'a> {
    rates: &'a [f64],
    bits: usize,
    block_bits: usize,
    /// For each removal within a block: the word, its source, and j less the zeros before the block.
    inner: Vec<[u8; 3]>,
}

impl<'a> Inflow<'a> {
    /// For words of `bits` ≥ 1 letters.
    pub(super) fn new(rates: &'a [f64], bits: usize) -> Self {
        let block_bits = bits.min(BLOCK_BITS);
        let of_word = |d: u64| removals(d, block_bits).map(move |(j, c)| [d as u8, c as u8, j as u8]);
        let mut inner: Vec<[u8; 3]> = (0..1 << block_bits).flat_map(of_word).collect();
        // Neighbours in the table then add to different words, and need not wait for each other.
        inner.sort_by_key(|&[d, c, j]| (j, c, d));
        Self { rates, bits, block_bits, inner }
    }

    /// Fills `out` with the inflow from `u`, and calls `finish(first word, block)` on each block.
    pub(super) fn apply(&self, u: &[f64], out: &mut [f64], finish: impl Fn(usize, &mut [f64]) + Sync) {
        let blocks = out.par_chunks_mut(1 << self.block_bits).enumerate().with_min_len(32);
        blocks.for_each(|(head, block)| {
            pulp::Arch::new().dispatch(
                #[inline(always)]
                || {
                    self.fill(head, u, block);
                    finish(head << self.block_bits, block);
                },
            );
        });
    }

    #[inline(always)]
    fn fill(&self, head: usize, u: &[f64], block: &mut [f64]) {
        let (first, size) = (head << self.block_bits, block.len());
        let mut sums = [0.0; 1 << BLOCK_BITS];
        let mut own = [0.0; 1 << BLOCK_BITS];
        own[..size / 2].copy_from_slice(&u[first / 2..][..size / 2]);
        let rates = &self.rates[word::zeros(head as u64, self.bits - self.block_bits)..];
        for &[d, c, j] in &self.inner {
            sums[d as usize] += rates[j as usize] * own[c as usize];
        }
        let mut add = |count: usize, rate: f64, source: usize| {
            for (sum, value) in sums[..count].iter_mut().zip(&u[source..]) {
                *sum += rate * value;
            }
        };
        if first < u.len() {
            add(size, self.rates[0], first);
        }
        for (j, source) in removals(head as u64, self.bits - self.block_bits) {
            // The head's last 1 ends a run only in the half of the block that goes on with a 0.
            let is_last = head & 1 == 1 && source as usize == head >> 1;
            add(if is_last { size / 2 } else { size }, self.rates[j], (source as usize) << self.block_bits);
        }
        block.copy_from_slice(&sums[..size]);
    }
}
