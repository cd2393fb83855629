//! A few extremal eigenvalues of a large sparse matrix, by the Krylov–Schur method of Stewart (2001).
//!
//! A small residual proves nothing about a non-normal matrix. So the method runs on A and on Aᵀ, from
//! independent starts, and the angles between the left and right vectors turn residuals into errors.
//!
//! The pattern comes first. Each irreducible block is solved alone: a chain on a path by bisection, one with
//! small separators by solves with A − σI, and any other block by products.

mod basis;
mod blocks;
mod estimate;
mod inverse;
mod inverse_iteration;
mod inverted;
mod iteration;
mod operator;
mod path;
mod probe;
mod products;
mod projection;
mod request;
mod strip;
#[cfg(test)]
mod tests;
mod vectors;

use crate::elimination::Ordering;
use crate::error::bail;
use crate::{Matrix, Result, limits};
use blocks::Block;
use iteration::Sizes;
pub(crate) use request::{Extremal, Request, Wanted};
pub(crate) use vectors::{Eigenvectors, eigenvectors};

const WORK: &str = "the Krylov method";
/// Up to this order products are quick, however slow the chain is.
const SMALL_ORDER: usize = 200;
/// The operations that products may take for the later eigenvalues, once solves have vouched for the gap.
const LATER_OPERATIONS: f64 = 1e10;

/// The wanted eigenvalues of `matrix`. The two runs take two threads, and the result does not depend on that.
///
/// Reaching a cap is no failure: it shows in `converged` and in the errors.
pub(crate) fn of_matrix(matrix: &Matrix, request: &Request) -> Result<Extremal> {
    check_count(request.count)?;
    let parts = blocks::each(matrix, |block| of_block(block, request).map(Some))?;
    Ok(blocks::merged(parts, request))
}

/// For a chain that has transient states or is killed: the largest eigenvalue on the states that it leaves for ever.
pub(crate) fn of_transient_states(matrix: &Matrix) -> Result<Option<Extremal>> {
    let request = Request::new(Wanted::Rightmost, 1, 0);
    let parts = blocks::each(matrix, |block| {
        block
            .is_transient()
            .then(|| of_block(block, &request))
            .transpose()
    })?;
    Ok((!parts.is_empty()).then(|| blocks::merged(parts, &request)))
}

fn check_count(count: usize) -> Result<()> {
    let most = limits::KRYLOV_COUNT;
    if count < 2 {
        bail!(
            Input,
            "a count of {count} is too small for a gap; ask for 2 to {most} eigenvalues"
        );
    }
    if count > most {
        bail!(
            Limit,
            "a count of {count} is past the limit of {WORK}, {most} eigenvalues; ask for fewer"
        );
    }
    Ok(())
}

/// Takes the way that the pattern suggests. If that leaves a doubt, it tries the other, and keeps the better answer.
fn of_block(block: &Block<'_>, request: &Request) -> Result<Extremal> {
    let matrix = &*block.matrix;
    if matrix.order() == 1 {
        return Ok(block.of_one_entry());
    }
    let by_products = |request: &Request| {
        let sizes = Sizes::of(matrix, products::sought(block, request));
        products::solve(block, request, sizes.within(matrix, request.budget))
    };
    let Some(chain) = block.chain else {
        return by_products(request);
    };
    let is_small = matrix.order() <= SMALL_ORDER;
    // A rate of decay may be far below rounding, and on a path bisection keeps its digits.
    if (!is_small || request.count == 1)
        && let Some(path) = matrix.as_path()
    {
        return Ok(path::solve(block, chain, &path, request));
    }
    if is_small {
        return by_products(request);
    }

    let top = chain.kind.line_sum();
    let vouched = |found: &Extremal| found.vouched(request.wanted, top);
    let has_gap = |found: &Extremal| vouched(found) >= request.count.min(2);
    let better = |first: Extremal, second: Option<Extremal>| match second {
        Some(second) if vouched(&second) > vouched(&first) => second,
        _ => first,
    };

    if let Some(ordering) = Ordering::if_sparse(matrix)? {
        return match inverted::solve(block, top, ordering, request)? {
            Some(found) if vouched(&found) >= request.count => Ok(found),
            Some(found) => {
                let budget = request
                    .budget
                    .or(has_gap(&found).then_some(LATER_OPERATIONS));
                Ok(better(
                    found,
                    Some(by_products(&Request { budget, ..*request })?),
                ))
            }
            None => by_products(request),
        };
    }

    // Solves cure slow convergence, and not a bad condition.
    let found = by_products(request)?;
    let is_final = found.converged || has_gap(&found) || request.budget.is_some();
    if is_final {
        return Ok(found);
    }
    let Some(ordering) = Ordering::if_affordable(matrix)? else {
        return Ok(found);
    };
    Ok(better(
        found,
        inverted::solve(block, top, ordering, request)?,
    ))
}
