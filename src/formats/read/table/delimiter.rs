//! Settling the delimiter from the whole file.
//!
//! A wrong delimiter leaves numbers stuck together, as in `5;1`, or cuts them off from their row.
//! The one with the fewest such flaws wins. A comma and spaces can both be flawless, as in
//! `rate 0,3`: then the widths of all lines decide, the header's included.

use super::lines::Line;
use super::split::{Delimiter, trim_end};
use crate::Result;
use crate::error::{bail, quoted};
use crate::formats::read::cell::{holds_parameter, is_text, may_be_entry};
use crate::formats::read::number::{Marks, is_numeric};
use crate::formats::read::text::trim;

/// The delimiter of these `lines`, of which there is at least one. A close call goes to `notes`.
pub(super) fn settle(lines: &[Line<'_>], notes: &mut Vec<String>) -> Result<Delimiter> {
    // A line with words may be a title, which obeys no delimiter. The last line is none.
    let last = lines[lines.len() - 1];
    let is_data = |line: &&Line<'_>| line.number == last.number || !has_words(line.text);
    let data: Vec<&str> = lines
        .iter()
        .filter(is_data)
        .map(|line| trim(line.text))
        .collect();

    let splits = |delimiter: Delimiter, line: &str| {
        occurs(delimiter, line) && delimiter.split(line).len() > 1
    };
    let mut candidates: Vec<Delimiter> = Delimiter::ALL
        .into_iter()
        .filter(|&delimiter| data.iter().any(|line| splits(delimiter, line)))
        .collect();
    if candidates.len() > 1 {
        candidates = with_fewest_flaws(&candidates, &data);
    }

    match candidates[..] {
        [] => Ok(Delimiter::Spaces),
        [Delimiter::Spaces, Delimiter::COMMA] => comma_or_spaces(lines, notes),
        [likeliest, ..] => Ok(likeliest),
    }
}

/// The mark that parts the last line of a matrix into entries, some with parameters, after a label or not.
///
/// Such a line may have no number to go by, and spaces inside its cells, as in `b,a + 1`.
pub(super) fn of_formulas(lines: &[Line<'_>]) -> Option<Delimiter> {
    let last = lines.last()?;
    let fits = |delimiter: &Delimiter| {
        let mut cells = delimiter.split(last.text);
        trim_end(&mut cells);
        let margin = cells.iter().take_while(|cell| cell.is_empty()).count();
        let [first, rest @ ..] = &cells[margin..] else {
            return false;
        };

        let starts_with_formula = first.contains(' ') && holds_parameter(first);
        let has_formula = starts_with_formula || rest.iter().any(|cell| holds_parameter(cell));
        has_formula && !rest.is_empty() && rest.iter().all(|cell| may_be_entry(cell))
    };
    Delimiter::ALL
        .into_iter()
        .filter(|&delimiter| delimiter != Delimiter::Spaces && occurs(delimiter, last.text))
        .find(fits)
}

fn occurs(delimiter: Delimiter, line: &str) -> bool {
    match delimiter {
        Delimiter::Mark(mark) => line.contains(mark),
        Delimiter::Spaces => line.contains(' ') || line.contains('\t'),
    }
}

/// Whether `line` has a letter that no exponent has.
fn has_words(line: &str) -> bool {
    line.chars()
        .any(|c| c.is_alphabetic() && !matches!(c, 'e' | 'E' | 'd' | 'D'))
}

fn with_fewest_flaws(candidates: &[Delimiter], data: &[&str]) -> Vec<Delimiter> {
    let mut fewest = usize::MAX;
    let mut best = Vec::new();
    for &delimiter in candidates {
        let mut flaws = 0;
        for line in data {
            flaws += flaws_of_line(delimiter, line);
            if flaws > fewest {
                break;
            }
        }

        if flaws < fewest {
            fewest = flaws;
            best.clear();
        }
        if flaws == fewest {
            best.push(delimiter);
        }
    }
    best
}

fn flaws_of_line(delimiter: Delimiter, line: &str) -> usize {
    let cells = delimiter.split(line);
    let has_no_number = !cells.iter().any(|cell| is_numeric(cell));
    let seams: usize = cells.iter().map(|cell| seams(cell)).sum();
    usize::from(has_no_number) + seams
}

/// How many other delimiters `cell` holds beside a number. Those in brackets belong to a label.
fn seams(cell: &str) -> usize {
    // A quote is left in a cell where more text follows the closing one.
    const MARKS: [char; 5] = [',', ';', '|', '\t', '"'];
    if !cell.contains(|c| c == ' ' || MARKS.contains(&c)) || is_one_number(cell) {
        return 0;
    }

    let mut count = 0;
    let mut depth = 0usize;
    let mut before = ' ';
    for (at, c) in cell.char_indices() {
        let after = &cell[at + c.len_utf8()..];
        let follows_digit = before.is_ascii_digit();
        let precedes_number = || {
            let next = after.strip_prefix(' ').unwrap_or(after);
            let unsigned = next.strip_prefix(['-', '+', '−']).unwrap_or(next);
            unsigned
                .strip_prefix('.')
                .unwrap_or(unsigned)
                .starts_with(|c: char| c.is_ascii_digit())
        };
        let is_seam = match c {
            ' ' => follows_digit && precedes_number(),
            // A bar at the start opens a ket, such as |0>.
            '|' => at > 0 && (follows_digit || precedes_number()),
            _ => MARKS.contains(&c) && (follows_digit || precedes_number()),
        };
        count += usize::from(is_seam && depth == 0);

        match c {
            '(' | '[' | '{' => depth += 1,
            ')' | ']' | '}' => depth = depth.saturating_sub(1),
            _ => {}
        }
        if c != ' ' {
            before = c;
        }
    }
    count + usize::from(cell.ends_with(','))
}

fn is_one_number(cell: &str) -> bool {
    let has_stray_comma =
        cell.starts_with(',') || cell.ends_with(',') || cell.contains(',') && cell.contains('/');
    !has_stray_comma && is_numeric(cell) && Marks::new(true).number(cell).is_ok()
}

/// Decides between two delimiters that both leave the numbers whole.
fn comma_or_spaces(lines: &[Line<'_>], notes: &mut Vec<String>) -> Result<Delimiter> {
    let last = lines[lines.len() - 1];
    let fitting_lines = |delimiter: Delimiter| {
        let width = |line: &Line<'_>| {
            let mut cells = delimiter.split(line.text);
            trim_end(&mut cells);
            cells.len()
        };
        let last_width = width(&last);
        let fits = |line: &&Line<'_>| {
            // A title has a space after its comma, and a header only if the rows do.
            let is_prose = line.text.contains(", ") && !last.text.contains(", ");
            let has_seams = || {
                delimiter
                    .split(line.text)
                    .iter()
                    .any(|cell| seams(cell) > 0)
            };
            width(line) == last_width && !is_prose && !has_seams()
        };
        lines.iter().filter(fits).count()
    };

    let with_commas = fitting_lines(Delimiter::COMMA);
    let with_spaces = fitting_lines(Delimiter::Spaces);
    if with_commas > with_spaces {
        return Ok(Delimiter::COMMA);
    }

    // Labels that are all one word are likelier the first halves of names like "rate 0".
    let first_word = |line: &Line<'_>| line.text.split_whitespace().next().map(str::to_owned);
    if let [.., previous, _] = lines
        && first_word(previous) == first_word(&last)
        && first_word(&last).is_some_and(|word| is_text(&word))
    {
        bail!(
            Input,
            "line {}: {} can be read two ways, with a comma between its cells or with a decimal comma; add a header such as name,value",
            last.number,
            quoted(last.text)
        );
    }
    if with_commas == with_spaces {
        notes.push(format!(
            "line {}: {} was split at its spaces, with decimal commas; if commas separate the cells, start the file with the line sep=,",
            last.number,
            quoted(last.text)
        ));
    }
    Ok(Delimiter::Spaces)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::read::table::Lines;

    #[test]
    fn the_delimiter_is_the_one_that_leaves_numbers_whole() {
        let cases = [
            ("name,value\nrate 0,3\nrate 1,5\n", Delimiter::COMMA),
            ("Rates, run 3\nx0 0,5\nx1 1,25\n", Delimiter::Spaces),
            ("Rates, run 3\nshift 0,5\nbin 1,25\n", Delimiter::Spaces),
            ("\"x0\" 0,5\n", Delimiter::Spaces),
            ("Run 3\na, 0.5\nb, 2\n", Delimiter::COMMA),
            ("Run 3\n1, 2\n", Delimiter::COMMA),
            ("0,5;1,25;3\n", Delimiter::SEMICOLON),
            ("(1,2,3,4);5\n", Delimiter::SEMICOLON),
            ("0,5 1,25 3\n", Delimiter::Spaces),
            ("1 1/3,2 1/5\n", Delimiter::COMMA),
            ("|0>,-3,3\n|1>,1,-1\n", Delimiter::COMMA),
            ("|0> 3\n|1> 1\n", Delimiter::Spaces),
            ("| a | 1 | 2 |\n", Delimiter::Mark('|')),
            ("state 1\t0,5\t2\n", Delimiter::Mark('\t')),
            ("x2,3,measured in 2024; twice\n", Delimiter::COMMA),
            ("1 - a,b\na,1 - b\n", Delimiter::COMMA),
        ];
        for (text, delimiter) in cases {
            let lines = Lines::of(text).unwrap();
            assert_eq!(
                settle(&lines.list, &mut Vec::new()).unwrap(),
                delimiter,
                "{text:?}"
            );
        }
    }
}
