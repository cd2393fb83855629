//! The stationary law of a chain whose rates are polynomials, as rational functions in lowest terms.
//!
//! Nothing is eliminated symbolically: the determinants that would give are far larger than the answer. Modulo a prime,
//! `balance` expands the law along lines, `shape` puts it in lowest terms there, and `rays` interpolates between them.
//! `lifting` joins the primes, and a fresh one checks the result. See `docs/chains.md`.

mod balance;
mod formulas;
mod lifting;
mod rays;
mod shape;
mod work;

use rand::SeedableRng;
use rand::rngs::ChaCha8Rng;

use balance::{Balance, Solution};
pub(crate) use formulas::{LawFormulas, Quotient};
use lifting::Lifting;
use rays::Rays;
use shape::{Fraction, Shape};
use work::Budget;

use super::chance::false_law_chance;
use crate::matrix::{Direction, Multivariate, PolynomialMatrix};
use crate::modular::field::{Field, PRIME_BITS};
use crate::{Error, Progress, Result, memory, text};

/// The law of each of the closed `classes` of a chain that runs in this `direction`. It reads only the moves.
///
/// The probabilities are those of the states of the classes, one class after another. Fails, mostly before the work,
/// past about a minute of it.
pub(crate) fn law_formulas(
    matrix: &PolynomialMatrix,
    direction: Direction,
    classes: &[Vec<usize>],
    progress: &Progress,
) -> Result<LawFormulas> {
    let generator = balance::generator(matrix, direction, classes);
    let balance = Balance::new(&generator, classes)?;
    let parameters = matrix.parameters.len();
    let mut search = Search {
        has_fixed_parameter: parameters > 1 && balance.family.roots().is_homogeneous,
        balance: &balance,
        budget: Budget::default(),
        random: ChaCha8Rng::seed_from_u64(balance.family.fingerprint(0)),
        progress,
    };

    search.budget.survey(balance.elimination_work())?;
    let solution = search.random_solution()?;
    let (shape, degrees) = search.survey(&solution)?;
    let polynomials = search.interpolate(&shape, &degrees, solution)?;

    let fixed = search.has_fixed_parameter.then(|| parameters - 1);
    let random = &mut search.random;
    let mut law = LawFormulas::new(polynomials, &shape, fixed, &generator, random, progress)?;
    law.failure_bound = search.check(&law)?;
    Ok(law)
}

struct Search<'a> {
    balance: &'a Balance,
    /// Rates that are homogeneous give a law of their ratios alone, so the last parameter can stay at 1.
    has_fixed_parameter: bool,
    budget: Budget,
    random: ChaCha8Rng,
    progress: &'a Progress,
}

impl<'a> Search<'a> {
    /// The number of parameters that vary. A matrix of numbers gets one, which it does not use.
    fn variables(&self) -> usize {
        (self.balance.family.parameters - usize::from(self.has_fixed_parameter)).max(1)
    }

