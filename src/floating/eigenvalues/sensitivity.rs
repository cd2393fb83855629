//! How far a perturbation can move the eigenvalues of a Schur form.
//!
//! To first order that is Wilkinson's condition number ‖x‖‖y‖/|yᵀx|. Near a defective eigenvalue first order
//! says nothing, and the norm of the resolvent decides.

use std::array::from_fn;
use std::ops::Range;

use faer::{Par, c64};
use rayon::prelude::*;

use crate::answer::Contours;
use crate::floating::dense::random_signs;
use crate::floating::resolvent::Resolvent;
use crate::floating::resolvent::lanes::{LANES, Lanes, squared_norms};
use crate::floating::schur::Schur;
use crate::simd::vectorized;

/// In the solve for an eigenvector, closer eigenvalues count as this far apart. The matrix has size 1.
const LEAST_SEPARATION: f64 = f64::EPSILON;
/// Steps of the power method on R*R. They find ‖R‖ within a small factor, which the perturbation's margin covers.
const POWER_STEPS: usize = 2;

/// The condition number of each eigenvalue, infinite where its eigenvector overflows. O(order³).
pub(crate) fn condition_numbers(form: &Schur, threads: Par) -> Vec<f64> {
    let batch = |first: usize| {
        let blocks = first..form.blocks.len().min(first + LANES);
        vectorized(
            #[inline(always)]
            || conditions_of_blocks(form, blocks),
        )
    };
    let firsts = (0..form.blocks.len()).step_by(LANES);
    let batches: Vec<[f64; LANES]> = if threads == Par::Seq {
        firsts.map(batch).collect()
    } else {
        firsts
            .collect::<Vec<_>>()
            .into_par_iter()
            .map(batch)
            .collect()
    };

    let for_each_index =
        |(block, condition): (&Range<usize>, f64)| block.clone().map(move |_| condition);
    let of_blocks = batches.into_iter().flatten();
    form.blocks
        .iter()
        .zip(of_blocks)
        .flat_map(for_each_index)
        .collect()
}

/// The condition numbers of up to eight diagonal blocks, one in each lane.
#[inline(always)]
fn conditions_of_blocks(form: &Schur, chosen: Range<usize>) -> [f64; LANES] {
    let own: [&Range<usize>; LANES] =
        from_fn(|lane| &form.blocks[(chosen.start + lane).min(chosen.end - 1)]);
    let mut right = vec![Lanes::default(); form.order()];
    let mut left = right.clone();

    // The eigenvectors of each block by itself. That of [a b; c a] for a + i√|bc| is (√|b|, i√|c|·sign b).
    let mut overlap = [1.0; LANES];
    for (lane, block) in own.iter().enumerate() {
        let i = block.start;
        if block.len() == 1 {
            right[i].re[lane] = 1.0;
            left[i].re[lane] = 1.0;
        } else {
            let (b, c) = form.off_diagonal(block);
            let ratio = c.abs().sqrt() / b.abs().sqrt();
            right[i].re[lane] = 1.0;
            right[i + 1].im[lane] = ratio.copysign(b);
            left[i].re[lane] = ratio;
            left[i + 1].im[lane] = c.signum();
            overlap[lane] = 2.0 * ratio;
        }
    }

    form.substitute_back(
        &form.blocks[..chosen.end],
        &mut right,
        #[inline(always)]
        |block, x| divide_unless_own(form, &own, block, false, x),
    );
    form.substitute_forward(
        &form.blocks[chosen.start..],
        &mut left,
        #[inline(always)]
        |block, y| divide_unless_own(form, &own, block, true, y),
    );

    let right_norms = squared_norms(&right);
    let left_norms = squared_norms(&left);
    from_fn(|lane| {
        let condition = right_norms[lane].sqrt() * left_norms[lane].sqrt() / overlap[lane];
        if condition.is_nan() {
            f64::INFINITY
        } else {
            condition
        }
    })
}

/// Solves with `block` at the eigenvalue of each lane. A lane whose `own` block this is keeps its entries.
#[inline(always)]
fn divide_unless_own(
    form: &Schur,
    own: &[&Range<usize>; LANES],
    block: &Range<usize>,
    is_transposed: bool,
    x: &mut [Lanes],
) {
    let values = &form.eigenvalues.values;
    let before = [x[0], x[x.len() - 1]];
    form.divide(
        block,
        is_transposed,
        #[inline(always)]
        |i| {
            Lanes::from_fn(|lane| {
                let mut difference = values[own[lane].start] - values[i];
                if difference.l1_norm() < LEAST_SEPARATION {
                    difference = LEAST_SEPARATION.into();
                }
                let inverse = difference.inv();
                (inverse.re, inverse.im)
            })
        },
        x,
    );

    for lane in (0..LANES).filter(|&lane| own[lane] == block) {
        for (x, before) in x.iter_mut().zip(before) {
            x.re[lane] = before.re[lane];
            x.im[lane] = before.im[lane];
        }
    }
}

