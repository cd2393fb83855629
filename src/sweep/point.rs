//! The results at one point of a sweep, from the eigenvalue forms or from a dense matrix.

use faer::Par;

use super::Plan;
use super::point_rates::PointRates;
use super::spacings::Spacings;
use crate::analysis::Subject;
use crate::analysis::routes::{krylov, modular};
use crate::error::bail;
use crate::matrix::{self, Basis};
use crate::{DiscreteGap, Result, Spectrum, floating};

/// The results at one point.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Point {
    /// The varied values, in the order of [`Sweep::names`](super::Sweep::names).
    pub inputs: Vec<f64>,
    /// The gap. `None` for n = 1, and where the modular method gives only the verdict.
    pub gap: Option<f64>,
    /// The gap over the sum of the rates. `None` also where all rates are zero.
    pub normalized_gap: Option<f64>,
    /// One over the gap. `None` also where the gap is 0.
    pub relaxation_time: Option<f64>,
    /// The verdict. `None` if it was not asked for, or is undecided.
    pub diagonalizable: Option<bool>,
    /// If asked for, each eigenvalue as (re, im, multiplicity), from the largest down. Where zero rates
    /// merge some, the first has their whole multiplicity and the others 0, so each keeps its place.
    pub eigenvalues: Vec<(f64, f64, u64)>,
    /// Under the dense and the Krylov method, the largest condition number of an eigenvalue.
    pub condition: Option<f64>,
    /// A bound on the gap's absolute error, unless it comes from a model's exact forms.
    pub gap_error: Option<f64>,
    /// Whether that leaves the gap fewer than six digits.
    pub has_doubtful_gap: bool,
    /// Under the dense method on the board, whether a decided verdict is that of the exact route.
    pub agrees_with_exact: Option<bool>,
    /// Under the modular method, the most that the chance of a wrong answer can be.
    pub failure_bound: Option<f64>,
    /// Where the point is a transition matrix, what stands for its gap.
    pub discrete: Option<DiscreteGap>,
    /// If asked for, the mean rate at which new bins open. `None` also where the law is not unique.
    pub front_speed: Option<f64>,
    /// Whether the matrix is no Markov chain at this point.
    pub(crate) is_no_chain: bool,
}

impl Point {
    /// Evaluates the eigenvalue forms, in O(n). `verdict` is the exact route's, if it was asked for.
    pub(super) fn by_forms(
        plan: &Plan,
        inputs: Vec<f64>,
        rates: &PointRates,
        spacings: &Spacings,
        verdict: Option<bool>,
    ) -> Self {
        let finite = |value: f64| value.is_finite().then_some(value);
        let gap = spacings.gap(&rates.values);
        let total_rate: f64 = rates.values.iter().sum();
        let eigenvalues = if plan.eigenvalues {
            spacings.eigenvalues(&rates.values, rates.positive)
        } else {
            Vec::new()
        };

        Self {
            inputs,
            gap,
            normalized_gap: gap.and_then(|gap| finite(gap / total_rate)),
            relaxation_time: gap.and_then(|gap| finite(gap.recip())),
            diagonalizable: verdict,
            eigenvalues,
            ..Self::default()
        }
    }

    /// Solves the dense eigenproblem, in O(8^n), and holds its verdict against `exact_verdict`.
    ///
    /// Each point runs on one thread, so its digits do not depend on how many there are.
    pub(super) fn by_dense_solver(
        plan: &Plan,
        inputs: Vec<f64>,
        rates: &PointRates,
        exact_verdict: Option<bool>,
    ) -> Result<Self> {
        let board = rates.board(plan)?;
        let spectrum = floating::spectrum_on(&board, true, Par::Seq)?;
        let diagonalizable = if plan.diagonalizable {
            let generator = matrix::assemble(&board, Basis::States)?;
            floating::jordan_on(&generator, plan.staircase, Par::Seq)?.diagonalizable
        } else {
            None
        };
        let agrees_with_exact = diagonalizable
            .zip(exact_verdict)
            .map(|(dense, exact)| dense == exact);

        Ok(Self {
            diagonalizable,
            agrees_with_exact,
            ..Self::of_spectrum(plan, inputs, &spectrum)
        })
    }

    /// Finds a few eigenvalues of the sparse M_n. A doubtful gap is kept, with its error.
    pub(super) fn by_krylov(plan: &Plan, inputs: Vec<f64>, rates: &PointRates) -> Result<Self> {
        let generator = matrix::assemble(&rates.board(plan)?, Basis::States)?;
        let generator = generator.with_progress(plan.progress.clone());
        let (spectrum, _) =
            krylov::estimate(&generator, plan.krylov_count(), plan.staircase.seed())?;
        Ok(Self::of_spectrum(
            plan,
            inputs,
            &spectrum.normalized_by(rates.values.iter().sum()),
        ))
    }

    /// Runs the modular method on `subject`. Where the eigenvalues would take long, the verdict may stand alone.
    pub(super) fn by_primes(plan: &Plan, inputs: Vec<f64>, subject: &Subject) -> Result<Self> {
        let found = modular::jordan(subject, plan.staircase.seed())?;
        let diagonalizable = found.diagonalizable.filter(|_| plan.diagonalizable);
        let failure_bound = found
            .evidence
            .as_ref()
            .and_then(|evidence| evidence.failure_bound);

        let point = if found.complete {
            Self::of_spectrum(plan, inputs, &modular::spectrum_from(found, subject)?)
        } else if plan.diagonalizable && !plan.eigenvalues {
            Self {
                inputs,
                ..Self::default()
            }
        } else {
            bail!(
                Limit,
                "the exact eigenvalues are past the limit of the modular method; --diagonalizable alone goes further"
            );
        };
        Ok(Self {
            diagonalizable,
            failure_bound,
            ..point
        })
    }

    pub(super) fn of_spectrum(plan: &Plan, inputs: Vec<f64>, spectrum: &Spectrum) -> Self {
        let evidence = spectrum.evidence.as_ref();
        let listed = spectrum.eigenvalues.iter().filter(|_| plan.eigenvalues);
        Self {
            inputs,
            gap: spectrum.gap,
            normalized_gap: spectrum.normalized_gap,
            relaxation_time: spectrum.relaxation_time,
            eigenvalues: listed
                .map(|value| (value.re, value.im, value.multiplicity))
                .collect(),
            condition: evidence.and_then(|evidence| evidence.largest_condition),
            gap_error: evidence.and_then(|evidence| evidence.gap_error),
            has_doubtful_gap: spectrum.has_doubtful_gap(),
            discrete: spectrum.discrete,
            is_no_chain: spectrum.chain.is_none(),
            ..Self::default()
        }
    }
}
