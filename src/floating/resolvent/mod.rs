//! (zI − A)⁻¹ and its adjoint through a triangular form of A, for eight z at once.
//!
//! The resolvent is a back substitution, and its adjoint a forward substitution. Both go by columns.

pub(super) mod lanes;
mod substitution;

use faer::c64;

use super::resolvent::lanes::Lanes;
use crate::error::bail;
use crate::matrix::Matrix;
use crate::matrix::generator::triangular;
use crate::{Result, memory};

/// A triangular form of A. Each solve may overwrite `work`, which is as long as x.
pub(super) trait Resolvent: Sync {
    fn order(&self) -> usize;

    /// The eigenvalues d. The solves take `inverses`, which holds 1/(z − d) for each of them.
    fn eigenvalues(&self) -> &[c64];

    /// x ← (zI − A)⁻¹x.
    fn solve(&self, inverses: &[Lanes], x: &mut [Lanes], work: &mut [Lanes]);

    /// x ← (zI − A)⁻*x.
    fn solve_adjoint(&self, inverses: &[Lanes], x: &mut [Lanes], work: &mut [Lanes]);
}

/// M = S·T·S⁻¹ with the board's sparse T. A solve is one pass over T's entries.
pub(super) struct SparseForm {
    /// The distinct diagonal entries of T.
    eigenvalues: Vec<c64>,
    columns: Vec<Column>,
    /// The entries above the diagonal, column by column.
    above: Vec<Entry>,
}

struct Column {
    /// Which of the eigenvalues is on its diagonal.
    eigenvalue: u32,
    /// How many entries are above that.
    entry_count: u32,
}

struct Entry {
    row: u32,
    value: f64,
}

impl SparseForm {
    /// The form of T/`unit`. Fails unless `t` is upper triangular.
    pub(super) fn new(t: &Matrix, unit: f64) -> Result<Self> {
        let bytes = size_of::<Entry>() as f64 * t.nonzeros() as f64;
        memory::require(bytes, "the triangular form")?;
        let mut form = Self {
            eigenvalues: Vec::new(),
            columns: Vec::with_capacity(t.order()),
            above: Vec::with_capacity(t.nonzeros()),
        };

        for index in 0..t.order() {
            let first_entry = form.above.len();
            for (row, value) in t.column(index) {
                if row > index {
                    bail!(
                        NotApplicable,
                        "the matrix is not triangular in the basis of the board"
                    );
                }
                if row < index {
                    form.above.push(Entry {
                        row: row as u32,
                        value: value / unit,
                    });
                }
            }

            let diagonal = c64::from(t.get(index, index) / unit);
            let eigenvalue = form.find_or_add_eigenvalue(diagonal) as u32;
            let entry_count = (form.above.len() - first_entry) as u32;
            form.columns.push(Column {
                eigenvalue,
                entry_count,
            });
        }
        Ok(form)
    }

    fn find_or_add_eigenvalue(&mut self, value: c64) -> usize {
        if let Some(index) = self.eigenvalues.iter().position(|&known| known == value) {
            return index;
        }
        self.eigenvalues.push(value);
        self.eigenvalues.len() - 1
    }
}

impl Resolvent for SparseForm {
    fn order(&self) -> usize {
        self.columns.len()
    }

    fn eigenvalues(&self) -> &[c64] {
        &self.eigenvalues
    }

    #[inline(always)]
    fn solve(&self, inverses: &[Lanes], x: &mut [Lanes], work: &mut [Lanes]) {
        triangular::apply_inverse(x, work);

        let mut remaining = &self.above[..];
        for (index, column) in self.columns.iter().enumerate().rev() {
            let (earlier, entries) =
                remaining.split_at(remaining.len() - column.entry_count as usize);
            remaining = earlier;

            let solved = work[index] * inverses[column.eigenvalue as usize];
            work[index] = solved;
            for &Entry { row, value } in entries {
                work[row as usize] = work[row as usize] + solved * value;
            }
        }

        triangular::apply(work, x);
    }

    #[inline(always)]
    fn solve_adjoint(&self, inverses: &[Lanes], x: &mut [Lanes], work: &mut [Lanes]) {
        triangular::apply_transpose(x, work);

        let mut remaining = &self.above[..];
        for (index, column) in self.columns.iter().enumerate() {
            let (entries, later) = remaining.split_at(column.entry_count as usize);
            remaining = later;

            let mut sum = work[index];
            for &Entry { row, value } in entries {
                sum = sum + work[row as usize] * value;
            }
            work[index] = sum * inverses[column.eigenvalue as usize].conj();
        }

        triangular::apply_inverse_transpose(work, x);
    }
}
