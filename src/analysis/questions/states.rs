//! The states of a law, with their probabilities.

use serde::{Serialize, Serializer};

use crate::analysis::State;
use crate::{Composition, Rational};

/// One state of a law.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct StateProbability {
    /// The state.
    pub state: State,
    /// For a matrix: its closed class, counted from 1 in the order of their first states, or `None` if it is transient.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub class: Option<Option<usize>>,
    /// Its probability, within its class.
    pub probability: f64,
    /// The same as a fraction, if that was asked for.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub exact: Option<Rational>,
    /// The same as a function of the rates, if that was asked for.
    #[serde(flatten)]
    pub formula: Option<Formula>,
}

/// A rational function of the rates, as SymPy reads it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Formula {
    /// In x0, x1, …, or in the parameters of a matrix.
    pub expression: String,
    /// The same with names in its denominator: on the board yk for x0 + … + xk, and else those of its long factors.
    pub short_expression: String,
}

impl StateProbability {
    pub(crate) fn rounded(state: State, probability: f64) -> Self {
        Self {
            state,
            class: None,
            probability,
            exact: None,
            formula: None,
        }
    }

    pub(crate) fn exactly(state: State, exact: Rational) -> Self {
        let rounded = Self::rounded(state, exact.to_f64());
        Self {
            exact: Some(exact),
            ..rounded
        }
    }
}

/// A list of [`StateProbability`]. A whole law keeps only its numbers, and makes the entries on request.
#[derive(Clone, Debug)]
pub struct States(Storage);

#[derive(Clone, Debug)]
enum Storage {
    Listed(Vec<StateProbability>),
    Whole(WholeLaw),
}

/// All states, in the order of the matrix.
#[derive(Clone, Debug)]
pub(super) struct WholeLaw {
    pub(crate) names: Names,
    pub(super) probabilities: Vec<f64>,
    pub(crate) exact: Option<Vec<Rational>>,
}

/// What the states of a whole law are.
#[derive(Clone, Debug)]
pub(super) enum Names {
    /// The compositions of so many balls.
    Compositions(usize),
    /// Those of a matrix, each with its class.
    Labels(Vec<String>, Vec<Option<usize>>),
}

impl States {
    pub(crate) fn listed(states: Vec<StateProbability>) -> Self {
        Self(Storage::Listed(states))
    }

    pub(super) fn whole(law: WholeLaw) -> Self {
        Self(Storage::Whole(law))
    }

    /// How many there are.
    pub fn count(&self) -> usize {
        match &self.0 {
            Storage::Listed(states) => states.len(),
            Storage::Whole(law) => law.probabilities.len(),
        }
    }

    /// The entries, in order.
    pub fn iter(&self) -> impl Iterator<Item = StateProbability> + '_ {
        (0..self.count()).map(|index| self.entry(index))
    }

    pub(super) fn entry(&self, index: usize) -> StateProbability {
        match &self.0 {
            Storage::Listed(states) => states[index].clone(),
            Storage::Whole(law) => law.entry(index),
        }
    }

    /// The `count` likeliest of a whole law, the likeliest first.
    pub(super) fn likeliest(&self, count: usize) -> Option<Self> {
        let Storage::Whole(law) = &self.0 else {
            return None;
        };
        let best = crate::probability::most_likely(&law.probabilities, count);
        Some(Self::listed(
            best.into_iter()
                .map(|(index, _)| law.entry(index))
                .collect(),
        ))
    }
}

impl WholeLaw {
    fn entry(&self, index: usize) -> StateProbability {
        let (state, class) = match &self.names {
            Names::Compositions(n) => (State::Balls(Composition::of_word(index as u64, *n)), None),
            Names::Labels(labels, classes) => {
                (State::Named(labels[index].clone()), Some(classes[index]))
            }
        };
        let entry = match &self.exact {
            Some(exact) => StateProbability::exactly(state, exact[index].clone()),
            None => StateProbability::rounded(state, self.probabilities[index]),
        };
        StateProbability { class, ..entry }
    }
}

impl Serialize for States {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.iter())
    }
}
