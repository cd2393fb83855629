//! The Jordan chains of an eigenvalue whose blocks are known exactly, in complex floating point.
//!
//! The blocks fix every rank, so nothing is decided here. A chain can be lengthened if its top lies in the image of
//! B = A − λ, after other chains have been added to it. One elimination of B, with complete pivoting, shows that.

use faer::{Mat, MatRef, Par, c64};

use super::dense::{random_signs, require_memory, scaled, singular_values, threads_for};
use super::schur::SchurVectors;
use crate::{Matrix, Result};

/// An eigenvector from inverse iteration is kept if its residual is below this, relative to the norm of A.
const EIGENVECTOR_RESIDUAL: f64 = 50.0 * f64::EPSILON;
/// The starts that inverse iteration may try.
const MAX_STARTS: usize = 3;

pub(crate) type Vector = Vec<c64>;

/// A matrix, ready for its chains.
pub(crate) struct ChainFinder {
    /// The matrix over `unit`.
    a: Mat<f64>,
    unit: f64,
    schur: SchurVectors,
}

impl ChainFinder {
    /// O(order³).
    pub(crate) fn new(matrix: &Matrix) -> Result<Self> {
        let matrices = 6 + 2 * rayon::current_num_threads();
        require_memory(matrices, matrix.order(), Par::Seq, "a Jordan basis")?;
        let (a, unit) = scaled(matrix);
        Ok(Self {
            schur: SchurVectors::new(a.as_ref())?,
            a,
            unit,
        })
    }

    /// The chains of `eigenvalue`, whose blocks have these descending `sizes`. Each starts at its eigenvector, whose
    /// largest entry is 1. O(order²) for most simple eigenvalues, and else O(order³).
    pub(crate) fn chains(&self, eigenvalue: c64, sizes: &[usize]) -> Vec<Vec<Vector>> {
        let shift = eigenvalue / self.unit;
        let quick = (sizes == [1]).then(|| self.eigenvector(shift)).flatten();
        let mut chains = match quick {
            Some(eigenvector) => vec![vec![eigenvector]],
            None => lengthen(
                &Elimination::new(self.a.as_ref(), shift, sizes.len()),
                sizes,
            ),
        };

        for chain in &mut chains {
            let mut divisor = chain[0][largest_place(&chain[0])];
            for vector in chain {
                for entry in vector {
                    *entry = entry.fdiv(divisor);
                }
                divisor *= self.unit;
            }
        }
        chains
    }

    /// One step of inverse iteration on the Schur form, from a few starts. A second step would undo the first
    /// for an ill-conditioned eigenvalue (Ipsen, 1997).
    fn eigenvector(&self, shift: c64) -> Option<Vector> {
        let order = self.a.nrows();
        let norm = self.a.norm_l2();
        let mut rows = shifted_rows(self.schur.t(), shift);
        for i in 1..order {
            if rows[i][i - 1].l1_norm() > rows[i - 1][i - 1].l1_norm() {
                rows.swap(i - 1, i);
            }
            if rows[i][i - 1] != c64::ZERO {
                eliminate(&mut rows, i - 1, i);
            }
        }
        for (i, row) in rows.iter_mut().enumerate() {
            if row[i].l1_norm() < f64::EPSILON * norm {
                row[i] = (f64::EPSILON * norm).into();
            }
        }

        let mut signs = random_signs();
        (0..MAX_STARTS).find_map(|_| {
            let mut x: Vector = signs.by_ref().take(order).map(c64::from).collect();
            substitute_back(&rows, order, &mut x);
            let x = times(self.schur.q(), &x);

            let image = times(self.a.as_ref(), &x);
            let defect: Vector = image.iter().zip(&x).map(|(y, x)| y - shift * x).collect();
            let bound = EIGENVECTOR_RESIDUAL * norm * length(&x);
            (bound.is_finite() && length(&defect) <= bound).then_some(x)
        })
    }
}

/// σ_max/σ_min of the square matrix with these `columns`, among which is the conjugate of each.
pub(crate) fn condition(columns: &[Vector]) -> Result<f64> {
    // The columns v and v̄ turn into Re v ± Im v by a unitary change, which keeps the singular values.
    let entry = |row: usize, column: usize| columns[column][row].re + columns[column][row].im;
    let mut real = Mat::from_fn(columns.len(), columns.len(), entry);
    real /= real.norm_max();
    let values = singular_values(real.as_ref(), threads_for(columns.len()))?;
    Ok((values[0] / values[values.len() - 1]).min(f64::MAX))
}

/// PBQ = LU as far as the rank of B, with what is left taken for 0.
struct Elimination {
    /// The multipliers below the diagonal, and U from it on.
    rows: Vec<Vector>,
    row_order: Vec<usize>,
    column_order: Vec<usize>,
    rank: usize,
}

impl Elimination {
    fn new(a: MatRef<'_, f64>, shift: c64, nullity: usize) -> Self {
        let order = a.nrows();
        let mut rows = shifted_rows(a, shift);
        let mut row_order: Vec<usize> = (0..order).collect();
        let mut column_order = row_order.clone();

        for step in 0..order - nullity {
            let (row, column) = largest_entry(rows[step..].iter().map(|row| &row[step..]));
            rows.swap(step, step + row);
            row_order.swap(step, step + row);
            for row in &mut rows {
                row.swap(step, step + column);
            }
            column_order.swap(step, step + column);

            for below in step + 1..order {
                eliminate(&mut rows, step, below);
            }
        }
        Self {
            rows,
            row_order,
            column_order,
            rank: order - nullity,
        }
    }

