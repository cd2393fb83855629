//! A Jordan basis: P with M·P = P·J, for the rational eigenvalues of an exact answer.

use dashu_ratio::RBig;
use rayon::prelude::*;
use serde::Serialize;

use crate::analysis::Subject;
use crate::error::bail;
use crate::matrix::ExactVector;
use crate::rational::{binary_exponent, nearest, power_of_two};
use crate::structure::TriangularForm;
use crate::{Eigenvalue, Jordan, Matrix, Method, Rational, Result, limits, memory, modular};

/// The largest residual that a basis may have. Rounding alone leaves about 1e-16.
const LARGEST_RESIDUAL: f64 = 1e-10;

/// The columns of P: the chains in the order of the eigenvalues, longest first, each from its eigenvector on.
#[derive(Clone, Debug, Serialize)]
pub struct JordanBasis {
    /// How many vectors there are. That is the order, unless some eigenvalue is irrational.
    pub count: usize,
    /// The largest ‖(M − λ)v_k − v_{k−1}‖ / (‖M‖·‖v_k‖ + ‖v_{k−1}‖), in the 1-norm, of the vectors rounded to `f64`.
    pub residual: f64,
    #[serde(skip)]
    labels: Vec<String>,
    #[serde(skip)]
    columns: Vec<ExactVector>,
}

impl JordanBasis {
    /// The name of each row.
    pub fn labels(&self) -> &[String] {
        &self.labels
    }

    /// The nonzero entries (row, value) of a column, rows ascending. Panics if there is no such column.
    pub fn exact_column(&self, index: usize) -> impl Iterator<Item = (usize, Rational)> + '_ {
        self.columns[index]
            .iter()
            .map(|(&row, value)| (row, Rational(value.clone())))
    }

    /// The same, rounded to `f64`.
    pub fn column(&self, index: usize) -> impl Iterator<Item = (usize, f64)> + '_ {
        rounded(&self.columns[index])
    }
}

fn rounded(vector: &ExactVector) -> impl Iterator<Item = (usize, f64)> + '_ {
    vector.iter().map(|(&row, value)| (row, nearest(value)))
}

pub(super) fn check_size(subject: &Subject) -> Result<()> {
    let remedy = "leave the vectors out, or on the board ask for one chain";
    limits::check_order(
        subject.order(),
        limits::BASIS_ORDER,
        "a Jordan basis",
        remedy,
    )?;
    memory::require(40.0 * (subject.order() as f64).powi(2), "a Jordan basis")
}

/// From an eigenvalue to its chains.
type ChainsOf = dyn Fn(&RBig) -> Result<Vec<Vec<ExactVector>>>;

/// The chains of each rational eigenvalue of `structure`, which must be an exact answer about `subject`.
pub(crate) fn basis(subject: &Subject, structure: &Jordan) -> Result<JordanBasis> {
    let m = subject.stored()?;
    let chains_of: Box<ChainsOf> = match (subject.model(), structure.method) {
        (Some(board), Method::Sparse | Method::Formula) => {
            let t = TriangularForm::of(board)?;
            Box::new(move |value| t.chains(value))
        }
        _ => {
            let a = subject.integers()?;
            Box::new(move |value| modular::chains(&a, value))
        }
    };

    let mut columns = Vec::new();
    let mut largest_residual: f64 = 0.0;
    for eigenvalue in &structure.eigenvalues {
        let Some(Rational(value)) = &eigenvalue.exact else {
            continue;
        };
        let mut chains = chains_of(value)?;
        check_lengths(&chains, eigenvalue)?;

        let residuals = chains.par_iter_mut().map(|chain| {
            bring_into_range(chain);
            residual(&m, eigenvalue.re, chain)
        });
        largest_residual = largest_residual.max(residuals.reduce(|| 0.0, f64::max));
        columns.extend(chains.into_iter().flatten());
    }

    if largest_residual > LARGEST_RESIDUAL {
        bail!(
            Failed,
            "the entries of a chain span more than f64 can hold; bring the entries nearer to 1"
        );
    }
    Ok(JordanBasis {
        count: columns.len(),
        residual: largest_residual,
        labels: subject.labels(),
        columns,
    })
}

/// The chains are found apart from the blocks, so they are a check on them.
fn check_lengths(chains: &[Vec<ExactVector>], eigenvalue: &Eigenvalue) -> Result<()> {
    let blocks = eigenvalue.blocks.iter();
    let sizes = blocks.flat_map(|blocks| std::iter::repeat_n(blocks.size, blocks.count as usize));
    if !chains.iter().map(Vec::len).eq(sizes) {
        bail!(
            Failed,
            "the chains of the eigenvalue {} do not have the lengths of its blocks; try another seed",
            eigenvalue.re
        );
    }
    Ok(())
}

/// Scales a chain whose entries are very large or small by a power of two, so that they are centred on 1.
fn bring_into_range(chain: &mut [ExactVector]) {
    const COMFORTABLE_BITS: isize = 200;

    let largest = |vector: &ExactVector| vector.values().map(binary_exponent).max().unwrap_or(0);
    let highest = chain.iter().map(largest).max().unwrap_or(0);
    let lowest = chain.iter().map(largest).min().unwrap_or(0);
    if highest.max(-lowest) > COMFORTABLE_BITS {
        let factor = power_of_two(-(highest + lowest) / 2);
        for value in chain.iter_mut().flat_map(|vector| vector.values_mut()) {
            *value *= &factor;
        }
    }
}

/// The scaled residual of the rounded chain against `m`, or infinity if a vector overflows or vanishes.
fn residual(m: &Matrix, eigenvalue: f64, chain: &[ExactVector]) -> f64 {
    let norm = |vector: &[f64]| vector.iter().map(|value| value.abs()).sum::<f64>();
    let column_norm = |index: usize| m.column(index).map(|(_, value)| value.abs()).sum::<f64>();
    let m_norm = (0..m.order()).map(column_norm).fold(0.0, f64::max);

    let mut largest: f64 = 0.0;
    let mut previous = vec![0.0; m.order()];
    for exact in chain {
        let mut vector = vec![0.0; m.order()];
        let previous_norm = norm(&previous);
        // `previous` becomes v_{k−1} − (M − λ)v_k.
        for (index, weight) in rounded(exact) {
            vector[index] = weight;
            previous[index] += eigenvalue * weight;
            for (row, value) in m.column(index) {
                previous[row] -= value * weight;
            }
        }

        let defect = norm(&previous);
        let scale = m_norm * norm(&vector) + previous_norm;
        if !norm(&vector).is_normal() || !(defect + scale).is_finite() {
            return f64::INFINITY;
        }
        if defect > 0.0 {
            largest = largest.max(defect / scale);
        }
        previous = vector;
    }
    largest
}
