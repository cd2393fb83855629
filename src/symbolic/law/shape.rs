//! The law on one line in lowest terms: π_i = P_i / Π F_j^(e_ij), where the F_j are square-free and coprime.
//!
//! All lines in general position have the same degrees and exponents. So one line shows how to find these
//! polynomials on the others, where they are the restrictions of polynomials in all the parameters.

use super::balance::{Series, Solution};
use super::work::{Budget, CALL, DOT, INVERSION, UPDATE};
use crate::modular::field::Field;
use crate::modular::polynomial::Polynomial;
use crate::modular::recurrence::Recurrence;
use crate::{Progress, Result};

/// A recurrence of length L stands once it has given so many terms past the 2L that fix it.
const SPARE_TERMS: usize = 2;

/// A rational function of t, in lowest terms.
pub(super) struct Fraction {
    numerator_degree: usize,
    /// Its constant is 1.
    denominator: Polynomial,
}

impl Fraction {
    pub fn degree(&self) -> usize {
        self.numerator_degree.max(self.denominator.degree())
    }

    /// So many terms of its series fix it.
    fn terms(&self) -> usize {
        2 * self.denominator.degree().max(self.numerator_degree + 1)
    }
}

/// Each probability on the line along `direction`, by the algorithm of Berlekamp and Massey.
pub(super) fn fractions(
    solution: &Solution<'_>,
    direction: &[u64],
    budget: &mut Budget,
    progress: &Progress,
) -> Result<Vec<Fraction>> {
    let order = solution.balance.order();
    let term_work = solution.balance.term_work();
    let stage = progress.stage("degrees", order);
    let mut series = solution.along(direction);

    let mut recurrences: Vec<_> = (0..order)
        .map(|_| Recurrence::new(solution.field, 1))
        .collect();
    let mut unsettled: Vec<usize> = (0..order).collect();
    let mut count = 0;
    while !unsettled.is_empty() {
        budget.survey(term_work + unsettled.len() as f64 * recurrence_step_work(count))?;
        let term = series.term(count);
        for &state in &unsettled {
            recurrences[state].push(&[term[state]]);
        }
        count += 1;

        let before = unsettled.len();
        unsettled.retain(|&state| count < 2 * recurrences[state].length() + SPARE_TERMS);
        stage.advance(before - unsettled.len());
    }

    let fraction = |(state, recurrence): (usize, Recurrence)| {
        let length = recurrence.length();
        let denominator = denominator_of(recurrence);
        let start = series.start(state, length);
        Fraction {
            numerator_degree: truncated_product(&start, &denominator, length, solution.field)
                .degree(),
            denominator,
        }
    };
    Ok(recurrences.into_iter().enumerate().map(fraction).collect())
}

/// The operations for the term that follows so many.
fn recurrence_step_work(count: usize) -> f64 {
    (DOT + UPDATE) * count as f64 / 2.0 + INVERSION / 2.0 + 4.0 * CALL
}

fn denominator_of(recurrence: Recurrence) -> Polynomial {
    let mut coefficients = recurrence.into_coefficients();
    coefficients.reverse();
    Polynomial::new(coefficients)
}

/// The first `count` terms of ab.
fn truncated_product(a: &Polynomial, b: &Polynomial, count: usize, field: Field) -> Polynomial {
    let mut product = vec![0; count];
    for (shift, &coefficient) in b.coefficients.iter().enumerate().take(count) {
        let factor = field.negate(coefficient);
        field.subtract_multiple(&mut product[shift..], factor, &a.coefficients);
    }
    Polynomial::new(product)
}

/// What all lines in general position share.
pub(super) struct Shape {
    /// The few states whose denominators give the F_j, each with the number of terms that fix it.
    witnesses: Vec<(usize, usize)>,
    /// The degree of each F_j, and then of each P_i.
    pub degrees: Vec<usize>,
    /// For each state, the pairs (j, e_ij) with e_ij > 0.
    pub exponents: Vec<Vec<(usize, usize)>>,
}

impl Shape {
    /// From the `fractions` on a random line.
    pub fn new(fractions: &[Fraction], field: Field, progress: &Progress) -> Self {
        let stage = progress.stage("lowest terms", fractions.len());
        let mut states: Vec<usize> = (0..fractions.len()).collect();
        states.sort_by_key(|&state| fractions[state].terms());

        let mut basis = CoprimeBasis::new(field);
        let mut witnesses = Vec::new();
        for state in states {
            let fraction = &fractions[state];
            if basis.exponents_of(&fraction.denominator).is_none() {
                basis.refine(&fraction.denominator);
                witnesses.push((state, fraction.terms()));
            }
            stage.advance(1);
        }

        let factor_degrees = basis.factors.iter().map(Polynomial::degree);
        let numerator_degrees = fractions.iter().map(|own| own.numerator_degree);
        let exponents = |own: &Fraction| basis.exponents_of(&own.denominator).unwrap_or_default();
        Self {
            witnesses,
            degrees: factor_degrees.chain(numerator_degrees).collect(),
            exponents: fractions.iter().map(exponents).collect(),
        }
    }

