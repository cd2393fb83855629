//! The entries of a user's matrix as text again.

use super::ParametricMatrix;
use super::layout::{Cell, Part, Summand};
use super::user::UserMatrix;
use crate::error::{bail, quoted};
use crate::formula::{Exact, Formula, Function, Values};
use crate::rational::nearest;
use crate::{Result, limits};

impl UserMatrix {
    /// Hands each summand of each entry to `take`, as its row, its column and a text that reads back as it.
    ///
    /// The values of parameters that are set stand in their places.
    pub(crate) fn for_each_text(
        &self,
        mut take: impl FnMut(usize, usize, &str) -> Result<()>,
    ) -> Result<()> {
        let matrix = match self {
            Self::Parametric(matrix) => matrix,
            Self::Numbers(numbers) => {
                let mut entries = numbers.matrix.written_entries();
                return entries
                    .try_for_each(|(row, column, number)| take(row, column, &number.to_text()));
            }
        };

        let layout = &matrix.written.layout;
        let values = matrix.settings.values([]);
        let mut texts = rustc_hash::FxHashMap::default();
        for cell in layout.cells() {
            texts.insert(&cell.text, matrix.with_values(cell, &values)?);
        }
        let sums: Vec<Vec<String>> = (0..layout.sums.len())
            .map(|kind| matrix.summands(kind, |cell| texts[&cell.text].clone()))
            .collect();
        for (row, column, kind) in layout.entries() {
            sums[kind]
                .iter()
                .try_for_each(|text| take(row as usize, column as usize, text))?;
        }
        Ok(())
    }
}

impl ParametricMatrix {
    /// The text of each summand in the entries of this `kind`, where `of_formula` gives that of a formula.
    pub(super) fn summands(
        &self,
        kind: usize,
        of_formula: impl Fn(&Cell) -> String,
    ) -> Vec<String> {
        let layout = &self.written.layout;
        let text = |summand: &Summand| match (&layout.parts[summand.part()], summand.is_negated()) {
            (Part::Number(number), true) => number.negated().to_text(),
            (Part::Number(number), false) => number.to_text(),
            (Part::Formula(cell), true) => format!("-({})", of_formula(cell)),
            (Part::Formula(cell), false) => of_formula(cell),
        };
        layout.sums[kind].iter().map(text).collect()
    }

    /// The text of a `cell`, with the parameters that are set put in. Those that depend on no others have `values`.
    fn with_values(&self, cell: &Cell, values: &Values<'_, Exact>) -> Result<String> {
        let names = cell.formula.parameters();
        if names.iter().all(|name| values.contains_key(name)) {
            let value = cell.formula.evaluate(values);
            return Ok(number(
                &value.map_err(|fault| fault.in_formula(&cell.text).at(&cell.place))?,
            ));
        }
        if names.iter().all(|name| self.settings.get(name).is_none()) {
            // A comma in a formula is a decimal one.
            return Ok(cell.text.replace(',', "."));
        }

        let mut text = String::new();
        self.spell(&cell.formula, &mut text);
        if text.len() > limits::EXPRESSION_LENGTH {
            bail!(
                Limit,
                "{} is past the limit of {} characters with its values put in; set fewer parameters",
                quoted(&cell.text),
                limits::EXPRESSION_LENGTH
            );
        }
        Ok(text)
    }

    /// Appends `formula` to `text`, unless that is too long already.
    fn spell(&self, formula: &Formula, text: &mut String) {
        let mut joined = |before: &str, parts: &[Formula], between: &str| {
            for (index, part) in parts.iter().enumerate() {
                *text += if index == 0 { before } else { between };
                self.spell_operand(part, text);
            }
        };
        match formula {
            Formula::Sum(terms) => joined("", terms, " + "),
            Formula::Product(factors) => joined("", factors, "*"),
            Formula::Power(parts) => joined("", &parts[..], "^"),
            Formula::Negative(inner) => joined("-", std::slice::from_ref(inner), ""),
            Formula::Reciprocal(inner) => joined("1/", std::slice::from_ref(inner), ""),
            Formula::Call(function, inner) => {
                *text += match function {
                    Function::Sqrt => "sqrt(",
                    Function::Exp => "exp(",
                    Function::Log => "log(",
                };
                self.spell(inner, text);
                *text += ")";
            }
            Formula::Constant(exact, _) => *text += &number(exact),
            Formula::Parameter(name) => match self.settings.get(name) {
                Some(value) if text.len() <= limits::EXPRESSION_LENGTH => {
                    self.spell(&value.formula, text)
                }
                _ => *text += name,
            },
        }
    }

    /// The same in brackets, unless it is a parameter without a value.
    fn spell_operand(&self, formula: &Formula, text: &mut String) {
        let is_bare =
            matches!(formula, Formula::Parameter(name) if self.settings.get(name).is_none());
        *text += if is_bare { "" } else { "(" };
        self.spell(formula, text);
        *text += if is_bare { "" } else { ")" };
    }
}

/// A fraction, or a decimal if it is rounded anyway.
fn number(exact: &Exact) -> String {
    match exact.is_rounded {
        true => format!("{:?}", nearest(&exact.value)),
        false => exact.value.to_string(),
    }
}
