//! The eigenvalues of a matrix on a subspace that is nearly invariant, with their residuals.

use faer::{ColMut, Mat, Par};

use super::basis::Basis;
use super::iteration::{PartialSchur, residuals};
use super::operator::{LinearMap, Operator, Side};
use super::request::Wanted;
use crate::floating::dense::product;
use crate::floating::schur::SchurVectors;
use crate::matrix::unit_of;
use crate::{Error, Result};

/// A unit vector that is this near to the span of the others adds nothing to it.
const DEPENDENT: f64 = 1e-7;

/// The Schur form of B on the span of these `vectors`, by the method of Rayleigh and Ritz.
pub(super) fn projection(
    operator: &Operator<'_>,
    side: Side,
    vectors: Vec<Vec<f64>>,
    wanted: Wanted,
    frontier: f64,
) -> Result<PartialSchur> {
    let mut basis = Basis::new(operator.order(), vectors.len().max(1))?;
    let mut size = 0;
    for vector in vectors {
        basis.vector_mut(size).copy_from_slice(&vector);
        size += usize::from(basis.orthonormalize(size).length > DEPENDENT);
    }
    if size == 0 {
        return Err(Error::Failed("no eigenvalue has settled".to_owned()));
    }

    let mut projected = Mat::zeros(size, size);
    let mut image = vec![0.0; operator.order()];
    for column in 0..size {
        operator.apply(side, basis.vector(column), &mut image);
        let image = ColMut::from_slice_mut(&mut image);
        let along = product(basis.leading(size).transpose(), image.as_mat(), Par::Seq);
        projected.col_mut(column).copy_from(along.col(0));
    }

    let unit = unit_of(projected.norm_max());
    let mut form = SchurVectors::new((projected * faer::Scale(unit.recip())).as_ref())?;
    form.sort_by(|value| wanted.key(value));
    basis.rotate(form.q());
    let t = form.t() * faer::Scale(unit);
    Ok(PartialSchur {
        values: form
            .eigenvalues()
            .into_iter()
            .map(|value| value * unit)
            .collect(),
        residuals: residuals(operator, side, &basis, &t),
        basis,
        t,
        frontier,
        norm: operator.column_norm(),
        products: 2 * size as u64,
        converged: true,
    })
}
