//! A matrix as users state it, whose parameters may still be without values.

use std::sync::Arc;

use super::Source;
use super::inputs::{Given, GivenMatrix, Inputs};
use crate::analysis::{Remark, Subject};
use crate::error::{bail, quoted};
use crate::matrix::{
    Direction, ParametricMatrix, Pencil, PolynomialMatrix, UserMatrix, canonical_name,
};
use crate::reading::{Reading, Skipped};
use crate::{Rational, Result};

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
    /// As it was read, with no parameter set.
    matrix: UserMatrix,
    pub(crate) values: Vec<(String, Rational)>,
    pub(crate) file: Option<String>,
    pub(crate) skipped: Vec<Skipped>,
    pub(crate) notes: Vec<Remark>,
}

impl From<Reading<UserMatrix>> for MatrixSpec {
    fn from(reading: Reading<UserMatrix>) -> Self {
        Self {
            by: None,
            notes: Remark::of_reading(&reading),
            matrix: reading.content,
            values: Vec::new(),
            file: reading.source,
            skipped: reading.skipped,
        }
    }
}

impl MatrixSpec {
    /// The parameters that have no value yet, sorted with `x2` before `x10`.
    pub fn parameters(&self) -> Vec<String> {
        let names = self.all_parameters().iter();
        names.filter(|name| !self.is_set(name)).cloned().collect()
    }

    /// Gives the parameter `name` a value.
    pub fn set(mut self, name: &str, value: Rational) -> Result<Self> {
        let name = self.free_parameter(name)?;
        self.values.push((name, value));
        Ok(self)
    }

    /// The matrix of numbers. Fails if a parameter has no value.
    pub fn subject(self) -> Result<Subject> {
        let spec = matches!(self.matrix, UserMatrix::Parametric(_)).then(|| Arc::new(self.clone()));
        let numbers = match self.matrix {
            UserMatrix::Parametric(matrix) => substituted(matrix, &self.values)?.into_numbers(),
            UserMatrix::Numbers(numbers) => Ok(numbers),
        };
        let numbers = numbers.map_err(|error| match &self.file {
            Some(file) if file == "-" => error.at("standard input"),
            Some(file) => error.at(file),
            None => error,
        })?;
        if numbers.is_list_of_moves && self.by == Some(Direction::Rows) {
            bail!(
                Input,
                "a list of moves tells its own direction; leave --by out"
            );
        }

        let given = GivenMatrix {
            matrix: self.file,
            order: numbers.matrix.order(),
            nonzeros: numbers.matrix.nonzeros(),
            set: self.values,
        };
        Ok(Subject {
            by: self
                .by
                .or(numbers.is_list_of_moves.then_some(Direction::Columns)),
            source: Source::Matrix(Box::new(numbers)),
            inputs: Inputs::new(Given::Matrix(given), Some(self.skipped)),
            notes: self.notes,
            spec,
        })
    }

    /// The canonical form of `name`. Fails unless that is a parameter without a value.
    pub(crate) fn free_parameter(&self, name: &str) -> Result<String> {
        let canonical = canonical_name(name);
        match &self.matrix {
            _ if self.is_set(&canonical) => {
                bail!(
                    Input,
                    "the parameter {} has a value already; give it only one",
                    quoted(name)
                )
            }
            _ if self.all_parameters().contains(&canonical) => Ok(canonical),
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
        spec
    }

    /// The matrix as a function of the parameters that have no value.
    pub(crate) fn pencil(&self) -> Result<Pencil> {
        Ok(match &self.matrix {
            UserMatrix::Numbers(numbers) => Pencil::constant(&numbers.matrix),
            UserMatrix::Parametric(matrix) => substituted(matrix.clone(), &self.values)?.into(),
        })
    }

    /// The entries as polynomials in the parameters that have no value.
    pub(crate) fn polynomials(&self) -> Result<PolynomialMatrix> {
        Ok(PolynomialMatrix::from(&self.pencil()?))
    }

    /// The record of this matrix, for an answer about its `pencil`.
    pub(crate) fn inputs(&self, pencil: &Pencil) -> Inputs {
        let given = GivenMatrix {
            matrix: self.file.clone(),
            order: pencil.order,
            nonzeros: pencil.entries().count(),
            set: self.values.clone(),
        };
        Inputs::new(Given::Matrix(given), Some(self.skipped.clone()))
    }

    /// If the matrix, whose `pencil` this is, looks meant as a chain and is none: what is wrong.
    pub(crate) fn near_miss(&self, pencil: &Pencil) -> Result<Option<String>> {
        match &self.matrix {
            UserMatrix::Parametric(matrix) => Ok(pencil.near_miss(matrix.labels())),
            UserMatrix::Numbers(numbers) if numbers.matrix.chain()?.is_some() => Ok(None),
            UserMatrix::Numbers(numbers) => numbers.matrix.near_miss(numbers.labels.as_deref()),
        }
    }

    fn all_parameters(&self) -> &[String] {
        match &self.matrix {
            UserMatrix::Numbers(_) => &[],
            UserMatrix::Parametric(matrix) => matrix.parameters(),
        }
    }

    fn is_set(&self, name: &str) -> bool {
        self.values.iter().any(|(own, _)| own == name)
    }
}

fn substituted(
    mut matrix: ParametricMatrix,
    values: &[(String, Rational)],
) -> Result<ParametricMatrix> {
    for (name, value) in values {
        matrix = matrix.set(name, value)?;
    }
    Ok(matrix)
}
