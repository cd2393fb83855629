//! Exact draws from the stationary law.

use serde::Serialize;

use crate::analysis::{Answer, Subject};
use crate::{Composition, Result, probability};

/// How the draws were made.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct SampleSummary {
    /// `coupling from the past`.
    pub method: &'static str,
    /// The seed, which fixes the draws.
    pub seed: u64,
    /// How many there are.
    pub count: usize,
}

/// The result of [`sample`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct SampleResult {
    /// All but the draws.
    #[serde(flatten)]
    pub summary: SampleSummary,
    /// The draws. A caller that has stored them may take them out.
    pub samples: Option<Vec<Composition>>,
}

/// `count` independent draws from the board's stationary law, as [`probability::sample`] makes them.
pub fn sample(subject: &Subject, count: usize, seed: u64) -> Result<Answer<SampleResult>> {
    let samples = probability::sample(subject.board_for("exact sampling")?, count, seed)?;
    Ok(subject.answer(SampleResult {
        summary: SampleSummary {
            method: "coupling from the past",
            seed,
            count,
        },
        samples: Some(samples),
    }))
}
