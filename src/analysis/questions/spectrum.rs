//! The eigenvalues and the gap.

use serde::Serialize;

use super::gradient::GapGradient;
use super::modes::{self, Modes};
use crate::analysis::routes::gradient::EIGENVALUES_NEEDED;
use crate::analysis::routes::modes::decay;
use crate::analysis::routes::{EigenvalueRoute, FoundEigenvalues, PassedOver};
use crate::analysis::{Answer, Remark, Subject};
use crate::error::bail;
use crate::floating::Ring;
use crate::{Method, Model, Result, Spectrum, text};

/// How to find the eigenvalues.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct SpectrumOptions {
    /// `deflation`, `dense`, `krylov`, `modular` or `formula`. By default, the first of the first three that applies,
    /// or `modular` where that one is in doubt and the entries are exact.
    pub method: Option<Method>,
    /// How many eigenvalues the Krylov method finds. It asks for that method.
    pub count: Option<usize>,
    /// How many of the slowest modes to give, with their vectors.
    pub modes: Option<usize>,
    /// Whether to give the derivative of the gap in each rate or parameter.
    pub gradient: bool,
    /// Another model, whose spectrum at the same rates is given too.
    pub compare: Option<Model>,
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
    /// For a chain that is killed or has transient states: the chance of not yet being absorbed falls as
    /// exp(−rate·t), where t may count steps.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub decay_rate: Option<f64>,
    /// An estimate of its error.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub decay_rate_error: Option<f64>,
    /// The slowest modes, if they were asked for.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub modes: Option<Modes>,
    /// The derivatives of the gap, if they were asked for.
    #[serde(flatten)]
    pub gradient: Option<GapGradient>,
    /// The answer for the model that it is compared with.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub compared: Option<Box<Answer<SpectrumResult>>>,
    /// For the dense solver on the board, how far its eigenvalues are from the exact ones.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rings: Option<Vec<Ring>>,
    /// The methods that were tried first.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub passed_over: Vec<PassedOver>,
}

/// Every eigenvalue with its multiplicity, and the gap. The cost and the limits are the method's.
pub fn spectrum(subject: &Subject, options: &SpectrumOptions) -> Result<Answer<SpectrumResult>> {
    if let Some(model) = options.compare {
        return comparison(subject, model, options);
    }
    let mut route = EigenvalueRoute::new(options.method, options.count, options.seed)?;
    if let Some(count) = options.modes {
        modes::check(subject, count)?;
    }
    if let Some(count) = options
        .modes
        .max(options.gradient.then_some(EIGENVALUES_NEEDED))
    {
        route = route.with_at_least(count);
    }
    let mut answer = answer(subject, route.find(subject)?)?;

    if let Some(count) = options.modes {
        answer.result.modes = Some(modes::modes(
            subject,
            &answer.spectrum,
            count,
            options.seed,
        )?);
    }
    if options.gradient {
        let gradient = GapGradient::of(subject, &answer.spectrum, options.seed)?;
        answer.notes.extend(gradient.note());
        answer.warnings.extend(gradient.warning());
        answer.result.gradient = Some(gradient);
    }
    Ok(answer)
}

/// The answer for `subject`, with that for `model` at its rates.
fn comparison(
    subject: &Subject,
    model: Model,
    options: &SpectrumOptions,
) -> Result<Answer<SpectrumResult>> {
    let other = subject.as_model(model, "--compare")?;
    if options.modes.is_some() {
        bail!(
            Input,
            "the modes are computed for one model at a time; leave --compare out"
        );
    }
    let alone = SpectrumOptions {
        compare: None,
        ..options.clone()
    };

    let mut answer = spectrum(subject, &alone)?;
    let compared = spectrum(&other, &alone).map_err(|error| error.at(model.name()))?;
    for warning in &compared.warnings {
        answer.warn(warning.kind, format!("{}: {warning}", model.name()));
    }
    answer.result.compared = Some(Box::new(compared));
    Ok(answer)
}

/// What was `found`, with what its user should know.
pub(crate) fn answer(subject: &Subject, found: FoundEigenvalues) -> Result<Answer<SpectrumResult>> {
    let warnings = warnings(&found, subject);
    let mut answer = subject.answer(SpectrumResult {
        spectrum: found.spectrum,
        decay_rate: None,
        decay_rate_error: None,
        modes: None,
        gradient: None,
        compared: None,
        rings: found.rings,
        passed_over: found.passed_over,
    });
    answer.warnings = warnings;
    add_decay(&mut answer, subject);

    if let Some(miss) = answer
        .spectrum
        .evidence
        .as_ref()
        .and_then(|evidence| evidence.largest_miss)
    {
        let message = format!(
            "the entries are rounded, and the sum of a row or column is off by up to {}; the error of the gap allows for that",
            text::short(miss)
        );
        answer.note("rounded_chain", message);
    }
    if let (None, Some(given)) = (answer.spectrum.chain, subject.given())
        && let Some(fault) = given.matrix.near_miss(given.labels.as_deref())?
    {
        let mut remark = Remark::nearly_a_chain(&fault);
        if answer.decay_rate.is_some() {
            remark.message = format!(
                "the matrix is taken as a chain that is killed. If no loss is meant: {fault}"
            );
        }
        answer.notes.push(remark);
    }
    Ok(answer)
}

/// The eigenvalues stand whatever becomes of the rate of decay, so its troubles are notes.
fn add_decay(answer: &mut Answer<SpectrumResult>, subject: &Subject) {
    match decay(subject) {
        Ok(None) => {}
        Ok(Some(decay)) => {
            answer.result.decay_rate = Some(decay.rate);
            answer.result.decay_rate_error = Some(decay.error);
            if decay.is_doubtful() {
                let error = text::short(decay.error);
                let message = format!(
                    "the decay rate may be off by {error}; hitting gives mean times to full accuracy"
                );
                answer.note("doubtful_decay_rate", message);
            }
        }
        Err(error) => answer.note(
            "doubtful_decay_rate",
            format!("the decay rate, if this chain has one, is left out: {error}"),
        ),
    }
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
        (Method::Deflation, _) => "these are the eigenvalues of a matrix within rounding of this one; the true eigenvalues may differ from them".to_owned(),
        _ => "some eigenvalues are too ill-conditioned to trust".to_owned(),
    }
}
