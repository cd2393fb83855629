//! How a number was written, in two bytes: enough to recover its digits from the nearest `f64`.
//!
//! A decimal of up to 15 digits is the shortest decimal of its `f64`. One of up to 19 digits lies
//! within 1111 units in its last place of that `f64`, so its last few digits single it out.

use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

use crate::rational::{self, nearest};

/// The most digits that every decimal keeps through `f64`.
const SAFE_DIGITS: usize = 15;
/// The most digits that a [`Spelling::Decimal`] has.
const MAX_DIGITS: usize = 19;
/// More than twice those 1111 units, and a divisor of 10⁴, so that four digits give the residue.
const MODULUS: u16 = 2500;
/// The most significant digits of a decimal that is taken to be meant exactly.
const WRITTEN_DIGITS: u32 = 12;
/// Up to here, `f64` holds every integer.
const LARGEST_SAFE_INTEGER: f64 = (1u64 << 53) as f64;

/// The form in which a number was given.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Spelling {
    /// A binary float. It stands for its shortest decimal.
    Binary,
    /// An integer or a fraction.
    Exact,
    /// A decimal that needs a correction to its `f64`.
    Long,
    /// A zero with so many decimals, such as `0.000`.
    Zero { decimals: u16 },
    /// A decimal of so many significant digits. Past [`SAFE_DIGITS`], `residue` is their value modulo [`MODULUS`].
    Decimal { digits: u16, residue: u16 },
}

impl Spelling {
    /// The spelling of `text`, a valid decimal of the given `value`, if that says all about it.
    #[inline(always)]
    pub(crate) fn of(text: &[u8], value: f64) -> Option<Self> {
        let exponent = find_exponent(text);
        let mantissa = &text[..exponent.unwrap_or(text.len())];
        let point = mantissa.iter().position(|&byte| byte == b'.');
        let decimals = point.map_or(0, |point| mantissa.len() - point - 1);

        let Some(first) = mantissa
            .iter()
            .position(|byte| (b'1'..=b'9').contains(byte))
        else {
            let is_fixed_point = decimals > 0 && exponent.is_none();
            let decimals = decimals.min(400) as u16;
            return Some(if is_fixed_point {
                Self::Zero { decimals }
            } else {
                Self::Exact
            });
        };
        let digits = mantissa.len() - first - usize::from(point.is_some_and(|point| point > first));

        let is_scaled_down = exponent.is_some_and(|at| text.get(at + 1) == Some(&b'-'));
        if decimals == 0 && !is_scaled_down {
            return (digits <= SAFE_DIGITS).then_some(Self::Exact);
        }
        if digits > MAX_DIGITS || !value.is_normal() {
            return None;
        }

        let tail = if digits > SAFE_DIGITS {
            last_four_digits(mantissa)
        } else {
            0
        };
        Some(Self::Decimal {
            digits: digits as u16,
            residue: tail % MODULUS,
        })
    }

    /// The two bytes that are stored. Those of [`Self::Binary`] are zero.
    #[inline]
    pub(crate) fn pack(self) -> u16 {
        match self {
            Self::Binary => 0,
            Self::Exact => 1,
            Self::Long => 2,
            Self::Zero { decimals } => 2 + decimals,
            Self::Decimal { digits, residue } => digits * MODULUS + residue,
        }
    }

    pub(crate) fn unpack(code: u16) -> Self {
        match code {
            0 => Self::Binary,
            1 => Self::Exact,
            2 => Self::Long,
            3..MODULUS => Self::Zero { decimals: code - 2 },
            _ => Self::Decimal {
                digits: code / MODULUS,
                residue: code % MODULUS,
            },
        }
    }

    /// The decimal that a finite `value` in this spelling stands for, apart from its correction.
    pub(crate) fn decimal(self, value: f64) -> Decimal {
        match self {
            Self::Decimal { digits, residue } if usize::from(digits) > SAFE_DIGITS => {
                Decimal::with_residue(value, digits.into(), residue)
            }
            _ => Decimal::shortest(value),
        }
    }

    /// Half a unit in the last written place: the most that rounding to this spelling has changed.
    pub(crate) fn rounding(self, value: f64) -> f64 {
        let last_place = match self {
            Self::Exact | Self::Long => return 0.0,
            Self::Binary if is_safe_integer(value) => return 0.0,
            Self::Binary => Decimal::shortest(value).exponent,
            Self::Zero { decimals } => -i32::from(decimals),
            Self::Decimal { digits, .. } => {
                Decimal::shortest(value).magnitude() - i32::from(digits)
            }
        };
        0.5 * 10f64.powi(last_place)
    }

