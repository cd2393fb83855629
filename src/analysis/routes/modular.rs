//! The modular method on a subject, within a budget, and the gap in what it finds.

use crate::analysis::Subject;
use crate::error::bail;
use crate::matrix::{ClosedClasses, Components};
use crate::modular::{IntegerMatrix, Scope, Structure};
use crate::{Jordan, Matrix, Result, Spectrum, floating, limits};

/// A matrix is sparse if at most this share of its entries are not zero.
const SPARSE_SHARE: f64 = 0.05;
/// A look for a Jordan block may take this many operations for each order³, a few percent of the dense solver's time.
const PEEK_SHARE: f64 = 0.05;

/// The blocks, with the eigenvalues if they take at most `work` operations.
pub(super) fn jordan(subject: &Subject, seed: u64, work: f64) -> Result<Jordan> {
    Structure::new(&subject.integers()?, seed)?.within(work)
}

/// The verdict and the counts, by the cheapest way.
pub(super) fn verdict(subject: &Subject, seed: u64) -> Result<Jordan> {
    let a = subject.integers()?;
    Ok(Structure::in_scope(&a, seed, Scope::for_verdict(&a))?.verdict())
}

/// What `look` sees in the structure, if a survey of under a second shows that.
pub(super) fn glance<T>(
    subject: &Subject,
    seed: u64,
    look: impl FnOnce(&mut Structure<'_>) -> T,
) -> Option<T> {
    let a = subject.integers().ok()?;
    let mut structure =
        Structure::in_scope(&a, seed, Scope::within(&a, limits::CHEAP_WORK)).ok()?;
    Some(look(&mut structure))
}

/// Whether its eigenvalues are known to be within the limits of the method.
pub(super) fn is_in_reach(subject: &Subject) -> bool {
    glance(subject, 0, |structure| {
        structure.expected_work() <= limits::MODULAR_WORK
    }) == Some(true)
}

/// Whether `subject`, which has this `matrix`, has exact entries and a Jordan block that is quick to find.
pub(super) fn is_plainly_defective(subject: &Subject, matrix: &Matrix, seed: u64) -> bool {
    let order = matrix.order() as f64;
    if matrix.nonzeros() as f64 > SPARSE_SHARE * order * order || !subject.is_as_written() {
        return false;
    }
    let verdict = |a: IntegerMatrix| {
        let scope = Scope::within(&a, PEEK_SHARE * order.powi(3));
        Structure::in_scope(&a, seed, scope)
            .ok()?
            .verdict()
            .diagonalizable
    };
    subject.integers().ok().and_then(verdict) == Some(false)
}

/// Every eigenvalue, exactly or in a certified disc, in about `work` operations.
///
/// Where those do not pay for elimination, they are the roots of the minimal polynomial, with no multiplicities.
pub(super) fn spectrum(subject: &Subject, seed: u64, work: f64) -> Result<Spectrum> {
    let a = subject.integers()?;
    let mut structure = Structure::in_scope(&a, seed, Scope::within(&a, work))?;
    let found = structure.eigenvalues_within(work)?;
    if !found.complete && found.roots.is_none() {
        bail!(
            Limit,
            "the exact eigenvalues are past the limit of {work:e} operations, though jordan gives the verdict"
        );
    }
    spectrum_from(found, subject, || structure.absolute_gap(work))
}

/// The spectrum in an answer about `subject` that has its eigenvalues or its roots.
///
/// `sharp_gap` gives the absolute gap of an aperiodic transition matrix, with its error.
pub(super) fn spectrum_from(
    found: Jordan,
    subject: &Subject,
    sharp_gap: impl FnOnce() -> Option<(f64, f64)>,
) -> Result<Spectrum> {
    let matrix = subject.stored()?;
    let Some(chain) = matrix.chain()? else {
        return Ok(Spectrum::certified(found, None));
    };
    let mut spectrum = Spectrum::certified(found, Some(chain.kind));
    let classes = ClosedClasses::of(&matrix, &Components::of(&matrix)?, chain.direction);

    let misses = matrix.misses(Some(chain))?;
    if misses.iter().any(|&miss| miss > 0.0) {
        // The chain that is meant lies within the dense solver's error, which allows for the misses.
        let dense = floating::spectrum_of_matrix(&matrix)?;
        let gaps = spectrum.either_gap().zip(dense.either_gap());
        let error = dense
            .gap_error()
            .zip(gaps)
            .map(|(error, (exact, dense))| error + (exact - dense).abs());
        spectrum.evidence = spectrum
            .evidence
            .map(|evidence| evidence.with_misses(&misses));
        spectrum = spectrum.with_gap_error(error);
    } else if spectrum.discrete.is_some()
        && spectrum.listed()[0].exact == Some(1.into())
        && classes.period(&matrix) == Some(1)
        && let Some((gap, error)) = sharp_gap()
    {
        spectrum = spectrum.with_absolute_gap(gap, error);
    }

    let spectrum = spectrum.with_classes(&classes, &matrix)?;
    Ok(spectrum.normalized_by(subject.total_rate()))
}
