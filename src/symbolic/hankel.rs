//! The leading minors det(s_{i+k}) of a sequence's Hankel matrix, for a sequence of polynomials in t modulo a prime.
//!
//! The length of a sequence's shortest recurrence is the size of its last minor that is not zero. So the roots
//! of the minors are the values of t at which the recurrence gets shorter.

use rayon::prelude::*;

use super::interpolation::interpolate;
use crate::modular::field::Field;
use crate::modular::polynomial::Polynomial;

/// The minors of each size at t = 0, 1, 2, ….
pub(super) struct Minors {
    field: Field,
    /// For each point, from size 1 on.
    values: Vec<Vec<u64>>,
    /// The term s_k has at most k times this degree.
    growth: usize,
}

impl Minors {
    /// The most that the degree of a minor of this `size` can be.
    pub fn degree_bound(size: usize, growth: usize) -> usize {
        growth * size * size.saturating_sub(1)
    }

    /// From the terms s_0 … s_{2j−2}, the minors up to size j whose degree is at most `degree`.
    pub fn new(terms: &[Polynomial], growth: usize, degree: usize, field: Field) -> Self {
        let at = |t: usize| {
            let powers = field.powers(t as u64, growth * terms.len() + 1);
            let value = |term: &Polynomial| field.dot(&term.coefficients, &powers);
            leading_minors(&terms.iter().map(value).collect::<Vec<_>>(), field)
        };
        Self {
            field,
            values: (0..=degree).into_par_iter().map(at).collect(),
            growth,
        }
    }

    pub fn of_size(&self, size: usize) -> Polynomial {
        let points = self.values.iter();
        let needed = points.take(Self::degree_bound(size, self.growth) + 1);
        let values = needed.map(|minors| minors[size - 1]).collect();
        interpolate(values, 0, self.field)
    }
}

/// The minors of the sizes 1 to j, from 2j − 1 `terms`, in O(j²).
///
/// Where the discrepancy δ makes the recurrence longer by k, the minors in between are 0, and the next is
/// (−1)^(k(k−1)/2)·δᵏ times the last.
fn leading_minors(terms: &[u64], field: Field) -> Vec<u64> {
    let jumps = jumps(terms, field);
    let scales: Vec<u64> = jumps.iter().map(|jump| jump.scale).collect();

    let mut minors = vec![0; terms.len().div_ceil(2)];
    let mut size = 0;
    let mut minor = 1;
    for (jump, inverse) in jumps.iter().zip(field.invert_all(&scales)) {
        let discrepancy = field.multiply(jump.discrepancy, inverse);
        for step in 0..jump.length - size {
            minor = field.multiply(minor, discrepancy);
            if step % 2 == 1 {
                minor = field.negate(minor);
            }
        }
        size = jump.length;
        if let Some(place) = minors.get_mut(size - 1) {
            *place = minor;
        }
    }
    minors
}

/// A term that the recurrence so far, times `scale`, misses by `discrepancy`, so that it takes a new `length`.
struct Jump {
    length: usize,
    discrepancy: u64,
    scale: u64,
}

/// The algorithm of Berlekamp and Massey, without its divisions: at these lengths they would take most of the time.
fn jumps(terms: &[u64], field: Field) -> Vec<Jump> {
    let newest_first: Vec<u64> = terms.iter().rev().copied().collect();
    let mut jumps: Vec<Jump> = Vec::new();
    let mut connection = vec![1];
    // The connection before the last jump, and the number of terms since then.
    let mut correction = vec![1];
    let mut shift = 0;

    for index in 0..terms.len() {
        shift += 1;
        let discrepancy = field.dot(&connection, &newest_first[terms.len() - 1 - index..]);
        if discrepancy == 0 {
            continue;
        }

        let length = jumps.last().map_or(0, |jump| jump.length);
        let earlier = jumps.last().map_or(1, |jump| jump.discrepancy);
        let shorter = (2 * length <= index).then(|| connection.clone());
        connection.resize(connection.len().max(shift + correction.len()), 0);

        let factor = u128::from(field.negate(discrepancy));
        for (place, own) in connection.iter_mut().enumerate() {
            let other = correction.get(place.wrapping_sub(shift)).unwrap_or(&0);
            let scaled = u128::from(earlier) * u128::from(*own);
            *own = field.reduce(scaled + factor * u128::from(*other));
        }

        if let Some(shorter) = shorter {
            jumps.push(Jump {
                length: index + 1 - length,
                discrepancy,
                scale: shorter[0],
            });
            correction = shorter;
            shift = 0;
        }
    }
    jumps
}

#[cfg(test)]
mod tests {
    use nalgebra::DMatrix;
    use rand::rngs::ChaCha8Rng;
    use rand::{RngExt, SeedableRng};

    use super::*;
    use crate::modular::field::PRIME_BITS;

    #[test]
    fn the_minors_are_determinants_also_where_some_vanish() {
        let mut random = ChaCha8Rng::seed_from_u64(0);
        let field = Field::random(PRIME_BITS, &mut random).unwrap();
        for _ in 0..2000 {
            let share_of_zeros = random.random();
            let term = |_| match random.random_bool(share_of_zeros) {
                true => 0,
                false => random.random_range(1..4),
            };
            let terms: Vec<u64> = (0..13).map(term).collect();

            for (size, minor) in (1..).zip(leading_minors(&terms, field)) {
                let hankel = DMatrix::from_fn(size, size, |i, k| terms[i + k] as f64);
                assert_eq!(field.centred(minor), hankel.determinant().round() as i64);
            }
        }
    }
}
