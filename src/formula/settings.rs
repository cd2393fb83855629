//! The values that parameters are set to. A value may name other parameters, but not in a circle.

use std::fmt;

use rustc_hash::FxHashMap;
use serde::{Serialize, Serializer};

use super::{Exact, Formula, Outcome, Value, compare_names};
use crate::error::{bail, quoted};
use crate::{Rational, Result};

/// A number, or arithmetic in named parameters: `1/3`, `1 - a`, `a/(a + b)`, `exp(-E/T)`.
///
/// It may use `+ - * / ^ **`, brackets, `sqrt`, `exp` and `log`. It is exact at exact values, unless it has a
/// function or a fractional power.
///
/// ```
/// use hilbert_galton::Expression;
///
/// let half: Expression = "(1/2)^2 + 1/4".parse()?;
/// assert_eq!(half.as_number(), Some("1/2".parse()?));
/// assert_eq!("1 - a".parse::<Expression>()?.as_number(), None);
/// # Ok::<(), hilbert_galton::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Expression {
    pub(crate) formula: Formula,
    pub(crate) text: String,
}

impl From<Rational> for Expression {
    fn from(number: Rational) -> Self {
        Self {
            text: number.to_string(),
            formula: Exact::from(number.0).into(),
        }
    }
}

impl Expression {
    /// Its value, if that is an exact number.
    pub fn as_number(&self) -> Option<Rational> {
        match &self.formula {
            Formula::Constant(number, _) if !number.is_irrational => {
                Some(Rational(number.value.clone()))
            }
            _ => None,
        }
    }
}

/// A number is its fraction, and anything else stands as it was written.
impl fmt::Display for Expression {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.as_number() {
            Some(number) => number.fmt(formatter),
            None => formatter.write_str(&self.text),
        }
    }
}

impl Serialize for Expression {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

/// The value of each parameter, or why it has none.
pub(crate) type Values<'a, V> = FxHashMap<&'a str, Outcome<V>>;

/// Parameters with what they are set to.
#[derive(Clone, Debug, Default)]
pub(crate) struct Settings {
    /// Each comes after those that it names.
    ordered: Vec<(String, Expression)>,
}

impl Settings {
    pub(crate) fn iter(&self) -> impl DoubleEndedIterator<Item = &(String, Expression)> {
        self.ordered.iter()
    }

    pub(crate) fn get(&self, name: &str) -> Option<&Expression> {
        self.iter()
            .find(|(own, _)| own == name)
            .map(|(_, value)| value)
    }

    pub(crate) fn remove(&mut self, name: &str) {
        self.ordered.retain(|(own, _)| own != name);
    }

    /// Sets `name`, which has no value yet. Fails if `value` depends on it.
    pub(crate) fn insert(&mut self, name: String, value: Expression) -> Result<()> {
        // Those that depend on the new one move behind it.
        let mut later = vec![(name, value)];
        let mut earlier = Vec::new();
        let names_one_of = |value: &Expression, others: &[(String, Expression)]| {
            let named = value.formula.parameters();
            others
                .iter()
                .any(|(other, _)| named.contains(&other.as_str()))
        };
        for setting in &self.ordered {
            match names_one_of(&setting.1, &later) {
                true => later.push(setting.clone()),
                false => earlier.push(setting.clone()),
            }
        }

        let (name, value) = &later[0];
        if names_one_of(value, &later) {
            bail!(
                Input,
                "{} = {} goes in a circle, back to {name}; give one of these parameters a number",
                name,
                quoted(&value.text)
            );
        }
        earlier.extend(later);
        self.ordered = earlier;
        Ok(())
    }

    /// The parameters without a value on which those in `names` depend, sorted with `x2` before `x10`.
    pub(crate) fn free_among<'a>(
        &'a self,
        names: impl IntoIterator<Item = &'a str>,
    ) -> Vec<String> {
        let mut free: Vec<&str> = names.into_iter().collect();
        for (name, value) in self.ordered.iter().rev() {
            if free.contains(&name.as_str()) {
                free.retain(|own| own != name);
                free.extend(value.formula.parameters());
            }
        }
        free.sort_by(|first, second| compare_names(first, second));
        free.dedup();
        free.into_iter().map(String::from).collect()
    }

    /// The values of the `free` parameters, and of all set ones that depend on no others.
    ///
    /// A set one that is among the `free` has the value that is given there.
    pub(crate) fn values<'a, V: Value>(
        &'a self,
        free: impl IntoIterator<Item = (&'a str, V)>,
    ) -> Values<'a, V> {
        let mut values: Values<'a, V> = free
            .into_iter()
            .map(|(name, value)| (name, Ok(value)))
            .collect();
        for (name, value) in &self.ordered {
            let is_known = |name: &&str| values.contains_key(name);
            if !is_known(&name.as_str()) && value.formula.parameters().iter().all(is_known) {
                values.insert(name, value.formula.evaluate(&values));
            }
        }
        values
    }

    /// Fails, with its name, for the first that has no value among the `values`.
    pub(crate) fn check<V>(&self, values: &Values<'_, V>) -> Result<()> {
        for (name, value) in &self.ordered {
            if let Some(Err(fault)) = values.get(name.as_str()) {
                return Err(fault
                    .in_formula(&value.text)
                    .at(format_args!("the value of {name}")));
            }
        }
        Ok(())
    }
}
