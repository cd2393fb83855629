//! The irreducible diagonal blocks of a matrix, whose eigenvalues together are its own.

use std::borrow::Cow;

use super::request::{Extremal, Request};
use crate::matrix::{Components, Convention};
use crate::{Matrix, Result};

/// What rounding leaves open of a rate of killing, which is a difference, relative to the norm.
const KILLING_ROUNDING: f64 = 2.0 * f64::EPSILON;

pub(super) struct Block<'a> {
    pub matrix: Cow<'a, Matrix>,
    /// How the whole matrix is a chain, which may be killed.
    pub chain: Option<Convention>,
    /// For a chain, the rate at which each state leaves the block.
    pub losses: Vec<f64>,
    /// By how much its diagonal may be off.
    pub miss: f64,
}

impl Block<'_> {
    pub fn is_transient(&self) -> bool {
        self.losses.iter().any(|&loss| loss > 0.0)
    }

    /// A block of order 1 is its eigenvalue.
    pub fn of_one_entry(&self) -> Extremal {
        let entry = self.matrix.get(0, 0);
        let mut found = Extremal::empty();
        found.push(entry.into(), f64::EPSILON * entry.abs() + self.miss);
        found
    }
}

/// What `solve` finds in each block of `matrix`.
pub(super) fn each(
    matrix: &Matrix,
    solve: impl Fn(&Block<'_>) -> Result<Option<Extremal>>,
) -> Result<Vec<Extremal>> {
    let components = Components::of(matrix)?;
    let whole = matrix.chain()?;
    let mut misses = matrix.misses(whole)?;
    let mut losses = vec![0.0; matrix.order()];

    let mut chain = whole;
    if whole.is_none()
        && let Some(killed) = matrix.chain_or_killed()?
    {
        chain = Some(killed);
        losses = matrix.killing(killed)?;
        misses.fill(KILLING_ROUNDING * matrix.norm_bound());
    }
    if let Some(chain) = chain {
        for (row, column, rate) in matrix.nonzero_entries() {
            if components.of_index[row] != components.of_index[column] {
                losses[chain.direction.line(row, column)] += rate;
            }
        }
    }

    let mut parts = Vec::new();
    for members in components.members() {
        parts.extend(solve(&Block {
            matrix: matrix.restricted_to(&members)?,
            chain,
            losses: members.iter().map(|&state| losses[state]).collect(),
            miss: members
                .iter()
                .fold(0.0, |miss, &state| misses[state].max(miss)),
        })?);
    }
    Ok(parts)
}

/// The wanted eigenvalues among those of all `parts`.
///
/// The k-th true key lies between the k-th of the lower ends of the errors and the k-th of their upper ends.
pub(super) fn merged(mut parts: Vec<Extremal>, request: &Request) -> Extremal {
    if parts.len() == 1 {
        return parts.swap_remove(0);
    }

    let mut whole = Extremal::empty();
    let mut values = Vec::new();
    let mut errors = Vec::new();
    let mut lower_ends = Vec::new();
    let mut upper_ends = Vec::new();
    for part in &parts {
        // Within a part, no eigenvalue lies ahead of the one before it.
        let mut upper_end = f64::INFINITY;
        for (value, &error) in part.values().into_iter().zip(&part.errors) {
            upper_end = upper_end.min(request.wanted.key(value) + error);
            upper_ends.push(upper_end);
            lower_ends.push(request.wanted.key(value) - error);
            values.push(value);
            errors.push(error);
        }
        whole.residual = whole.residual.max(part.residual);
        whole.largest_condition = whole.largest_condition.max(part.largest_condition);
        whole.products += part.products;
        whole.solves += part.solves;
        whole.converged &= part.converged;
    }
    lower_ends.sort_by(|a, b| b.total_cmp(a));
    upper_ends.sort_by(|a, b| b.total_cmp(a));

    for (rank, index) in request.wanted.ranking(&values).into_iter().enumerate() {
        if rank >= request.count && values[index].im >= 0.0 {
            break;
        }
        let key = request.wanted.key(values[index]);
        let of_rank = (upper_ends[rank] - key).max(key - lower_ends[rank]);
        whole.push(values[index], errors[index].max(of_rank).min(f64::MAX));
    }
    whole
}
