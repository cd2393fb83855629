//! The total variation distance to stationarity, by Jensen's uniformization.
//!
//! With P = I + M/Λ and Λ = y_{n−1}, e^{tM} is the Poisson(Λt) mixture of the powers of P. Time goes
//! in stretches. One set of powers P^k·δ, where δ is the law at the stretch's start minus π, serves every
//! time within it.

use super::deviation::Deviation;
use super::stretch::{STRETCH_MOVES, Stretch};
use super::triangular_stretch::{self, TriangularStretch};
use super::{coupling_mean, coupling_tail};
use crate::error::bail;
use crate::rational::nearest;
use crate::{Board, Composition, Result, Steps, limits};

/// The distance that defines the mixing time.
pub(crate) const MIXING_THRESHOLD: f64 = 0.25;
/// The distance never rises. Once it is below this, it is reported as 0.
const NEGLIGIBLE_DISTANCE: f64 = 1e-14;
/// The cap on moves times states. That is some minutes.
const MAX_WORK: f64 = 5e10;
/// The fixed cost of a move, as if there were so many more states.
const OVERHEAD_STATES: f64 = 500.0;
const WORK: &str = "the mixing curve";

/// How Y approaches its stationary law from one start.
#[derive(Clone, Debug, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Mixing {
    /// The start.
    pub from: Composition,
    /// The times t.
    pub times: Vec<f64>,
    /// The total variation distance at each.
    pub distance: Vec<f64>,
    /// The chance that the grand coupling takes longer than t, which bounds the distance from any start.
    pub coupling_bound: Vec<f64>,
    /// When the distance falls to 1/4.
    pub mixing_time: f64,
    /// A bound on the absolute error of each distance: the Poisson tails left out, and rounding.
    pub error_bound: f64,
}

/// The distance to stationarity from `from`, at the given `times` or at some that span the fall.
///
/// A few passes over the states for each move drawn, and at most 600 bytes for each state. Fails past
/// [`limits::VECTOR_BALLS`], and where x_0 + x_1 is so small that the moves are too many to follow.
pub fn mixing(board: &Board, from: Composition, times: Option<&Steps>) -> Result<Mixing> {
    from.check_balls(board.n())?;
    limits::check_balls(
        board.n(),
        limits::VECTOR_BALLS,
        WORK,
        "choose a smaller n; the coupling time bounds it for any n",
    )?;

    let mean_moves = coupling_mean(board)?.mean_steps;
    let most_moves = max_moves(board);
    let time_count = times.map_or(0, Steps::count) as f64;
    if 2.0 * mean_moves + time_count > most_moves {
        bail!(
            Limit,
            "mixing takes about {mean_moves:.3e} moves, and the limit on moves and times at this n is {most_moves:.1e}; lower n, or raise x0 + x1"
        );
    }

    let bound = coupling_tail(board, times)?;
    let rate = nearest(&board.rates().y()[board.n() - 1]);
    let moves: Vec<f64> = bound.times.iter().map(|time| time * rate).collect();
    let curve = if triangular_stretch::is_faster(board.n(), &moves, mean_moves) {
        let stretch = TriangularStretch::first(board, from, WORK)?;
        follow(board, stretch, &moves, mean_moves)?
    } else {
        let stretch = Stretch::first(board, from, WORK)?;
        follow(board, stretch, &moves, mean_moves)?
    };

    Ok(Mixing {
        from,
        times: bound.times,
        distance: curve.distance,
        coupling_bound: bound.tail,
        mixing_time: curve.moves_to_mix.map_or(0.0, |moves| moves / rate),
        error_bound: curve.error_bound,
    })
}

/// The moves that [`MAX_WORK`] pays for on this board.
fn max_moves(board: &Board) -> f64 {
    MAX_WORK / (board.order() as f64 + OVERHEAD_STATES)
}

/// The distance to stationarity, with time counted in mean moves: Λt.
struct Curve {
    distance: Vec<f64>,
    /// When it falls to the threshold. `None` if it starts there or below.
    moves_to_mix: Option<f64>,
    error_bound: f64,
}

/// Goes from stretch to stretch, until the chain has mixed and the distance at all `moves` is known.
fn follow(
    board: &Board,
    mut stretch: impl Deviation,
    moves: &[f64],
    coupling_moves: f64,
) -> Result<Curve> {
    let last_time = moves.iter().copied().fold(coupling_moves, f64::max);
    let expected_moves = last_time.min(8.0 * coupling_moves);
    let stage = board.progress.stage("mixing", expected_moves as usize);

    // The indices of the times that are not reached yet, the earliest last.
    let mut pending: Vec<usize> = (0..moves.len()).collect();
    pending.sort_by(|&a, &b| moves[b].total_cmp(&moves[a]));

    let mut distance = vec![0.0; moves.len()];
    let mut moves_to_mix = None;
    let mut start = 0.0;
    let mut at_start = stretch.distance(0.0);
    let mut has_mixed = at_start <= MIXING_THRESHOLD;

    while at_start > NEGLIGIBLE_DISTANCE && !(has_mixed && pending.is_empty()) {
        if start > 4.0 * max_moves(board) {
            bail!(
                Limit,
                "the last time is more than {start:.1e} moves away, past the limit at this n; give earlier times"
            );
        }
        stretch.compute_powers();

        let later_count = pending.partition_point(|&i| moves[i] > start + STRETCH_MOVES);
        let due = pending.split_off(later_count);
        let offsets: Vec<f64> = due
            .iter()
            .map(|&i| (moves[i] - start).clamp(0.0, STRETCH_MOVES))
            .collect();
        for (&i, value) in due.iter().zip(stretch.distances(&offsets)) {
            distance[i] = value;
        }

        let at_end = stretch.mix_to_the_end();
        if !has_mixed && at_end <= MIXING_THRESHOLD {
            moves_to_mix = Some(start + stretch.crossing(MIXING_THRESHOLD, at_start, at_end));
            has_mixed = true;
        }

        stretch.advance();
        start += STRETCH_MOVES;
        at_start = at_end;
        stage.advance(STRETCH_MOVES as usize);
    }

    let stretches = 1.0 + start / STRETCH_MOVES;
    let error_bound = NEGLIGIBLE_DISTANCE + stretch.error_bound(board.n()) * stretches;
    Ok(Curve {
        distance,
        moves_to_mix,
        error_bound,
    })
}
