//! Solving (zI − T)x = b and its adjoint for a real Schur form T, at eight z at once.

use std::ops::Range;

use faer::c64;

use super::Resolvent;
use super::lanes::Lanes;
use crate::floating::schur::Schur;

impl Schur {
    /// Back-substitution through the diagonal `blocks`. `divide(block, x)` solves with one diagonal block.
    #[inline(always)]
    pub(crate) fn substitute_back(
        &self,
        blocks: &[Range<usize>],
        x: &mut [Lanes],
        divide: impl Fn(&Range<usize>, &mut [Lanes]),
    ) {
        for block in blocks.iter().rev() {
            let (above, own) = x[..block.end].split_at_mut(block.start);
            divide(block, own);
            for (index, &solved) in block.clone().zip(&*own) {
                for (x, &entry) in above.iter_mut().zip(self.column(index)) {
                    *x = *x + solved * entry;
                }
            }
        }
    }

    /// Forward substitution with Tᵀ through the diagonal `blocks`, before which x must be zero.
    #[inline(always)]
    pub(crate) fn substitute_forward(
        &self,
        blocks: &[Range<usize>],
        x: &mut [Lanes],
        divide: impl Fn(&Range<usize>, &mut [Lanes]),
    ) {
        let first = blocks.first().map_or(0, |block| block.start);
        for block in blocks {
            let (above, own) = x[..block.end].split_at_mut(block.start);
            for (index, own) in block.clone().zip(own.iter_mut()) {
                let mut sum = *own;
                for (&x, &entry) in above[first..].iter().zip(&self.column(index)[first..]) {
                    sum = sum + x * entry;
                }
                *own = sum;
            }
            divide(block, own);
        }
    }

    /// x ← (zI − B)⁻¹x for the diagonal block B or its transpose. `inverse(i)` is 1/(z − λᵢ).
    ///
    /// For B = [a b; c a], the inverse is [z − a, b; c, z − a]/((z − λ)(z − λ̄)), and 2(z − a) is the sum
    /// of those two factors.
    #[inline(always)]
    pub(crate) fn divide(
        &self,
        block: &Range<usize>,
        is_transposed: bool,
        inverse: impl Fn(usize) -> Lanes,
        x: &mut [Lanes],
    ) {
        let i = block.start;
        let first = inverse(i);
        if block.len() == 1 {
            x[0] = x[0] * first;
            return;
        }

        let second = inverse(i + 1);
        let diagonal = (first + second) * 0.5;
        let over_determinant = first * second;
        let (mut b, mut c) = self.off_diagonal(block);
        if is_transposed {
            std::mem::swap(&mut b, &mut c);
        }

        let upper = x[0] * diagonal + x[1] * over_determinant * b;
        let lower = x[1] * diagonal + x[0] * over_determinant * c;
        x[0] = upper;
        x[1] = lower;
    }

    /// b and c of a diagonal block [a b; c a].
    #[inline(always)]
    pub(crate) fn off_diagonal(&self, block: &Range<usize>) -> (f64, f64) {
        let i = block.start;
        (self.column(i + 1)[i], self.column(i)[i + 1])
    }
}

/// The orthogonal factor of a Schur form changes no singular value, so T stands for A.
impl Resolvent for Schur {
    fn order(&self) -> usize {
        self.order()
    }

    fn eigenvalues(&self) -> &[c64] {
        &self.eigenvalues.values
    }

    #[inline(always)]
    fn solve(&self, inverses: &[Lanes], x: &mut [Lanes], _work: &mut [Lanes]) {
        self.substitute_back(
            &self.blocks,
            x,
            #[inline(always)]
            |block, x| self.divide(block, false, |i| inverses[i], x),
        );
    }

    #[inline(always)]
    fn solve_adjoint(&self, inverses: &[Lanes], x: &mut [Lanes], _work: &mut [Lanes]) {
        self.substitute_forward(
            &self.blocks,
            x,
            #[inline(always)]
            |block, x| self.divide(block, true, |i| inverses[i].conj(), x),
        );
    }
}