    /// L⁻¹Py. Its entries past the rank vanish just if y is in the image of B.
    fn reduce(&self, y: &[c64]) -> Vector {
        let mut reduced = Vector::new();
        for (row, &place) in self.rows.iter().zip(&self.row_order) {
            reduced.push(y[place] - dot(&row[..self.rank], &reduced));
        }
        reduced
    }

    /// The x with Bx = y, from y `reduced` up to the rank, and then the free unknowns.
    fn solve(&self, mut reduced: Vector) -> Vector {
        substitute_back(&self.rows, self.rank, &mut reduced);
        let mut x = reduced.clone();
        for (&place, value) in self.column_order.iter().zip(reduced) {
            x[place] = value;
        }
        x
    }
}

/// A chain from its eigenvector on, and its top as [`Elimination::reduce`] leaves it.
struct Chain {
    vectors: Vec<Vector>,
    reduced: Vector,
}

impl Chain {
    /// Clears entry `pivot` of the reduced top, by a multiple of a chain that is no longer, top to top.
    fn clear(&mut self, pivot: usize, other: &Self) {
        let factor = self.reduced[pivot].fdiv(other.reduced[pivot]);
        subtract_multiple(&mut self.reduced, factor, &other.reduced);
        for (own, other) in self
            .vectors
            .iter_mut()
            .rev()
            .zip(other.vectors.iter().rev())
        {
            subtract_multiple(own, factor, other);
        }
    }
}

/// Grows all chains together. At each length, those whose tops are furthest from the image end.
fn lengthen(b: &Elimination, sizes: &[usize]) -> Vec<Vec<Vector>> {
    let order = b.rows.len();
    let start = |free: usize| Chain {
        vectors: Vec::new(),
        reduced: (0..order).map(|i| f64::from(i == free).into()).collect(),
    };
    let mut growing: Vec<Chain> = (b.rank..order).map(start).collect();
    let mut ended: Vec<(usize, Chain)> = Vec::new();

    for length in 1..=sizes[0] {
        for chain in &mut growing {
            let top = b.solve(std::mem::take(&mut chain.reduced));
            chain.reduced = b.reduce(&top);
            chain.vectors.push(top);
            for (pivot, other) in &ended {
                chain.clear(*pivot, other);
            }
        }

        for _ in sizes.iter().filter(|&&size| size == length) {
            let (index, place) =
                largest_entry(growing.iter().map(|chain| &chain.reduced[b.rank..]));
            let ending = growing.swap_remove(index);
            for chain in &mut growing {
                chain.clear(b.rank + place, &ending);
            }
            ended.push((b.rank + place, ending));
        }
    }
    ended
        .into_iter()
        .rev()
        .map(|(_, chain)| chain.vectors)
        .collect()
}

fn shifted_rows(a: MatRef<'_, f64>, shift: c64) -> Vec<Vector> {
    let row = |i: usize| {
        let mut row: Vector = a.row(i).iter().map(c64::from).collect();
        row[i] -= shift;
        row
    };
    (0..a.nrows()).map(row).collect()
}

/// Clears the entry of row `below` under the diagonal entry of row `pivot`, and leaves the multiplier there.
fn eliminate(rows: &mut [Vector], pivot: usize, below: usize) {
    let (upper, lower) = rows.split_at_mut(below);
    let factor = lower[0][pivot].fdiv(upper[pivot][pivot]);
    subtract_multiple(&mut lower[0][pivot..], factor, &upper[pivot][pivot..]);
    lower[0][pivot] = factor;
}

/// Solves with the first `count` of the upper triangular `rows`. The later entries of `x` stay as they are.
fn substitute_back(rows: &[Vector], count: usize, x: &mut [c64]) {
    for i in (0..count).rev() {
        x[i] = (x[i] - dot(&rows[i][i + 1..], &x[i + 1..])).fdiv(rows[i][i]);
    }
}

fn largest_place(x: &[c64]) -> usize {
    let (_, place) = largest_entry([x].into_iter());
    place
}

/// The row and the place in it.
fn largest_entry<'a>(rows: impl Iterator<Item = &'a [c64]>) -> (usize, usize) {
    let mut largest = 0.0;
    let mut found = (0, 0);
    for (index, row) in rows.enumerate() {
        for (place, entry) in row.iter().enumerate() {
            if entry.norm_sqr() > largest {
                largest = entry.norm_sqr();
                found = (index, place);
            }
        }
    }
    found
}

fn dot(a: &[c64], b: &[c64]) -> c64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

fn length(x: &[c64]) -> f64 {
    x.iter().map(c64::norm_sqr).sum::<f64>().sqrt()
}

/// y ← y − factor·x.
fn subtract_multiple(y: &mut [c64], factor: c64, x: &[c64]) {
    for (y, x) in y.iter_mut().zip(x) {
        *y -= factor * x;
    }
}

fn times(a: MatRef<'_, f64>, x: &[c64]) -> Vector {
    let mut y = vec![c64::ZERO; a.nrows()];
    for (column, weight) in a.col_iter().zip(x) {
        for (y, entry) in y.iter_mut().zip(column.iter()) {
            *y += weight * entry;
        }
    }
    y
}
