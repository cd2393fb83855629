//! The paper's results on the grand coupling.

use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

use super::{Case, Size, Statement};
use crate::board::Form;
use crate::matrix::{Columns, Generator};
use crate::probability::couple;
use crate::{Board, Composition, Result};

const EVERY_START: &str = "running every start";
/// How many random sequences of moves are tried.
const SEQUENCES: usize = 40;
/// The moves in a sequence, for each ball. That is enough for most of them to couple.
const MOVES_PER_BALL: usize = 5;

pub(super) const STATEMENTS: [Statement; 2] = [
    Statement {
        name: "Example 2.9",
        claim: "the moves 1,2,0,1 couple at the third",
        against: EVERY_START,
        size: Size::Exactly(3),
        positive: 0,
        holds: example,
    },
    Statement {
        name: "Proposition 2.10",
        claim: "starts couple at the (n-1)th effective move",
        against: EVERY_START,
        size: Size::Between(3, 12),
        positive: 0,
        holds: proposition,
    },
];

/// For each move, where it takes each state. It is read off the matrix: the row in which x_j stands.
fn moves_of(board: &Board) -> Result<Vec<Vec<usize>>> {
    let m: Generator<Form> = Generator::of_board(board)?;
    let unmoved: Vec<usize> = (0..m.order()).collect();

    let mut targets = vec![unmoved.clone(); board.n()];
    for state in unmoved {
        for (row, form) in m.entries(state) {
            if row as usize == state {
                continue;
            }
            for (j, _) in form.terms() {
                targets[j][state] = row as usize;
            }
        }
    }
    Ok(targets)
}

/// Where all the starts are after each of the `moves`.
fn trajectories(targets: &[Vec<usize>], moves: &[usize]) -> Vec<Vec<usize>> {
    let mut states: Vec<usize> = (0..targets[0].len()).collect();
    let mut history = Vec::new();
    for &j in moves {
        for state in &mut states {
            *state = targets[j][*state];
        }
        history.push(states.clone());
    }
    history
}

/// After how many of the `moves` all starts are in one state, if they ever are.
fn coupling_time(targets: &[Vec<usize>], moves: &[usize]) -> Option<usize> {
    let have_met = |states: &Vec<usize>| states.iter().all(|&state| state == states[0]);
    let last_move = trajectories(targets, moves).iter().position(have_met)?;
    Some(last_move + 1)
}

fn example(case: &Case) -> Result<bool> {
    let moves = [1, 2, 0, 1];
    // The four starts after each move.
    let paper = [
        ["2,1", "2,1", "3", "3"],
        ["2,1", "2,1", "3", "3"],
        ["1,2", "1,2", "1,2", "1,2"],
        ["2,1", "2,1", "2,1", "2,1"],
    ];

    let rank = |state: &str| Ok(state.parse::<Composition>()?.rank() as usize);
    let mut claimed = Vec::new();
    for states in paper {
        claimed.push(states.into_iter().map(rank).collect::<Result<Vec<_>>>()?);
    }

    let found = trajectories(&moves_of(&case.actual)?, &moves);
    Ok(found == claimed && couple(3, &moves)?.coupling_time == Some(3))
}

/// [`couple`] counts effective moves, as the proposition does, and follows no state.
fn proposition(case: &Case) -> Result<bool> {
    let n = case.stated.n();
    let targets = moves_of(&case.actual)?;
    let mut random = ChaCha8Rng::seed_from_u64(case.seed);

    for _ in 0..SEQUENCES {
        let moves: Vec<usize> = (0..MOVES_PER_BALL * n)
            .map(|_| random.random_range(0..n))
            .collect();
        if coupling_time(&targets, &moves) != couple(n, &moves)?.coupling_time {
            return Ok(false);
        }
    }
    Ok(true)
}
