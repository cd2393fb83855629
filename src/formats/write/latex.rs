//! LaTeX fragments to `\input`. They need no package.

use std::io::Write;

use super::captions::{Labels, comment, label};
use crate::analysis::CharacteristicPolynomial;
use crate::matrix::Basis;
use crate::{Result, limits};

/// The small Greek letters from α to ω, as TeX names them.
const GREEK: [&str; 25] = [
    "\\alpha",
    "\\beta",
    "\\gamma",
    "\\delta",
    "\\epsilon",
    "\\zeta",
    "\\eta",
    "\\theta",
    "\\iota",
    "\\kappa",
    "\\lambda",
    "\\mu",
    "\\nu",
    "\\xi",
    "o",
    "\\pi",
    "\\rho",
    "\\varsigma",
    "\\sigma",
    "\\tau",
    "\\upsilon",
    "\\phi",
    "\\chi",
    "\\psi",
    "\\omega",
];

/// How a label that is set as text starts.
pub(in crate::formats) const TEXT_LABEL: &str = "\\mbox{\\scriptsize ";

/// The letter that is written as the command with this `name`.
pub(in crate::formats) fn greek_letter(name: &str) -> Option<char> {
    let mut letters = ('α'..='ω').zip(GREEK);
    let (letter, _) = letters.find(|(_, command)| command.strip_prefix('\\') == Some(name))?;
    Some(letter)
}

/// Writes the rows of [`matrix::symbolic`](crate::matrix::symbolic) as a labelled LaTeX array.
///
/// In the f/g basis the blocks are ruled off. `about` goes into a comment, as JSON. Fails past
/// [`limits::LATEX_ORDER`].
pub fn write_symbolic(
    out: &mut dyn Write,
    rows: &[Vec<String>],
    basis: Basis,
    about: &impl serde::Serialize,
) -> Result<()> {
    let entry =
        |row: usize, column: usize| formula(rows[row].get(column).map_or("", String::as_str));
    write_array(out, rows.len(), Some(basis), &comment(about)?, entry)
}

pub(crate) fn check_order(order: u64) -> Result<()> {
    limits::check_order(
        order,
        limits::LATEX_ORDER,
        "a matrix in LaTeX",
        "write .mtx instead",
    )
}

/// Writes a square array in some `basis`, whose `entry(row, column)` is in math mode, below a `comment`.
pub(super) fn write_array(
    out: &mut dyn Write,
    order: usize,
    basis: Option<Basis>,
    comment: &str,
    entry: impl Fn(usize, usize) -> String,
) -> Result<()> {
    check_order(order as u64)?;
    let names: Vec<String> = (0..order).map(|index| label(basis, order, index)).collect();
    let labels = Labels {
        rows: &names,
        columns: &names,
    };
    let rule = (basis == Some(Basis::Fg)).then_some(order / 2);
    write_labelled(out, &labels, rule, comment, |row| {
        (0..order).map(|column| entry(row, column)).collect()
    })
}

/// Writes an array whose `row(i)` is in math mode, with rules before the row and the column `rule`.
pub(super) fn write_labelled(
    out: &mut dyn Write,
    labels: &Labels<'_>,
    rule: Option<usize>,
    comment: &str,
    mut row: impl FnMut(usize) -> Vec<String>,
) -> Result<()> {
    check_order(labels.rows.len() as u64)?;
    let alignment: String = (0..labels.columns.len())
        .map(|column| if rule == Some(column) { "|c" } else { "c" })
        .collect();
    let header: Vec<String> = labels
        .columns
        .iter()
        .map(|label| small_label(label))
        .collect();

    writeln!(out, "{comment}\\[")?;
    writeln!(out, "\\begin{{array}}{{r|{alignment}}}")?;
    writeln!(out, "& {} \\\\ \\hline", header.join(" & "))?;
    for (index, label) in labels.rows.iter().enumerate() {
        let line = if rule == Some(index + 1) {
            " \\hline"
        } else {
            ""
        };
        writeln!(
            out,
            "{} & {} \\\\{line}",
            small_label(label),
            row(index).join(" & ")
        )?;
    }
    writeln!(out, "\\end{{array}}")?;
    writeln!(out, "\\]")?;
    Ok(())
}

