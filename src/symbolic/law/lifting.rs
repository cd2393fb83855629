//! The polynomials of a [`Shape`] over the rationals, from as many primes as their coefficients need.

use dashu_ratio::RBig;
use rayon::prelude::*;

use super::rays::Residues;
use super::shape::Shape;
use crate::matrix::{Monomial, Multivariate};
use crate::modular::field::Field;
use crate::modular::lifting::Lift;
use crate::modular::polynomial::Polynomial;

/// The F_j and then the P_i, modulo the primes so far.
pub(super) struct Lifting {
    /// For each, the indices of the monomials that it had at the first prime.
    supports: Vec<Vec<usize>>,
    /// For each, their coefficients and then a 1, which becomes their common denominator.
    lifts: Vec<Lift>,
}

impl Lifting {
    pub fn new(first: &[Residues]) -> Self {
        let support = |terms: &Residues| terms.iter().map(|&(index, _)| index).collect();
        Self {
            supports: first.iter().map(support).collect(),
            lifts: first.iter().map(|terms| Lift::new(terms.len())).collect(),
        }
    }

    /// The number of terms of each.
    pub fn sizes(&self) -> Vec<f64> {
        self.supports.iter().map(|own| own.len() as f64).collect()
    }

    /// Takes in one more prime, unless it has other terms, or was used before.
    ///
    /// Each prime has its own scale for each F_j. So their first coefficients are made 1, and the P_i follow suit.
    pub fn extend(&mut self, polynomials: &[Residues], shape: &Shape, field: Field) -> bool {
        let has_support = |(terms, support): (&Residues, &Vec<usize>)| {
            terms.iter().map(|(index, _)| index).eq(support)
        };
        if !polynomials.iter().zip(&self.supports).all(has_support) {
            return false;
        }

        let factors = polynomials[..shape.factors()].iter();
        let mut scales: Vec<u64> = factors.map(|terms| field.invert(terms[0].1)).collect();
        for exponents in &shape.exponents {
            let powers = exponents
                .iter()
                .map(|&(j, exponent)| field.power(scales[j], exponent as u64));
            scales.push(powers.fold(1, |a, b| field.multiply(a, b)));
        }

        let extend = |((lift, terms), scale): ((&mut Lift, &Residues), u64)| {
            let scaled = terms.iter().map(|&(_, c)| field.multiply(c, scale));
            lift.extend(&Polynomial::new(scaled.chain([1]).collect()), field)
        };
        let lifts = self.lifts.par_iter_mut().zip(polynomials);
        lifts.zip(scales).all(extend)
    }

    /// The polynomials in these `monomials`, if all their coefficients look like short fractions.
    pub fn recognized(&self, monomials: &[Monomial]) -> Option<Vec<Multivariate>> {
        let integers: Option<Vec<_>> = self.lifts.iter().map(Lift::recognized).collect();
        let polynomial = |(mut numerators, support): (Vec<_>, &Vec<usize>)| {
            let denominator = RBig::from(numerators.pop()?);
            let term = |(&index, numerator): (&usize, _)| {
                (
                    monomials[index].clone(),
                    RBig::from(numerator) / &denominator,
                )
            };
            Some(support.iter().zip(numerators).map(term).collect())
        };
        let pairs = integers?.into_par_iter().zip(&self.supports);
        pairs.map(polynomial).collect()
    }
}
