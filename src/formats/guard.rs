//! Keeping a spreadsheet from taking a cell of a CSV file for a formula, in ways that read back.

use std::borrow::Cow;

/// A spreadsheet evaluates a cell that starts with one of these.
const FORMULA_STARTS: [char; 6] = ['=', '+', '-', '@', '\t', '\r'];

/// Whether `text` starts as a formula does, after any apostrophes. Those count, so that a guard can be told from them.
pub(super) fn needs_guard(text: &str) -> bool {
    text.trim_start_matches('\'').starts_with(FORMULA_STARTS)
}

/// `text`, behind an apostrophe if it needs one.
pub(super) fn guard_text(text: &str) -> Cow<'_, str> {
    if needs_guard(text) {
        format!("'{text}").into()
    } else {
        text.into()
    }
}

/// `cell` without the apostrophe of [`guard_text`].
#[inline]
pub(super) fn unguard(cell: Cow<'_, str>) -> Cow<'_, str> {
    match cell.strip_prefix('\'') {
        Some(text) if needs_guard(text) => text.to_owned().into(),
        _ => cell,
    }
}

/// `formula`, in brackets if a spreadsheet would take the names in it, as in `-k1 - k2`, for cells.
///
/// SymPy reads brackets, and no apostrophe. A number or a fraction stays as it is.
pub(super) fn guard_formula(formula: &str) -> Cow<'_, str> {
    if needs_guard(formula)
        && formula.contains(char::is_alphabetic)
        && formula.parse::<f64>().is_err()
    {
        format!("({formula})").into()
    } else {
        formula.into()
    }
}
