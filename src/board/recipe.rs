//! Rates as users state them, before n is known.

use std::collections::BTreeMap;
use std::fmt;
use std::str::FromStr;

use dashu_ratio::RBig;

use super::{Family, Rates};
use crate::error::{bail, quoted};
use crate::formula::{Exact, Settings};
use crate::{Error, Expression, Rational, Result, limits};

/// A list or a family of rates, with single rates overridden. The default is `uniform`.
///
/// It parses from a list such as `1,2,3/4,1e-3`, or from a family:
///
/// | Family | x_j |
/// | --- | --- |
/// | `uniform` | 1 |
/// | `geometric:q` | q^j |
/// | `harmonic` | 1/(j + 1) |
/// | `power:s` | (j + 1)^−s |
/// | `binomial:p` | 1 for j = 0, else the chance of j − 1 successes in n − 2 trials |
///
/// A sweep that varies the parameter may leave it out.
#[derive(Clone, Debug)]
pub struct Recipe {
    base: Base,
    pub(crate) overrides: BTreeMap<usize, RBig>,
    /// The rates that are set to something other than a plain number.
    pub(crate) ties: Settings,
}

#[derive(Clone, Debug)]
enum Base {
    List(Vec<RBig>),
    /// A family, and its parameter if that was given.
    Family(Family, Option<RBig>),
}

impl Base {
    /// As [`Recipe::values`], before any override.
    fn values(&self, n: usize) -> Result<(Vec<RBig>, bool)> {
        match self {
            Self::List(values) => {
                if values.len() != n && values.len() != n + 1 {
                    bail!(
                        Input,
                        "n = {n} needs {n} rates, x0 to x{} (or {} with x{n}), but {} are listed",
                        n - 1,
                        n + 1,
                        values.len()
                    );
                }
                Ok((values.clone(), false))
            }
            Self::Family(family, Some(parameter)) => family.exact(parameter, n),
            Self::Family(family, None) => {
                if let Some(name) = family.parameter() {
                    bail!(
                        Input,
                        "the family {0} needs its parameter {name}, as in {0}:0.5",
                        family.name()
                    );
                }
                family.exact(&RBig::ZERO, n)
            }
        }
    }
}

impl Default for Recipe {
    fn default() -> Self {
        Self {
            base: Base::Family(Family::Uniform, None),
            overrides: BTreeMap::new(),
            ties: Settings::default(),
        }
    }
}

impl Recipe {
    /// The listed rates x_0, x_1, ….
    pub fn list(values: impl IntoIterator<Item = Rational>) -> Self {
        Self {
            base: Base::List(values.into_iter().map(|Rational(value)| value).collect()),
            ..Self::default()
        }
    }

    /// Overrides the rate called `name`, such as `x3`.
    pub fn set(self, name: &str, value: Rational) -> Result<Self> {
        self.set_to(name, value.into())
    }

    /// The same with a `value` that may name other rates, or the family's parameter, as `1 - x0` does.
    pub fn set_to(mut self, name: &str, value: Expression) -> Result<Self> {
        let Some(j) = rate_index(name) else {
            bail!(
                Input,
                "{} is not a rate; rates are called x0, x1, x2 and so on",
                quoted(name)
            );
        };
        let name = format!("x{j}");
        self.overrides.remove(&j);
        self.ties.remove(&name);
        match value.as_number() {
            Some(Rational(number)) => drop(self.overrides.insert(j, number)),
            None => self.ties.insert(name, value)?,
        }
        Ok(self)
    }

    /// Whether x_j has been set, to a number or to anything else.
    pub(crate) fn is_set(&self, j: usize) -> bool {
        self.overrides.contains_key(&j) || self.ties.get(&format!("x{j}")).is_some()
    }

    /// The names x0 … x_{n−1}, each with its value as text: a number, or a formula in the family's parameter.
    ///
    /// That parameter comes last, if it has a value. Then it does not serve where its name is one of those `taken`.
    pub(crate) fn formulas(&self, n: usize, taken: &[String]) -> Result<Vec<(String, String)>> {
        if self.listed().is_none() {
            limits::check_balls(n, limits::BALLS, "a family of rates", "list the rates")?;
        }
        let named = |(j, text): (usize, String)| (format!("x{j}"), text);
        let numbers = |values: &[RBig]| {
            values
                .iter()
                .map(RBig::to_string)
                .enumerate()
                .map(named)
                .collect()
        };
        match (&self.base, self.parameter()) {
            (Base::List(values), _) => Ok(numbers(values)),
            (&Base::Family(family, _), Some((name, value)))
                if value.is_none() || !taken.iter().any(|own| own == name) =>
            {
                value.map(|value| family.check(value)).transpose()?;
                let rates = (0..n).map(|j| family.formula(n, j)).enumerate().map(named);
                Ok(rates
                    .chain(value.map(|value| (name.to_owned(), value.to_string())))
                    .collect())
            }
            _ => Ok(numbers(&self.base.values(n)?.0)),
        }
    }

    pub(crate) fn has_ties(&self) -> bool {
        self.ties.iter().next().is_some()
    }

    /// The name of the family's parameter, and its value if that was given.
    pub(crate) fn parameter(&self) -> Option<(&'static str, Option<&RBig>)> {
        match &self.base {
            Base::List(_) => None,
            Base::Family(family, value) => Some((family.parameter()?, value.as_ref())),
        }
    }

    /// How many rates are listed, or `None` for a family.
    pub fn listed(&self) -> Option<usize> {
        match &self.base {
            Base::List(values) => Some(values.len()),
            Base::Family(..) => None,
        }
    }

