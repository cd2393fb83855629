//! The formula in a well-formed expression, by recursive descent.
//!
//! ```text
//! sum     = product { ("+" | "-") product }
//! product = factor { ["*" | "/"] factor }        only a number may go without the "*"
//! factor  = { "+" | "-" } operand [ "^" factor ]
//! operand = number | name | [function] "(" sum ")"
//! ```
//!
//! Only brackets and powers recurse, and [`limits::NESTING`] bounds them.

use std::str::FromStr;

use super::expression::{Arithmetic, Token, is_imaginary, is_no_number};
use super::number::Marks;
use crate::error::{bail, quoted};
use crate::formula::{Exact, Formula, Function, Values, canonical_name};
use crate::{Error, Expression, Rational, Result, limits, rational};

const SUPERSCRIPTS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];

impl FromStr for Expression {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let text = text.trim();
        let no_number = match text.parse::<Rational>() {
            Ok(number) => return Ok(number.into()),
            Err(error) => error,
        };
        // A comma is a decimal one only in a table.
        match Arithmetic::parse(text).filter(|_| !text.contains(',')) {
            Some(arithmetic)
                if arithmetic
                    .tokens()
                    .iter()
                    .any(|token| !matches!(token, Token::Number(_) | Token::Minus)) =>
            {
                Ok(Self {
                    formula: formula(&arithmetic, text, Marks::default())?,
                    text: text.to_owned(),
                })
            }
            _ => Err(no_number),
        }
    }
}

/// The formula that `arithmetic`, which is the text of `cell`, stands for.
pub(super) fn formula(arithmetic: &Arithmetic<'_>, cell: &str, marks: Marks) -> Result<Formula> {
    if cell.chars().count() > limits::EXPRESSION_LENGTH {
        bail!(
            Limit,
            "{} is past the limit of {} characters in an entry; shorten it",
            quoted(cell),
            limits::EXPRESSION_LENGTH
        );
    }
    let mut parser = Parser {
        rest: arithmetic.tokens(),
        cell,
        marks,
    };
    parser.sum(0)
}

/// The error for a `cell` such as `sin(a)` or `p(1-q)`.
pub(super) fn unknown_function(cell: &str) -> Error {
    Error::Input(format!(
        "{} holds a function call; the functions are sqrt(), exp() and log(), and a product needs its *",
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
        let mut terms = vec![self.product(depth)?];
        // The sign is left for the next factor.
        while let [Token::Plus | Token::Minus, ..] = self.rest {
            terms.push(self.product(depth)?);
        }
        self.joined(terms, Formula::Sum)
    }

    fn product(&mut self, depth: usize) -> Result<Formula> {
        let mut factors = vec![self.factor(depth)?];
        loop {
            if self.take(Token::Over) {
                let divisor = self.factor(depth)?;
                self.check_no_operand("1/2a may be a/2 or 1/(2a); write * after the fraction")?;
                factors.push(self.folded(Formula::Reciprocal(Box::new(divisor)), false)?);
            } else if self.take(Token::Times) || self.is_at_operand() {
                factors.push(self.factor(depth)?);
            } else {
                return self.joined(factors, Formula::Product);
            }
        }
    }

    fn is_at_operand(&self) -> bool {
        matches!(self.rest, [Token::Name(_) | Token::Open, ..])
    }

    /// Refuses a product without its `*` here, for this `reason`.
    fn check_no_operand(&self, reason: &str) -> Result<()> {
        if self.is_at_operand() {
            bail!(
                Input,
                "{} can be read two ways, as {reason}",
                quoted(self.cell)
            );
        }
        Ok(())
    }

    fn factor(&mut self, depth: usize) -> Result<Formula> {
        limits::check_nesting(depth).map_err(|error| error.at(quoted(self.cell)))?;
        let mut is_negative = false;
        while let [sign @ (Token::Plus | Token::Minus), rest @ ..] = self.rest {
            is_negative ^= *sign == Token::Minus;
            self.rest = rest;
        }

        let mut factor = self.operand(depth)?;
        if self.take(Token::Power) {
            let exponent = self.factor(depth + 1)?;
            self.check_no_operand("2^3a may be 8a or 2^(3a); write * after the power")?;
            factor = self.folded(Formula::Power(Box::new([factor, exponent])), true)?;
        }
        match is_negative {
            true => self.folded(Formula::Negative(Box::new(factor)), false),
            false => Ok(factor),
        }
    }

    fn operand(&mut self, depth: usize) -> Result<Formula> {
        match self.rest.split_off_first() {
            Some(Token::Number(text)) => self.number(text),
            Some(Token::Name(name)) => match Function::named(name) {
                Some(function) if self.take(Token::Open) => {
                    let argument = self.bracket(depth)?;
                    self.folded(Formula::Call(function, Box::new(argument)), true)
                }
                _ => self.parameter(name),
            },
            _ => self.bracket(depth),
        }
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
        Ok(Exact::from(&self.marks.number(text)?).into())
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
            bail!(
                Input,
                "{} holds a power as a superscript; write it with ^",
                quoted(self.cell)
            );
        }
        Ok(Formula::Parameter(canonical_name(name)))
    }

    /// What follows an opening bracket, up to its closing one.
    fn bracket(&mut self, depth: usize) -> Result<Formula> {
        let sum = self.sum(depth + 1)?;
        self.take(Token::Close);
        Ok(sum)
    }

    /// The sum or the product of the `parts`, with all numbers among them worked into one.
    fn joined(&self, parts: Vec<Formula>, join: fn(Vec<Formula>) -> Formula) -> Result<Formula> {
        let (numbers, mut parts): (Vec<_>, Vec<_>) = parts
            .into_iter()
            .partition(|part| matches!(part, Formula::Constant(..)));
        if !numbers.is_empty() {
            parts.insert(0, self.folded(join(numbers), true)?);
        }
        Ok(if parts.len() == 1 {
            parts.remove(0)
        } else {
            join(parts)
        })
    }

    /// `formula` as a number, if it has no parameter. If it `must_fit`, that must be in the range of `f64`.
    fn folded(&self, formula: Formula, must_fit: bool) -> Result<Formula> {
        if !formula.parameters().is_empty() {
            return Ok(formula);
        }
        let number: Exact = formula
            .evaluate(&Values::default())
            .map_err(|fault| fault.in_formula(self.cell))?;
        if rational::bits(&number.value) > limits::COEFFICIENT_BITS {
            bail!(
                Limit,
                "{} is past the limit of {} bits in a coefficient; round its numbers",
                quoted(self.cell),
                limits::COEFFICIENT_BITS
            );
        }
        if must_fit && !number.value.is_zero() && !rational::nearest(&number.value).is_normal() {
            return Err(rational::out_of_range(self.cell));
        }
        Ok(number.into())
    }
}
