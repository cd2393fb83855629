//! An order of the states that keeps elimination sparse, and what it predicts of the cost.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::sparse::SymbolicSparseColMatRef;
use faer::sparse::linalg::amd;

use super::WORK;
use crate::error::bail;
use crate::{Matrix, Result, limits, memory};

/// A planar graph takes some tens of operations for each order^(3/2). Separators are small up to this many.
const PLANAR_OPERATIONS: f64 = 200.0;
/// A graph with no more entries than this for each state may be a tree, however fast it spreads.
const TREE_ENTRIES: usize = 5;
/// A graph spreads fast if this share of its states are at one distance from the first.
const WIDE_LEVEL: f64 = 0.1;
/// Past this order, the factors of such a graph would not fit.
const LARGEST_FILLED_ORDER: usize = 1 << 15;

/// The approximate minimum degree order of A + Aᵀ (Amestoy, Davis and Duff, 1996).
pub(crate) struct Ordering {
    /// For each state, when it is taken out.
    pub(crate) places: Vec<u32>,
    /// The multiplications of one elimination.
    pub(crate) operations: f64,
}

impl Ordering {
    /// About linear in the entries, where separators are small.
    pub(crate) fn of(matrix: &Matrix) -> Result<Self> {
        let order = matrix.order();
        let scratch = amd::order_scratch::<u32>(order, matrix.nonzeros());
        memory::require(scratch.size_bytes() as f64 + 8.0 * order as f64, WORK)?;

        let pattern =
            SymbolicSparseColMatRef::new_checked(order, order, &matrix.offsets, None, &matrix.rows);
        let mut states = vec![0; order];
        let mut places = vec![0; order];
        let mut buffer = MemBuffer::new(scratch);
        let stack = MemStack::new(&mut buffer);
        let control = amd::Control::default();
        let Ok(count) = amd::order(&mut states, &mut places, pattern, control, stack) else {
            bail!(
                Limit,
                "the matrix has too many entries for {WORK}; use a smaller one"
            );
        };
        Ok(Self {
            places,
            operations: count.n_div + count.n_mult_subs_lu,
        })
    }

    /// The order of a graph with small separators, such as a queue, a grid or a tree. `None` for any other.
    pub(crate) fn if_sparse(matrix: &Matrix) -> Result<Option<Self>> {
        if spreads_fast(matrix) {
            return Ok(None);
        }
        let ordering = Self::of(matrix)?;
        let planar = PLANAR_OPERATIONS * (matrix.order() as f64).powf(1.5);
        Ok((ordering.operations <= planar && ordering.is_affordable()).then_some(ordering))
    }

    /// The order of any graph, unless its elimination is past the limit of work.
    pub(crate) fn if_affordable(matrix: &Matrix) -> Result<Option<Self>> {
        if matrix.order() > LARGEST_FILLED_ORDER && spreads_fast(matrix) {
            return Ok(None);
        }
        Ok(Some(Self::of(matrix)?).filter(Self::is_affordable))
    }

    fn is_affordable(&self) -> bool {
        self.operations <= limits::SPARSE_ELIMINATION_WORK
    }
}

/// Whether the graph is like a hypercube. Ordering it would take long, only to show that elimination fills it.
///
/// A hub brings all states near each other and yet causes no fill, so the search does not go through one.
fn spreads_fast(matrix: &Matrix) -> bool {
    let order = matrix.order();
    if matrix.nonzeros() <= TREE_ENTRIES * order {
        return false;
    }
    let is_hub = |state: usize| matrix.column(state).count() as f64 > WIDE_LEVEL * order as f64;
    let Some(first) = (0..order).find(|&state| !is_hub(state)) else {
        return true;
    };

    let mut is_reached = vec![false; order];
    is_reached[first] = true;
    let mut level = vec![first];
    while !level.is_empty() && level.len() as f64 <= WIDE_LEVEL * order as f64 {
        let sources = level.into_iter().filter(|&state| !is_hub(state));
        level = sources
            .flat_map(|state| matrix.column(state).map(|(target, _)| target))
            .filter(|&target| !std::mem::replace(&mut is_reached[target], true))
            .collect();
    }
    !level.is_empty()
}