    /// At a random point, modulo a random prime.
    fn random_solution(&mut self) -> Result<Solution<'a>> {
        let field = Field::random(PRIME_BITS, &mut self.random)?;
        let mut point = field.random_vector(self.variables(), &mut self.random);
        point.extend(self.has_fixed_parameter.then_some(1));
        self.balance.solved_at(point, field, self.progress)
    }

    /// The shape of the law, and its degree in each variable.
    fn survey(&mut self, solution: &Solution<'_>) -> Result<(Shape, Vec<usize>)> {
        let field = solution.field;
        let variables = self.variables();
        let random_direction = field.random_vector(variables, &mut self.random);
        let mut fractions_along = |mut direction: Vec<u64>| {
            direction.resize(solution.origin.len(), 0);
            shape::fractions(solution, &direction, &mut self.budget, self.progress)
        };

        let shape = Shape::new(&fractions_along(random_direction)?, field, self.progress);
        if variables == 1 {
            let degree = shape.degree();
            return Ok((shape, vec![degree]));
        }

        let mut degrees = Vec::new();
        for variable in 0..variables {
            let mut axis = vec![0; variables];
            axis[variable] = 1;
            let largest = fractions_along(axis)?.iter().map(Fraction::degree).max();
            degrees.push(largest.unwrap_or(0));
        }
        Ok((shape, degrees))
    }

    /// The operations for one prime. Fails if those that seem needed would take too many, or too much memory.
    fn work_of_a_prime(&self, shape: &Shape, degrees: &[usize]) -> Result<f64> {
        let cost = Rays::cost(shape, degrees);
        let line_work = shape.line_work(self.balance.term_work())
            + work::CALL * self.balance.family.products_along();
        let work = self.balance.elimination_work() + cost.lines * line_work + cost.work;

        // A coefficient is about a product of as many entries as its degree, and the lift of a fraction takes twice its bits.
        let bits = 2.0 * shape.degree() as f64 * self.balance.family.norm_bits();
        let primes = 1.0 + (bits / f64::from(PRIME_BITS)).clamp(1.0, FORESEEN_PRIMES);
        let size = format!(
            "the degree {} in {} parameters, and up to {} terms each,",
            shape.degree(),
            self.balance.family.parameters,
            text::short(cost.monomials)
        );
        self.budget.foresee(primes * work, &size)?;
        memory::require(cost.bytes, WORK)?;
        Ok(work)
    }

    /// The F_j and the P_i of the `shape`, starting at the prime of the `first` solution.
    fn interpolate(
        &mut self,
        shape: &Shape,
        degrees: &[usize],
        first: Solution<'a>,
    ) -> Result<Vec<Multivariate>> {
        let work = self.work_of_a_prime(shape, degrees)?;
        let rays = Rays::new(shape, degrees);
        let mut field = first.field;
        let mut residues = rays
            .polynomials(shape, &first, &mut self.random, self.progress)
            .ok_or_else(unlucky)?;
        let mut lifting = Lifting::new(&residues);
        let terms = self.allow_terms(&lifting.sizes(), shape)?;

        // The budget ends this loop. Trying to recognize the fractions costs far more than a prime, once they are long.
        let mut primes = 1;
        let mut next_try = 1;
        loop {
            let size = format!(
                "{} terms of {} digits or more",
                text::short(terms),
                digits(primes).max(1)
            );
            let lift_work = (terms + primes as f64) * work::CALL * (4.0 + primes as f64);
            self.budget.spend(work + lift_work, &size)?;
            memory::require(terms * 8.0 * primes as f64, WORK)?;

            if !lifting.extend(&residues, shape, field) {
                return Err(unlucky());
            }
            if primes == next_try {
                if let Some(polynomials) = lifting.recognized(rays.monomials()) {
                    return Ok(polynomials);
                }
                next_try += 1 + primes / 4;
            }

            let solution = self.random_solution()?;
            field = solution.field;
            residues = rays
                .polynomials(shape, &solution, &mut self.random, self.progress)
                .ok_or_else(unlucky)?;
            primes += 1;
        }
    }

    /// Counts the work of writing polynomials of these `sizes`, and returns the number of their terms.
    fn allow_terms(&mut self, sizes: &[f64], shape: &Shape) -> Result<f64> {
        /// What a term of a denominator costs when it is written once more, as a share of the first time.
        const COPY: f64 = 0.1;

        let terms: f64 = sizes.iter().sum();
        let copies: f64 = shape
            .exponents
            .iter()
            .flatten()
            .map(|&(j, _)| sizes[j])
            .sum();
        let searched = sizes[..shape.factors()].iter().sum::<f64>() * self.variables() as f64;

        let size = format!("{} terms", text::short(terms + copies));
        self.budget
            .spend(work::TERM * (terms + COPY * copies + searched), &size)?;
        memory::require(work::TERM_BYTES * (terms + COPY * copies), WORK)?;
        Ok(terms)
    }

    /// Compares the `law` with a solve at a fresh prime and point. Returns the chance that a wrong one passes.
    fn check(&mut self, law: &LawFormulas) -> Result<f64> {
        let family = &self.balance.family;
        let field = Field::random(PRIME_BITS, &mut self.random)?;
        let point = field.random_vector(family.parameters, &mut self.random);
        let solution = self.balance.solved_at(point, field, self.progress)?;
        if !law.has_values(&solution.law, &solution.origin, field) {
            return Err(unlucky());
        }
        let (degree, bits) = law.degree_and_bits();
        Ok(false_law_chance(family, degree, bits))
    }
}

const WORK: &str = "a symbolic law";
/// The estimate counts no more primes than these beside the first. Coefficients are often far shorter than it says.
const FORESEEN_PRIMES: f64 = 2.0;

/// The decimal digits of a fraction's numerator or denominator that the primes before this one could hold.
fn digits(primes: usize) -> usize {
    ((primes - 1) as f64 * f64::from(PRIME_BITS) * std::f64::consts::LOG10_2 / 2.0) as usize
}

fn unlucky() -> Error {
    let message = "an unlucky random choice misled the search for the formulas; list the states in another order, and try again";
    Error::Failed(message.to_owned())
}
