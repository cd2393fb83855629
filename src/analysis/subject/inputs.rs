//! The record of what was analyzed, which goes into every answer and every file.

use std::fmt;

use serde::{Serialize, Serializer};

use crate::matrix::Direction;
use crate::reading::Skipped;
use crate::{Expression, Model, Rational, text};

pub(crate) const VERSION: &str = env!("CARGO_PKG_VERSION");
/// A heading shows a longer recipe as its first rates.
const LONGEST_RECIPE: usize = 40;
const RATES_SHOWN: usize = 3;

/// What an answer is about. It serializes as `inputs`, and displays as a heading.
#[derive(Clone, Debug, Serialize)]
pub struct Inputs {
    version: &'static str,
    #[serde(flatten)]
    pub(crate) given: Given,
    /// What was left out in reading a file.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) skipped: Option<Vec<Skipped>>,
}

#[derive(Clone, Debug, Serialize)]
#[serde(untagged)]
pub(crate) enum Given {
    Model(GivenModel),
    Matrix(GivenMatrix),
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct GivenModel {
    pub(crate) model: Model,
    pub(crate) n: usize,
    #[serde(skip)]
    pub(crate) counts_bins: bool,
    /// Whether the answer is in terms of the rates, so that their values play no part.
    #[serde(skip)]
    pub(crate) is_symbolic: bool,
    pub(crate) recipe: String,
    /// Whether the recipe is a family with no rate overridden, and so gives rates for any n.
    #[serde(skip)]
    #[cfg_attr(not(feature = "plot"), expect(dead_code))]
    pub(crate) is_plain_family: bool,
    pub(crate) rates: Vec<Rational>,
    pub(crate) rounded: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) rates_file: Option<String>,
}

#[derive(Clone, Debug, Default, Serialize)]
pub(crate) struct GivenMatrix {
    /// The name of its file.
    pub(crate) matrix: Option<String>,
    pub(crate) order: usize,
    pub(crate) nonzeros: usize,
    /// The values of its parameters.
    #[serde(skip_serializing_if = "Vec::is_empty", serialize_with = "as_map")]
    pub(crate) set: Vec<(String, Expression)>,
    /// The rates that give x0, x1, … their values.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) recipe: Option<String>,
    #[serde(flatten)]
    pub(crate) preparation: Preparation,
}

/// How the matrix was got from its file.
#[derive(Clone, Debug, Default, Serialize)]
pub(crate) struct Preparation {
    /// The sheet of a workbook.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) sheet: Option<String>,
    /// The lines that were divided by their sums.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) normalize: Option<Direction>,
}

pub(crate) fn as_map<S: Serializer>(
    values: &[(String, Expression)],
    serializer: S,
) -> Result<S::Ok, S::Error> {
    serializer.collect_map(values.iter().map(|(name, value)| (name, value)))
}

impl Inputs {
    pub(crate) fn new(given: Given, skipped: Option<Vec<Skipped>>) -> Self {
        Self {
            version: VERSION,
            given,
            skipped,
        }
    }

    pub(crate) fn keep_rates_as_symbols(&mut self) {
        if let Given::Model(model) = &mut self.given {
            model.is_symbolic = true;
        }
    }

    /// The family of the rates, if no list and no override is involved.
    #[cfg(feature = "plot")]
    pub(crate) fn plain_family(&self) -> Option<&str> {
        match &self.given {
            Given::Model(model) if model.is_plain_family => Some(&model.recipe),
            _ => None,
        }
    }
}

impl fmt::Display for Inputs {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.given {
            Given::Model(model) => model.fmt(formatter),
            Given::Matrix(matrix) => matrix.fmt(formatter),
        }
    }
}

impl fmt::Display for GivenModel {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (initial, rest) = self.model.definition().title.split_at(1);
        let name = initial.to_uppercase() + rest;
        let size = if self.counts_bins {
            "bins".to_owned()
        } else {
            format!("order {}", text::count(1 << (self.n - 1)))
        };
        write!(formatter, "{name}, n = {} ({size})", self.n)?;
        if self.is_symbolic {
            return Ok(());
        }
        write!(formatter, ", rates {}", self.short_recipe())?;

        if self.rounded {
            formatter.write_str(" (irrational ones rounded to f64, then exact)")?;
        }
        Ok(())
    }
}

impl GivenModel {
    fn short_recipe(&self) -> String {
        if self.recipe.len() <= LONGEST_RECIPE {
            return self.recipe.clone();
        }
        let first = self.rates.iter().take(RATES_SHOWN);
        let mut shown: Vec<String> = first.map(|rate| text::short(rate.to_f64())).collect();
        if self.rates.len() > RATES_SHOWN {
            shown.push("...".to_owned());
        }
        shown.join(",")
    }
}

impl fmt::Display for GivenMatrix {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.matrix {
            Some(name) => write!(formatter, "Matrix {name:?}")?,
            None => formatter.write_str("Matrix")?,
        }
        if let Some(sheet) = &self.preparation.sheet {
            write!(formatter, ", sheet {sheet:?}")?;
        }
        if let Some(lines) = self.preparation.normalize {
            write!(formatter, ", {lines} normalized")?;
        }
        write!(
            formatter,
            ", order {}, {} nonzero entries",
            text::count(self.order as u64),
            text::count(self.nonzeros as u64)
        )?;

        if let Some(recipe) = &self.recipe {
            write!(formatter, ", rates {recipe}")?;
        }
        for (name, value) in &self.set {
            match value.as_number() {
                Some(number) => write!(formatter, ", {name} = {}", text::number(number.to_f64()))?,
                None => write!(formatter, ", {name} = {value}")?,
            }
        }
        Ok(())
    }
}
