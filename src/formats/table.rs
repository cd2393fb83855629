//! The one table reader behind rates, points and matrices.
//!
//! It finds the body: the rows from the first that looks like data on. What stands above may be a
//! title and a header. Nothing that looks like data is ever passed over in silence.

use std::borrow::Cow;

use super::dialect::{Delimiter, is_comment};
use super::notes::Notes;
use super::number::{Marks, is_numeric, stands_for_number};
use super::text::trim;
use crate::board::rate_index;
use crate::error::{bail, quoted};
use crate::{Result, memory};

type Cells<'a> = Vec<Cow<'a, str>>;

/// A line that is not blank and no comment, with its number from 1.
type Line<'a> = (usize, &'a str);

pub(super) struct Table<'a> {
    body: Vec<Line<'a>>,
    delimiter: Delimiter,
    /// The empty columns on the left.
    margin: usize,
    notes: Option<Notes>,
    /// The columns of row labels.
    pub(super) label_columns: usize,
    /// The columns of numbers.
    pub(super) width: usize,
    /// The names of the columns of numbers.
    pub(super) header: Option<Vec<String>>,
    /// The cells of a comment just above the body. NumPy writes its header so.
    pub(super) comment: Vec<String>,
    pub(super) marks: Marks,
}

/// One row of the body.
pub(super) struct Row<'a> {
    pub(super) line: usize,
    /// The last of its labels.
    pub(super) label: Option<Cow<'a, str>>,
    pub(super) cells: Cells<'a>,
    first_column: usize,
}

impl Row<'_> {
    /// Each cell through `parse`, with its place added to an error.
    pub(super) fn parse<T>(&self, parse: impl Fn(&str) -> Result<T>) -> impl Iterator<Item = Result<T>> {
        self.cells.iter().zip(self.first_column + 1..).map(move |(cell, column)| {
            let place = format_args!("line {}, column {column}", self.line);
            if cell.is_empty() {
                bail!(Input, "{place}: the cell is empty; write 0 for a zero");
            }
            parse(cell).map_err(|error| error.at(place))
        })
    }
}

/// Whether the cells are 0, 1, 2, … or 1, 2, 3, …, from `start`, as pandas and R number things.
pub(super) fn counts_from<S: AsRef<str>>(start: usize, cells: impl IntoIterator<Item = S>) -> bool {
    cells.into_iter().zip(start..).all(|(cell, count)| cell.as_ref() == itoa::Buffer::new().format(count))
}

impl<'a> Table<'a> {
    /// Finds the table in `text`, with the delimiter that it seems to have, or with the given one.
    pub(super) fn parse(text: &'a str, delimiter: Option<Delimiter>) -> Result<Self> {
        let line_count = memchr::memchr_iter(b'\n', text.as_bytes()).count();
        let longest = text.lines().map(str::len).max().unwrap_or(0);
        memory::require(48.0 * line_count as f64 + 100.0 * longest as f64, "the table")?;
        let is_blank = |line: &str| trim(line).chars().all(|c| matches!(c, ',' | ';' | '|' | '"') || c.is_whitespace());
        let has_content = |line: &Line<'_>| !is_blank(line.1) && !is_comment(trim(line.1).trim_start_matches('"'));
        let mut lines: Vec<Line<'a>> = (1..).zip(text.lines()).filter(has_content).collect();
        let declared =
            lines.first().and_then(|line| trim(line.1).trim_matches('"').strip_prefix("sep=")?.chars().next());
        lines.drain(..usize::from(declared.is_some()));
        let Some(&last) = lines.last() else { bail!(Input, "the file is empty, apart from comments") };
        let has_words = |line: &&str| line.chars().any(|c| c.is_alphabetic() && !"eEdD".contains(c));
        let sample: Vec<&str> =
            lines.iter().rev().take(20).map(|line| line.1).filter(|line| !has_words(line)).chain([last.1]).collect();
        let delimiter = delimiter.or(declared.map(Delimiter::Mark)).unwrap_or_else(|| Delimiter::detect(&sample));
        let mut marks = Marks::default();
        marks.semicolons = delimiter == Delimiter::Mark(';');
        let mut table = Self {
            notes: Notes::find(lines.iter().map(|line| delimiter.split(line.1))),
            body: lines,
            delimiter,
            margin: 0,
            label_columns: 0,
            width: 0,
            header: None,
            comment: Vec::new(),
            marks,
        };
        table.find_body(last)?;
        let above = text.lines().take(table.body[0].0 - 1).filter(|line| !is_blank(line)).last().map(trim);
        if let Some(comment) =
            above.filter(|line| is_comment(line)).map(|line| line.trim_start_matches(['#', '%', '/']))
        {
            table.comment =
                comment.split([',', ';', '\t', ' ']).filter(|word| !word.is_empty()).map(str::to_owned).collect();
        }
        for row in table.rows() {
            row?.cells.iter().for_each(|cell| marks.notice(cell));
        }
        Ok(Self { marks, ..table })
    }

