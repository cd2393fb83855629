//! The first levels of deflation, on a [bundle](crate::matrix::generator::bundle) of subtrees at once.

use crate::board::Form;
use crate::matrix::generator::bundle::{Indices, SharedEntry, common, each_lane, next_tile};
use crate::matrix::{Bundles, Scalar};
use crate::simd::vectorized;

/// The levels that are done in bundles. They hold all but 1/64 of the steps.
pub(super) const LEVELS: usize = 6;

type Column = Vec<SharedEntry<Form>>;

/// Deflates subtrees, with buffers that it reuses.
pub(super) struct BundledSteps<'a, C: Bundles> {
    source: &'a C,
    buffers: C::Buffers,
    /// For each level, a left column that waits for its right one.
    waiting: [Column; LEVELS],
    spare: Column,
    /// What is left of the subtrees: one column in each lane.
    pub(super) column: Column,
    /// The diagonal entries that each lane found, with their levels.
    pub(super) diagonals: Vec<(Form, usize)>,
}

impl<'a, C: Bundles<Scalar = Form>> BundledSteps<'a, C> {
    pub(super) fn new(source: &'a C) -> Self {
        Self {
            source,
            buffers: C::Buffers::default(),
            waiting: Default::default(),
            spare: Vec::new(),
            column: Vec::new(),
            diagonals: Vec::new(),
        }
    }

    /// Deflates the subtrees with these `roots`. `None` if a check fails, or if the lanes take different steps.
    pub(super) fn run(&mut self, roots: &Indices) -> Option<()> {
        self.diagonals.clear();
        vectorized(
            #[inline(always)]
            || {
                for leaf in 0..1_u32 << LEVELS {
                    let indices = each_lane(|lane| roots[lane] << LEVELS | leaf);
                    self.source
                        .bundle(&indices, &mut self.buffers, &mut self.column)?;

                    // A right child completes its parent, which may be a right child too.
                    let completed = leaf.trailing_ones() as usize;
                    for level in 1..=completed {
                        let q = each_lane(|lane| indices[lane] >> level);
                        let diagonal =
                            step(&q, &self.waiting[level - 1], &self.column, &mut self.spare)?;
                        self.diagonals.push((diagonal, level));
                        std::mem::swap(&mut self.column, &mut self.spare);
                    }
                    if let Some(waiting) = self.waiting.get_mut(completed) {
                        std::mem::swap(waiting, &mut self.column);
                    }
                }
                Some(())
            },
        )
    }
}

/// Checks the columns `q` of A1 and A3, puts those of A4 in `a4`, and gives the diagonal entry of A1.
#[inline(always)]
fn step(
    q: &Indices,
    mut left: &[SharedEntry<Form>],
    mut right: &[SharedEntry<Form>],
    a4: &mut Column,
) -> Option<Form> {
    a4.clear();
    let mut doubled_diagonal = Form::default();
    while !left.is_empty() || !right.is_empty() {
        let (p, doubled) = next_tile(&mut left, &mut right)?;
        if !doubled.a3.is_zero() {
            return None;
        }
        if !doubled.a1.is_zero() {
            common(|lane| p[lane] ^ q[lane]).filter(|&difference| difference == 0)?;
            doubled_diagonal = doubled.a1;
        }
        if !doubled.a4.is_zero() {
            a4.push((p, doubled.a4.half()?));
        }
    }
    doubled_diagonal.half()
}
