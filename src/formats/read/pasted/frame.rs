//! A matrix with named states as R and pandas print it, where that is no table: the names hold spaces,
//! or the columns come in several blocks, each under a header of its own.
//!
//! The headers must have the names of the rows, and that confirms the guess at the shape.

use std::collections::HashSet;

use super::rows::Rows;
use super::split::{self, Line};
use crate::Result;

/// The most words in the name of a state.
const NAME_WORDS: usize = 8;

/// The matrix that is all of `text` from the line `first` on, if it is printed so.
pub(super) fn find(text: &str, first: &Line<'_>) -> Result<Option<Rows>> {
    let lines = split::lines_from(text, first)?;

    // Each block has a header and at least one column, so there are fewer blocks than lines in one.
    Ok((1..=lines.len().isqrt())
        .filter(|&blocks| lines.len().is_multiple_of(blocks))
        .find_map(|blocks| in_blocks(&lines, lines.len() / blocks)))
}

/// The `lines` as blocks of this `height`, if they fit that.
fn in_blocks(lines: &[Line<'_>], height: usize) -> Option<Rows> {
    let order = height.checked_sub(1).filter(|&order| order > 1)?;
    let words_at = |offset: usize| -> Vec<Vec<&str>> {
        let in_each_block = lines[offset..].iter().step_by(height);
        in_each_block.map(|line| words(line.text)).collect()
    };

    let mut row_names = Vec::new();
    let mut cells = Vec::new();
    for offset in 1..height {
        let (name, entries) = row(&words_at(offset), order)?;
        row_names.push(name);
        cells.push(entries);
    }

    let column_names = column_names(&words_at(0).concat(), &row_names)?;
    Some(Rows {
        cells,
        row_names: Some(row_names),
        column_names: Some(column_names),
    })
}

/// pandas ends the header of a block that goes on with a backslash.
fn words(line: &str) -> Vec<&str> {
    line.trim_end_matches('\\').split_whitespace().collect()
}

/// The name and the entries of a row, from its `parts` in the blocks. Each part repeats the name.
fn row(parts: &[Vec<&str>], order: usize) -> Option<(String, Vec<String>)> {
    let all_words: usize = parts.iter().map(Vec::len).sum();
    let name_words = all_words.checked_sub(order)? / parts.len();
    let name = parts[0].get(..name_words)?;

    let mut entries = Vec::with_capacity(order);
    for part in parts {
        entries.extend(
            part.strip_prefix(name)?
                .iter()
                .map(|&entry| entry.to_owned()),
        );
    }
    (!name.is_empty() && entries.len() == order).then(|| (name.join(" "), entries))
}

/// The `words` of the headers as the `row_names` in some order, if they are just those.
fn column_names(mut words: &[&str], row_names: &[String]) -> Option<Vec<String>> {
    let mut unused: HashSet<&String> = row_names.iter().collect();
    let mut names = Vec::new();
    while !words.is_empty() {
        let longest = (1..=NAME_WORDS.min(words.len()))
            .rfind(|&length| unused.contains(&words[..length].join(" ")))?;
        let (name, rest) = words.split_at(longest);
        names.push(unused.take(&name.join(" "))?.clone());
        words = rest;
    }
    (names.len() == row_names.len()).then_some(names)
}
