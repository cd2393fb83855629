//! The eigenvalues of A(x) = A_0 + Σ x_i A_i that are linear in the parameters x_i.
//!
//! The coefficient c_i of such an eigenvalue is a rational eigenvalue of A_i, so it is a small integer over
//! A_i's denominator. It shows as the small difference of two roots modulo a prime: one at a random point, and
//! one at the point that is moved along x_i. A second prime then tests each candidate. See `docs/chains.md`.

use std::collections::BTreeSet;

use dashu_ratio::RBig;
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};
use rayon::prelude::*;

use crate::error::bail;
use crate::matrix::Pencil;
use crate::modular::false_root_chance;
use crate::modular::field::{Field, PRIME_BITS};
use crate::modular::integers::{IntegerMatrix, Pattern};
use crate::modular::invariant_factors::invariant_factors;
use crate::modular::operator::Operator;
use crate::modular::polynomial::Polynomial;
use crate::{Progress, Result, limits};

const WORK: &str = "symbolic eigenvalues";
/// The most candidates that one root may give. Within the limit on coefficients there is seldom more than one.
const MAX_CANDIDATES: usize = 1 << 10;
/// An elimination fails with a chance of about order/2^59, and is then tried again.
const MAX_ATTEMPTS: usize = 4;

/// The linear eigenvalues of a pencil.
pub(crate) struct LinearEigenvalues {
    /// For each: its constant and its coefficients, and its multiplicity.
    pub(crate) forms: Vec<(Vec<RBig>, u64)>,
    /// The most that the chance of a wrong answer can be.
    pub(crate) failure_bound: f64,
}

/// Refuses what would take more than a minute or so.
pub(crate) fn check_size(order: u64, parameters: usize) -> Result<()> {
    limits::check_order(order, limits::ELIMINATION_ORDER, WORK, "try a smaller case")?;
    if (parameters + 2) as f64 * (order as f64).powi(3) > limits::MODULAR_WORK {
        bail!(
            Limit,
            "order {order} with {parameters} parameters is past the limit of {WORK}; try a smaller case, or --set some of them"
        );
    }
    Ok(())
}

/// Takes k + 2 characteristic polynomials for k parameters, each in O(order³).
pub(crate) fn linear_eigenvalues(
    pencil: &Pencil,
    seed: u64,
    progress: &Progress,
) -> Result<LinearEigenvalues> {
    check_size(pencil.order as u64, pencil.parameters.len())?;
    let a = IntegerPencil::new(pencil)?;
    let mut random = ChaCha8Rng::seed_from_u64(a.fingerprint(seed));
    let candidates = a.candidates(&mut random, progress)?;

    // Neither this prime nor this point had a part in finding the candidates.
    let field = Field::random(PRIME_BITS, &mut random)?;
    let point = field.random_vector(a.parts.len(), &mut random);
    let polynomial = a.characteristic_polynomial(field, &point, &mut random)?;

    let mut forms = Vec::new();
    for candidate in &candidates {
        let residues: Vec<u64> = candidate
            .iter()
            .map(|&c| field.reduce_integer(&c.into()))
            .collect();
        let multiplicity = polynomial.multiplicity(field.dot(&residues, &point), field);
        if multiplicity > 0 {
            let unscaled = candidate
                .iter()
                .zip(&a.parts)
                .map(|(&c, part)| part.unscaled(&c.into()));
            forms.push((unscaled.collect(), multiplicity));
        }
    }

    let norm_bits = a.largest_norm_bits() + (2.0 * a.parts.len() as f64).log2();
    Ok(LinearEigenvalues {
        forms,
        failure_bound: candidates.len() as f64
            * false_root_chance(pencil.order, norm_bits, PRIME_BITS),
    })
}

/// Σ x_i B_i, where B_i is A_i over its own denominator. The constant has an x_0 like any other, so that its
/// eigenvalues have the form Σ c_i x_i with integers c_i.
struct IntegerPencil {
    parts: Vec<IntegerMatrix>,
    order: usize,
}

impl IntegerPencil {
    fn new(pencil: &Pencil) -> Result<Self> {
        let mut entries_of_parts = vec![Vec::new(); pencil.parameters.len() + 1];
        for term in &pencil.terms {
            let entry = (
                term.row as usize,
                term.column as usize,
                term.coefficient.clone(),
            );
            entries_of_parts[term.parameter.map_or(0, |index| index + 1)].push(entry);
        }

        let part = |entries: Vec<(usize, usize, RBig)>| {
            let (pattern, values) = Pattern::of(pencil.order, entries.into_iter());
            IntegerMatrix::new(pattern, &values, &Progress::default())
        };
        let a = Self {
            parts: entries_of_parts
                .into_iter()
                .map(part)
                .collect::<Result<_>>()?,
            order: pencil.order,
        };

        // Each pair of roots passes for a small integer with the chance 2·norm/p.
        let room = f64::from(PRIME_BITS - 2) - ((a.order * a.parts.len()) as f64).log2();
        if a.largest_norm_bits() > room {
            bail!(
                Limit,
                "over their common denominator the coefficients have {:.0} bits, past the limit of {WORK} at this order, {room:.0}; write shorter numbers, or name them as parameters",
                a.largest_norm_bits().ceil()
            );
        }
        Ok(a)
    }

