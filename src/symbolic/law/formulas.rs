//! A law as products of polynomials with integer coefficients.

use dashu_int::ops::Gcd;
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use rand::rngs::ChaCha8Rng;
use rayon::prelude::*;

use super::shape::Shape;
use crate::matrix::{Monomial, Multivariate, PolynomialMatrix};
use crate::modular::field::Field;
use crate::modular::integers::size_in_bits;
use crate::rational::power;
use crate::symbolic::products::Product;
use crate::{Progress, Result};

/// Numerators are divided by the chain's linear rates while the number of those, times all their terms, is at most this.
const TRIAL_TERMS: usize = 500_000;

/// The probabilities of some states, each in lowest terms.
pub(crate) struct LawFormulas {
    /// The factors of the denominators, the simplest first. They are square-free and coprime, and only those of
    /// degree 1 have a linear factor.
    pub(crate) factors: Vec<Multivariate>,
    pub(crate) probabilities: Vec<Quotient>,
    /// The most that the chance of a wrong answer can be.
    pub(crate) failure_bound: f64,
}

/// One probability.
pub(crate) struct Quotient {
    /// Its constant may be a fraction.
    pub(crate) above: Product,
    /// The pairs (index of a factor of the law, exponent), ascending.
    pub(crate) below: Vec<(usize, usize)>,
}

impl LawFormulas {
    /// From the F_j and the P_i of a `shape`, in which the `fixed` parameter was 1.
    pub(super) fn new(
        mut polynomials: Vec<Multivariate>,
        shape: &Shape,
        fixed: Option<usize>,
        generator: &PolynomialMatrix,
        random: &mut ChaCha8Rng,
        progress: &Progress,
    ) -> Result<Self> {
        let stage = progress.stage("factors", polynomials.len());
        let numerators = polynomials.split_off(shape.factors());
        let parameters = generator.parameters.len();

        let mut denominators = Vec::new();
        for (polynomial, &degree) in polynomials.into_iter().zip(&shape.degrees) {
            let polynomial = homogenized(polynomial, fixed, degree);
            denominators.push(Product::of_square_free(&polynomial, parameters, random)?);
            stage.advance(1);
        }

        let terms: usize = numerators.iter().map(|own| own.terms().len()).sum();
        let mut rates = linear_rates(generator);
        if rates.len() * terms > TRIAL_TERMS {
            rates.clear();
        }
        let trial_point = Product::random_point(parameters, random);

        let fraction = |(numerator, exponents): (Multivariate, &Vec<(usize, usize)>)| {
            // A probability is homogeneous of degree 0, and the fixed parameter makes up the difference.
            let lower_degree = exponents.iter().map(|&(j, e)| e * shape.degrees[j]).sum();
            let degree = numerator.degree().max(lower_degree);
            let numerator = homogenized(numerator, fixed, degree);
            let mut above = Product::with_divisors(&numerator, &rates, &trial_point);

            let mut below = Vec::new();
            if let Some(parameter) = fixed.filter(|_| degree > lower_degree) {
                below.push((Multivariate::parameter(parameter), degree - lower_degree));
            }
            for &(j, exponent) in exponents {
                above.constant /= power(&denominators[j].constant, exponent);
            }
            stage.advance(1);
            (above, below)
        };
        let pairs = numerators.into_par_iter().zip(&shape.exponents);
        let fractions: Vec<_> = pairs.panic_fuse().map(fraction).collect();

        let of_fixed = fractions.iter().flat_map(|(_, below)| below).take(1);
        let powers = denominators.iter().flat_map(|own| &own.powers);
        let mut factors: Vec<_> = powers.chain(of_fixed).map(|(own, _)| own.clone()).collect();
        factors.sort_by(Multivariate::simplest_first);
        let indexed = |(factor, exponent): &(Multivariate, usize)| {
            let index = factors.partition_point(|own| own.simplest_first(factor).is_lt());
            (index, *exponent)
        };
        let parts: Vec<Vec<(usize, usize)>> = (denominators.iter())
            .map(|own| own.powers.iter().map(indexed).collect())
            .collect();

        let mut probabilities = Vec::new();
        for ((above, of_fixed), exponents) in fractions.into_iter().zip(&shape.exponents) {
            let mut below: Vec<_> = of_fixed.iter().map(indexed).collect();
            for &(j, exponent) in exponents {
                below.extend(parts[j].iter().map(|&(index, own)| (index, own * exponent)));
            }
            below.sort_unstable();
            probabilities.push(Quotient { above, below });
        }
        Ok(Self {
            factors,
            probabilities,
            failure_bound: 1.0,
        })
    }

