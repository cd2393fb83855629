//! What a cell of a table looks like, and reading it as an entry of a matrix.

use super::expression::{Arithmetic, Token};
use super::formula;
use super::number::{Marks, is_numeric};
use crate::error::bail;
use crate::matrix::{Origin, UserEntries, Value, WrittenFormula};
use crate::rational::plain_spelling;
use crate::{Error, Expression, Result};

/// What programs and people write for a value that is missing, in lower case.
const MISSING: [&str; 9] = [
    "nan", "inf", "infinity", "na", "n/a", "null", "none", "missing", "?",
];

/// Whether `cell` is a number or a mistyped one, such as `0.5x`, `O.5`, `NaN` or `#DIV/0!`.
pub(super) fn stands_for_number(cell: &str) -> bool {
    const SODIUM: &str = "Na";
    let plain = plain_spelling(cell).to_ascii_lowercase();
    let unsigned = plain.trim_start_matches(['+', '-', '.', '$', '<', '>', '~', '=', '\'']);

    let is_error = unsigned
        .strip_prefix('#')
        .is_some_and(|code| !code.starts_with(char::is_numeric));
    let is_missing = MISSING.contains(&unsigned) && cell != SODIUM || plain == "-" || is_error;
    let starts_like_number = unsigned.starts_with(char::is_numeric) && !unsigned.contains(' ');
    is_missing || starts_like_number || has_letter_for_digit(cell)
}

/// Whether `cell` is a decimal or a fraction with a letter that looks like 0 or 1. `O2` and `l1` are names.
fn has_letter_for_digit(cell: &str) -> bool {
    const LOOKALIKES: [char; 4] = ['O', 'o', 'l', 'I'];
    cell.contains(LOOKALIKES)
        && cell.contains(['.', ',', '/'])
        && cell.contains(|c: char| c.is_ascii_digit())
        && is_numeric(&cell.replace(LOOKALIKES, "0"))
}

/// Whether `cell` is neither a number nor a mistyped one.
pub(super) fn is_text(cell: &str) -> bool {
    !is_numeric(cell) && !stands_for_number(cell)
}

/// Whether `cell` starts with a sign or a digit and is an entry, real or not: `-3`, `1-p`, `1+I`, or our own `(-a - b)`.
pub(super) fn is_plainly_entry(cell: &str) -> bool {
    let plain = plain_spelling(cell);
    let starts_so = plain.starts_with(|c: char| c.is_ascii_digit() || "+-.".contains(c))
        || plain.starts_with("(-");
    starts_so && (is_numeric(cell) || Arithmetic::parse(cell).is_some())
}

/// The first parameter or function in `cell`, if that is a real expression with one. `n/a` is no quotient.
pub(super) fn parameter(cell: &str) -> Option<&str> {
    // `1-d` and `2e` look like numbers with an exponent.
    let is_number = is_numeric(cell)
        && (!cell.contains(char::is_alphabetic) || Marks::new(true).number(cell).is_ok());
    if is_number || MISSING.iter().any(|word| word.eq_ignore_ascii_case(cell)) {
        return None;
    }
    Arithmetic::parse(cell)
        .filter(|expression| !expression.is_complex())?
        .first_parameter()
}

pub(super) fn holds_parameter(cell: &str) -> bool {
    parameter(cell).is_some()
}

/// Whether `cell` is a number, or an expression with a parameter.
pub(super) fn may_be_entry(cell: &str) -> bool {
    is_numeric(cell) || holds_parameter(cell)
}

/// Refuses `text`, the line with this `number`, if it is a factor of what follows: `10^3 ×`, `Q = 1/3 *`.
pub(super) fn check_no_factor(number: usize, text: &str) -> Result<()> {
    let statement = text.trim().trim_end_matches(['.', '\\', ' ']);
    let Some(operand) = statement.strip_suffix(['*', '×', '·', '⋅']) else {
        return Ok(());
    };

    let (is_assigned, factor) = match operand.split_once('=').or(operand.split_once("<-")) {
        Some((_, value)) => (true, value),
        None => (false, operand),
    };
    let factor = factor.trim_end_matches('.').trim();
    let is_expression = Arithmetic::parse(factor).is_some();
    if is_plainly_entry(factor) || is_expression && (is_assigned || factor.starts_with('(')) {
        bail!(
            Input,
            "line {number} is a common factor, as in a MATLAB display, and nothing is evaluated; write the numbers in full, as writematrix does"
        );
    }
    Ok(())
}

