//! The matrix of a chain from its moves, whichever kind of file lists them.
//!
//! Like M_n, the matrix is by columns: entry (to, from) is the rate of the move.

use super::cell;
use super::number::Marks;
use crate::error::{bail, quoted};
use crate::matrix::{Origin, UserEntries, Value};
use crate::{Matrix, Result};

/// About the memory that a move takes while the list is read, with two new states.
pub(super) const BYTES_PER_MOVE: f64 = 300.0;

/// One row of the list, with its states numbered in order of first appearance.
pub(super) struct Move {
    pub(super) line: usize,
    pub(super) from: u32,
    pub(super) to: u32,
    pub(super) weight: Value,
}

/// A rate or a probability. Only a generator's diagonal, which `is_idle`, may be negative.
pub(super) fn read_weight(
    cell: &str,
    marks: Marks,
    origin: Origin,
    is_idle: bool,
) -> Result<Value> {
    let weight = cell::entry(cell, marks, origin)?;
    if matches!(&weight, Value::Number(number) if number.value < 0.0) && !is_idle {
        bail!(
            Input,
            "{} is negative; the rate or probability of a move is 0 or more",
            quoted(cell)
        );
    }
    Ok(weight)
}

/// The entries of the matrix of the `moves`, whose k-th state is the one numbered `order[k]`.
pub(super) fn assemble(
    moves: Vec<Move>,
    order: &[usize],
    is_generator: bool,
) -> Result<UserEntries> {
    Matrix::check_shape(order.len() as u64, order.len() as u64)?;
    let mut index_of = vec![0; order.len()];
    for (index, &state) in order.iter().enumerate() {
        index_of[state] = index as u32;
    }

    // Each rate also stands on the diagonal with the opposite sign, where duplicates are summed exactly.
    let count = moves.len();
    let mut entries = UserEntries::zeroed(if is_generator { 2 * count } else { count })?;
    for (at, step) in moves.into_iter().enumerate() {
        let column = index_of[step.from as usize];
        if is_generator {
            entries.set(count + at, column, column, step.weight.negated())?;
        }
        entries.set_move(at, index_of[step.to as usize], column, step.weight)?;
    }
    Ok(entries)
}