    /// The least common denominator: an integer, and the exponent of each factor.
    pub(crate) fn denominator(&self) -> (UBig, Vec<usize>) {
        let mut integer = UBig::ONE;
        let mut exponents = vec![0; self.factors.len()];
        for quotient in &self.probabilities {
            let own = quotient.above.constant.denominator();
            integer = &integer / (&integer).gcd(own) * own;
            for &(index, exponent) in &quotient.below {
                exponents[index] = exponents[index].max(exponent);
            }
        }
        (integer, exponents)
    }

    /// Whether the probabilities have these `values` at the `point`.
    pub(super) fn has_values(&self, values: &[u64], point: &[u64], field: Field) -> bool {
        let at_point = |polynomial: &Multivariate| {
            let term = |(monomial, coefficient): (&Monomial, &RBig)| {
                let powers = monomial.powers();
                powers
                    .map(|(parameter, exponent)| field.power(point[parameter], exponent as u64))
                    .fold(field.reduce_integer(coefficient.numerator()), |a, b| {
                        field.multiply(a, b)
                    })
            };
            polynomial.terms().map(term).fold(0, |a, b| field.add(a, b))
        };
        let factors: Vec<u64> = self.factors.iter().map(at_point).collect();

        let holds = |(quotient, &value): (&Quotient, &u64)| {
            let constant = &quotient.above.constant;
            let mut above = field.reduce_integer(constant.numerator());
            for (factor, exponent) in &quotient.above.powers {
                above = field.multiply(above, field.power(at_point(factor), *exponent as u64));
            }
            let mut below = field.reduce_integer(&constant.denominator().clone().into());
            for &(index, exponent) in &quotient.below {
                below = field.multiply(below, field.power(factors[index], exponent as u64));
            }
            above == field.multiply(value, below)
        };
        self.probabilities.par_iter().zip(values).all(holds)
    }

    /// Bounds on the degree of a numerator or a denominator, and on log₂ of the sum of its coefficients' sizes.
    pub(super) fn degree_and_bits(&self) -> (usize, f64) {
        let size = |polynomial: &Multivariate| {
            let sizes = polynomial.terms().map(|(_, c)| size_in_bits(c.numerator()));
            let count = polynomial.terms().len() as f64;
            (
                polynomial.degree(),
                sizes.fold(0.0, f64::max) + count.log2(),
            )
        };
        let factors: Vec<(usize, f64)> = self.factors.iter().map(size).collect();

        let mut largest = (0, 0.0);
        for Quotient { above, below } in &self.probabilities {
            let integers = above.constant.numerator() * above.constant.denominator();
            let mut degree = 0;
            let mut bits = size_in_bits(&(integers + IBig::ONE)).max(0.0) + 1.0;
            let upper = above.powers.iter().map(|(own, e)| (size(own), *e));
            let lower = below.iter().map(|&(index, e)| (factors[index], e));
            for ((own_degree, own_bits), exponent) in upper.chain(lower) {
                degree += exponent * own_degree;
                bits += exponent as f64 * own_bits;
            }
            largest = (degree.max(largest.0), bits.max(largest.1));
        }
        largest
    }
}

/// With the powers of the `fixed` parameter that give each term this `degree`.
fn homogenized(polynomial: Multivariate, fixed: Option<usize>, degree: usize) -> Multivariate {
    let Some(parameter) = fixed else {
        return polynomial;
    };
    let term = |(monomial, coefficient): (&Monomial, &RBig)| {
        let missing = (parameter, degree - monomial.degree());
        let powers = monomial.powers().chain([missing]);
        (Monomial::new(powers), coefficient.clone())
    };
    polynomial.terms().map(term).collect()
}

/// The distinct entries that are linear sums, such as 1 − p. They often divide a numerator.
fn linear_rates(generator: &PolynomialMatrix) -> Vec<Multivariate> {
    let values = generator.entries.iter().map(|entry| &entry.value);
    let mut rates: Vec<Multivariate> = values
        .filter(|value| value.degree() == 1 && value.terms().len() > 1)
        .cloned()
        .collect();
    rates.sort_by(Multivariate::simplest_first);
    rates.dedup();
    rates
}
