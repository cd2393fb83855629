//! The integer polynomials whose roots are the special values of one parameter: the strata, lifted and checked.
//!
//! Each stratum is lifted until its coefficients look like fractions. The chance of failure rests only on the
//! check at the end, in which fresh primes find all the strata again.

use dashu_int::IBig;
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};
use rayon::prelude::*;

use super::chance::{false_strata_chance, minor_bits};
use super::family::Family;
use super::hankel::Minors;
use super::real_roots::isolation_work;
use super::strata::{Counts, Line, Stratum};
use crate::error::bail;
use crate::modular::chance::LARGEST_FAILURE;
use crate::modular::field::{Field, PRIME_BITS};
use crate::modular::lifting::Lift;
use crate::modular::polynomial::Polynomial;
use crate::modular::wiedemann::minimal_polynomial;
use crate::{Progress, Result, limits};

/// How often the method may start again with other primes.
const ATTEMPTS: usize = 4;
/// The most primes that may have to confirm an answer.
const MAX_CHECKS: i32 = 8;
/// Between two tries to recognize the fractions, the primes grow by one part in this many.
const GROWTH: usize = 5;
/// All the strata at one prime may take this share of the budget: some are needed to lift, and some to check.
const SHARE_OF_ONE_PRIME: f64 = 0.1;

/// The special values of a family.
pub(super) struct SpecialValues {
    pub generic: Counts,
    /// Coprime square-free polynomials, each with the counts at its roots.
    pub strata: Vec<(Counts, Vec<IBig>)>,
    pub failure_bound: f64,
}

/// Fails with a limit, before most of the work, if it and the real roots would take more than `budget` operations.
pub(super) fn special_values(
    family: &Family,
    budget: f64,
    random: &mut ChaCha8Rng,
    progress: &Progress,
) -> Result<SpecialValues> {
    for _ in 0..ATTEMPTS {
        let line = random_line(family, random, progress)?;
        check_work(line, strata_work(line) / SHARE_OF_ONE_PRIME, budget)?;
        let Some(strata) = line.strata(random) else {
            continue;
        };

        let mut lifting = Lifting::new(line, strata);
        check_work(line, lifting.expected_work(), budget)?;
        if lifting.run(random, progress)?
            && let Some(chance) = lifting.check(random, progress)?
        {
            let lifted = |part: Part| Some((part.first.counts, part.integers?));
            return Ok(SpecialValues {
                generic: line.generic,
                strata: lifting.parts.into_iter().filter_map(lifted).collect(),
                failure_bound: ATTEMPTS as f64 * chance,
            });
        }
    }
    bail!(
        Failed,
        "the primes disagreed in each of {ATTEMPTS} attempts; try another seed"
    )
}

/// The family modulo a random prime, with the counts at a random point.
pub(super) fn random_line<'a>(
    family: &'a Family,
    random: &mut ChaCha8Rng,
    progress: &Progress,
) -> Result<Line<'a>> {
    let field = Field::random(PRIME_BITS, random)?;
    let operator = family.at(&[field.random_element(random)], field);
    let minimal = minimal_polynomial(&operator, random, progress, limits::MODULAR_WORK)?;
    let generic = Counts {
        distinct_eigenvalues: minimal.square_free_part(field).degree(),
        minimal_degree: minimal.degree(),
    };
    Ok(Line {
        family,
        generic,
        field,
    })
}

fn check_work(line: Line<'_>, work: f64, budget: f64) -> Result<()> {
    if work > budget {
        bail!(
            Limit,
            "with {} distinct eigenvalues the exact points would take about {work:.0e} operations, past the limit of {budget:.0e}",
            line.generic.distinct_eigenvalues
        );
    }
    Ok(())
}

/// The operations for the minor of this `size` and `degree`: its sequence, its values, and a few gcds with it.
fn minor_work(line: Line<'_>, size: usize, degree: usize) -> f64 {
    let family = line.family;
    let growth = family.degree as f64;
    let m = line.generic.minimal_degree as f64;
    let (size, degree) = (size as f64, degree as f64);

    let product = 2.0 * family.pattern.rows.len() as f64 + 10.0 * family.order() as f64;
    let sequence = (2.0 * growth * size + 1.0) * (2.0 * m * product + 20.0 * m * m);
    let values = degree * size * size * (4.0 * growth + 20.0);
    sequence + values + 12.0 * degree * degree
}

/// The operations for all the strata at one prime.
fn strata_work(line: Line<'_>) -> f64 {
    let work = |size: usize| minor_work(line, size, Minors::degree_bound(size, line.family.degree));
    work(line.generic.distinct_eigenvalues) + 3.0 * work(line.generic.minimal_degree)
}

/// A stratum on its way to the integers.
struct Part {
    /// As the first prime has it.
    first: Stratum,
    lift: Lift,
    integers: Option<Vec<IBig>>,
}

impl Part {
    fn degree(&self) -> usize {
        self.first.polynomial.degree()
    }

    fn is_like(&self, other: &Stratum) -> bool {
        self.first.counts == other.counts
            && self.first.multiplicity == other.multiplicity
            && self.degree() == other.polynomial.degree()
    }

    /// The monic polynomial modulo another prime, once it has been recognized.
    fn reduced(&self, field: Field) -> Option<Polynomial> {
        Some(Polynomial::of_integers(self.integers.as_ref()?, field).monic(field))
    }
}

struct Lifting<'a> {
    line: Line<'a>,
    parts: Vec<Part>,
}

impl<'a> Lifting<'a> {
    fn new(line: Line<'a>, strata: Vec<Stratum>) -> Self {
        let part = |first: Stratum| {
            let mut lift = Lift::new(first.polynomial.degree());
            lift.extend(&first.polynomial, line.field);
            Part {
                integers: lift.recognized(),
                first,
                lift,
            }
        };
        Self {
            line,
            parts: strata.into_iter().map(part).collect(),
        }
    }

