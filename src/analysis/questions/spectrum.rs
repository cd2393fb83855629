//! The eigenvalues and the gap.

use serde::Serialize;

use crate::analysis::routes::{EigenvalueRoute, FoundEigenvalues, PassedOver};
use crate::analysis::{Answer, Remark, Subject};
use crate::floating::Ring;
use crate::{Method, Result, Spectrum, text};

/// How to find the eigenvalues.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct SpectrumOptions {
    /// `deflation`, `dense`, `krylov`, `modular` or `formula`. By default, the first of the first three that applies,
    /// or `modular` where that one is in doubt and the entries are exact.
    pub method: Option<Method>,
    /// How many eigenvalues the Krylov method finds. It asks for that method.
    pub count: Option<usize>,
    /// The seed of all random choices.
    pub seed: u64,
}

/// The result of [`spectrum`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct SpectrumResult {
    /// The eigenvalues, the gap and the evidence.
    #[serde(flatten)]
    pub spectrum: Spectrum,
    /// For the dense solver on the board, how far its eigenvalues are from the exact ones.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rings: Option<Vec<Ring>>,
    /// The methods that were tried first.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub passed_over: Vec<PassedOver>,
}

/// Every eigenvalue with its multiplicity, and the gap. The cost and the limits are the method's.
pub fn spectrum(subject: &Subject, options: &SpectrumOptions) -> Result<Answer<SpectrumResult>> {
    let route = EigenvalueRoute::new(options.method, options.count, options.seed)?;
    answer(subject, route.find(subject)?)
}

/// What was `found`, with what its user should know.
pub(crate) fn answer(subject: &Subject, found: FoundEigenvalues) -> Result<Answer<SpectrumResult>> {
    let warnings = warnings(&found, subject);
    let mut answer = subject.answer(SpectrumResult {
        spectrum: found.spectrum,
        rings: found.rings,
        passed_over: found.passed_over,
    });
    answer.warnings = warnings;

    if let Some(miss) = answer
        .spectrum
        .evidence
        .as_ref()
        .and_then(|evidence| evidence.largest_miss)
    {
        let message = format!(
            "the entries are rounded, and a line misses its sum by up to {}; the error of the gap allows for that",
            text::short(miss)
        );
        answer.note("rounded_chain", message);
    }
    if let (None, Some(given)) = (answer.spectrum.chain, subject.given())
        && let Some(fault) = given.matrix.near_miss(given.labels.as_deref())?
    {
        answer.notes.push(Remark::nearly_a_chain(&fault));
    }
    Ok(answer)
}

fn warnings(found: &FoundEigenvalues, subject: &Subject) -> Vec<Remark> {
    let spectrum = &found.spectrum;
    let mut warnings = Vec::new();
    if spectrum.has_doubtful_eigenvalues() {
        let mut message = ill_conditioning(spectrum);
        message.extend(found.advice(subject).map(|advice| format!("; {advice}")));
        warnings.push(Remark::new("ill_conditioned", message));
    }
    if let Some(error) = spectrum.gap_error().filter(|_| spectrum.has_doubtful_gap()) {
        let message = format!("rounding may have moved the gap by {}", text::short(error));
        warnings.push(Remark::new("doubtful_gap", message));
    }
    warnings
}

fn ill_conditioning(spectrum: &Spectrum) -> String {
    let error = spectrum
        .evidence
        .as_ref()
        .and_then(|evidence| evidence.eigenvalue_error);
    match (spectrum.method, error) {
        (Method::Krylov, Some(error)) => format!("some of these eigenvalues may be off by {}", text::short(error)),
        (Method::Deflation, _) => "these are the eigenvalues of a matrix within rounding of this one, whose own may differ".to_owned(),
        _ => "some eigenvalues are too ill-conditioned to trust".to_owned(),
    }
}
