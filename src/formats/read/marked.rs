//! Rows that look like comments, because the name of their state starts with `#`, `%` or `//` and has no quotes.
//!
//! Such a line is a row if the file has that name elsewhere.

use std::borrow::Cow;
use std::collections::HashSet;

use super::cell::may_be_entry;
use super::table::{Line, Lines, is_comment, trim_end};
use crate::Result;
use crate::error::{bail, quoted};

/// The lines at the top among which a table's header is looked for.
const HEADER_LINES: usize = 50;

/// The two states of a move, in the order in which its line has them.
pub(super) type States<'a> = [Cow<'a, str>; 2];

/// `name` without its mark, if it starts with one and goes on at once.
fn unmarked(name: &str) -> Option<&str> {
    let rest = name.trim_start_matches(['#', '%', '/']);
    let goes_on = rest.starts_with(|c: char| !c.is_whitespace());
    (is_comment(name) && goes_on).then_some(rest)
}

/// The comments that are rows of a matrix: a name from its header, and then entries.
pub(super) fn table_rows<'a>(lines: &Lines<'a>) -> Vec<Line<'a>> {
    let mut rows = Vec::new();
    if lines
        .comments
        .iter()
        .all(|line| unmarked(line.text.trim_start()).is_none())
    {
        return rows;
    }

    for delimiter in lines.delimiters() {
        let top = lines.list.iter().take(HEADER_LINES);
        let names: HashSet<Cow<'a, str>> = top
            .flat_map(|line| delimiter.split(line.text))
            .filter(|cell| unmarked(cell).is_some())
            .collect();
        let is_row = |line: &&Line<'a>| {
            let mut cells = delimiter.split(line.text);
            trim_end(&mut cells);
            matches!(&cells[..], [name, entries @ ..] if names.contains(name)
                && !entries.is_empty()
                && entries.iter().all(|cell| may_be_entry(cell)))
        };
        rows.extend(lines.comments.iter().filter(is_row));
        if !rows.is_empty() {
            break;
        }
    }
    rows
}

/// The `comments` that are moves, beside the other `rows`. `states_of` gives the states of a line that could be one.
///
/// Fails for a line that may as well be a move that was commented out.
pub(super) fn moves<'a>(
    rows: &[Line<'a>],
    comments: &[Line<'a>],
    states_of: impl Fn(&Line<'a>) -> Option<States<'a>>,
) -> Result<Vec<Line<'a>>> {
    let candidates: Vec<(Line<'a>, States<'a>)> = comments
        .iter()
        .filter_map(|line| Some((*line, states_of(line)?)))
        .filter(|(_, [first, _])| is_comment(first))
        .collect();
    if candidates.is_empty() {
        return Ok(Vec::new());
    }

    let known: HashSet<Cow<'a, str>> = rows.iter().filter_map(states_of).flatten().collect();
    let mentioned: HashSet<&str> = candidates
        .iter()
        .map(|(_, [_, second])| &**second)
        .collect();
    let is_named = |name: &str| known.contains(name) || mentioned.contains(name);

    let mut moves = Vec::new();
    for (line, [first, second]) in &candidates {
        let Some(plain) = unmarked(first) else {
            moves.extend(is_named(first).then_some(line));
            continue;
        };
        if is_named(first) || !is_named(plain) && unmarked(second).is_some() {
            moves.push(*line);
        } else if !is_named(plain) && known.contains(second) {
            bail!(
                Input,
                "line {} can be read two ways, as a comment or as a move of the state {}; put quotes around the state, or a space after the comment's mark",
                line.number,
                quoted(first)
            );
        }
    }
    Ok(moves)
}
