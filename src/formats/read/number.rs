//! Numbers in files: decimal commas, separators of thousands, percent, fractions and Fortran exponents.

use std::borrow::Cow;

use super::expression::Arithmetic;
use crate::error::{bail, quoted};
use crate::matrix::Number;
use crate::rational::{nearest, plain_spelling};
use crate::{Rational, Result};

/// Spaces and apostrophes that only ever part thousands.
const SPACERS: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];

/// What the other numbers of a file say about the mark in one like 1,250 or 1.250.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Marks {
    /// Some number has a comma that can only be a decimal mark.
    comma: bool,
    /// Some number has a point that can only be one.
    point: bool,
    /// Semicolons part the cells, as they do where the decimal mark is a comma.
    semicolons: bool,
}

/// What stands before the sign in a cell such as `45%` or `12,5 %`.
fn percentage(cell: &str) -> Option<&str> {
    cell.strip_suffix('%').map(str::trim_end)
}

/// The plain `number` over 100. A decimal keeps its digits, and so what they say about rounding.
fn hundredth(number: &str) -> String {
    if let Some((numerator, denominator)) = number.split_once('/') {
        return format!("{numerator}e-2/{denominator}");
    }
    let (mantissa, exponent) = number.split_once(['e', 'E']).unwrap_or((number, "0"));
    match exponent.parse::<i32>() {
        Ok(exponent) => format!("{mantissa}e{}", i64::from(exponent) - 2),
        Err(_) => format!("{number}%"),
    }
}

/// Whether `cell` is meant as a number, rightly written or not. Labels are not.
pub(super) fn is_numeric(cell: &str) -> bool {
    let plain = plain_spelling(percentage(cell).unwrap_or(cell));
    let unsigned = plain.trim_start_matches(['+', '-']);
    let is_in_number = |c: char| c.is_ascii_digit() || ".,e+-/".contains(c) || SPACERS.contains(&c);

    let starts_with_digit = unsigned
        .trim_start_matches(['.', ','])
        .starts_with(|c: char| c.is_ascii_digit());
    starts_with_digit && unsigned.chars().all(is_in_number)
}

fn is_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

/// Whether `text` is like 1,250 or 12,345,678, with `mark` for the comma.
fn is_grouped(text: &str, mark: char) -> bool {
    let Some((first, rest)) = text.trim_start_matches(['+', '-']).split_once(mark) else {
        return false;
    };
    let starts_well = (1..=3).contains(&first.len()) && is_digits(first) && !first.starts_with('0');
    starts_well
        && rest
            .split(mark)
            .all(|group| group.len() == 3 && is_digits(group))
}

/// The mixed number with this `whole` part and this proper `fraction` as one fraction: 1 and 1/3 give 4/3.
pub(super) fn improper_fraction(whole: &str, fraction: &str) -> Option<String> {
    let positive = |text: &str| {
        let is_plain = is_digits(text) && !text.starts_with('0');
        text.parse::<u32>().ok().filter(|_| is_plain).map(u64::from)
    };
    let (sign, whole) = whole
        .strip_prefix('-')
        .map_or(("", whole), |size| ("-", size));
    let (numerator, denominator) = fraction.split_once('/')?;

    let whole = positive(whole)?;
    let numerator = positive(numerator)?;
    let denominator = positive(denominator)?;
    (numerator < denominator)
        .then(|| format!("{sign}{}/{denominator}", whole * denominator + numerator))
}

impl Marks {
    /// The marks of a file before any of its numbers is seen.
    pub(crate) fn new(semicolons: bool) -> Self {
        Self {
            semicolons,
            ..Self::default()
        }
    }

    /// Takes note of what `cell` shows.
    pub(super) fn notice(&mut self, cell: &str) {
        let cell = percentage(cell).unwrap_or(cell);
        let is_decimal = |mark| !is_grouped(&plain_spelling(cell), mark);
        match cell.bytes().rfind(|byte| matches!(byte, b',' | b'.')) {
            Some(b',') => self.comma = self.comma || is_decimal(','),
            Some(_) => self.point = self.point || is_decimal('.'),
            None => {}
        }
    }