    /// Whether `value` is an integer, a fraction or a short decimal, given that it has no correction.
    pub(crate) fn is_as_written(self, value: f64) -> bool {
        match self {
            Self::Exact | Self::Zero { .. } => true,
            Self::Decimal { digits, .. } if u32::from(digits) <= WRITTEN_DIGITS => true,
            _ => {
                let decimal = self.decimal(value);
                decimal.digits() <= WRITTEN_DIGITS
                    || decimal.exponent >= 0 && is_safe_integer(value)
            }
        }
    }
}

/// Where the `e` of a valid decimal is. Most have none, which is seen eight bytes at a time.
#[inline]
fn find_exponent(text: &[u8]) -> Option<usize> {
    /// In each byte, the bit that letters have, and that digits, signs and the point lack.
    const LETTER_BITS: u64 = u64::from_ne_bytes([0x40; 8]);
    let has_letter = |word: &[u8; 8]| u64::from_ne_bytes(*word) & LETTER_BITS != 0;

    if let Some(last) = text.last_chunk() {
        let (words, _) = text.as_chunks();
        if !has_letter(last) && !words.iter().any(has_letter) {
            return None;
        }
    }
    text.iter().rposition(|&byte| byte > b'9')
}

/// The number that the last four digits of `mantissa` make, wherever its point is.
#[inline]
fn last_four_digits(mantissa: &[u8]) -> u16 {
    let append = |number: u16, &digit: &u8| 10 * number + u16::from(digit - b'0');
    if let Some(last) = mantissa.last_chunk::<4>()
        && last.iter().all(u8::is_ascii_digit)
    {
        return last.iter().fold(0, append);
    }
    let last_five = &mantissa[mantissa.len().saturating_sub(5)..];
    last_five
        .iter()
        .filter(|byte| byte.is_ascii_digit())
        .fold(0, append)
}

fn is_safe_integer(value: f64) -> bool {
    value.fract() == 0.0 && value.abs() <= LARGEST_SAFE_INTEGER
}

/// The number `mantissa` · 10^`exponent`, with no zero at the end of a nonzero mantissa.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Decimal {
    mantissa: i128,
    exponent: i32,
}

impl Decimal {
    fn new(mut mantissa: i128, mut exponent: i32) -> Self {
        while mantissa != 0 && mantissa % 10 == 0 {
            mantissa /= 10;
            exponent += 1;
        }
        Self { mantissa, exponent }
    }

    /// The shortest decimal that reads back as the finite `value`.
    pub(super) fn shortest(value: f64) -> Self {
        Self::parse(zmij::Buffer::new().format_finite(value))
    }

    /// The same for a float32.
    pub(super) fn shortest_single(value: f32) -> Self {
        Self::parse(zmij::Buffer::new().format_finite(value))
    }

    /// Reads what a formatter of floats has written.
    fn parse(text: &str) -> Self {
        let (digits, exponent) = text.split_once('e').unwrap_or((text, "0"));
        let decimals = digits
            .split_once('.')
            .map_or(0, |(_, decimals)| decimals.len());
        let size = digits
            .bytes()
            .filter(u8::is_ascii_digit)
            .fold(0, |size, digit| 10 * size + i128::from(digit - b'0'));

        let mantissa = if text.starts_with('-') { -size } else { size };
        Self::new(mantissa, exponent.parse().unwrap_or(0) - decimals as i32)
    }

    /// The decimal of so many `digits` that is nearest to `value` among those with this `residue`.
    fn with_residue(value: f64, digits: u32, residue: u16) -> Self {
        let modulus = i128::from(MODULUS);
        let close = Self::parse(&format!("{:.20e}", value.abs()));
        let mantissa_at = |exponent: i32| {
            let shift = close.exponent - exponent;
            let power = 10i128.pow(shift.unsigned_abs());
            let near = if shift < 0 {
                close.mantissa / power
            } else {
                close.mantissa * power
            };
            let step = (i128::from(residue) - near + modulus / 2).rem_euclid(modulus) - modulus / 2;
            near + step
        };

        // The decimal may lie on the other side of a power of ten.
        let mut exponent = close.magnitude() - digits as i32;
        let first_try = mantissa_at(exponent);
        if first_try >= 10i128.pow(digits) {
            exponent += 1;
        } else if first_try < 10i128.pow(digits - 1) {
            exponent -= 1;
        }
        Self::new(mantissa_at(exponent) * value.signum() as i128, exponent)
    }

