//! Where the entries of a matrix with parameters are. Each distinct number, formula and sum of them is stored once.
//!
//! A chain has millions of moves and a handful of rates. So an entry takes eight bytes, and a rate is evaluated once.

use std::collections::HashSet;

use dashu_ratio::RBig;
use rustc_hash::FxHashMap;

use crate::error::{bail, quoted};
use crate::formula::{Exact, Formula, Outcome, Value, Values};
use crate::matrix::{Matrix, Number, Spelling};
use crate::{Expression, Result, limits, memory};

const WORK: &str = "the entries with parameters";
/// About what a distinct number or formula takes, with its sum and the tables that find them.
const PART_BYTES: f64 = 500.0;

/// What one cell of a table, or one move, holds.
#[derive(Debug)]
pub(super) enum Part {
    Number(Number),
    Formula(Box<Cell>),
}

/// A formula, and what a message about it needs.
#[derive(Debug)]
pub(super) struct Cell {
    pub(super) formula: Formula,
    pub(super) text: String,
    /// Where it was first written.
    pub(super) place: String,
    /// It is the rate or the probability of a move, and so not negative.
    pub(super) is_move: bool,
    /// It was first written in the first row or column.
    pub(super) may_be_label: bool,
}

impl From<&Number> for Exact {
    fn from(number: &Number) -> Self {
        let is_long = number.spelling == Spelling::Long && number.correction.is_some();
        Self {
            value: number.to_rational(),
            rounding: number.spelling.rounding(number.value),
            is_rounded: is_long || !number.spelling.is_as_written(number.value),
            is_irrational: false,
        }
    }
}

/// A part with a sign.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Summand(u32);

impl Summand {
    pub(crate) fn new(part: u32, is_negated: bool) -> Self {
        Self(2 * part + u32::from(is_negated))
    }

    pub(super) fn part(self) -> usize {
        self.0 as usize / 2
    }

    pub(super) fn is_negated(self) -> bool {
        self.0 % 2 == 1
    }
}

/// Compressed columns, whose entries are sums of parts.
#[derive(Debug, Default)]
pub(crate) struct Layout {
    /// Where each column ends.
    ends: Vec<u32>,
    rows: Vec<u32>,
    /// For each entry, its place among the `sums`.
    kinds: Vec<u32>,
    pub(super) sums: Vec<Vec<Summand>>,
    pub(super) parts: Vec<Part>,
}

impl Layout {
    pub(super) fn order(&self) -> usize {
        self.ends.len()
    }

    pub(super) fn len(&self) -> usize {
        self.rows.len()
    }

    /// Each entry as its row, its column and its place among the sums, column by column.
    pub(super) fn entries(&self) -> impl Iterator<Item = (u32, u32, usize)> + '_ {
        let starts = [0].into_iter().chain(self.ends.iter().copied());
        (0..)
            .zip(starts.zip(&self.ends))
            .flat_map(move |(column, (start, &end))| {
                (start as usize..end as usize)
                    .map(move |at| (self.rows[at], column, self.kinds[at] as usize))
            })
    }

    /// The formulas, in the order in which they were written.
    pub(super) fn cells(&self) -> impl Iterator<Item = &Cell> {
        self.parts.iter().filter_map(|part| match part {
            Part::Formula(cell) => Some(&**cell),
            Part::Number(_) => None,
        })
    }

    /// The sum of this `kind`, from the value that each `part` has.
    pub(super) fn sum<V: Value>(
        &self,
        kind: usize,
        part: impl Fn(usize) -> Outcome<V>,
    ) -> Outcome<V> {
        let signed = |summand: &Summand| {
            let value = part(summand.part())?;
            Ok(if summand.is_negated() {
                value.negated()
            } else {
                value
            })
        };
        let summands = &self.sums[kind];
        summands[1..]
            .iter()
            .try_fold(signed(&summands[0])?, |sum, summand| {
                sum.plus(signed(summand)?)
            })
    }

    /// The matrix in which each sum has the value at its place among the `sums`.
    pub(super) fn filled(&self, sums: &[f64]) -> Result<Matrix> {
        memory::require(12.0 * self.len() as f64, WORK)?;
        let mut offsets = vec![0; self.order() + 1];
        let mut rows = Vec::with_capacity(self.len());
        let mut values = Vec::with_capacity(self.len());
        for (row, column, kind) in self.entries() {
            if sums[kind] != 0.0 {
                rows.push(row);
                values.push(sums[kind]);
                offsets[column as usize + 1] += 1;
            }
        }
        for column in 0..self.order() {
            offsets[column + 1] += offsets[column];
        }
        Ok(Matrix::from_parts(offsets, rows, values))
    }
}

