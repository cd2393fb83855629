//! The matrix itself, in some basis, as numbers or as sums of rates.

use serde::ser::{Serialize, SerializeMap, Serializer};

use crate::analysis::{Answer, LONGEST_LISTED, Subject};
use crate::error::bail;
use crate::matrix::{self as matrices, Basis};
use crate::structure::{self, Patterns};
use crate::{Composition, Matrix, Result};

/// How to write the matrix.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct MatrixOptions {
    /// The basis.
    pub basis: Basis,
    /// Whether to give the entries as sums of rates too.
    pub symbolic: bool,
}

/// The result of [`matrix`]. Its JSON has the labels and the rows up to order [`LONGEST_LISTED`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct MatrixView {
    /// The basis.
    pub basis: Basis,
    /// The entries.
    pub numbers: Matrix,
    /// The rows as sums of rates, if they were asked for.
    pub symbols: Option<Vec<Vec<String>>>,
    /// The number of balls, for a model.
    pub n: Option<usize>,
    /// The labels that came with a matrix.
    pub(crate) given_labels: Option<Vec<String>>,
}

/// The matrix of `subject` in a basis. Linear in its entries, or quadratic in its order if symbolic.
pub fn matrix(subject: &Subject, options: &MatrixOptions) -> Result<Answer<MatrixView>> {
    let basis = options.basis;
    let view = match subject.model() {
        Some(board) => MatrixView {
            basis,
            symbols: options
                .symbolic
                .then(|| matrices::symbolic(board, basis))
                .transpose()?,
            numbers: matrices::assemble(board, basis)?,
            n: Some(board.n()),
            given_labels: None,
        },
        None if options.symbolic => {
            bail!(
                Input,
                "a file has numbers, not sums of rates; leave --symbolic out"
            )
        }
        None => MatrixView {
            basis,
            symbols: None,
            numbers: in_basis(&*subject.stored()?, basis)?,
            n: None,
            given_labels: subject
                .given()
                .and_then(|given| given.labels.clone())
                .filter(|_| basis == Basis::States),
        },
    };
    Ok(subject.answer(view))
}

fn in_basis(matrix: &Matrix, basis: Basis) -> Result<Matrix> {
    match basis {
        Basis::States => Ok(matrix.clone()),
        Basis::Fg => structure::fg_form(matrix),
        Basis::Triangular => bail!(
            NotApplicable,
            "the triangular basis needs exact entries, which a file does not have; use --basis states or fg"
        ),
    }
}

/// Where the nonzero entries of the matrix lie, in the basis of states and in the f/g basis.
pub fn patterns(subject: &Subject) -> Result<Patterns> {
    structure::patterns(&*subject.stored()?)
}

impl MatrixView {
    /// The name of each basis vector. A matrix without labels has numbers from 1.
    pub fn labels(&self) -> Vec<String> {
        if let Some(labels) = &self.given_labels {
            return labels.clone();
        }

        let order = self.numbers.order();
        let half = order / 2;
        let numbered = |index: usize| match self.basis {
            Basis::Fg if index < half => format!("f{}", index + 1),
            Basis::Fg => format!("g{}", index - half + 1),
            _ => (index + 1).to_string(),
        };
        let of_the_model = |index: usize| self.basis.label(self.n?, index);
        (0..order)
            .map(|index| of_the_model(index).unwrap_or_else(|| numbered(index)))
            .collect()
    }

    fn states(&self) -> Option<Vec<Composition>> {
        let n = self.n?;
        let ranks = 0..self.numbers.order() as u64;
        Some(ranks.map(|rank| Composition::of_word(rank, n)).collect())
    }

    pub(crate) fn rows(&self) -> Rows<'_> {
        Rows(self)
    }
}

impl Serialize for MatrixView {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        let listed = Some(self).filter(|view| view.numbers.order() as u64 <= LONGEST_LISTED);

        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("basis", &self.basis)?;
        map.serialize_entry("order", &self.numbers.order())?;
        map.serialize_entry("nonzeros", &self.numbers.nonzeros())?;
        map.serialize_entry("states", &listed.and_then(Self::states))?;
        map.serialize_entry("labels", &listed.map(Self::labels))?;
        map.serialize_entry("rows", &listed.map(Self::rows))?;
        map.end()
    }
}

/// The rows of a view, which are made one at a time as they are written.
pub(crate) struct Rows<'a>(&'a MatrixView);

impl Serialize for Rows<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        let Self(view) = self;
        if let Some(symbols) = &view.symbols {
            return symbols.serialize(serializer);
        }

        let indices = 0..view.numbers.order();
        let row = |row: usize| -> Vec<f64> {
            indices
                .clone()
                .map(|column| view.numbers.get(row, column))
                .collect()
        };
        serializer.collect_seq(indices.clone().map(row))
    }
}
