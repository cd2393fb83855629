//! What is asked of the Krylov method, and what it answers.

use faer::c64;

use crate::Eigenvalue;
use crate::answer::TRUSTED_RELATIVE_ERROR;

/// The weight of the real part in the order by modulus. It puts 1 before −1, whatever the rounding.
const TIE_BREAK: f64 = 1e-13;

/// Which end of the spectrum to find.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Wanted {
    /// The largest real parts, as for a generator.
    Rightmost,
    /// The largest moduli, as for a transition matrix.
    LargestModulus,
}

impl Wanted {
    /// The wanted eigenvalues are those with the largest keys.
    pub(super) fn key(self, value: c64) -> f64 {
        match self {
            Self::Rightmost => value.re,
            Self::LargestModulus => value.norm() + TIE_BREAK * value.re,
        }
    }

    /// How far from `value` in modulus an eigenvalue may be that the key puts on the wrong side of it.
    pub(super) fn tie_width(self, value: c64) -> f64 {
        match self {
            Self::Rightmost => 0.0,
            Self::LargestModulus => 2.0 * TIE_BREAK * value.norm(),
        }
    }

    /// The indices of `values` in the wanted order. A conjugate pair stays as it is.
    pub(crate) fn ranking(self, values: &[c64]) -> Vec<usize> {
        let mut indices: Vec<usize> = (0..values.len()).collect();
        indices.sort_by(|&i, &j| self.key(values[j]).total_cmp(&self.key(values[i])));
        indices
    }
}

/// What to find.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Request {
    pub wanted: Wanted,
    /// How many eigenvalues, from 2 to [`KRYLOV_COUNT`](crate::limits::KRYLOV_COUNT).
    pub count: usize,
    /// The seed of the start vectors.
    pub seed: u64,
    /// The operations after which another method would have been cheaper, if there is one.
    pub budget: Option<f64>,
}

impl Request {
    pub(crate) fn new(wanted: Wanted, count: usize, seed: u64) -> Self {
        Self {
            wanted,
            count,
            seed,
            budget: None,
        }
    }
}

/// The wanted eigenvalues, with their evidence.
#[derive(Clone, Debug)]
pub(crate) struct Extremal {
    /// In the wanted order: `count` of them, one more to complete a conjugate pair, or all of a smaller matrix.
    ///
    /// A multiple eigenvalue may be listed fewer times than its multiplicity, but for the first of a chain.
    pub eigenvalues: Vec<Eigenvalue>,
    /// An estimate of the error of each. Where nothing is known, it is |λ| + ‖A‖, which always holds.
    pub errors: Vec<f64>,
    /// The largest ‖Ax − λx‖ of their unit left and right vectors, in the units of A.
    pub residual: f64,
    /// The largest 1/|yᵀx|, or its like for two subspaces.
    pub largest_condition: f64,
    /// The products with A and with Aᵀ.
    pub products: u64,
    /// The solves with A − σI and with its transpose.
    pub solves: u64,
    /// Whether all runs ended before their cap. The errors may be large all the same.
    pub converged: bool,
}

impl Extremal {
    /// With no eigenvalue yet, and no work done.
    pub(super) fn empty() -> Self {
        Self {
            eigenvalues: Vec::new(),
            errors: Vec::new(),
            residual: 0.0,
            largest_condition: 1.0,
            products: 0,
            solves: 0,
            converged: true,
        }
    }

    pub(super) fn push(&mut self, value: c64, error: f64) {
        self.eigenvalues
            .push(Eigenvalue::approximate(value.re, value.im, 1));
        self.errors.push(error);
    }

    pub(super) fn values(&self) -> Vec<c64> {
        let point = |value: &Eigenvalue| c64::new(value.re, value.im);
        self.eigenvalues.iter().map(point).collect()
    }

    /// How many of the leading eigenvalues have six digits of their distance from `top`.
    ///
    /// The first may lie at the top itself, so it is held against the second.
    pub(super) fn vouched(&self, wanted: Wanted, top: f64) -> usize {
        let values = self.values();
        let depth = |rank: usize| top - wanted.key(values[rank.max(1).min(values.len() - 1)]);
        let is_vouched = |&rank: &usize| self.errors[rank] <= TRUSTED_RELATIVE_ERROR * depth(rank);
        (0..values.len()).take_while(is_vouched).count()
    }
}
