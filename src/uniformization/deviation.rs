//! Following the deviation from the stationary law, from one stretch of time to the next.

use super::crossing::crossing;
use crate::Result;
use crate::error::bail;
use crate::progress::Stage;

/// The distance never rises. Once it is below this, or within its error, it is reported as 0.
const NEGLIGIBLE_DISTANCE: f64 = 1e-14;

/// The deviation δ from the stationary law, in a stretch that moves through time.
pub(crate) trait Deviation {
    /// The mean moves in this stretch.
    fn length(&self) -> f64;

    /// What a stretch so far can add to the error of a distance: the Poisson tails left out, and rounding.
    fn error_bound(&self) -> f64;

    /// Computes the P^k·δ. Until then, only the distance at offset 0 is known.
    fn compute_powers(&mut self) -> Result<()>;

    /// The distance at each of the `offsets`.
    fn distances(&self, offsets: &[f64]) -> Vec<f64>;

    /// Finds δ at the stretch's end, and returns the distance there.
    fn mix_to_the_end(&mut self) -> f64;

    /// Starts the next stretch where [`Self::mix_to_the_end`] left this one.
    fn advance(&mut self);

    /// The distance after a mean of `offset` moves into the stretch.
    fn distance(&self, offset: f64) -> f64 {
        self.distances(&[offset])[0]
    }
}

/// What is asked of a curve. Its times are mean moves.
pub(crate) struct Question<'a> {
    pub(crate) times: &'a [f64],
    /// The distance whose time is wanted.
    pub(crate) level: f64,
    /// Whether time goes in whole steps.
    pub(crate) is_discrete: bool,
}

/// The answer to a [`Question`].
pub(crate) struct Curve {
    pub(crate) distance: Vec<f64>,
    /// When it falls to the level. 0 if it starts there or below.
    pub(crate) time_to_level: f64,
    pub(crate) error_bound: f64,
}

/// Goes from stretch to stretch, until the level is reached and all distances are known. Fails past `most_moves`.
pub(crate) fn follow(
    mut stretch: impl Deviation,
    question: &Question<'_>,
    most_moves: f64,
    stage: &Stage<'_>,
) -> Result<Curve> {
    let Question {
        times,
        level,
        is_discrete,
    } = *question;

    // The indices of the times that are not reached yet, the earliest last.
    let mut pending: Vec<usize> = (0..times.len()).collect();
    pending.sort_by(|&a, &b| times[b].total_cmp(&times[a]));

    let mut distance = vec![0.0; times.len()];
    let mut start = 0.0;
    let mut stretches = 1.0;
    let mut at_start = stretch.distance(0.0);
    let mut time_to_level = (at_start <= level).then_some(0.0);
    let mut neglected = NEGLIGIBLE_DISTANCE;

    while time_to_level.is_none() || !pending.is_empty() {
        if time_to_level.is_some()
            && at_start <= NEGLIGIBLE_DISTANCE.max(stretch.error_bound() * stretches)
        {
            neglected = neglected.max(at_start);
            break;
        }
        if start > most_moves {
            bail!(
                Limit,
                "the curve needs more than {most_moves:.1e} moves, past the limit at this size; give earlier times, or see the timescale in spectrum"
            );
        }
        stretch.compute_powers()?;
        let length = stretch.length();

        let later_count = pending.partition_point(|&i| times[i] > start + length);
        let due = pending.split_off(later_count);
        let offsets: Vec<f64> = due
            .iter()
            .map(|&i| (times[i] - start).clamp(0.0, length))
            .collect();
        for (&i, value) in due.iter().zip(stretch.distances(&offsets)) {
            distance[i] = value;
        }

        let at_end = stretch.mix_to_the_end();
        if time_to_level.is_none() && at_end <= level {
            let excess = |offset| stretch.distance(offset) - level;
            time_to_level = Some(
                start
                    + crossing(
                        length,
                        [at_start - level, at_end - level],
                        is_discrete,
                        excess,
                    ),
            );
        }

        stretch.advance();
        start += length;
        stretches += 1.0;
        at_start = at_end;
        stage.advance(length as usize);
    }

    Ok(Curve {
        distance,
        time_to_level: time_to_level.unwrap_or(0.0),
        error_bound: neglected + stretch.error_bound() * stretches,
    })
}
