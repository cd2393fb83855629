//! The eigenvalues of one irreducible diagonal block, at its own scale, and how well they are known.

use faer::{Mat, Par, c64};

use super::sensitivity::{condition_numbers, is_contour_clear};
use super::tridiagonal::Tridiagonal;
use crate::Result;
use crate::answer::Contours;
use crate::floating::balance::{balance, round_to_symmetric};
use crate::floating::schur::{self, Eigenvalues, Schur};
use crate::matrix::unit_of;

/// A block this near to a symmetric one, relative to its norm, is solved as that. The distance counts as an error.
const NEARLY_SYMMETRIC: f64 = 1e-12;
/// The rounding of the entries as they are read and balanced, relative to the Frobenius norm.
const ENTRY_ROUNDING: f64 = 4.0 * f64::EPSILON;
/// The margin on the backward error, which is measured on a few random vectors.
const BACKWARD_ERROR_MARGIN: f64 = 2.0;

/// A solved block. All but `unit` is about the balanced block over `unit`.
pub(super) struct Block {
    unit: f64,
    pub eigenvalues: Eigenvalues,
    /// `None` if only the eigenvalues were asked for.
    pub accuracy: Option<Accuracy>,
}

pub(super) struct Accuracy {
    /// The backward error, relative to the Frobenius norm.
    pub residual: f64,
    /// The eigenvalues are exactly those of a matrix this near to the one that is meant.
    perturbation: f64,
    /// The condition number of each eigenvalue.
    pub conditions: Vec<f64>,
    /// `None` for a symmetric block, whose eigenvalues move no further than the perturbation.
    form: Option<Schur>,
}

impl Block {
    /// A block of order 1 is its eigenvalue. The entry that is meant may differ from it by `miss`.
    pub fn of_entry(entry: f64, miss: f64) -> Self {
        Self {
            unit: 1.0,
            eigenvalues: Eigenvalues {
                values: vec![entry.into()],
                trace_error: 0.0,
            },
            accuracy: Some(Accuracy {
                residual: 0.0,
                perturbation: f64::EPSILON * entry.abs() + miss,
                conditions: vec![1.0],
                form: None,
            }),
        }
    }

    /// Solves a path. With a `miss`, by which its diagonal may be off, it finds the accuracy too.
    pub fn of_path(path: &Tridiagonal, miss: Option<f64>, found: &dyn Fn(usize)) -> Result<Self> {
        let values = path.eigenvalues(found)?;
        let accuracy = |miss: f64| -> Result<Accuracy> {
            let error = path.error_of(&values)?;
            Ok(Accuracy {
                residual: error / path.norm(),
                perturbation: error + miss / path.unit,
                conditions: vec![1.0; values.len()],
                form: None,
            })
        };
        Ok(Self {
            unit: path.unit,
            accuracy: miss.map(accuracy).transpose()?,
            eigenvalues: Eigenvalues {
                trace_error: path.trace_error(&values),
                values: values.into_iter().map(c64::from).collect(),
            },
        })
    }

    /// Balances and solves `a`. With a `miss`, by which its diagonal may be off, it finds the accuracy too.
    pub fn solve(
        mut a: Mat<f64>,
        miss: Option<f64>,
        threads: Par,
        found: &(dyn Fn(usize) + Sync),
    ) -> Result<Self> {
        balance(&mut a);
        let unit = unit_of(a.norm_max());
        for entry in a.col_iter_mut().flat_map(|column| column.iter_mut()) {
            *entry /= unit;
        }
        let norm = a.norm_l2();
        let asymmetry = round_to_symmetric(&mut a, NEARLY_SYMMETRIC * norm);

        let (mut eigenvalues, accuracy) = match miss {
            None => (schur::eigenvalues(a.as_ref(), threads, found)?, None),
            Some(miss) => {
                let form = Schur::new(a.as_ref(), threads, found)?;
                let input_error = ENTRY_ROUNDING * norm + asymmetry.unwrap_or(0.0) + miss / unit;
                let eigenvalues = form.eigenvalues.clone();
                let accuracy = Accuracy::new(form, norm, input_error, asymmetry.is_some(), threads);
                (eigenvalues, Some(accuracy))
            }
        };
        if asymmetry.is_some() {
            // Rounding can turn a double eigenvalue into a close pair.
            for value in &mut eigenvalues.values {
                value.im = 0.0;
            }
        }

        Ok(Self {
            unit,
            eigenvalues,
            accuracy,
        })
    }

    /// Eigenvalue `index`, in the units of the given matrix.
    pub fn value(&self, index: usize) -> c64 {
        self.eigenvalues.values[index] * self.unit
    }

    /// The size of the perturbation, in the units of the given matrix.
    pub fn perturbation(&self) -> Option<f64> {
        Some(self.accuracy.as_ref()?.perturbation * self.unit)
    }

    /// Whether the perturbation can take no eigenvalue across the contour of this `level`.
    pub fn is_contour_clear(&self, contours: Contours, level: f64) -> bool {
        let Some(accuracy) = &self.accuracy else {
            return false;
        };
        let level = level / self.unit;
        let is_apart = |value: &c64| (contours.level(*value) - level).abs() > accuracy.perturbation;
        match &accuracy.form {
            Some(form) => is_contour_clear(
                form,
                &accuracy.conditions,
                accuracy.perturbation,
                contours,
                level,
            ),
            None => self.eigenvalues.values.iter().all(is_apart),
        }
    }
}

impl Accuracy {
    fn new(form: Schur, norm: f64, input_error: f64, is_symmetric: bool, threads: Par) -> Self {
        Self {
            residual: form.backward_error / norm,
            perturbation: BACKWARD_ERROR_MARGIN * form.backward_error + input_error,
            conditions: if is_symmetric {
                vec![1.0; form.order()]
            } else {
                condition_numbers(&form, threads)
            },
            form: (!is_symmetric).then_some(form),
        }
    }
}
