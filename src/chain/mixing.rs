//! The total variation distance of a chain from its stationary law, through time.
//!
//! Time is counted in moves of the clock Λ: in steps for a transition matrix, and in their mean for a generator.

use super::evolution::Evolution;
use super::{ChainLaw, Moves};
use crate::error::bail;
use crate::matrix::ChainKind;
use crate::uniformization::{
    MixingCurve, MixingQuestion, Question, Starts, WorstStart, starts_to_try,
};
use crate::{Result, Steps, limits};

/// The default times end where the distance has fallen to this.
const LAST_DISTANCE: f64 = 1e-3;
/// A distance this near the threshold is at it. After whole steps, it is often exactly 1/4.
const TIE: f64 = 8.0 * f64::EPSILON;
/// Work that was predicted to be cheap may take this many times as long.
const CHEAP_MARGIN: f64 = 4.0;
/// There are at most so many intervals between the default times.
const DEFAULT_INTERVALS: f64 = 100.0;

impl Moves {
    /// Refuses a chain that does not forget its start.
    pub(crate) fn check_mixing(&self) -> Result<()> {
        self.check_direction_for_mixing()?;
        let classes = self.classes.members.len();
        if classes > 1 {
            bail!(
                Input,
                "the chain has {classes} closed classes, so it never mixes; stationary lists them"
            );
        }
        if let Some(period @ 2..) = self.period {
            bail!(
                Input,
                "the chain has period {period}, so it never mixes; its lazy version, (I + P)/2, does"
            );
        }
        Ok(())
    }
}

/// The distance from `law`. The `gap` need not be accurate, as it only predicts the cost.
pub(crate) fn mixing(
    moves: &Moves,
    law: &ChainLaw,
    gap: Option<f64>,
    asked: &MixingQuestion<'_>,
) -> Result<MixingCurve> {
    let is_discrete = moves.chain.kind == ChainKind::Transition;
    let given_times = match asked.times {
        _ if asked.is_time_alone => Some(Vec::new()),
        Some(steps) => Some(checked_times(steps, is_discrete)?),
        None => None,
    };
    let law_error = law.error.unwrap_or(moves.order() as f64 * f64::EPSILON);
    let rate = moves.moves_per_time();
    let in_moves = |times: &[f64]| -> Vec<f64> { times.iter().map(|time| time * rate).collect() };

    let mut evolution = Evolution::new(moves, &law.probabilities, gap);
    let to_level = Question {
        times: &[],
        level: asked.level + if is_discrete { TIE } else { 0.0 },
        is_discrete,
    };
    let to_the_end = Question {
        level: LAST_DISTANCE.min(asked.level),
        ..to_level
    };

    let starts = match asked.starts {
        Starts::One(from) => vec![from],
        Starts::Worst => {
            let times = given_times
                .as_deref()
                .map_or(vec![0.0; DEFAULT_INTERVALS as usize], in_moves);
            let level = if given_times.is_some() {
                to_level.level
            } else {
                to_the_end.level
            };
            let longest = Question {
                times: &times,
                level,
                is_discrete,
            };
            starts_to_try(
                &law.probabilities,
                evolution.affordable_starts(&longest, limits::WORST_START_WORK),
            )
        }
    };
    let mut curve =
        |question: &Question<'_>| evolution.curve(&starts, question, limits::MIXING_WORK);
    let times = match given_times {
        Some(times) => times,
        None => default_times(curve(&to_the_end)?.0.time_to_level / rate, is_discrete),
    };
    let (found, from) = curve(&Question {
        times: &in_moves(&times),
        ..to_level
    })?;
    let method = evolution.method;

    let mut worst = (starts.len() == moves.order()).then_some((found.time_to_level, from));
    if worst.is_none()
        && !asked.is_time_alone
        && evolution.affordable_starts(&to_level, limits::CHEAP_WORK) == moves.order()
    {
        // The worst start may take far longer than predicted. It is then left out.
        let all: Vec<usize> = (0..moves.order()).collect();
        let outcome = evolution
            .curve(&all, &to_level, CHEAP_MARGIN * limits::CHEAP_WORK)
            .ok();
        worst = outcome.map(|(curve, start)| (curve.time_to_level, start));
    }

    Ok(MixingCurve {
        method,
        from,
        starts: starts.len(),
        times,
        distance: found.distance,
        coupling_bound: None,
        mixing_time: found.time_to_level / rate,
        worst: worst.map(|(time, start)| WorstStart {
            start,
            mixing_time: time / rate,
        }),
        error_bound: found.error_bound + law_error,
    })
}

/// The times of a transition matrix are rounded to whole steps.
pub(super) fn checked_times(steps: &Steps, is_discrete: bool) -> Result<Vec<f64>> {
    if steps.count() > limits::GRID_POINTS as u64 {
        bail!(
            Limit,
            "{} times are past the limit of {}; give fewer",
            steps.count(),
            limits::GRID_POINTS
        );
    }
    let times = steps.values()?;
    if times.iter().any(|&time| time < 0.0) {
        bail!(Input, "a time is negative; times must be 0 or more");
    }
    Ok(times
        .into_iter()
        .map(|time| if is_discrete { time.round() } else { time })
        .collect())
}

/// Even steps from 0 to `last` or a little further. Each is a short decimal, or a whole number of steps.
fn default_times(last: f64, is_discrete: bool) -> Vec<f64> {
    let last = if last > 0.0 { last } else { 1.0 };
    let decade = (last / DEFAULT_INTERVALS).log10().floor();
    let decade = if is_discrete { decade.max(0.0) } else { decade };
    let multiple = |count: f64| format!("{count}e{decade}").parse().unwrap_or(last);

    let is_enough = |&digit: &f64| multiple(digit) * DEFAULT_INTERVALS >= last;
    let digit = [1.0, 2.0, 5.0].into_iter().find(is_enough).unwrap_or(10.0);
    let intervals = (last / multiple(digit)).ceil() as u32;
    (0..=intervals)
        .map(|index| multiple(digit * f64::from(index)))
        .collect()
}
