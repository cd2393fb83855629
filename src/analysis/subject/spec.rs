//! A model or a matrix whose parameters may be without values: what a question for all values is about.

use super::{MatrixSpec, ModelSpec};
use crate::analysis::{Answer, Process, Remark};
use crate::matrix::PolynomialMatrix;
use crate::{Board, Rates, Result, symbolic};

/// A model, whose parameters are the rates that its recipe does not override, or a matrix with its own.
#[derive(Clone, Debug)]
#[non_exhaustive]
#[expect(clippy::large_enum_variant, reason = "a question has one")]
pub enum Spec {
    /// A model.
    Model(ModelSpec),
    /// A matrix.
    Matrix(MatrixSpec),
}

impl From<ModelSpec> for Spec {
    fn from(model: ModelSpec) -> Self {
        Self::Model(model)
    }
}

impl From<MatrixSpec> for Spec {
    fn from(matrix: MatrixSpec) -> Self {
        Self::Matrix(matrix)
    }
}

impl Spec {
    /// Its entries as polynomials in its parameters.
    pub(crate) fn polynomials(&self) -> Result<PolynomialMatrix> {
        let model = match self {
            Self::Matrix(matrix) => return matrix.polynomials(),
            Self::Model(model) => model,
        };
        let subject = model.subject(Process::Balls, None)?;
        let board = subject.model_for("--symbolic")?;
        symbolic::check_size(board.order(), model.free_rates(board.n()).len())?;
        model.in_free_rates(board)?.polynomials()
    }

    /// If it is the board, with no rate tied to another: that with 1 for each rate that is a parameter, and the indices of those rates.
    pub(crate) fn board_at_ones(&self) -> Result<Option<(Board, Vec<usize>)>> {
        let Self::Model(model) = self else {
            return Ok(None);
        };
        let subject = model.subject(Process::Balls, None)?;
        let Some(board) = subject.closed_forms().filter(|_| !model.recipe.has_ties()) else {
            return Ok(None);
        };

        let free = model.free_rates(board.n());
        let mut rates = board.rates().x().to_vec();
        for &j in &free {
            rates[j] = 1.into();
        }
        let rates = Rates::possibly_zero(board.n(), rates, false)?;
        Ok(Some((Board::new(rates), free)))
    }

    /// The `result`, with the record of what it is about.
    pub(crate) fn answer<T>(&self, result: T) -> Result<Answer<T>> {
        let matrix = match self {
            Self::Matrix(matrix) => matrix,
            Self::Model(model) => {
                let mut answer = model.subject(Process::Balls, None)?.answer(result);
                answer.inputs.keep_rates_as_symbols();
                return Ok(answer);
            }
        };

        let polynomials = matrix.polynomials()?;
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
}

impl ModelSpec {
    /// The j below `n` for which x_j is not set.
    fn free_rates(&self, n: usize) -> Vec<usize> {
        let is_free = |j: &usize| !self.recipe.is_set(*j);
        (0..n).filter(is_free).collect()
    }
}