    fn open_parts(&self) -> impl Iterator<Item = &Part> {
        self.parts.iter().filter(|part| part.integers.is_none())
    }

    fn discriminant_degree(&self) -> usize {
        let of_part = |part: &Part| part.first.multiplicity * part.degree();
        self.parts.iter().map(of_part).sum()
    }

    /// About how many bits the coefficients of `part` have: its share of those of the discriminant.
    fn expected_bits(&self, part: &Part) -> f64 {
        let d = self.line.generic.distinct_eigenvalues as f64;
        let share = part.degree() as f64 / self.discriminant_degree().max(part.degree()) as f64;
        share * d * d * self.line.family.norm_bits().max(1.0)
    }

    fn expected_primes(&self) -> f64 {
        let bits = self.parts.iter().map(|part| self.expected_bits(part));
        bits.fold(0.0, f64::max) / f64::from(PRIME_BITS)
    }

    fn expected_work(&self) -> f64 {
        let d = self.line.generic.distinct_eigenvalues;
        let lifting = self.expected_primes() * minor_work(self.line, d, self.discriminant_degree());
        let roots = |part: &Part| isolation_work(part.degree(), self.expected_bits(part));
        lifting + self.parts.iter().map(roots).sum::<f64>()
    }

    /// Adds primes until every part is recognized. Returns false if they disagree, or more would be of no use.
    fn run(&mut self, random: &mut ChaCha8Rng, progress: &Progress) -> Result<bool> {
        let bits = minor_bits(self.line.family, self.line.generic);
        let most_primes = 2 * (bits as usize / PRIME_BITS as usize) + 4;
        let stage = progress.stage("special values", self.expected_primes() as usize);

        let mut used = 1;
        while self.open_parts().next().is_some() {
            if used > most_primes {
                return Ok(false);
            }
            let mut draws = Vec::new();
            for _ in 0..(used / GROWTH).next_multiple_of(2).max(2) {
                draws.push((Field::random(PRIME_BITS, random)?, random.random()));
            }
            used += draws.len();

            let at_prime = |(field, seed): (Field, u64)| {
                let residues = self.residues(field, &mut ChaCha8Rng::seed_from_u64(seed))?;
                stage.advance(1);
                Some((field, residues))
            };
            let found: Option<Vec<_>> = draws.into_par_iter().panic_fuse().map(at_prime).collect();
            let Some(found) = found else {
                return Ok(false);
            };

            let open = self.parts.iter_mut().filter(|part| part.integers.is_none());
            for (index, part) in open.enumerate() {
                for (field, residues) in &found {
                    part.lift.extend(&residues[index], *field);
                }
                part.integers = part.lift.recognized();
            }
        }
        Ok(true)
    }

    /// The polynomial of each open part modulo another prime. `None` if that does not agree with the first.
    fn residues(&self, field: Field, random: &mut ChaCha8Rng) -> Option<Vec<Polynomial>> {
        let line = Line { field, ..self.line };
        let multiplicity = |part: &Part| part.first.multiplicity;
        let is_told_by_multiplicity = |part: &Part| {
            let is_alike = |other: &&Part| multiplicity(other) == multiplicity(part);
            multiplicity(part) > 0 && self.open_parts().filter(is_alike).count() == 1
        };

        if !self.open_parts().all(is_told_by_multiplicity) {
            let strata = line.strata(random)?;
            let of_part = |part: &Part| {
                let stratum = strata.iter().find(|stratum| part.is_like(stratum))?;
                Some(stratum.polynomial.clone())
            };
            return self.open_parts().map(of_part).collect();
        }

        let powers = line.discriminant(self.discriminant_degree(), random)?;
        let of_part = |part: &Part| {
            let power = powers
                .iter()
                .find(|power| power.exponent == multiplicity(part))?;
            let rest = (self.parts.iter())
                .filter(|other| multiplicity(other) == multiplicity(part))
                .filter_map(|other| other.reduced(field))
                .fold(power.factor.clone(), |rest, known| {
                    rest.without_roots_of(&known, field)
                });
            (rest.degree() == part.degree()).then_some(rest)
        };
        self.open_parts().map(of_part).collect()
    }

    /// Finds everything again at fresh primes. If all agree, returns the chance that they do so on a wrong answer.
    fn check(&self, random: &mut ChaCha8Rng, progress: &Progress) -> Result<Option<f64>> {
        let of_one_prime = false_strata_chance(self.line.family, self.line.generic);
        let is_enough =
            |&count: &i32| ATTEMPTS as f64 * of_one_prime.powi(count) <= LARGEST_FAILURE;
        let Some(count) = (1..=MAX_CHECKS).find(is_enough) else {
            bail!(
                Limit,
                "the entries are so long that {MAX_CHECKS} primes leave a chance of failure past the limit of {LARGEST_FAILURE:e}"
            );
        };

        let stage = progress.stage("checking the special values", count as usize);
        for _ in 0..count {
            let line = random_line(self.line.family, random, &progress.muted())?;
            if line.generic != self.line.generic {
                return Ok(None);
            }
            let strata = line
                .strata(random)
                .filter(|strata| strata.len() == self.parts.len());
            let agree = |(part, stratum): (&Part, Stratum)| {
                part.is_like(&stratum) && part.reduced(line.field) == Some(stratum.polynomial)
            };
            if !strata.is_some_and(|strata| self.parts.iter().zip(strata).all(agree)) {
                return Ok(None);
            }
            stage.advance(1);
        }
        Ok(Some(of_one_prime.powi(count)))
    }
}
