//! What the writers put around the numbers: the labels of states, and the inputs as a comment.

use crate::Result;
use crate::matrix::Basis;

/// `about` as lines of JSON, each behind a `%`. JSON escapes line breaks, so no text gets out.
pub(crate) fn comment(about: &impl serde::Serialize) -> Result<String> {
    let json = serde_json::to_string_pretty(about).map_err(std::io::Error::other)?;
    Ok(json.lines().map(|line| format!("% {line}\n")).collect())
}

/// The label of a row or column: its state if the matrix is M_n in some `basis`, or else its number.
pub(crate) fn label(basis: Option<Basis>, order: usize, index: usize) -> String {
    let state = basis
        .filter(|_| order.is_power_of_two())
        .and_then(|basis| basis.label(order.ilog2() as usize + 1, index));
    state.unwrap_or_else(|| (index + 1).to_string())
}

/// The names of the rows and the columns of a matrix.
pub(crate) struct Labels<'a> {
    pub rows: &'a [String],
    pub columns: &'a [String],
}
