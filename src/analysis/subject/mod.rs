//! A model or a matrix: what every question is about.
//!
//! A subject says what it has, and a route asks for what it needs. Only this folder knows which kind it is.

pub(super) mod family;
pub(super) mod inputs;
pub(super) mod matrix_spec;
pub(super) mod model_spec;
pub(super) mod spec;
pub(super) mod spec_chain;
pub(super) mod state;
pub(super) mod variation;

use std::borrow::Cow;
use std::sync::Arc;

use super::subject::inputs::{Given, GivenMatrix, Inputs};
use super::{Answer, MatrixSpec, ModelSpec, Process, Remark, State};
use crate::chain::Moves;
use crate::error::bail;
use crate::formula::compare_names;
use crate::matrix::{self, Basis, Direction, LabelledMatrix, ParametricMatrix};
use crate::modular::IntegerMatrix;
use crate::rational::nearest;
use crate::reading::Reading;
use crate::{Board, Composition, Matrix, Model, Progress, Recipe, Result, limits};

/// A model with its rates, or a matrix, and the record of where it came from.
///
/// It is made from a [`Board`], a [`Matrix`], what [`load_matrix`](crate::formats::load_matrix) has read,
/// a [`ModelSpec`] or a [`MatrixSpec`].
#[derive(Clone, Debug)]
pub struct Subject {
    source: Source,
    pub(crate) inputs: Inputs,
    pub(crate) notes: Vec<Remark>,
    /// The direction of the chain, where the user or the kind of file has told it.
    pub(crate) by: Option<Direction>,
    /// For a matrix with parameters, what it was before they were set.
    pub(crate) spec: Option<Arc<MatrixSpec>>,
}

#[derive(Clone, Debug)]
enum Source {
    Model(Board),
    Matrix(Box<LabelledMatrix>),
}

impl From<Board> for Subject {
    fn from(board: Board) -> Self {
        let recipe = Recipe::list(board.rates().values());
        ModelSpec::new(recipe, None).describing(board, false)
    }
}

impl From<Matrix> for Subject {
    fn from(matrix: Matrix) -> Self {
        Self::from(Reading::whole(LabelledMatrix::from(matrix)))
    }
}

impl From<Reading<LabelledMatrix>> for Subject {
    fn from(reading: Reading<LabelledMatrix>) -> Self {
        let notes = Remark::of_reading(&reading);
        let given = Given::Matrix(GivenMatrix {
            matrix: reading.source,
            order: reading.content.matrix.order(),
            nonzeros: reading.content.matrix.nonzeros(),
            set: Vec::new(),
            preparation: inputs::Preparation {
                sheet: reading.sheet,
                normalize: reading.normalized_by,
            },
            recipe: None,
        });
        Self {
            by: reading
                .content
                .is_list_of_moves
                .then_some(Direction::Columns)
                .or(reading.normalized_by),
            spec: None,
            source: Source::Matrix(Box::new(reading.content)),
            inputs: Inputs::new(given, Some(reading.skipped)),
            notes,
        }
    }
}

impl Subject {
    /// Has all computations on it report to `progress`.
    #[must_use]
    pub fn with_progress(mut self, progress: Progress) -> Self {
        match &mut self.source {
            Source::Model(board) => board.progress = progress,
            Source::Matrix(given) => given.matrix.progress = progress,
        }
        self
    }

    /// Where its computations report to.
    pub(crate) fn progress(&self) -> &Progress {
        match &self.source {
            Source::Model(board) => &board.progress,
            Source::Matrix(given) => &given.matrix.progress,
        }
    }

    /// The record that goes into each of its answers.
    pub fn inputs(&self) -> &Inputs {
        &self.inputs
    }

    /// The order of its matrix, which is its number of states.
    pub fn order(&self) -> u64 {
        match &self.source {
            Source::Model(board) => board.order(),
            Source::Matrix(given) => given.matrix.order() as u64,
        }
    }

    /// The name of each state. A matrix without labels has numbers from 1.
    pub(crate) fn labels(&self) -> Vec<String> {
        let indices = 0..self.order();
        match &self.source {
            Source::Model(board) => indices
                .map(|rank| Composition::of_word(rank, board.n()).to_string())
                .collect(),
            Source::Matrix(given) => given
                .labels
                .clone()
                .unwrap_or_else(|| indices.map(|index| (index + 1).to_string()).collect()),
        }
    }

