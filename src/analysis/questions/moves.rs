//! The moves out of one state of the board: a column of M_n, told as balls and bins.

use serde::Serialize;

use crate::analysis::{Answer, Process, State, Subject};
use crate::{Composition, Rational, Result};

/// The result of [`moves`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct StateMoves {
    /// The state.
    pub from: Composition,
    /// Each move that changes it.
    pub moves: Vec<Move>,
}

/// The move T_j: a ball drops into bin j, or for j = 0 into a new first bin, and the last ball leaves.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Move {
    /// The j.
    pub bin: usize,
    /// x_j.
    pub rate: Rational,
    /// The state after it.
    pub to: Composition,
}

/// The moves out of the state `from`, or of the one with all balls in one bin.
pub fn moves(subject: &Subject, from: Option<&State>) -> Result<Answer<StateMoves>> {
    let board = subject.board_for("moves")?;
    let from = match from
        .cloned()
        .map_or_else(|| State::start(Process::Balls, board), Ok)?
    {
        State::Balls(composition) => composition,
        other => return Err(other.is_foreign()),
    };
    from.check_balls(board.n())?;

    let drop_into = |(bin, rate)| Move {
        bin,
        rate,
        to: from.apply(bin),
    };
    let all = board
        .rates()
        .values()
        .into_iter()
        .take(board.n())
        .enumerate()
        .map(drop_into);
    let moves = all.filter(|found| found.to != from).collect();
    Ok(subject.answer(StateMoves { from, moves }))
}