/// Whether the cells are `start`, `start` + 1, and so on.
pub(super) fn counts_from<S: AsRef<str>>(start: usize, cells: &[S]) -> bool {
    let mut digits = itoa::Buffer::new();
    (start..)
        .zip(cells)
        .all(|(count, cell)| cell.as_ref() == digits.format(count))
}

/// Whether the cells are 0, 1, 2, … or 1, 2, 3, …, as pandas and R number things.
pub(super) fn are_counts<S: AsRef<str>>(cells: &[S]) -> bool {
    counts_from(0, cells) || counts_from(1, cells)
}

/// Whether the names say nothing: they are counts, or R's V1, V2, ….
pub(super) fn are_placeholders<S: AsRef<str>>(names: &[S]) -> bool {
    let numbers: Vec<&str> = names
        .iter()
        .map(|name| name.as_ref().trim_start_matches('V'))
        .collect();
    are_counts(&numbers)
}

/// The entry of a matrix that `cell` holds: a number with all its digits, or a formula.
///
/// Arithmetic without a parameter is refused, since `1-2` or `1/2/2024` is likelier a date.
#[inline]
pub(crate) fn entry(cell: &str, marks: Marks, origin: Origin) -> Result<Value> {
    match marks.number(cell) {
        Ok(number) => Ok(Value::Number(number)),
        Err(error) => formula_instead(error, cell, marks, origin),
    }
}

/// The same in a program's text, where `1 - 2` or `(1/2)/3` is arithmetic.
pub(super) fn arithmetic_entry(cell: &str, marks: Marks, origin: Origin) -> Result<Value> {
    let outcome = entry(cell, marks, origin);
    if matches!(outcome, Err(Error::Input(_)))
        && let Some(expression) = Arithmetic::parse(cell)
        && expression.first_parameter().is_none()
    {
        return written_formula(&expression, cell, marks, origin);
    }
    outcome
}

fn written_formula(
    expression: &Arithmetic<'_>,
    cell: &str,
    marks: Marks,
    origin: Origin,
) -> Result<Value> {
    Ok(Value::Formula(Box::new(WrittenFormula {
        expression: Expression {
            formula: formula::formula(expression, cell, marks)?,
            text: cell.to_owned(),
        },
        is_negated: false,
        origin,
    })))
}

/// The formula in a `cell` that is no number for the reason in `error`.
fn formula_instead(error: Error, cell: &str, marks: Marks, origin: Origin) -> Result<Value> {
    let is_power = |expression: &Arithmetic<'_>| expression.tokens().contains(&Token::Power);
    match Arithmetic::parse(cell) {
        Some(expression) if holds_parameter(cell) || is_power(&expression) => {
            written_formula(&expression, cell, marks, origin)
        }
        None if holds_call(cell) => Err(formula::unknown_function(cell)),
        _ => Err(error),
    }
}

/// Whether a name in `cell` has a bracket right after it, as in `sin(a)` or `Sqrt[2]`.
fn holds_call(cell: &str) -> bool {
    cell.match_indices(['(', '[']).any(|(at, _)| {
        let before = cell[..at].trim_end_matches(|c: char| c.is_ascii_digit() || c == '_');
        before.ends_with(char::is_alphabetic)
    })
}

/// Refuses a number such as `2d-1` among `entries` in which its letter is also a parameter.
///
/// `cells` are the texts of all the entries. They are looked at only if there is such a parameter.
pub(super) fn check_fortran_exponents<S: AsRef<str>>(
    entries: &UserEntries,
    cells: impl Iterator<Item = S>,
) -> Result<()> {
    let mut letters = vec!["d", "D"];
    letters.retain(|letter| entries.has_parameter(letter));
    if letters.is_empty() {
        return Ok(());
    }

    for cell in cells {
        let cell = cell.as_ref();
        if letters.iter().any(|letter| cell.contains(letter)) && !holds_parameter(cell) {
            return Err(formula::fortran_or_parameter(cell));
        }
    }
    Ok(())
}
