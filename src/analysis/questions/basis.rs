//! A Jordan basis: P with M·P = P·J, for an exact answer: in fractions for its rational eigenvalues, and on
//! request in complex floating point for the others.

use dashu_ratio::RBig;
use faer::c64;
use rayon::prelude::*;
use serde::Serialize;

use crate::analysis::Subject;
use crate::error::bail;
use crate::matrix::ExactVector;
use crate::rational::{binary_exponent, nearest, power_of_two};
use crate::structure::TriangularForm;
use crate::{
    Eigenvalue, Jordan, Matrix, Method, Rational, Result, floating, limits, memory, modular, text,
};

/// The largest residual that a basis may have. Rounding alone leaves about 1e-16.
const LARGEST_RESIDUAL: f64 = 1e-10;
/// Exact chains are left as they are while their vectors are within so many bits of 1.
const COMFORTABLE_BITS: isize = 200;

/// The columns of P: the chains in the order of the eigenvalues, longest first, each from its eigenvector on.
#[derive(Clone, Debug, Serialize)]
pub struct JordanBasis {
    /// How many vectors there are. That is the order, unless irrational eigenvalues are left out.
    pub count: usize,
    /// The largest ‖(M − λ)v_k − v_{k−1}‖ / (‖M‖·‖v_k‖ + ‖v_{k−1}‖), in the 1-norm, of the vectors rounded to `f64`.
    pub residual: f64,
    /// If all of P was asked for: its largest singular value over its smallest.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub condition: Option<f64>,
    #[serde(skip)]
    labels: Vec<String>,
    #[serde(skip)]
    columns: Vec<Column>,
}

#[derive(Clone, Debug)]
enum Column {
    /// Of a rational eigenvalue.
    Exact(ExactVector),
    Rounded(Vec<c64>),
}

impl Column {
    /// The nonzero entries (row, value), rows ascending.
    fn entries(&self) -> Box<dyn Iterator<Item = (usize, c64)> + '_> {
        match self {
            Self::Exact(vector) => {
                Box::new(rounded(vector).map(|(row, value)| (row, value.into())))
            }
            Self::Rounded(vector) => {
                let entries = vector.iter().copied().enumerate();
                Box::new(entries.filter(|&(_, value)| value != c64::ZERO))
            }
        }
    }

    fn dense(&self, order: usize) -> Vec<c64> {
        let mut dense = vec![c64::ZERO; order];
        for (row, value) in self.entries() {
            dense[row] = value;
        }
        dense
    }
}

impl JordanBasis {
    /// The name of each row.
    pub fn labels(&self) -> &[String] {
        &self.labels
    }

    /// Whether all columns are known as fractions, as those of rational eigenvalues are.
    pub fn is_exact(&self) -> bool {
        self.columns
            .iter()
            .all(|column| matches!(column, Column::Exact(_)))
    }

    /// Whether some entry is not real.
    pub fn is_complex(&self) -> bool {
        let mut entries = self.columns.iter().flat_map(Column::entries);
        !self.is_exact() && entries.any(|(_, value)| value.im != 0.0)
    }

    /// The nonzero entries (row, value) of a column, rows ascending. Panics if there is no such column.
    ///
    /// The column of an irrational eigenvalue has no exact entries, and gives none.
    pub fn exact_column(&self, index: usize) -> impl Iterator<Item = (usize, Rational)> + '_ {
        let exact = match &self.columns[index] {
            Column::Exact(vector) => Some(vector),
            Column::Rounded(_) => None,
        };
        let entries = exact.into_iter().flatten();
        entries.map(|(&row, value)| (row, Rational(value.clone())))
    }

    /// The entries of any column, rounded to `f64`. Of complex ones, it gives the real parts.
    pub fn column(&self, index: usize) -> impl Iterator<Item = (usize, f64)> + '_ {
        self.complex_column(index)
            .map(|(row, value)| (row, value.re))
    }

    /// The same with their imaginary parts.
    pub fn complex_column(&self, index: usize) -> impl Iterator<Item = (usize, c64)> + '_ {
        self.columns[index].entries()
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
/// If it `is_complete`, those of the others too.
pub(crate) fn basis(
    subject: &Subject,
    structure: &Jordan,
    is_complete: bool,
) -> Result<JordanBasis> {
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

    let mut irrational = match is_complete {
        true => rounded_chains(&m, &structure.eigenvalues)?,
        false => Vec::new(),
    }
    .into_iter();

    // Beside other chains, whose entries are about 1, the size of one counts in the condition of P.
    let comfortable_bits = if is_complete { 0 } else { COMFORTABLE_BITS };

    let mut chains: Vec<(&Eigenvalue, Vec<Column>)> = Vec::new();
    for eigenvalue in &structure.eigenvalues {
        let Some(Rational(value)) = &eigenvalue.exact else {
            for chain in irrational.next().unwrap_or_default() {
                chains.push((eigenvalue, chain.into_iter().map(Column::Rounded).collect()));
            }
            continue;
        };
        let mut exact = chains_of(value)?;
        check_lengths(&exact, eigenvalue)?;
        exact
            .par_iter_mut()
            .for_each(|chain| centre(chain, comfortable_bits));
        for chain in exact {
            chains.push((eigenvalue, chain.into_iter().map(Column::Exact).collect()));
        }
    }

    let residuals = chains.par_iter().map(|(eigenvalue, chain)| {
        let found = residual(&m, c64::new(eigenvalue.re, eigenvalue.im), chain);
        match (found <= LARGEST_RESIDUAL, &eigenvalue.exact) {
            (true, _) => Ok(found),
            (false, Some(_)) => bail!(
                Failed,
                "the entries of a chain span more than f64 can hold; bring the entries nearer to 1"
            ),
            (false, None) => bail!(
                Failed,
                "the chains of the eigenvalue {} are too ill-conditioned for floating point; leave --complete out",
                text::complex(eigenvalue.re, eigenvalue.im)
            ),
        }
    });
    let residual = residuals
        .collect::<Result<Vec<f64>>>()?
        .into_iter()
        .fold(0.0, f64::max);

    let columns: Vec<Column> = chains.into_iter().flat_map(|(_, chain)| chain).collect();
    let dense = || {
        columns
            .iter()
            .map(|column| column.dense(m.order()))
            .collect::<Vec<_>>()
    };
    Ok(JordanBasis {
        count: columns.len(),
        residual,
        condition: is_complete
            .then(|| floating::condition(&dense()))
            .transpose()?,
        labels: subject.labels(),
        columns,
    })
}

