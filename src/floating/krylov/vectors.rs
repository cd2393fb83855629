//! The right and left vectors of known eigenvalues, at any order.
//!
//! They come from inverse iteration where the matrix can be factored, and else from the two Krylov runs.

use faer::c64;
use nalgebra::{DMatrix, DVectorViewMut};
use rand::SeedableRng;
use rand::rngs::ChaCha8Rng;

use super::inverse_iteration::{
    OFFSET, eigenvector, inner_product, normalize, project_out, random_vector, residual,
    solve_scaled,
};
use super::iteration::{PartialSchur, Sizes};
use super::operator::{LinearMap, Operator, Side};
use super::request::{Request, Wanted};
use super::{WORK, products};
use crate::elimination::{Fronts, Ordering};
use crate::{Matrix, Result, memory};

/// Up to this order any pattern is factored.
const FILLED_ORDER: usize = 1 << 11;
/// Up to this order, elimination with pivoting steps in where that without it is unstable.
const PIVOTED_ORDER: usize = 1 << 10;
/// A vector with this residual, for a matrix of size 1, needs no second try.
const GOOD_RESIDUAL: f64 = 1e-11;
/// Eigenvalues this near to each other, for a matrix of size 1, are copies of one.
const SAME_VALUE: f64 = 1e-12;

/// Unit vectors with Ax = λx and yᵀA = λyᵀ.
#[derive(Clone, Debug)]
pub(crate) struct Eigenvectors {
    pub right: Vec<c64>,
    pub left: Vec<c64>,
    /// The larger of ‖Ax − λx‖ and ‖Aᵀy − λy‖.
    pub residual: f64,
}

impl Eigenvectors {
    /// With the residual of these vectors of `value`, which may have any length.
    pub(crate) fn measured(
        matrix: &Matrix,
        value: c64,
        mut right: Vec<c64>,
        mut left: Vec<c64>,
    ) -> Result<Self> {
        let operator = Operator::unbalanced(matrix)?;
        let mut largest: f64 = 0.0;
        for (side, vector) in [(Side::Right, &mut right), (Side::Left, &mut left)] {
            let size = vector
                .iter()
                .map(|entry| entry.l1_norm())
                .fold(0.0, f64::max);
            for entry in vector.iter_mut() {
                *entry /= size;
            }
            normalize(vector);
            largest = largest.max(residual(&operator, side, value / operator.unit, vector));
        }
        Ok(Self {
            right,
            left,
            residual: largest * operator.unit,
        })
    }
}

/// The vectors of the `values`, which are the `wanted` eigenvalues of `matrix`.
///
/// The copies of a multiple eigenvalue get orthogonal vectors, as far as it has any.
pub(crate) fn eigenvectors(
    matrix: &Matrix,
    values: &[c64],
    wanted: Wanted,
    seed: u64,
) -> Result<Vec<Eigenvectors>> {
    let order = matrix.order();
    memory::require(64.0 * order as f64 * (values.len() + 2) as f64, WORK)?;
    let operator = Operator::unbalanced(matrix)?;
    let mut random = ChaCha8Rng::seed_from_u64(seed);

    let ordering = match order <= FILLED_ORDER {
        true => Some(Ordering::of(matrix)?),
        false => Ordering::if_sparse(matrix)?,
    };
    let source = match ordering {
        Some(ordering) => Source::Solves(Fronts::new(matrix, ordering)?),
        None => {
            let sizes = Sizes::of(matrix, values.len().max(products::FEWEST_SOUGHT));
            products::require_memory(matrix, sizes)?;
            let request = Request::new(wanted, sizes.sought, seed);
            Source::Runs(Box::new(products::run(&operator, &request, sizes)?))
        }
    };

    let mut found: Vec<Eigenvectors> = Vec::new();
    for (index, &value) in values.iter().enumerate() {
        let scaled = value / operator.unit;
        let [mut right, mut left] = source.vectors(&operator, scaled, &mut random)?;

        let is_copy =
            |&earlier: &usize| (values[earlier] / operator.unit - scaled).norm() <= SAME_VALUE;
        for copy in (0..index).filter(is_copy).map(|earlier| &found[earlier]) {
            part_from(&operator, Side::Right, scaled, &mut right, &copy.right);
            part_from(&operator, Side::Left, scaled, &mut left, &copy.left);
        }
        found.push(Eigenvectors::measured(matrix, value, right, left)?);
    }
    Ok(found)
}

enum Source {
    Solves(Fronts),
    Runs(Box<products::Runs>),
}

impl Source {
    /// The right and the left vector of `value`.
    fn vectors(
        &self,
        operator: &Operator<'_>,
        value: c64,
        random: &mut ChaCha8Rng,
    ) -> Result<[Vec<c64>; 2]> {
        let sides = [Side::Right, Side::Left];
        let fronts = match self {
            Self::Solves(fronts) => fronts,
            Self::Runs(runs) => {
                let run = |side| {
                    if side == runs.side {
                        &runs.listed
                    } else {
                        &runs.other
                    }
                };
                return Ok(sides.map(|side| ritz_vector(run(side), value, random)));
            }
        };

        let factors = operator.factors(fronts, value + OFFSET)?;
        Ok(sides.map(|side| {
            let vector = eigenvector(operator, side, value, random, |x| {
                solve_scaled(&factors, side, x)
            });
            let is_good = residual(operator, side, value, &vector) <= GOOD_RESIDUAL;
            if is_good || operator.order() > PIVOTED_ORDER {
                return vector;
            }
            let mut dense = DMatrix::zeros(operator.order(), operator.order());
            for (row, column, entry) in operator.pattern.nonzero_entries() {
                let place = if side == Side::Right {
                    (row, column)
                } else {
                    (column, row)
                };
                dense[place] = c64::from(entry / operator.unit);
            }
            eigenvector(operator, side, value, random, pivoted_solver(dense, value))
        }))
    }
}

/// Multiplies by the inverse of `dense` less a shift beside `value`.
fn pivoted_solver(dense: DMatrix<c64>, value: c64) -> impl Fn(&mut [c64]) {
    let order = dense.nrows();
    let factors = (dense - DMatrix::from_diagonal_element(order, order, value + OFFSET)).lu();
    move |x| {
        factors.solve_mut(&mut DVectorViewMut::from_slice(x, order));
    }
}

/// Xs, for the eigenvector s of T that belongs to `value`.
fn ritz_vector(run: &PartialSchur, value: c64, random: &mut ChaCha8Rng) -> Vec<c64> {
    let size = run.values.len();
    let solve = pivoted_solver(
        DMatrix::from_fn(size, size, |i, j| run.t[(i, j)].into()),
        value,
    );
    let mut coordinates = random_vector(size, random);
    for _ in 0..2 {
        solve(&mut coordinates);
        normalize(&mut coordinates);
    }

    let mut vector = vec![c64::ZERO; run.basis.vector(0).len()];
    for (index, coordinate) in coordinates.into_iter().enumerate() {
        for (entry, &own) in vector.iter_mut().zip(run.basis.vector(index)) {
            *entry += coordinate * own;
        }
    }
    vector
}

/// Makes `vector` orthogonal to an `earlier` one of the same `value`, if that leaves an eigenvector.
fn part_from(
    operator: &Operator<'_>,
    side: Side,
    value: c64,
    vector: &mut Vec<c64>,
    earlier: &[c64],
) {
    let mut rest = vector.clone();
    project_out(&mut rest, earlier, inner_product(earlier, vector));
    normalize(&mut rest);
    if residual(operator, side, value, &rest) <= GOOD_RESIDUAL {
        *vector = rest;
    }
}
