//! The columns of M_n, made on demand.

mod assembly;
pub(super) mod basis;
pub(crate) mod bundle;
mod evaluated;
pub(super) mod fg;
mod table_lookup;
pub(crate) mod triangular;

use dashu_ratio::RBig;

use super::{Columns, Entry, Scalar};
use crate::board::{Form, word};
use crate::rational::nearest;
use crate::{Board, Model, Result, limits};

/// M_n: entry (row, column) is the rate from the column's state to the row's.
///
/// In the column of a word with z zeros, rows ascend in the order T_0, the diagonal, T_z, …, T_1.
/// Only T_0 on the word of zeros meets the diagonal. So a column needs no sorting.
pub(crate) struct Generator<S> {
    model: Model,
    pub(super) rates: Vec<S>,
    /// The board's diagonal entry for each number of zeros.
    pub(super) diagonals: Vec<S>,
    has_zero_rate: bool,
}

impl Generator<Form> {
    /// M_n for all rates at once.
    pub(crate) fn symbolic(model: Model, n: usize) -> Result<Self> {
        limits::check_balls(
            n,
            limits::EXACT_BALLS,
            "the exact methods",
            "choose a smaller n. By the method formula, spectrum, jordan and sweep reach n = 64",
        )?;

        let rates: Vec<Form> = (0..n).map(Form::rate).collect();
        let mut diagonals: Vec<Form> = (0..n).map(|zeros| -Form::partial_sum(zeros)).collect();
        // T_0 leaves the word of zeros where it is.
        diagonals[n - 1] = diagonals[n - 1] + rates[0];

        Ok(Self {
            model,
            rates,
            diagonals,
            has_zero_rate: false,
        })
    }

    /// M_n for all rates at once, with the model and the n of `board`.
    pub(crate) fn of_board(board: &Board) -> Result<Self> {
        Self::symbolic(board.model(), board.n())
    }

    /// The same matrix in `f64`. Each entry of the board is rounded once.
    pub(crate) fn rounded(&self, rates: &[RBig]) -> Generator<f64> {
        let round = |forms: &[Form]| -> Vec<f64> {
            forms
                .iter()
                .map(|form| nearest(&form.evaluate(rates)))
                .collect()
        };
        let rates = round(&self.rates);
        Generator {
            model: self.model,
            has_zero_rate: rates.contains(&0.0),
            rates,
            diagonals: round(&self.diagonals),
        }
    }
}

impl Generator<f64> {
    /// M_n at the rates of `board`.
    pub(crate) fn numeric(board: &Board) -> Result<Self> {
        Ok(Generator::of_board(board)?.rounded(board.rates().x()))
    }
}

impl<S: Scalar> Generator<S> {
    /// Whether this is the board with every move present, so that popcounts give the pattern.
    pub(super) fn is_full_board(&self) -> bool {
        self.model == Model::HilbertGalton && !self.has_zero_rate
    }

    /// Lays out the column of `word`, where T_j has the rate `rates[j]`.
    #[inline(always)]
    fn lay_out(word: u64, rates: &[S], diagonal: S, entries: &mut Vec<Entry<S>>) {
        entries.clear();
        if word > 0 {
            entries.push(((word >> 1) as u32, rates[0]));
        }
        entries.push((word as u32, diagonal));

        // The last zero of the word belongs to the last rate, and leads to the nearest row.
        let mut zeros = !word;
        entries.extend(rates[1..].iter().rev().map(|&rate| {
            let zero = word::lowest_bit(zeros);
            zeros ^= zero;
            (word::insert_one(word, zero) as u32, rate)
        }));
    }

    /// In any model, T_j has the sum of the rates that drive it.
    fn lay_out_by_definition(
        &self,
        word: u64,
        zeros: usize,
        rates: &mut Vec<S>,
        entries: &mut Vec<Entry<S>>,
    ) {
        let moves = &mut [0; limits::BALLS][..self.rates.len()];
        (self.model.definition().moves_of_rates)(word, moves);

        rates.clear();
        rates.resize(zeros + 1, S::default());
        for (&j, &rate) in moves.iter().zip(&self.rates) {
            if let Some(sum) = rates.get_mut(usize::from(j)) {
                *sum = *sum + rate;
            }
        }

        // T_0 leaves the word of zeros where it is.
        let leaving = if word == 0 { &rates[1..] } else { &rates[..] };
        let diagonal = leaving.iter().fold(S::default(), |sum, &rate| sum - rate);
        Self::lay_out(word, rates, diagonal, entries);
        entries.retain(|&(_, value)| !value.is_zero());
    }
}

impl<S: Scalar> Columns for Generator<S> {
    type Scalar = S;
    type Scratch = Vec<S>;

    fn order(&self) -> usize {
        1 << (self.rates.len() - 1)
    }

    #[inline(always)]
    fn column(&self, index: usize, scratch: &mut Vec<S>, entries: &mut Vec<Entry<S>>) {
        let word = index as u64;
        let bits = self.rates.len() - 1;
        let zeros = word::zeros(word, bits);

        match self.model {
            Model::HilbertGalton => {
                Self::lay_out(word, &self.rates[..=zeros], self.diagonals[zeros], entries)
            }
            _ => self.lay_out_by_definition(word, zeros, scratch, entries),
        }

        // For n = 1, the only entry is a diagonal of zero.
        if self.has_zero_rate || bits == 0 {
            entries.retain(|&(_, value)| !value.is_zero());
        }
    }
}
