//! A matrix with parameters at one point: exactly, or quickly in floating point.

use std::cell::LazyCell;

use dashu_ratio::RBig;

use super::ParametricMatrix;
use super::layout::Part;
use crate::error::{bail, quoted};
use crate::formula::{Approximate, Dual, Exact, Outcome, Value, Values};
use crate::matrix::{Coordinates, Matrix, Number};
use crate::rational::{self, nearest};
use crate::{Error, Rational, Result, text};

impl ParametricMatrix {
    /// The values of all parameters, where those without one have the `free` ones.
    pub(super) fn values<V: Value>(&self, free: impl IntoIterator<Item = V>) -> Values<'_, V> {
        self.settings
            .values(self.parameters.iter().map(String::as_str).zip(free))
    }

    /// The value of the parameter `name`, if the settings fix it.
    pub(crate) fn value_of(&self, name: &str) -> Option<Rational> {
        let exact: Exact = self.settings.values([]).remove(name)?.ok()?;
        Some(Rational(exact.value))
    }

    /// The derivative of its entries in the parameter `name`, which is at `value`. All others must be set.
    ///
    /// `None` where an entry has none.
    pub(crate) fn derivative(&self, name: &str, value: f64) -> Result<Option<Matrix>> {
        let layout = &self.written.layout;
        let freed = self.clone().freed(name);
        let values = freed.values([Dual {
            value,
            derivative: 1.0,
        }]);
        let of_number = |_: &Number| Ok(Dual::default());
        let parts: Vec<Outcome<Dual>> = layout
            .parts
            .iter()
            .map(|part| part.evaluate(&values, of_number))
            .collect();

        let slope = |kind: usize| {
            Some(layout.sum(kind, |part| parts[part]).ok()?.derivative)
                .filter(|slope| slope.is_finite())
        };
        let slopes: Option<Vec<f64>> = (0..layout.sums.len()).map(slope).collect();
        slopes.map(|slopes| layout.filled(&slopes)).transpose()
    }

    /// Its entries with all their digits, where the parameters without a value have the `free` ones.
    ///
    /// If it `must_be_moves`, a negative rate in a list of moves is an error.
    pub(crate) fn exactly_at(&self, free: &[RBig], must_be_moves: bool) -> Result<Matrix> {
        let layout = &self.written.layout;
        let values = self.values(free.iter().cloned().map(Exact::from));
        self.settings.check(&values)?;
        let part = |index: usize| self.exact_part(index, &values, must_be_moves);
        let parts: Vec<Exact> = (0..layout.parts.len()).map(part).collect::<Result<_>>()?;

        // An entry that is one number keeps its spelling, which tells its rounding.
        let mut is_rounded = false;
        let mut sums = Vec::with_capacity(layout.sums.len());
        for (kind, summands) in layout.sums.iter().enumerate() {
            sums.push(match (&summands[..], &layout.parts[summands[0].part()]) {
                ([only], Part::Number(number)) if only.is_negated() => (number.negated(), 0.0),
                ([_], Part::Number(number)) => (number.clone(), 0.0),
                _ => {
                    let sum = layout
                        .sum(kind, |part| Ok(parts[part].clone()))
                        .map_err(|fault| fault.in_formula("a sum of rates"))?;
                    is_rounded |= sum.is_rounded;
                    (Number::exact(&sum.value), sum.rounding)
                }
            });
        }

        let mut entries = Coordinates::zeroed(layout.len())?;
        for (at, (row, column, kind)) in layout.entries().enumerate() {
            entries.set(at, row, column, sums[kind].0.clone())?;
        }
        let mut matrix = entries.into_matrix(self.order())?;
        matrix.written.has_rounded_sum |= is_rounded;
        for (row, column, kind) in layout.entries() {
            matrix
                .written
                .keep_rounding(self.order(), (column, row), sums[kind].1)?;
        }
        Ok(matrix)
    }

    fn exact_part(
        &self,
        index: usize,
        values: &Values<'_, Exact>,
        must_be_moves: bool,
    ) -> Result<Exact> {
        let cell = match &self.written.layout.parts[index] {
            Part::Number(number) => return Ok(number.into()),
            Part::Formula(cell) => cell,
        };
        let checked = |outcome: Outcome<Exact>| {
            let exact = outcome.map_err(|fault| fault.in_formula(&cell.text))?;
            let rounded = nearest(&exact.value);
            if !exact.value.is_zero() && !rounded.is_normal() {
                return Err(rational::out_of_range(&cell.text));
            }
            if must_be_moves && cell.is_move && rounded < 0.0 {
                bail!(
                    Input,
                    "{} is negative, at {}; the rate or probability of a move is 0 or more",
                    quoted(&cell.text),
                    text::rounded(rounded, 6)
                );
            }
            Ok(exact)
        };

        let with_place = |error: Error| {
            let assignment = |name: &str| {
                Some(format!(
                    "{name} = {}",
                    text::number(nearest(&values[name].as_ref().ok()?.value))
                ))
            };
            let mut names = cell.formula.parameters();
            names.sort_unstable();
            names.dedup();
            let point: Vec<String> = names.into_iter().filter_map(assignment).collect();
            match point.is_empty() {
                true => error.at(&cell.place),
                false => error
                    .at(&cell.place)
                    .at(format_args!("at {}", point.join(", "))),
            }
        };
        checked(cell.formula.evaluate(values)).map_err(with_place)
    }

    /// Its entries in `f64`, at values from 0 to 1 with no relation among them.
    pub(crate) fn in_general_position(&self) -> Result<Matrix> {
        let values: Vec<f64> = (1..=self.parameters.len())
            .map(|k| 0.5 + 0.25 * (k as f64).sin())
            .collect();
        let fractions = || {
            values
                .iter()
                .map(|&value| RBig::try_from(value).unwrap_or_default())
                .collect()
        };
        self.at(values.iter().copied(), fractions)
    }

    /// Its entries in `f64`, where the parameters without a value have the `free` ones.
    ///
    /// An entry that loses digits to cancellation is worked out again, from the `fractions` that those stand for.
    pub(crate) fn at(
        &self,
        free: impl IntoIterator<Item = f64>,
        fractions: impl FnOnce() -> Vec<RBig>,
    ) -> Result<Matrix> {
        let layout = &self.written.layout;
        let values = self.values(free.into_iter().map(Approximate::from));
        let of_number = |number: &Number| Ok(number.value.into());
        let parts: Vec<Outcome<Approximate>> = layout
            .parts
            .iter()
            .map(|part| part.evaluate(&values, of_number))
            .collect();

        let exact_values = LazyCell::new(|| self.values(fractions().into_iter().map(Exact::from)));
        let exact_sum = |kind: usize| {
            self.settings.check(&exact_values)?;
            let mut sum = RBig::ZERO;
            for summand in &layout.sums[kind] {
                let part = self.exact_part(summand.part(), &exact_values, false)?.value;
                sum += if summand.is_negated() { -part } else { part };
            }
            match nearest(&sum) {
                rounded if rounded.is_normal() || sum.is_zero() => Ok(rounded),
                _ => Err(rational::out_of_range("a sum of rates")),
            }
        };
        let sum = |kind: usize| {
            let quick = layout.sum(kind, |part| parts[part]).ok();
            quick
                .and_then(Approximate::if_accurate)
                .map_or_else(|| exact_sum(kind), Ok)
        };
        layout.filled(
            &(0..layout.sums.len())
                .map(sum)
                .collect::<Result<Vec<f64>>>()?,
        )
    }
}
