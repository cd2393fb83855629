//! A matrix of polynomials, scaled to integer coefficients, and its values modulo a prime.

use std::hash::{DefaultHasher, Hash, Hasher};

use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use rand::rngs::ChaCha8Rng;

use super::factors::Roots;
use crate::Result;
use crate::error::bail;
use crate::matrix::{Monomial, Multivariate, PolynomialMatrix};
use crate::modular::field::Field;
use crate::modular::integers::{Pattern, clear_denominators};
use crate::modular::invariant_factors::invariant_factors;
use crate::modular::operator::Operator;
use crate::modular::polynomial::Polynomial;

/// An elimination fails with a chance of about order/2^59, and is then tried again.
const MAX_ATTEMPTS: usize = 4;

/// `scale` times a matrix of polynomials. Each distinct entry is stored once.
pub(super) struct Family {
    pub pattern: Pattern,
    /// The terms of each distinct entry.
    values: Vec<Vec<(Monomial, IBig)>>,
    pub scale: UBig,
    pub parameters: usize,
    /// The largest total degree of an entry.
    pub degree: usize,
}

impl Family {
    pub fn new(matrix: &PolynomialMatrix) -> Result<Self> {
        let entries = matrix.entries.iter();
        let (pattern, polynomials) = Pattern::of(
            matrix.order,
            entries.map(|entry| (entry.row, entry.column, &entry.value)),
        );

        let terms = polynomials.iter().flat_map(|value| value.terms());
        let coefficients: Vec<RBig> = terms.map(|(_, c)| c.clone()).collect();
        let (scale, integers) = clear_denominators(&coefficients)?;

        let mut integers = integers.into_iter();
        let scaled = |value: &Multivariate| {
            let monomials = value.terms().map(|(monomial, _)| monomial.clone());
            monomials.zip(integers.by_ref()).collect()
        };
        Ok(Self {
            pattern,
            values: polynomials.into_iter().map(scaled).collect(),
            scale,
            parameters: matrix.parameters.len(),
            degree: matrix.degree(),
        })
    }

    pub fn order(&self) -> usize {
        self.pattern.order()
    }

    /// log₂ of a bound on the 1-norm wherever no parameter is larger than 1, and at least 0.
    pub fn norm_bits(&self) -> f64 {
        self.norm_bits_of(|_| true)
    }

    /// The same for the part that has only the chosen monomials.
    pub fn norm_bits_of(&self, is_chosen: impl Fn(&Monomial) -> bool) -> f64 {
        let size = |terms: &Vec<(Monomial, IBig)>| {
            let chosen = terms.iter().filter(|(monomial, _)| is_chosen(monomial));
            chosen.fold(IBig::ZERO, |sum, (_, c)| sum + c * c.signum())
        };
        let sizes: Vec<IBig> = self.values.iter().map(size).collect();
        self.pattern.norm_bits(&sizes)
    }

    /// What that says of its eigenvalues.
    pub fn roots(&self) -> Roots {
        let mut monomials = self.values.iter().flatten().map(|(monomial, _)| monomial);
        Roots {
            parameters: self.parameters,
            degree: self.degree,
            is_homogeneous: monomials.all(|own| own.degree() == self.degree),
            norm_bits: self.norm_bits(),
            scale: self.scale.clone(),
        }
    }

    /// `scale` times a linear eigenvalue at `point`, from its constant and its coefficients.
    pub fn value_of_form(&self, form: &[RBig], point: &[u64], field: Field) -> u64 {
        let residue = |c: &RBig| field.reduce_integer(&(c * &self.scale).round());
        let residues: Vec<u64> = form.iter().map(residue).collect();
        field.add(residues[0], field.dot(&residues[1..], point))
    }

    /// A hash of `seed` and the entries. The primes are drawn from it, so that no matrix can be made to fit them.
    pub fn fingerprint(&self, seed: u64) -> u64 {
        let mut hasher = DefaultHasher::new();
        (seed, &self.pattern, &self.values).hash(&mut hasher);
        hasher.finish()
    }

    /// The matrix at `point`, which has a value for each parameter.
    pub fn at(&self, point: &[u64], field: Field) -> Operator<'_> {
        Operator::new(field, &self.pattern, self.values_at(point, field))
    }

    /// Its distinct entries there.
    pub fn values_at(&self, point: &[u64], field: Field) -> Vec<u64> {
        let term = |(monomial, coefficient): &(Monomial, IBig)| {
            let powers = monomial.powers();
            powers
                .map(|(parameter, exponent)| field.power(point[parameter], exponent as u64))
                .fold(field.reduce_integer(coefficient), |a, b| {
                    field.multiply(a, b)
                })
        };
        let value = |terms: &Vec<_>| terms.iter().map(term).fold(0, |a, b| field.add(a, b));
        self.values.iter().map(value).collect()
    }

    /// The coefficients of t, t², … in the matrix at `origin` + t·`direction`.
    pub fn parts_along(
        &self,
        origin: &[u64],
        direction: &[u64],
        field: Field,
    ) -> Vec<Operator<'_>> {
        let mut parts = vec![vec![0; self.values.len()]; self.degree];
        for (kind, terms) in self.values.iter().enumerate() {
            for (monomial, coefficient) in terms {
                let mut term = Polynomial::new(vec![field.reduce_integer(coefficient)]);
                for (parameter, exponent) in monomial.powers() {
                    let line = Polynomial::new(vec![origin[parameter], direction[parameter]]);
                    for _ in 0..exponent {
                        term = line.times(&term, field);
                    }
                }
                for (part, &own) in parts.iter_mut().zip(term.coefficients.iter().skip(1)) {
                    part[kind] = field.add(part[kind], own);
                }
            }
        }
        let operator = |values| Operator::new(field, &self.pattern, values);
        parts.into_iter().map(operator).collect()
    }

    /// The products of residues in [`Self::parts_along`].
    pub fn products_along(&self) -> f64 {
        let monomials = self.values.iter().flatten().map(|(monomial, _)| monomial);
        monomials.map(|own| (own.degree() + 1).pow(2) as f64).sum()
    }

    /// All invariant factors at `point`, in O(order³).
    pub fn invariant_factors(
        &self,
        point: &[u64],
        field: Field,
        random: &mut ChaCha8Rng,
    ) -> Result<Vec<Polynomial>> {
        let operator = self.at(point, field);
        for _ in 0..MAX_ATTEMPTS {
            if let Some(factors) = invariant_factors(&operator, usize::MAX, random, None) {
                return Ok(factors);
            }
        }
        bail!(
            Failed,
            "an elimination was unlucky again and again; try another seed"
        )
    }

    /// Their product.
    pub fn characteristic_polynomial(
        &self,
        point: &[u64],
        field: Field,
        random: &mut ChaCha8Rng,
    ) -> Result<Polynomial> {
        let factors = self.invariant_factors(point, field, random)?;
        let one = Polynomial::new(vec![1]);
        Ok(factors
            .iter()
            .fold(one, |product, factor| factor.times(&product, field)))
    }
}
