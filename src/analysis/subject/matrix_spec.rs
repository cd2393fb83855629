//! A matrix as users state it, whose parameters may still be without values.

use std::sync::Arc;

use super::Source;
use super::inputs::{Given, GivenMatrix, Inputs, Preparation};
use crate::analysis::{Remark, Subject};
use crate::error::{bail, quoted};
use crate::formula::canonical_name;
use crate::matrix::{Direction, ParametricMatrix, PolynomialMatrix, UserMatrix};
use crate::reading::{Reading, Skipped};
use crate::{Error, Expression, Rational, Recipe, Result};

/// A user's matrix, and values for some of its parameters. [`Self::subject`] makes it something to ask about.
///
/// ```
/// use hilbert_galton::analysis::{self, MatrixSpec, SpectrumOptions};
/// use hilbert_galton::formats::{self, ReadOptions};
///
/// let moves = "from,to,rate\nup,down,2*fail\ndown,up,1\n";
/// let chain = MatrixSpec::from(formats::load_user_matrix_from(moves.as_bytes(), &ReadOptions::default())?);
/// let subject = chain.set("fail", "1/4".parse()?)?.subject()?;
/// assert_eq!(analysis::spectrum(&subject, &SpectrumOptions::default())?.spectrum.gap, Some(1.5));
/// # Ok::<(), hilbert_galton::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct MatrixSpec {
    /// Whether the chain runs by rows or by columns. By default its sums show that.
    pub by: Option<Direction>,
    /// With the `values` set.
    matrix: UserMatrix,
    pub(crate) values: Vec<(String, Expression)>,
    /// What gives x0, x1, … their values, where nothing else does.
    pub(crate) rates: Option<Recipe>,
    /// The parameters that have their values from that.
    pub(crate) defaults: Vec<String>,
    pub(crate) file: Option<String>,
    preparation: Preparation,
    pub(crate) skipped: Vec<Skipped>,
    pub(crate) notes: Vec<Remark>,
}

impl From<Reading<UserMatrix>> for MatrixSpec {
    fn from(reading: Reading<UserMatrix>) -> Self {
        Self {
            by: reading.normalized_by,
            notes: Remark::of_reading(&reading),
            matrix: reading.content,
            values: Vec::new(),
            rates: None,
            defaults: Vec::new(),
            file: reading.source,
            preparation: Preparation {
                sheet: reading.sheet,
                normalize: reading.normalized_by,
            },
            skipped: reading.skipped,
        }
    }
}

impl MatrixSpec {
    /// The parameters that have no value yet, sorted with `x2` before `x10`.
    pub fn parameters(&self) -> Vec<String> {
        self.parametric()
            .map_or(Vec::new(), |matrix| matrix.parameters().to_vec())
    }

    /// Gives the parameter `name` a value.
    pub fn set(self, name: &str, value: Rational) -> Result<Self> {
        self.set_to(name, value.into())
    }

    /// The same with a `value` that may name other parameters, as `1 - a` does, but not in a circle.
    pub fn set_to(mut self, name: &str, value: Expression) -> Result<Self> {
        let name = self.free_parameter(name)?;
        self = self.freeing(&name);
        if let UserMatrix::Parametric(matrix) = &mut self.matrix {
            *matrix = matrix.clone().set_to(&name, value.clone())?;
        }
        self.values.push((name, value));
        Ok(self)
    }

    /// Gives the parameters x0, x1, … the values that these `rates` have on the board. Set and varied ones keep their own.
    ///
    /// A family's parameter, such as the q of `geometric`, becomes one of the matrix.
    pub fn with_rates(mut self, rates: Recipe) -> Result<Self> {
        let names = self.parameters();
        let indices = self.rate_indices();
        let (UserMatrix::Parametric(matrix), Some(highest)) =
            (&mut self.matrix, indices.iter().max())
        else {
            bail!(
                Input,
                "the matrix has no parameters x0, x1, ... without a value; leave --rates out"
            );
        };

        for (name, text) in rates.formulas(highest.saturating_add(1), &names)? {
            if matrix.parameters().contains(&name) {
                *matrix = matrix.clone().set_to(&name, text.parse()?)?;
                self.defaults.push(name);
            }
        }
        self.rates = Some(rates);
        Ok(self)
    }

