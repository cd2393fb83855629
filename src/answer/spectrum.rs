//! A spectrum with its gap, and its evidence.

use std::borrow::Cow;

use dashu_ratio::RBig;
use serde::Serialize;

use super::{Eigenvalue, Jordan, Method, Root, sort};
use crate::Result;
use crate::matrix::{ChainKind, ClosedClasses, Matrix};
use crate::rational::nearest;

/// A value that may be off by more than this, relative to itself, has too few digits to be trusted.
pub(crate) const TRUSTED_RELATIVE_ERROR: f64 = 1e-6;
/// An eigenvalue that may be off by more than this, relative to the matrix, is ill-conditioned.
pub(crate) const TRUSTED_ERROR: f64 = 1e-9;

/// The eigenvalues of a matrix, and its spectral gap.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Spectrum {
    /// How they were found.
    pub method: Method,
    /// From the largest real part down. The dense solver lists each value that it returned.
    pub eigenvalues: Vec<Eigenvalue>,
    /// Where the modular method has only the minimal polynomial: each distinct eigenvalue, in the order of `eigenvalues`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub roots: Option<Vec<Root>>,
    /// Minus the real part of the second eigenvalue, counted with multiplicity. `None` for order 1
    /// and for a matrix that is no generator by rows or by columns.
    pub gap: Option<f64>,
    /// The gap divided by the sum of the rates. `None` for a matrix that comes without rates.
    pub normalized_gap: Option<f64>,
    /// One over the gap. `None` where that is not finite.
    pub relaxation_time: Option<f64>,
    /// Whether the matrix is a generator or a transition matrix, by rows or by columns.
    pub chain: Option<ChainKind>,
    /// What stands for the gap in a transition matrix.
    #[serde(flatten)]
    pub discrete: Option<DiscreteGap>,
    /// Whether `eigenvalues` has them all. The Krylov method finds only some, and beside `roots` it has none.
    pub complete: bool,
    /// How far to trust a floating-point result. `None` for an exact one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub evidence: Option<SpectrumEvidence>,
}

/// How fast the powers of a transition matrix settle.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct DiscreteGap {
    /// The largest modulus of an eigenvalue, once one eigenvalue 1 is set aside. `None` for order 1.
    pub second_modulus: Option<f64>,
    /// 1 minus that.
    pub absolute_gap: Option<f64>,
    /// −1/ln of it: the steps in which the slowest mode falls by the factor e. `None` at modulus 1.
    pub timescale: Option<f64>,
    /// The period of the closed class. `None` if there are several.
    pub period: Option<u64>,
}

impl DiscreteGap {
    fn new(second_modulus: Option<f64>, period: Option<u64>) -> Self {
        let second_modulus = second_modulus.map(|modulus| modulus.min(1.0));
        Self {
            second_modulus,
            absolute_gap: second_modulus.map(|modulus| 1.0 - modulus),
            timescale: second_modulus
                .filter(|&modulus| modulus < 1.0)
                .map(|modulus| -modulus.ln().recip()),
            period,
        }
    }
}

impl Spectrum {
    /// The spectrum of a generator from exact eigenvalues; `total` is the sum of the rates.
    pub(crate) fn exact(method: Method, mut eigenvalues: Vec<Eigenvalue>, total: &RBig) -> Self {
        sort(&mut eigenvalues);
        let second = second(&eigenvalues).and_then(|second| second.exact.as_ref());
        let gap = second.map(|value| -&value.0);

        let quotient =
            |above: &RBig, below: &RBig| (!below.is_zero()).then(|| nearest(&(above / below)));
        let relaxation_time = gap.as_ref().and_then(|gap| quotient(&RBig::ONE, gap));
        Self {
            method,
            normalized_gap: gap.as_ref().and_then(|gap| quotient(gap, total)),
            relaxation_time: relaxation_time.filter(|time| time.is_finite()),
            gap: gap.as_ref().map(nearest),
            eigenvalues,
            chain: Some(ChainKind::Generator),
            discrete: None,
            roots: None,
            complete: true,
            evidence: None,
        }
    }

    /// A floating-point spectrum, with a gap if it is that of a `chain`.
    pub(crate) fn approximate(
        method: Method,
        mut eigenvalues: Vec<Eigenvalue>,
        chain: Option<ChainKind>,
        evidence: SpectrumEvidence,
    ) -> Self {
        sort(&mut eigenvalues);
        let second = second(&eigenvalues).filter(|_| chain == Some(ChainKind::Generator));
        // Adding 0 turns −0 into 0.
        let gap = second.map(|second| (-second.re).max(0.0) + 0.0);
        let discrete = (chain == Some(ChainKind::Transition)).then(|| {
            DiscreteGap::new(
                second_in_modulus(&eigenvalues).map(Eigenvalue::modulus),
                None,
            )
        });
        Self {
            method,
            eigenvalues,
            gap,
            chain,
            discrete,
            roots: None,
            complete: true,
            normalized_gap: None,
            relaxation_time: gap.map(f64::recip).filter(|time| time.is_finite()),
            evidence: Some(evidence),
        }
    }

