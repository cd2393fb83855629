//! A model or a matrix: what every question is about.

pub(super) mod inputs;
pub(super) mod matrix_spec;
pub(super) mod model_spec;
pub(super) mod state;

use std::borrow::Cow;
use std::sync::Arc;

use super::subject::inputs::{Given, GivenMatrix, Inputs};
use super::{Answer, MatrixSpec, ModelSpec, Remark, State};
use crate::chain::Moves;
use crate::error::{bail, quoted};
use crate::matrix::{self, Basis, Direction, LabelledMatrix};
use crate::reading::Reading;
use crate::{Board, Composition, Error, Matrix, Model, Progress, Rates, Recipe, Result, limits};

/// A model with its rates, or a matrix, and the record of where it came from.
///
/// It is made from a [`Board`], a [`Matrix`], what [`load_matrix`](crate::formats::load_matrix) has read,
/// a [`ModelSpec`] or a [`MatrixSpec`].
#[derive(Clone, Debug)]
pub struct Subject {
    pub(crate) source: Source,
    pub(crate) inputs: Inputs,
    pub(crate) notes: Vec<Remark>,
    /// The direction of the chain, where the user or the kind of file has told it.
    pub(crate) by: Option<Direction>,
    /// For a matrix with parameters, what it was before they were set.
    #[cfg_attr(not(feature = "plot"), expect(dead_code))]
    pub(crate) spec: Option<Arc<MatrixSpec>>,
}

#[derive(Clone, Debug)]
pub(crate) enum Source {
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
        });
        Self {
            by: reading
                .content
                .is_list_of_moves
                .then_some(Direction::Columns),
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

    /// Where `state` stands in its matrix.
    pub(crate) fn index_of(&self, state: &State) -> Result<usize> {
        match (&self.source, state) {
            (Source::Model(board), State::Balls(composition)) => {
                composition.check_balls(board.n())?;
                Ok(composition.rank() as usize)
            }
            (Source::Matrix(_), State::Named(name)) => {
                // A model's states are exported in brackets, which nobody needs to type.
                let labels = self.labels();
                let find = |name: &str| labels.iter().position(|label| label == name);
                find(name)
                    .or_else(|| find(&format!("({name})")))
                    .ok_or_else(|| {
                        Error::Input(format!(
                            "{} is not a state of this chain, whose first is {}",
                            quoted(name),
                            quoted(&labels[0])
                        ))
                    })
            }
            _ => Err(state.is_foreign()),
        }
    }

    /// Its moves. Fails for a matrix that is no chain, with the line that misses.
    pub(crate) fn moves(&self) -> Result<Moves> {
        match &self.source {
            Source::Model(board) => {
                let remedy = "only the board goes further";
                limits::check_balls(
                    board.n(),
                    limits::VECTOR_BALLS,
                    "the laws of this model",
                    remedy,
                )?;
                let matrix = self
                    .stored()?
                    .into_owned()
                    .with_progress(board.progress.clone());
                Moves::new(&matrix, Some(Direction::Columns), None)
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
            Source::Model(board) => Cow::Owned(matrix::assemble(board, Basis::States)?),
            Source::Matrix(given) => Cow::Borrowed(&given.matrix),
        })
    }

    /// The board, if this is the Hilbert-Galton board, whose exact answers are known.
    pub(crate) fn board(&self) -> Option<&Board> {
        match &self.source {
            Source::Model(board) if board.model() == Model::HilbertGalton => Some(board),
            _ => None,
        }
    }

    /// The board, for a `question` that is asked of nothing else.
    pub(crate) fn board_for(&self, question: &str) -> Result<&Board> {
        match self.board() {
            Some(board) => Ok(board),
            None => bail!(
                Input,
                "{question} is for the hilbert-galton model only; leave --model or --matrix out"
            ),
        }
    }

    /// Either model, for a `question` that is not asked of a matrix.
    pub(crate) fn model_for(&self, question: &str) -> Result<&Board> {
        match &self.source {
            Source::Model(board) => Ok(board),
            Source::Matrix(_) => bail!(
                Input,
                "{question} is for the two models, not for a matrix; leave it out"
            ),
        }
    }

    /// The rates, for the method `formula`.
    pub(super) fn formula_rates(&self) -> Result<&Rates> {
        match self.board() {
            Some(board) => Ok(board.rates()),
            None => bail!(
                NotApplicable,
                "there are closed forms only for the hilbert-galton model; leave --method out"
            ),
        }
    }
}
