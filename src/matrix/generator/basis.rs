//! M_n in a chosen basis, as numbers or as symbols.

use std::str::FromStr;

use super::evaluated::Evaluated;
use super::{assembly, table_lookup, triangular};
use crate::board::Form;
use crate::error::{bail, quoted};
use crate::matrix::{Columns, FgColumns, Generator, Matrix, Triangular};
use crate::{Board, Composition, Error, Result, limits};

/// A basis in which to write M_n.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Basis {
    /// The states, in the L/R tree order.
    #[default]
    States,
    /// f(c) = e(Rc) − e(Lc) for each composition c of n − 1, and then g(c) = e(Lc) + e(Rc).
    Fg,
    /// b(c) = e(Rc) − e(Lc), each with its last bin filled up to n balls, for the compositions c of
    /// n − 1, then of n − 2, and so on; and last r = e(n). The board is upper triangular in it.
    Triangular,
}

impl Basis {
    /// The name of basis vector `index` for `n` balls: `(1,2)`, `f(2)`, `g(2)`, `b(1)` or `r`.
    ///
    /// `None` if there is no such vector.
    pub fn label(self, n: usize, index: usize) -> Option<String> {
        let state = Composition::from_rank(n, index as u64).ok()?;
        let order = 1 << (n - 1);

        match self {
            Self::States => Some(state.to_string()),
            Self::Fg => {
                let half = order / 2;
                let rank = index.checked_rem(half)?;
                let letter = if index < half { 'f' } else { 'g' };
                let shorter = Composition::of_word(rank as u64, n - 1);
                Some(format!("{letter}{shorter}"))
            }
            Self::Triangular => {
                let (plus, minus) = triangular::states_of(order, index);
                let Some(minus) = minus else {
                    return Some("r".to_owned());
                };
                // The two states differ in one bit, and u is what precedes it.
                let suffix_bits = (plus - minus).ilog2() as usize + 1;
                let prefix = Composition::of_word((plus >> suffix_bits) as u64, n - suffix_bits);
                Some(format!("b{prefix}"))
            }
        }
    }

    fn check(self, n: usize) -> Result<()> {
        if self == Self::Fg && n < 2 {
            bail!(
                Input,
                "the f/g basis pairs up states, and n = 1 has only one; choose n of at least 2"
            );
        }
        Ok(())
    }
}

impl FromStr for Basis {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.to_ascii_lowercase().as_str() {
            "states" => Ok(Self::States),
            "fg" => Ok(Self::Fg),
            "triangular" => Ok(Self::Triangular),
            _ => bail!(
                Input,
                "{} is not a basis; choose states, fg or triangular",
                quoted(text)
            ),
        }
    }
}

/// Assembles M_n in `basis`, in parallel. The basis change is exact, and rounding comes after it.
///
/// Linear in the entries, of which the board has (n + 3)·2^(n−2) − 1. Fails past
/// [`limits::SPARSE_BALLS`].
pub fn assemble(board: &Board, basis: Basis) -> Result<Matrix> {
    limits::check_balls(
        board.n(),
        limits::SPARSE_BALLS,
        "a stored matrix",
        "choose a smaller n",
    )?;
    basis.check(board.n())?;

    let forms = Generator::of_board(board)?;
    let rates = board.rates().x();
    let progress = &board.progress;

    match basis {
        Basis::States => {
            let generator = forms.rounded(rates);
            if table_lookup::applies_to(&generator) {
                table_lookup::assemble(&generator, progress)
            } else {
                assembly::collect(&generator, progress)
            }
        }
        Basis::Fg => {
            let columns = Evaluated {
                source: FgColumns(&forms),
                rates,
                divisor: 2,
            };
            assembly::collect(&columns, progress)
        }
        Basis::Triangular => {
            let columns = Evaluated {
                source: Triangular(&forms),
                rates,
                divisor: 1,
            };
            assembly::collect(&columns, progress)
        }
    }
}

/// The nonzero entries of the column of `state` in M_n, with no other column made.
///
/// O(n²) exact operations. Fails past [`limits::EXACT_BALLS`].
pub fn column(board: &Board, state: Composition) -> Result<Vec<(Composition, f64)>> {
    state.check_balls(board.n())?;
    let entries = Generator::numeric(board)?.entries(state.rank() as usize);
    Ok(entries
        .into_iter()
        .map(|(row, value)| (Composition::of_word(row.into(), board.n()), value))
        .collect())
}

/// The rows of M_n in `basis`, with entries such as `-x_0-x_1`. They hold for all rates.
///
/// Quadratic in the order. Fails past [`limits::SYMBOLIC_BALLS`].
pub fn symbolic(board: &Board, basis: Basis) -> Result<Vec<Vec<String>>> {
    limits::check_balls(
        board.n(),
        limits::SYMBOLIC_BALLS,
        "a symbolic matrix",
        "choose a smaller n, or numbers",
    )?;
    basis.check(board.n())?;

    let forms = Generator::of_board(board)?;
    Ok(match basis {
        Basis::States => spell(&forms, 1),
        Basis::Fg => spell(&FgColumns(&forms), 2),
        Basis::Triangular => spell(&Triangular(&forms), 1),
    })
}

/// The rows of `source` over `divisor`, as text.
fn spell(source: &impl Columns<Scalar = Form>, divisor: i8) -> Vec<Vec<String>> {
    let order = source.order();
    let mut rows = vec![vec!["0".to_owned(); order]; order];
    let columns = (0..order).map(|column| (column, source.entries(column)));
    for (column, entries) in columns {
        for (row, form) in entries {
            rows[row as usize][column] = form.spelled(divisor);
        }
    }
    rows
}