    /// The number of significant digits.
    pub(crate) fn digits(self) -> u32 {
        self.mantissa
            .unsigned_abs()
            .checked_ilog10()
            .map_or(0, |log| log + 1)
    }

    /// The k for which the size of this number is in [10^(k−1), 10^k).
    fn magnitude(self) -> i32 {
        self.exponent + self.digits() as i32
    }

    pub(crate) fn to_rational(self) -> RBig {
        let mantissa = IBig::from(self.mantissa);
        let power = UBig::from(10u8).pow(self.exponent.unsigned_abs() as usize);
        if self.exponent < 0 {
            RBig::from_parts(mantissa, power)
        } else {
            RBig::from(mantissa * power)
        }
    }
}

/// A number from a file, with nothing lost.
#[derive(Clone, Debug)]
pub(crate) struct Number {
    /// The nearest `f64`.
    pub(crate) value: f64,
    pub(crate) spelling: Spelling,
    /// The number minus the decimal that `value` and `spelling` give, if that is not zero.
    pub(crate) correction: Option<RBig>,
}

impl Number {
    /// A number that `value` and `spelling` give in full.
    pub(crate) fn new(value: f64, spelling: Spelling) -> Self {
        Self {
            value,
            spelling,
            correction: None,
        }
    }

    /// An integer or a fraction.
    pub(crate) fn exact(exact: &RBig) -> Self {
        Self::corrected(exact, Spelling::Exact)
    }

    /// The integer `whole`, which may be past those that `f64` holds.
    pub(crate) fn integer(whole: i128) -> Self {
        if whole.unsigned_abs() <= LARGEST_SAFE_INTEGER as u128 {
            Self::new(whole as f64, Spelling::Exact)
        } else {
            Self::exact(&RBig::from(whole))
        }
    }

    /// The valid decimal `text`, whose nearest `f64` is `value`.
    pub(crate) fn decimal(text: &str, value: f64) -> Self {
        if let Some(spelling) = Spelling::of(text.as_bytes(), value) {
            return Self::new(value, spelling);
        }
        let is_integer = !text.contains(['.', 'e', 'E']);
        match rational::exact_decimal(text) {
            Some(exact) if is_integer => Self::exact(&exact),
            Some(exact) => Self::corrected(&exact, Spelling::Long),
            None => Self::new(value, Spelling::Long),
        }
    }

    fn corrected(exact: &RBig, spelling: Spelling) -> Self {
        let value = nearest(exact);
        let correction = value
            .is_finite()
            .then(|| exact - Decimal::shortest(value).to_rational())
            .filter(|correction| !correction.is_zero());
        Self {
            value,
            spelling,
            correction,
        }
    }

    /// The number with all its digits.
    pub(crate) fn to_rational(&self) -> RBig {
        let decimal = self.spelling.decimal(self.value).to_rational();
        match &self.correction {
            Some(correction) => decimal + correction,
            None => decimal,
        }
    }

    /// A text that reads back as this number, with the same rounding.
    pub(crate) fn to_text(&self) -> String {
        match self.spelling {
            Spelling::Zero { decimals } => format!("{:.*}", usize::from(decimals), 0.0),
            Spelling::Decimal { digits, .. } if usize::from(digits) <= SAFE_DIGITS => {
                let decimals = i32::from(digits) - Decimal::shortest(self.value).magnitude();
                match usize::try_from(decimals) {
                    Ok(decimals @ 1..=MAX_DIGITS) => format!("{:.decimals$}", self.value),
                    _ => format!("{:.*e}", usize::from(digits) - 1, self.value),
                }
            }
            Spelling::Exact => self.to_rational().to_string(),
            Spelling::Binary => format!("{:?}", self.value)
                .trim_end_matches(".0")
                .to_owned(),
            Spelling::Decimal { .. } | Spelling::Long => {
                // Its denominator divides a power of ten, whose exponent is below its bits.
                let exact = self.to_rational();
                let ten = RBig::from(10);
                let powers =
                    std::iter::successors(Some(exact.clone()), |scaled| Some(scaled * &ten));
                let whole = powers
                    .take(rational::bits(&exact) + 1)
                    .enumerate()
                    .find(|(_, scaled)| scaled.is_int());
                whole.map_or_else(
                    || exact.to_string(),
                    |(decimals, digits)| format!("{digits}e-{decimals}"),
                )
            }
        }
    }

    pub(crate) fn negated(&self) -> Self {
        Self {
            value: -self.value,
            spelling: self.spelling,
            correction: self.correction.as_ref().map(|correction| -correction),
        }
    }
}