/// Whether the contour of this `level` avoids the eigenvalues of all matrices within `perturbation` of the form.
pub(super) fn is_contour_clear(
    form: &Schur,
    conditions: &[f64],
    perturbation: f64,
    contours: Contours,
    level: f64,
) -> bool {
    let values = &form.eigenvalues.values;
    let distance = |i: usize| (contours.level(values[i]) - level).abs();
    let weight = |i: usize| conditions[i] / distance(i);
    if (0..values.len()).any(|i| distance(i) <= perturbation) {
        return false;
    }

    // By partial fractions, ‖(z − T)⁻¹‖ ≤ Σ κᵢ/|z − λᵢ|.
    if perturbation * (0..values.len()).map(weight).sum::<f64>() < 1.0 {
        return true;
    }

    // That is far too large near a defective eigenvalue. Measure the resolvent where it must be largest:
    // on the real axis, and beside the eigenvalues that are nearest or have the most weight.
    let mut centres = vec![c64::new(1.0, 0.0)];
    if contours == Contours::Circles {
        centres.push(c64::new(-1.0, 0.0));
    }
    let mut upper: Vec<usize> = (0..values.len()).filter(|&i| values[i].im > 0.0).collect();
    upper.sort_by(|&i, &j| distance(i).total_cmp(&distance(j)));
    centres.extend(upper.drain(..upper.len().min(LANES / 2)).map(|i| values[i]));
    upper.sort_by(|&i, &j| weight(j).total_cmp(&weight(i)));
    centres.extend(upper.iter().map(|&i| values[i]).take(LANES));

    let points = from_fn(|lane| contours.nearest(level, centres[lane % centres.len()]));
    let norms = resolvent_norms(form, points);
    norms.iter().all(|norm| norm * perturbation < 1.0)
}

/// Estimates of ‖(zI − A)⁻¹‖ from below, by the power method. Not a number where it overflows.
pub(crate) fn resolvent_norms(form: &impl Resolvent, points: [c64; LANES]) -> [f64; LANES] {
    let inverse = |value: &c64| {
        Lanes::from_fn(|lane| {
            let inverse = (points[lane] - value).inv();
            (inverse.re, inverse.im)
        })
    };
    let inverses: Vec<Lanes> = form.eigenvalues().iter().map(inverse).collect();
    let entry = |(index, sign): (usize, f64)| Lanes::from_fn(|_| (sign, (index as f64).sin()));
    let mut x: Vec<Lanes> = random_signs()
        .take(form.order())
        .enumerate()
        .map(entry)
        .collect();
    let mut work = x.clone();

    vectorized(
        #[inline(always)]
        || {
            let mut growth = normalize(&mut x);
            for _ in 0..POWER_STEPS {
                form.solve(&inverses, &mut x, &mut work);
                normalize(&mut x);
                form.solve_adjoint(&inverses, &mut x, &mut work);
                growth = normalize(&mut x);
            }
            growth
        },
    )
}

/// Scales each lane of `x` to length 1, and returns the lengths that they had.
#[inline(always)]
fn normalize(x: &mut [Lanes]) -> [f64; LANES] {
    let lengths = squared_norms(x).map(f64::sqrt);
    let factors = lengths.map(f64::recip);
    for entry in x {
        *entry = entry.scale(factors);
    }
    lengths
}

#[cfg(test)]
mod tests {
    use faer::Mat;
    use nalgebra::DMatrix;

    use super::*;

    /// For A = SDS⁻¹, the projection on an eigenvalue is made of its columns of S and its rows of S⁻¹.
    #[test]
    fn condition_numbers_are_those_of_the_eigenvectors() {
        for (pairs, reals) in [(0, 3), (2, 0), (3, 4), (11, 20)] {
            let order = 2 * pairs + reals;
            let s = DMatrix::from_fn(order, order, |i, j| {
                ((i * i + 3 * j * j + i * j + 1) as f64).sin()
            });
            let inverse = s.clone().try_inverse().unwrap();

            let mut d = DMatrix::from_fn(order, order, |i, j| f64::from(i == j) * (i as f64).sin());
            let mut largest: f64 = 0.0;
            for i in (0..2 * pairs).step_by(2) {
                d.view_mut((i, i), (2, 2)).copy_from_slice(&[
                    0.1 * i as f64,
                    -1.0,
                    1.0,
                    0.1 * i as f64,
                ]);
                largest = largest.max(s.columns(i, 2).norm() * inverse.rows(i, 2).norm() / 2.0);
            }
            for i in 2 * pairs..order {
                largest = largest.max(s.column(i).norm() * inverse.row(i).norm());
            }

            let a = s * d * inverse;
            let a = Mat::from_fn(order, order, |row, column| a[(row, column)]);
            let form = Schur::new(a.as_ref(), Par::Seq, &|_| ()).unwrap();
            let ratio = condition_numbers(&form, Par::Seq)
                .into_iter()
                .fold(0.0, f64::max)
                / largest;
            assert!((ratio - 1.0).abs() < 1e-8, "{order}: {ratio}");
        }
    }
}
