//! The board's total variation distance to stationarity, by uniformization at the rate Λ = y_{n−1}.

use super::triangular_stretch::{self, TriangularStretch};
use super::uniformized::Uniformized;
use super::{coupling_mean, coupling_tail, law};
use crate::error::bail;
use crate::rational::nearest;
use crate::uniformization::{MIXING_THRESHOLD, Question, STRETCH_MOVES, Stretch, follow};
use crate::{Board, Composition, Result, Steps, limits};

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
    let most_moves = limits::BOARD_MIXING_WORK / (board.order() as f64 + OVERHEAD_STATES);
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
    let question = Question {
        times: &moves,
        level: MIXING_THRESHOLD,
        is_discrete: false,
    };
    let last_time = moves.iter().copied().fold(mean_moves, f64::max);
    let stage = board
        .progress
        .stage("mixing", last_time.min(8.0 * mean_moves) as usize);
    let curve = if triangular_stretch::is_faster(board.n(), &moves, mean_moves) {
        follow(
            TriangularStretch::first(board, from, WORK)?,
            &question,
            4.0 * most_moves,
            &stage,
        )?
    } else {
        let chain = Uniformized::new(board.rates());
        let stretch = Stretch::first(
            chain,
            law::probabilities(board)?,
            from.rank() as usize,
            STRETCH_MOVES,
        );
        follow(stretch, &question, 4.0 * most_moves, &stage)?
    };

    Ok(Mixing {
        from,
        times: bound.times,
        distance: curve.distance,
        coupling_bound: bound.tail,
        mixing_time: if rate > 0.0 {
            curve.time_to_level / rate
        } else {
            0.0
        },
        error_bound: curve.error_bound,
    })
}