    /// The rates for `n` balls. A list must have n values, or n + 1 with x_n.
    pub fn rates(&self, n: usize) -> Result<Rates> {
        let (values, rounded) = self.values(n)?;
        Rates::checked(n, values, rounded)
    }

    /// The values for `n` balls, not yet checked as rates, and whether any had to be rounded.
    pub(crate) fn values(&self, n: usize) -> Result<(Vec<RBig>, bool)> {
        Rates::check_n(n)?;
        let (mut values, mut rounded) = self.base.values(n)?;

        let tied = self.ties.iter().filter_map(|(name, _)| rate_index(name));
        for j in self.overrides.keys().copied().chain(tied) {
            if j >= values.len() {
                bail!(
                    Input,
                    "the rate x{j} does not exist; the rates here are x0 to x{}",
                    values.len() - 1
                );
            }
        }
        for (&j, value) in &self.overrides {
            values[j] = value.clone();
        }
        if self.has_ties() {
            rounded |= self.tie(&mut values)?;
        }
        Ok((values, rounded))
    }

    /// Gives the tied rates their values, from the others. Says whether one had to be rounded.
    fn tie(&self, rates: &mut [RBig]) -> Result<bool> {
        let names: Vec<String> = (0..rates.len()).map(|j| format!("x{j}")).collect();
        let untied = names
            .iter()
            .zip(&*rates)
            .filter(|(name, _)| self.ties.get(name).is_none());
        let parameter = self
            .parameter()
            .and_then(|(name, value)| Some((name, value?)));
        let known = untied
            .map(|(name, rate)| (name.as_str(), rate))
            .chain(parameter);
        let values = self
            .ties
            .values(known.map(|(name, value)| (name, Exact::from(value.clone()))));
        self.ties.check(&values)?;

        let mut is_rounded = false;
        for (name, rate) in names.iter().zip(rates) {
            let Some(Ok(exact)) = values.get(name.as_str()) else {
                let unknown = self.ties.free_among([name.as_str()]);
                let unknown = unknown
                    .iter()
                    .find(|own| !values.contains_key(own.as_str()));
                bail!(
                    Input,
                    "the value of {name} names {}, which is no rate here; they are x0 to x{}",
                    quoted(unknown.unwrap_or(name)),
                    names.len() - 1
                );
            };
            is_rounded |= exact.is_irrational;
            *rate = exact.value.clone();
        }
        Ok(is_rounded)
    }

    pub(crate) fn family(&self) -> Option<Family> {
        match self.base {
            Base::List(_) => None,
            Base::Family(family, _) => Some(family),
        }
    }

    pub(crate) fn set_parameter(&mut self, value: RBig) {
        if let Base::Family(_, parameter) = &mut self.base {
            *parameter = Some(value);
        }
    }
}

/// The j of a rate's name: `x3`, `X_3`, `x[3]` or `x₃`.
pub(crate) fn rate_index(name: &str) -> Option<usize> {
    let subscript = name.trim().strip_prefix(['x', 'X'])?;
    let digits = subscript.trim_matches(['_', ' ', '[', ']', '{', '}']);
    if digits.is_empty() {
        return None;
    }

    let mut j: usize = 0;
    for character in digits.chars() {
        let digit = match character {
            '₀'..='₉' => character as u32 - '₀' as u32,
            _ => character.to_digit(10)?,
        };
        j = j.checked_mul(10)?.checked_add(digit as usize)?;
    }
    (j < usize::MAX).then_some(j)
}

impl FromStr for Recipe {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let text = text.trim();
        let has_several_values = text.contains(',') && !text.contains(':');
        if has_several_values || !text.starts_with(char::is_alphabetic) {
            parse_list(text)
        } else {
            parse_family(text)
        }
    }
}

/// Reads `1,2,3/4`, with or without brackets.
fn parse_list(text: &str) -> Result<Recipe> {
    let words = text.trim_matches(['[', ']', '(', ')']).split(',');
    let values = words.map(str::parse).collect::<Result<Vec<Rational>>>()?;
    Ok(Recipe::list(values))
}

/// Reads `harmonic` or `geometric:1/2`.
fn parse_family(text: &str) -> Result<Recipe> {
    let (name, parameter) = match text.split_once(':') {
        Some((name, parameter)) => (name.trim(), Some(parameter)),
        None => (text, None),
    };

    let is_named = |family: &Family| family.name().eq_ignore_ascii_case(name);
    let Some(family) = Family::ALL.into_iter().find(is_named) else {
        bail!(
            Input,
            "{} is not a family of rates; choose uniform, geometric:q, harmonic, power:s or binomial:p, or list the rates as in 1,2,3/4",
            quoted(name)
        );
    };
    if parameter.is_some() && family.parameter().is_none() {
        bail!(
            Input,
            "the family {0} has no parameter; write just {0}",
            family.name()
        );
    }

    let parameter = parameter.map(str::parse).transpose()?;
    Ok(Recipe {
        base: Base::Family(family, parameter.map(|Rational(value)| value)),
        ..Recipe::default()
    })
}

impl fmt::Display for Recipe {
    /// The list or the family, and then each override: `geometric:1/2 x3=0`.
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.base {
            Base::List(values) => {
                let words: Vec<String> = values.iter().map(RBig::to_string).collect();
                write!(formatter, "{}", words.join(","))?;
            }
            Base::Family(family, None) => write!(formatter, "{}", family.name())?,
            Base::Family(family, Some(parameter)) => {
                write!(formatter, "{}:{parameter}", family.name())?
            }
        }

        for (j, value) in &self.overrides {
            write!(formatter, " x{j}={value}")?;
        }
        for (name, value) in self.ties.iter() {
            write!(formatter, " {name}={value}")?;
        }
        Ok(())
    }
}
