//! The eigenvalues and the gap.

use serde::Serialize;

use crate::analysis::routes::{self, PassedOver};
use crate::analysis::routes::{krylov, modular};
use crate::analysis::{Answer, Remark, Source, Subject};
use crate::answer::TRUSTED_RELATIVE_ERROR;
use crate::error::bail;
use crate::floating::{self, Ring};
use crate::{Board, Method, Result, Spectrum, structure, text, theory};

/// Past this order, a gap that is wanted only beside another answer comes from the Krylov method.
const QUICK_DENSE_ORDER: u64 = 1 << 11;

/// How to find the eigenvalues.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct SpectrumOptions {
    /// `deflation`, `dense`, `krylov`, `modular` or `formula`. By default, the first of the first three that applies.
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

impl SpectrumResult {
    pub(crate) fn new(spectrum: Spectrum) -> Self {
        Self {
            spectrum,
            rings: None,
            passed_over: Vec::new(),
        }
    }
}

/// Every eigenvalue with its multiplicity, and the gap. The cost and the limits are the method's.
pub fn spectrum(subject: &Subject, options: &SpectrumOptions) -> Result<Answer<SpectrumResult>> {
    let requested = method_for_count(options.method, options.count)?;
    first_of(subject, requested, routes::FOR_EIGENVALUES, options)
}

/// The method that was asked for, by name or with a `count`.
pub(crate) fn method_for_count(
    method: Option<Method>,
    count: Option<usize>,
) -> Result<Option<Method>> {
    match (method, count) {
        (_, None) => Ok(method),
        (None | Some(Method::Krylov), Some(_)) => Ok(Some(Method::Krylov)),
        (Some(method), Some(_)) => bail!(
            Input,
            "the {method} method finds all eigenvalues; leave --count out"
        ),
    }
}

/// As [`spectrum`], where the dense solver would not take minutes.
pub(crate) fn quick_spectrum(subject: &Subject, seed: u64) -> Result<Answer<SpectrumResult>> {
    let defaults = match subject.order() {
        ..=QUICK_DENSE_ORDER => routes::FOR_EIGENVALUES,
        _ => &[Method::Deflation, Method::Krylov],
    };
    let options = SpectrumOptions {
        seed,
        ..SpectrumOptions::default()
    };
    first_of(subject, None, defaults, &options)
}

fn first_of(
    subject: &Subject,
    requested: Option<Method>,
    defaults: &[Method],
    options: &SpectrumOptions,
) -> Result<Answer<SpectrumResult>> {
    let attempt = |method| by_method(subject, method, options);
    let (result, passed_over) = routes::first_that_applies(requested, defaults, attempt)?;
    with_remarks(
        subject,
        SpectrumResult {
            passed_over,
            ..result
        },
    )
}

/// `result`, with what its user should know.
pub(crate) fn with_remarks(
    subject: &Subject,
    result: SpectrumResult,
) -> Result<Answer<SpectrumResult>> {
    let mut answer = subject.answer(result);
    add_remarks(&mut answer);
    if let (None, Source::Matrix(given)) = (answer.spectrum.chain, &subject.source)
        && let Some(fault) = given.matrix.near_miss(given.labels.as_deref())?
    {
        answer.notes.push(Remark::nearly_a_chain(&fault));
    }
    Ok(answer)
}

fn by_method(
    subject: &Subject,
    method: Method,
    options: &SpectrumOptions,
) -> Result<SpectrumResult> {
    if method == Method::Dense {
        routes::check_dense_default(options.method, subject.order())?;
    }
    if let (Method::Dense, Some(board)) = (method, subject.board()) {
        return dense_against_exact(board);
    }

    let spectrum = match (method, &subject.source) {
        (Method::Deflation, Source::Model(board)) => structure::spectrum(board)?,
        (Method::Deflation, Source::Matrix(given)) => structure::spectrum_of_matrix(&given.matrix)?,
        (Method::Dense, Source::Model(board)) => floating::spectrum(board)?,
        (Method::Dense, Source::Matrix(given)) => floating::spectrum_of_matrix(&given.matrix)?,
        (Method::Krylov, _) => krylov::spectrum(
            subject,
            options.count.unwrap_or(krylov::DEFAULT_COUNT),
            options.seed,
        )?,
        (Method::Modular, _) => modular::spectrum(subject, options.seed)?,
        (Method::Formula, _) => theory::spectrum(subject.formula_rates()?),
        _ => return Err(routes::not_for("eigenvalues", method)),
    };
    Ok(SpectrumResult::new(spectrum))
}

/// The dense solver on the board. The exact eigenvalues tell its errors, so it needs no condition numbers.
fn dense_against_exact(board: &Board) -> Result<SpectrumResult> {
    let mut spectrum = floating::quick_spectrum(board)?;
    let exact = structure::spectrum(board)?;
    let rings = floating::rings(&spectrum, &exact)?;

    if let Some(evidence) = &mut spectrum.evidence {
        evidence.ill_conditioned = Some(rings.iter().any(|ring| ring.ill_conditioned));
        // The exact gap has itself been rounded to an `f64`.
        let error = |(found, exact): (f64, f64)| (found - exact).abs() + f64::EPSILON * exact;
        evidence.gap_error = spectrum.gap.zip(exact.gap).map(error);
    }
    Ok(SpectrumResult {
        rings: Some(rings),
        ..SpectrumResult::new(spectrum)
    })
}

fn add_remarks(answer: &mut Answer<SpectrumResult>) {
    let Some(evidence) = answer.spectrum.evidence.clone() else {
        return;
    };

    if let Some(miss) = evidence.largest_miss {
        let message = format!(
            "the entries are rounded, and a line misses its sum by up to {}; the error of the gap allows for that",
            text::short(miss)
        );
        answer.note("rounded_chain", message);
    }
    let largest = answer
        .spectrum
        .eigenvalues
        .iter()
        .map(|value| value.modulus())
        .fold(0.0, f64::max);
    if let Some(error) = evidence.eigenvalue_error
        && answer.spectrum.method == Method::Krylov
        && error > TRUSTED_RELATIVE_ERROR * largest
    {
        answer.warn(
            "ill_conditioned",
            format!(
                "some of these eigenvalues may be off by {}; --method modular is exact",
                text::short(error)
            ),
        );
    }
    if evidence.ill_conditioned == Some(true) {
        answer.warn("ill_conditioned", ill_conditioning(answer));
    }
    if let Some(error) = evidence
        .gap_error
        .filter(|_| answer.spectrum.has_doubtful_gap())
    {
        answer.warn(
            "doubtful_gap",
            format!("rounding may have moved the gap by {}", text::short(error)),
        );
    }
}

fn ill_conditioning(result: &SpectrumResult) -> &'static str {
    if result.spectrum.method == Method::Deflation {
        "these are the eigenvalues of a matrix within rounding of this one, whose own may differ; --method modular is exact for the entries as written, and --rates for the board"
    } else if result.rings.is_some() {
        "these eigenvalues are too ill-conditioned to trust; --method deflation is exact"
    } else {
        "some eigenvalues are too ill-conditioned to trust; --method modular is exact, and hgb pseudospectrum shows how far they can move"
    }
}
