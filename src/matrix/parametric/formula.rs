//! An entry that is linear in named parameters, and the names of parameters.

use std::cmp::Ordering;

use dashu_ratio::RBig;

use crate::matrix::written::spelling::{Number, Spelling};
use crate::rational::nearest;

/// The one spelling of a parameter's name: `x_0`, `x_{0}` and `x₀` are all `x0`.
pub(crate) fn canonical_name(name: &str) -> String {
    let mut canonical = String::with_capacity(name.len());
    for character in name.trim().chars() {
        let character = match character {
            '{' | '}' => continue,
            '₀'..='₉' => char::from(b'0' + (character as u32 - '₀' as u32) as u8),
            _ => character,
        };
        let is_subscript = canonical
            .strip_suffix('_')
            .is_some_and(|stem| stem.ends_with(char::is_alphabetic));
        if is_subscript && character.is_ascii_digit() {
            canonical.pop();
        }
        canonical.push(character);
    }
    canonical
}

/// The order of names in which runs of digits count as numbers, so that `x2` comes before `x10`.
pub(super) fn compare_names(first: &str, second: &str) -> Ordering {
    fn runs(name: &str) -> impl Iterator<Item = (usize, &[u8])> {
        name.as_bytes()
            .chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit())
            .map(|run| {
                (
                    if run[0].is_ascii_digit() {
                        run.len()
                    } else {
                        0
                    },
                    run,
                )
            })
    }
    runs(first).cmp(runs(second))
}

/// A multiple of a parameter, or with no parameter a constant.
#[derive(Clone, Debug)]
pub(crate) struct Summand {
    /// A canonical name.
    pub(crate) parameter: Option<String>,
    pub(crate) coefficient: RBig,
    /// To first order, the most that rounding to its written decimals has moved the coefficient.
    pub(crate) rounding: f64,
}

/// The sum c_0 + Σ c_k p_k. No parameter is in two summands, and one that cancels keeps its summand.
#[derive(Clone, Debug)]
pub(crate) struct Formula {
    pub(crate) summands: Vec<Summand>,
    /// Some decimal in it is too long to be taken as written.
    pub(crate) is_rounded: bool,
}

impl Formula {
    pub(crate) fn number(number: &Number) -> Self {
        let is_long = number.spelling == Spelling::Long && number.correction.is_some();
        Self {
            summands: vec![Summand {
                parameter: None,
                coefficient: number.to_rational(),
                rounding: number.spelling.rounding(number.value),
            }],
            is_rounded: is_long || !number.spelling.is_as_written(number.value),
        }
    }

    pub(crate) fn parameter(name: &str) -> Self {
        Self {
            summands: vec![Summand {
                parameter: Some(canonical_name(name)),
                coefficient: RBig::ONE,
                rounding: 0.0,
            }],
            is_rounded: false,
        }
    }

    /// In the order in which they were written.
    pub(crate) fn parameters(&self) -> impl Iterator<Item = &String> {
        self.summands
            .iter()
            .filter_map(|summand| summand.parameter.as_ref())
    }

    /// The one summand, if there is no parameter.
    pub(crate) fn as_constant(&self) -> Option<&Summand> {
        match &self.summands[..] {
            [only] if only.parameter.is_none() => Some(only),
            _ => None,
        }
    }

    pub(crate) fn negate(&mut self) {
        for summand in &mut self.summands {
            summand.coefficient = -std::mem::take(&mut summand.coefficient);
        }
    }

    pub(crate) fn add(&mut self, other: Self) {
        self.is_rounded |= other.is_rounded;
        for summand in other.summands {
            let is_alike = |own: &&mut Summand| own.parameter == summand.parameter;
            match self.summands.iter_mut().find(is_alike) {
                Some(own) => {
                    own.coefficient += summand.coefficient;
                    own.rounding += summand.rounding;
                }
                None => self.summands.push(summand),
            }
        }
    }

    /// Multiplies by `factor`, which rounding may have moved by `rounding`.
    pub(crate) fn scale(&mut self, factor: &RBig, rounding: f64) {
        for summand in &mut self.summands {
            summand.rounding = summand.rounding * nearest(factor).abs()
                + rounding * nearest(&summand.coefficient).abs();
            summand.coefficient *= factor;
        }
    }
}
