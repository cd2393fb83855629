//! Sparse polynomials in several parameters with rational coefficients, and matrices of them.

use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::ops::{AddAssign, Mul};

use dashu_ratio::RBig;

use crate::Rational;
use crate::matrix::Matrix;
use crate::rational::power;

/// A product of powers of parameters, which are known by their indices. The default is 1.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Monomial {
    /// The pairs (parameter, exponent). The parameters ascend, and no exponent is 0.
    powers: Vec<(usize, usize)>,
}

impl Monomial {
    /// The product of the `powers` (parameter, exponent), in any order.
    pub(crate) fn new(powers: impl IntoIterator<Item = (usize, usize)>) -> Self {
        let mut exponents = BTreeMap::new();
        for (parameter, exponent) in powers {
            if exponent > 0 {
                *exponents.entry(parameter).or_insert(0) += exponent;
            }
        }
        Self {
            powers: exponents.into_iter().collect(),
        }
    }

    /// The pairs (parameter, exponent), with the parameters ascending.
    pub(crate) fn powers(&self) -> impl Iterator<Item = (usize, usize)> + '_ {
        self.powers.iter().copied()
    }

    pub(crate) fn degree(&self) -> usize {
        self.powers().map(|(_, exponent)| exponent).sum()
    }

    fn evaluate(&self, values: &[RBig]) -> RBig {
        self.powers()
            .map(|(parameter, exponent)| power(&values[parameter], exponent))
            .fold(RBig::ONE, |product, factor| product * factor)
    }
}

/// The order in which terms are written: 1, a, b, a², ab, b², ….
impl Ord for Monomial {
    fn cmp(&self, other: &Self) -> Ordering {
        let key = |(parameter, exponent)| (parameter, std::cmp::Reverse(exponent));
        let by_degree = self.degree().cmp(&other.degree());
        by_degree.then_with(|| self.powers().map(key).cmp(other.powers().map(key)))
    }
}

impl PartialOrd for Monomial {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// A polynomial in the parameters. The default is 0.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Multivariate {
    /// No coefficient is 0.
    terms: BTreeMap<Monomial, RBig>,
}

impl FromIterator<(Monomial, RBig)> for Multivariate {
    /// The sum of the terms.
    fn from_iter<I: IntoIterator<Item = (Monomial, RBig)>>(terms: I) -> Self {
        let mut sum = Self::default();
        for (monomial, coefficient) in terms {
            sum.add_term(monomial, coefficient);
        }
        sum
    }
}

impl AddAssign<&Self> for Multivariate {
    fn add_assign(&mut self, other: &Self) {
        for (monomial, coefficient) in other.terms() {
            self.add_term(monomial.clone(), coefficient.clone());
        }
    }
}

impl Mul for &Multivariate {
    type Output = Multivariate;

    fn mul(self, other: Self) -> Multivariate {
        let mut product = Multivariate::default();
        for (first, a) in self.terms() {
            for (second, b) in other.terms() {
                product.add_term(Monomial::new(first.powers().chain(second.powers())), a * b);
            }
        }
        product
    }
}

impl Multivariate {
    /// c₀ + Σ c_k p_k, from the constant and then the coefficient of each parameter.
    pub(crate) fn linear(coefficients: &[RBig]) -> Self {
        let monomial = |place: usize| Monomial::new(place.checked_sub(1).map(|index| (index, 1)));
        (0..).map(monomial).zip(coefficients.to_vec()).collect()
    }

    fn add_term(&mut self, monomial: Monomial, coefficient: RBig) {
        match self.terms.entry(monomial) {
            Entry::Vacant(_) if coefficient.is_zero() => {}
            Entry::Vacant(place) => {
                place.insert(coefficient);
            }
            Entry::Occupied(mut place) => {
                *place.get_mut() += coefficient;
                if place.get().is_zero() {
                    place.remove();
                }
            }
        }
    }

    /// The terms, from the lowest degree up.
    pub(crate) fn terms(&self) -> impl ExactSizeIterator<Item = (&Monomial, &RBig)> {
        self.terms.iter()
    }

    pub(crate) fn is_zero(&self) -> bool {
        self.terms.is_empty()
    }