/// A state such as `f(1,2)` as mathematics, and any other label as text.
fn small_label(label: &str) -> String {
    let after_letter = label
        .strip_prefix(|c: char| c.is_ascii_alphabetic())
        .unwrap_or(label);
    if after_letter
        .chars()
        .all(|c| c.is_ascii_digit() || "(,)".contains(c))
    {
        format!("\\scriptstyle {label}")
    } else {
        format!("{TEXT_LABEL}{}}}", escape(label))
    }
}

/// Writes a characteristic polynomial as a paragraph, which breaks across lines.
///
/// `about` goes into a comment, as JSON.
pub fn write_polynomial(
    out: &mut dyn Write,
    polynomial: &CharacteristicPolynomial,
    about: &impl serde::Serialize,
) -> Result<()> {
    // TeX reads lines of a limited length.
    let product = formula(&polynomial.characteristic_polynomial);
    let lines = product
        .replace(" + ", "\n+ ")
        .replace(" - ", "\n- ")
        .replace(")(", ")\\allowbreak(");

    writeln!(out, "{}\\begin{{flushleft}}", comment(about)?)?;
    writeln!(
        out,
        "$\\det({} - M) = {lines}$",
        symbol(&polynomial.variable)
    )?;
    Ok(writeln!(out, "\\end{{flushleft}}")?)
}

/// A number for math mode, with all the digits that it needs to be read back.
pub(crate) fn number(value: f64) -> String {
    let text = zmij::Buffer::new().format(value).to_owned();
    match text.split_once('e') {
        Some((mantissa, exponent)) => format!(
            "{mantissa}\\times 10^{{{}}}",
            exponent.trim_start_matches('+')
        ),
        None => text.trim_end_matches(".0").to_owned(),
    }
}

/// A number or a formula such as `-2*x_10/3 + y1**2`, for math mode. What no formula of ours has is left out.
pub(crate) fn formula(text: &str) -> String {
    if let Some(value) = text
        .parse()
        .ok()
        .filter(|value: &f64| text.contains('e') && value.is_finite())
    {
        return number(value);
    }

    let mut math = String::new();
    let mut rest = text;
    while let Some(first) = rest.chars().next() {
        if first.is_alphabetic() {
            let after = rest.trim_start_matches(|c: char| c.is_alphanumeric() || c == '_');
            math += &symbol(&rest[..rest.len() - after.len()]);
            rest = after;
        } else if let Some(power) = rest.strip_prefix("**") {
            rest = power.trim_start_matches(|c: char| c.is_ascii_digit());
            math += &format!("^{{{}}}", &power[..power.len() - rest.len()]);
        } else {
            if first.is_ascii_digit() || "+-/=,;(). ".contains(first) {
                math.push(first);
            }
            rest = &rest[first.len_utf8()..];
        }
    }
    math
}

/// A name, with the digits at its end as a subscript.
fn symbol(name: &str) -> String {
    let before_digits = name.trim_end_matches(|c: char| c.is_ascii_digit());
    let digits = &name[before_digits.len()..];
    let stem = if digits.is_empty() {
        name
    } else {
        before_digits.trim_end_matches('_')
    };

    let mut letters = stem.chars();
    let base = match (letters.next(), letters.next()) {
        (Some(letter), None) if letter.is_ascii() => letter.to_string(),
        (Some(letter @ 'α'..='ω'), None) => format!("{} ", GREEK[letter as usize - 'α' as usize]),
        _ if stem.chars().all(|c| c.is_ascii_alphanumeric()) => format!("\\mathit{{{stem}}}"),
        _ => format!("\\mbox{{\\it {}}}", escape(stem)),
    };
    if digits.is_empty() {
        base
    } else {
        format!("{base}_{{{digits}}}")
    }
}

/// Any text, as text.
pub(super) fn escape(text: &str) -> String {
    let escape = |c: char| match c {
        '#' | '$' | '%' | '&' | '_' | '{' | '}' => format!("\\{c}"),
        '\\' => "\\textbackslash{}".to_owned(),
        '^' => "\\textasciicircum{}".to_owned(),
        '~' => "\\textasciitilde{}".to_owned(),
        '<' | '>' | '|' | '[' | '*' => format!("${c}$"),
        'α'..='ω' => format!("${}$", GREEK[c as usize - 'α' as usize]),
        _ if c.is_control() => " ".to_owned(),
        _ => c.to_string(),
    };
    text.chars().map(escape).collect()
}