    /// The j of each parameter x_j that has no value.
    pub(super) fn rate_indices(&self) -> Vec<usize> {
        let index = |name: &String| name.strip_prefix('x')?.parse().ok();
        self.parameters().iter().filter_map(index).collect()
    }

    /// The CRC-32 of its entries, for a checkpoint.
    pub(crate) fn checksum(&self) -> u32 {
        match &self.matrix {
            UserMatrix::Parametric(matrix) => matrix.checksum(),
            UserMatrix::Numbers(numbers) => {
                let mut checksum = crc32fast::Hasher::new();
                for (row, column, value) in numbers.matrix.exact_entries() {
                    checksum.update(format!("{row},{column},{value};").as_bytes());
                }
                checksum.finalize()
            }
        }
    }

    /// The matrix as it was read, with the values that have been set.
    pub(crate) fn matrix(&self) -> &UserMatrix {
        &self.matrix
    }

    /// The same with no value for the parameter `name`, if that has its value from the rates.
    pub(crate) fn freeing(mut self, name: &str) -> Self {
        if let (UserMatrix::Parametric(matrix), Some(index)) = (
            &mut self.matrix,
            self.defaults.iter().position(|own| own == name),
        ) {
            *matrix = matrix.clone().freed(name);
            self.defaults.remove(index);
        }
        self
    }

    /// Whether `name` is a parameter that may be set or varied.
    pub(crate) fn has_parameter(&self, name: &str) -> bool {
        self.free_parameter(name).is_ok()
    }

    /// The parameters that can be changed one at a time, with their values: those set to numbers, and the rates.
    pub(crate) fn numbers(&self) -> impl Iterator<Item = (&str, Rational)> {
        let constants = self
            .values
            .iter()
            .filter(|(_, value)| value.formula.parameters().is_empty());
        let rates = self.defaults.iter().filter(|name| name.starts_with('x'));
        let names = constants.map(|(name, _)| name).chain(rates);
        names.filter_map(|name| Some((name.as_str(), self.parametric()?.value_of(name)?)))
    }

    /// The matrix with its parameters, if it has any, set or not.
    pub(crate) fn parametric(&self) -> Option<&ParametricMatrix> {
        match &self.matrix {
            UserMatrix::Numbers(_) => None,
            UserMatrix::Parametric(matrix) => Some(matrix),
        }
    }

    /// The matrix of numbers. Fails if a parameter has no value.
    pub fn subject(self) -> Result<Subject> {
        let has_free = !self.parameters().is_empty();
        let by = self.direction();
        let spec = matches!(self.matrix, UserMatrix::Parametric(_)).then(|| Arc::new(self.clone()));
        let numbers = self
            .matrix
            .into_numbers()
            .map_err(|error| match error {
                Error::Input(cause) if has_free => Error::Input(format!(
                    "{cause}. For all values at once, there are --symbolic and hgb exceptional"
                )),
                other => other,
            })
            .map_err(|error| match &self.file {
                Some(file) if file == "-" => error.at("standard input"),
                Some(file) => error.at(file),
                None => error,
            })?;

        let given = GivenMatrix {
            matrix: self.file,
            order: numbers.matrix.order(),
            nonzeros: numbers.matrix.nonzeros(),
            set: self.values,
            preparation: self.preparation,
            recipe: self.rates.as_ref().map(Recipe::to_string),
        };
        Ok(Subject {
            by: by?,
            source: Source::Matrix(Box::new(numbers)),
            inputs: Inputs::new(Given::Matrix(given), Some(self.skipped)),
            notes: self.notes,
            spec,
        })
    }

