//! The stationary law on each closed class, and the choice of its method.

use super::{Moves, elimination, iteration};
use crate::{Rational, Result};

/// The stationary laws of all closed classes, side by side.
pub(crate) struct ChainLaw {
    /// `elimination`, or `iteration` if some class needed that.
    pub(crate) method: &'static str,
    /// The probability of each state within its class, and 0 for a transient one.
    pub(crate) probabilities: Vec<f64>,
    /// The 1-norm of the net flow.
    pub(crate) residual: f64,
    /// After iteration, an estimate of the error in the 1-norm.
    pub(crate) error: Option<f64>,
    /// Whether probabilities in a closed class fell below 2.3e-308.
    pub(crate) underflow: bool,
}

impl Moves {
    /// The laws, by elimination where that stays sparse, or costs no more than a matrix of `dense_order`.
    pub(crate) fn law(&self, dense_order: usize) -> Result<ChainLaw> {
        let mut probabilities = vec![0.0; self.order()];
        let mut error: Option<f64> = None;
        for members in &self.classes.members {
            let moves = self.matrix.restricted_to(members)?;
            let law = if let Some(ordering) = elimination::ordering(&moves, dense_order)? {
                elimination::law(&moves, ordering)?
            } else {
                let (law, estimate) = iteration::law(&moves)?;
                error = Some(estimate.max(error.unwrap_or(0.0)));
                law
            };

            for (&state, probability) in members.iter().zip(law) {
                probabilities[state] = probability;
            }
        }
        Ok(self.with_evidence(probabilities, error))
    }

    /// The laws that are known in fractions.
    pub(crate) fn rounded_law(&self, exact: &[Rational]) -> ChainLaw {
        self.with_evidence(exact.iter().map(Rational::to_f64).collect(), None)
    }

    fn with_evidence(&self, probabilities: Vec<f64>, error: Option<f64>) -> ChainLaw {
        let mut recurrent = self.classes.members.iter().flatten();
        ChainLaw {
            method: if error.is_some() {
                "iteration"
            } else {
                "elimination"
            },
            residual: self.residual(&probabilities),
            underflow: recurrent.any(|&state| !probabilities[state].is_normal()),
            probabilities,
            error,
        }
    }
}
