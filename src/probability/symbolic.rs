//! The stationary law of Y as rational functions of the rates, by the recurrence of [`super::law()`].
//!
//! Each is a polynomial over a product of the y_ℓ, in lowest terms.

use std::collections::BTreeMap;

use dashu_int::IBig;
use rayon::prelude::*;

use super::check_model;
use super::inflow::sources;
use super::law::bins_without_last_ball;
use crate::{Board, Result, limits};

/// The power of each x_j, or of each y_ℓ.
type Exponents = [u8; limits::SYMBOLIC_LAW_BALLS];

/// The nonzero coefficient of each monomial, in lexicographic order.
#[derive(Clone, Default)]
struct Polynomial(BTreeMap<Exponents, IBig>);

impl Polynomial {
    fn add_term(&mut self, monomial: Exponents, coefficient: &IBig) {
        let sum = self.0.entry(monomial).or_default();
        *sum += coefficient;
        if sum.is_zero() {
            self.0.remove(&monomial);
        }
    }

    /// Adds x_j times `other`.
    fn add_product(&mut self, j: usize, other: &Self) {
        for (monomial, coefficient) in &other.0 {
            self.add_term(times_rate(*monomial, j), coefficient);
        }
    }

    fn times_y(&self, l: usize) -> Self {
        let mut product = Self::default();
        for j in 0..=l {
            product.add_product(j, self);
        }
        product
    }

    /// The quotient by y_ℓ, if that divides it. Each step takes the leading term away.
    fn over_y(&self, l: usize) -> Option<Self> {
        let mut rest = self.clone();
        let mut quotient = Self::default();
        while let Some((mut monomial, coefficient)) = rest.0.pop_last() {
            monomial[0] = monomial[0].checked_sub(1)?;
            for j in 1..=l {
                rest.add_term(times_rate(monomial, j), &-&coefficient);
            }
            quotient.0.insert(monomial, coefficient);
        }
        Some(quotient)
    }
}

fn times_rate(mut monomial: Exponents, j: usize) -> Exponents {
    monomial[j] += 1;
    monomial
}

/// A stationary probability, as a function of the rates.
#[derive(Clone)]
pub(crate) struct RationalFunction {
    numerator: Polynomial,
    denominator: Exponents,
}

/// The whole law, by rank. Fails past [`limits::SYMBOLIC_LAW_BALLS`].
pub(crate) fn symbolic_law(board: &Board) -> Result<Vec<RationalFunction>> {
    check_model(board)?;
    limits::check_balls(
        board.n(),
        limits::SYMBOLIC_LAW_BALLS,
        "a symbolic law",
        "choose a smaller n, or --exact",
    )?;

    let mut previous = vec![RationalFunction {
        numerator: Polynomial([(Exponents::default(), IBig::ONE)].into()),
        denominator: Exponents::default(),
    }];
    for bits in 1..board.n() {
        let probability = |d: u64| {
            let terms: Vec<_> = sources(d, bits)
                .map(|(j, c)| (j, &previous[c as usize]))
                .collect();
            let mut sum = RationalFunction::weighted_sum(&terms);
            sum.denominator[bins_without_last_ball(d, bits)] += 1;
            sum.in_lowest_terms()
        };
        previous = (0..1u64 << bits).into_par_iter().map(probability).collect();
    }
    Ok(previous)
}

/// The least common denominator of a `law`, in the rates.
pub(crate) fn common_denominator(law: &[RationalFunction]) -> String {
    let factors = powers(highest_powers(law.iter()), partial_sum);
    if factors.is_empty() {
        return "1".to_owned();
    }
    factors.join("*")
}

/// The highest power of each y_ℓ in the denominators of the `functions`.
fn highest_powers<'a>(functions: impl Iterator<Item = &'a RationalFunction> + Clone) -> Exponents {
    let highest = |l: usize| functions.clone().map(|own| own.denominator[l]).max();
    std::array::from_fn(|l| highest(l).unwrap_or(0))
}

/// y_ℓ, written out.
fn partial_sum(l: usize) -> String {
    let rates: Vec<String> = (0..=l).map(|j| format!("x{j}")).collect();
    format!("({})", rates.join(" + "))
}

impl RationalFunction {
    /// Σ x_j·f over the `terms` (j, f).
    fn weighted_sum(terms: &[(usize, &Self)]) -> Self {
        let denominator = highest_powers(terms.iter().map(|&(_, term)| term));

        let mut numerator = Polynomial::default();
        for &(j, term) in terms {
            let mut widened = term.numerator.clone();
            for (l, &power) in denominator.iter().enumerate() {
                for _ in term.denominator[l]..power {
                    widened = widened.times_y(l);
                }
            }
            numerator.add_product(j, &widened);
        }
        Self {
            numerator,
            denominator,
        }
    }

    fn in_lowest_terms(mut self) -> Self {
        for (l, power) in self.denominator.iter_mut().enumerate() {
            while *power > 0
                && let Some(quotient) = self.numerator.over_y(l)
            {
                self.numerator = quotient;
                *power -= 1;
            }
        }
        self
    }

    /// In the rates alone, such as `x0*x1/((x0 + x1)**2)`.
    pub(crate) fn in_rates(&self) -> String {
        self.spell(partial_sum)
    }

    /// With the denominator in the y_ℓ, such as `x0*x1/(y1**2)`.
    pub(crate) fn in_partial_sums(&self) -> String {
        self.spell(|l| format!("y{l}"))
    }

    fn spell(&self, y: impl Fn(usize) -> String) -> String {
        let x = |j: usize| format!("x{j}");
        let monomials = &self.numerator.0;
        let common: Exponents = std::array::from_fn(|j| {
            monomials
                .keys()
                .map(|monomial| monomial[j])
                .min()
                .unwrap_or(0)
        });

        let term = |(monomial, coefficient): (&Exponents, &IBig)| {
            let mut factors = powers(std::array::from_fn(|j| monomial[j] - common[j]), x);
            if factors.is_empty() || !coefficient.is_one() {
                factors.insert(0, coefficient.to_string());
            }
            factors.join("*")
        };
        let terms: Vec<String> = monomials.iter().rev().map(term).collect();

        let mut factors = powers(common, x);
        match &terms[..] {
            [only] if only == "1" && !factors.is_empty() => {}
            [only] => factors.insert(0, only.clone()),
            _ => factors.push(format!("({})", terms.join(" + ").replace("+ -", "- "))),
        }

        let numerator = factors.join("*");
        match &powers(self.denominator, y)[..] {
            [] => numerator,
            below => format!("{numerator}/({})", below.join("*")),
        }
    }
}

/// The factors of a monomial whose variables have these `names`.
fn powers(exponents: Exponents, name: impl Fn(usize) -> String) -> Vec<String> {
    let power = |(index, &exponent): (usize, &u8)| match exponent {
        0 => None,
        1 => Some(name(index)),
        _ => Some(format!("{}**{exponent}", name(index))),
    };
    exponents.iter().enumerate().filter_map(power).collect()
}
