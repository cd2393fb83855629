//! Telling a table with a mistake from a file of another format, for which advice on one line would be false.

use super::cell::{is_plainly_entry, may_be_entry, stands_for_number};
use super::table::{Delimiter, Line, Lines, trim_end};
use crate::Error;

/// What a matrix is read from.
const FORMATS: &str = "a square table, a list of moves headed from,to,rate, a pasted matrix, Matrix Market, .tra, .npy, .npz, .xlsx or .ods";
/// The lines at the top by which a file is judged.
const SAMPLE_LINES: usize = 200;
/// The most numbers in a line that gives the size of a matrix.
const LONGEST_SIZE_LINE: usize = 3;

/// The error for a `text` that could not be read, if it is no table at all.
pub(super) fn error(text: &str) -> Option<Error> {
    let lines = &Lines::of(text).ok()?;
    let top = &lines.list[..lines.list.len().min(SAMPLE_LINES)];
    let delimiters = lines.delimiters();

    let cause = if delimiters
        .iter()
        .any(|&delimiter| starts_with_size(lines, top, delimiter))
    {
        format!(
            ", whose line {} may give its size (if the rest is a table, put # before that line)",
            top[0].number
        )
    } else if delimiters
        .iter()
        .any(|&delimiter| ends_in_moves(top, delimiter))
    {
        " (if its last lines are moves, put the header from,to,rate or from,to,probability above them)".to_owned()
    } else if delimiters.iter().any(|&delimiter| is_table(top, delimiter)) {
        return None;
    } else {
        String::new()
    };
    Some(Error::Input(format!(
        "no reading fits this file{cause}; a matrix is read from {FORMATS}"
    )))
}

/// Whether `cell` is an entry, a mistyped one, or a missing one.
fn is_meant_as_entry(cell: &str) -> bool {
    let starts_so =
        |cell: &str| stands_for_number(cell) || cell.contains('(') && cell.ends_with(')');
    cell.is_empty()
        || may_be_entry(cell)
        || starts_so(cell) && !cell.contains([' ', ',', ';', '\t', '|'])
}

/// The number of cells in `line`, if it could be a row: half of its cells are entries.
fn row_width(line: &Line<'_>, delimiter: Delimiter) -> Option<usize> {
    let mut cells = delimiter.split(line.text);
    trim_end(&mut cells);
    // Any word could be a parameter, so a row between spaces needs a plainer entry too.
    let is_prose =
        delimiter == Delimiter::Spaces && !cells.iter().any(|cell| is_plainly_entry(cell));
    let entries = cells.iter().filter(|cell| is_meant_as_entry(cell)).count();
    (!is_prose && entries > 0 && 2 * entries >= cells.len()).then_some(cells.len())
}

/// Whether the lines from the first row on are nearly all rows of one width, or make about a square.
fn is_table(top: &[Line<'_>], delimiter: Delimiter) -> bool {
    let widths: Vec<Option<usize>> = top
        .iter()
        .map(|line| row_width(line, delimiter))
        .skip_while(Option::is_none)
        .collect();
    let count = widths.len().max(top.len().div_ceil(2));
    let rows_within = |slack: usize, width: usize| {
        let alike = widths
            .iter()
            .flatten()
            .filter(|own| own.abs_diff(width) <= slack);
        alike.count()
    };

    widths.iter().flatten().any(|&width| {
        let is_even = 4 * rows_within(0, width) >= 3 * count;
        let is_squarish = 2 * rows_within(1, width) >= count && count <= 2 * width;
        (width > 1 || top.len() == 1) && (is_even || is_squarish)
    })
}

/// Whether the first line has a few whole numbers, and cannot be a short first row of the table below it.
fn starts_with_size(lines: &Lines<'_>, top: &[Line<'_>], delimiter: Delimiter) -> bool {
    let [first, second, ..] = top else {
        return false;
    };
    let mut sizes = delimiter.split(first.text);
    trim_end(&mut sizes);
    let are_sizes = (1..=LONGEST_SIZE_LINE).contains(&sizes.len())
        && sizes.iter().all(|size| size.parse::<u64>().is_ok());
    let Some(width) = row_width(second, delimiter) else {
        return false;
    };
    let is_even = top[1..]
        .iter()
        .all(|line| row_width(line, delimiter) == Some(width));
    are_sizes && is_even && width > sizes.len() && width != lines.list.len()
}

/// Whether lines of other widths stand above lines of two states and a number, which are no matrix of order 3.
fn ends_in_moves(top: &[Line<'_>], delimiter: Delimiter) -> bool {
    let is_move = |line: &&Line<'_>| match &delimiter.split(line.text)[..] {
        [from, to, weight] => {
            [from, to].iter().all(|state| state.parse::<u64>().is_ok()) && may_be_entry(weight)
        }
        _ => false,
    };
    let moves = top.iter().rev().take_while(is_move).count();
    let above = &top[..top.len() - moves];
    let is_preamble = above
        .iter()
        .all(|line| delimiter.split(line.text).len() != 3);
    moves > 1 && moves != 3 && top.len() > 3 && !above.is_empty() && is_preamble
}
