//! The derivative of the gap in each rate: from the eigenvalues as forms, or from the vectors of a simple one.

use faer::c64;

use super::modes;
use crate::analysis::Subject;
use crate::floating::krylov::Eigenvectors;
use crate::matrix::ChainKind;
use crate::{Board, Eigenvalue, Error, Matrix, Result, Spectrum, structure};

/// The law, the gap's eigenvalue, its conjugate, and the next one.
pub(crate) const EIGENVALUES_NEEDED: usize = 4;
/// Two rates of decay count as different if they are so many times the gap's error apart.
const SEPARATION: f64 = 100.0;

const CROSSING: &str = "eigenvalues with different slopes cross at the gap";
const MULTIPLE: &str = "the gap's eigenvalue is multiple, or another is as slow to within rounding. At a crossing or a Jordan block there is none. If it is multiple for all values, there may be one, which this method cannot find";
const UNKNOWN_MULTIPLICITY: &str =
    "the multiplicity of the gap's eigenvalue is not known at this order";
const ILL_CONDITIONED: &str = "the gap's vectors are too ill-conditioned to give one";
const NOT_SMOOTH: &str = "an entry has none, or the second modulus is 0";

/// The gap's derivatives.
pub(crate) struct Slopes {
    pub(crate) method: &'static str,
    /// By the name of the rate or parameter.
    pub(crate) values: Vec<(String, Option<f64>)>,
    /// An estimate of their largest error, unless they are exact.
    pub(crate) error: Option<f64>,
    /// Why some are missing.
    pub(crate) reason: Option<&'static str>,
}

/// The slopes of the gap in the `spectrum` of `subject`, which must be a chain with two states or more.
pub(crate) fn slopes(subject: &Subject, spectrum: &Spectrum, seed: u64) -> Result<Slopes> {
    match subject.closed_forms() {
        Some(board) => of_forms(board),
        None => of_vectors(subject, spectrum, seed),
    }
}

/// Deflation gives the eigenvalues as linear forms in the rates, whatever their Jordan blocks.
fn of_forms(board: &Board) -> Result<Slopes> {
    let forms = structure::eigenvalue_forms(board.model(), board.n(), &board.progress)?;
    let nonzero = || forms.iter().skip(1).map(|&(form, _)| form);
    let largest = nonzero().map(|form| form.evaluate(board.rates().x())).max();
    let slowest: Vec<_> = nonzero()
        .filter(|form| Some(form.evaluate(board.rates().x())) == largest)
        .collect();

    let slope = |j: usize| {
        let common = slowest.first()?.coefficient(j);
        let all_agree = slowest.iter().all(|form| form.coefficient(j) == common);
        all_agree.then_some(f64::from(-common))
    };
    let values: Vec<_> = (0..board.n())
        .map(|j| (format!("x{j}"), slope(j)))
        .collect();
    Ok(Slopes {
        method: "deflation",
        reason: values
            .iter()
            .any(|(_, slope)| slope.is_none())
            .then_some(CROSSING),
        values,
        error: None,
    })
}

/// A simple eigenvalue with the vectors x and y moves by yᵀA′x / yᵀx.
fn of_vectors(subject: &Subject, spectrum: &Spectrum, seed: u64) -> Result<Slopes> {
    let (matrix, parameters) = subject.parameters()?;
    let none = |reason| Slopes {
        method: "vectors",
        values: parameters
            .iter()
            .map(|(name, _)| (name.clone(), None))
            .collect(),
        error: None,
        reason: Some(reason),
    };
    if spectrum.roots.is_some() {
        return Ok(none(UNKNOWN_MULTIPLICITY));
    }
    let norm = subject.stored()?.norm_bound();
    let Some(separation) = separation(spectrum, norm) else {
        return Ok(none(MULTIPLE));
    };
    let mode = match modes::of_spectrum(subject, spectrum, 2, seed) {
        Err(Error::Failed(_)) => return Ok(none(ILL_CONDITIONED)),
        found => found?.swap_remove(1),
    };

    let Eigenvectors {
        right,
        left,
        residual,
    } = &mode.vectors;
    let overlap: c64 = left.iter().zip(right).map(|(y, x)| y * x).sum();
    let eigenvalue = c64::new(mode.eigenvalue.re, mode.eigenvalue.im);
    // The gap falls as the eigenvalue moves in this direction.
    let outward = match spectrum.chain {
        Some(ChainKind::Transition) => eigenvalue / eigenvalue.norm(),
        _ => c64::ONE,
    };

    let mut values = Vec::new();
    let mut derivative_norm: f64 = 0.0;
    for (name, value) in &parameters {
        let derivative = matrix.derivative(name, *value)?;
        derivative_norm = derivative_norm.max(derivative.as_ref().map_or(0.0, Matrix::norm_bound));
        let slope = derivative.map(|derivative| {
            let entries = derivative.nonzero_entries();
            let moved: c64 = entries
                .map(|(row, column, entry)| left[row] * right[column] * entry)
                .sum();
            0.0 - (outward.conj() * moved / overlap).re
        });
        values.push((name.clone(), slope.filter(|slope| slope.is_finite())));
    }

    // Each vector errs by about its residual times the condition number, over the distance to the next eigenvalue.
    let condition = overlap.norm().recip();
    let vector_error = (residual + f64::EPSILON * norm) * condition / separation;
    let error = 4.0 * vector_error * condition * derivative_norm;
    if error.is_nan() || error > derivative_norm {
        return Ok(none(ILL_CONDITIONED));
    }
    Ok(Slopes {
        method: "vectors",
        reason: values
            .iter()
            .any(|(_, slope)| slope.is_none())
            .then_some(NOT_SMOOTH),
        values,
        error: Some(error),
    })
}

/// The distance from the gap's eigenvalue to the nearest other. `None` unless only its conjugate is as slow.
fn separation(spectrum: &Spectrum, norm: f64) -> Option<f64> {
    let size = |eigenvalue: &Eigenvalue| match spectrum.chain {
        Some(ChainKind::Transition) => eigenvalue.modulus(),
        _ => eigenvalue.re,
    };
    let mut eigenvalues: Vec<&Eigenvalue> = spectrum.eigenvalues.iter().collect();
    eigenvalues.sort_by(|first, second| size(second).total_cmp(&size(first)));
    let own = *eigenvalues.get(1)?;
    let resolution = SEPARATION * (spectrum.gap_error().unwrap_or(0.0) + f64::EPSILON * norm);

    let as_slow = eigenvalues
        .iter()
        .filter(|other| (size(other) - size(own)).abs() <= resolution);
    let count: u64 = as_slow.map(|other| other.multiplicity).sum();
    let allowed = if own.im.abs() > resolution { 2 } else { 1 };

    let others = eigenvalues[..1].iter().chain(&eigenvalues[2..]);
    let distances = others.map(|other| (other.re - own.re).hypot(other.im - own.im));
    distances
        .reduce(f64::min)
        .filter(|_| count <= allowed && eigenvalues[0].multiplicity == 1)
}
