//! The modular method behind the front door: how much it may cost, and when it gives way to the staircase.

use crate::analysis::{Source, Subject};
use crate::error::bail;
use crate::matrix::{ChainKind, ClosedClasses, Components};
use crate::modular::{IntegerMatrix, Structure};
use crate::{Error, Jordan, JordanBlocks, Method, Result, Spectrum, floating, limits};

/// The operations for eigenvalues that nobody asked to be exact, where the staircase could serve: some seconds.
const UNASKED_WORK: f64 = 1.2e10;
/// The operations for a second opinion: under a second. Its elimination takes the cube of the order.
const CHEAP_WORK: f64 = 1e9;

pub(crate) fn integers(subject: &Subject) -> Result<IntegerMatrix> {
    match &subject.source {
        Source::Model(board) => IntegerMatrix::of_board(board),
        Source::Matrix(given) => IntegerMatrix::of_matrix(&given.matrix),
    }
}

/// Whether the entries are exact: those of a model, or integers, fractions and short decimals.
pub(crate) fn is_as_written(subject: &Subject) -> bool {
    match &subject.source {
        Source::Model(_) => true,
        Source::Matrix(given) => given.matrix.is_as_written(),
    }
}

/// The method within its own limits.
pub(crate) fn jordan(subject: &Subject, seed: u64) -> Result<Jordan> {
    Structure::new(&integers(subject)?, seed)?.within(limits::MODULAR_WORK)
}

/// The method as a default. For a file that the staircase could take, it must list all eigenvalues, and soon.
pub(crate) fn jordan_by_default(subject: &Subject, seed: u64) -> Result<Jordan> {
    if !is_as_written(subject) {
        bail!(
            NotApplicable,
            "the entries look rounded, as some have more than 12 digits"
        );
    }
    let Source::Matrix(given) = &subject.source else {
        return jordan(subject, seed);
    };
    if given.matrix.order() > limits::STAIRCASE_ORDER {
        return jordan(subject, seed);
    }

    let give_way = |error| match error {
        Error::Limit(reason) => Error::NotApplicable(reason),
        other => other,
    };
    let a = integers(subject).map_err(give_way)?;
    let mut structure = Structure::new(&a, seed).map_err(give_way)?;
    let found = structure.within(UNASKED_WORK)?;
    if found.complete {
        return Ok(found);
    }
    if !structure.is_simple() {
        bail!(NotApplicable, "the exact eigenvalues would take long");
    }
    Ok(with_simple_eigenvalues(
        found,
        floating::spectrum_of_matrix(&given.matrix)?,
    ))
}

/// A `verdict` that all eigenvalues are simple, with the values of the `dense` solver.
fn with_simple_eigenvalues(verdict: Jordan, dense: Spectrum) -> Jordan {
    let mut eigenvalues = Vec::new();
    for mut eigenvalue in dense.eigenvalues {
        eigenvalue.radius = Some(None);
        eigenvalues.push(eigenvalue.with_blocks(JordanBlocks::from_weyr(&[1])));
    }
    Jordan {
        evidence: verdict.evidence,
        dense_evidence: dense.evidence,
        ..Jordan::decided(Method::Modular, eigenvalues)
    }
}

/// The exact structure of a matrix as written, or at least its verdict, if that is cheap.
pub(crate) fn second_opinion(subject: &Subject, seed: u64) -> Option<Jordan> {
    if !is_as_written(subject) || (subject.order() as f64).powi(3) > CHEAP_WORK {
        return None;
    }
    let a = integers(subject).ok()?;
    Structure::new(&a, seed).ok()?.within(CHEAP_WORK).ok()
}

/// Every eigenvalue, exactly or in a certified disc.
pub(crate) fn spectrum(subject: &Subject, seed: u64) -> Result<Spectrum> {
    let remedy = "jordan still gives the verdict, and the other methods the gap";
    limits::check_order(
        subject.order(),
        limits::ELIMINATION_ORDER,
        "exact eigenvalues",
        remedy,
    )?;
    let found = jordan(subject, seed)?;
    if !found.complete {
        bail!(
            Limit,
            "the exact eigenvalues are past the limit of {:e} operations; {remedy}",
            limits::MODULAR_WORK
        );
    }
    spectrum_from(found, subject)
}

/// The spectrum in a complete answer about `subject`.
pub(crate) fn spectrum_from(found: Jordan, subject: &Subject) -> Result<Spectrum> {
    let matrix = match &subject.source {
        Source::Model(board) => {
            let total = crate::rational::nearest(&board.rates().total());
            return Ok(Spectrum::certified(found, Some(ChainKind::Generator)).normalized_by(total));
        }
        Source::Matrix(given) => &given.matrix,
    };

    let Some(chain) = matrix.chain()? else {
        return Ok(Spectrum::certified(found, None));
    };
    let mut spectrum = Spectrum::certified(found, Some(chain.kind));

    let misses = matrix.misses(Some(chain))?;
    if misses.iter().any(|&miss| miss > 0.0) {
        // The chain that is meant lies within the dense solver's bound, which allows for the misses.
        let dense = floating::spectrum_of_matrix(matrix)?;
        let gaps = spectrum.either_gap().zip(dense.either_gap());
        let error = dense
            .gap_error()
            .zip(gaps)
            .map(|(error, (exact, dense))| error + (exact - dense).abs());
        spectrum.evidence = spectrum
            .evidence
            .map(|evidence| evidence.with_misses(&misses));
        spectrum = spectrum.with_gap_error(error);
    }

    let classes = ClosedClasses::of(matrix, &Components::of(matrix)?, chain.direction);
    spectrum.with_classes(&classes, matrix)
}
