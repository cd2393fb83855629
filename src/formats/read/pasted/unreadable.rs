//! Naming the code and the printouts that do not hold a whole matrix, whatever else they upset.

use super::{TITLE_LINES, split};
use crate::error::quoted;
use crate::formats::read::text::trim;
use crate::{Error, Result};

/// What programs and authors put for entries that they leave out.
const ELLIPSES: [&str; 10] = [
    "...", "…", "⋯", "⋮", "⋱", "\\dots", "\\ldots", "\\cdots", "\\vdots", "\\ddots",
];
/// What SciPy, Octave and R print above a sparse matrix.
const SPARSE_HEADINGS: [&str; 3] = [
    "Compressed Sparse",
    "Column Sparse (",
    "sparse Matrix of class",
];

/// What is wrong with a `text` that could not be read, if it is such a printout.
pub(super) fn cause(text: &str) -> Option<Error> {
    elision(text).or_else(|| is_sparse_display(text).then(sparse_display))
}

/// Refuses a sparse matrix in Octave's own format. With three entries, it would pass for a table.
pub(super) fn check_not_saved_sparse(text: &str) -> Result<()> {
    let mut top = text.lines().take(TITLE_LINES);
    if top.any(|line| line.starts_with("# type: sparse")) {
        return Err(sparse_display());
    }
    Ok(())
}

fn sparse_display() -> Error {
    Error::Input(
        "this is how a program shows a sparse matrix; print it as a full one, or save it as Matrix Market, as with mmwrite or writeMM".to_owned(),
    )
}

/// MATLAB has no heading. Its lines are like `(2,1)   0.5`.
fn is_sparse_display(text: &str) -> bool {
    let has_heading = split::lines(text).take(TITLE_LINES).any(|line| {
        SPARSE_HEADINGS
            .iter()
            .any(|heading| line.text.contains(heading))
    });
    let ends_in_entry = split::lines(text)
        .last()
        .and_then(|line| line.text.strip_prefix('(')?.split_once(')'))
        .is_some_and(|(place, value)| {
            split::items(place).len() == 2 && trim(value).parse::<f64>().is_ok()
        });
    has_heading || ends_in_entry
}

/// Mathematica's mark for entries that it leaves out, such as `<<5>>`.
fn skeleton(line: &str) -> Option<&str> {
    let start = line.find("<<")?;
    let (count, _) = line[start + 2..].split_once(">>")?;
    count.parse::<u64>().ok()?;
    Some(&line[start..start + count.len() + 4])
}

/// The error for the first ellipsis in `text`, if it has one. MATLAB's at the end of a line is none.
fn elision(text: &str) -> Option<Error> {
    split::lines(text).find_map(|line| {
        let content = split::continued(line.text).map_or(line.text, trim);
        let ellipsis = ELLIPSES.into_iter().find(|mark| content.contains(mark)).or_else(|| skeleton(content))?;
        Some(Error::Input(format!(
            "line {}: entries are left out at '{ellipsis}'; write the matrix in full, or save it to a file, as with numpy.save or writematrix",
            line.number
        )))
    })
}

pub(super) fn not_evaluated(code: &str) -> Error {
    Error::Input(format!(
        "{} is code, and nothing is evaluated; print the matrix, and paste that",
        quoted(code)
    ))
}
