//! Cutting a text at its line breaks, except at those inside a quoted cell.

use super::split::{is_comment, unquote};
use crate::formats::read::text::trim;

/// A quote that closes no sooner than this is a stray one.
const LONGEST_BROKEN_CELL: usize = 1000;
/// What may stand on either side of a quoted cell.
const BOUNDARIES: [char; 7] = [',', ';', '|', '\t', ' ', '\r', '\n'];

/// Each record of `text` without its line ending, after the number of its first line, from 1.
pub(super) fn records(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let mut rest = text;
    let mut next_number = 1;
    std::iter::from_fn(move || {
        if rest.is_empty() {
            return None;
        }
        let (record, after) = rest.split_at(record_length(rest));
        rest = after.strip_prefix('\n').unwrap_or(after);

        let number = next_number;
        next_number += 1 + memchr::memchr_iter(b'\n', record.as_bytes()).count();
        Some((number, record.strip_suffix('\r').unwrap_or(record)))
    })
}

/// The length of the first record of `text`.
fn record_length(text: &str) -> usize {
    let mut at = 0;
    while let Some(offset) = memchr::memchr2(b'"', b'\n', &text.as_bytes()[at..]) {
        at += offset;
        if text.as_bytes()[at] == b'\n' {
            return at;
        }
        let starts_cell = at == 0 || text[..at].ends_with(BOUNDARIES);
        let may_open = starts_cell && !is_comment(text.trim_start_matches([' ', '\t']));
        at += may_open
            .then(|| quoted_length(&text[at..]))
            .flatten()
            .unwrap_or(1);
    }
    text.len()
}

/// The length of the quoted cell at the start of `text`, with its quotes. A ditto mark starts none.
fn quoted_length(text: &str) -> Option<usize> {
    let near = &text[..text.floor_char_boundary(LONGEST_BROKEN_CELL)];
    let (_, after) = unquote(near)?;
    let length = near.len() - after.len();

    let Some((first_line, _)) = text[1..length].split_once('\n') else {
        return Some(length);
    };
    let ends_cell = text.len() == length || text[length..].starts_with(BOUNDARIES);
    let is_ditto = trim(first_line).is_empty() || first_line.starts_with([',', ';', '|', '\t']);
    (ends_cell && !is_ditto).then_some(length)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_quoted_cell_joins_lines() {
        let cut = |text| records(text).collect::<Vec<_>>();
        assert_eq!(
            cut("\"a\r\nb\",1\r\n\n2"),
            [(1, "\"a\r\nb\",1"), (3, ""), (4, "2")]
        );
        for text in [
            "1,\"\n2,\"\n",
            "5\" disks\n3\" ,1\n",
            "# \"a\nb\",1\n",
            "\"Title\n\"a\",1\n",
        ] {
            assert_eq!(cut(text).len(), 2, "{text:?}");
        }
    }
}
