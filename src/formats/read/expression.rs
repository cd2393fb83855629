//! Telling arithmetic in named parameters, such as `1 - a`, `2p` or `fix/2 + 1`, from other text.

use crate::formula::Function;

/// The names that stand for the imaginary unit.
const IMAGINARY: [&str; 4] = ["i", "I", "j", "im"];
/// The names that stand for no number, in any case.
const NO_NUMBER: [&str; 4] = ["na", "nan", "inf", "infinity"];

pub(super) fn is_imaginary(name: &str) -> bool {
    IMAGINARY.contains(&name)
}

pub(super) fn is_no_number(name: &str) -> bool {
    NO_NUMBER.iter().any(|word| word.eq_ignore_ascii_case(name))
}

/// One piece of an expression.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Token<'a> {
    Number(&'a str),
    Name(&'a str),
    Plus,
    Minus,
    Times,
    Over,
    Power,
    Open,
    Close,
}

/// A cell that is well-formed arithmetic.
#[derive(Debug)]
pub(super) struct Arithmetic<'a> {
    tokens: Vec<Token<'a>>,
}

impl<'a> Arithmetic<'a> {
    /// One pass over `cell`, with no recursion. `None` if it is not well formed.
    pub(crate) fn parse(cell: &'a str) -> Option<Self> {
        let mut tokens = Vec::new();
        let mut depth = 0usize;
        let mut wants_operand = true;
        let mut rest = cell.trim();

        while !rest.is_empty() {
            let touches_number =
                matches!(tokens.last(), Some(Token::Number(_))) && !rest.starts_with(' ');
            let follows_function =
                matches!(tokens.last(), Some(Token::Name(name)) if Function::named(name).is_some());
            let (token, after) = next_token(rest.trim_start())?;
            match (token, wants_operand) {
                (Token::Number(_) | Token::Name(_), true) => wants_operand = false,
                (Token::Name(_), false) if touches_number => {}
                (Token::Open, false) if touches_number || follows_function => {
                    depth += 1;
                    wants_operand = true;
                }
                (Token::Plus | Token::Minus, _) => wants_operand = true,
                (Token::Times | Token::Over | Token::Power, false) => wants_operand = true,
                (Token::Open, true) => depth += 1,
                (Token::Close, false) => depth = depth.checked_sub(1)?,
                _ => return None,
            }
            tokens.push(token);
            rest = after;
        }

        // A decimal comma counts only beside a name: `(1,2)` is a label.
        let expression = Self { tokens };
        let is_label = cell.contains(',') && expression.names().next().is_none();
        (depth == 0 && !wants_operand && !is_label).then_some(expression)
    }

    pub(super) fn tokens(&self) -> &[Token<'a>] {
        &self.tokens
    }

    fn names(&self) -> impl Iterator<Item = &'a str> + '_ {
        self.tokens.iter().filter_map(|token| match token {
            Token::Name(name) => Some(*name),
            _ => None,
        })
    }

    pub(super) fn is_complex(&self) -> bool {
        self.names().any(is_imaginary)
    }

    /// The first name that is free to stand for a parameter, or that of a function.
    pub(super) fn first_parameter(&self) -> Option<&'a str> {
        self.names()
            .find(|name| !is_imaginary(name) && !is_no_number(name))
    }
}

/// The token at the start of `text`, and what follows it.
fn next_token(text: &str) -> Option<(Token<'_>, &str)> {
    let first = text.chars().next()?;
    let after_first = &text[first.len_utf8()..];
    Some(match first {
        '+' => (Token::Plus, after_first),
        '-' | '−' | '–' => (Token::Minus, after_first),
        '*' if after_first.starts_with('*') => (Token::Power, &after_first[1..]),
        '/' if after_first.starts_with('/') => (Token::Over, &after_first[1..]),
        '*' | '·' | '⋅' | '×' => (Token::Times, after_first),
        '/' => (Token::Over, after_first),
        '^' => (Token::Power, after_first),
        '(' => (Token::Open, after_first),
        ')' => (Token::Close, after_first),
        '0'..='9' | '.' => {
            let (number, after) = text.split_at(number_length(text)?);
            (Token::Number(number), after)
        }
        _ if first.is_alphabetic() => {
            let after = text.trim_start_matches(|c: char| c.is_alphanumeric() || c == '_');
            (Token::Name(&text[..text.len() - after.len()]), after)
        }
        _ => return None,
    })
}

/// The length of the decimal at the start of `text`, whose mark may be a comma.
fn number_length(text: &str) -> Option<usize> {
    let length = |text: &str| Some(fast_float2::parse_partial::<f64, _>(text).ok()?.1);
    let whole = length(text)?;
    match text[whole..].strip_prefix(',') {
        Some(decimals) if decimals.starts_with(|c: char| c.is_ascii_digit()) => {
            Some(whole + 1 + length(decimals)?)
        }
        _ => Some(whole),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn arithmetic_is_told_from_labels() {
        let cases = [
            ("1 - a", "a"),
            ("2p", "p"),
            ("fix/2 + 1", "fix"),
            ("-x_0-x_1", "x_0"),
            ("-(λ+μ)", "λ"),
            ("1e-3*k", "k"),
        ];
        for (cell, parameter) in cases {
            assert_eq!(
                Arithmetic::parse(cell).unwrap().first_parameter(),
                Some(parameter)
            );
        }
        for cell in ["", "-", "AA+", "state 1", "|0>", "(1,2)", "(a", "a)", "1 a"] {
            assert!(Arithmetic::parse(cell).is_none(), "{cell}");
        }
    }

    #[test]
    fn reserved_names_are_no_parameters() {
        for (cell, is_complex) in [
            ("1+I", true),
            ("(1+2j)", true),
            ("2im", true),
            ("-Inf", false),
        ] {
            let expression = Arithmetic::parse(cell).unwrap();
            assert_eq!(expression.first_parameter(), None);
            assert_eq!(expression.is_complex(), is_complex);
        }
    }
}
