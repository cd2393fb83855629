//! A model as a matrix whose parameters are its rates.

use super::ParametricMatrix;
use super::layout::{LayoutBuilder, Summand};
use crate::formula::Formula;
use crate::matrix::{Columns, Generator};
use crate::{Board, Expression, Result};

impl ParametricMatrix {
    /// M_n in the parameters x0, x1, …, none of which has a value.
    pub(crate) fn of_model(board: &Board) -> Result<Self> {
        let generator = Generator::of_board(board)?;
        let mut layout = LayoutBuilder::default();
        for j in 0..board.n() {
            let rate = Expression {
                formula: Formula::Parameter(format!("x{j}")),
                text: format!("x{j}"),
            };
            layout.formula(rate, || "the model".to_owned(), true, false)?;
        }

        for column in 0..generator.order() {
            let mut entries = Vec::new();
            for (row, form) in generator.entries(column) {
                for (j, coefficient) in form.terms() {
                    let summand = Summand::new(j as u32, coefficient < 0);
                    entries.extend(std::iter::repeat_n(
                        (row, summand),
                        coefficient.unsigned_abs().into(),
                    ));
                }
            }
            layout.push_column(&mut entries)?;
        }
        Ok(Self::new(layout.finish(), None, true, None))
    }
}