    /// The number of the F_j.
    pub fn factors(&self) -> usize {
        self.degrees.len() - self.exponents.len()
    }

    /// The largest degree of an F_j or a P_i.
    pub fn degree(&self) -> usize {
        self.degrees.iter().copied().max().unwrap_or(0)
    }

    /// The operations of [`Self::on_line`], where a term of the series takes `term_work`.
    pub fn line_work(&self, term_work: f64) -> f64 {
        let longest = self.witnesses.iter().map(|&(_, terms)| terms).max();
        let terms = longest.unwrap_or(0).max(self.degree() + 1);

        // Euclid's algorithm runs some times for the square-free parts, and once for each factor.
        let of_witness = |&(_, terms): &(usize, usize)| {
            let steps = (3 * terms + 2 * self.factors()) as f64;
            steps * (INVERSION + UPDATE * terms as f64)
        };
        let of_state = |(exponents, &degree): (&Vec<(usize, usize)>, &usize)| {
            let shifts = exponents.iter().map(|&(j, e)| e * (self.degrees[j] + 2));
            shifts.sum::<usize>() as f64 * (CALL + UPDATE * degree as f64 / 2.0)
        };
        let states = self.exponents.iter().zip(&self.degrees[self.factors()..]);
        terms as f64 * term_work
            + self.witnesses.iter().map(of_witness).sum::<f64>()
            + states.map(of_state).sum::<f64>()
    }

    /// The F_j, each with the constant 1, and then the P_i. `None` if the line is not in general position.
    pub fn on_line(&self, mut series: Series<'_>) -> Option<Vec<Polynomial>> {
        let field = series.field();
        let mut basis = CoprimeBasis::new(field);
        for &(state, terms) in &self.witnesses {
            let mut recurrence = Recurrence::new(field, 1);
            for power in 0..terms {
                recurrence.push(&[series.term(power)[state]]);
            }
            basis.refine(&denominator_of(recurrence));
        }

        let (factor_degrees, numerator_degrees) = self.degrees.split_at(self.factors());
        let degrees = basis.factors.iter().map(Polynomial::degree);
        if !degrees.eq(factor_degrees.iter().copied()) {
            return None;
        }

        let mut polynomials = basis.with_constants_one();
        for (state, &degree) in numerator_degrees.iter().enumerate() {
            let mut numerator = series.start(state, degree + 1);
            for &(j, exponent) in &self.exponents[state] {
                for _ in 0..exponent {
                    numerator = truncated_product(&numerator, &polynomials[j], degree + 1, field);
                }
            }
            polynomials.push(numerator);
        }
        Some(polynomials)
    }
}

/// Monic, square-free and coprime polynomials, of whose powers some others are products.
struct CoprimeBasis {
    field: Field,
    factors: Vec<Polynomial>,
}

impl CoprimeBasis {
    fn new(field: Field) -> Self {
        Self {
            field,
            factors: Vec::new(),
        }
    }

    /// The pairs (index, exponent), if `polynomial` is such a product, up to a constant.
    fn exponents_of(&self, polynomial: &Polynomial) -> Option<Vec<(usize, usize)>> {
        let mut rest = polynomial.clone();
        let mut exponents = Vec::new();
        for (index, factor) in self.factors.iter().enumerate() {
            let mut exponent = 0;
            while rest.degree() >= factor.degree() {
                let (quotient, remainder) = rest.divide(factor, self.field);
                if !remainder.is_zero() {
                    break;
                }
                rest = quotient;
                exponent += 1;
            }
            exponents.extend((exponent > 0).then_some((index, exponent)));
        }
        (rest.degree() == 0).then_some(exponents)
    }

    /// Splits and adds factors, so that `polynomial` is such a product too.
    fn refine(&mut self, polynomial: &Polynomial) {
        let field = self.field;
        for part in polynomial.clone().monic(field).square_free_parts(field) {
            let mut rest = part.factor;
            for index in 0..self.factors.len() {
                let common = rest.gcd(&self.factors[index], field);
                if common.degree() == 0 {
                    continue;
                }
                rest = rest.quotient(&common, field);
                let other = self.factors[index].quotient(&common, field);
                self.factors[index] = common;
                self.factors.extend((other.degree() > 0).then_some(other));
            }
            self.factors.extend((rest.degree() > 0).then_some(rest));
        }
    }

    /// No constant is 0, as the law has no pole at the origin of the line.
    fn with_constants_one(mut self) -> Vec<Polynomial> {
        let constants: Vec<u64> = self.factors.iter().map(|own| own.coefficients[0]).collect();
        let inverses = self.field.invert_all(&constants);
        for (factor, inverse) in self.factors.iter_mut().zip(inverses) {
            for coefficient in &mut factor.coefficients {
                *coefficient = self.field.multiply(*coefficient, inverse);
            }
        }
        self.factors
    }
}
