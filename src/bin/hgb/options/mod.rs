//! The options that say what to analyze, and mean the same in every command.

mod model;
mod quantities;
mod source;
mod varied;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use hilbert_galton::Method;
use hilbert_galton::analysis::Process;

pub use model::{ModelOptions, models};
pub use quantities::QuantityFlags;
pub use source::SourceOptions;

/// A parser for `--method` that admits the methods of these `names`.
pub fn methods(names: &'static [&'static str]) -> impl TypedValueParser<Value = Method> {
    PossibleValuesParser::new(names).try_map(|name| name.parse::<Method>())
}

/// The parser for `--process`.
pub fn processes() -> impl TypedValueParser<Value = Process> {
    let values = [
        PossibleValue::new("balls").help("Y, on the compositions of n balls"),
        PossibleValue::new("bins").help("Z, on n bins. The rates run to x_n"),
        PossibleValue::new("arrays")
            .help("X, on triangular arrays of n rows. The rates run to x_n"),
    ];
    PossibleValuesParser::new(values).try_map(|name| name.parse::<Process>())
}
