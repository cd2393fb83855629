//! What a reader is told, and what it gives back beside the numbers.

use serde::Serialize;

use crate::Result;
use crate::error::bail;
use crate::matrix::{Direction, UserMatrix};

/// The most characters of a [`Skipped::text`].
const SHOWN_CHARACTERS: usize = 120;

/// How to read a file where it leaves a choice.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// Whether a table's first row and column are labels, where its shape does not tell.
    /// With `None`, the rules in `docs/files.md` decide.
    pub labels: Option<bool>,
    /// The name of the sheet of a workbook. With `None`, it is the one sheet with numbers.
    pub sheet: Option<String>,
    /// Whether the entries are counts or percent, to be [`normalized`](Reading::normalized).
    pub normalize: bool,
    /// The lines that `normalize` divides by their sums. With `None`, they are the rows.
    pub by: Option<Direction>,
}

/// The contents of a file, with an account of all that was left out.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Reading<T> {
    /// What the file holds.
    pub content: T,
    /// The name of the file, if it has one.
    pub source: Option<String>,
    /// The sheet that was read, if the file is a workbook.
    pub sheet: Option<String>,
    /// The lines that were divided by their sums, if the matrix was normalized.
    pub normalized_by: Option<Direction>,
    /// The cells that are not among its numbers. Comments and empty cells are not listed.
    pub skipped: Vec<Skipped>,
    /// The close calls, as sentences for the user.
    pub notes: Vec<String>,
}

impl<T> Reading<T> {
    /// A reading that left nothing out, and had no doubt.
    pub fn whole(content: T) -> Self {
        Self {
            content,
            source: None,
            sheet: None,
            normalized_by: None,
            skipped: Vec::new(),
            notes: Vec::new(),
        }
    }

    /// The same account, of the content that `convert` makes of this one.
    pub(crate) fn try_map<U>(self, convert: impl FnOnce(T) -> Result<U>) -> Result<Reading<U>> {
        Ok(Reading {
            content: convert(self.content)?,
            source: self.source,
            sheet: self.sheet,
            normalized_by: self.normalized_by,
            skipped: self.skipped,
            notes: self.notes,
        })
    }
}

impl Reading<UserMatrix> {
    /// Divides each row by its sum, or each column if that is what it goes `by`. A list of moves goes by its states.
    ///
    /// Entries as written stay exact. Fails for a parameter, a negative entry, and a line of zeros.
    ///
    /// ```
    /// use hilbert_galton::formats::{self, ReadOptions};
    ///
    /// let counts = formats::load_user_matrix_from(&b"3,1\n2,2\n"[..], &ReadOptions::default())?;
    /// let chain = counts.normalized(None)?.content.into_numbers()?;
    /// assert_eq!(chain.matrix.get(0, 1), 0.25);
    /// # Ok::<(), hilbert_galton::Error>(())
    /// ```
    pub fn normalized(mut self, by: Option<Direction>) -> Result<Self> {
        let UserMatrix::Numbers(numbers) = &mut self.content else {
            bail!(
                Input,
                "a matrix with parameters cannot be normalized; write numbers for them, or leave --normalize out"
            );
        };
        let direction = if numbers.is_list_of_moves {
            Direction::Columns
        } else {
            by.unwrap_or(Direction::Rows)
        };
        numbers.matrix = numbers
            .matrix
            .normalized(direction, numbers.labels.as_deref())?;
        self.normalized_by = Some(direction);
        Ok(self)
    }
}

/// Why cells are not among the numbers of a table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum SkippedKind {
    /// A line above the table.
    Title,
    /// The line that names the columns.
    Header,
    /// A column that names or numbers the rows.
    Labels,
    /// A column of anything else, such as comments or the results of a sweep.
    Remarks,
    /// Moves of a generator from a state to itself, which change nothing.
    Loops,
}

/// A line or a column that is not among the numbers of a table.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Skipped {
    /// What it was taken for.
    pub kind: SkippedKind,
    /// The line of its first cell, from 1.
    pub line: usize,
    /// Its column, from 1, unless it consists of whole lines.
    pub column: Option<usize>,
    /// How many of its cells are not empty.
    pub cells: usize,
    /// The first of those cells, with commas between them.
    pub text: String,
}

impl Skipped {
    /// A part with no cells yet.
    pub(crate) fn new(kind: SkippedKind, line: usize, column: Option<usize>) -> Self {
        Self {
            kind,
            line,
            column,
            cells: 0,
            text: String::new(),
        }
    }

    /// A whole line.
    pub(crate) fn line(kind: SkippedKind, line: usize, cells: &[impl AsRef<str>]) -> Self {
        let mut skipped = Self::new(kind, line, None);
        for cell in cells {
            skipped.add(line, cell.as_ref());
        }
        skipped
    }

    /// Counts one more `cell`, which is in the given `line`, unless it is empty.
    pub(crate) fn add(&mut self, line: usize, cell: &str) {
        if cell.is_empty() {
            return;
        }
        if self.cells == 0 {
            self.line = line;
        }
        self.cells += 1;

        if self.text.len() < SHOWN_CHARACTERS {
            if self.cells > 1 {
                self.text.push_str(", ");
            }
            let room = SHOWN_CHARACTERS.saturating_sub(self.text.len());
            self.text.extend(cell.chars().take(room));
            if self.text.len() >= SHOWN_CHARACTERS {
                self.text.push_str("...");
            }
        }
    }
}
