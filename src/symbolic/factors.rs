//! Monic polynomials in z whose coefficients are polynomials in the parameters, from their values modulo primes.

use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};
use rayon::prelude::*;

use super::interpolation::Lattice;
use crate::error::bail;
use crate::matrix::{Monomial, Multivariate};
use crate::modular::field::{Field, PRIME_BITS};
use crate::modular::lifting::{Lift, primes_needed};
use crate::modular::polynomial::{Polynomial, Power};
use crate::{Progress, Result, memory};

/// How often the work may start again, when two points or two primes disagree.
pub(super) const ATTEMPTS: usize = 4;

/// A monic polynomial in z, and the power to which it divides another.
#[derive(Clone, Debug)]
pub(crate) struct Factor {
    /// Those of 1, z, z², ….
    pub(crate) coefficients: Vec<Multivariate>,
    pub(crate) exponent: usize,
}

impl Factor {
    /// z − λ, from the constant and the coefficients of a linear λ.
    pub(crate) fn of_root(form: &[RBig]) -> Self {
        let negated: Vec<RBig> = form.iter().map(|c| -c).collect();
        Self {
            coefficients: vec![
                Multivariate::linear(&negated),
                Multivariate::linear(&[RBig::ONE]),
            ],
            exponent: 1,
        }
    }

    /// Without its exponent, from the highest power of the `variable` down: `z**2 + (a + b)*z - 3*a/2`.
    pub(crate) fn spell(&self, variable: &str, parameters: &[String]) -> String {
        let names = [parameters, &[variable.to_owned()]].concat();
        let mut terms = Vec::new();
        for (power, coefficient) in self.coefficients.iter().enumerate().rev() {
            let z =
                Multivariate::from_iter([(Monomial::new([(parameters.len(), power)]), RBig::ONE)]);
            match coefficient.terms().len() {
                0 => {}
                2.. if power > 0 => terms.push(format!(
                    "({})*{}",
                    coefficient.spell(&names),
                    z.spell(&names)
                )),
                _ => terms.push((coefficient * &z).spell(&names)),
            }
        }
        terms.join(" + ").replace("+ -", "- ")
    }

    pub(crate) fn degree(&self) -> usize {
        self.coefficients.len() - 1
    }
}

/// What is known of the roots of the factors: they are eigenvalues of a matrix of integer polynomials.
pub(super) struct Roots {
    /// The number of its parameters.
    pub parameters: usize,
    /// The largest total degree of its entries.
    pub degree: usize,
    /// Whether all their terms have that degree. One parameter can then stay at 1.
    pub is_homogeneous: bool,
    /// log₂ of a bound on the roots wherever no parameter is larger than 1.
    pub norm_bits: f64,
    /// The factors that are wanted have these roots over `scale`.
    pub scale: UBig,
}

impl Roots {
    fn variables(&self) -> usize {
        self.parameters.saturating_sub(self.is_homogeneous.into())
    }

    /// The term of the coefficient of z^(r − `drop`) in a factor of degree r that an interpolated one stands for.
    fn term(&self, monomial: &Monomial, integer: IBig, drop: usize) -> (Monomial, RBig) {
        let missing = (self.degree * drop).saturating_sub(monomial.degree());
        let last = (self.variables() < self.parameters).then_some((self.variables(), missing));
        (
            Monomial::new(monomial.powers().chain(last)),
            RBig::from_parts(integer, self.scale.pow(drop)),
        )
    }
}

/// The factors at a point modulo a prime, or `None` if a draw is seen to be unlucky.
pub(super) trait Values:
    Fn(&[u64], Field, &mut ChaCha8Rng) -> Result<Option<Vec<Power>>> + Sync
{
}
impl<F: Fn(&[u64], Field, &mut ChaCha8Rng) -> Result<Option<Vec<Power>>> + Sync> Values for F {}

