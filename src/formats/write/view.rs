//! Writing a matrix with all that its format can keep: sums of rates, and the names of its states.

use std::io::Write;

use super::captions::Labels;
use super::labelled;
use crate::Result;
use crate::analysis::MatrixView;
use crate::formats::{MatrixFormat, write_matrix, write_symbolic};

/// Writes `view`, as symbols if it has them. Only CSV and LaTeX hold those, and a file's own labels.
///
/// `about` goes into the file as for [`write_matrix`].
pub fn write_view(
    out: &mut dyn Write,
    view: &MatrixView,
    format: MatrixFormat,
    about: &impl serde::Serialize,
) -> Result<()> {
    let holds_text = matches!(format, MatrixFormat::Csv | MatrixFormat::Latex);
    let keeps_labels = holds_text && view.given_labels.is_some();
    match &view.symbols {
        Some(symbols) if format == MatrixFormat::Latex => {
            write_symbolic(out, symbols, view.basis, about)
        }
        None if !keeps_labels => write_matrix(
            out,
            &view.numbers,
            format,
            view.n.map(|_| view.basis),
            about,
        ),
        _ => write_as_text(out, view, format, about),
    }
}

fn write_as_text(
    out: &mut dyn Write,
    view: &MatrixView,
    format: MatrixFormat,
    about: &impl serde::Serialize,
) -> Result<()> {
    let order = view.numbers.order();
    format.check_order(order as u64)?;

    let number = |row: usize, column: usize| match view.numbers.get(row, column) {
        0.0 => "0".to_owned(),
        value => zmij::Buffer::new().format_finite(value).to_owned(),
    };
    let row = |row: usize| match &view.symbols {
        Some(symbols) => symbols[row].clone(),
        None => (0..order).map(|column| number(row, column)).collect(),
    };

    let names = view.labels();
    let labels = Labels {
        rows: &names,
        columns: &names,
    };
    labelled::write(out, &labels, format, about, row)
}
