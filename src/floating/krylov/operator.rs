//! The matrix as the iteration sees it: B = D⁻¹AD/unit, with entries of about size 1.
//!
//! For a reversible chain, the diagonal D makes B symmetric. Otherwise D = I.

use std::collections::VecDeque;

use faer::ColRef;

use super::WORK;
use crate::elimination::{Factors, Fronts, Number};
use crate::matrix::unit_of;
use crate::{Matrix, Result, memory};

/// Detailed balance is of use if no cycle misses it by more than this, in logarithms. Rounded rates do miss it.
const LARGEST_IMBALANCE: f64 = 0.1;
/// The constant vector counts as an eigenvector up to this residual, which admits entries in float32.
const CONSTANT_RESIDUAL: f64 = 1e-6;

/// Which eigenvectors a run finds: those of B, or those of Bᵀ.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Side {
    #[default]
    Right,
    Left,
}

impl Side {
    pub fn opposite(self) -> Self {
        match self {
            Self::Right => Self::Left,
            Self::Left => Self::Right,
        }
    }
}

/// What the iteration multiplies by: B, or the inverse of σI − B.
pub(super) trait LinearMap: Sync {
    fn order(&self) -> usize;

    /// image ← Bx for the right side, or Bᵀx for the left.
    fn apply(&self, side: Side, x: &[f64], image: &mut [f64]);
}

/// A unit eigenvector that is known before the iteration.
pub(super) struct KnownVector {
    pub side: Side,
    pub vector: Vec<f64>,
    residual: f64,
}

pub(super) struct Operator<'a> {
    pub pattern: &'a Matrix,
    values: Vec<f64>,
    /// The logarithms of D's diagonal, unless D = I.
    logarithms: Option<Vec<f64>>,
    /// A power of two near the largest entry.
    pub unit: f64,
    /// By how much a line of a generator misses the sum 0 at most, in multiples of `unit`.
    pub input_error: f64,
}

impl<'a> Operator<'a> {
    /// The memory for the operator of `matrix`, and for the vectors that making it takes.
    pub fn bytes(matrix: &Matrix) -> f64 {
        8.0 * matrix.nonzeros() as f64 + 48.0 * matrix.order() as f64
    }

    /// For a `matrix` whose diagonal may be off by `miss`.
    pub fn new(matrix: &'a Matrix, miss: f64) -> Result<Self> {
        Self::balanced_by(matrix, detailed_balance(matrix), miss)
    }

    /// With D = I, so that its eigenvectors are those of `matrix`.
    pub fn unbalanced(matrix: &'a Matrix) -> Result<Self> {
        Self::balanced_by(matrix, None, 0.0)
    }

    fn balanced_by(matrix: &'a Matrix, logarithms: Option<Vec<f64>>, miss: f64) -> Result<Self> {
        let mut values: Vec<f64> = memory::zeroed(matrix.nonzeros(), WORK)?;
        values.copy_from_slice(&matrix.values);
        if let Some(logarithms) = &logarithms {
            for (value, (row, column, _)) in values.iter_mut().zip(matrix.nonzero_entries()) {
                // In two steps, since the whole factor may overflow.
                let root = (0.5 * (logarithms[column] - logarithms[row])).exp();
                *value = *value * root * root;
            }
        }

        let unit = unit_of(values.iter().fold(0.0, |size, x| x.abs().max(size)));
        for value in &mut values {
            *value /= unit;
        }

        Ok(Self {
            pattern: matrix,
            values,
            logarithms,
            unit,
            input_error: miss / unit,
        })
    }

    /// Every (row, column, value) of B.
    fn entries(&self) -> impl Iterator<Item = (usize, usize, f64)> {
        let entries = self.pattern.nonzero_entries().zip(&self.values);
        entries.map(|((row, column, _), &value)| (row, column, value))
    }

    /// The largest norm of a column, which is at most ‖B‖.
    pub fn column_norm(&self) -> f64 {
        let mut squares = vec![0.0; self.order()];
        for (_, column, value) in self.entries() {
            squares[column] += value * value;
        }
        squares.into_iter().fold(0.0, f64::max).sqrt()
    }

