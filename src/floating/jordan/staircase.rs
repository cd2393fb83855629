//! The Weyr characteristic at one point, by the staircase algorithm of Kublanovskaya (1966) and Ruhe (1970).
//!
//! Count the singular values of A − μI that are at most the threshold, compress the matrix onto the other
//! right singular vectors, and repeat. The counts are the Weyr characteristic of a nearby matrix at μ.

use faer::{Mat, MatRef, Par, c64};

use crate::error::bail;
use crate::floating::dense::{product, right_singular_vectors, singular_values, threads_for};
use crate::{RankDecision, Result};

/// The cap on one run: this many decompositions at its order, or at [`BUDGET_ORDER`] if that is more.
const MAX_DECOMPOSITIONS: f64 = 300.0;
const BUDGET_ORDER: usize = 1024;
/// What rounding may add to the residual of a singular vector, relative to the Frobenius norm.
const VECTOR_ROUNDING: f64 = 32.0 * f64::EPSILON;

/// Runs staircases with one threshold, within a budget of work.
pub(super) struct Ranks {
    pub threshold: f64,
    threads: Par,
    /// What is left, as a sum of the cubes of the orders of decompositions.
    budget: f64,
}

/// A − μI in real arithmetic.
struct Shifted {
    matrix: Mat<f64>,
    /// For μ = α + iβ with β ≠ 0, the matrix is [A − α, β; −β, A − α], which has each singular value twice.
    copies: usize,
}

impl Shifted {
    fn new(a: MatRef<'_, f64>, mean: c64) -> Self {
        let order = a.nrows();
        let copies = if mean.im == 0.0 { 1 } else { 2 };
        let mut matrix = Mat::zeros(copies * order, copies * order);
        for first in (0..copies).map(|copy| copy * order) {
            matrix
                .submatrix_mut(first, first, order, order)
                .copy_from(a);
        }

        for i in 0..copies * order {
            matrix[(i, i)] -= mean.re;
        }
        for i in 0..(copies - 1) * order {
            matrix[(i, order + i)] = mean.im;
            matrix[(order + i, i)] = -mean.im;
        }
        Self { matrix, copies }
    }
}

impl Ranks {
    pub fn new(order: usize, threshold: f64, threads: Par) -> Self {
        Self {
            threshold,
            threads,
            budget: MAX_DECOMPOSITIONS * (order.max(BUDGET_ORDER) as f64).powi(3),
        }
    }

    /// The decisions on `a` at `mean`, if their nullities never rise and add up to `size`.
    pub fn staircase(
        &mut self,
        a: MatRef<'_, f64>,
        mean: c64,
        size: usize,
    ) -> Result<Option<Vec<RankDecision>>> {
        let Shifted { mut matrix, copies } = Shifted::new(a, mean);
        let mut decisions: Vec<RankDecision> = Vec::new();
        let mut total = 0;

        // Each round but the last makes the matrix smaller.
        while matrix.nrows() > 0 {
            self.spend(matrix.nrows() / copies, copies)?;
            let threads = self.threads_for(matrix.nrows());
            let (values, vectors) = if total < size {
                right_singular_vectors(matrix.as_ref(), threads)?
            } else {
                (singular_values(matrix.as_ref(), threads)?, Mat::new())
            };

            let kept = values
                .iter()
                .take_while(|&&value| value > self.threshold)
                .count();
            let rank = kept.next_multiple_of(copies);
            let nullity = (values.len() - rank) / copies;
            total += nullity;
            if total > size || decisions.last().is_some_and(|last| nullity > last.nullity) {
                return Ok(None);
            }

            decisions.push(RankDecision {
                re: mean.re,
                im: mean.im,
                step: decisions.len() + 1,
                nullity,
                largest_dropped: values.get(rank).copied(),
                smallest_kept: values[..rank].last().copied(),
            });
            if nullity == 0 {
                break;
            }

            let images = product(matrix.as_ref(), vectors.as_ref(), threads);
            check_residuals(&images, &values, self.threshold)?;
            matrix = product(
                vectors.subcols(0, rank).transpose(),
                images.subcols(0, rank),
                threads,
            );
        }
        Ok((total == size).then_some(decisions))
    }

    fn threads_for(&self, order: usize) -> Par {
        if self.threads == Par::Seq {
            Par::Seq
        } else {
            threads_for(order)
        }
    }

    fn spend(&mut self, order: usize, copies: usize) -> Result<()> {
        self.budget -= copies as f64 * (order as f64).powi(3);
        if self.budget < 0.0 {
            bail!(
                Failed,
                "the clusters took more decompositions than the cap allows"
            );
        }
        Ok(())
    }
}

/// Checks a rank decision against the matrix itself: the image of each singular vector, dropped or kept,
/// must be as long as its singular value says.
fn check_residuals(images: &Mat<f64>, values: &[f64], threshold: f64) -> Result<()> {
    let allowed = VECTOR_ROUNDING * images.norm_l2() + threshold;
    let fits =
        |(image, value): (faer::ColRef<'_, f64>, &f64)| (image.norm_l2() - value).abs() <= allowed;
    if !images.col_iter().zip(values).all(fits) {
        bail!(Failed, "a singular vector fails the check on its residual");
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_lost_singular_value_fails_the_check_on_residuals() {
        let images = faer::mat![[1.0, 0.0], [0.0, 2e-15]];
        assert!(check_residuals(&images, &[1.0, 2e-15], 1e-12).is_ok());
        assert!(check_residuals(&images, &[1.0, 6e-5], 1e-12).is_err());

        let images = faer::mat![[1.0, 0.0], [0.0, 6e-5]];
        assert!(check_residuals(&images, &[1.0, 2e-15], 1e-12).is_err());
    }
}
