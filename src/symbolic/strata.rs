//! The special values of one parameter t, modulo a prime, as the roots of coprime square-free polynomials.
//!
//! Two counts settle whether A(t) is diagonalizable. Each is the length of the shortest recurrence of a sequence:
//!
//! | Count | Sequence | Its Hankel minors |
//! | --- | --- | --- |
//! | d, of the distinct eigenvalues | Their power sums | H_j(t), of which H_d is their discriminant |
//! | m, the degree of the minimal polynomial | uᵀAᵏv, for random u and v | W_j(t) |
//!
//! A count is below j just at the common roots of the minors from size j on. See `docs/exceptional.md`.

use rand::rngs::ChaCha8Rng;

use super::family::Family;
use super::hankel::Minors;
use super::interpolation::interpolate;
use crate::modular::field::Field;
use crate::modular::operator::Operator;
use crate::modular::polynomial::{Polynomial, Power};
use crate::modular::wiedemann::of_known_degree;

/// A matrix is diagonalizable just where these two are equal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Counts {
    pub(crate) distinct_eigenvalues: usize,
    pub(crate) minimal_degree: usize,
}

/// Special values that are alike.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Stratum {
    pub counts: Counts,
    /// Their multiplicity as roots of the discriminant, which is 0 where no eigenvalues meet.
    pub multiplicity: usize,
    /// Monic and square-free.
    pub polynomial: Polynomial,
}

/// A family in one parameter, with its counts for all but the special values, modulo one prime.
#[derive(Clone, Copy)]
pub(super) struct Line<'a> {
    pub family: &'a Family,
    pub generic: Counts,
    pub field: Field,
}

impl Line<'_> {
    /// All strata, in the order of their counts. `None` if a draw is seen to be unlucky.
    pub fn strata(self, random: &mut ChaCha8Rng) -> Option<Vec<Stratum>> {
        let field = self.field;
        let d = self.generic.distinct_eigenvalues;
        let m = self.generic.minimal_degree;
        let h = self.minors(&self.power_sums(random)?);
        let w = self.minors(&self.projections(random));

        // The roots that one draw of u and v brings are not those of another.
        let second_draw = self.minors(&self.projections(random)).of_size(m);
        let drops = w.of_size(m).gcd(&second_draw, field);
        if drops.is_zero() {
            return None;
        }

        let mut strata = Vec::new();
        let mut without_meeting = drops.square_free_part(field);
        for Power { factor, exponent } in square_free_parts(h.of_size(d), field)? {
            without_meeting = without_meeting.without_roots_of(&factor, field);
            strata.push(self.stratum(factor, exponent));
        }
        strata.push(self.stratum(without_meeting, 0));

        let distinct: Count = |counts| &mut counts.distinct_eigenvalues;
        let minimal: Count = |counts| &mut counts.minimal_degree;
        for size in (2..d).rev() {
            lower(&mut strata, distinct, size, || h.of_size(size), field);
        }
        lower(&mut strata, minimal, m, || drops, field);
        for size in (2..m).rev() {
            lower(&mut strata, minimal, size, || w.of_size(size), field);
        }

        strata.retain(|stratum| stratum.polynomial.degree() > 0);
        strata.sort_by_key(|stratum| (stratum.counts, stratum.multiplicity));
        Some(strata)
    }

    /// The square-free factors of the discriminant, which has this `degree`. Much quicker than all the strata.
    pub fn discriminant(self, degree: usize, random: &mut ChaCha8Rng) -> Option<Vec<Power>> {
        let sums = self.power_sums(random)?;
        let minors = Minors::new(&sums, self.family.degree, degree, self.field);
        square_free_parts(
            minors.of_size(self.generic.distinct_eigenvalues),
            self.field,
        )
    }

    /// The monic polynomial of the distinct eigenvalues at `t`. `None` if `t` or the draw is unlucky.
    pub fn distinct_eigenvalues(self, t: u64, random: &mut ChaCha8Rng) -> Option<Polynomial> {
        let field = self.field;
        let minimal = of_known_degree(
            &self.family.at(&[t], field),
            self.generic.minimal_degree,
            random,
        );
        let distinct = minimal.square_free_part(field);
        (distinct.degree() == self.generic.distinct_eigenvalues).then_some(distinct)
    }

    /// A stratum whose counts are as high as its `multiplicity` allows.
    fn stratum(self, polynomial: Polynomial, multiplicity: usize) -> Stratum {
        let mut counts = self.generic;
        counts.distinct_eigenvalues -= usize::from(multiplicity > 0);
        Stratum {
            counts,
            multiplicity,
            polynomial,
        }
    }

    fn minors(self, terms: &[Polynomial]) -> Minors {
        let growth = self.family.degree;
        let degree = Minors::degree_bound(terms.len().div_ceil(2), growth);
        Minors::new(terms, growth, degree, self.field)
    }

    /// Σλᵏ over the distinct eigenvalues, for k up to 2d − 2, as polynomials in t.
    fn power_sums(self, random: &mut ChaCha8Rng) -> Option<Vec<Polynomial>> {
        let count = 2 * self.generic.distinct_eigenvalues - 1;
        let origin = self.field.random_element(random);

        let mut values = Vec::new();
        for t in self.nodes(origin, count) {
            let distinct = self.distinct_eigenvalues(t, random)?;
            values.push(newton_sums(&distinct, count, self.field));
        }
        Some(self.interpolated(&values, origin))
    }

    /// uᵀAᵏv for k up to 2m − 2, as polynomials in t.
    fn projections(self, random: &mut ChaCha8Rng) -> Vec<Polynomial> {
        let count = 2 * self.generic.minimal_degree - 1;
        let u = self.field.random_vector(self.family.order(), random);
        let v = self.field.random_vector(self.family.order(), random);

        let at = |t: u64| krylov_sequence(&self.family.at(&[t], self.field), &u, &v, count);
        let values: Vec<Vec<u64>> = self.nodes(0, count).map(at).collect();
        self.interpolated(&values, 0)
    }

    /// The values of t that fix the first `count` terms of a sequence.
    fn nodes(self, origin: u64, count: usize) -> impl Iterator<Item = u64> {
        let degree = self.family.degree * (count - 1);
        (0..=degree as u64).map(move |offset| self.field.add(origin, offset))
    }

    /// The terms of a sequence, from their `values` at each node.
    fn interpolated(self, values: &[Vec<u64>], origin: u64) -> Vec<Polynomial> {
        let term = |k: usize| {
            let needed = &values[..=self.family.degree * k];
            let values = needed.iter().map(|terms| terms[k]).collect();
            interpolate(values, origin, self.field)
        };
        (0..values[0].len()).map(term).collect()
    }
}

