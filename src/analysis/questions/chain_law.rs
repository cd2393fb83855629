//! The stationary law of a chain for which no recurrence is known: a matrix, or a model other than the board.

use super::states::{Names, States, WholeLaw};
use crate::analysis::routes::laws;
use crate::analysis::{
    Answer, Process, State, StationaryOptions, StationaryResult, StationarySummary, Subject,
};
use crate::chain::{ChainLaw, Moves};
use crate::matrix::ChainKind;
use crate::probability::{Law, Marginals};
use crate::{Board, Composition, Result, text};

pub(crate) fn stationary(
    subject: &Subject,
    options: &StationaryOptions,
) -> Result<Answer<StationaryResult>> {
    if options.symbolic || options.process != Process::Balls {
        subject.board_for(if options.symbolic {
            "a symbolic law"
        } else {
            "--process"
        })?;
    }
    let index = options
        .state
        .as_ref()
        .map(|state| subject.index_of(state))
        .transpose()?;
    let moves = subject.moves()?;
    moves.check_direction_for_law()?;

    let exact = options
        .exact
        .then(|| laws::exact_law(subject, &moves))
        .transpose()?;
    let law = match &exact {
        Some(exact) => moves.rounded_law(exact),
        None => laws::law(subject, &moves)?,
    };
    let (summary, names) = describe(subject, &moves, &law)?;
    let states = States::whole(WholeLaw {
        names,
        probabilities: law.probabilities,
        exact,
    });

    let mut answer = subject.answer(match index {
        Some(index) => StationaryResult::of_states(summary, vec![states.entry(index)]),
        None => StationaryResult {
            summary,
            complete: Some(true),
            states,
        },
    });
    note_misses(&mut answer, subject, &moves)?;
    if let Some(error) = law.error {
        let message = format!(
            "the law's total error is about {}, judging by two runs of the iteration from different starts; far smaller probabilities may have no correct digit",
            text::short(error)
        );
        answer.note("iterated_law", message);
    }
    Ok(answer)
}

fn describe(
    subject: &Subject,
    moves: &Moves,
    law: &ChainLaw,
) -> Result<(StationarySummary, Names)> {
    let mut summary = StationarySummary {
        method: law.method,
        residual: Some(law.residual),
        underflow: Some(law.underflow),
        law_error: law.error,
        ..StationarySummary::default()
    };

    if let Some(board) = subject.model() {
        summary.front_speed = Some(laws::front_speed_under(board, moves, law)?);
        summary.process = Some(Process::Balls);

        summary.marginals = Some(marginals(board, law));
        return Ok((summary, Names::Compositions(board.n())));
    }

    let mut classes = vec![None; moves.order()];
    for (class, members) in (1..).zip(&moves.classes.members) {
        for &state in members {
            classes[state] = Some(class);
        }
    }
    summary.chain = Some(moves.chain.kind);
    summary.by = Some(moves.chain.direction);
    summary.closed_classes = Some(moves.classes.members.len());
    Ok((summary, Names::Labels(subject.labels(), classes)))
}

fn marginals(board: &Board, law: &ChainLaw) -> Marginals {
    let law = Law {
        n: board.n(),
        probabilities: law.probabilities.clone(),
        residual: law.residual,
        underflow: law.underflow,
    };
    law.marginals()
}

/// The state of each index.
pub(super) fn state_names(subject: &Subject) -> impl Fn(usize) -> State + use<> {
    let balls = subject.model().map(Board::n);
    let labels = if balls.is_some() {
        Vec::new()
    } else {
        subject.labels()
    };
    move |index| match balls {
        Some(n) => State::Balls(Composition::of_word(index as u64, n)),
        None => State::Named(labels[index].clone()),
    }
}

/// Says so if some state's moves to others have probabilities that sum to more than 1, which no diagonal makes up for.
pub(super) fn note_slowing<T>(answer: &mut Answer<T>, moves: &Moves) {
    const ROUNDING: f64 = 1e-12;
    let largest = moves.clock_rate();
    if moves.chain.kind == ChainKind::Transition && largest > 1.0 + ROUNDING {
        let message = format!(
            "one state's moves to others sum to {0}, which is more than 1. So the moves of all states were divided by {0}, which keeps the stationary law; to divide the moves of each state by their own sum instead, give --normalize",
            text::number(largest)
        );
        answer.note("rounded_chain", message);
    }
}

/// Says so if the lines of a matrix miss their sums by the rounding of its entries.
pub(super) fn note_misses<T>(
    answer: &mut Answer<T>,
    subject: &Subject,
    moves: &Moves,
) -> Result<()> {
    let Some(given) = subject.given() else {
        return Ok(());
    };
    let miss = given
        .matrix
        .misses(Some(moves.chain))?
        .into_iter()
        .fold(0.0, f64::max);
    if miss > 0.0 {
        let message = format!(
            "the entries are rounded, and the sum of a row or column is off by up to {}; the diagonal was adjusted to make up for that",
            text::short(miss)
        );
        answer.note("rounded_chain", message);
    }
    Ok(())
}
