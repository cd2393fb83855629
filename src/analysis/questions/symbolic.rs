//! Eigenvalues as formulas in the parameters, and their Jordan blocks for parameters in general position.

use dashu_ratio::RBig;
use serde::Serialize;

use crate::analysis::routes::FoundFormulas;
use crate::analysis::{Answer, MatrixSpec, ModelSpec, Spec};
use crate::matrix::Multivariate;
use crate::{JordanBlocks, Method, Progress, Rational, Result, text};

/// What the linear eigenvalues leave of the characteristic polynomial is given up to so many characters.
const LONGEST_REST: usize = 600;

/// The result of [`symbolic_spectrum`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct SymbolicSpectrum {
    /// `deflation` on the board, and else `modular`.
    pub method: Method,
    /// The parameters that have no value, sorted with `x2` before `x10`.
    pub parameters: Vec<String>,
    /// The eigenvalues that are linear in them, from the largest down where all parameters are 1.
    pub eigenvalues: Vec<LinearEigenvalue>,
    /// How many eigenvalues are not linear, counted with multiplicity.
    pub other_degree: u64,
    /// Where it is short: the polynomial in `variable` whose roots they are.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub other_factor: Option<String>,
    /// `z`, with `_` added for as long as that is a parameter.
    pub variable: String,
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
    /// From [`symbolic_jordan`], its Jordan blocks for such parameters, largest first.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub blocks: Vec<JordanBlocks>,
}

/// The result of [`symbolic_jordan`]. It holds for all values of the parameters but those on some hypersurface.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct SymbolicJordan {
    /// `sparse` on the board, and else `modular`.
    pub method: Method,
    /// The parameters that have no value, sorted with `x2` before `x10`.
    pub parameters: Vec<String>,
    /// The verdict.
    pub diagonalizable: bool,
    /// The size of the largest Jordan block.
    pub largest_block: usize,
    /// How many eigenvalues there are, without multiplicity.
    pub distinct_eigenvalues: usize,
    /// The sum of the sizes of their largest blocks.
    pub minimal_polynomial_degree: usize,
    /// The eigenvalues that are linear in the parameters, as in a [`SymbolicSpectrum`], with their blocks.
    pub eigenvalues: Vec<LinearEigenvalue>,
    /// How many eigenvalues are not linear, counted with multiplicity.
    pub other_degree: u64,
    /// Their blocks.
    pub other_eigenvalues: Vec<OtherEigenvalues>,
    /// The verdict in one sentence.
    pub verdict: String,
    /// How far to trust this.
    pub evidence: SymbolicEvidence,
}

/// Eigenvalues that are not linear in the parameters, and have the same Jordan blocks.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct OtherEigenvalues {
    /// How many distinct ones they are.
    pub count: usize,
    /// The blocks of each, largest first.
    pub blocks: Vec<JordanBlocks>,
}

/// The evidence for an answer in formulas.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct SymbolicEvidence {
    /// The most that the chance of a wrong answer can be.
    pub failure_bound: f64,
}

/// The eigenvalues of a model that are linear in its rates. Rates that the recipe overrides keep their values.
///
/// On the board it costs as [`spectrum`](super::spectrum::spectrum). Else it is cubic in the order, and fails past about a minute of work.
pub fn symbolic_spectrum(
    model: &ModelSpec,
    seed: u64,
    progress: &Progress,
) -> Result<Answer<SymbolicSpectrum>> {
    spectrum_of(&model.clone().into(), seed, progress)
}

/// The same for a matrix, in those of its parameters that have no value.
pub fn symbolic_spectrum_of_matrix(
    matrix: &MatrixSpec,
    seed: u64,
    progress: &Progress,
) -> Result<Answer<SymbolicSpectrum>> {
    spectrum_of(&matrix.clone().into(), seed, progress)
}

fn spectrum_of(spec: &Spec, seed: u64, progress: &Progress) -> Result<Answer<SymbolicSpectrum>> {
    spec.answer(described(FoundFormulas::eigenvalues_of(
        spec, seed, progress,
    )?))
}

