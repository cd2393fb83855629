//! One cell of a LaTeX matrix as plain text: `-\frac{x_{0}}{2}` is `-((x_0)/(2))`.

use super::split;
use crate::Result;
use crate::error::{bail, quoted};
use crate::formats::write::latex::{TEXT_LABEL, greek_letter};

const FRACTIONS: [&str; 4] = ["frac", "dfrac", "tfrac", "nicefrac"];
/// The commands that only choose the font of their argument.
const FONTS: [&str; 10] = [
    "mathrm", "mathit", "mathsf", "mathbf", "mathtt", "text", "textrm", "textit", "mbox", "hbox",
];
/// The commands that only space or size what follows.
const LAYOUT: [&str; 15] = [
    "left",
    "right",
    "displaystyle",
    "textstyle",
    "scriptstyle",
    "scriptsize",
    "footnotesize",
    "small",
    "quad",
    "qquad",
    ",",
    ";",
    ":",
    "!",
    " ",
];
/// Each is a parameter of that name.
const GREEK: &str = "alpha beta gamma delta epsilon varepsilon zeta eta theta vartheta iota kappa lambda mu nu xi \
    pi rho varrho sigma tau upsilon phi varphi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega ell";

/// The entry in `cell`, with spaces where LaTeX means products.
pub(super) fn entry(cell: &str) -> Result<String> {
    let mut plain = String::with_capacity(cell.len());
    translate(cell, &mut plain)?;
    Ok(plain.trim().to_owned())
}

/// The name of a state without the commands around it.
///
/// `\alpha` is `alpha`, as in an entry. In a label that we wrote as text, it is the letter that it was written for.
pub(super) fn label(cell: &str) -> String {
    let is_own_text = cell.starts_with(TEXT_LABEL);
    let mut label = String::with_capacity(cell.len());
    let mut rest = cell;
    while let Some(character) = next(&mut rest) {
        match character {
            '\\' => match command(&mut rest) {
                " " => label.push(' '),
                name if FONTS.contains(&name) || LAYOUT.contains(&name) => {}
                "textbackslash" => label.push('\\'),
                "textasciicircum" => label.push('^'),
                "textasciitilde" => label.push('~'),
                name => match greek_letter(name).filter(|_| is_own_text) {
                    Some(letter) => label.push(letter),
                    None => label.push_str(name),
                },
            },
            '{' | '}' | '$' => {}
            _ => label.push(character),
        }
    }
    label.trim().to_owned()
}

fn next(rest: &mut &str) -> Option<char> {
    let character = rest.chars().next()?;
    *rest = &rest[character.len_utf8()..];
    Some(character)
}

/// Takes the name that follows a backslash: a run of letters, or one other character.
fn command<'a>(rest: &mut &'a str) -> &'a str {
    let start = *rest;
    *rest = start.trim_start_matches(|c: char| c.is_ascii_alphabetic());
    if rest.len() == start.len() {
        next(rest);
    }
    &start[..start.len() - rest.len()]
}

/// Takes an argument: what is in braces, or else one command or one character.
fn argument<'a>(rest: &mut &'a str) -> Result<&'a str> {
    let start = rest.trim_start();
    if start.starts_with('{') {
        let group = split::group(start)?;
        *rest = group.after;
        return Ok(group.inside);
    }

    *rest = start;
    if next(rest) == Some('\\') {
        command(rest);
    }
    Ok(&start[..start.len() - rest.len()])
}

/// Appends the plain text of `math`. It recurses only into arguments, whose nesting is bounded.
fn translate(math: &str, plain: &mut String) -> Result<()> {
    let mut rest = math;
    while let Some(character) = next(&mut rest) {
        match character {
            '\\' => translate_command(math, &mut rest, plain)?,
            '_' => {
                plain.push('_');
                plain.push_str(&label(argument(&mut rest)?));
                plain.push(' ');
            }
            '^' => power(argument(&mut rest)?, plain)?,
            '{' if rest.starts_with(",}") => {
                rest = &rest[2..];
                check_decimal_comma(math, plain, rest)?;
                plain.push('.');
            }
            '{' => plain.push_str(" ("),
            '}' | ')' => plain.push_str(") "),
            '(' => plain.push_str(" ("),
            '$' | '~' => plain.push(' '),
            _ => plain.push(character),
        }
    }
    Ok(())
}

