//! The complex Schur form of a real matrix, from nalgebra's real one.

use faer::{Mat, c64};
use nalgebra::{DMatrix, Schur};

use super::dense::{product, rotated, threads_for};
use super::resolvent::SchurForm;
use crate::Result;
use crate::error::bail;

/// The convergence thresholds to try in turn, each later one on a freshly rotated matrix.
const THRESHOLDS: [f64; 4] = [1e-15, 1e-15, 1e-14, 1e-13];
/// The cap on QR sweeps, for each eigenvalue.
const SWEEPS: usize = 30;
/// The largest ‖AQ − QT‖ of an accepted form, relative to the Frobenius norm of A.
const LARGEST_RESIDUAL: f64 = 1e-10;

/// The Schur form of `a`, and the Frobenius norm of its residual. O(order³).
pub(super) fn schur_form(a: &Mat<f64>) -> Result<(SchurForm, f64)> {
    let order = a.nrows();
    // nalgebra judges convergence against the diagonal entries nearby, which never ends at a
    // multiple eigenvalue 0. A shift past every eigenvalue makes that test relative to the norm.
    let shift = 2.0 * a.col_iter().map(|column| column.norm_l1()).fold(0.5, f64::max);
    for (attempt, threshold) in (0..).zip(THRESHOLDS) {
        let a = if attempt == 0 { a.clone() } else { rotated(a, attempt) };
        let diagonal = |i: usize, j: usize| if i == j { shift } else { 0.0 };
        let shifted = DMatrix::from_fn(order, order, |i, j| a[(i, j)] + diagonal(i, j));
        let Some((q, t)) = Schur::try_new(shifted, threshold, SWEEPS * order.max(10)).map(Schur::unpack) else {
            continue;
        };
        let q = Mat::from_fn(order, order, |i, j| q[(i, j)]);
        let t = Mat::from_fn(order, order, |i, j| if i > j + 1 { 0.0 } else { t[(i, j)] - diagonal(i, j) });
        let threads = threads_for(order);
        let residual = (product(a.as_ref(), q.as_ref(), threads) - product(q.as_ref(), t.as_ref(), threads)).norm_l2();
        let is_quasi_triangular = (2..order).all(|i| t[(i, i - 1)] == 0.0 || t[(i - 1, i - 2)] == 0.0);
        if residual <= LARGEST_RESIDUAL * a.norm_l2() && is_quasi_triangular {
            return Ok((complex_form(&t), residual));
        }
    }
    bail!(Failed, "the Schur form did not converge in {} attempts", THRESHOLDS.len())
}

/// Makes each 2 × 2 block on the diagonal of `real` triangular, by a rotation onto an eigenvector.
fn complex_form(real: &Mat<f64>) -> SchurForm {
    let order = real.nrows();
    let mut t = Mat::from_fn(order, order, |i, j| c64::from(real[(i, j)]));
    for k in (1..order).filter(|&k| real[(k, k - 1)] != 0.0) {
        let (half, below) = ((real[(k - 1, k - 1)] - real[(k, k)]) / 2.0, real[(k, k - 1)]);
        let root = c64::from(half * half + below * real[(k - 1, k)]).sqrt();
        let top = half + root * half.signum();
        let length = top.norm().hypot(below);
        let (c, s) = (top / length, below / length);
        for j in k - 1..order {
            (t[(k - 1, j)], t[(k, j)]) = (c.conj() * t[(k - 1, j)] + s * t[(k, j)], c * t[(k, j)] - s * t[(k - 1, j)]);
        }
        for i in 0..=k {
            (t[(i, k - 1)], t[(i, k)]) = (c * t[(i, k - 1)] + s * t[(i, k)], c.conj() * t[(i, k)] - s * t[(i, k - 1)]);
        }
    }
    SchurForm {
        diagonal: (0..order).map(|i| t[(i, i)]).collect(),
        above: (0..order).map(|j| t.col_as_slice(j)[..j].to_vec()).collect(),
    }
}
