//! A matrix that is linear in some parameters, whether it comes from a model or from a file.

use dashu_ratio::RBig;

use super::Term;
use crate::matrix::{Columns, Generator, Matrix, ParametricMatrix};
use crate::{Board, Rational, Result};

/// A(p) = A_0 + Σ p_k A_k, with exact coefficients.
#[derive(Clone, Debug)]
pub(crate) struct Pencil {
    pub(crate) order: usize,
    pub(crate) parameters: Vec<String>,
    /// Sorted by column and then by row.
    pub(crate) terms: Vec<Term>,
}

impl From<ParametricMatrix> for Pencil {
    fn from(matrix: ParametricMatrix) -> Self {
        Self {
            order: matrix.order(),
            parameters: matrix.parameters().to_vec(),
            terms: matrix.terms,
        }
    }
}

impl Pencil {
    /// A matrix of numbers, as they were written.
    pub(crate) fn constant(matrix: &Matrix) -> Self {
        let term = |(row, column, Rational(coefficient)): (usize, usize, Rational)| Term {
            row: row as u32,
            column: column as u32,
            parameter: None,
            coefficient,
        };
        Self {
            order: matrix.order(),
            parameters: Vec::new(),
            terms: matrix.exact_entries().map(term).collect(),
        }
    }

    /// M_n in the rates x_j for which `is_free(j)`. The others have their values.
    pub(crate) fn of_model(board: &Board, is_free: impl Fn(usize) -> bool) -> Result<Self> {
        let free: Vec<usize> = (0..board.n()).filter(|&j| is_free(j)).collect();
        let generator = Generator::of_board(board)?;

        let mut terms = Vec::new();
        for column in 0..generator.order() {
            for (row, form) in generator.entries(column) {
                for (j, coefficient) in form.terms() {
                    let parameter = free.binary_search(&j).ok();
                    let factor =
                        parameter.map_or_else(|| board.rates().x()[j].clone(), |_| RBig::ONE);
                    terms.push(Term {
                        row,
                        column: column as u32,
                        parameter,
                        coefficient: RBig::from(coefficient) * factor,
                    });
                }
            }
        }
        Ok(Self {
            order: generator.order(),
            parameters: free.iter().map(|j| format!("x{j}")).collect(),
            terms,
        })
    }

    /// The terms of each entry that has some, column by column.
    pub(crate) fn entries(&self) -> impl Iterator<Item = &[Term]> {
        self.terms
            .chunk_by(|a, b| (a.column, a.row) == (b.column, b.row))
    }

    /// The CRC-32 of its order and its terms as text. Checkpoints store it, so it may not change.
    pub(crate) fn checksum(&self) -> u32 {
        let mut checksum = crc32fast::Hasher::new();
        checksum.update(format!("{};", self.order).as_bytes());
        for term in &self.terms {
            let name = term.parameter.map_or("", |index| &self.parameters[index]);
            let (numerator, denominator) =
                (term.coefficient.numerator(), term.coefficient.denominator());
            checksum.update(
                format!(
                    "{},{},{numerator}/{denominator},{name};",
                    term.row, term.column
                )
                .as_bytes(),
            );
        }
        checksum.finalize()
    }

    /// The constant and the coefficient of each parameter, as a formula such as `1 - 3*a/2`.
    pub(crate) fn spell(&self, coefficients: &[RBig]) -> String {
        let names = [None].into_iter().chain(self.parameters.iter().map(Some));
        let mut formula = String::new();
        for (coefficient, name) in coefficients.iter().zip(names) {
            if coefficient.is_zero() {
                continue;
            }

            let is_negative = *coefficient < RBig::ZERO;
            formula += match (formula.is_empty(), is_negative) {
                (true, false) => "",
                (true, true) => "-",
                (false, false) => " + ",
                (false, true) => " - ",
            };
            let size = if is_negative {
                -coefficient
            } else {
                coefficient.clone()
            };
            formula += &match name {
                Some(name) if size.numerator().is_one() => name.clone(),
                Some(name) => format!("{}*{name}", size.numerator()),
                None => size.numerator().to_string(),
            };
            if !size.denominator().is_one() {
                formula += &format!("/{}", size.denominator());
            }
        }

        if formula.is_empty() {
            "0".to_owned()
        } else {
            formula
        }
    }
}
