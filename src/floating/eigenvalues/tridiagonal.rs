//! All eigenvalues of a path, by the implicit QL algorithm on its symmetric form, in O(order²).
//!
//! Sturm counts then show how far each is from the true one of its rank.

use crate::error::bail;
use crate::matrix::unit_of;
use crate::{Matrix, Result};

/// The cap on QL steps for one eigenvalue. Two or three are usual.
const MAX_STEPS: usize = 60;
/// A Sturm count is exact for a matrix within this distance, relative to the norm. That covers forming it too.
const COUNT_ROUNDING: f64 = 8.0 * f64::EPSILON;
/// The factor between the errors that are tried.
const ERROR_GROWTH: f64 = 4.0;
/// The cap on such tries.
const MAX_TRIES: usize = 12;

/// A symmetric tridiagonal matrix, over `unit`.
pub(super) struct Tridiagonal {
    pub unit: f64,
    diagonal: Vec<f64>,
    /// Entry i joins i and i + 1. The last is 0.
    beside: Vec<f64>,
}

impl Tridiagonal {
    /// The symmetric form of `matrix`, if it is a path.
    pub fn of(matrix: &Matrix) -> Option<Self> {
        let path = matrix.as_path()?;
        let root = |row, column| matrix.get(row, column).abs().sqrt();
        let mean = |ends: &[usize]| root(ends[0], ends[1]) * root(ends[1], ends[0]);
        let mut diagonal: Vec<f64> = path.iter().map(|&index| matrix.get(index, index)).collect();
        let mut beside: Vec<f64> = path.windows(2).map(mean).chain([0.0]).collect();

        let sizes = diagonal.iter().chain(&beside).map(|entry| entry.abs());
        let unit = unit_of(sizes.fold(0.0, f64::max));
        for entry in diagonal.iter_mut().chain(&mut beside) {
            *entry /= unit;
        }
        Some(Self {
            unit,
            diagonal,
            beside,
        })
    }

    /// A bound on the 2-norm.
    pub fn norm(&self) -> f64 {
        let largest = |entries: &[f64]| entries.iter().fold(0.0, |size, x| x.abs().max(size));
        largest(&self.diagonal) + 2.0 * largest(&self.beside)
    }

    /// How far the sum of the `values` is from the trace, relative to its scale.
    pub fn trace_error(&self, values: &[f64]) -> f64 {
        let difference = values.iter().sum::<f64>() - self.diagonal.iter().sum::<f64>();
        difference.abs() / (self.norm() * values.len() as f64)
    }

    /// Ascending. `found` hears of each one.
    pub fn eigenvalues(&self, found: &dyn Fn(usize)) -> Result<Vec<f64>> {
        let mut diagonal = self.diagonal.clone();
        let mut beside = self.beside.clone();
        let negligible = 0.5 * f64::EPSILON * self.norm();

        for first in 0..diagonal.len() {
            for step in 0.. {
                let joined = beside[first..]
                    .iter()
                    .take_while(|entry| entry.abs() > negligible);
                let last = first + joined.count();
                if last == first {
                    break;
                }
                if step == MAX_STEPS {
                    bail!(Failed, "the QL algorithm did not converge within its cap");
                }
                ql_step(&mut diagonal[first..=last], &mut beside[first..=last]);
            }
            found(1);
        }
        diagonal.sort_by(f64::total_cmp);
        Ok(diagonal)
    }

    /// A bound on the distance of each of the ascending `values` from the eigenvalue of its rank.
    pub fn error_of(&self, values: &[f64]) -> Result<f64> {
        let rounding = COUNT_ROUNDING * self.norm();
        let mut error = rounding;
        for _ in 0..MAX_TRIES {
            let below = self.counts_below(values, -error);
            let above = self.counts_below(values, error);
            if (0..values.len()).all(|rank| below[rank] <= rank && rank < above[rank]) {
                return Ok(error + rounding);
            }
            error *= ERROR_GROWTH;
        }
        bail!(
            Failed,
            "the eigenvalues of a tridiagonal matrix failed their Sturm counts"
        )
    }

    /// How many eigenvalues lie below each of the `points` plus `offset`: the negative pivots, by Sylvester's law.
    fn counts_below(&self, points: &[f64], offset: f64) -> Vec<usize> {
        let mut counts = vec![0; points.len()];
        let mut carried = vec![0.0; points.len()];
        for (entry, beside) in self.diagonal.iter().zip(&self.beside) {
            let square = (beside * beside).max(f64::MIN_POSITIVE);
            for ((count, carried), point) in counts.iter_mut().zip(&mut carried).zip(points) {
                let pivot = entry - (point + offset) - *carried;
                *count += usize::from(pivot.is_sign_negative());
                *carried = square / pivot;
            }
        }
        counts
    }
}

/// One step with Wilkinson's shift on an unreduced block, as in `imtql1` of EISPACK.
fn ql_step(diagonal: &mut [f64], beside: &mut [f64]) {
    let last = diagonal.len() - 1;
    let slope = (diagonal[1] - diagonal[0]) / (2.0 * beside[0]);
    let shift = diagonal[0] - beside[0] / (slope + slope.hypot(1.0).copysign(slope));

    let mut chased = diagonal[last] - shift;
    let mut sine = 1.0;
    let mut cosine = 1.0;
    let mut correction = 0.0;
    for i in (0..last).rev() {
        let bulge = sine * beside[i];
        let kept = cosine * beside[i];
        let length = (bulge * bulge + chased * chased).sqrt();
        beside[i + 1] = length;
        if length == 0.0 {
            diagonal[i + 1] -= correction;
            beside[last] = 0.0;
            return;
        }
        sine = bulge / length;
        cosine = chased / length;

        let lower = diagonal[i + 1] - correction;
        let mixed = (diagonal[i] - lower) * sine + 2.0 * cosine * kept;
        correction = sine * mixed;
        diagonal[i + 1] = lower + correction;
        chased = cosine * mixed - kept;
    }
    diagonal[0] -= correction;
    beside[0] = chased;
    beside[last] = 0.0;
}
