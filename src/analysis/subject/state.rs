//! The paper's three chains, and a state of any of them.

use std::fmt;
use std::str::FromStr;

use serde::Serialize;

use crate::error::{bail, quoted};
use crate::{Bins, Board, Composition, Error, Result, TriangularArray};

/// Which of the paper's three chains.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Process {
    /// Y, on the compositions of n balls.
    #[default]
    Balls,
    /// Z, on n bins. The rates run to x_n.
    Bins,
    /// X, on triangular arrays of n rows. The rates run to x_n.
    Arrays,
}

impl FromStr for Process {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text {
            "balls" => Ok(Self::Balls),
            "bins" => Ok(Self::Bins),
            "arrays" => Ok(Self::Arrays),
            _ => bail!(
                Input,
                "{} is not a process; choose balls, bins or arrays",
                quoted(text)
            ),
        }
    }
}

/// A state of one of the chains.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum State {
    /// Of Y.
    Balls(Composition),
    /// Of Z, or its first bins.
    Bins(Bins),
    /// Of X, or its first rows.
    Array(TriangularArray),
    /// Of a matrix: its label, or else its number from 1.
    Named(String),
}

impl State {
    /// A state of `process` from its parts (`2,3`), its bins (`0,4`) or its rows (`1;0,1`).
    pub fn parse(text: &str, process: Process) -> Result<Self> {
        Ok(match process {
            Process::Balls => Self::Balls(text.parse()?),
            Process::Bins => Self::Bins(text.parse()?),
            Process::Arrays => Self::Array(text.parse()?),
        })
    }

    /// Its number of balls, bins or rows.
    pub fn size(&self) -> Option<usize> {
        Some(match self {
            Self::Balls(composition) => composition.n(),
            Self::Bins(bins) => bins.counts().len(),
            Self::Array(array) => array.rows().len(),
            Self::Named(_) => return None,
        })
    }

    /// The usual start of `process`: all balls in one bin, or empty bins.
    pub(crate) fn start(process: Process, board: &Board) -> Result<Self> {
        let n = board.n();
        Ok(match process {
            Process::Balls => Self::Balls(Composition::new(&[n as u64])?),
            Process::Bins => Self::Bins(Bins::new(vec![0; n - 1])),
            Process::Arrays => Self::Array(TriangularArray::empty(n - 1)),
        })
    }

    /// The error for a state that the chain in question does not have.
    pub(crate) fn is_foreign(&self) -> Error {
        Error::Input(format!(
            "{} is not a state of this chain; write it as stationary lists the states",
            quoted(&self.to_string())
        ))
    }

    pub(crate) fn process(&self) -> Process {
        match self {
            Self::Balls(_) | Self::Named(_) => Process::Balls,
            Self::Bins(_) => Process::Bins,
            Self::Array(_) => Process::Arrays,
        }
    }
}

/// Where the state with this `name` stands among the `labels` of a matrix.
pub(super) fn index_of_label(name: &str, labels: &[String]) -> Result<usize> {
    // A model's states are exported in brackets, which nobody needs to type.
    let find = |name: &str| labels.iter().position(|label| label == name);
    let index = find(name).or_else(|| find(&format!("({name})")));
    index.ok_or_else(|| {
        Error::Input(format!(
            "{} is not a state of this chain, whose first is {}",
            quoted(name),
            quoted(&labels[0])
        ))
    })
}

impl fmt::Display for State {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Balls(composition) => composition.fmt(formatter),
            Self::Bins(bins) => bins.fmt(formatter),
            Self::Array(array) => array.fmt(formatter),
            Self::Named(name) => name.fmt(formatter),
        }
    }
}
