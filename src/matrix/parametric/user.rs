//! A user's matrix, of numbers or with parameters, and collecting it entry by entry.

use std::fmt;

use super::layout::{Layout, LayoutBuilder, Summand};
use crate::matrix::{Coordinates, LabelledMatrix, Number, ParametricMatrix, Spelling};
use crate::{Expression, Result, memory};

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
    pub(crate) expression: Expression,
    pub(crate) origin: Origin,
    /// Whether it counts with the opposite sign, as on a diagonal.
    pub(crate) is_negated: bool,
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
                negated.is_negated ^= true;
                Self::Formula(negated)
            }
        }
    }
}

/// The entries of a matrix, in any order. Those at one place add up.
#[derive(Debug)]
pub(crate) struct UserEntries {
    /// With a zero for each formula.
    numbers: Coordinates,
    /// For each entry that is a formula: its place in `numbers`, and what it is.
    formulas: Vec<(usize, Summand)>,
    /// The place in `numbers` of the entry that each of its corrections belongs to.
    corrected: Vec<usize>,
    layout: LayoutBuilder,
    /// Why the first row and column are not labels, for an error about a formula there.
    pub(crate) reason: Option<String>,
}

impl UserEntries {
    /// Room for `count` entries.
    pub(crate) fn zeroed(count: usize) -> Result<Self> {
        Ok(Self {
            numbers: Coordinates::zeroed(count)?,
            formulas: Vec::new(),
            corrected: Vec::new(),
            layout: LayoutBuilder::default(),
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
            Value::Number(number) => {
                self.corrected
                    .extend(number.correction.is_some().then_some(at));
                number
            }
            Value::Formula(written) => {
                let WrittenFormula {
                    expression,
                    origin,
                    is_negated,
                } = *written;
                let part = self.layout.formula(
                    expression,
                    || origin.to_string(),
                    is_move,
                    row == 0 || column == 0,
                )?;
                if self.formulas.len() == self.formulas.capacity() {
                    memory::require(
                        64.0 * self.formulas.len() as f64,
                        "the entries with parameters",
                    )?;
                }
                self.formulas.push((at, Summand::new(part, is_negated)));
                Number::new(0.0, Spelling::Exact)
            }
        };
        self.numbers.set(at, row, column, number)
    }

    pub(crate) fn has_parameter(&self, name: &str) -> bool {
        self.layout.parameters.contains(name)
    }

    pub(crate) fn has_parameters(&self) -> bool {
        !self.layout.parameters.is_empty()
    }

    /// The matrix, for entries that are known to lie inside it.
    pub(crate) fn into_matrix(
        mut self,
        order: usize,
        labels: Option<Vec<String>>,
        is_list_of_moves: bool,
    ) -> Result<UserMatrix> {
        if self.formulas.is_empty() {
            return Ok(UserMatrix::Numbers(LabelledMatrix {
                matrix: self.numbers.into_matrix(order)?,
                labels,
                is_list_of_moves,
            }));
        }

        let reason = self.reason.take();
        let layout = self.into_layout(order)?;
        ParametricMatrix::new(layout, labels, is_list_of_moves, reason).into_user_matrix()
    }

    fn into_layout(mut self, order: usize) -> Result<Layout> {
        let numbers = &self.numbers;
        memory::require(32.0 * numbers.len() as f64, "the entries with parameters")?;
        let mut summands: Vec<Option<Summand>> = vec![None; numbers.len()];
        for &(at, summand) in &self.formulas {
            summands[at] = Some(summand);
        }

        for (&at, correction) in self.corrected.iter().zip(&numbers.corrections) {
            let number = Number {
                correction: Some(correction.amount.clone()),
                ..numbers.without_correction(at)
            };
            summands[at] = Some(Summand::new(self.layout.number(number)?, false));
        }

        let mut entries = Vec::new();
        for (at, summand) in summands.into_iter().enumerate() {
            let number = numbers.without_correction(at);
            let summand = match summand {
                Some(summand) => summand,
                None if number.value == 0.0 && number.spelling.rounding(0.0) == 0.0 => continue,
                None => Summand::new(self.layout.number(number)?, false),
            };
            entries.push((numbers.columns[at], numbers.rows[at], summand));
        }
        entries.sort_unstable();

        let mut rest = &entries[..];
        for column in 0..order as u32 {
            let (own, later) = rest.split_at(rest.partition_point(|entry| entry.0 == column));
            self.layout.push_column(
                &mut own
                    .iter()
                    .map(|&(_, row, summand)| (row, summand))
                    .collect::<Vec<_>>(),
            )?;
            rest = later;
        }
        Ok(self.layout.finish())
    }
}
