//! The lines of a text that can hold cells: those that are not blank, and no comments or rules.

use super::records::records;
use super::split::{Delimiter, is_comment, unquote};
use crate::error::bail;
use crate::formats::read::cell::check_no_factor;
use crate::formats::read::number::is_numeric;
use crate::formats::read::text::trim;
use crate::{Result, memory};

/// About the memory that a line takes, and that each byte of the longest takes once it is split.
const BYTES_PER_LINE: f64 = 96.0;
const BYTES_PER_BYTE: f64 = 100.0;

#[derive(Clone, Copy, Debug)]
pub(in crate::formats) struct Line<'a> {
    /// Counted from 1, with blank lines and comments.
    pub(in crate::formats) number: usize,
    pub(in crate::formats) text: &'a str,
}

/// The lines of a text that can hold cells.
#[derive(Clone)]
pub(in crate::formats) struct Lines<'a> {
    /// The whole text.
    pub(super) text: &'a str,
    /// Never empty.
    pub(in crate::formats) list: Vec<Line<'a>>,
    /// The lines that were taken for comments.
    pub(in crate::formats) comments: Vec<Line<'a>>,
    /// What a first line like `sep=;` declares.
    pub(in crate::formats) declared: Option<Delimiter>,
}

/// Whether `line` has only empty cells, or is the fence of a block that was copied from Markdown.
fn is_blank(line: &str) -> bool {
    let line = trim(line);
    let is_filler = |c: char| matches!(c, ',' | ';' | '|' | '"') || c.is_whitespace();
    let is_fence = line
        .strip_prefix("```")
        .is_some_and(|language| language.chars().all(char::is_alphabetic));
    is_fence || line.chars().all(is_filler)
}

/// Whether `line` is a comment. A spreadsheet may put one in quotes, but a quoted name with cells beside it is none.
fn is_comment_line(line: &str) -> bool {
    let line = trim(line);
    let stands_alone =
        || !line.starts_with('"') || unquote(line).is_none_or(|(_, rest)| is_blank(rest));
    is_comment(line.trim_start_matches('"')) && stands_alone()
}

/// Whether `line` is drawn across a table, as `|:---|---:|` and `+----+` are.
fn is_rule(line: &str) -> bool {
    let is_stroke = |c: char| "-=:+| ".contains(c);
    let is_long = ["--", "==", ":-", "-:", "|-|"]
        .iter()
        .any(|stroke| line.contains(stroke));
    is_long && trim(line).chars().all(is_stroke)
}

/// Takes the rules out of `list`. Dashes alone may also stand for missing values, so they go only near the top.
fn remove_rules(list: &mut Vec<Line<'_>>) {
    let mut lines_of_numbers = 0;
    list.retain(|line| {
        if !is_rule(line.text) {
            let last_word = line
                .text
                .rsplit([' ', '\t', '|', ',', ';'])
                .find(|word| !word.is_empty());
            lines_of_numbers += usize::from(last_word.is_some_and(is_numeric));
            return true;
        }

        // A Markdown table has a header above its rule, even if that is one of numbers.
        let is_at_top = lines_of_numbers <= usize::from(line.text.contains('|'));
        !is_at_top && !line.text.contains(['+', ':', '='])
    });
}

fn declared_delimiter(line: &str) -> Option<Delimiter> {
    let mark = trim(line).trim_matches('"').strip_prefix("sep=")?;
    mark.chars().next().map(Delimiter::Mark)
}

impl<'a> Lines<'a> {
    pub(in crate::formats) fn of(text: &'a str) -> Result<Self> {
        let count = memchr::memchr_iter(b'\n', text.as_bytes()).count();
        let longest = records(text).map(|(_, line)| line.len()).max().unwrap_or(0);
        memory::require(
            BYTES_PER_LINE * count as f64 + BYTES_PER_BYTE * longest as f64,
            "the table",
        )?;

        let (comments, mut list): (Vec<Line<'a>>, Vec<Line<'a>>) = records(text)
            .map(|(number, text)| Line { number, text })
            .filter(|line| !is_blank(line.text))
            .partition(|line| is_comment_line(line.text));
        remove_rules(&mut list);

        let declared = list.first().and_then(|line| declared_delimiter(line.text));
        if declared.is_some() {
            list.remove(0);
        }
        if list.is_empty() {
            bail!(Input, "the file is empty, apart from comments");
        }

        for line in &list {
            check_no_factor(line.number, line.text)?;
        }
        Ok(Self {
            text,
            list,
            comments,
            declared,
        })
    }

    /// The delimiter that is declared, or else all.
    pub(in crate::formats) fn delimiters(&self) -> Vec<Delimiter> {
        self.declared
            .map_or(Delimiter::ALL.to_vec(), |declared| vec![declared])
    }

    /// Puts these `rows`, which were taken for comments, back among the others.
    pub(in crate::formats) fn restore(&mut self, rows: Vec<Line<'a>>) {
        if !rows.is_empty() {
            self.list.extend(rows);
            self.list.sort_by_key(|line| line.number);
        }
    }

    pub(in crate::formats) fn last(&self) -> Line<'a> {
        self.list[self.list.len() - 1]
    }

    /// The words of a comment just above `line`. NumPy writes its header so.
    pub(in crate::formats) fn comment_above(&self, line: Line<'a>) -> Vec<String> {
        let above = self
            .text
            .lines()
            .take(line.number - 1)
            .filter(|line| !is_blank(line))
            .last();
        let Some(comment) = above.map(trim).filter(|line| is_comment(line)) else {
            return Vec::new();
        };
        comment
            .trim_start_matches(['#', '%', '/'])
            .split([',', ';', '\t', ' '])
            .filter(|word| !word.is_empty())
            .map(str::to_owned)
            .collect()
    }
}
