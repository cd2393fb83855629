//! The two runs, by products with the matrix.

use super::WORK;
use super::blocks::Block;
use super::estimate;
use super::iteration::{Iteration, PROGRESS_STEPS, PartialSchur, Sizes};
use super::operator::{Operator, Side};
use super::request::{Extremal, Request};
use crate::{Matrix, Result, memory};

/// Off a chain, a run seeks at least this many eigenvalues. With fewer, it may end before it meets a rightmost one
/// that is far from the real axis. That is rarer in a chain, whose eigenvalues lie in a disc that touches the first.
pub(super) const FEWEST_SOUGHT: usize = 6;

/// The runs on B and on Bᵀ.
pub(super) struct Runs {
    /// The run whose values are listed.
    pub listed: PartialSchur,
    pub other: PartialSchur,
    /// The side of the listed run.
    pub side: Side,
}

/// How many eigenvalues must converge.
pub(super) fn sought(block: &Block<'_>, request: &Request) -> usize {
    if block.chain.is_some() && !block.is_transient() {
        request.count
    } else {
        request.count.max(FEWEST_SOUGHT)
    }
}

pub(super) fn solve(block: &Block<'_>, request: &Request, sizes: Sizes) -> Result<Extremal> {
    require_memory(&block.matrix, sizes)?;
    let operator = Operator::new(&block.matrix, block.miss)?;
    let runs = run(&operator, request, sizes)?;
    estimate::extremal(&operator, &runs.listed, &runs.other, request)
}

pub(super) fn require_memory(matrix: &Matrix, sizes: Sizes) -> Result<()> {
    let bytes = Operator::bytes(matrix) + 2.0 * sizes.bytes(matrix.order());
    memory::require_with_products(bytes, matrix.order(), 2, WORK)
}

pub(super) fn run(operator: &Operator<'_>, request: &Request, sizes: Sizes) -> Result<Runs> {
    let stage = operator
        .pattern
        .progress
        .stage("Krylov method", 2 * PROGRESS_STEPS);

    // The run that is given the constant vector cannot mistake a tiny gap for none, so its values are listed.
    let constant = operator.constant_eigenvector();
    let side = constant
        .as_ref()
        .map(|known| known.side)
        .unwrap_or_default();
    let known = constant.as_ref().map(|known| &known.vector[..]);
    let run = |side, known| Iteration::new(operator, side, request, sizes)?.run(known, &stage);
    let (listed, other) = rayon::join(|| run(side, known), || run(side.opposite(), None));
    Ok(Runs {
        listed: listed?,
        other: other?,
        side,
    })
}