    /// The eigenvalues or the roots in an answer of the modular method, with a gap if they are those of a `chain`.
    pub(crate) fn certified(jordan: Jordan, chain: Option<ChainKind>) -> Self {
        let without_blocks = |eigenvalue: Eigenvalue| Eigenvalue {
            blocks: Vec::new(),
            geometric_multiplicity: None,
            ..eigenvalue
        };
        let eigenvalues = match &jordan.roots {
            Some(roots) => roots.iter().map(Root::once).collect(),
            None => jordan.eigenvalues.into_iter().map(without_blocks).collect(),
        };
        let evidence = SpectrumEvidence {
            failure_bound: jordan.evidence.and_then(|evidence| evidence.failure_bound),
            ..SpectrumEvidence::default()
        };

        let spectrum = Self::approximate(jordan.method, eigenvalues, chain, evidence);
        let radius = spectrum
            .slowest_mode()
            .and_then(|mode| mode.radius.flatten());
        // A modulus is rounded once more, and so is 1 minus it.
        let rounding = if spectrum.discrete.is_some() {
            f64::EPSILON
        } else {
            0.0
        };
        let mut spectrum = spectrum.with_gap_error(radius.map(|radius| radius + rounding));
        if jordan.roots.is_some() {
            spectrum.eigenvalues.clear();
            spectrum.complete = false;
            spectrum.roots = jordan.roots;
        }
        spectrum
    }

    /// With an absolute `gap` that is known to more digits than 1 less the rounded modulus has.
    pub(crate) fn with_absolute_gap(mut self, gap: f64, error: f64) -> Self {
        if let Some(discrete) = &mut self.discrete {
            discrete.absolute_gap = Some(gap);
            // Near 1 the modulus has lost the digits, and near 0 the gap has.
            if gap < 0.5 {
                discrete.timescale = Some(-(-gap).ln_1p().recip()).filter(|time| time.is_finite());
            }
        }
        self.with_gap_error(Some(error))
    }

    /// The eigenvalues that it lists, or else its roots, each counted once.
    pub(crate) fn listed(&self) -> Cow<'_, [Eigenvalue]> {
        match &self.roots {
            Some(roots) => roots.iter().map(Root::once).collect(),
            None => Cow::Borrowed(&self.eigenvalues),
        }
    }

    /// Gives so many of the first eigenvalues the value that a stationary law has, where rounding has moved them.
    fn place_laws(&mut self, kind: ChainKind, laws: usize) {
        if self
            .evidence
            .as_ref()
            .is_none_or(|evidence| evidence.largest_miss.is_some())
        {
            return;
        }
        let size = self
            .eigenvalues
            .iter()
            .map(Eigenvalue::modulus)
            .fold(0.0, f64::max);
        let mut left = laws as u64;
        for eigenvalue in &mut self.eigenvalues {
            let is_near = (eigenvalue.re - kind.line_sum()).abs() <= TRUSTED_RELATIVE_ERROR * size;
            if left < eigenvalue.multiplicity
                || eigenvalue.im != 0.0
                || eigenvalue.radius.is_some()
                || !is_near
            {
                break;
            }
            eigenvalue.re = kind.line_sum();
            left -= eigenvalue.multiplicity;
        }
        // No eigenvalue of a chain lies further to the right.
        for eigenvalue in &mut self.eigenvalues {
            eigenvalue.re = eigenvalue.re.min(kind.line_sum());
        }
    }

    /// The gap of a generator, or the absolute gap of a transition matrix.
    pub(crate) fn either_gap(&self) -> Option<f64> {
        self.gap
            .or(self.discrete.and_then(|discrete| discrete.absolute_gap))
    }

    /// The eigenvalue that gives that gap.
    pub(crate) fn slowest_mode(&self) -> Option<&Eigenvalue> {
        match self.chain? {
            ChainKind::Generator => second(&self.eigenvalues),
            ChainKind::Transition => second_in_modulus(&self.eigenvalues),
        }
    }

    /// With what the graph of `matrix` tells exactly, and rounding would hide: its period, the eigenvalues
    /// of its laws, and a gap of 0.
    pub(crate) fn with_classes(mut self, classes: &ClosedClasses, matrix: &Matrix) -> Result<Self> {
        let Some(kind) = self.chain else {
            return Ok(self);
        };
        let has_gap = match &mut self.discrete {
            Some(discrete) => {
                discrete.period = classes.period(matrix);
                discrete.period == Some(1)
            }
            None => classes.members.len() == 1,
        };

        // Read the other way, the transient states would be the closed ones. Moves that are slow enough leave both open.
        let recurrent: usize = classes.members.iter().map(Vec::len).sum();
        if has_gap || recurrent < matrix.order() && matrix.fits_both_ways(kind)? {
            self.place_laws(kind, 1);
            return Ok(self);
        }
        self.place_laws(kind, classes.members.len());

        match &mut self.discrete {
            Some(discrete) => *discrete = DiscreteGap::new(Some(1.0), discrete.period),
            None => {
                self.gap = Some(0.0);
                self.relaxation_time = None;
            }
        }
        Ok(self.with_gap_error(Some(0.0)))
    }

    pub(crate) fn gap_error(&self) -> Option<f64> {
        self.evidence.as_ref()?.gap_error
    }

    pub(crate) fn with_gap_error(mut self, error: Option<f64>) -> Self {
        let error = self.either_gap().and(error);
        if let Some(evidence) = &mut self.evidence {
            evidence.gap_error = error;
        }
        self
    }

    /// With the normalized gap, if there are rates that sum to a `total`.
    pub(crate) fn normalized_by(mut self, total: Option<f64>) -> Self {
        let quotient = self.gap.zip(total).map(|(gap, total)| gap / total);
        self.normalized_gap = quotient.filter(|gap| gap.is_finite());
        self
    }

    /// Whether the evidence leaves some listed eigenvalue with too few digits.
    pub(crate) fn has_doubtful_eigenvalues(&self) -> bool {
        let Some(evidence) = &self.evidence else {
            return false;
        };
        if self.method != Method::Krylov {
            return evidence.ill_conditioned == Some(true);
        }
        let largest = self
            .eigenvalues
            .iter()
            .map(Eigenvalue::modulus)
            .fold(0.0, f64::max);
        evidence.eigenvalue_error > Some(TRUSTED_RELATIVE_ERROR * largest)
    }

    /// Whether the evidence leaves the gap fewer than six digits. False for an exact result. O(1).
    pub fn has_doubtful_gap(&self) -> bool {
        match (self.either_gap(), self.gap_error()) {
            (Some(gap), Some(error)) => error > TRUSTED_RELATIVE_ERROR * gap,
            _ => false,
        }
    }
}