fn sizes(eigenvalue: &Eigenvalue) -> Vec<usize> {
    let blocks = eigenvalue.blocks.iter();
    blocks
        .flat_map(|blocks| std::iter::repeat_n(blocks.size, blocks.count as usize))
        .collect()
}

/// The chains of each irrational one of the `eigenvalues`. Those of a conjugate are the conjugates.
fn rounded_chains(m: &Matrix, eigenvalues: &[Eigenvalue]) -> Result<Vec<Vec<Vec<Vec<c64>>>>> {
    let irrational: Vec<&Eigenvalue> = eigenvalues
        .iter()
        .filter(|own| own.exact.is_none())
        .collect();
    if irrational.is_empty() {
        return Ok(Vec::new());
    }
    let eliminations = irrational.iter().filter(|own| own.multiplicity > 1).count();
    if (2 * eliminations + 10) as f64 * (m.order() as f64).powi(3) > limits::MODULAR_WORK {
        bail!(
            Limit,
            "at order {} the chains of the irrational eigenvalues are past the limit of {:e} operations; leave --complete out",
            m.order(),
            limits::MODULAR_WORK
        );
    }

    let finder = floating::ChainFinder::new(m)?;
    let stage = m.progress.stage("Jordan chains", irrational.len());
    let of_eigenvalue = |eigenvalue: &&Eigenvalue| {
        let upper = c64::new(eigenvalue.re, eigenvalue.im.abs());
        let mut chains = finder.chains(upper, &sizes(eigenvalue));
        if eigenvalue.im < 0.0 {
            for entry in chains.iter_mut().flatten().flatten() {
                *entry = entry.conj();
            }
        }
        stage.advance(1);
        chains
    };
    Ok(irrational
        .par_iter()
        .panic_fuse()
        .map(of_eigenvalue)
        .collect())
}

/// The chains are found apart from the blocks, so they are a check on them.
fn check_lengths(chains: &[Vec<ExactVector>], eigenvalue: &Eigenvalue) -> Result<()> {
    if !chains.iter().map(Vec::len).eq(sizes(eigenvalue)) {
        bail!(
            Failed,
            "the chains of the eigenvalue {} do not have the lengths of its blocks; try another seed",
            eigenvalue.re
        );
    }
    Ok(())
}

/// Scales a chain by a power of two so that its vectors are centred on 1, if one is more than so many bits from that.
fn centre(chain: &mut [ExactVector], comfortable_bits: isize) {
    let largest = |vector: &ExactVector| vector.values().map(binary_exponent).max().unwrap_or(0);
    let highest = chain.iter().map(largest).max().unwrap_or(0);
    let lowest = chain.iter().map(largest).min().unwrap_or(0);
    if highest.max(-lowest) > comfortable_bits {
        let factor = power_of_two(-(highest + lowest) / 2);
        for value in chain.iter_mut().flat_map(|vector| vector.values_mut()) {
            *value *= &factor;
        }
    }
}

/// The scaled residual of the rounded chain against `m`, or infinity if a vector overflows or vanishes.
fn residual(m: &Matrix, eigenvalue: c64, chain: &[Column]) -> f64 {
    let norm = |vector: &[c64]| vector.iter().map(|value| value.norm()).sum::<f64>();
    let column_norm = |index: usize| m.column(index).map(|(_, value)| value.abs()).sum::<f64>();
    let m_norm = (0..m.order()).map(column_norm).fold(0.0, f64::max);

    let mut largest: f64 = 0.0;
    let mut previous = vec![c64::ZERO; m.order()];
    for column in chain {
        let vector = column.dense(m.order());
        let previous_norm = norm(&previous);
        // `previous` becomes v_{k−1} − (M − λ)v_k.
        for (index, weight) in column.entries() {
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
