//! Jordan structure from a triangular matrix.
//!
//! Group the basis vectors by their exact diagonal value. If every entry between two groups has
//! the lower eigenvalue in its row, the matrix is block triangular with one block for each eigenvalue,
//! and the Jordan blocks are those of the nilpotent part K of that block. The sparse staircase gives
//! each column a height, such that dim ker K^k is the number of columns of height at most k. Those
//! counts are the Weyr characteristic, which Kublanovskaya's staircase finds in floating point.

use dashu_ratio::RBig;

use super::group::Group;
use super::{pivots, reduction};
use crate::board::Form;
use crate::error::bail;
use crate::matrix::{Bundles, Generator, Triangular};
use crate::{Board, Eigenvalue, Jordan, Method, Model, Progress, Result};

/// Runs the staircase on the upper triangular `source`, and checks that it is that.
pub(super) fn groups(
    source: &impl Bundles<Scalar = Form>,
    rates: &[RBig],
    progress: &Progress,
) -> Result<Vec<Group>> {
    match pivots::without_reduction(source, rates, progress)? {
        Some(found) => Ok(found.groups),
        None => reduction::with_reduction(source, rates),
    }
}

/// The Jordan blocks of every eigenvalue of M_n, exactly, from its triangular form.
///
/// Each column of M_n is made twice, in parallel, and 2⅛ bytes are kept for each state. Fails past
/// [`EXACT_BALLS`](crate::limits::EXACT_BALLS), and for a model that is not triangular in our basis.
pub fn jordan(board: &Board) -> Result<Jordan> {
    let generator = Generator::of_board(board)?;
    let groups = groups(&Triangular(&generator), board.rates().x(), &board.progress)?;
    let eigenvalues = groups.into_iter().map(Group::into_eigenvalue).collect();
    Ok(Jordan::decided(Method::Sparse, eigenvalues))
}

/// The same eigenvalues, each with a form in the rates that has its value.
pub(crate) fn eigenvalues_with_forms(board: &Board) -> Result<Vec<(Form, Eigenvalue)>> {
    let generator = Generator::of_board(board)?;
    let groups = groups(&Triangular(&generator), board.rates().x(), &board.progress)?;
    let with_form = |group: Group| Some((*group.forms.first()?, group.into_eigenvalue()));
    Ok(groups.into_iter().filter_map(with_form).collect())
}

/// Whether M_n is diagonalizable at all rates where x_j is positive just for the bits j of `positive`.
///
/// One run, with those rates at 1, proves it for them all. A run without reduction asks two things
/// of the rates: whether an entry is zero, and how two diagonal entries compare. For a form whose
/// coefficients have one sign, the answer depends only on which rates are zero. So if every entry
/// and every difference of diagonals is such a form, the run takes the same steps at all those rates.
/// That is checked here on the forms that the run met.
pub(crate) fn verdict_for_pattern(model: Model, n: usize, positive: u128) -> Result<bool> {
    let rates: Vec<RBig> = (0..n).map(|j| RBig::from(positive >> j & 1)).collect();
    let generator = Generator::symbolic(model, n)?;
    let found = pivots::without_reduction(&Triangular(&generator), &rates, &Progress::default())?;

    if let Some(found) = found
        && found.entries_have_one_sign
        && differences_have_one_sign(&found.groups)
    {
        return Ok(found.groups.iter().all(|group| group.steps.len() == 1));
    }
    bail!(
        NotApplicable,
        "the Jordan verdict of this model may depend on more than which rates are zero; use the dense method"
    )
}

/// Whether the difference of any two diagonal forms has coefficients of one sign.
fn differences_have_one_sign(groups: &[Group]) -> bool {
    let diagonals = || groups.iter().flat_map(|group| &group.forms);
    diagonals().all(|&a| diagonals().all(|&b| (a - b).has_one_sign()))
}
