//! A model or a matrix as a chain whose rates are polynomials, with its states.

use super::state::index_of_label;
use crate::analysis::{Process, Spec, State};
use crate::matrix::{Convention, Direction, PolynomialMatrix};
use crate::{Composition, Result, limits};

/// A chain, for all values of its parameters.
pub(crate) struct PolynomialChain {
    pub(crate) matrix: PolynomialMatrix,
    pub(crate) convention: Convention,
    /// In the order of the matrix.
    pub(crate) states: Vec<State>,
}

impl Spec {
    /// The state that `text` names: by its parts in a model, and by its label in a matrix.
    ///
    /// A model whose size is not given takes that of the state.
    #[doc(hidden)]
    pub fn state(&mut self, text: &str) -> Result<State> {
        let Self::Model(model) = self else {
            return Ok(State::Named(text.to_owned()));
        };
        let state = State::parse(text, Process::Balls)?;
        model.n = model.n.or(model.recipe.listed()).or(state.size());
        Ok(state)
    }

    /// Fails if it is no chain, or too large for this `work`.
    pub(crate) fn chain(&self, work: &str) -> Result<PolynomialChain> {
        let (states, by, labels) = match self {
            Self::Model(model) => {
                let subject = model.subject(Process::Balls, None)?;
                let n = subject.model_for(work)?.n();
                limits::check_balls(n, limits::SYMBOLIC_BALLS, work, "choose a smaller n")?;

                let state = |rank| State::Balls(Composition::of_word(rank, n));
                let states = (0..subject.order()).map(state).collect();
                (states, Some(Direction::Columns), None)
            }
            Self::Matrix(matrix) => {
                let (order, labels) = matrix.order_and_labels();
                let most = limits::ELIMINATION_ORDER;
                limits::check_order(order as u64, most, work, "try a smaller case")?;

                let number = |index: usize| (index + 1).to_string();
                let name = |index| labels.map_or_else(|| number(index), |all| all[index].clone());
                let states = (0..order).map(name).map(State::Named).collect();
                (states, matrix.direction()?, labels)
            }
        };

        let matrix = self.polynomials()?;
        Ok(PolynomialChain {
            convention: matrix.chain(by, labels)?,
            matrix,
            states,
        })
    }
}

impl PolynomialChain {
    /// Where `state` stands in the matrix.
    pub(crate) fn index_of(&self, state: &State) -> Result<usize> {
        match (&self.states[0], state) {
            (State::Balls(first), State::Balls(composition)) => {
                composition.check_balls(first.n())?;
                Ok(composition.rank() as usize)
            }
            (State::Named(_), State::Named(name)) => {
                let labels: Vec<String> = self.states.iter().map(State::to_string).collect();
                index_of_label(name, &labels)
            }
            _ => Err(state.is_foreign()),
        }
    }
}
