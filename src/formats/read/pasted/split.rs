//! The one tokenizer: lines without their comments, matching brackets, and the pieces between separators.
//!
//! Each function makes one pass, with no recursion.

use crate::error::{bail, quoted};
use crate::formats::read::number::is_numeric;
use crate::formats::read::text::trim;
use crate::{Result, limits, memory};

/// About the memory that a byte of text takes, once it is cut into entries and they are read.
const BYTES_PER_BYTE: f64 = 50.0;

/// What MATLAB, Python, R, Julia and Sage put before a statement.
pub(super) const PROMPTS: [&str; 5] = [">>>", ">>", ">", "julia>", "sage:"];

/// A line that holds more than a prompt, trimmed and without its comment.
#[derive(Clone, Copy)]
pub(super) struct Line<'a> {
    /// Counted from 1, with blank lines and comments.
    pub(super) number: usize,
    pub(super) text: &'a str,
}

pub(super) fn lines(text: &str) -> impl Iterator<Item = Line<'_>> {
    (1..)
        .zip(text.lines())
        .map(|(number, line)| Line {
            number,
            text: trim(without_comment(line)),
        })
        .filter(|line| !line.text.is_empty() && !PROMPTS.contains(&line.text))
}

/// The lines of `text` from `first` on, which are about to be cut up.
pub(super) fn lines_from<'a>(text: &'a str, first: &Line<'_>) -> Result<Vec<Line<'a>>> {
    memory::require(BYTES_PER_BYTE * text.len() as f64, "the pasted matrix")?;
    Ok(lines(text)
        .skip_while(|line| line.number < first.number)
        .collect())
}

/// `line` up to a `%` or `#` that starts a comment, or a line that is one of Mathematica's or C's.
fn without_comment(line: &str) -> &str {
    let content = trim(line);
    if content.starts_with("//") || content.starts_with("(*") && content.ends_with("*)") {
        return "";
    }

    // The sign in `50%` or `\%` is text.
    let starts_comment = |&at: &usize| {
        let is_attached = line[..at].ends_with(|c: char| c.is_alphanumeric() || c == '\\');
        !is_attached
    };
    match memchr::memchr2_iter(b'%', b'#', line.as_bytes()).find(starts_comment) {
        Some(at) if !starts_operator(trim(&line[..at]), trim(&line[at..])) => &line[..at],
        _ => line,
    }
}

/// Whether `rest` starts with an operator on what is `before` it: one of R's such as `%*%`, or a remainder.
fn starts_operator(before: &str, rest: &str) -> bool {
    let Some(after_sign) = rest.strip_prefix('%').filter(|_| !before.is_empty()) else {
        return false;
    };
    let is_infix = after_sign
        .split_once('%')
        .is_some_and(|(name, _)| !name.is_empty() && !name.contains(' '));
    let is_remainder =
        before.ends_with(')') && is_numeric(trim(after_sign.trim_start_matches('%')));
    is_infix || is_remainder
}

/// `line` without the `...` with which MATLAB goes on in the next, if it ends so.
pub(super) fn continued(line: &str) -> Option<&str> {
    line.strip_suffix("...").filter(|start| !start.is_empty())
}

/// A pair of brackets at the start of a text.
pub(super) struct Group<'a> {
    pub(super) inside: &'a str,
    pub(super) after: &'a str,
}

fn closer_of(opener: u8) -> Option<u8> {
    match opener {
        b'(' => Some(b')'),
        b'[' => Some(b']'),
        b'{' => Some(b'}'),
        _ => None,
    }
}

/// The group that `text`, which starts with a bracket, starts with. Fails past [`limits::NESTING`].
pub(super) fn group(text: &str) -> Result<Group<'_>> {
    let mut expected = Vec::new();
    for (at, byte) in text.bytes().enumerate() {
        if let Some(closer) = closer_of(byte) {
            expected.push(closer);
            limits::check_nesting(expected.len())?;
        } else if b")]}".contains(&byte) {
            if expected.pop() != Some(byte) {
                bail!(
                    Input,
                    "the bracket at {} closes none of its kind; mend the brackets",
                    quoted(&text[at..])
                );
            }
            if expected.is_empty() {
                return Ok(Group {
                    inside: &text[1..at],
                    after: &text[at + 1..],
                });
            }
        }
    }
    bail!(
        Input,
        "the bracket at {} is never closed; is the text whole?",
        quoted(text)
    )
}

/// The trimmed pieces of `text` between the `separators` that are in no brackets.
pub(super) fn pieces<'a>(text: &'a str, separators: &[u8]) -> Vec<&'a str> {
    let mut pieces = Vec::new();
    let mut start = 0;
    let mut depth = 0usize;
    for (at, byte) in text.bytes().enumerate() {
        match byte {
            b'(' | b'[' | b'{' => depth += 1,
            b')' | b']' | b'}' => depth = depth.saturating_sub(1),
            _ if depth == 0 && separators.contains(&byte) => {
                pieces.push(trim(&text[start..at]));
                start = at + 1;
            }
            _ => {}
        }
    }
    pieces.push(trim(&text[start..]));
    pieces
}

/// The pieces between commas. The last may have a comma after it.
pub(super) fn items(text: &str) -> Vec<&str> {
    let mut items = pieces(text, b",");
    items.pop_if(|last| last.is_empty());
    items
}

/// The entries that white space parts, by MATLAB's rule: `1 -2` is two, while `1 - 2` and `1- 2` are one.
pub(super) fn words(text: &str) -> Vec<String> {
    const OPERATORS: [char; 6] = ['+', '-', '−', '*', '/', '^'];
    let mut words: Vec<String> = Vec::new();
    for piece in pieces(text, b" \t\n") {
        let is_binary = matches!(piece, "+" | "-" | "−") || piece.starts_with(['*', '/', '^']);
        match words.last_mut() {
            _ if piece.is_empty() => {}
            Some(last) if is_binary || last.ends_with(OPERATORS) => {
                last.push(' ');
                last.push_str(piece);
            }
            _ => words.push(piece.to_owned()),
        }
    }
    words
}

/// The name at the start of `text`, such as `np.array`, and what follows it. The name may be empty.
pub(super) fn name(text: &str) -> (&str, &str) {
    if !text.starts_with(char::is_alphabetic) {
        return ("", text);
    }
    let after = text.trim_start_matches(|c: char| c.is_alphanumeric() || c == '_' || c == '.');
    text.split_at(text.len() - after.len())
}

/// The name and the value of an argument such as `nrow = 3`, or no name and all of it.
pub(super) fn keyword(argument: &str) -> (&str, &str) {
    let (name, after) = name(argument);
    match after.trim_start().strip_prefix('=') {
        Some(value) => (name, value.trim_start()),
        None => ("", argument),
    }
}

/// The inside of the quotes around `text`, if it has them.
pub(super) fn unquoted(text: &str) -> Option<&str> {
    ['"', '\'']
        .into_iter()
        .find_map(|quote| text.strip_prefix(quote)?.strip_suffix(quote))
}
