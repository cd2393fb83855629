//! The board's total variation distance to stationarity, by uniformization at the rate Λ = y_{n−1}.

use super::triangular_stretch::{self, TriangularStretch};
use super::uniformized::Uniformized;
use super::{coupling_mean, coupling_tail, law};
use crate::error::bail;
use crate::rational::nearest;
use crate::uniformization::{
    Curve, MIXING_THRESHOLD, MixingCurve, MixingQuestion, Question, SHORTEST_CURVE, STRETCH_MOVES,
    Starts, Stretch, WorstStart, follow, starts_to_try, worst_of,
};
use crate::{Board, Composition, Progress, Result, Steps, limits};

/// The fixed cost of a move, as if there were so many more states.
const OVERHEAD_STATES: f64 = 500.0;
/// A move costs about so many multiplications for each state.
const STATE_OPERATIONS: f64 = 8.0;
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
    let asked = MixingQuestion {
        starts: Starts::One(from.rank() as usize),
        times,
        level: MIXING_THRESHOLD,
        is_time_alone: false,
    };
    let curve = from_the_starts(board, &asked)?;
    Ok(Mixing {
        from,
        times: curve.times,
        distance: curve.distance,
        coupling_bound: curve.coupling_bound.unwrap_or_default(),
        mixing_time: curve.mixing_time,
        error_bound: curve.error_bound,
    })
}

/// The curve that was `asked` for, with the worst start beside it where that is cheap.
pub(crate) fn mixing_curve(board: &Board, asked: &MixingQuestion<'_>) -> Result<MixingCurve> {
    let mut curve = from_the_starts(board, asked)?;
    if curve.worst.is_none()
        && !asked.is_time_alone
        && affordable_starts(board, limits::CHEAP_WORK)? as u64 >= board.order()
    {
        let from_all = MixingQuestion {
            starts: Starts::Worst,
            is_time_alone: true,
            ..*asked
        };
        curve.worst = from_the_starts(board, &from_all)?.worst;
    }
    Ok(curve)
}

/// How many curves take about so much `work`.
fn affordable_starts(board: &Board, work: f64) -> Result<usize> {
    let moves = 2.0 * coupling_mean(board)?.mean_steps + SHORTEST_CURVE;
    Ok((work / (STATE_OPERATIONS * moves * (board.order() as f64 + OVERHEAD_STATES))) as usize)
}

fn from_the_starts(board: &Board, asked: &MixingQuestion<'_>) -> Result<MixingCurve> {
    limits::check_balls(
        board.n(),
        limits::VECTOR_BALLS,
        WORK,
        "choose a smaller n; the coupling time bounds the mixing time for any n",
    )?;

    let mean_moves = coupling_mean(board)?.mean_steps;
    let most_moves = limits::BOARD_MIXING_WORK / (board.order() as f64 + OVERHEAD_STATES);
    let time_count = asked.times.map_or(0, Steps::count) as f64;
    if 2.0 * mean_moves + time_count > most_moves {
        bail!(
            Limit,
            "mixing takes about {mean_moves:.3e} moves. Twice that, plus the number of times, is past the limit of {most_moves:.1e} at this n; lower n, or raise x0 + x1"
        );
    }

    let bound = (!asked.is_time_alone)
        .then(|| coupling_tail(board, asked.times))
        .transpose()?;
    let (times, coupling_bound) = bound.map(|bound| (bound.times, bound.tail)).unzip();
    let times = times.unwrap_or_default();
    let rate = nearest(&board.rates().y()[board.n() - 1]);
    let moves: Vec<f64> = times.iter().map(|time| time * rate).collect();
    let question = Question {
        times: &moves,
        level: asked.level,
        is_discrete: false,
    };

    let curve_from = |from: usize, progress: &Progress| -> Result<Curve> {
        let last_time = moves.iter().copied().fold(mean_moves, f64::max);
        let stage = progress.open_ended_stage("mixing", last_time.min(8.0 * mean_moves) as usize);
        if triangular_stretch::is_faster(board.n(), &moves, mean_moves) {
            let stretch = TriangularStretch::first(
                board,
                Composition::of_word(from as u64, board.n()),
                WORK,
            )?;
            return follow(stretch, &question, 4.0 * most_moves, &stage);
        }
        let chain = Uniformized::new(board.rates());
        let stretch = Stretch::first(chain, law::probabilities(board)?, from, STRETCH_MOVES);
        follow(stretch, &question, 4.0 * most_moves, &stage)
    };
    let starts = match asked.starts {
        Starts::One(from) => vec![from],
        Starts::Worst => starts_to_try(
            &law::probabilities(board)?,
            affordable_starts(board, limits::WORST_START_WORK)?,
        ),
    };
    let (curve, from) = worst_of(&starts, &board.progress, curve_from)?;

    let mixing_time = if rate > 0.0 {
        curve.time_to_level / rate
    } else {
        0.0
    };
    Ok(MixingCurve {
        method: "uniformization",
        from,
        starts: starts.len(),
        times,
        distance: curve.distance,
        coupling_bound,
        mixing_time,
        worst: (starts.len() as u64 == board.order()).then_some(WorstStart {
            start: from,
            mixing_time,
        }),
        error_bound: curve.error_bound,
    })
}
