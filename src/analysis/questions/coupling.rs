//! The grand coupling time: its mean and its law, or its value for given moves.

use serde::Serialize;
use serde::ser::{SerializeMap, Serializer};

use crate::analysis::{Answer, Subject};
use crate::probability::{self, CouplingMean, CouplingTail};
use crate::{Composition, Result, Steps};

/// Unless it is asked for, the law is left out where it takes more operations than this.
const QUICK_WORK: f64 = 1e8;
/// The operations for one move, beside the n² for the states of the coupling.
const MOVE_OVERHEAD: usize = 50;
/// The largest n whose trajectories are listed.
const LARGEST_LISTED: usize = 6;

/// Whether and where to find the law of the coupling time.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct CouplingOptions {
    /// The times. By default until the tail is 1e-3.
    pub times: Option<Steps>,
    /// Whether to find the law even where that is slow. Giving times does the same.
    pub law: bool,
}

/// The result of [`couple`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct CouplingResult {
    /// `absorption`.
    pub method: &'static str,
    /// The mean time, and the mean number of moves.
    #[serde(flatten)]
    pub mean: CouplingMean,
    /// The law, unless it was left out.
    #[serde(flatten, serialize_with = "lists_or_nulls")]
    pub law: Option<CouplingTail>,
}

/// The result of [`couple_moves`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct MovesResult {
    /// `effective moves`.
    pub method: &'static str,
    /// After how many moves all starts agree. `None` if the moves end first.
    pub coupling_time: Option<usize>,
    /// The j of each move T_j.
    pub moves: Vec<usize>,
    /// Whether each was effective.
    pub effective: Vec<bool>,
    /// The path from each start, up to n = 6.
    pub trajectories: Option<Vec<Vec<Composition>>>,
}

/// The mean of the board's grand coupling time, and its law where that is quick or asked for.
pub fn couple(subject: &Subject, options: &CouplingOptions) -> Result<Answer<CouplingResult>> {
    let board = subject.board_for("the grand coupling")?;
    let mean = probability::coupling_mean(board)?;

    let work = mean.mean_steps * (board.n().pow(2) + MOVE_OVERHEAD) as f64;
    let mut law = None;
    if options.law || options.times.is_some() || work <= QUICK_WORK {
        law = Some(probability::coupling_tail(board, options.times.as_ref())?);
    }

    let mut answer = subject.answer(CouplingResult {
        method: "absorption",
        mean,
        law,
    });
    if answer.law.is_none() {
        let message = "the law is left out, as coupling takes very many moves here; give --times to compute it anyway, up to the limit on moves";
        answer.note("left_out", message);
    }
    Ok(answer)
}

/// Applies the `moves` T_j to every start of the board, and says when they have all met.
pub fn couple_moves(subject: &Subject, moves: &[usize]) -> Result<Answer<MovesResult>> {
    let board = subject.board_for("the grand coupling")?;
    let n = board.n();
    let coupling = probability::couple(n, moves)?;

    let trajectory = |rank: u64| {
        let mut state = Composition::of_word(rank, n);
        let mut path = vec![state];
        for &j in moves {
            state = state.apply(j);
            path.push(state);
        }
        path
    };
    let trajectories =
        (n <= LARGEST_LISTED).then(|| (0..board.order()).rev().map(trajectory).collect());

    Ok(subject.answer(MovesResult {
        method: "effective moves",
        coupling_time: coupling.coupling_time,
        moves: moves.to_vec(),
        effective: coupling.effective,
        trajectories,
    }))
}

fn lists_or_nulls<S: Serializer>(
    law: &Option<CouplingTail>,
    serializer: S,
) -> std::result::Result<S::Ok, S::Error> {
    if let Some(law) = law {
        return law.serialize(serializer);
    }
    let mut map = serializer.serialize_map(None)?;
    for key in ["times", "tail", "density"] {
        map.serialize_entry(key, &())?;
    }
    map.end()
}