    /// A bound on ‖B − Bᵀ‖/2, and so by Bendixson's theorem on the imaginary part of every eigenvalue.
    pub fn skewness(&self) -> f64 {
        let mut sums = vec![0.0; self.order()];
        for (row, column, value) in self.entries() {
            let start = self.pattern.offsets[row] as usize;
            let rows = &self.pattern.rows[start..self.pattern.offsets[row + 1] as usize];
            match rows.binary_search(&(column as u32)) {
                Ok(place) => sums[column] += (value - self.values[start + place]).abs(),
                Err(_) => {
                    sums[column] += value.abs();
                    sums[row] += value.abs();
                }
            }
        }
        0.5 * sums.into_iter().fold(0.0, f64::max)
    }

    /// The factors of `shift`·I − B.
    pub fn factors<'f, T: Number>(&self, fronts: &'f Fronts, shift: T) -> Result<Factors<'f, T>> {
        let mut sums = vec![0.0; self.order()];
        for (_, column, value) in self.entries() {
            sums[column] += value;
        }
        let losses: Vec<T> = sums.into_iter().map(|sum| shift + T::from(-sum)).collect();
        Factors::new(fronts, |index| T::from(self.values[index]), &losses)
    }

    /// The eigenvector of B that comes from A's constant one, if A's rows or columns have one sum, as a chain's do.
    pub fn constant_eigenvector(&self) -> Option<KnownVector> {
        [Side::Right, Side::Left]
            .into_iter()
            .map(|side| self.constant_vector(side))
            .min_by(|a, b| a.residual.total_cmp(&b.residual))
            .filter(|known| known.residual <= CONSTANT_RESIDUAL)
    }

    /// D⁻¹1 on the right, or D1 on the left.
    fn constant_vector(&self, side: Side) -> KnownVector {
        let mut vector = vec![1.0; self.order()];
        if let Some(logarithms) = &self.logarithms {
            let sign = if side == Side::Right { -1.0 } else { 1.0 };
            let signed = || logarithms.iter().map(|logarithm| sign * logarithm);
            let largest = signed().fold(0.0, f64::max);
            vector = signed().map(|power| (power - largest).exp()).collect();
        }
        let length = ColRef::from_slice(&vector).norm_l2();
        for entry in &mut vector {
            *entry /= length;
        }

        let mut image = vec![0.0; self.order()];
        self.apply(side, &vector, &mut image);
        let x = ColRef::from_slice(&vector);
        let image = ColRef::from_slice(&image);
        let rayleigh_quotient: f64 = x.transpose() * image;
        let residual = (image - rayleigh_quotient * x).norm_l2();
        KnownVector {
            side,
            vector,
            residual,
        }
    }
}

impl LinearMap for Operator<'_> {
    fn order(&self) -> usize {
        self.pattern.order()
    }

    fn apply(&self, side: Side, x: &[f64], image: &mut [f64]) {
        let columns = self.pattern.offsets.windows(2).map(|ends| {
            let span = ends[0] as usize..ends[1] as usize;
            self.pattern.rows[span.clone()]
                .iter()
                .zip(&self.values[span])
        });

        match side {
            Side::Right => {
                image.fill(0.0);
                for (column, &weight) in columns.zip(x) {
                    for (&row, value) in column {
                        image[row as usize] += value * weight;
                    }
                }
            }
            Side::Left => {
                for (column, entry) in columns.zip(image) {
                    let mut sum = 0.0;
                    for (&row, value) in column {
                        sum += value * x[row as usize];
                    }
                    *entry = sum;
                }
            }
        }
    }
}

/// The logarithms of a D that makes D⁻¹AD symmetric, from a spanning forest. `None` unless all edges agree with them.
///
/// For a chain, this is Kolmogorov's criterion of reversibility.
fn detailed_balance(matrix: &Matrix) -> Option<Vec<f64>> {
    let mut logarithms: Vec<Option<f64>> = vec![None; matrix.order()];
    let mut pending = VecDeque::new();

    for root in 0..matrix.order() {
        if logarithms[root].is_none() {
            logarithms[root] = Some(0.0);
            pending.push_back(root);
        }
        while let Some(i) = pending.pop_front() {
            for (k, forth) in matrix.column(i).filter(|&(k, _)| k != i) {
                let back = matrix.get(i, k);
                if back == 0.0 || back.signum() != forth.signum() {
                    return None;
                }
                let expected = logarithms[i]? + 0.5 * (forth.abs().ln() - back.abs().ln());
                match logarithms[k] {
                    Some(known) if (known - expected).abs() > LARGEST_IMBALANCE => return None,
                    Some(_) => {}
                    None => {
                        logarithms[k] = Some(expected);
                        pending.push_back(k);
                    }
                }
            }
        }
    }
    logarithms.into_iter().collect()
}
