//! The characteristic polynomial det(z − A), exactly: its linear factors, and the square-free parts of the rest.

use dashu_int::IBig;
use dashu_ratio::RBig;
use rand::SeedableRng;
use rand::rngs::ChaCha8Rng;

use super::chance::false_structure_chance;
use super::factors::{ATTEMPTS, Factor, lift_factors};
use super::family::Family;
use super::linear::LinearEigenvalues;
use super::rational_roots::rational_roots;
use crate::error::bail;
use crate::matrix::{Multivariate, PolynomialMatrix};
use crate::modular::field::Field;

use crate::modular::integers::over_common_denominator;
use crate::modular::polynomial::Polynomial;
use crate::{Progress, Result, limits};

/// Coprime square-free factors of the characteristic polynomial.
pub(crate) struct Factorization {
    pub(crate) factors: Vec<Factor>,
    /// The most that the chance of a wrong answer can be, if the eigenvalues that were given are right.
    pub(crate) failure_bound: f64,
}

/// What the `linear` eigenvalues leave of the characteristic polynomial.
///
/// Takes O(order³) for each of its possible terms and each prime. Fails first if that is past `budget` operations.
pub(crate) fn other_factors(
    matrix: &PolynomialMatrix,
    linear: &LinearEigenvalues,
    budget: f64,
    seed: u64,
    progress: &Progress,
) -> Result<Factorization> {
    let family = Family::new(matrix)?;
    let order = family.order() as f64;
    let allow = |values: f64, other_work: f64| {
        let work = values * order * order * (order + 400.0) + other_work;
        if work > budget {
            let remedy = match matrix.parameters.len() {
                0 => "use a smaller matrix",
                _ => "try a smaller case, or --set some of the parameters",
            };
            bail!(
                Limit,
                "the characteristic polynomial would take about {work:.0e} operations, past the limit of {budget:.0e}; {remedy}"
            );
        }
        Ok(())
    };
    allow(1.0, 0.0)?;

    let values = |point: &[u64], field: Field, random: &mut ChaCha8Rng| {
        let mut rest = family.characteristic_polynomial(point, field, random)?;
        for (form, multiplicity) in &linear.forms {
            let root = family.value_of_form(form, point, field);
            let factor = Polynomial::new(vec![field.negate(root), 1]);
            for _ in 0..*multiplicity {
                let (quotient, remainder) = rest.divide(&factor, field);
                if !remainder.is_zero() {
                    return Ok(None);
                }
                rest = quotient;
            }
        }
        Ok(Some(rest.square_free_parts(field)))
    };

    let mut random = ChaCha8Rng::seed_from_u64(!family.fingerprint(seed));
    let factors = lift_factors(&family.roots(), values, allow, &mut random, progress)?;
    Ok(Factorization {
        factors,
        // A wrong answer needs two primes to be unlucky alike: the one that shows the shape, and another.
        failure_bound: ATTEMPTS as f64 * false_structure_chance(&family, family.order()).powi(2),
    })
}

/// For a matrix of numbers: its rational eigenvalues with their multiplicities, and the factors that they leave.
pub(crate) fn factors_of_numbers(
    matrix: &PolynomialMatrix,
    seed: u64,
    progress: &Progress,
) -> Result<(LinearEigenvalues, Factorization)> {
    let mut linear = LinearEigenvalues::default();
    let mut found = other_factors(matrix, &linear, limits::MODULAR_WORK, seed, progress)?;

    let mut random = ChaCha8Rng::seed_from_u64(seed);
    for factor in &mut found.factors {
        let constants: Vec<RBig> = factor
            .coefficients
            .iter()
            .map(|c| c.evaluate(&[]))
            .collect();
        let (roots, rest) = rational_roots(&over_common_denominator(&constants), &mut random)?;
        let form = |root: RBig| (vec![root], factor.exponent as u64);
        linear.forms.extend(roots.into_iter().map(form));

        let leading = &rest[rest.len() - 1];
        let monic = |c: &IBig| Multivariate::linear(&[RBig::from(c.clone()) / leading]);
        factor.coefficients = rest.iter().map(monic).collect();
    }
    found.factors.retain(|factor| factor.degree() > 0);
    Ok((linear, found))
}