    /// The cells of a line, without the margin, the notes, and empty cells at its end.
    fn cells(&self, line: Line<'a>) -> Cells<'a> {
        let mut cells = self.delimiter.split(line.1);
        self.notes.iter().for_each(|notes| notes.remove(&mut cells));
        cells.truncate(cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1));
        cells.drain(..cells.iter().take(self.margin).take_while(|cell| cell.is_empty()).count());
        cells
    }

    /// The last line shows how wide the margin is, and whether rows have labels.
    fn find_body(&mut self, last: Line<'a>) -> Result<()> {
        self.margin = self.cells(last).iter().take_while(|cell| cell.is_empty()).count();
        let is_label = |cell: &str| !is_numeric(cell) && !stands_for_number(cell);
        let labelled = self.cells(last).first().is_some_and(|cell| is_label(cell)) && self.cells(last).len() > 1;
        let is_data = |cells: &Cells<'_>| match cells.first() {
            Some(first) if labelled && is_label(first) => {
                !first.is_empty() && cells.len() > 1 && cells[1..].iter().all(|cell| !is_label(cell))
            }
            Some(first) => {
                is_numeric(first) && cells[1..].iter().filter(|cell| is_label(cell)).count() <= cells.len() / 2
            }
            None => false,
        };
        let Some(mut start) = self.body.iter().position(|&line| is_data(&self.cells(line))) else {
            let cells = self.cells(last);
            let culprit = cells.iter().rfind(|cell| !is_numeric(cell)).map_or(last.1, |cell| cell);
            super::number::float(culprit)
                .map_err(|error| error.at(format_args!("no row of numbers: line {}", last.0)))?;
            bail!(Input, "no row of numbers: line {} holds {}", last.0, quoted(last.1));
        };
        // R leaves the corner of its header out, and may number the columns. pandas may name the corner.
        let first = self.cells(self.body[start]);
        if let Some(next) = self.body.get(start + 1).map(|&line| self.cells(line)) {
            let is_short_header = first.len() + 1 == next.len() && first.len() > 1 && counts_from(1, &first);
            let names_rows = labelled
                && first.len() > 2
                && (counts_from(0, &first[1..]) || counts_from(1, &first[1..]))
                && first.len() == self.body.len() - start;
            start += usize::from(is_short_header || names_rows);
        }
        let above: Vec<Line<'a>> = self.body.drain(..start).collect();
        let first = self.cells(self.body[0]);
        let header = above.last().map(|&line| self.cells(line));
        let corner_is_blank = header.as_ref().is_some_and(|header| {
            let is_short = header.len() + 1 == first.len()
                && (header.len() > 1 || above[start - 1].1.starts_with('"') && self.body[0].1.starts_with('"'));
            is_short && self.rows_are_numbered() || header.len() == first.len() && header[0].is_empty()
        });
        let second_is_label = corner_is_blank && first.len() > 2 && is_label(&first[1]);
        self.label_columns =
            usize::from((labelled || corner_is_blank) && first.len() > 1) + usize::from(second_is_label);
        self.width = first.len() - self.label_columns;
        self.take_header(&above)?;
        self.check_nothing_is_lost(&above)
    }

    /// Refuses a row that an empty or botched cell has made look like a header, and a header with
    /// rates that the rows lack.
    fn check_nothing_is_lost(&self, above: &[Line<'a>]) -> Result<()> {
        let is_rate = |cell: &Cow<'_, str>| rate_index(cell).is_some();
        let firsts = || self.body.iter().map(|&line| self.cells(line).first().cloned().unwrap_or_default());
        for (line, cells) in above.iter().map(|&line| (line.0, self.cells(line))) {
            let rates = cells.iter().filter(|cell| is_rate(cell)).count();
            if rates == 1 && is_rate(&cells[0]) && firsts().take(1).any(|label| is_rate(&label)) {
                bail!(Input, "line {line}: {} has no number beside it; give it one", quoted(&cells[0]));
            }
            if rates == cells.len() && rates > self.width + self.label_columns {
                bail!(Input, "line {line} names {rates} rates, and the rows hold {}; fill in every cell", self.width);
            }
        }
        let Some((names, &line)) = self.header.as_ref().zip(above.last()) else { return Ok(()) };
        let all_numbers = names.iter().all(|name| is_numeric(name)) && firsts().all(|label| is_numeric(&label));
        let are_counts =
            (counts_from(0, names) || counts_from(1, names)) && firsts().all(|label| label.parse::<u64>().is_ok());
        if all_numbers && self.cells(line)[0].is_empty() && !are_counts && !firsts().eq(names.iter().map(Cow::from)) {
            bail!(
                Input,
                "line {} can be read two ways, as labels or as numbers whose first cell is empty; fill that cell, or label with words",
                line.0
            );
        }
        Ok(())
    }

    fn rows_are_numbered(&self) -> bool {
        let firsts = || self.body.iter().map(|&line| self.cells(line).first().cloned().unwrap_or_default());
        counts_from(0, firsts())
            || counts_from(1, firsts())
            || self.body[0].1.starts_with('"') && !self.body[0].1.trim_end().ends_with('"')
    }

    /// Keeps the header, and refuses a line above the body that is a botched row rather than words.
    fn take_header(&mut self, above: &[Line<'a>]) -> Result<()> {
        for (at, &line) in above.iter().enumerate() {
            let cells = self.cells(line);
            let fits = (self.width..=self.width + self.label_columns).contains(&cells.len());
            let names = &cells[if fits { cells.len() - self.width } else { 0 }..];
            let is_numbered =
                |names: &[Cow<'_, str>]| !names.is_empty() && (counts_from(0, names) || counts_from(1, names));
            let is_header = fits && at + 1 == above.len();
            let has_corner = is_header
                && (self.label_columns > 0 && (cells[0].is_empty() || is_numbered(names)) || is_numbered(&names[1..]));
            let numbers = names.iter().filter(|cell| stands_for_number(cell)).count();
            if !has_corner && numbers > 0 && (numbers == names.len() || is_header && 2 * numbers >= names.len()) {
                let culprit = names.iter().find(|cell| !is_numeric(cell)).map_or(line.1, |cell| cell);
                bail!(
                    Input,
                    "line {}: {} is not a finite number; mend it, or put # before a line that is not data",
                    line.0,
                    quoted(culprit)
                );
            }
            if is_header {
                self.header = Some(names.iter().map(|name| name.to_string()).collect());
            }
        }
        Ok(())
    }

    pub(super) fn height(&self) -> usize {
        self.body.len()
    }

    /// Whether commas part the cells, while every line could also be one number with a decimal comma.
    pub(super) fn may_be_one_column(text: &str) -> bool {
        let has_two_plain_parts = |line: &str| {
            line.split_once(',').is_some_and(|(whole, rest)| !whole.contains('.') && !rest.contains([',', '.']))
        };
        let lines = || text.lines().map(trim).filter(|line| is_numeric(line));
        let fits = |line: &str| !line.contains([' ', '/', '.']) && (has_two_plain_parts(line) || !line.contains(','));
        lines().count() > 1 && lines().all(fits) && lines().any(has_two_plain_parts)
    }

    /// Takes the first column of numbers for row labels.
    pub(super) fn use_first_column_as_labels(&mut self) {
        (self.label_columns, self.width) = (self.label_columns + 1, self.width - 1);
        self.header.iter_mut().for_each(|header| drop(header.remove(0)));
    }

    /// Whether the first row is 0, 1, 2, …, which is the header that pandas gives unnamed columns.
    pub(super) fn first_row_counts(&self) -> bool {
        self.header.is_none()
            && self.height() > 1
            && self.rows().next().is_some_and(|row| row.is_ok_and(|row| counts_from(0, &row.cells)))
    }

    pub(super) fn drop_first_row(&mut self) {
        self.body.remove(0);
    }

    pub(super) fn rows(&self) -> impl Iterator<Item = Result<Row<'a>>> + '_ {
        self.body.iter().map(|&line| {
            let (mut cells, expected) = (self.cells(line), self.label_columns + self.width);
            if cells.len() != expected {
                let first = self.body[0].0;
                bail!(
                    Input,
                    "line {} has {} cells, where line {first} has {expected}; even them out, or put # before a note",
                    line.0,
                    cells.len()
                );
            }
            let label = cells.drain(..self.label_columns).next_back();
            Ok(Row { line: line.0, label, cells, first_column: self.margin + self.label_columns })
        })
    }
}
