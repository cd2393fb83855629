//! The stationary law of a chain for which no recurrence is known: a matrix, or the infinite-bin model.

use dashu_ratio::RBig;

use super::states::{Names, States, WholeLaw};
use crate::analysis::routes::modular;
use crate::analysis::{
    Answer, Process, Source, StationaryOptions, StationaryResult, StationarySummary, Subject,
};
use crate::chain::{self, ChainLaw, Moves};
use crate::error::bail;
use crate::probability::{Law, Marginals};
use crate::rational::nearest;
use crate::{Board, Model, Rational, Result, limits, text};

/// A model's band is as wide as its matrix, and iteration settles soon. So elimination stops at this order.
const MODEL_ELIMINATION_ORDER: usize = 1 << 11;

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
        .then(|| exact_law(subject, &moves))
        .transpose()?;
    let law = match &exact {
        Some(exact) => moves.rounded_law(exact),
        None => law(subject, &moves)?,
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
            "two runs of the iteration from different starts put the law's error at {}, in all; far smaller probabilities may have no correct digit",
            text::short(error)
        );
        answer.note("iterated_law", message);
    }
    Ok(answer)
}

pub(super) fn law(subject: &Subject, moves: &Moves) -> Result<ChainLaw> {
    moves.law(match subject.source {
        Source::Model(_) => MODEL_ELIMINATION_ORDER,
        Source::Matrix(_) => limits::SOLVER_ORDER,
    })
}

fn exact_law(subject: &Subject, moves: &Moves) -> Result<Vec<Rational>> {
    if let Source::Model(board) = &subject.source {
        let limit = MODEL_ELIMINATION_ORDER;
        limits::check_order(
            board.order(),
            limit,
            "an exact law of this model",
            "leave --exact out",
        )?;
    }
    let integers = modular::integers(subject)?;
    let column = |column: usize| {
        let entry = move |(row, value): (usize, RBig)| (row, column, value);
        integers.column(column).into_iter().map(entry)
    };
    chain::exact_law(moves, (0..integers.order()).flat_map(column))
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

    if let Source::Model(board) = &subject.source {
        let marginals = marginals(board, moves, law)?;
        summary.process = Some(Process::Balls);
        summary.front_speed = Some(speed_of_infinite_bin(board, &marginals));
        summary.marginals = Some(marginals);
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

fn marginals(board: &Board, moves: &Moves, law: &ChainLaw) -> Result<Marginals> {
    let classes = moves.classes.members.len();
    if classes > 1 {
        bail!(
            Input,
            "at these rates the chain has {classes} closed classes, so there is no unique stationary law; make x0 positive"
        );
    }
    let law = Law {
        n: board.n(),
        probabilities: law.probabilities.clone(),
        residual: law.residual,
        underflow: law.underflow,
    };
    Ok(law.marginals())
}

/// The mean rate at which new bins open.
pub(crate) fn front_speed(board: &Board) -> Result<f64> {
    if board.model() == Model::HilbertGalton {
        // The move T_0 opens a bin, and has the same rate in every state.
        return Ok(nearest(&board.rates().x()[0]));
    }
    let subject = Subject::from(board.clone());
    let moves = subject.moves()?;
    let marginals = marginals(board, &moves, &law(&subject, &moves)?)?;
    Ok(speed_of_infinite_bin(board, &marginals))
}

/// A bin opens when the ball that is drawn is in the first bin. With c balls there, that has the rate y_{c−1}.
fn speed_of_infinite_bin(board: &Board, marginals: &Marginals) -> f64 {
    let chances = marginals.first_bin[1..].iter();
    chances
        .zip(board.rates().y())
        .map(|(chance, rate)| chance * nearest(&rate))
        .sum()
}

/// Says so if the lines of a matrix miss their sums by the rounding of its entries.
pub(super) fn note_misses<T>(
    answer: &mut Answer<T>,
    subject: &Subject,
    moves: &Moves,
) -> Result<()> {
    let Source::Matrix(given) = &subject.source else {
        return Ok(());
    };
    let miss = given
        .matrix
        .misses(Some(moves.chain))?
        .into_iter()
        .fold(0.0, f64::max);
    if miss > 0.0 {
        let message = format!(
            "the entries are rounded, and a line misses its sum by up to {}; the diagonal was taken to make up for that",
            text::short(miss)
        );
        answer.note("rounded_chain", message);
    }
    Ok(())
}
