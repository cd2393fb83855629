//! The count of operations for a law as formulas, in the units of [`limits::MODULAR_WORK`].

use crate::error::bail;
use crate::{Result, limits};

/// One term of a dot product.
pub(super) const DOT: f64 = 2.0;
/// One term of y ← y − ax.
pub(super) const UPDATE: f64 = 5.0;
/// Starting either of them.
pub(super) const CALL: f64 = 50.0;
/// One inverse modulo the prime.
pub(super) const INVERSION: f64 = 1500.0;
/// One term of a formula, from its residues to its text.
pub(super) const TERM: f64 = 1e4;
/// The bytes for one such term.
pub(super) const TERM_BYTES: f64 = 400.0;

/// The share of the limit that finding the degrees may take. Each prime then costs at least as much again.
const SURVEY_SHARE: f64 = 0.25;
const REMEDY: &str = "try a smaller case, or --set some parameters";

/// The operations so far.
#[derive(Default)]
pub(super) struct Budget {
    spent: f64,
}

impl Budget {
    /// Counts `work` towards finding the degrees of the formulas.
    pub fn survey(&mut self, work: f64) -> Result<()> {
        self.spent += work;
        if self.spent > SURVEY_SHARE * limits::MODULAR_WORK {
            bail!(
                Limit,
                "even the degrees of these formulas are past the limit of a symbolic law, about a minute of work; {REMEDY}"
            );
        }
        Ok(())
    }

    /// Refuses `work` that is foreseen, if it would pass the limit. The formulas `have` some size that explains it.
    pub fn foresee(&self, work: f64, have: &str) -> Result<()> {
        if self.spent + work > limits::MODULAR_WORK {
            bail!(
                Limit,
                "formulas with {have} are past the limit of a symbolic law, about a minute of work; {REMEDY}"
            );
        }
        Ok(())
    }

    /// The same for `work` that starts now.
    pub fn spend(&mut self, work: f64, have: &str) -> Result<()> {
        self.foresee(work, have)?;
        self.spent += work;
        Ok(())
    }
}