    /// The total degree, which is 0 for every constant.
    pub(crate) fn degree(&self) -> usize {
        self.terms.keys().next_back().map_or(0, Monomial::degree)
    }

    /// Its exact value, where each parameter has the value at its index.
    pub(crate) fn evaluate(&self, values: &[RBig]) -> RBig {
        self.terms()
            .map(|(monomial, c)| c * monomial.evaluate(values))
            .fold(RBig::ZERO, |sum, term| sum + term)
    }

    /// The polynomial in which each parameter p_k stands for `factors[k]`·p_k.
    pub(crate) fn with_scaled_parameters(&self, factors: &[RBig]) -> Self {
        self.terms()
            .map(|(monomial, c)| (monomial.clone(), c * monomial.evaluate(factors)))
            .collect()
    }

    /// A formula that SymPy reads, such as `1 - 3*a/2 + a*b**2`. The parameters have these `names`.
    pub(crate) fn spell(&self, names: &[String]) -> String {
        let mut formula = String::new();
        for (monomial, coefficient) in self.terms() {
            let is_negative = *coefficient < RBig::ZERO;
            formula += match (formula.is_empty(), is_negative) {
                (true, false) => "",
                (true, true) => "-",
                (false, false) => " + ",
                (false, true) => " - ",
            };
            formula += &spell_size(monomial, coefficient, names);
        }

        if formula.is_empty() {
            "0".to_owned()
        } else {
            formula
        }
    }
}

/// A term without its sign.
fn spell_size(monomial: &Monomial, coefficient: &RBig, names: &[String]) -> String {
    let numerator = coefficient.numerator().to_string();
    let size = numerator.trim_start_matches('-');

    let mut factors = Vec::new();
    if size != "1" || monomial.degree() == 0 {
        factors.push(size.to_owned());
    }
    for (parameter, exponent) in monomial.powers() {
        factors.push(match exponent {
            1 => names[parameter].clone(),
            _ => format!("{}**{exponent}", names[parameter]),
        });
    }

    let product = factors.join("*");
    if coefficient.denominator().is_one() {
        product
    } else {
        format!("{product}/{}", coefficient.denominator())
    }
}

/// A matrix whose entries are polynomials in named parameters.
#[derive(Clone, Debug)]
pub(crate) struct PolynomialMatrix {
    pub(crate) order: usize,
    pub(crate) parameters: Vec<String>,
    /// Those that are not 0, sorted by column and then by row.
    pub(crate) entries: Vec<PolynomialEntry>,
}

#[derive(Clone, Debug)]
pub(crate) struct PolynomialEntry {
    pub(crate) row: usize,
    pub(crate) column: usize,
    pub(crate) value: Multivariate,
}

/// A matrix of numbers, as they were written.
impl From<&Matrix> for PolynomialMatrix {
    fn from(matrix: &Matrix) -> Self {
        let entry = |(row, column, Rational(value))| PolynomialEntry {
            row,
            column,
            value: Multivariate::linear(&[value]),
        };
        Self {
            order: matrix.order(),
            parameters: Vec::new(),
            entries: matrix.exact_entries().map(entry).collect(),
        }
    }
}

impl PolynomialMatrix {
    /// The largest total degree of an entry.
    pub(crate) fn degree(&self) -> usize {
        let degrees = self.entries.iter().map(|entry| entry.value.degree());
        degrees.max().unwrap_or(0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_product_is_expanded_and_spelled_by_degree() {
        let names = ["a".to_owned(), "b".to_owned()];
        let half = RBig::ONE / RBig::from(2);
        let sum = Multivariate::linear(&[RBig::ONE, half.clone(), RBig::from(-3)]);
        let difference = Multivariate::linear(&[RBig::NEG_ONE, half, RBig::ZERO]);

        let mut product = &sum * &difference;
        assert_eq!(product.spell(&names), "-1 + 3*b + a**2/4 - 3*a*b/2");
        assert_eq!(product.degree(), 2);
        assert_eq!(product.evaluate(&[4.into(), 5.into()]), RBig::from(-12));

        product += &(&product * &Multivariate::linear(&[RBig::NEG_ONE]));
        assert_eq!(product.spell(&names), "0");
    }
}
