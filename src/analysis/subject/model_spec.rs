//! A model as users state it, where n may be left to a list of rates or to a state.

use super::Source;
use super::inputs::{Given, GivenModel, Inputs};
use crate::analysis::{Process, Remark, Subject};
use crate::error::bail;
use crate::matrix::ParametricMatrix;
use crate::reading::{Reading, Skipped};
use crate::{Board, Model, Rational, Recipe, Result, limits};

/// A model, its rates and perhaps its size. [`Self::subject`] makes it something to ask about.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ModelSpec {
    /// The chain.
    pub model: Model,
    /// The number of balls, or of bins for the chains Z and X. By default a list of rates gives it.
    pub n: Option<usize>,
    /// The rates.
    pub recipe: Recipe,
    rates_file: Option<String>,
    skipped: Option<Vec<Skipped>>,
    pub(crate) notes: Vec<Remark>,
}

impl From<Reading<Recipe>> for ModelSpec {
    fn from(reading: Reading<Recipe>) -> Self {
        Self {
            notes: Remark::of_reading(&reading),
            rates_file: reading.source,
            skipped: Some(reading.skipped),
            ..Self::new(reading.content, None)
        }
    }
}

impl ModelSpec {
    /// The Hilbert-Galton board.
    pub fn new(recipe: Recipe, n: Option<usize>) -> Self {
        Self {
            model: Model::default(),
            n,
            recipe,
            rates_file: None,
            skipped: None,
            notes: Vec::new(),
        }
    }

    /// The model at its rates, for questions about `process`. Where neither `n` nor a list of rates
    /// gives its size, that is `default_n`.
    pub fn subject(&self, process: Process, default_n: Option<usize>) -> Result<Subject> {
        let counts_bins = process != Process::Balls;
        let listed = self.recipe.listed();
        let listed_n = listed.map(|count| if counts_bins { count.max(2) - 1 } else { count });
        let Some(n) = self.n.or(listed_n).or(default_n) else {
            bail!(
                Input,
                "the number of balls is missing; give -n N, or list the rates as in --rates 1,2,3"
            );
        };

        // With n bins, the rates run to x_n.
        if counts_bins {
            check_bins(n, listed)?;
        }
        let rates = self.recipe.rates(n + usize::from(counts_bins))?;
        Ok(self.describing(Board::new(rates).with_model(self.model), counts_bins))
    }

    /// The matrix of `board`, which is this model, in those of its rates that are not set.
    pub(crate) fn in_free_rates(&self, board: &Board) -> Result<ParametricMatrix> {
        let mut matrix = ParametricMatrix::of_model(board)?;
        let numbers = self
            .recipe
            .overrides
            .iter()
            .map(|(j, value)| (format!("x{j}"), Rational(value.clone()).into()));
        let parameter = self
            .recipe
            .parameter()
            .and_then(|(name, value)| Some((name.to_owned(), Rational(value?.clone()).into())));

        // A rate may be missing from the matrix, as x_n always is.
        for (name, value) in self
            .recipe
            .ties
            .iter()
            .rev()
            .cloned()
            .chain(numbers)
            .chain(parameter)
        {
            if matrix.parameters().contains(&name) {
                matrix = matrix.set_to(&name, value)?;
            }
        }
        Ok(matrix)
    }

    pub(super) fn describing(&self, board: Board, counts_bins: bool) -> Subject {
        let given = Given::Model(GivenModel {
            model: board.model(),
            n: board.n() - usize::from(counts_bins),
            counts_bins,
            is_symbolic: false,
            recipe: self.recipe.to_string(),
            is_plain_family: self.recipe.listed().is_none()
                && self.recipe.overrides.is_empty()
                && !self.recipe.has_ties(),
            rates: board.rates().values(),
            rounded: board.rates().is_rounded(),
            rates_file: self.rates_file.clone(),
        });
        Subject {
            source: Source::Model(board),
            inputs: Inputs::new(given, self.skipped.clone()),
            notes: self.notes.clone(),
            by: None,
            spec: None,
        }
    }
}

fn check_bins(n: usize, listed: Option<usize>) -> Result<()> {
    if !(1..limits::BALLS).contains(&n) {
        bail!(
            Limit,
            "n = {n} bins is outside the limits; choose from 1 to {}",
            limits::BALLS - 1
        );
    }
    if let Some(listed) = listed.filter(|&listed| listed != n + 1) {
        bail!(
            Input,
            "n = {n} bins need {} rates, x0 to x{n}, but {listed} are listed",
            n + 1
        );
    }
    Ok(())
}
