//! The value of an expression that is linear in its parameters, by recursive descent.
//!
//! ```text
//! sum     = product { ("+" | "-") product }
//! product = factor { ["*" | "/"] factor }        only a number may go without the "*"
//! factor  = { "+" | "-" } (number | name | "(" sum ")")
//! ```
//!
//! Only brackets recurse, and [`limits::NESTING`] bounds them.

use dashu_ratio::RBig;

use super::expression::{Expression, Token, is_imaginary, is_no_number};
use super::number::Marks;
use crate::error::{bail, quoted};
use crate::matrix::{Formula, Summand};
use crate::rational::{self, nearest};
use crate::{Error, Result, limits};

const SUPERSCRIPTS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];

/// The formula that `expression`, which is the text of `cell`, stands for.
pub(crate) fn formula(expression: &Expression<'_>, cell: &str, marks: Marks) -> Result<Formula> {
    let mut parser = Parser {
        rest: expression.tokens(),
        cell,
        marks,
    };
    let formula = parser.sum(0)?;

    for summand in &formula.summands {
        if !summand.coefficient.is_zero() && !nearest(&summand.coefficient).is_normal() {
            return Err(rational::out_of_range(cell));
        }
    }
    Ok(formula)
}

/// The error for a `cell` that holds `what` no linear entry has.
pub(super) fn not_linear(cell: &str, what: &str) -> Error {
    Error::Input(format!(
        "{} holds {what}; an entry is a number or linear in its parameters, so write its value, or give it a name of its own",
        quoted(cell)
    ))
}

/// The error for a `cell` such as `2d-1`.
pub(super) fn fortran_or_parameter(cell: &str) -> Error {
    Error::Input(format!(
        "{} can be read two ways, with a Fortran exponent or with a parameter; write e for the exponent, or * before the parameter",
        quoted(cell)
    ))
}

/// What is left of the tokens of a well-formed expression.
struct Parser<'a> {
    rest: &'a [Token<'a>],
    cell: &'a str,
    marks: Marks,
}

impl Parser<'_> {
    /// Passes over the next token if it is `token`.
    fn take(&mut self, token: Token<'_>) -> bool {
        let is_next = self.rest.first() == Some(&token);
        if is_next {
            self.rest = &self.rest[1..];
        }
        is_next
    }

    fn sum(&mut self, depth: usize) -> Result<Formula> {
        let mut sum = self.product(depth)?;
        // The sign is left for the next factor.
        while let [Token::Plus | Token::Minus, ..] = self.rest {
            sum.add(self.product(depth)?);
            self.check_size(&sum)?;
        }
        Ok(sum)
    }

    fn product(&mut self, depth: usize) -> Result<Formula> {
        let mut product = self.factor(depth)?;
        loop {
            if self.take(Token::Over) {
                let divisor = self.factor(depth)?;
                product = self.divide(product, &divisor)?;
            } else if self.take(Token::Times) || self.is_at_operand() {
                let factor = self.factor(depth)?;
                product = self.multiply(product, factor)?;
            } else if self.take(Token::Power) {
                return Err(not_linear(self.cell, "a power"));
            } else {
                return Ok(product);
            }
            self.check_size(&product)?;
        }
    }

    fn is_at_operand(&self) -> bool {
        matches!(self.rest, [Token::Name(_) | Token::Open, ..])
    }

    fn factor(&mut self, depth: usize) -> Result<Formula> {
        let mut is_negative = false;
        while let [sign @ (Token::Plus | Token::Minus), rest @ ..] = self.rest {
            is_negative ^= *sign == Token::Minus;
            self.rest = rest;
        }

        let operand = self.rest.split_off_first();
        let mut factor = match operand {
            Some(Token::Number(text)) => self.number(text)?,
            Some(Token::Name(name)) => self.parameter(name)?,
            _ => self.bracket(depth + 1)?,
        };
        if is_negative {
            factor.negate();
        }
        Ok(factor)
    }

    fn number(&self, text: &str) -> Result<Formula> {
        if let [
            Token::Name("d" | "D"),
            Token::Plus | Token::Minus,
            Token::Number(_),
            ..,
        ] = self.rest
        {
            return Err(fortran_or_parameter(self.cell));
        }
        Ok(Formula::number(&self.marks.number(text)?))
    }

    fn parameter(&self, name: &str) -> Result<Formula> {
        if is_imaginary(name) {
            bail!(
                Input,
                "{} is not a real number; complex entries are not supported, and no parameter is named {name}",
                quoted(self.cell)
            );
        }
        if is_no_number(name) {
            bail!(
                Input,
                "{} is not a finite number; no parameter is named {name}",
                quoted(self.cell)
            );
        }
        if name.contains(SUPERSCRIPTS) {
            return Err(not_linear(self.cell, "a power"));
        }
        Ok(Formula::parameter(name))
    }

    /// What follows an opening bracket, up to its closing one.
    fn bracket(&mut self, depth: usize) -> Result<Formula> {
        limits::check_nesting(depth).map_err(|error| error.at(quoted(self.cell)))?;
        let sum = self.sum(depth)?;
        self.take(Token::Close);
        Ok(sum)
    }

    fn multiply(&self, first: Formula, second: Formula) -> Result<Formula> {
        let (mut product, scalar) = if second.as_constant().is_some() {
            (first, second)
        } else {
            (second, first)
        };
        let Some(factor) = scalar.as_constant() else {
            return Err(not_linear(self.cell, "a product of parameters"));
        };
        product.scale(&factor.coefficient, factor.rounding);
        product.is_rounded |= scalar.is_rounded;
        Ok(product)
    }

    fn divide(&self, mut quotient: Formula, divisor: &Formula) -> Result<Formula> {
        let Some(constant) = divisor.as_constant() else {
            return Err(not_linear(self.cell, "a division by a parameter"));
        };
        if self.is_at_operand() {
            bail!(
                Input,
                "{} can be read two ways, as 1/2a may be a/2 or 1/(2a); write * after the fraction",
                quoted(self.cell)
            );
        }
        if constant.coefficient.is_zero() {
            bail!(
                Input,
                "{} divides by zero; give a finite number",
                quoted(self.cell)
            );
        }

        let reciprocal = RBig::ONE / &constant.coefficient;
        let size = nearest(&reciprocal).abs();
        quotient.scale(&reciprocal, constant.rounding * size * size);
        quotient.is_rounded |= divisor.is_rounded;
        Ok(quotient)
    }

    /// Keeps the time for each operation bounded.
    fn check_size(&self, formula: &Formula) -> Result<()> {
        let bits = |summand: &Summand| rational::bits(&summand.coefficient);
        if formula.summands.iter().map(bits).max() > Some(limits::COEFFICIENT_BITS) {
            bail!(
                Limit,
                "{} is past the limit of {} bits in a coefficient; round its numbers",
                quoted(self.cell),
                limits::COEFFICIENT_BITS
            );
        }
        Ok(())
    }
}
