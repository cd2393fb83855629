//! The method for the stationary law of a chain without closed forms, and the speed of a model's front under it.

use dashu_ratio::RBig;

use crate::analysis::Subject;
use crate::chain::{self, Absorption, ChainLaw, Fate, Moves};
use crate::error::bail;
use crate::rational::nearest;
use crate::{Board, Rational, Result, limits};

/// A model's band is as wide as its matrix, and iteration settles soon. So elimination stops at this order.
const MODEL_ELIMINATION_ORDER: usize = 1 << 11;

/// By elimination where that is cheap, and else by iteration.
pub(crate) fn law(subject: &Subject, moves: &Moves) -> Result<ChainLaw> {
    moves.law(match subject.model() {
        Some(_) => MODEL_ELIMINATION_ORDER,
        None => limits::SOLVER_ORDER,
    })
}

/// By elimination in fractions.
pub(crate) fn exact_law(subject: &Subject, moves: &Moves) -> Result<Vec<Rational>> {
    chain::exact_law(moves, exact_entries(subject)?)
}

/// The chances and mean times of hitting from the `starts`, by the same.
pub(crate) fn exact_fates(
    subject: &Subject,
    absorption: &Absorption<'_>,
    starts: &[usize],
) -> Result<Vec<Fate<RBig>>> {
    chain::exact_fates(absorption, exact_entries(subject)?, starts)
}

/// Each (row, column, value) as it is written.
fn exact_entries(subject: &Subject) -> Result<impl Iterator<Item = (usize, usize, RBig)>> {
    if subject.model().is_some() {
        limits::check_order(
            subject.order(),
            MODEL_ELIMINATION_ORDER,
            "fractions for this model",
            "leave --exact out",
        )?;
    }
    let integers = subject.integers()?;
    let order = integers.order();
    let column = move |column: usize| {
        let entry = move |(row, value): (usize, RBig)| (row, column, value);
        integers.column(column).into_iter().map(entry)
    };
    Ok((0..order).flat_map(column))
}

/// The mean rate at which new bins open.
pub(crate) fn front_speed(subject: &Subject) -> Result<f64> {
    if let Some(board) = subject.closed_forms() {
        return Ok(front_speed_of_board(board));
    }
    let model = subject.model_for("the speed of the front")?;
    let moves = subject.moves()?;
    front_speed_under(model, &moves, &law(subject, &moves)?)
}

/// The move T_0 opens a bin, and on the board it has the same rate in every state.
pub(crate) fn front_speed_of_board(board: &Board) -> f64 {
    nearest(&board.rates().x()[0])
}

/// The mean rate of T_0 under the `law` of any `model`. Fails if that law is not unique.
pub(crate) fn front_speed_under(model: &Board, moves: &Moves, law: &ChainLaw) -> Result<f64> {
    let classes = moves.classes.members.len();
    if classes > 1 {
        bail!(
            Input,
            "at these rates the chain has {classes} closed classes, so there is no unique stationary law; make x0 positive"
        );
    }

    let rates: Vec<f64> = model.rates().x().iter().map(nearest).collect();
    let mut driven = vec![0; model.n()];
    let mut speed = 0.0;
    for (word, probability) in (0..).zip(&law.probabilities) {
        (model.model().definition().moves_of_rates)(word, &mut driven);
        let opening = rates.iter().zip(&driven).filter(|&(_, &j)| j == 0);
        speed += probability * opening.map(|(rate, _)| rate).sum::<f64>();
    }
    Ok(speed)
}
