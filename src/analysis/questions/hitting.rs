//! Which target a chain reaches first, and when.

use serde::Serialize;

use super::chain_law::{self, state_names};
use crate::analysis::routes::laws;
use crate::analysis::{Answer, State, Subject};
use crate::chain::{Absorption, Fate, Moves};
use crate::error::{bail, quoted};
use crate::matrix::ChainKind;
use crate::{Rational, Result, Steps};

/// Where to, from where, and when to look.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct HittingOptions {
    /// The targets. By default each closed class is one, in the order of their first states.
    pub to: Vec<State>,
    /// One start, in place of all.
    pub from: Option<State>,
    /// The times by which to give the chance of having arrived, from that start.
    pub times: Option<Steps>,
    /// Whether to give fractions too.
    pub exact: bool,
}

/// What becomes of the chain from one state.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct StateHitting {
    /// The start.
    pub state: State,
    /// The chance of reaching each target before the others.
    pub probabilities: Vec<f64>,
    /// The mean time, or steps, until some target is reached. `None` unless that is sure.
    pub mean_time: Option<f64>,
    /// The chances as fractions, if those were asked for.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub exact_probabilities: Option<Vec<Rational>>,
    /// The same for the mean time.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub exact_mean_time: Option<Rational>,
}

/// The result of [`hitting`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct HittingResult {
    /// `elimination`.
    pub method: &'static str,
    /// Whether time is continuous, or counts steps.
    pub chain: ChainKind,
    /// Each target, or the first state of its class.
    pub targets: Vec<State>,
    /// How many states each has.
    pub target_sizes: Vec<usize>,
    /// Each start.
    pub states: Vec<StateHitting>,
    /// The most by which the chances of a start that is sure to arrive miss the sum 1.
    pub sum_error: f64,
    /// The times t, if any were asked for.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub times: Option<Vec<f64>>,
    /// The chance of having reached some target by each.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reached: Option<Vec<f64>>,
    /// A bound on the absolute error of those chances.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub error_bound: Option<f64>,
}

/// The chance of reaching each target first, the mean time, and the chance by given times.
///
/// It costs one sparse elimination, which never subtracts. So a chance of 1e-100 has all its digits.
pub fn hitting(subject: &Subject, options: &HittingOptions) -> Result<Answer<HittingResult>> {
    let from = options
        .from
        .as_ref()
        .map(|state| subject.index_of(state))
        .transpose()?;
    if options.times.is_some() && from.is_none() {
        bail!(
            Input,
            "the chance of having arrived by a given time is computed for one start only; give --from"
        );
    }
    let moves = subject.moves()?;
    moves.check_direction_for_mixing()?;
    let targets = targets(subject, &moves, &options.to)?;
    let absorption = Absorption::new(&moves, &targets)?;

    let name = state_names(subject);
    let starts: Vec<usize> = from.map_or_else(|| (0..moves.order()).collect(), |from| vec![from]);
    let states: Vec<StateHitting> = if options.exact {
        let fates = laws::exact_fates(subject, &absorption, &starts)?;
        starts
            .iter()
            .zip(fates)
            .map(|(&start, fate)| exactly(name(start), fate))
            .collect()
    } else {
        let fates = absorption.fates(&starts)?;
        starts
            .iter()
            .zip(fates)
            .map(|(&start, fate)| rounded(name(start), fate))
            .collect()
    };

    let curve = from.zip(options.times.as_ref());
    let curve = curve
        .map(|(from, times)| absorption.reached(from, times))
        .transpose()?;
    let sure = states.iter().filter(|own| own.mean_time.is_some());
    let misses = sure.map(|own| (own.probabilities.iter().sum::<f64>() - 1.0).abs());
    let mut answer = subject.answer(HittingResult {
        method: "elimination",
        chain: moves.chain.kind,
        targets: targets.iter().map(|members| name(members[0])).collect(),
        target_sizes: targets.iter().map(Vec::len).collect(),
        sum_error: misses.fold(0.0, f64::max),
        states,
        error_bound: curve.as_ref().map(|curve| curve.error_bound),
        times: curve.as_ref().map(|curve| curve.times.clone()),
        reached: curve.map(|curve| curve.chances),
    });

    chain_law::note_misses(&mut answer, subject, &moves)?;
    if answer
        .states
        .iter()
        .any(|own| own.mean_time == Some(f64::INFINITY))
    {
        answer.warn(
            "overflow",
            "some mean times are finite, but past the range of f64, 1.8e308; --exact gives them",
        );
    }
    if options.to.is_empty() && targets[0].len() == moves.order() {
        answer.note(
            "no_transient_state",
            "all states are in one closed class, which is the target by default, so every start has already arrived; for another target, give --to",
        );
    }
    Ok(answer)
}

fn targets(subject: &Subject, moves: &Moves, given: &[State]) -> Result<Vec<Vec<usize>>> {
    if given.is_empty() {
        return Ok(moves.classes.members.clone());
    }
    let mut targets = Vec::new();
    for state in given {
        let target = vec![subject.index_of(state)?];
        if targets.contains(&target) {
            bail!(
                Input,
                "the target {} is repeated; give each once",
                quoted(&state.to_string())
            );
        }
        targets.push(target);
    }
    Ok(targets)
}

fn rounded(state: State, fate: Fate<f64>) -> StateHitting {
    StateHitting {
        state,
        probabilities: fate.probabilities,
        mean_time: fate.mean_time,
        exact_probabilities: None,
        exact_mean_time: None,
    }
}

fn exactly(state: State, fate: Fate<dashu_ratio::RBig>) -> StateHitting {
    let probabilities: Vec<Rational> = fate.probabilities.into_iter().map(Rational).collect();
    let mean_time = fate.mean_time.map(Rational);
    StateHitting {
        state,
        probabilities: probabilities.iter().map(Rational::to_f64).collect(),
        mean_time: mean_time.as_ref().map(Rational::to_f64),
        exact_probabilities: Some(probabilities),
        exact_mean_time: mean_time,
    }
}
