//! Splitting a line into cells.
//!
//! The `csv` crate is no help here: it takes neither runs of spaces nor a space before a quote, and
//! the delimiter is not known until the lines have been split in several ways.

use std::borrow::Cow;

use crate::formats::guard::{needs_guard, unguard};
use crate::formats::read::number::is_numeric;
use crate::formats::read::text::trim;

pub(in crate::formats) type Cells<'a> = Vec<Cow<'a, str>>;

/// What parts the cells of a table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::formats) enum Delimiter {
    Mark(char),
    /// Any run of spaces and tabs.
    Spaces,
}

impl Delimiter {
    pub(in crate::formats) const COMMA: Self = Self::Mark(',');
    pub(in crate::formats) const SEMICOLON: Self = Self::Mark(';');
    /// All that are tried. Of two that fit alike, the earlier is the likelier.
    pub(in crate::formats) const ALL: [Self; 5] = [
        Self::SEMICOLON,
        Self::Mark('|'),
        Self::Mark('\t'),
        Self::Spaces,
        Self::COMMA,
    ];

    fn matches(self, c: char) -> bool {
        match self {
            Self::Mark(mark) => c == mark,
            // A no-break space stands between thousands, not between cells.
            Self::Spaces => c == ' ' || c == '\t',
        }
    }

    /// The cells of `line`, trimmed, unquoted and unguarded, up to a `#` that starts a comment.
    pub(in crate::formats) fn split(self, line: &str) -> Cells<'_> {
        self.split_first(line, usize::MAX)
    }

    /// As [`Self::split`], and stops after `count` cells.
    pub(super) fn split_first(self, line: &str, count: usize) -> Cells<'_> {
        self.cells(line, count, 0)
    }

    /// As [`Self::split`], where no comment can start in so many `leading` cells, as more must follow them.
    pub(in crate::formats) fn split_after(self, line: &str, leading: usize) -> Cells<'_> {
        self.cells(line, usize::MAX, leading)
    }

    /// Whether the `#` at the start of `rest` starts a comment, after this `previous` text. That of `unit #1` does not.
    fn starts_comment(self, previous: &str, rest: &str) -> bool {
        let numbers_a_name = self != Self::Spaces
            && rest[1..].starts_with(|c: char| c.is_ascii_digit())
            && !is_numeric(previous);
        is_comment(rest) && !numbers_a_name
    }

    fn cells(self, line: &str, count: usize, leading: usize) -> Cells<'_> {
        let is_padding = |c: char| c.is_whitespace() && (self == Self::Spaces || !self.matches(c));
        let mut cells: Cells<'_> = Vec::new();
        let mut rest = if self == Self::Spaces {
            trim(line)
        } else {
            line
        };

        loop {
            let start = rest.trim_start_matches(is_padding);
            let (quoted, after_quotes) = match unquote(start) {
                Some((cell, after)) => (Some(cell), after),
                None => (None, start),
            };
            let (bare, next) = match after_quotes.split_once(|c| self.matches(c)) {
                Some((bare, next)) => (bare, Some(next)),
                None => (after_quotes, None),
            };

            let starts_comment = |&at: &usize| {
                let starts_word = at == 0 || bare[..at].ends_with(char::is_whitespace);
                let previous = match trim(&bare[..at]) {
                    "" => quoted.as_ref().or(cells.last()).map_or("", |cell| cell),
                    start => start,
                };
                let may_be_comment = starts_word && cells.len() >= leading;
                may_be_comment && self.starts_comment(previous, &after_quotes[at..])
            };
            let comment = bare
                .match_indices('#')
                .map(|(at, _)| at)
                .find(starts_comment);
            let bare = trim(&bare[..comment.unwrap_or(bare.len())]);
            match quoted {
                Some(cell) if bare.is_empty() => cells.push(unguard(cell)),
                Some(cell) => cells.push(Cow::Owned(format!("{cell}\"{bare}"))),
                None if comment.is_some() && bare.is_empty() => {}
                None => cells.push(unguard(Cow::Borrowed(bare))),
            }

            match next {
                Some(next) if comment.is_none() && cells.len() < count => rest = next,
                _ => return cells,
            }
        }
    }
}

/// Drops the empty cells at the end of a row.
pub(in crate::formats) fn trim_end(cells: &mut Cells<'_>) {
    while cells.last().is_some_and(|cell| cell.is_empty()) {
        cells.pop();
    }
}

/// Whether `text` starts a comment. A spreadsheet's error values look like one, and are data.
pub(in crate::formats) fn is_comment(text: &str) -> bool {
    const ERRORS: [&str; 7] = [
        "#N/A", "#DIV/0", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#NULL!",
    ];
    let has_sign = text.starts_with(['#', '%']) || text.starts_with("//");
    has_sign && !ERRORS.iter().any(|error| text.starts_with(error))
}

/// The text inside the quotes at the start of `text`, and what follows them.
pub(super) fn unquote(text: &str) -> Option<(Cow<'_, str>, &str)> {
    const QUOTES: [(&str, char); 4] = [("\"", '"'), ("=\"", '"'), ("'", '\''), ("“", '”')];
    let (opening, closing) = QUOTES
        .into_iter()
        .find(|(opening, _)| text.starts_with(opening))?;
    let inside = &text[opening.len()..];

    // Two double quotes in a row stand for one.
    let mut end = inside.find(closing)?;
    while closing == '"' && inside[end + 1..].starts_with('"') {
        end += 2 + inside[end + 2..].find('"')?;
    }

    // In `'-1,'-2` both apostrophes are guards.
    let is_guard =
        |at: usize| needs_guard(&inside[at..]) && !inside[at..].starts_with(['\t', '\r']);
    if closing == '\'' && is_guard(0) && is_guard(end + 1) {
        return None;
    }

    let cell = trim(&inside[..end]);
    let cell = if cell.contains("\"\"") || cell.contains('\r') {
        Cow::Owned(cell.replace("\"\"", "\"").replace("\r\n", "\n"))
    } else {
        Cow::Borrowed(cell)
    };
    Some((cell, &inside[end + closing.len_utf8()..]))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quotes_and_comments_are_kept_whole() {
        assert_eq!(
            Delimiter::COMMA.split(r#" "a,""b""", 1 ,,2 # c,d"#),
            [r#"a,"b""#, "1", "", "2"]
        );
        assert_eq!(
            Delimiter::Spaces.split(" 'state 1'\t 1,5  #N/A "),
            ["state 1", "1,5", "#N/A"]
        );
    }
}
