//! The default title of a figure, which names the model or the file.

use std::path::Path;

use super::canvas::typeset;
use crate::analysis::{Given, Inputs};
use crate::sweep::{SweepInputs, Swept};
use crate::{Expression, Model, Rational};

/// The most rates that a title lists.
const MAX_RATES: usize = 8;
/// A longer recipe is left out of the title of a sweep.
const LONGEST_RECIPE: usize = 40;

/// The model with its size and rates, or the file with the values of its parameters.
pub(super) fn of(inputs: &Inputs) -> String {
    joined([name(inputs), values(inputs)])
}

/// The same for what a sweep keeps fixed.
pub(super) fn of_sweep(inputs: &SweepInputs) -> String {
    match &inputs.settings.swept {
        Swept::Matrix { set, .. } => matrix(inputs.matrix.as_deref(), set),
        Swept::Model {
            model: own,
            n,
            recipe,
        } => {
            let n = n.map(|n| format!("n = {n}"));
            let rates = (recipe.len() <= LONGEST_RECIPE).then(|| format!("rates {recipe}"));
            joined([model(*own)].into_iter().chain(n).chain(rates))
        }
    }
}

/// The model or the file.
pub(super) fn name(inputs: &Inputs) -> String {
    match &inputs.given {
        Given::Model(given) => model(given.model),
        Given::Matrix(given) => matrix(given.matrix.as_deref(), &[]),
    }
}

/// The size and the rates, or the values of the parameters.
pub(super) fn values(inputs: &Inputs) -> String {
    match &inputs.given {
        Given::Model(given) if given.is_symbolic => format!("n = {}", given.n),
        Given::Model(given) => {
            let family = inputs.plain_family().map(str::to_owned);
            let rates = family.unwrap_or_else(|| listed(&given.rates));
            format!("n = {}, rates {rates}", given.n)
        }
        Given::Matrix(given) => matrix(None, &given.set),
    }
}

fn joined(parts: impl IntoIterator<Item = String>) -> String {
    let parts: Vec<String> = parts.into_iter().filter(|part| !part.is_empty()).collect();
    parts.join(", ")
}

fn listed(rates: &[Rational]) -> String {
    let first = rates.iter().take(MAX_RATES);
    let mut shown: Vec<String> = first
        .map(|rate| typeset::number(rate.to_f64(), 3))
        .collect();
    shown.extend((rates.len() > MAX_RATES).then(|| "…".to_owned()));
    shown.join(", ")
}

pub(super) fn model(model: Model) -> String {
    let (initial, rest) = model.definition().title.split_at(1);
    initial.to_uppercase() + rest
}

/// The name of the `file` without its folders, and the values that are `set`. Standard input has no name.
pub(super) fn matrix(file: Option<&str>, set: &[(String, Expression)]) -> String {
    let name = file
        .filter(|&file| file != "-")
        .and_then(|file| Path::new(file).file_name())
        .map(|name| name.to_string_lossy().into_owned());

    let setting = |(name, value): &(String, Expression)| match value.as_number() {
        Some(number) => format!("{name} = {}", typeset::number(number.to_f64(), 6)),
        None => format!("{name} = {value}"),
    };
    joined(name.into_iter().chain(set.iter().map(setting)))
}
