//! Formulas in named parameters: the entries of a user's matrix, and the values that parameters are set to.
//!
//! One tree is evaluated in several kinds of [`Value`]: exactly, quickly in `f64`, or as a polynomial.

mod approximate;
mod dual;
mod exact;
mod names;
mod settings;

use std::fmt;

pub(crate) use approximate::Approximate;
pub(crate) use dual::Dual;
pub(crate) use exact::Exact;
pub(crate) use names::{canonical_name, compare_names};
pub use settings::Expression;
pub(crate) use settings::{Settings, Values};

use crate::error::quoted;
use crate::{Error, limits};

/// A function that a formula may call.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Function {
    Sqrt,
    Exp,
    /// The natural logarithm.
    Log,
}

impl Function {
    pub(crate) fn named(name: &str) -> Option<Self> {
        match name {
            "sqrt" => Some(Self::Sqrt),
            "exp" => Some(Self::Exp),
            "log" => Some(Self::Log),
            _ => None,
        }
    }

    fn at(self, x: f64) -> f64 {
        match self {
            Self::Sqrt => x.sqrt(),
            Self::Exp => x.exp(),
            Self::Log => x.ln(),
        }
    }

    fn derivative_at(self, x: f64) -> f64 {
        match self {
            Self::Sqrt => 0.5 / x.sqrt(),
            Self::Exp => x.exp(),
            Self::Log => x.recip(),
        }
    }
}

/// Arithmetic in parameters. Sums and products are flat, so only brackets and powers make the tree deep.
#[derive(Clone, Debug)]
pub(crate) enum Formula {
    /// A number, and the `f64` nearest to it.
    Constant(Box<Exact>, f64),
    /// By its canonical name.
    Parameter(String),
    Sum(Vec<Self>),
    Product(Vec<Self>),
    Negative(Box<Self>),
    Reciprocal(Box<Self>),
    /// The base and the exponent.
    Power(Box<[Self; 2]>),
    Call(Function, Box<Self>),
}

/// Why a formula has no value of some kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fault {
    DividesByZero,
    /// It is infinite or not real.
    NotFinite,
    LargeExponent,
    LongFraction,
    ManyTerms,
    NoPolynomial,
}

impl Fault {
    /// The error for the formula that was written as `text`.
    pub(crate) fn in_formula(self, text: &str) -> Error {
        let message = format!("{} {self}", quoted(text));
        match self {
            Self::DividesByZero | Self::NotFinite | Self::NoPolynomial => Error::Input(message),
            _ => Error::Limit(message),
        }
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::DividesByZero => write!(formatter, "divides by zero; give a finite number"),
            Self::NotFinite => write!(
                formatter,
                "is not a finite real number; change it, or the values of its parameters"
            ),
            Self::LargeExponent => write!(
                formatter,
                "has an exponent past the limit of {}; use a smaller one",
                limits::POWER
            ),
            Self::LongFraction => write!(
                formatter,
                "is past the limit of {} bits in a fraction; round its numbers",
                limits::VALUE_BITS
            ),
            Self::ManyTerms => write!(
                formatter,
                "is past the limit of {} terms when it is expanded; set some of its parameters",
                limits::EXPANDED_TERMS
            ),
            Self::NoPolynomial => write!(
                formatter,
                "is no polynomial with rational coefficients; give that rate a name of its own"
            ),
        }
    }
}

/// What an operation on values gives.
pub(crate) type Outcome<V> = Result<V, Fault>;

/// A kind of value that a formula can have.
pub(crate) trait Value: Clone {
    /// A number, which is `rounded` in `f64`.
    fn constant(number: &Exact, rounded: f64) -> Outcome<Self>;
    fn negated(self) -> Self;
    fn plus(self, other: Self) -> Outcome<Self>;
    fn times(self, other: Self) -> Outcome<Self>;
    fn reciprocal(self) -> Outcome<Self>;
    fn power(self, exponent: Self) -> Outcome<Self>;
    fn call(self, function: Function) -> Outcome<Self>;
}

impl From<Exact> for Formula {
    fn from(number: Exact) -> Self {
        let rounded = crate::rational::nearest(&number.value);
        Self::Constant(Box::new(number), rounded)
    }
}

impl Formula {
    /// Its value, where each of its parameters has one among the `values`.
    pub(crate) fn evaluate<V: Value>(&self, values: &Values<'_, V>) -> Outcome<V> {
        let combined = |parts: &[Self], combine: fn(V, V) -> Outcome<V>| {
            let first = parts[0].evaluate(values)?;
            parts[1..].iter().try_fold(first, |so_far, part| {
                combine(so_far, part.evaluate(values)?)
            })
        };
        match self {
            Self::Constant(number, rounded) => V::constant(number, *rounded),
            Self::Parameter(name) => values[name.as_str()].clone(),
            Self::Sum(terms) => combined(terms, V::plus),
            Self::Product(factors) => combined(factors, V::times),
            Self::Negative(inner) => Ok(inner.evaluate(values)?.negated()),
            Self::Reciprocal(inner) => inner.evaluate(values)?.reciprocal(),
            Self::Power(parts) => combined(&parts[..], V::power),
            Self::Call(function, inner) => inner.evaluate(values)?.call(*function),
        }
    }

    /// The names of its parameters, in the order in which they are written, with repeats.
    pub(crate) fn parameters(&self) -> Vec<&str> {
        let parts = match self {
            Self::Constant(..) => return Vec::new(),
            Self::Parameter(name) => return vec![name],
            Self::Sum(parts) | Self::Product(parts) => &parts[..],
            Self::Power(parts) => &parts[..],
            Self::Negative(inner) | Self::Reciprocal(inner) | Self::Call(_, inner) => {
                std::slice::from_ref(&**inner)
            }
        };
        parts.iter().flat_map(Self::parameters).collect()
    }
}
