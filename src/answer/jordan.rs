//! A Jordan structure, its evidence, and when two of them agree.

use dashu_int::IBig;
use serde::Serialize;

use super::{Eigenvalue, Method, Root, SpectrumEvidence, sort};

/// The Jordan structure of a matrix.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Jordan {
    /// How it was found.
    pub method: Method,
    /// `None` where floating point cannot decide.
    pub diagonalizable: Option<bool>,
    /// From the largest real part down, each with its blocks. Empty unless `complete`.
    pub eigenvalues: Vec<Eigenvalue>,
    /// Where the modular method has only the minimal polynomial: each distinct eigenvalue, in the order of `eigenvalues`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub roots: Option<Vec<Root>>,
    /// Whether `eigenvalues` lists them all.
    pub complete: bool,
    /// The size of the largest Jordan block. `None` if undecided.
    pub largest_block: Option<usize>,
    /// How many eigenvalues there are, without multiplicity. `None` if undecided.
    pub distinct_eigenvalues: Option<usize>,
    /// The sum of the sizes of their largest blocks. `None` if undecided.
    pub minimal_polynomial_degree: Option<usize>,
    /// What a floating-point or a modular verdict rests on. `None` for the other methods.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub evidence: Option<JordanEvidence>,
    /// Where the modular method has proved all eigenvalues simple and the dense solver gives their values,
    /// how far to trust those.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub dense_evidence: Option<SpectrumEvidence>,
    /// Under the modular method: integer polynomials whose roots are the irrational eigenvalues, from the constant
    /// on, each with its exponent in the minimal polynomial.
    #[serde(skip)]
    pub(crate) irrational_factors: Vec<(Vec<IBig>, usize)>,
}

impl Jordan {
    pub(crate) fn decided(method: Method, mut eigenvalues: Vec<Eigenvalue>) -> Self {
        sort(&mut eigenvalues);
        let indices = || eigenvalues.iter().map(Eigenvalue::index);
        Self {
            method,
            diagonalizable: Some(indices().all(|index| index == 1)),
            complete: true,
            largest_block: indices().max(),
            distinct_eigenvalues: Some(eigenvalues.len()),
            minimal_polynomial_degree: Some(indices().sum()),
            eigenvalues,
            roots: None,
            evidence: None,
            dense_evidence: None,
            irrational_factors: Vec::new(),
        }
    }

    pub(crate) fn undecided(method: Method) -> Self {
        Self {
            method,
            diagonalizable: None,
            eigenvalues: Vec::new(),
            complete: false,
            largest_block: None,
            distinct_eigenvalues: None,
            minimal_polynomial_degree: None,
            roots: None,
            evidence: None,
            dense_evidence: None,
            irrational_factors: Vec::new(),
        }
    }

    /// Whether both have the same blocks at the same eigenvalues, or `None` if either lists none.
    ///
    /// Exact eigenvalues must be equal. Others may differ by 1e-8·‖A‖₂. Quadratic in their number.
    pub fn agrees_with(&self, other: &Self) -> Option<bool> {
        if !(self.complete && other.complete) {
            return None;
        }
        Some(same_structure(
            &self.eigenvalues,
            &other.eigenvalues,
            self.norm().max(other.norm()),
        ))
    }

    /// Whether both have as many eigenvalues, and the same largest block and degree of the minimal polynomial.
    pub(crate) fn has_counts_of(&self, other: &Self) -> bool {
        self.distinct_eigenvalues == other.distinct_eigenvalues
            && self.minimal_polynomial_degree == other.minimal_polynomial_degree
            && self.largest_block == other.largest_block
    }

    /// Its eigenvalues that `other` does not have with the same blocks.
    pub(crate) fn unmatched_in(&self, other: &Self) -> Vec<&Eigenvalue> {
        unmatched(
            &self.eigenvalues,
            &other.eigenvalues,
            self.norm().max(other.norm()),
        )
    }

    /// ‖A‖₂ if it was computed, and else 0.
    fn norm(&self) -> f64 {
        self.evidence.as_ref().map_or(0.0, |evidence| evidence.norm)
    }
}

/// How far two computed means of one eigenvalue may differ, relative to ‖A‖₂.
const MEAN_AGREEMENT: f64 = 1e-8;

pub(crate) fn same_structure(first: &[Eigenvalue], second: &[Eigenvalue], norm: f64) -> bool {
    first.len() == second.len() && unmatched(first, second, norm).is_empty()
}

/// Pairs each of `first` with the nearest one that is left of `second`, and returns those that differ from it.
fn unmatched<'a>(first: &'a [Eigenvalue], second: &[Eigenvalue], norm: f64) -> Vec<&'a Eigenvalue> {
    let mut unpaired: Vec<&Eigenvalue> = second.iter().collect();
    let mut unmatched = Vec::new();

    for own in first {
        let distance_to = |index: usize| distance(own, unpaired[index]);
        let nearest =
            (0..unpaired.len()).min_by(|&i, &j| distance_to(i).total_cmp(&distance_to(j)));
        let is_match = |&index: &usize| {
            distance_to(index) <= MEAN_AGREEMENT * norm && own.blocks == unpaired[index].blocks
        };
        match nearest.filter(is_match) {
            Some(index) => {
                unpaired.swap_remove(index);
            }
            None => unmatched.push(own),
        }
    }
    unmatched
}

/// Exact eigenvalues that differ are infinitely far apart.
fn distance(a: &Eigenvalue, b: &Eigenvalue) -> f64 {
    match (&a.exact, &b.exact) {
        (Some(a), Some(b)) if a != b => f64::INFINITY,
        _ => (a.re - b.re).hypot(a.im - b.im),
    }
}

/// What a Jordan structure rests on. Under the modular method the tolerance is 0, and there are no decisions.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct JordanEvidence {
    /// ‖A‖₂, or under the modular method ‖A‖₁.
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
    /// Under the modular method, the most that the chance of a wrong answer can be. 0 where it is proved.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub failure_bound: Option<f64>,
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
