//! The chances that random primes and points mislead about a family. `docs/exceptional.md` derives them.

use super::family::Family;
use super::hankel::Minors;
use super::strata::Counts;
use crate::modular::chance::{failure_chance, primes_from};
use crate::modular::field::PRIME_BITS;

const LEAST_PRIME: f64 = (1_u64 << (PRIME_BITS - 1)) as f64;

/// A bound on the chance that a random prime divides a fixed nonzero integer of so many `bits`.
fn chance_to_divide(bits: f64) -> f64 {
    bits / f64::from(PRIME_BITS - 1) / primes_from(LEAST_PRIME)
}

/// That a fixed linear form is a root of higher multiplicity at a random point, modulo a random prime, than it is
/// of the characteristic polynomial. The matrix less the form has the norm 2^`norm_bits`.
pub(super) fn false_root_chance(family: &Family, norm_bits: f64) -> f64 {
    let order = family.order() as f64;

    // A polynomial in the parameters must vanish: modulo the prime, or at the point.
    let degree = order * family.degree.max(1) as f64;
    chance_to_divide(order * (norm_bits + 1.0)) + degree / LEAST_PRIME
}

/// That Wiedemann's method finds a proper divisor of the minimal polynomial at one point, modulo its prime.
pub(super) fn lost_root_chance(family: &Family) -> f64 {
    5.0 * family.order() as f64 / LEAST_PRIME
}

/// That Krylov vectors which span so many dimensions at a random point, modulo a random prime, show other
/// blocks than the family has in general.
pub(super) fn false_structure_chance(family: &Family, dimension: usize) -> f64 {
    // The minor and the discriminant of the modular method are now polynomials, which the point may be a zero of.
    let degree = 2.0 * family.degree as f64 * (dimension as f64 + 1.0).powi(2);
    let at_a_point = failure_chance(dimension, family.order(), family.norm_bits(), PRIME_BITS);
    at_a_point + degree / LEAST_PRIME
}

/// A bound on the bits in a coefficient of a Hankel minor, or of a factor of one.
pub(super) fn minor_bits(family: &Family, generic: Counts) -> f64 {
    let m = generic.minimal_degree as f64;
    let degree = Minors::degree_bound(generic.minimal_degree, family.degree) as f64;

    // Some u and v that bring no roots of their own have entries up to this.
    let entry = 4.0 * m * degree + 2.0 * m + 1.0;
    let of_vectors = 2.0 * m * (m * family.order() as f64 * entry).log2();
    m * m * (family.norm_bits() + 1.0) + of_vectors + degree
}

/// That the strata at a fresh prime are those of a wrong answer.
pub(super) fn false_strata_chance(family: &Family, generic: Counts) -> f64 {
    let m = generic.minimal_degree as f64;
    let degree = Minors::degree_bound(generic.minimal_degree, family.degree) as f64 + 1.0;

    let subresultant_bits = 8.0 * degree * (minor_bits(family, generic) + degree.log2());
    let unlucky_prime = chance_to_divide((2.0 * m + 4.0) * subresultant_bits);
    let unlucky_vectors = 6.0 * m * degree / LEAST_PRIME;
    false_structure_chance(family, generic.minimal_degree) + unlucky_prime + unlucky_vectors
}

/// That a wrong quotient of this `degree`, with coefficients of so many `bits`, equals a stationary probability at
/// a random point, modulo a random prime.
pub(super) fn false_law_chance(family: &Family, degree: usize, bits: f64) -> f64 {
    // The true one is a minor over a sum of minors, and the difference of the cross products must vanish.
    let order = family.order() as f64;
    let minor_bits = order * family.norm_bits() + (order + 1.0).log2();
    let degree = degree as f64 + order * family.degree as f64;
    chance_to_divide(minor_bits + bits) + degree / LEAST_PRIME
}
