//! A polynomial in the parameters as a product: a constant, powers of parameters, linear factors, and the rest.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use dashu_int::ops::{Gcd, UnsignedAbs};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use rand::RngExt;
use rand::rngs::ChaCha8Rng;

use super::rational_roots::rational_roots;
use crate::Result;
use crate::matrix::{Monomial, Multivariate};
use crate::modular::integers::over_common_denominator;
use crate::rational::power;

/// The coordinates of a random point have up to so many bits. It is then on no discriminant, but for a tiny chance.
const POINT_BITS: u32 = 40;

/// The coefficients of each factor are coprime integers, of which the first is positive.
pub(crate) struct Product {
    pub(crate) constant: RBig,
    /// The factors with their exponents, the simplest first. None is a constant.
    pub(crate) powers: Vec<(Multivariate, usize)>,
}

impl Product {
    pub(super) fn random_point(parameters: usize, random: &mut ChaCha8Rng) -> Vec<RBig> {
        let coordinate = |_| RBig::from(random.random_range(1..1_u64 << POINT_BITS));
        (0..parameters).map(coordinate).collect()
    }

    /// With all the linear factors of a square-free `polynomial` in so many `parameters`.
    ///
    /// A linear factor is 0 at a rational point of a line along one of the axes, and is the tangent plane there.
    pub(super) fn of_square_free(
        polynomial: &Multivariate,
        parameters: usize,
        random: &mut ChaCha8Rng,
    ) -> Result<Self> {
        let trial_point = Self::random_point(parameters, random);
        let (mut product, mut rest) = Self::of_common_monomial(polynomial);
        for parameter in 0..parameters {
            if rest.degree() < 2 {
                break;
            }
            let mut point = Self::random_point(parameters, random);
            let values: Vec<RBig> = (in_powers_of(&rest, parameter).iter())
                .map(|coefficient| coefficient.evaluate(&point))
                .collect();
            if values.len() < 2 {
                continue;
            }

            let (roots, _) = rational_roots(&over_common_denominator(&values), random)?;
            for root in roots {
                point[parameter] = root;
                let plane = tangent_plane(&rest, &point);
                product.take_out(&plane, &mut rest, &trial_point);
            }
        }
        Ok(product.times(&rest))
    }

    /// With those of the `linear` polynomials that divide `polynomial`. The `trial_point` is a random one.
    pub(super) fn with_divisors(
        polynomial: &Multivariate,
        linear: &[Multivariate],
        trial_point: &[RBig],
    ) -> Self {
        let (mut product, mut rest) = Self::of_common_monomial(polynomial);
        for divisor in linear {
            product.take_out(divisor, &mut rest, trial_point);
        }
        product.times(&rest)
    }

    /// The powers of parameters that divide `polynomial`, and what they leave of it.
    fn of_common_monomial(polynomial: &Multivariate) -> (Self, Multivariate) {
        let mut monomials = polynomial.terms().map(|(monomial, _)| monomial);
        let mut common: BTreeMap<usize, usize> = monomials
            .next()
            .into_iter()
            .flat_map(Monomial::powers)
            .collect();
        for monomial in monomials {
            common.retain(|&parameter, exponent| {
                *exponent = exponent_in(monomial, parameter).min(*exponent);
                *exponent > 0
            });
        }

        let lowered = |(own, exponent)| (own, exponent - common.get(&own).unwrap_or(&0));
        let rest = polynomial
            .terms()
            .map(|(monomial, c)| (Monomial::new(monomial.powers().map(lowered)), c.clone()))
            .collect();
        let power = |(parameter, exponent)| (Multivariate::parameter(parameter), exponent);
        let product = Self {
            constant: RBig::ONE,
            powers: common.into_iter().map(power).collect(),
        };
        (product, rest)
    }

    /// Moves the highest power of a `linear` polynomial that divides the `rest` from there to here.
    fn take_out(&mut self, linear: &Multivariate, rest: &mut Multivariate, trial_point: &[RBig]) {
        let (_, factor) = primitive_part(linear);
        let mut exponent = 0;
        while rest.degree() > 0
            && let Some(quotient) = exact_quotient(rest, &factor, trial_point)
        {
            *rest = quotient;
            exponent += 1;
        }
        self.powers
            .extend((exponent > 0).then_some((factor, exponent)));
    }

    fn times(mut self, rest: &Multivariate) -> Self {
        let (content, factor) = primitive_part(rest);
        self.constant *= content;
        self.powers
            .extend((factor.degree() > 0).then_some((factor, 1)));
        self.powers.sort_by(|(a, _), (b, _)| a.simplest_first(b));
        self
    }
}

impl Multivariate {
    /// The parameter with this `index`.
    pub(super) fn parameter(index: usize) -> Self {
        Self::from_iter([(Monomial::new([(index, 1)]), RBig::ONE)])
    }

