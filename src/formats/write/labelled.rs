//! Writing a labelled matrix whose entries are text: fractions, or sums of parameters.

use std::io::Write;

use super::captions::{Labels, comment};
use super::latex;
use super::table::csv_label;
use crate::Result;
use crate::error::bail;
use crate::formats::MatrixFormat;
use crate::formats::guard::guard_formula;

/// Writes the matrix whose row i is `row(i)`, as CSV or as LaTeX. No other format holds text.
pub(crate) fn write(
    out: &mut dyn Write,
    labels: &Labels<'_>,
    format: MatrixFormat,
    about: &impl serde::Serialize,
    mut row: impl FnMut(usize) -> Vec<String>,
) -> Result<()> {
    match format {
        MatrixFormat::Csv => {
            let header: Vec<String> = labels
                .columns
                .iter()
                .map(|label| csv_label(label))
                .collect();
            writeln!(out, "\"\",{}", header.join(","))?;
            for (index, label) in labels.rows.iter().enumerate() {
                let row = row(index);
                let entries: Vec<_> = row.iter().map(|entry| guard_formula(entry)).collect();
                writeln!(out, "{},{}", csv_label(label), entries.join(","))?;
            }
            Ok(())
        }
        MatrixFormat::Latex => {
            let in_math = |index: usize| {
                row(index)
                    .iter()
                    .map(|entry| latex::formula(entry))
                    .collect()
            };
            latex::write_labelled(out, labels, None, &comment(about)?, in_math)
        }
        _ => bail!(
            Input,
            "only .csv and .tex hold fractions and symbols; use one of those"
        ),
    }
}