/// Refuses a comma between the texts `before` and `after` that may part thousands.
fn check_decimal_comma(math: &str, before: &str, after: &str) -> Result<()> {
    let is_other = |c: char| !c.is_ascii_digit();
    let whole = before.rsplit(is_other).next().unwrap_or("");
    let decimals = after.split(is_other).next().unwrap_or("");
    if (1..=3).contains(&whole.len()) && !whole.starts_with('0') && decimals.len() == 3 {
        bail!(
            Input,
            "{} can be read two ways, with {whole}.{decimals} or with {whole}{decimals}; write one of those",
            quoted(math)
        );
    }
    Ok(())
}

/// The same as [`translate`] for the command at the start of `rest`, which is part of `math`.
fn translate_command(math: &str, rest: &mut &str, plain: &mut String) -> Result<()> {
    match command(rest) {
        name if FRACTIONS.contains(&name) => {
            let numerator = argument(rest)?;
            let denominator = argument(rest)?;
            let is_digit = |c: char| c.is_ascii_digit();
            let follows_number = plain.trim_end().ends_with(is_digit);
            if follows_number && numerator.chars().all(is_digit) {
                bail!(
                    Input,
                    "{} can be read two ways, as a mixed number or as a product; write one fraction",
                    quoted(math)
                );
            }
            plain.push_str(" ((");
            translate(numerator, plain)?;
            plain.push_str(")/(");
            translate(denominator, plain)?;
            plain.push_str(")) ");
        }
        name if FONTS.contains(&name) => {
            let inside = argument(rest)?;
            plain.push(' ');
            translate(inside, plain)?;
            end_name(rest, plain);
        }
        name if GREEK.split(' ').any(|letter| letter == name) => {
            plain.push(' ');
            plain.push_str(name);
            end_name(rest, plain);
        }
        name if LAYOUT.contains(&name) => plain.push(' '),
        "phantom" | "hphantom" => {
            argument(rest)?;
        }
        "sqrt" => {
            plain.push_str(" sqrt(");
            translate(argument(rest)?, plain)?;
            plain.push_str(") ");
        }
        name @ ("exp" | "log" | "ln") if opens_bracket(rest) => {
            plain.push_str(if name == "exp" { " exp(" } else { " log(" });
        }
        "times" | "cdot" => plain.push('*'),
        "_" => plain.push('_'),
        "%" => plain.push('%'),
        name => bail!(
            Input,
            "{} holds the command \\{name}; an entry may hold arithmetic, \\sqrt, \\exp() and \\log(), so write its value",
            quoted(math)
        ),
    }
    Ok(())
}

/// Takes the bracket that opens the argument of a function, if one is next.
fn opens_bracket(rest: &mut &str) -> bool {
    let inside = rest
        .trim_start()
        .trim_start_matches("\\left")
        .strip_prefix('(');
    inside.map(|inside| *rest = inside).is_some()
}

/// Keeps a name apart from what follows it, unless that is its subscript.
fn end_name(rest: &mut &str, plain: &mut String) {
    *rest = rest.trim_start();
    if !rest.starts_with('_') {
        plain.push(' ');
    }
}

/// Appends a power. That of `1.5 \times 10^{-3}` becomes the number's exponent, so that its digits are kept.
fn power(exponent: &str, plain: &mut String) -> Result<()> {
    let is_in_number = |c: char| c.is_alphanumeric() || c == '.' || c == '_';
    let before_base = plain
        .strip_suffix("10")
        .filter(|before| !before.ends_with(is_in_number) && exponent.parse::<i32>().is_ok());
    let Some(before_base) = before_base else {
        plain.truncate(plain.trim_end().len());
        plain.push_str("^(");
        translate(exponent, plain)?;
        plain.push_str(") ");
        return Ok(());
    };

    // In `1/2 \times 10^{3}`, the 2 is no mantissa.
    let is_mantissa = |text: &&str| {
        let before = text.trim_end_matches(|c: char| c.is_ascii_digit() || c == '.');
        let is_whole = !before.ends_with(is_in_number) && !before.trim_end().ends_with('/');
        before.len() < text.len() && is_whole && !before.ends_with("e-")
    };
    let factor = before_base.trim_end().strip_suffix('*').map(str::trim_end);
    match factor.filter(is_mantissa) {
        Some(mantissa) => plain.truncate(mantissa.len()),
        None => plain.truncate(plain.len() - 1),
    }
    plain.push_str(&format!("e{exponent} "));
    Ok(())
}
