//! The stationary law of an irreducible chain, by the elimination that never subtracts.

use crate::elimination::{Fronts, Ordering, PositiveFactors};
use crate::wide::Wide;
use crate::{Matrix, Result};

/// An order in which to eliminate, if that costs no more than a dense matrix of `dense_order` does in its band,
/// or the graph has small separators.
pub(super) fn ordering(moves: &Matrix, dense_order: usize) -> Result<Option<Ordering>> {
    let order = moves.order();
    let distances = moves
        .nonzero_entries()
        .map(|(row, column, _)| row.abs_diff(column));
    let band = 2 * distances.max().unwrap_or(0) + 1;

    if order * order.min(band) <= dense_order * dense_order {
        Ordering::of(moves).map(Some)
    } else {
        Ordering::if_sparse(moves)
    }
}

/// The law of the irreducible chain with these `moves`.
///
/// The weights of a long chain pass the range of `f64`, and may come back into it.
pub(super) fn law(moves: &Matrix, ordering: Ordering) -> Result<Vec<f64>> {
    let order = moves.order();
    let is_last = |&place: &u32| Wide::from(f64::from(place as usize == order - 1));
    let mut weights: Vec<Wide> = ordering.places.iter().map(is_last).collect();

    // What flows into each state from those that are taken out after it equals what leaves it for them.
    let fronts = Fronts::new(moves, ordering)?;
    PositiveFactors::new(&fronts, &moves.values, &vec![0.0; order])?.solve(&mut weights, false);

    let total: Wide = weights.iter().copied().sum();
    Ok(weights
        .iter()
        .map(|&weight| (weight / total).to_f64())
        .collect())
}
