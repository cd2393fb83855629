//! Jordan structure in floating point: two runs of the staircase, which must agree.
//!
//! The second is on a rotated matrix, with ten times the threshold. No decision may be a close call.

mod classification;
mod clusters;
pub(super) mod pattern;
mod staircase;

use std::ops::RangeInclusive;

use faer::{Mat, Par};

use super::balance::round_to_symmetric;
use super::dense::{require_memory, rotated, scaled, singular_values, threads_for};
use super::jordan::classification::{Findings, Thresholds};
use crate::answer::same_structure;
use crate::error::bail;
use crate::matrix::{self, Basis, Matrix};
use crate::{Board, Error, Jordan, JordanEvidence, Method, RankDecision, Result, limits};

const DEFAULT_TOLERANCE: f64 = 1e-12;
/// The same for a matrix of float32, whose entries are off by up to 6e-8 of their size.
const SINGLE_TOLERANCE: f64 = 1e-5;
const TOLERANCES: RangeInclusive<f64> = 1e-16..=1e-2;
/// The threshold of the second run, over that of the first.
const SECOND_RUN: f64 = 10.0;
/// Each step of a staircase magnifies the rounding of those before. So after the first step, a singular
/// value that is kept must be this many times the threshold, or half way to the norm in decades.
const CLEARANCE: f64 = 1e3;
/// The dense matrices that a run holds at once. At a complex point, the staircase's have four times the size.
const STAIRCASE_MATRICES: usize = 28;

/// The settings of the floating-point staircase.
///
/// By default the seed is 0, and the tolerance is 1e-12, or 1e-5 for a matrix that was read from float32.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Staircase {
    tolerance: Option<f64>,
    seed: u64,
}

impl Staircase {
    pub(crate) fn new(tolerance: Option<f64>, seed: u64) -> Result<Self> {
        let settings = Self::default().with_seed(seed);
        tolerance.map_or(Ok(settings), |tolerance| settings.with_tolerance(tolerance))
    }

    /// Whether a tolerance was given, even the usual one.
    pub(crate) fn has_tolerance(self) -> bool {
        self.tolerance.is_some()
    }

    /// Singular values up to `tolerance`·‖A‖₂ count as zero. It must be from 1e-16 to 1e-2.
    pub fn with_tolerance(self, tolerance: f64) -> Result<Self> {
        if !TOLERANCES.contains(&tolerance) {
            bail!(
                Input,
                "the tolerance {tolerance:?} is not from 1e-16 to 1e-2; it is relative to the norm, and 1e-12 is usual"
            );
        }
        Ok(Self {
            tolerance: Some(tolerance),
            ..self
        })
    }

    fn tolerance_for(self, matrix: &Matrix) -> f64 {
        match self.tolerance {
            Some(tolerance) => tolerance,
            None if matrix.is_single() => SINGLE_TOLERANCE,
            None => DEFAULT_TOLERANCE,
        }
    }

    pub(crate) fn seed(self) -> u64 {
        self.seed
    }

    /// The seed of the second run's rotation.
    #[must_use]
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }
}

/// [`jordan_of_matrix`] on M_n, refused before assembly if n is too large.
pub fn jordan(board: &Board, settings: Staircase) -> Result<Jordan> {
    check_staircase_order(board.order())?;
    jordan_of_matrix(&matrix::assemble(board, Basis::States)?, settings)
}

/// The Jordan structure of a matrix within the tolerance of `matrix`, or an undecided verdict.
///
/// An O(order³) decomposition for each step of each cluster tried, twice. Fails past
/// [`limits::STAIRCASE_ORDER`].
pub fn jordan_of_matrix(matrix: &Matrix, settings: Staircase) -> Result<Jordan> {
    jordan_on(matrix, settings, threads_for(matrix.order()))
}

pub(crate) fn check_staircase_order(order: u64) -> Result<()> {
    let remedy = "use a smaller matrix, or another method";
    limits::check_order(
        order,
        limits::STAIRCASE_ORDER,
        "the floating-point staircase",
        remedy,
    )
}

pub(crate) fn jordan_on(matrix: &Matrix, settings: Staircase, threads: Par) -> Result<Jordan> {
    let order = matrix.order();
    check_staircase_order(order as u64)?;
    require_memory(
        STAIRCASE_MATRICES,
        order,
        threads,
        "the floating-point staircase",
    )?;
    let stage = matrix.progress.stage("staircase", 2 * order);

    let (mut a, unit) = scaled(matrix);
    let norm = singular_values(a.as_ref(), threads)?[0];
    if !(unit * norm).is_finite() {
        bail!(
            Limit,
            "the norm of the matrix is past the range of f64, 1.8e308; rescale it"
        );
    }
    let tolerance = settings.tolerance_for(matrix);
    let zero = tolerance * norm;
    let clear = CLEARANCE.min(tolerance.sqrt().recip()) * zero;
    let thresholds = Thresholds { norm, zero, clear };

    let mut first = Findings::new(unit, &stage);
    let outcome = if round_to_symmetric(&mut a, zero).is_some() {
        first.classify_symmetric(&a, zero, threads)
    } else {
        let mut second = Findings::new(unit, &stage);
        run_twice(
            &a,
            [&mut first, &mut second],
            thresholds,
            settings.seed,
            threads,
        )
        .and_then(|()| check_agreement(&first, &second, unit * norm, unit * clear))
    };
    let (jordan, undecided_because) = match outcome {
        Ok(()) => (Jordan::decided(Method::Staircase, first.eigenvalues), None),
        Err(Error::Failed(reason)) => (Jordan::undecided(Method::Staircase), Some(reason)),
        Err(error) => return Err(error),
    };

    let mut decisions = first.decisions;
    decisions.sort_by(|a, b| b.re.total_cmp(&a.re).then(b.im.total_cmp(&a.im)));
    let evidence = JordanEvidence {
        norm: unit * norm,
        tolerance,
        threshold: unit * zero,
        decisions,
        undecided_because,
        failure_bound: None,
    };
    Ok(Jordan {
        evidence: Some(evidence),
        ..jordan
    })
}

fn run_twice(
    a: &Mat<f64>,
    [first, second]: [&mut Findings<'_>; 2],
    thresholds: Thresholds,
    seed: u64,
    threads: Par,
) -> Result<()> {
    first.classify(a, thresholds, threads)?;

    let wider = Thresholds {
        zero: SECOND_RUN * thresholds.zero,
        ..thresholds
    };
    second
        .classify(&rotated(a.as_ref(), seed), wider, threads)
        .map_err(|error| error.at("in the second run"))
}

/// Fails, with the reason for an undecided verdict, unless the first run is firm and the second agrees.
fn check_agreement(
    first: &Findings<'_>,
    second: &Findings<'_>,
    norm: f64,
    clear: f64,
) -> Result<()> {
    let is_close_call = |decision: &RankDecision| {
        decision.step > 1 && decision.smallest_kept.is_some_and(|kept| kept < clear)
    };
    if first.decisions.iter().any(is_close_call) {
        bail!(
            Failed,
            "a singular value that was kept is too near the tolerance to be told from rounding"
        );
    }
    if !same_structure(&first.eigenvalues, &second.eigenvalues, norm) {
        bail!(
            Failed,
            "a second run, on a rotated matrix with ten times the tolerance, found another structure"
        );
    }
    Ok(())
}