/// One of the two counts.
type Count = fn(&mut Counts) -> &mut usize;

/// Where `count` stands at `size`, splits off the roots of that `minor`, for which it is one less.
fn lower(
    strata: &mut Vec<Stratum>,
    count: Count,
    size: usize,
    minor: impl FnOnce() -> Polynomial,
    field: Field,
) {
    // A minor is interpolated only if some stratum has come down to its size.
    let minor = std::cell::LazyCell::new(minor);
    let mut lowered = Vec::new();
    for stratum in strata.iter_mut() {
        if *count(&mut stratum.counts) == size {
            let mut part = stratum.clone();
            part.polynomial = stratum.polynomial.gcd(&minor, field);
            *count(&mut part.counts) -= 1;
            stratum.polynomial = stratum.polynomial.quotient(&part.polynomial, field);
            lowered.push(part);
        }
    }
    strata.extend(lowered);
    strata.retain(|stratum| stratum.polynomial.degree() > 0);
}

fn square_free_parts(discriminant: Polynomial, field: Field) -> Option<Vec<Power>> {
    (!discriminant.is_zero()).then(|| discriminant.monic(field).square_free_parts(field))
}

/// The first `count` terms uᵀAᵏv.
fn krylov_sequence(a: &Operator<'_>, u: &[u64], v: &[u64], count: usize) -> Vec<u64> {
    let mut vector = v.to_vec();
    let mut next = v.to_vec();
    let mut terms = Vec::with_capacity(count);
    for _ in 0..count {
        terms.push(a.field.dot(u, &vector));
        a.apply(&vector, &mut next);
        std::mem::swap(&mut vector, &mut next);
    }
    terms
}

/// The first `count` power sums of the roots of a `monic` polynomial, by Newton's identities.
fn newton_sums(monic: &Polynomial, count: usize, field: Field) -> Vec<u64> {
    let degree = monic.degree();
    let lower = &monic.coefficients[..degree];

    let mut sums = vec![degree as u64];
    for k in 1..count {
        let used = k.min(degree + 1) - 1;
        let mut sum = field.dot(&lower[degree - used..], &sums[k - used..]);
        if k <= degree {
            sum = field.add(sum, field.multiply(k as u64, lower[degree - k]));
        }
        sums.push(field.negate(sum));
    }
    sums
}