    /// The state that `text` names: a composition of a model, or a label of a matrix.
    pub fn state(&self, text: &str) -> Result<State> {
        match &self.source {
            Source::Model(_) => State::parse(text, Process::Balls),
            Source::Matrix(_) => Ok(State::Named(text.to_owned())),
        }
    }

    /// Where `state` stands in its matrix.
    pub(crate) fn index_of(&self, state: &State) -> Result<usize> {
        match (&self.source, state) {
            (Source::Model(board), State::Balls(composition)) => {
                composition.check_balls(board.n())?;
                Ok(composition.rank() as usize)
            }
            (Source::Matrix(_), State::Named(name)) => state::index_of_label(name, &self.labels()),
            _ => Err(state.is_foreign()),
        }
    }

    /// Its moves. Fails for a matrix that is no chain, with the line that misses.
    pub(crate) fn moves(&self) -> Result<Moves> {
        match &self.source {
            Source::Model(board) => {
                limits::check_balls(
                    board.n(),
                    limits::VECTOR_BALLS,
                    "the laws of this model",
                    "only the board goes further",
                )?;
                Moves::new(&*self.stored()?, Some(Direction::Columns), None)
            }
            Source::Matrix(given) => Moves::new(&given.matrix, self.by, given.labels.as_deref()),
        }
    }

    pub(crate) fn answer<T>(&self, result: T) -> Answer<T> {
        Answer {
            inputs: self.inputs.clone(),
            warnings: Vec::new(),
            notes: self.notes.clone(),
            result,
        }
    }

