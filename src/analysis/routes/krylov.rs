//! The Krylov method behind the front door: which end of the spectrum it seeks, and when it vouches for it.

use crate::analysis::Subject;
use crate::answer::TRUSTED_RELATIVE_ERROR;
use crate::error::bail;
use crate::floating::krylov::{self, Request, Wanted};
use crate::matrix::{ChainKind, ClosedClasses, Components};
use crate::{Matrix, Method, Result, Spectrum, SpectrumEvidence, text};

/// How many eigenvalues it finds unless it is told.
pub(super) const DEFAULT_COUNT: usize = 6;

/// As [`estimate`]. If it `must_vouch`, it fails where that leaves the gap, or without one the first eigenvalue,
/// fewer than six digits.
pub(super) fn spectrum(
    subject: &Subject,
    count: usize,
    seed: u64,
    must_vouch: bool,
) -> Result<Spectrum> {
    let (spectrum, first_error) = estimate(&*subject.stored()?, count, seed, None)?;

    let is_doubtful = match spectrum.chain {
        Some(_) => spectrum.has_doubtful_gap(),
        None => first_error > TRUSTED_RELATIVE_ERROR * spectrum.eigenvalues[0].modulus(),
    };
    if is_doubtful && must_vouch {
        let (what, error) = spectrum
            .gap_error()
            .map_or(("the first eigenvalue", first_error), |error| {
                ("the gap", error)
            });
        bail!(
            Failed,
            "the Krylov method cannot vouch for six digits of {what}, which may be off by {}",
            text::short(error)
        );
    }
    Ok(spectrum.normalized_by(subject.total_rate()))
}

/// The spectrum of a chain if the method vouches for its gap within a `budget` of operations.
pub(super) fn quick_gap(subject: &Subject, seed: u64, budget: f64) -> Option<Spectrum> {
    let matrix = subject.stored().ok()?;
    matrix.chain().ok()??;
    let (spectrum, _) = estimate(&matrix, DEFAULT_COUNT, seed, Some(budget)).ok()?;
    let is_vouched = spectrum.gap_error().is_some() && !spectrum.has_doubtful_gap();
    is_vouched.then(|| spectrum.normalized_by(subject.total_rate()))
}

/// The `count` rightmost eigenvalues, or for a transition matrix the largest, and the error of the first.
fn estimate(
    matrix: &Matrix,
    count: usize,
    seed: u64,
    budget: Option<f64>,
) -> Result<(Spectrum, f64)> {
    let chain = matrix.chain()?;
    let kind = chain.map(|chain| chain.kind);
    let wanted = match kind {
        Some(ChainKind::Transition) => Wanted::LargestModulus,
        _ => Wanted::Rightmost,
    };
    let found = krylov::of_matrix(
        matrix,
        &Request {
            wanted,
            count,
            seed,
            budget,
        },
    )?;

    let evidence = SpectrumEvidence::default().with_misses(&matrix.misses(chain)?);
    let error = |index: usize| found.errors.get(index).copied();
    let evidence = SpectrumEvidence {
        residual: Some(found.residual),
        largest_condition: Some(found.largest_condition),
        eigenvalue_error: (0..found.errors.len()).filter_map(error).reduce(f64::max),
        products: Some(found.products),
        solves: Some(found.solves).filter(|&solves| solves > 0),
        ..evidence
    };

    let mut spectrum = Spectrum::approximate(Method::Krylov, found.eigenvalues, kind, evidence)
        .with_gap_error(error(1));
    spectrum.complete = false;
    if let Some(chain) = chain {
        let classes = ClosedClasses::of(matrix, &Components::of(matrix)?, chain.direction);
        spectrum = spectrum.with_classes(&classes, matrix)?;
    }
    Ok((spectrum, error(0).unwrap_or(f64::MAX)))
}
