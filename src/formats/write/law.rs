//! Laws as formulas, in LaTeX: a paragraph for each state, in which a long formula breaks across lines.

use std::io::Write;

use super::captions::comment;
use super::latex::{escape, formula};
use crate::Result;
use crate::analysis::{State, States, SymbolicLaw};

/// A numerator or a denominator of at most so many characters fits a bar.
const LONGEST_ON_A_BAR: usize = 100;
/// TeX holds a line of its input and a paragraph in memory. These are the most terms in each.
const LINE_TERMS: usize = 20;
const PARAGRAPH_TERMS: usize = 1000;

/// Writes each state of the board that has a formula. `about` goes into a comment, as JSON.
pub fn write_symbolic_law(
    out: &mut dyn Write,
    states: &States,
    about: &impl serde::Serialize,
) -> Result<()> {
    writeln!(out, "{}\\begin{{flushleft}}", comment(about)?)?;
    writeln!(out, "With $y_k = x_0 + \\dots + x_k$:\n")?;
    for entry in states.iter() {
        if let Some(formula) = entry.formula {
            write_equation(
                out,
                &probability_of(&entry.state),
                &formula.short_expression,
            )?;
        }
    }
    Ok(writeln!(out, "\\end{{flushleft}}")?)
}

/// The same for the `law` of any chain, followed by its common denominator and the factors that have names.
pub fn write_law_formulas(
    out: &mut dyn Write,
    law: &SymbolicLaw,
    about: &impl serde::Serialize,
) -> Result<()> {
    let summary = &law.summary;
    writeln!(out, "{}\\begin{{flushleft}}", comment(about)?)?;
    for entry in &law.states {
        let mut left = probability_of(&entry.state);
        if let Some(class) = entry.class.filter(|_| summary.closed_classes > 1) {
            left = left.replacen("\\pi", &format!("\\pi_{{{class}}}"), 1);
        }
        write_equation(out, &left, &entry.formula.short_expression)?;
    }

    write_equation(
        out,
        "\\mbox{Common denominator}",
        &summary.short_denominator,
    )?;
    for factor in &summary.factors {
        if let Some(name) = &factor.name {
            write_equation(out, &formula(name), &factor.expression)?;
        }
    }
    Ok(writeln!(out, "\\end{{flushleft}}")?)
}

fn probability_of(state: &State) -> String {
    match state {
        State::Named(name) => format!("\\pi(\\mbox{{{}}})", escape(name)),
        _ => format!("\\pi{state}"),
    }
}

/// The `left` side is in math mode, and the `right` is a formula with at most one division.
fn write_equation(out: &mut dyn Write, left: &str, right: &str) -> Result<()> {
    // A name of several letters must stand apart from the factor before it.
    let math = |text: &str| formula(text).replace("\\mathit", "\\,\\mathit");

    write!(out, "\\medskip $\\displaystyle {left} = ")?;
    if let Some((above, below)) = right.split_once('/')
        && above.len().max(below.len()) <= LONGEST_ON_A_BAR
    {
        let [above, below] = [above, below].map(without_brackets).map(math);
        return Ok(writeln!(out, "\\frac{{{above}}}{{{below}}}$\n")?);
    }

    for (count, term) in (1..).zip(math(right).split_inclusive(['+', '-'])) {
        write!(out, "{term}")?;
        if count % PARAGRAPH_TERMS == 0 {
            write!(out, "{{}}$\n\n$\\displaystyle")?;
        }
        if count % LINE_TERMS == 0 {
            writeln!(out)?;
        }
    }
    Ok(writeln!(out, "$\n")?)
}

/// Without the brackets around the whole of `text`, if it has such.
fn without_brackets(text: &str) -> &str {
    let Some(inside) = text
        .strip_prefix('(')
        .and_then(|rest| rest.strip_suffix(')'))
    else {
        return text;
    };
    let mut depths = inside.chars().scan(0, |depth, c| {
        *depth += i32::from(c == '(') - i32::from(c == ')');
        Some(*depth)
    });
    if depths.all(|depth| depth >= 0) {
        inside
    } else {
        text
    }
}
