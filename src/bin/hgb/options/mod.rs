//! The options that say what to analyze, and mean the same in every command.

mod board;
mod method;
mod source;

use serde_json::Value;

pub use board::BoardOptions;
pub use method::{first_that_applies, methods};
pub use source::{Source, SourceOptions};

/// Which of the paper's three chains.
#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Process {
    /// Y, on the compositions of n balls
    Balls,
    /// Z, on n bins. The rates run to x_n
    Bins,
    /// X, on triangular arrays of n rows. The rates run to x_n
    Arrays,
}

/// What is analyzed, and the record of where it came from.
pub struct Input<T> {
    pub subject: T,
    /// Goes into JSON and into files, as `inputs`.
    pub about: Value,
    /// The first line of a text answer.
    pub heading: String,
}