    /// The stored matrix, which for a model is assembled now.
    pub(crate) fn stored(&self) -> Result<Cow<'_, Matrix>> {
        Ok(match &self.source {
            Source::Model(board) => {
                let matrix = matrix::assemble(board, Basis::States)?;
                Cow::Owned(matrix.with_progress(board.progress.clone()))
            }
            Source::Matrix(given) => Cow::Borrowed(&given.matrix),
        })
    }

    /// Its model, if that makes the columns on demand, as sums of rates. Its states are then compositions.
    pub(crate) fn model(&self) -> Option<&Board> {
        match &self.source {
            Source::Model(board) => Some(board),
            Source::Matrix(_) => None,
        }
    }

    /// The board, if the paper's results hold for it.
    pub(crate) fn closed_forms(&self) -> Option<&Board> {
        self.model()
            .filter(|board| board.model() == Model::HilbertGalton)
    }

    /// The same, for a `question` that is asked of nothing else.
    pub(crate) fn board_for(&self, question: &str) -> Result<&Board> {
        match self.closed_forms() {
            Some(board) => Ok(board),
            None => bail!(
                Input,
                "{question} is for the hilbert-galton model only; leave --model or --matrix out"
            ),
        }
    }

    /// Its model, for a `question` that is not asked of a matrix.
    pub(crate) fn model_for(&self, question: &str) -> Result<&Board> {
        match self.model() {
            Some(board) => Ok(board),
            None => bail!(
                Input,
                "{question} is for a model, not for a matrix; leave it out"
            ),
        }
    }

    /// Another `model` at its rates, for a `question` that is not asked of a matrix.
    pub(crate) fn as_model(&self, model: Model, question: &str) -> Result<Self> {
        let board = self.model_for(question)?.clone().with_model(model);
        let mut other = Self {
            source: Source::Model(board),
            ..self.clone()
        };
        if let Given::Model(given) = &mut other.inputs.given {
            given.model = model;
        }
        Ok(other)
    }

    /// Its entries as they came from the user, with their digits and their labels.
    pub(crate) fn given(&self) -> Option<&LabelledMatrix> {
        match &self.source {
            Source::Model(_) => None,
            Source::Matrix(given) => Some(given),
        }
    }

    /// Whether its entries are exact: those of a model, or integers, fractions and short decimals.
    pub(crate) fn is_as_written(&self) -> bool {
        self.given()
            .is_none_or(|given| given.matrix.is_as_written())
    }

    /// Its entries as they are written, over their common denominator.
    pub(crate) fn integers(&self) -> Result<IntegerMatrix> {
        match &self.source {
            Source::Model(board) => IntegerMatrix::of_board(board),
            Source::Matrix(given) => IntegerMatrix::of_matrix(&given.matrix),
        }
    }

    /// Its entries as polynomials in all parameters that have a number for their value.
    #[cfg(feature = "plot")]
    pub(crate) fn polynomials(&self) -> Result<matrix::PolynomialMatrix> {
        match (&self.source, &self.spec) {
            (Source::Model(board), _) => ParametricMatrix::of_model(board)?.polynomials(),
            (_, Some(spec)) => spec
                .keeping(|name| spec.numbers().all(|(own, _)| own != name))
                .polynomials(),
            (Source::Matrix(given), None) => Ok((&given.matrix).into()),
        }
    }

    /// The same entries, as polynomials in no parameter.
    pub(crate) fn exact_entries(&self) -> Result<matrix::PolynomialMatrix> {
        match &self.source {
            Source::Matrix(given) => Ok((&given.matrix).into()),
            Source::Model(_) => self.parameters()?.0.polynomials(),
        }
    }

    /// Its entries as formulas, and the rates or parameters that can be changed one at a time, with their values.
    pub(crate) fn parameters(&self) -> Result<(ParametricMatrix, Vec<(String, f64)>)> {
        if let Some(board) = self.model() {
            let mut matrix = ParametricMatrix::of_model(board)?;
            let mut rates = Vec::new();
            for (j, rate) in board.rates().values().iter().enumerate().take(board.n()) {
                matrix = matrix.set(&format!("x{j}"), rate)?;
                rates.push((format!("x{j}"), rate.to_f64()));
            }
            return Ok((matrix, rates));
        }

        let Some((spec, matrix)) = self
            .spec
            .as_ref()
            .and_then(|spec| Some((spec, spec.parametric()?)))
        else {
            bail!(
                Input,
                "the matrix has only numbers; write the names of parameters in its entries"
            );
        };
        let mut values: Vec<_> = spec
            .numbers()
            .map(|(name, value)| (name.to_owned(), value.to_f64()))
            .collect();
        values.sort_by(|first, second| compare_names(&first.0, &second.0));
        Ok((matrix.clone(), values))
    }

    /// The sum of its rates, by which the gap is normalized.
    pub(crate) fn total_rate(&self) -> Option<f64> {
        self.model().map(|board| nearest(&board.rates().total()))
    }

    /// Where it starts unless it is told: with all balls in one bin, or in the first state of a matrix.
    pub(crate) fn default_start(&self) -> Result<State> {
        match &self.source {
            Source::Model(board) => State::start(Process::Balls, board),
            Source::Matrix(_) => Ok(State::Named(self.labels().swap_remove(0))),
        }
    }

    /// The same with at most `most` balls: rates of the same family, or the first of the same rates.
    ///
    /// A subject that has no n stays as it is.
    #[cfg(feature = "plot")]
    pub(crate) fn with_balls_at_most(&self, most: usize) -> Result<Cow<'_, Self>> {
        let Some(board) = self.model().filter(|board| board.n() > most) else {
            return Ok(Cow::Borrowed(self));
        };
        let recipe = match self.inputs.plain_family() {
            Some(family) => family.parse()?,
            None => Recipe::list(board.rates().values().into_iter().take(most)),
        };
        let mut spec = ModelSpec::new(recipe, Some(most));
        spec.model = board.model();
        let smaller = spec.subject(Process::Balls, None)?;
        Ok(Cow::Owned(smaller.with_progress(board.progress.clone())))
    }

    /// A model at one point of a sweep. Such points are many, and keep no record of their inputs.
    pub(crate) fn model_at_point(board: Board) -> Self {
        Self::unrecorded(Source::Model(board))
    }

    /// The same for a matrix.
    pub(crate) fn matrix_at_point(matrix: Matrix) -> Self {
        Self::unrecorded(Source::Matrix(Box::new(matrix.into())))
    }

    /// The same with its labels, and with the direction that the user or the kind of file has told.
    pub(crate) fn chain_at_point(given: LabelledMatrix, by: Option<Direction>) -> Self {
        Self {
            by: by.or(given.is_list_of_moves.then_some(Direction::Columns)),
            ..Self::unrecorded(Source::Matrix(Box::new(given)))
        }
    }

    fn unrecorded(source: Source) -> Self {
        Self {
            source,
            inputs: Inputs::new(Given::Matrix(GivenMatrix::default()), None),
            notes: Vec::new(),
            by: None,
            spec: None,
        }
    }
}
