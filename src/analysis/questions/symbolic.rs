//! Eigenvalues as formulas in the parameters.

use dashu_ratio::RBig;
use serde::Serialize;

use crate::analysis::{Answer, MatrixSpec, ModelSpec, Process, Remark};
use crate::matrix::{Multivariate, PolynomialMatrix};
use crate::{Method, Progress, Rational, Result, symbolic};

/// The result of [`symbolic_spectrum`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct SymbolicSpectrum {
    /// Always [`Method::Modular`].
    pub method: Method,
    /// The parameters that have no value, sorted with `x2` before `x10`.
    pub parameters: Vec<String>,
    /// The eigenvalues that are linear in them, from the largest down where all parameters are 1.
    pub eigenvalues: Vec<LinearEigenvalue>,
    /// How many eigenvalues are not linear, counted with multiplicity.
    pub other_degree: u64,
    /// How far to trust this.
    pub evidence: SymbolicEvidence,
}

/// An eigenvalue that is linear in the parameters, with rational coefficients.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct LinearEigenvalue {
    /// Such as `1 - a - b`.
    pub expression: String,
    /// The constant, and then one for each parameter.
    pub coefficients: Vec<Rational>,
    /// Its algebraic multiplicity, for parameters in general position.
    pub multiplicity: u64,
}

/// The evidence for a [`SymbolicSpectrum`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct SymbolicEvidence {
    /// The most that the chance of a wrong answer can be.
    pub failure_bound: f64,
}

/// The eigenvalues of a model that are linear in its rates. Rates that the recipe overrides keep their values.
///
/// O(n·order³), and fails past about a minute of work.
pub fn symbolic_spectrum(
    model: &ModelSpec,
    seed: u64,
    progress: &Progress,
) -> Result<Answer<SymbolicSpectrum>> {
    let subject = model.subject(Process::Balls, None)?;
    let board = subject.model_for("--symbolic")?;
    let is_free = |j: usize| !model.recipe.is_set(j);
    symbolic::check_size(
        board.order(),
        (0..board.n()).filter(|&j| is_free(j)).count(),
    )?;

    let polynomials = model.in_free_rates(board)?.polynomials()?;
    let mut answer = subject.answer(of_polynomials(&polynomials, seed, progress)?);
    answer.inputs.keep_rates_as_symbols();
    Ok(answer)
}

/// The same for a matrix, in those of its parameters that have no value.
pub fn symbolic_spectrum_of_matrix(
    matrix: &MatrixSpec,
    seed: u64,
    progress: &Progress,
) -> Result<Answer<SymbolicSpectrum>> {
    let polynomials = matrix.polynomials()?;
    let result = of_polynomials(&polynomials, seed, progress)?;

    let mut notes = matrix.notes.clone();
    if let Some(fault) = matrix.near_miss(&polynomials)? {
        notes.push(Remark::nearly_a_chain(&fault));
    }
    Ok(Answer {
        inputs: matrix.inputs(&polynomials),
        warnings: Vec::new(),
        notes,
        result,
    })
}

pub(crate) fn of_polynomials(
    matrix: &PolynomialMatrix,
    seed: u64,
    progress: &Progress,
) -> Result<SymbolicSpectrum> {
    let mut found = symbolic::linear_eigenvalues(matrix, seed, progress)?;
    let at_ones =
        |coefficients: &[RBig]| coefficients.iter().fold(RBig::ZERO, |sum, term| sum + term);
    found
        .forms
        .sort_by_cached_key(|(coefficients, _)| (-at_ones(coefficients), coefficients.clone()));

    let linear: u64 = found
        .forms
        .iter()
        .map(|(_, multiplicity)| multiplicity)
        .sum();
    let eigenvalue = |(coefficients, multiplicity): (Vec<RBig>, u64)| LinearEigenvalue {
        expression: Multivariate::linear(&coefficients).spell(&matrix.parameters),
        coefficients: coefficients.into_iter().map(Rational).collect(),
        multiplicity,
    };
    Ok(SymbolicSpectrum {
        method: Method::Modular,
        parameters: matrix.parameters.clone(),
        eigenvalues: found.forms.into_iter().map(eigenvalue).collect(),
        other_degree: (matrix.order as u64).saturating_sub(linear),
        evidence: SymbolicEvidence {
            failure_bound: found.failure_bound,
        },
    })
}
