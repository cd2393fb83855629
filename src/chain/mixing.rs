//! The total variation distance of a chain from its stationary law, through time.
//!
//! Time is counted in moves of the clock Λ: in steps for a transition matrix, and in their mean for a generator.

use super::squaring::Squares;
use super::stepping::Stepper;
use super::{ChainLaw, Moves};
use crate::error::bail;
use crate::matrix::ChainKind;
use crate::uniformization::{Curve, MIXING_THRESHOLD, Question};
use crate::{Result, Steps, limits};

/// Up to this order the matrix is squared, which reaches any time. Past it, the law goes move by move.
const SQUARING_ORDER: usize = 512;
/// The default times end where the distance has fallen to this.
const LAST_DISTANCE: f64 = 1e-3;
/// A distance this near the threshold is at it. After whole steps, it is often exactly 1/4.
const TIE: f64 = 8.0 * f64::EPSILON;
/// There are at most so many intervals between them.
const DEFAULT_INTERVALS: f64 = 100.0;

/// A method for the law through time, from one start.
type Follow<'a> = dyn FnMut(&Question<'_>) -> Result<Curve> + 'a;

/// How a chain approaches its stationary law from one start.
pub(crate) struct MixingCurve {
    /// `squaring`, `uniformization` or `steps`.
    pub(crate) method: &'static str,
    pub(crate) times: Vec<f64>,
    pub(crate) distance: Vec<f64>,
    pub(crate) mixing_time: f64,
    pub(crate) error_bound: f64,
}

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

/// The distance from `law`, for a start in the state `from`, at the given `times` or at some that span the fall.
pub(crate) fn mixing(
    moves: &Moves,
    law: &ChainLaw,
    from: usize,
    times: Option<&Steps>,
) -> Result<MixingCurve> {
    let is_discrete = moves.chain.kind == ChainKind::Transition;
    let given_times = times
        .map(|steps| checked_times(steps, is_discrete))
        .transpose()?;
    let law_error = law.error.unwrap_or(moves.order() as f64 * f64::EPSILON);

    let law = &law.probabilities;
    let (method, mut follow): (_, Box<Follow<'_>>) = if moves.order() <= SQUARING_ORDER {
        let mut squares = Squares::new(moves, law, from)?;
        (
            "squaring",
            Box::new(move |question| squares.curve(question)),
        )
    } else {
        let stepper = Stepper::new(moves)?;
        let method = if is_discrete {
            "steps"
        } else {
            "uniformization"
        };
        (
            method,
            Box::new(move |question| stepper.curve(law, from, question)),
        )
    };
    let mut curve = |times: &[f64], level| {
        follow(&Question {
            times,
            level,
            is_discrete,
        })
    };

    let rate = if is_discrete { 1.0 } else { moves.clock_rate() };
    let times = match given_times {
        Some(times) => times,
        None => default_times(curve(&[], LAST_DISTANCE)?.time_to_level / rate, is_discrete),
    };
    let in_moves: Vec<f64> = times.iter().map(|time| time * rate).collect();
    let found = curve(
        &in_moves,
        MIXING_THRESHOLD + if is_discrete { TIE } else { 0.0 },
    )?;
    Ok(MixingCurve {
        method,
        mixing_time: found.time_to_level / rate,
        distance: found.distance,
        error_bound: found.error_bound + law_error,
        times,
    })
}

/// The times of a transition matrix are rounded to whole steps.
fn checked_times(steps: &Steps, is_discrete: bool) -> Result<Vec<f64>> {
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
