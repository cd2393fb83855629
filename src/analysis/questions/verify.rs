//! The checks of the paper's results.

use serde::Serialize;

use crate::Result;
use crate::analysis::{Answer, Subject};
use crate::theory::{self, Check};

/// The result of [`verify`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Verification {
    /// Whether no check failed.
    pub passed: bool,
    /// Each check. One whose hypotheses these rates break has no outcome.
    pub checks: Vec<Check>,
}

/// Checks every result of the paper at the board's rates, as [`theory::verify`] does.
pub fn verify(subject: &Subject, seed: u64) -> Result<Answer<Verification>> {
    let rates = subject.board_for("verify")?.rates();
    let checks = theory::verify_with_progress(rates, seed, subject.progress())?;
    let passed = checks.iter().all(|check| check.passed != Some(false));
    Ok(subject.answer(Verification { passed, checks }))
}
