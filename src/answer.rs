//! What every method returns: eigenvalues, Jordan blocks, and the evidence for them.

use dashu_ratio::RBig;
use serde::Serialize;

use crate::Rational;
use crate::rational::nearest;

/// How a result was obtained.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Method {
    /// The f/g step, repeated and checked at each level.
    Deflation,
    /// A dense floating-point eigenvalue solver.
    Dense,
    /// The exact triangular form and the sparse staircase.
    Sparse,
    /// Ranks from singular values, in floating point.
    Staircase,
    /// The closed forms.
    Formula,
}

impl std::fmt::Display for Method {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(&format!("{self:?}").to_lowercase())
    }
}

/// The Jordan blocks of one size.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct JordanBlocks {
    /// The order of each block.
    pub size: usize,
    /// How many such blocks there are.
    pub count: u64,
}

impl JordanBlocks {
    /// The blocks, largest first, where `weyr[k]` of them are larger than k.
    pub(crate) fn from_weyr(weyr: &[u64]) -> Vec<Self> {
        let blocks = |k: usize| Self { size: k + 1, count: weyr[k] - weyr.get(k + 1).unwrap_or(&0) };
        (0..weyr.len()).rev().map(blocks).filter(|blocks| blocks.count > 0).collect()
    }
}

/// One eigenvalue.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Eigenvalue {
    /// The real part.
    pub re: f64,
    /// The imaginary part.
    pub im: f64,
    /// The algebraic multiplicity.
    pub multiplicity: u64,
    /// The exact value, where the method is exact.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub exact: Option<Rational>,
    /// Its names in terms of the rates, such as `-y_2`. Zero rates give one eigenvalue several.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub names: Vec<String>,
    /// Its Jordan blocks, largest first. Empty in a [`Spectrum`].
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub blocks: Vec<JordanBlocks>,
    /// The number of its blocks, which is that of independent eigenvectors. `None` in a [`Spectrum`].
    #[serde(skip_serializing_if = "Option::is_none")]
    pub geometric_multiplicity: Option<u64>,
}

impl Eigenvalue {
    pub(crate) fn approximate(re: f64, im: f64, multiplicity: u64) -> Self {
        // Adding 0 turns −0 into 0.
        let (re, im) = (re + 0.0, im + 0.0);
        Self { re, im, multiplicity, exact: None, names: Vec::new(), blocks: Vec::new(), geometric_multiplicity: None }
    }

    pub(crate) fn exactly(value: RBig, multiplicity: u64, names: Vec<String>) -> Self {
        let rounded = Self::approximate(nearest(&value), 0.0, multiplicity);
        Self { exact: Some(Rational(value)), names, ..rounded }
    }

    pub(crate) fn with_blocks(self, blocks: Vec<JordanBlocks>) -> Self {
        Self { geometric_multiplicity: Some(blocks.iter().map(|blocks| blocks.count).sum()), blocks, ..self }
    }

    /// The size of its largest block: its exponent in the minimal polynomial. 0 in a [`Spectrum`].
    pub fn index(&self) -> usize {
        self.blocks.first().map_or(0, |blocks| blocks.size)
    }
}

/// Sorts from the largest real part down, and then from the largest imaginary part.
pub(crate) fn sort(eigenvalues: &mut [Eigenvalue]) {
    eigenvalues.sort_by(|a, b| b.exact.cmp(&a.exact).then(b.re.total_cmp(&a.re)).then(b.im.total_cmp(&a.im)));
}

/// All eigenvalues of a matrix, and its spectral gap.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Spectrum {
    /// How they were found.
    pub method: Method,
    /// From the largest real part down. The dense solver lists each value that it returned.
    pub eigenvalues: Vec<Eigenvalue>,
    /// Minus the real part of the second eigenvalue, counted with multiplicity. `None` for order 1
    /// and for a matrix that is no generator by rows or by columns.
    pub gap: Option<f64>,
    /// The gap divided by the sum of the rates. `None` for a matrix that comes without rates.
    pub normalized_gap: Option<f64>,
    /// One over the gap. `None` where that is not finite.
    pub relaxation_time: Option<f64>,
    /// How far to trust a floating-point result. `None` for an exact one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub evidence: Option<SpectrumEvidence>,
}

impl Spectrum {
    /// The spectrum of a generator from exact eigenvalues; `total` is the sum of the rates.
    pub(crate) fn exact(method: Method, mut eigenvalues: Vec<Eigenvalue>, total: &RBig) -> Self {
        sort(&mut eigenvalues);
        let gap = second(&eigenvalues).and_then(|second| second.exact.as_ref()).map(|value| -&value.0);
        let quotient = |above: &RBig, below: &RBig| (!below.is_zero()).then(|| nearest(&(above / below)));
        Self {
            method,
            normalized_gap: gap.as_ref().and_then(|gap| quotient(gap, total)),
            relaxation_time: gap.as_ref().and_then(|gap| quotient(&RBig::ONE, gap)).filter(|time| time.is_finite()),
            gap: gap.as_ref().map(nearest),
            eigenvalues,
            evidence: None,
        }
    }