impl Part {
    /// Its value, where the parameters have these `values`. A number has the one that `of_number` gives it.
    pub(super) fn evaluate<V: Value>(
        &self,
        values: &Values<'_, V>,
        of_number: impl Fn(&Number) -> Outcome<V>,
    ) -> Outcome<V> {
        match self {
            Self::Number(number) => of_number(number),
            Self::Formula(cell) => cell.formula.evaluate(values),
        }
    }
}

/// Collects the parts, and then the columns in order.
#[derive(Debug, Default)]
pub(crate) struct LayoutBuilder {
    layout: Layout,
    pub(super) parameters: HashSet<String>,
    formulas: FxHashMap<String, u32>,
    numbers: FxHashMap<(u64, u16, Option<RBig>), u32>,
    sums: FxHashMap<Vec<Summand>, u32>,
    room: Vec<Summand>,
}

impl LayoutBuilder {
    /// The number of the part that is this `number`.
    pub(crate) fn number(&mut self, number: Number) -> Result<u32> {
        let key = (
            number.value.to_bits(),
            number.spelling.pack(),
            number.correction.clone(),
        );
        if let Some(&known) = self.numbers.get(&key) {
            return Ok(known);
        }
        let part = self.add(Part::Number(number))?;
        self.numbers.insert(key, part);
        Ok(part)
    }

    /// The same for a formula, which is `written` at this `place`.
    pub(crate) fn formula(
        &mut self,
        written: Expression,
        place: impl Fn() -> String,
        is_move: bool,
        may_be_label: bool,
    ) -> Result<u32> {
        if let Some(&known) = self.formulas.get(&written.text) {
            if let Part::Formula(cell) = &mut self.layout.parts[known as usize] {
                cell.is_move |= is_move;
            }
            return Ok(known);
        }

        for name in written.formula.parameters() {
            self.parameters.insert(name.to_owned());
            if self.parameters.len() > limits::PARAMETERS {
                bail!(
                    Limit,
                    "{}: {} is past the limit of {} parameters; write numbers for some",
                    place(),
                    quoted(name),
                    limits::PARAMETERS
                );
            }
        }
        let part = self.add(Part::Formula(Box::new(Cell {
            formula: written.formula,
            text: written.text.clone(),
            place: place(),
            is_move,
            may_be_label,
        })))?;
        self.formulas.insert(written.text, part);
        Ok(part)
    }

    fn add(&mut self, part: Part) -> Result<u32> {
        let parts = &mut self.layout.parts;
        if parts.len() == parts.capacity() {
            memory::require(PART_BYTES * parts.len() as f64, WORK)?;
        }
        parts.push(part);
        Ok(parts.len() as u32 - 1)
    }

    /// Appends the column with these `entries`, each a row and what is added there.
    pub(crate) fn push_column(&mut self, entries: &mut [(u32, Summand)]) -> Result<()> {
        let layout = &mut self.layout;
        if layout.len() + entries.len() > layout.rows.capacity() {
            Matrix::check_entries(layout.len() + entries.len())?;
            memory::require(8.0 * (layout.len() + entries.len()) as f64, WORK)?;
        }

        entries.sort_unstable();
        for at_one_place in entries.chunk_by(|a, b| a.0 == b.0) {
            self.room.clear();
            self.room
                .extend(at_one_place.iter().map(|&(_, summand)| summand));
            let kind = match self.sums.get(&self.room) {
                Some(&known) => known,
                None => {
                    self.sums
                        .insert(self.room.clone(), layout.sums.len() as u32);
                    layout.sums.push(self.room.clone());
                    layout.sums.len() as u32 - 1
                }
            };
            layout.rows.push(at_one_place[0].0);
            layout.kinds.push(kind);
        }
        layout.ends.push(layout.rows.len() as u32);
        Ok(())
    }

    pub(crate) fn finish(self) -> Layout {
        self.layout
    }
}
