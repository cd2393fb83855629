//! The slowest modes with their vectors, and the decay of a chain that is absorbed or killed.

use faer::c64;

use crate::analysis::Subject;
use crate::answer::TRUSTED_RELATIVE_ERROR;
use crate::error::bail;
use crate::floating::krylov::{self, Eigenvectors, Wanted};
use crate::matrix::ChainKind;
use crate::{Eigenvalue, Matrix, Result, Spectrum, structure, text};

/// A vector whose residual is past this, relative to the norm, is no eigenvector.
const LARGEST_RESIDUAL: f64 = 1e-6;

/// An eigenvalue with one right and one left vector.
pub(crate) struct FoundMode {
    pub(crate) eigenvalue: Eigenvalue,
    pub(crate) vectors: Eigenvectors,
}

/// The rate at which the chance of not yet being absorbed falls.
pub(crate) struct Decay {
    pub(crate) rate: f64,
    pub(crate) error: f64,
}

impl Decay {
    /// Whether its error leaves it too few digits.
    pub(crate) fn is_doubtful(&self) -> bool {
        self.error > TRUSTED_RELATIVE_ERROR * self.rate
    }
}

/// The modes of the `count` slowest eigenvalues that `spectrum` lists.
///
/// On the board they begin its Jordan chains. Floating point could not part those from the later vectors.
pub(crate) fn of_spectrum(
    subject: &Subject,
    spectrum: &Spectrum,
    count: usize,
    seed: u64,
) -> Result<Vec<FoundMode>> {
    let matrix = subject.stored()?;
    let kind = matrix.chain_or_killed()?.map(|chain| chain.kind);
    let wanted = match kind {
        Some(ChainKind::Transition) if spectrum.chain.is_some() || spectrum.complete => {
            Wanted::LargestModulus
        }
        _ => Wanted::Rightmost,
    };

    let listed = spectrum.listed();
    let point = |eigenvalue: &Eigenvalue| c64::new(eigenvalue.re, eigenvalue.im);
    let ranking = wanted.ranking(&listed.iter().map(point).collect::<Vec<_>>());
    let eigenvalues: Vec<&Eigenvalue> = ranking
        .iter()
        .take(count)
        .map(|&index| &listed[index])
        .collect();

    let exact: Option<Vec<_>> = eigenvalues.iter().map(|own| own.exact.as_ref()).collect();
    let vectors = match subject.closed_forms().zip(exact) {
        Some((board, exact)) => {
            let complex = |vector: Vec<f64>| vector.into_iter().map(c64::from).collect();
            let measured = |value: &crate::Rational| {
                let [right, left] = structure::eigenvectors(board, &value.0)?.map(complex);
                Eigenvectors::measured(&matrix, value.to_f64().into(), right, left)
            };
            exact.into_iter().map(measured).collect::<Result<_>>()?
        }
        None => {
            let values: Vec<c64> = eigenvalues.iter().copied().map(point).collect();
            krylov::eigenvectors(&matrix, &values, wanted, seed)?
        }
    };

    check_residuals(&matrix, &vectors)?;
    let mode = |(eigenvalue, vectors): (&Eigenvalue, _)| FoundMode {
        eigenvalue: eigenvalue.clone(),
        vectors,
    };
    Ok(eigenvalues.into_iter().zip(vectors).map(mode).collect())
}

fn check_residuals(matrix: &Matrix, vectors: &[Eigenvectors]) -> Result<()> {
    let allowed = LARGEST_RESIDUAL * matrix.norm_bound().max(matrix.unit());
    match vectors.iter().position(|own| own.residual > allowed) {
        Some(index) => bail!(
            Failed,
            "the vectors of mode {} keep a residual of {}; ask for fewer modes",
            index + 1,
            text::short(vectors[index].residual)
        ),
        None => Ok(()),
    }
}

/// `None` unless `subject` is killed or has transient states, and for a transition matrix that leaves them all in a
/// bounded number of steps.
pub(crate) fn decay(subject: &Subject) -> Result<Option<Decay>> {
    // With positive rates a model has no transient state, and its matrix need not be assembled to see that.
    if let Some(model) = subject.model() {
        let is_positive = model.rates().x().iter().all(|rate| !rate.is_zero());
        if is_positive || subject.order() > crate::limits::SOLVER_ORDER as u64 {
            return Ok(None);
        }
    }
    let matrix = subject.stored()?;
    let Some(chain) = matrix.chain_or_killed()? else {
        return Ok(None);
    };
    let Some(found) = krylov::of_transient_states(&matrix)? else {
        return Ok(None);
    };

    let (largest, error) = (found.eigenvalues[0].re, found.errors[0]);
    let (rate, error) = match chain.kind {
        ChainKind::Generator => (-largest, error),
        ChainKind::Transition => (-largest.ln(), error / largest),
    };
    Ok(rate.is_finite().then_some(Decay {
        rate: rate.max(0.0) + 0.0,
        error: error.min(f64::MAX),
    }))
}
