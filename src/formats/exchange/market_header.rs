//! The banner and the size line of a Matrix Market file.

use crate::error::{bail, quoted};
use crate::formats::read::text::trim;
use crate::{Matrix, Result};

const BANNER: &str = "matrixmarket";
/// The comment lines among which the banner is looked for.
const BANNER_LINES: usize = 1000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Symmetry {
    General,
    Symmetric,
    Skew,
}

#[derive(Clone, Copy)]
pub(crate) struct Header {
    /// Each entry comes with its row and column. Otherwise the layout is "array".
    pub(super) is_coordinate: bool,
    /// Entries have no values, and are all 1.
    pub(super) is_pattern: bool,
    pub(super) symmetry: Symmetry,
    pub(crate) order: usize,
    /// How many entries the file should list.
    pub(crate) entries: u64,
    /// The bytes up to the end of the size line.
    pub(crate) length: usize,
}

/// Whether `line` is neither blank nor a comment.
pub(super) fn is_content(line: &str) -> bool {
    let line = trim(line);
    !line.is_empty() && !line.starts_with(['%', '#'])
}

pub(crate) fn has_banner(text: &str) -> bool {
    banner(text).is_some()
}

/// The words after the banner's first, in lower case, if the comments at the top hold a banner.
fn banner(text: &str) -> Option<Vec<String>> {
    let comments = text.lines().take_while(|line| !is_content(line));
    for comment in comments.take(BANNER_LINES) {
        let comment = trim(comment).trim_start_matches(['%', ' ']);
        if let Some((start, rest)) = comment.split_at_checked(BANNER.len())
            && start.eq_ignore_ascii_case(BANNER)
        {
            return Some(
                rest.split_whitespace()
                    .take(5)
                    .map(str::to_lowercase)
                    .collect(),
            );
        }
    }
    None
}

/// The first line with content, and the bytes up to its end.
fn size_line(text: &str) -> (&str, usize) {
    let mut end = 0;
    for line in text.split_inclusive('\n') {
        end += line.len();
        if is_content(line) {
            return (trim(line), end);
        }
    }
    ("", end)
}

impl Header {
    pub(crate) fn parse(text: &str) -> Result<Self> {
        let words = banner(text).unwrap_or_default();
        let words: Vec<&str> = words.iter().map(String::as_str).collect();
        let (layout, field, symmetry) = match words[..] {
            [.., "complex", _] => {
                bail!(
                    Input,
                    "complex entries are not supported; the matrix must be real"
                )
            }
            [
                "matrix",
                layout @ ("coordinate" | "array"),
                field @ ("real" | "double" | "integer" | "unsigned-integer" | "pattern"),
                symmetry,
            ] => (layout, field, symmetry),
            _ => bail!(
                Input,
                "the banner is missing or unknown; start the file with a line like %%MatrixMarket matrix coordinate real general"
            ),
        };
        let is_pattern = field == "pattern";
        let symmetry = match symmetry {
            "general" => Symmetry::General,
            // The entries are real, so they are their own conjugates.
            "symmetric" | "hermitian" => Symmetry::Symmetric,
            "skew-symmetric" => Symmetry::Skew,
            _ => bail!(
                Input,
                "the symmetry {} is unknown; it is general, symmetric, hermitian or skew-symmetric",
                quoted(symmetry)
            ),
        };

        let (line, length) = size_line(text);
        let sizes: Vec<Option<u64>> = line
            .split_whitespace()
            .take(4)
            .map(|word| word.parse().ok())
            .collect();
        let (rows, columns, listed) = match (layout, &sizes[..]) {
            ("coordinate", &[Some(rows), Some(columns), Some(entries)]) => {
                (rows, columns, Some(entries))
            }
            ("array", &[Some(rows), Some(columns)]) if !is_pattern => (rows, columns, None),
            _ => bail!(
                Input,
                "the size line {} does not fit the banner; it holds the rows, the columns and, for coordinate, the entries",
                quoted(line)
            ),
        };
        Matrix::check_shape(rows, columns)?;

        let in_array = match symmetry {
            Symmetry::General => rows * rows,
            Symmetry::Symmetric => rows * (rows + 1) / 2,
            Symmetry::Skew => rows * (rows - 1) / 2,
        };
        Ok(Self {
            is_coordinate: listed.is_some(),
            is_pattern,
            symmetry,
            order: rows as usize,
            entries: listed.unwrap_or(in_array),
            length,
        })
    }
}