    pub(crate) fn exact(self, cell: &str) -> Result<Rational> {
        self.plain(cell)?.parse()
    }

    pub(crate) fn number(self, cell: &str) -> Result<Number> {
        parse(&self.plain(cell)?)
    }

    /// `cell` with a point for its decimal mark, nothing between its thousands, and no percent sign.
    fn plain(self, cell: &str) -> Result<Cow<'_, str>> {
        match percentage(cell).filter(|_| is_numeric(cell)) {
            Some(number) => Ok(hundredth(&self.with_point(number)?).into()),
            None => self.with_point(cell),
        }
    }

    fn with_point(self, cell: &str) -> Result<Cow<'_, str>> {
        let text = plain_spelling(cell);
        if text != cell && !is_numeric(cell) {
            return Ok(cell.into());
        }
        let has_odd_marks =
            text.contains(',') || text.contains(SPACERS) || text.matches('.').nth(1).is_some();
        if !has_odd_marks && !self.comma {
            return Ok(text);
        }
        if let Some((whole, fraction)) = text.split_once(SPACERS)
            && let Some(improper) = improper_fraction(whole, fraction.trim_start())
        {
            return Ok(improper.into());
        }

        let (whole, decimals) = match self.decimal_mark(&text, cell)? {
            Some(at) => (&text[..at], Some(&text[at + 1..])),
            None => (&text[..], None),
        };
        let mut separators = [',', '.'].into_iter().chain(SPACERS);
        let mut plain = match separators.find(|&mark| is_grouped(whole, mark)) {
            Some(separator) => whole.replace(separator, ""),
            None => whole.to_owned(),
        };
        if let Some(decimals) = decimals {
            plain = format!("{plain}.{decimals}");
        }

        // What is still wrong is reported in the spelling of the file.
        let is_wrong = plain.contains(',') || plain.matches('.').count() > 1;
        Ok(if is_wrong { text } else { plain.into() })
    }

    /// Where `text`, the plain spelling of `cell`, has its decimal mark. Fails if it may part thousands.
    fn decimal_mark(self, text: &str, cell: &str) -> Result<Option<usize>> {
        let Some(at) = text.rfind([',', '.']) else {
            return Ok(None);
        };
        let mark = char::from(text.as_bytes()[at]);
        if text.matches(mark).count() > 1 {
            return Ok(None);
        }

        let is_trusted = match mark {
            ',' => !self.point && (self.comma || self.semicolons),
            _ => !self.comma,
        };
        if !is_trusted && is_grouped(text, mark) {
            bail!(
                Input,
                "{} can be read two ways, as {} or as {}; use one decimal mark, and none for thousands",
                quoted(cell),
                text.replace(mark, "."),
                text.replace(mark, "")
            );
        }
        Ok(Some(at))
    }
}

/// A decimal or a fraction. One that overflows `f64`, or vanishes in it, is an error.
pub(crate) fn parse(text: &str) -> Result<Number> {
    if let Ok(value) = fast_float2::parse::<f64, _>(text)
        && value.is_finite()
        && (value != 0.0 || is_written_as_zero(text))
    {
        return Ok(Number::decimal(text, value));
    }
    if !is_numeric(text)
        && Arithmetic::parse(text).is_some_and(|expression| expression.is_complex())
    {
        bail!(
            Input,
            "{} is not a real number; complex entries are not supported",
            quoted(text)
        );
    }

    let Rational(exact) = text.parse()?;
    let plain = plain_spelling(text);
    if plain.contains('/') {
        Ok(Number::exact(&exact))
    } else {
        Ok(Number::decimal(&plain, nearest(&exact)))
    }
}

fn is_written_as_zero(text: &str) -> bool {
    let mut mantissa = text.bytes().take_while(|byte| !matches!(byte, b'e' | b'E'));
    !mantissa.any(|byte| (b'1'..=b'9').contains(&byte))
}