    /// The order in which factors are written: by degree, by the number of terms, and then by the terms.
    pub(super) fn simplest_first(&self, other: &Self) -> Ordering {
        let size = |own: &Self| (own.degree(), own.terms().len());
        let by_size = size(self).cmp(&size(other));
        by_size.then_with(|| self.terms().cmp(other.terms()))
    }
}

fn exponent_in(monomial: &Monomial, parameter: usize) -> usize {
    let power = monomial.powers().find(|&(own, _)| own == parameter);
    power.map_or(0, |(_, exponent)| exponent)
}

/// The constant and the factor of a [`Product`] whose product is `polynomial`.
fn primitive_part(polynomial: &Multivariate) -> (RBig, Multivariate) {
    let coefficients: Vec<RBig> = polynomial.terms().map(|(_, c)| c.clone()).collect();
    let integers = over_common_denominator(&coefficients);
    let Some(first) = integers.first() else {
        return (RBig::ZERO, Multivariate::default());
    };

    let size = (integers.iter()).fold(UBig::ZERO, |gcd, own| gcd.gcd(own.unsigned_abs()));
    let divisor: IBig = first.signum() * size;
    let content = &coefficients[0] / RBig::from(first / &divisor);
    let term = |((monomial, _), integer): ((&Monomial, _), &IBig)| {
        (monomial.clone(), RBig::from(integer / &divisor))
    };
    (
        content,
        polynomial.terms().zip(&integers).map(term).collect(),
    )
}

/// The coefficients of 1, x, x², …, where x is the `parameter`.
fn in_powers_of(polynomial: &Multivariate, parameter: usize) -> Vec<Multivariate> {
    let mut terms = Vec::new();
    for (monomial, coefficient) in polynomial.terms() {
        let exponent = exponent_in(monomial, parameter);
        let others = monomial.powers().filter(|&(own, _)| own != parameter);
        terms.resize(terms.len().max(exponent + 1), Vec::new());
        terms[exponent].push((Monomial::new(others), coefficient.clone()));
    }
    terms.into_iter().map(Multivariate::from_iter).collect()
}

/// Σ ∂f/∂x_k·(x_k − point_k), where f is the `polynomial`.
fn tangent_plane(polynomial: &Multivariate, point: &[RBig]) -> Multivariate {
    // With one denominator for all the terms, their sums need no greatest common divisors.
    let scale = (point.iter()).fold(UBig::ONE, |scale, x| scale * x.denominator());
    let integers: Vec<RBig> = point.iter().map(|x| x * &scale).collect();
    let scale = RBig::from(scale);
    let degree = polynomial.degree();

    // x_k·∂f/∂x_k has the terms of f, each times its exponent.
    let mut weighted = vec![RBig::ZERO; point.len()];
    for (monomial, coefficient) in polynomial.terms() {
        let mut value = coefficient * power(&scale, degree - monomial.degree());
        for (parameter, exponent) in monomial.powers() {
            value *= power(&integers[parameter], exponent);
        }
        for (parameter, exponent) in monomial.powers() {
            weighted[parameter] += &value * RBig::from(exponent);
        }
    }

    let constant = weighted.iter().fold(RBig::ZERO, |sum, own| sum - own);
    let slope = |(own, x): (&RBig, &RBig)| if x.is_zero() { RBig::ZERO } else { own / x };
    let slopes = weighted.iter().zip(point).map(slope);
    Multivariate::linear(&[constant].into_iter().chain(slopes).collect::<Vec<_>>())
}

/// The `dividend` over a `linear` polynomial, if that divides it.
fn exact_quotient(
    dividend: &Multivariate,
    linear: &Multivariate,
    trial_point: &[RBig],
) -> Option<Multivariate> {
    // linear = slope·(x − root), where the root is a polynomial in the other parameters.
    let (monomial, slope) = linear.terms().last()?;
    let (parameter, _) = monomial.powers().next()?;
    let inverse = RBig::ONE / slope;
    let root = &in_powers_of(linear, parameter)[0] * &Multivariate::linear(&[-&inverse]);

    // A division that fails can have far more terms than the dividend, so one value decides first.
    let mut point = trial_point.to_vec();
    point[parameter] = root.evaluate(trial_point);
    if !dividend.evaluate(&point).is_zero() {
        return None;
    }

    // Horner's scheme.
    let mut quotient = Multivariate::default();
    let mut carried = Multivariate::default();
    for (exponent, coefficient) in in_powers_of(dividend, parameter).iter().enumerate().rev() {
        carried = &carried * &root;
        carried += coefficient;
        if let Some(lower) = exponent.checked_sub(1) {
            let term = (Monomial::new([(parameter, lower)]), inverse.clone());
            quotient += &(&carried * &Multivariate::from_iter([term]));
        }
    }
    carried.is_zero().then_some(quotient)
}
