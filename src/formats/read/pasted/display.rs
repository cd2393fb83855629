//! What MATLAB, Octave, Julia and R print: rows with no brackets, and a wide matrix in several blocks.

use super::rows::Rows;
use super::split::{self, Line};
use crate::Result;
use crate::error::{bail, quoted};
use crate::formats::read::expression::Arithmetic;
use crate::formats::read::number::is_numeric;

/// The display that starts in the line `first` of `text`, if one does.
pub(super) fn find(text: &str, first: &Line<'_>) -> Result<Option<Rows>> {
    let size = julia_size(first.text);
    let has_heading = size.is_some() || is_name(first.text);
    if !has_heading && !starts_block(first.text) && !is_factor(first.text) {
        return Ok(None);
    }

    let lines = split::lines_from(text, first)?;
    let mut body = &lines[usize::from(has_heading)..];
    if size.is_none() && has_heading && !body.first().is_some_and(|line| is_printed(line.text)) {
        return Ok(None);
    }

    let mut exponent = None;
    if let [line, rest @ ..] = body
        && is_factor(line.text)
    {
        exponent = Some(exponent_of_factor(line)?);
        body = rest;
    }

    let mut rows = side_by_side(body)?;
    if let Some(exponent) = exponent {
        for entry in rows.cells.iter_mut().flatten() {
            entry.push_str(exponent);
        }
    }
    if let Some(height) = size.filter(|&height| height != rows.cells.len()) {
        bail!(
            Input,
            "line {} announces {height} rows, and {} follow; is the text whole?",
            first.number,
            rows.cells.len()
        );
    }
    Ok(Some(rows))
}

/// The number of rows in a heading such as `3×3 Matrix{Float64}:`.
fn julia_size(line: &str) -> Option<usize> {
    let (height, _) = line.strip_suffix(':')?.split_once('×')?;
    height.parse().ok().filter(|_| line.contains('{'))
}

/// Whether `line` is like `A =`.
fn is_name(line: &str) -> bool {
    let (name, after) = split::name(line);
    !name.is_empty() && after.trim_start() == "="
}

/// Whether MATLAB may have printed `line` below a name, so that the name is no title of a table.
fn is_printed(line: &str) -> bool {
    let is_number = |word: &String| {
        is_numeric(word)
            || Arithmetic::parse(word).is_some_and(|sum| word.contains('.') && sum.is_complex())
    };
    let is_row = !line.contains([',', ';', '\t']) && split::words(line).iter().all(is_number);
    is_row || is_factor(line) || starts_block(line)
}

/// Whether `line` is like `1.0e+03 *`.
fn is_factor(line: &str) -> bool {
    line.strip_suffix('*').is_some_and(is_numeric)
}

/// The end of a factor such as `1.0e+03`, which each entry lacks.
fn exponent_of_factor<'a>(line: &Line<'a>) -> Result<&'a str> {
    let factor = line.text.trim_end_matches(['*', ' ']);
    match factor.find('e').map(|at| factor.split_at(at)) {
        Some((mantissa, exponent)) if mantissa.parse() == Ok(1.0) => Ok(exponent),
        _ => bail!(
            Input,
            "line {}: the common factor {} is no power of ten; save the numbers with writematrix",
            line.number,
            quoted(factor)
        ),
    }
}

/// Whether `line` is like MATLAB's `Columns 1 through 8`.
fn is_range_of_columns(line: &str) -> bool {
    let words: Vec<&str> = line
        .trim_end_matches(':')
        .split_whitespace()
        .take(5)
        .collect();
    match words[..] {
        ["Column", number] | ["Columns", number, "through" | "and", _] => is_numeric(number),
        _ => false,
    }
}

/// Whether `line` is like R's `[,1] [,2]`.
fn is_row_of_indices(line: &str) -> bool {
    line.starts_with("[,") && line.split_whitespace().all(|word| word.starts_with("[,"))
}

fn starts_block(line: &str) -> bool {
    is_range_of_columns(line) || is_row_of_indices(line)
}

/// The rows of the blocks in `lines`, each of which continues the rows of the one before.
fn side_by_side(lines: &[Line<'_>]) -> Result<Rows> {
    let mut cells: Vec<Vec<String>> = Vec::new();
    let mut names = Vec::new();

    let blocks = lines.chunk_by(|_, next| !starts_block(next.text));
    for (index, block) in blocks.enumerate() {
        let heading = block[0];
        let rows = &block[usize::from(starts_block(heading.text))..];
        if index == 0 {
            cells.resize(rows.len(), Vec::new());
        } else if rows.len() != cells.len() {
            bail!(
                Input,
                "the block below line {} has {} rows, where the first has {}; is the text whole?",
                heading.number,
                rows.len(),
                cells.len()
            );
        }

        for (row, line) in cells.iter_mut().zip(rows) {
            let mut words = split::words(line.text);
            if is_row_of_indices(heading.text) {
                // A row's name may have spaces, so its entries are counted from the right.
                let width = heading.text.split_whitespace().count();
                let name_length = words.len().saturating_sub(width).max(1).min(words.len());
                let name: Vec<String> = words.drain(..name_length).collect();
                if index == 0 {
                    names.push(name.join(" "));
                }
            }
            row.extend(words);
        }
    }

    let are_named = names.iter().any(|name| !name.ends_with(",]"));
    Ok(Rows {
        cells,
        row_names: are_named.then_some(names),
        column_names: None,
    })
}