    fn largest_norm_bits(&self) -> f64 {
        self.parts
            .iter()
            .map(|part| part.norm_bits)
            .fold(0.0, f64::max)
    }

    fn fingerprint(&self, seed: u64) -> u64 {
        self.parts
            .iter()
            .fold(seed, |seed, part| part.fingerprint(seed))
    }

    /// Integer vectors among which are the coefficients of every linear eigenvalue, whatever the luck.
    fn candidates(
        &self,
        random: &mut ChaCha8Rng,
        progress: &Progress,
    ) -> Result<BTreeSet<Vec<i64>>> {
        let field = Field::random(PRIME_BITS, random)?;
        let mut base = field.random_vector(self.parts.len(), random);
        base[0] = 1;
        let step = field.random_element(random).max(1);

        // Point 0 is the base, and point i lies a step further along x_i.
        let stage = progress.stage(WORK, self.parts.len());
        let seed: u64 = random.random();
        let roots_at = |index: usize| {
            let mut point = base.clone();
            if index > 0 {
                point[index] = field.add(point[index], step);
            }
            let mut random = ChaCha8Rng::seed_from_u64(seed ^ index as u64);
            let polynomial = self.characteristic_polynomial(field, &point, &mut random)?;
            stage.advance(1);
            polynomial.roots(field, &mut random)
        };
        let roots: Vec<Vec<u64>> = (0..self.parts.len())
            .into_par_iter()
            .panic_fuse()
            .map(roots_at)
            .collect::<Result<_>>()?;

        let inverse_step = field.invert(step);
        let mut candidates = BTreeSet::new();
        for &root in &roots[0] {
            let mut partial = vec![(Vec::new(), root)];
            for index in 1..self.parts.len() {
                let slopes = roots[index]
                    .iter()
                    .map(|&moved| field.multiply(field.subtract(moved, root), inverse_step));
                let small: Vec<u64> = slopes
                    .filter(|&slope| self.is_small(index, field.centred(slope)))
                    .collect();
                partial = extended(&partial, &small, base[index], field)?;
            }

            for (mut coefficients, constant) in partial {
                coefficients.insert(0, field.centred(constant));
                if self.is_small(0, coefficients[0]) {
                    candidates.insert(coefficients);
                }
            }
        }
        Ok(candidates)
    }

    /// Whether `value` could be an eigenvalue of the part with this `index`.
    fn is_small(&self, index: usize, value: i64) -> bool {
        /// Room for the rounding of the norm.
        const MARGIN: f64 = 1.001;
        (value as f64).abs() <= MARGIN * self.parts[index].norm_bits.exp2()
    }

    fn characteristic_polynomial(
        &self,
        field: Field,
        point: &[u64],
        random: &mut ChaCha8Rng,
    ) -> Result<Polynomial> {
        let mut entries = Vec::new();
        let mut sums = vec![0; self.order];
        for column in 0..self.order {
            for (part, &x) in self.parts.iter().zip(point) {
                for at in part.pattern.span(column) {
                    let value = field.reduce_integer(&part.values[part.pattern.kinds[at] as usize]);
                    let sum = &mut sums[part.pattern.rows[at] as usize];
                    *sum = field.add(*sum, field.multiply(value, x));
                }
            }
            for (row, sum) in sums.iter_mut().enumerate().filter(|(_, sum)| **sum != 0) {
                entries.push((row, column, std::mem::take(sum)));
            }
        }

        let (pattern, values) = Pattern::of(self.order, entries.into_iter());
        let operator = Operator::new(field, &pattern, values);
        for _ in 0..MAX_ATTEMPTS {
            if let Some(factors) = invariant_factors(&operator, usize::MAX, random, None) {
                let one = Polynomial::new(vec![1]);
                return Ok(factors
                    .iter()
                    .fold(one, |product, factor| factor.times(&product, field)));
            }
        }
        bail!(
            Failed,
            "an elimination was unlucky again and again; try another seed"
        )
    }
}

/// Each of the `partial` candidates with each of the `slopes` in a parameter of this `value`. A candidate is
/// its coefficients so far, and what they leave of the root.
fn extended(
    partial: &[(Vec<i64>, u64)],
    slopes: &[u64],
    value: u64,
    field: Field,
) -> Result<Vec<(Vec<i64>, u64)>> {
    if partial.len() * slopes.len() > MAX_CANDIDATES {
        bail!(
            Failed,
            "too many formulas fit one eigenvalue; try another seed"
        );
    }

    let mut longer = Vec::new();
    for (coefficients, rest) in partial {
        for &slope in slopes {
            let coefficients = [&coefficients[..], &[field.centred(slope)]].concat();
            longer.push((
                coefficients,
                field.subtract(*rest, field.multiply(slope, value)),
            ));
        }
    }
    Ok(longer)
}