#[cfg(feature = "plot")]
pub(crate) fn of_polynomials(
    matrix: &crate::matrix::PolynomialMatrix,
    seed: u64,
    progress: &Progress,
) -> Result<SymbolicSpectrum> {
    FoundFormulas::eigenvalues(matrix, seed, progress).map(described)
}

fn described(found: FoundFormulas) -> SymbolicSpectrum {
    let variable = found.variable();
    let factors = found.other_factors.iter();
    let spelled: Vec<String> = factors
        .clone()
        .map(|factor| factor.spell(&variable, &found.parameters))
        .collect();
    let exponents = factors.map(|factor| factor.exponent as u64);
    let rest = text::product(spelled.iter().map(String::as_str).zip(exponents));

    SymbolicSpectrum {
        method: found.method,
        eigenvalues: linear_eigenvalues(&found),
        other_degree: found.other_degree(),
        other_factor: (1..=LONGEST_REST).contains(&rest.len()).then_some(rest),
        variable,
        evidence: SymbolicEvidence {
            failure_bound: found.linear.failure_bound,
        },
        parameters: found.parameters,
    }
}

/// The Jordan blocks for parameters in general position, beside the eigenvalues that are linear in them.
///
/// It costs as [`symbolic_spectrum`] does, and on the board as [`jordan`](super::jordan::jordan).
pub fn symbolic_jordan(
    spec: &Spec,
    seed: u64,
    progress: &Progress,
) -> Result<Answer<SymbolicJordan>> {
    let found = FoundFormulas::with_blocks(spec, seed, progress)?;

    // The size of the largest block of each distinct eigenvalue.
    let mut indices: Vec<usize> = found.blocks.iter().map(|blocks| blocks[0].size).collect();
    let mut other_eigenvalues = Vec::new();
    for (count, blocks) in found.other_blocks.iter().cloned() {
        indices.extend(std::iter::repeat_n(blocks[0].size, count));
        other_eigenvalues.push(OtherEigenvalues { count, blocks });
    }

    let largest_block = indices.iter().copied().max().unwrap_or(1);
    let subject = match found.parameters.is_empty() {
        true => "The matrix as written is",
        false => "For parameters in general position, the matrix is",
    };
    spec.answer(SymbolicJordan {
        method: found.method,
        diagonalizable: largest_block == 1,
        largest_block,
        distinct_eigenvalues: indices.len(),
        minimal_polynomial_degree: indices.iter().sum(),
        eigenvalues: linear_eigenvalues(&found),
        other_degree: found.other_degree(),
        other_eigenvalues,
        verdict: match largest_block {
            1 => format!("{subject} diagonalizable."),
            size => {
                format!("{subject} not diagonalizable: its largest Jordan block has size {size}.")
            }
        },
        evidence: SymbolicEvidence {
            failure_bound: found.linear.failure_bound,
        },
        parameters: found.parameters,
    })
}

/// The places of the linear eigenvalues, from the largest down where all parameters are 1.
pub(super) fn by_size_at_ones(found: &FoundFormulas) -> Vec<usize> {
    let mut places: Vec<usize> = (0..found.linear.forms.len()).collect();
    places.sort_by_cached_key(|&place| {
        let (coefficients, _) = &found.linear.forms[place];
        let at_ones = coefficients.iter().fold(RBig::ZERO, |sum, term| sum + term);
        (-at_ones, coefficients)
    });
    places
}

fn linear_eigenvalues(found: &FoundFormulas) -> Vec<LinearEigenvalue> {
    let eigenvalue = |place: usize| {
        let (coefficients, multiplicity) = &found.linear.forms[place];
        LinearEigenvalue {
            expression: Multivariate::linear(coefficients).spell(&found.parameters),
            coefficients: coefficients.iter().cloned().map(Rational).collect(),
            multiplicity: *multiplicity,
            blocks: found.blocks.get(place).cloned().unwrap_or_default(),
        }
    };
    by_size_at_ones(found).into_iter().map(eigenvalue).collect()
}