/// The factors that have these `values`. All points and primes must show the same degrees and exponents.
///
/// `allow` hears how many values will be asked for, and how many other operations that takes. It may refuse them.
pub(super) fn lift_factors(
    roots: &Roots,
    values: impl Values,
    allow: impl Fn(f64, f64) -> Result<()>,
    random: &mut ChaCha8Rng,
    progress: &Progress,
) -> Result<Vec<Factor>> {
    for _ in 0..ATTEMPTS {
        let field = Field::random(PRIME_BITS, random)?;
        let Some(shape) = values(
            &field.random_vector(roots.parameters, random),
            field,
            random,
        )?
        else {
            continue;
        };

        let degrees = || shape.iter().map(|power| power.factor.degree());
        let largest = degrees().max().unwrap_or(0);
        let primes = primes_needed(largest, roots.norm_bits, PRIME_BITS);
        let points = Lattice::size(roots.variables(), roots.degree * largest);

        let residues = points * degrees().sum::<usize>() as f64 * primes as f64;
        let per_residue = 4 * roots.variables() * (roots.degree * largest + 10) + 4 * primes;
        allow(points * primes as f64, residues * per_residue as f64)?;
        let bytes = 100.0 * residues + 100.0 * points * (1.0 + largest as f64);
        memory::require(bytes, "the coefficients of a polynomial")?;

        let interpolation = Interpolation {
            roots,
            shape: &shape,
            lattice: Lattice::new(roots.variables(), roots.degree * largest),
        };
        if let Some(factors) = interpolation.run(primes, &values, random, progress)? {
            return Ok(factors);
        }
    }
    bail!(
        Failed,
        "the primes disagreed in each of {ATTEMPTS} attempts; try another seed"
    )
}

struct Interpolation<'a> {
    roots: &'a Roots,
    /// The factors at one point.
    shape: &'a [Power],
    lattice: Lattice,
}

impl Interpolation<'_> {
    fn run(
        &self,
        primes: usize,
        values: &impl Values,
        random: &mut ChaCha8Rng,
        progress: &Progress,
    ) -> Result<Option<Vec<Factor>>> {
        let points = self.lattice.monomials().len();
        let stage = progress.stage("interpolation", primes * points);
        let counted = |point: &[u64], field: Field, random: &mut ChaCha8Rng| {
            stage.advance(1);
            values(point, field, random)
        };

        let mut draws = Vec::new();
        for _ in 0..primes {
            draws.push((Field::random(PRIME_BITS, random)?, random.random()));
        }
        let found: Option<Vec<Vec<Polynomial>>> = (draws.par_iter().panic_fuse())
            .map(|&(field, seed)| self.at_prime(field, seed, &counted))
            .collect::<Result<_>>()?;
        let Some(found) = found else {
            return Ok(None);
        };

        let mut places = 0..;
        let mut factors = Vec::new();
        for power in self.shape {
            let mut coefficients = Vec::new();
            for (drop, place) in (0..=power.factor.degree()).rev().zip(&mut places) {
                let mut lift = Lift::new(points - 1);
                let mut residues = found.iter().zip(&draws);
                if !residues.all(|(found, &(field, _))| lift.extend(&found[place], field)) {
                    return Ok(None);
                }
                let terms = self.lattice.monomials().iter().zip(lift.finish());
                let nonzero = terms.filter(|(_, integer)| !integer.is_zero());
                let term = |(monomial, integer)| self.roots.term(monomial, integer, drop);
                coefficients.push(nonzero.map(term).collect());
            }
            factors.push(Factor {
                coefficients,
                exponent: power.exponent,
            });
        }
        Ok(Some(factors))
    }

    /// For each power of z in each factor, the coefficient of each monomial of the lattice.
    fn at_prime(
        &self,
        field: Field,
        seed: u64,
        values: &impl Values,
    ) -> Result<Option<Vec<Polynomial>>> {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let origin = field.random_vector(self.roots.variables(), &mut random);

        let at_point = |index: usize| {
            let mut point = self.lattice.point(index, &origin, field);
            point.resize(self.roots.parameters, 1);
            let mut random = ChaCha8Rng::seed_from_u64(seed.wrapping_add(1 + index as u64));
            let found = values(&point, field, &mut random)?;
            Ok(found.and_then(|powers| self.flattened(powers)))
        };
        let rows: Option<Vec<Vec<u64>>> = (0..self.lattice.monomials().len())
            .into_par_iter()
            .panic_fuse()
            .map(at_point)
            .collect::<Result<_>>()?;

        Ok(rows.map(|rows| {
            let interpolated = |place: usize| {
                let mut values: Vec<u64> = rows.iter().map(|row| row[place]).collect();
                self.lattice.interpolate(&mut values, &origin, field);
                Polynomial::new(values)
            };
            (0..rows[0].len())
                .into_par_iter()
                .map(interpolated)
                .collect()
        }))
    }

    /// The coefficients of all `powers` in one list. `None` unless they have the expected shape.
    fn flattened(&self, powers: Vec<Power>) -> Option<Vec<u64>> {
        let shape = |power: &Power| (power.factor.degree(), power.exponent);
        let is_expected = powers.iter().map(shape).eq(self.shape.iter().map(shape));
        let coefficients = powers
            .into_iter()
            .flat_map(|power| power.factor.coefficients);
        is_expected.then(|| coefficients.collect())
    }
}