    /// Which way the chain runs, if that is given, or if it is a list of moves.
    pub(super) fn direction(&self) -> Result<Option<Direction>> {
        let is_list_of_moves = match &self.matrix {
            UserMatrix::Numbers(numbers) => numbers.is_list_of_moves,
            UserMatrix::Parametric(matrix) => matrix.is_list_of_moves(),
        };
        if is_list_of_moves && self.by == Some(Direction::Rows) {
            bail!(
                Input,
                "a list of moves already says which way each move goes; leave --by out"
            );
        }
        Ok(self.by.or(is_list_of_moves.then_some(Direction::Columns)))
    }

    /// Its order, and the names of its states if it has any.
    pub(super) fn order_and_labels(&self) -> (usize, Option<&[String]>) {
        match &self.matrix {
            UserMatrix::Numbers(numbers) => (numbers.matrix.order(), numbers.labels.as_deref()),
            UserMatrix::Parametric(matrix) => (matrix.order(), matrix.labels()),
        }
    }

    /// The canonical form of `name`. Fails unless that is a parameter without a value.
    pub(crate) fn free_parameter(&self, name: &str) -> Result<String> {
        let canonical = canonical_name(name);
        match &self.matrix {
            _ if self.defaults.contains(&canonical) => Ok(canonical),
            UserMatrix::Parametric(matrix) if matrix.parameters().contains(&canonical) => {
                Ok(canonical)
            }
            UserMatrix::Parametric(matrix) => Err(matrix.unknown(name)),
            UserMatrix::Numbers(_) => bail!(
                Input,
                "the matrix has no parameter {}, only numbers; write the name in its entries",
                quoted(name)
            ),
        }
    }

    /// The same with only those values whose parameters' names pass `is_kept`.
    #[cfg(feature = "plot")]
    pub(crate) fn keeping(&self, is_kept: impl Fn(&str) -> bool) -> Self {
        let mut spec = self.clone();
        spec.values.retain(|(name, _)| is_kept(name));
        if let UserMatrix::Parametric(matrix) = &mut spec.matrix {
            let dropped = self.values.iter().filter(|(name, _)| !is_kept(name));
            *matrix = dropped.fold(matrix.clone(), |matrix, (name, _)| matrix.freed(name));
        }
        let dropped = self.defaults.iter().filter(|name| !is_kept(name));
        dropped.fold(spec, |spec, name| spec.freeing(name))
    }

    /// The entries as polynomials in the parameters that have no value. Fails, with its cell, if one is none.
    pub(crate) fn polynomials(&self) -> Result<PolynomialMatrix> {
        match &self.matrix {
            UserMatrix::Numbers(numbers) => Ok(PolynomialMatrix::from(&numbers.matrix)),
            UserMatrix::Parametric(matrix) => matrix.polynomials(),
        }
    }

    /// The record of this matrix, for an answer about its `polynomials`.
    pub(crate) fn inputs(&self, polynomials: &PolynomialMatrix) -> Inputs {
        let given = GivenMatrix {
            matrix: self.file.clone(),
            order: polynomials.order,
            nonzeros: polynomials.entries.len(),
            set: self.values.clone(),
            preparation: self.preparation.clone(),
            recipe: self.rates.as_ref().map(Recipe::to_string),
        };
        Inputs::new(Given::Matrix(given), Some(self.skipped.clone()))
    }

    /// If the matrix, whose `polynomials` these are, looks meant as a chain and is none: what is wrong.
    pub(crate) fn near_miss(&self, polynomials: &PolynomialMatrix) -> Result<Option<String>> {
        match &self.matrix {
            UserMatrix::Parametric(matrix) => Ok(polynomials.near_miss(matrix.labels())),
            UserMatrix::Numbers(numbers) if numbers.matrix.chain()?.is_some() => Ok(None),
            UserMatrix::Numbers(numbers) => numbers.matrix.near_miss(numbers.labels.as_deref()),
        }
    }
}
