//! A user's matrix, of numbers or with parameters, and collecting it entry by entry.

use std::collections::HashSet;
use std::fmt;

use super::formula::Formula;
use crate::error::{bail, quoted};
use crate::matrix::{Coordinates, LabelledMatrix, Number, ParametricMatrix, Spelling};
use crate::{Result, limits, memory};

/// About what a formula with two summands takes, with its terms in a [`ParametricMatrix`].
const FORMULA_BYTES: f64 = 800.0;

/// What a file or a program gave as a matrix.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum UserMatrix {
    /// Every entry is a number.
    Numbers(LabelledMatrix),
    /// Some entry names a parameter.
    Parametric(ParametricMatrix),
}

impl UserMatrix {
    /// The matrix of numbers. Fails as [`ParametricMatrix::into_numbers`] does.
    pub fn into_numbers(self) -> Result<LabelledMatrix> {
        match self {
            Self::Numbers(matrix) => Ok(matrix),
            Self::Parametric(matrix) => matrix.into_numbers(),
        }
    }
}

/// Where an entry was written. All count from 1.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Origin {
    /// In a table.
    Line { line: usize, column: usize },
    /// In a matrix whose rows need not be lines.
    Row { row: usize, column: usize },
}

impl fmt::Display for Origin {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Line { line, column } => write!(formatter, "line {line}, column {column}"),
            Self::Row { row, column } => write!(formatter, "row {row}, column {column}"),
        }
    }
}

/// A formula with what a message about it needs.
#[derive(Clone, Debug)]
pub(crate) struct WrittenFormula {
    pub(crate) formula: Formula,
    pub(crate) text: String,
    pub(crate) origin: Origin,
}

/// What a cell holds.
#[derive(Clone, Debug)]
pub(crate) enum Value {
    Number(Number),
    Formula(Box<WrittenFormula>),
}

impl Value {
    pub(crate) fn negated(&self) -> Self {
        match self {
            Self::Number(number) => Self::Number(number.negated()),
            Self::Formula(written) => {
                let mut negated = written.clone();
                negated.formula.negate();
                Self::Formula(negated)
            }
        }
    }
}

/// A formula, and the entry of the [`Coordinates`] that waits for its value.
#[derive(Clone, Debug)]
pub(super) struct Slot {
    pub(crate) at: usize,
    pub(crate) written: Box<WrittenFormula>,
    /// It is the rate or the probability of a move, and so not negative.
    pub(crate) is_move: bool,
}

/// The entries of a matrix, in any order. Those at one place add up.
#[derive(Clone, Debug)]
pub(crate) struct UserEntries {
    /// With a zero for each formula.
    pub(crate) numbers: Coordinates,
    /// In the order in which they were set.
    pub(super) slots: Vec<Slot>,
    pub(crate) parameters: HashSet<String>,
    /// Why the first row and column are not labels, for an error about a formula there.
    pub(crate) reason: Option<String>,
}

impl UserEntries {
    /// Room for `count` entries.
    pub(crate) fn zeroed(count: usize) -> Result<Self> {
        Ok(Self {
            numbers: Coordinates::zeroed(count)?,
            slots: Vec::new(),
            parameters: HashSet::new(),
            reason: None,
        })
    }

    /// Makes `value` entry number `at`.
    #[inline]
    pub(crate) fn set(&mut self, at: usize, row: u32, column: u32, value: Value) -> Result<()> {
        self.put(at, row, column, value, false)
    }

    /// The same for the weight of a move, whose formula must not turn out negative.
    pub(crate) fn set_move(&mut self, at: usize, to: u32, from: u32, value: Value) -> Result<()> {
        self.put(at, to, from, value, true)
    }

    #[inline]
    fn put(&mut self, at: usize, row: u32, column: u32, value: Value, is_move: bool) -> Result<()> {
        let number = match value {
            Value::Number(number) => number,
            Value::Formula(written) => {
                self.add_slot(Slot {
                    at,
                    written,
                    is_move,
                })?;
                Number::new(0.0, Spelling::Exact)
            }
        };
        self.numbers.set(at, row, column, number)
    }

    fn add_slot(&mut self, slot: Slot) -> Result<()> {
        for name in slot.written.formula.parameters() {
            if self.parameters.contains(name) {
                continue;
            }
            if self.parameters.len() == limits::PARAMETERS {
                bail!(
                    Limit,
                    "{}: {} is past the limit of {} parameters; write numbers for some",
                    slot.written.origin,
                    quoted(name),
                    limits::PARAMETERS
                );
            }
            self.parameters.insert(name.clone());
        }

        if self.slots.len() == self.slots.capacity() {
            let bytes = FORMULA_BYTES * self.slots.len() as f64;
            memory::require(bytes, "the entries with parameters")?;
        }
        self.slots.push(slot);
        Ok(())
    }

    pub(crate) fn has_parameter(&self, name: &str) -> bool {
        self.parameters.contains(name)
    }

    pub(crate) fn has_parameters(&self) -> bool {
        !self.parameters.is_empty()
    }

    /// The matrix, for entries that are known to lie inside it.
    pub(crate) fn into_matrix(
        self,
        order: usize,
        labels: Option<Vec<String>>,
        is_list_of_moves: bool,
    ) -> Result<UserMatrix> {
        if self.slots.is_empty() {
            return Ok(UserMatrix::Numbers(LabelledMatrix {
                matrix: self.numbers.into_matrix(order)?,
                labels,
                is_list_of_moves,
            }));
        }

        let matrix = ParametricMatrix::new(self, order, labels, is_list_of_moves)?;
        if matrix.parameters().is_empty() {
            Ok(UserMatrix::Numbers(matrix.into_numbers()?))
        } else {
            Ok(UserMatrix::Parametric(matrix))
        }
    }
}