/// The second of the sorted `eigenvalues`, counted with multiplicity.
fn second(eigenvalues: &[Eigenvalue]) -> Option<&Eigenvalue> {
    match eigenvalues.first()? {
        first if first.multiplicity > 1 => Some(first),
        _ => eigenvalues.get(1),
    }
}

/// The largest in modulus of the sorted `eigenvalues` of a transition matrix, but for one copy of the first.
fn second_in_modulus(eigenvalues: &[Eigenvalue]) -> Option<&Eigenvalue> {
    let is_first_simple = eigenvalues.first()?.multiplicity == 1;
    let others = eigenvalues.iter().skip(usize::from(is_first_simple));
    others.max_by(|a, b| a.modulus().total_cmp(&b.modulus()))
}

/// The evidence for floating-point eigenvalues. Each method fills in what it measures.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct SpectrumEvidence {
    /// Deflation: the largest entry that was taken for zero.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub largest_dropped: Option<f64>,
    /// Deflation: the uncertainty of the least accurate value, which joined the nearest one within it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub resolution: Option<f64>,
    /// Deflation: a bound on the distance from each true eigenvalue to a listed one. Krylov: the largest
    /// estimated error of a listed one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub eigenvalue_error: Option<f64>,
    /// Dense: how far Σλ and Σλ² are from the traces of A and A², relative to their scale.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub trace_error: Option<f64>,
    /// Dense: the backward error of the Schur form, relative to the Frobenius norm of A. It bounds
    /// ‖Av − λv‖ for every unit eigenvector. Krylov: the largest such norm.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub residual: Option<f64>,
    /// Dense: the largest condition number of an eigenvalue in its balanced block, at most `f64::MAX`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub largest_condition: Option<f64>,
    /// Krylov: the products with the matrix and with its transpose.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub products: Option<u64>,
    /// Krylov: the solves with a shifted matrix and with its transpose, if there were any.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub solves: Option<u64>,
    /// Modular: the most that the chance of a wrong answer can be. 0 where it is proved.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub failure_bound: Option<f64>,
    /// For a chain with rounded entries, the most by which a line misses its sum.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub largest_miss: Option<f64>,
    /// The error of the gap or of the absolute gap, which allows for defective eigenvalues and for that miss.
    /// It is a bound under deflation and the modular method, and an estimate under the dense and the Krylov method.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub gap_error: Option<f64>,
    /// Whether an eigenvalue may be off by more than 1e-9 of the matrix's size, or under deflation, whether
    /// rounding leaves it open to which eigenvalue a value belongs. `None` if not looked into.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ill_conditioned: Option<bool>,
}

impl SpectrumEvidence {
    pub(crate) fn with_misses(mut self, misses: &[f64]) -> Self {
        self.largest_miss = misses
            .iter()
            .copied()
            .filter(|&miss| miss > 0.0)
            .reduce(f64::max);
        self
    }
}
