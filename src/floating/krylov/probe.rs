//! The eigenvalues nearest to one complex shift, from a few Arnoldi steps on the inverse of σI − B.

use faer::c64;
use nalgebra::{DMatrix, DVector};
use rand::rngs::ChaCha8Rng;

use super::WORK;
use super::inverse_iteration::{inner_product, normalize, project_out, random_vector};
use crate::elimination::Factors;
use crate::{Result, memory};

/// The steps after which the Ritz values are looked at. Most probes end at the first.
const STAGES: [usize; 3] = [24, 48, 96];
/// A Ritz value has settled at this residual, relative to itself.
const SETTLED: f64 = 1e-10;
/// This share of the distance to the first unsettled Ritz value counts as searched.
const TRUSTED_SHARE: f64 = 0.8;
/// A disc reaches past its last settled value by this factor, so that the value is not found anew.
const CLEARANCE: f64 = 1.0 + 1e-7;
/// The cap on QR steps for each Ritz value.
const QR_STEPS: usize = 60;

/// The eigenvalues within `radius` of a shift.
#[derive(Default)]
pub(super) struct Neighbourhood {
    pub values: Vec<c64>,
    pub radius: f64,
    pub solves: u64,
}

/// Looks around `shift`, whose `factors` these are, until what it sees `is_enough`, or to the cap.
pub(super) fn around(
    shift: c64,
    factors: &Factors<'_, c64>,
    order: usize,
    random: &mut ChaCha8Rng,
    is_enough: impl Fn(&Neighbourhood) -> bool,
) -> Result<Neighbourhood> {
    let mut basis = vec![random_vector(order, random)];
    let mut h = DMatrix::zeros(1, 0);
    let mut seen = Neighbourhood::default();

    for steps in STAGES {
        memory::require(
            (size_of::<c64>() * order * (steps + 1 - basis.len())) as f64,
            WORK,
        )?;
        h.resize_mut(steps + 1, steps, c64::ZERO);
        for column in basis.len() - 1..steps {
            let mut image = basis[column].clone();
            factors.solve(&mut image, false, |factor| factor);
            for _ in 0..2 {
                for (row, vector) in basis.iter().enumerate() {
                    let along = inner_product(vector, &image);
                    project_out(&mut image, vector, along);
                    h[(row, column)] += along;
                }
            }
            h[(column + 1, column)] = normalize(&mut image).into();
            basis.push(image);
        }

        seen = neighbourhood(shift, &h).unwrap_or_default();
        seen.solves = steps as u64;
        if is_enough(&seen) {
            break;
        }
    }
    Ok(seen)
}

/// What the Arnoldi matrix `h` shows. `None` if its own eigenvalues do not converge.
fn neighbourhood(shift: c64, h: &DMatrix<c64>) -> Option<Neighbourhood> {
    let steps = h.ncols();
    let scale = Some(h.norm()).filter(|norm| norm.is_normal())?;
    let square = h.rows(0, steps).unscale(scale);
    let (q, t) = square.try_schur(f64::EPSILON, QR_STEPS * steps)?.unpack();

    let mut nearest_first: Vec<usize> = (0..steps).collect();
    nearest_first.sort_by(|&i, &j| t[(j, j)].norm().total_cmp(&t[(i, i)].norm()));

    let mut seen = Neighbourhood::default();
    for index in nearest_first {
        let ritz_value = t[(index, index)] * scale;
        let distance = ritz_value.norm().recip();
        let vector = &q * triangular_eigenvector(&t, index);
        let residual = h[(steps, steps - 1)].norm() * vector[steps - 1].norm() / vector.norm();
        if residual * distance <= SETTLED {
            seen.values.push(shift - ritz_value.inv());
            seen.radius = CLEARANCE * distance;
        } else {
            seen.radius = seen.radius.max(TRUSTED_SHARE * distance);
            break;
        }
    }
    seen.radius.is_finite().then_some(seen)
}

/// The eigenvector of the upper triangular `t`, of size 1, for its diagonal entry `index`.
fn triangular_eigenvector(t: &DMatrix<c64>, index: usize) -> DVector<c64> {
    let mut vector = DVector::zeros(t.nrows());
    vector[index] = c64::ONE;
    for row in (0..index).rev() {
        let sum: c64 = (row + 1..=index)
            .map(|column| t[(row, column)] * vector[column])
            .sum();
        let difference = t[(index, index)] - t[(row, row)];
        vector[row] = if difference.norm() > f64::EPSILON {
            sum / difference
        } else {
            sum / f64::EPSILON
        };
    }
    vector
}
