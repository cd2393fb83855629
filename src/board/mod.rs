//! The models: states, moves and rates, with no linear algebra.

mod bins;
mod composition;
mod family;
mod form;
mod models;
mod rates;
mod recipe;
pub(crate) mod word;

pub use bins::{Bins, TriangularArray};
pub use composition::Composition;
pub(crate) use family::Family;
pub(crate) use form::Form;
pub use models::Model;
pub use rates::Rates;
pub use recipe::Recipe;
pub(crate) use recipe::rate_index;

use crate::Progress;

/// A model with its rates. It stands for the generator M_n, and stores none of it.
#[derive(Clone, Debug)]
pub struct Board {
    rates: Rates,
    model: Model,
    pub(crate) progress: Progress,
}

impl Board {
    /// The Hilbert-Galton board with these rates.
    pub fn new(rates: Rates) -> Self {
        Self {
            rates,
            model: Model::default(),
            progress: Progress::default(),
        }
    }

    /// The same rates on another model.
    #[must_use]
    pub fn with_model(self, model: Model) -> Self {
        Self { model, ..self }
    }

    /// Has computations on this board report to `progress`.
    #[must_use]
    pub fn with_progress(self, progress: Progress) -> Self {
        Self { progress, ..self }
    }

    /// The rates.
    pub fn rates(&self) -> &Rates {
        &self.rates
    }

    /// The model.
    pub fn model(&self) -> Model {
        self.model
    }

    /// The number of balls.
    pub fn n(&self) -> usize {
        self.rates.n()
    }

    /// The number of states, 2^(n−1), which is the order of M_n.
    pub fn order(&self) -> u64 {
        1 << (self.n() - 1)
    }
}