    /// A floating-point spectrum, with a gap if `is_generator`.
    pub(crate) fn approximate(
        method: Method,
        mut eigenvalues: Vec<Eigenvalue>,
        is_generator: bool,
        evidence: SpectrumEvidence,
    ) -> Self {
        sort(&mut eigenvalues);
        let gap = second(&eigenvalues).filter(|_| is_generator).map(|second| (-second.re).max(0.0) + 0.0);
        let spectrum = Self {
            method,
            eigenvalues,
            gap: None,
            normalized_gap: None,
            relaxation_time: None,
            evidence: Some(evidence),
        };
        spectrum.with_gap(gap)
    }

    pub(crate) fn with_gap(self, gap: Option<f64>) -> Self {
        Self { gap, relaxation_time: gap.map(f64::recip).filter(|time| time.is_finite()), ..self }
    }
}

fn second(eigenvalues: &[Eigenvalue]) -> Option<&Eigenvalue> {
    eigenvalues.get(usize::from(eigenvalues.first()?.multiplicity == 1))
}

/// The evidence for floating-point eigenvalues. Each method fills in what it measures.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct SpectrumEvidence {
    /// Deflation: the largest entry that was taken for zero.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub largest_dropped: Option<f64>,
    /// Deflation: values closer than this may have been counted as one eigenvalue.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub resolution: Option<f64>,
    /// Dense: how far Σλ and Σλ² are from the traces of A and A², relative to their scale.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub trace_error: Option<f64>,
    /// Dense: the largest ‖Av − λv‖ over unit eigenvectors, relative to the Frobenius norm of A.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub residual: Option<f64>,
    /// Dense: the largest condition number of an eigenvalue, at most `f64::MAX`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub largest_condition: Option<f64>,
    /// Dense: whether an eigenvalue may be off by more than 1e-9 of the matrix's size. `None` if
    /// that was not looked into.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ill_conditioned: Option<bool>,
}

/// The Jordan structure of a matrix.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Jordan {
    /// How it was found.
    pub method: Method,
    /// `None` where floating point cannot decide.
    pub diagonalizable: Option<bool>,
    /// From the largest real part down, each with its blocks. Empty if undecided.
    pub eigenvalues: Vec<Eigenvalue>,
    /// What a floating-point verdict rests on. `None` for an exact one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub evidence: Option<JordanEvidence>,
}

impl Jordan {
    pub(crate) fn decided(method: Method, mut eigenvalues: Vec<Eigenvalue>) -> Self {
        sort(&mut eigenvalues);
        let diagonalizable = Some(eigenvalues.iter().all(|eigenvalue| eigenvalue.index() == 1));
        Self { method, diagonalizable, eigenvalues, evidence: None }
    }

    /// Whether both have the same blocks at the same eigenvalues, or `None` if either is undecided.
    ///
    /// Exact eigenvalues must be equal. Others may differ by 1e-8·‖A‖₂. Quadratic in their number.
    pub fn agrees_with(&self, other: &Self) -> Option<bool> {
        self.diagonalizable.and(other.diagonalizable)?;
        let norm = self.evidence.iter().chain(&other.evidence).map(|evidence| evidence.norm).fold(0.0, f64::max);
        Some(same_structure(&self.eigenvalues, &other.eigenvalues, norm))
    }
}

/// How far two computed means of one eigenvalue may differ, relative to ‖A‖₂.
const MEAN_AGREEMENT: f64 = 1e-8;

/// Pairs each eigenvalue with the nearest one left on the other side, and compares the pairs.
pub(crate) fn same_structure(first: &[Eigenvalue], second: &[Eigenvalue], norm: f64) -> bool {
    let distance = |a: &Eigenvalue, b: &Eigenvalue| match (&a.exact, &b.exact) {
        (Some(a), Some(b)) if a != b => f64::INFINITY,
        _ => (a.re - b.re).hypot(a.im - b.im),
    };
    let mut left: Vec<&Eigenvalue> = second.iter().collect();
    let paired = first.iter().all(|a| {
        let closest = (0..left.len()).min_by(|&i, &j| distance(a, left[i]).total_cmp(&distance(a, left[j])));
        closest
            .map(|i| left.swap_remove(i))
            .is_some_and(|b| distance(a, b) <= MEAN_AGREEMENT * norm && a.blocks == b.blocks)
    });
    paired && left.is_empty()
}

/// What a floating-point Jordan structure rests on.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct JordanEvidence {
    /// ‖A‖₂.
    pub norm: f64,
    /// The tolerance, relative to ‖A‖₂.
    pub tolerance: f64,
    /// Their product: singular values up to this count as zero. The verdict is about a matrix
    /// about this near to A.
    pub threshold: f64,
    /// The rank decisions of the first run, for the clusters that it accepted.
    pub decisions: Vec<RankDecision>,
    /// Why there is no verdict, if there is none.
    pub undecided_because: Option<String>,
}

/// One step of the staircase at one cluster of eigenvalues.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct RankDecision {
    /// The real part of the cluster's mean.
    pub re: f64,
    /// The imaginary part of the cluster's mean. The conjugate cluster has the same decisions.
    pub im: f64,
    /// The step, from 1.
    pub step: usize,
    /// How many singular values counted as zero: this step's term of the Weyr characteristic.
    pub nullity: usize,
    /// The largest singular value that counted as zero, or a bound on it.
    pub largest_dropped: Option<f64>,
    /// The smallest one that did not. `None` if there was none, or the eigenvectors settled the step.
    pub smallest_kept: Option<f64>,
}
