//! The eigenvalues of a matrix of polynomials A(x) that are linear in the parameters x_i.
//!
//! Once A is scaled to integers, the coefficient c_i of such an eigenvalue is an integer that its norm
//! bounds. It shows as the small difference of two roots modulo a prime: one at a random point, and
//! one at the point that is moved along x_i. A second prime then tests each candidate. See `docs/chains.md`.

use std::collections::BTreeSet;

use dashu_int::UBig;
use dashu_ratio::RBig;
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};
use rayon::prelude::*;

use super::chance::{false_root_chance, lost_root_chance};
use super::family::Family;
use crate::error::bail;
use crate::matrix::{Monomial, PolynomialMatrix};
use crate::modular::field::{Field, PRIME_BITS};
use crate::modular::integers::clear_denominators;
use crate::modular::polynomial::Polynomial;
use crate::modular::wiedemann::minimal_polynomial;
use crate::{Progress, Result, limits};

const WORK: &str = "symbolic eigenvalues";
/// The most candidates that one root may give. Within the limit on coefficients there is seldom more than one.
const MAX_CANDIDATES: usize = 1 << 10;
/// From this order on, Wiedemann's method may try for this share of the cube of the order.
const WIEDEMANN_ORDER: usize = 256;
const WIEDEMANN_SHARE: f64 = 0.25;

/// The linear eigenvalues of a matrix.
#[derive(Default)]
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

/// Takes one characteristic polynomial, in O(order³), and for k parameters the eigenvalues at k + 1 points.
pub(crate) fn linear_eigenvalues(
    matrix: &PolynomialMatrix,
    seed: u64,
    progress: &Progress,
) -> Result<LinearEigenvalues> {
    check_size(matrix.order as u64, matrix.parameters.len())?;
    let a = Rescaled::new(matrix)?;
    let mut random = ChaCha8Rng::seed_from_u64(a.family.fingerprint(seed));
    let candidates = a.candidates(&mut random, progress)?;

    // Neither this prime nor this point had a part in finding the candidates.
    let field = Field::random(PRIME_BITS, &mut random)?;
    let point = a.random_point(field, &mut random);
    let polynomial = a
        .family
        .characteristic_polynomial(&point[1..], field, &mut random)?;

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
                .zip(&a.denominators)
                .map(|(&c, denominator)| RBig::from_parts(c.into(), denominator.clone()));
            forms.push((unscaled.collect(), multiplicity));
        }
    }

    let norm_bits = a.largest_bound() + (2.0 * a.bounds.len() as f64).log2();
    let sampled_points = if matrix.order >= WIEDEMANN_ORDER {
        a.bounds.len()
    } else {
        0
    };
    Ok(LinearEigenvalues {
        forms,
        failure_bound: candidates.len() as f64 * false_root_chance(&a.family, norm_bits)
            + sampled_points as f64 * lost_root_chance(&a.family),
    })
}

/// d₀·A in the parameters ξ_i = d₀x_i/d_i, whose linear eigenvalues are c₀ + Σ c_i ξ_i with integers c_i.
///
/// In each list here the constant has the place 0, and the parameters follow.
struct Rescaled {
    family: Family,
    /// The d_i. In A₀ + Σ x_i A_i each part has its own, which keeps the c_i small. Else they are one number.
    denominators: Vec<UBig>,
    /// log₂ of a bound on each c_i.
    bounds: Vec<f64>,
}

/// The place of a monomial of degree at most 1.
fn place_of(monomial: &Monomial) -> usize {
    let first = monomial.powers().next();
    first.map_or(0, |(parameter, _)| parameter + 1)
}

impl Rescaled {
    fn new(matrix: &PolynomialMatrix) -> Result<Self> {
        let places = matrix.parameters.len() + 1;
        let a = if matrix.degree() <= 1 {
            Self::by_parts(matrix)?
        } else {
            let family = Family::new(matrix)?;
            Self {
                denominators: vec![family.scale.clone(); places],
                bounds: vec![family.norm_bits(); places],
                family,
            }
        };

        // Each pair of roots passes for a small integer with the chance 2·norm/p.
        let room = f64::from(PRIME_BITS - 2) - ((a.family.order() * places) as f64).log2();
        if a.largest_bound() > room {
            bail!(
                Limit,
                "over their common denominator the coefficients have {:.0} bits, past the limit of {WORK} at this order, {room:.0}; write shorter numbers, or name them as parameters",
                a.largest_bound().ceil()
            );
        }
        Ok(a)
    }

    /// For linear entries, c_i is an eigenvalue of d_i·A_i.
    fn by_parts(matrix: &PolynomialMatrix) -> Result<Self> {
        let mut parts = vec![Vec::new(); matrix.parameters.len() + 1];
        for (monomial, coefficient) in matrix.entries.iter().flat_map(|entry| entry.value.terms()) {
            parts[place_of(monomial)].push(coefficient.clone());
        }
        let mut denominators = Vec::new();
        for part in &parts {
            let (denominator, _) = clear_denominators(part)?;
            denominators.push(denominator);
        }

        let factor = |own: &UBig| RBig::from_parts(own.clone().into(), denominators[0].clone());
        let factors: Vec<RBig> = denominators[1..].iter().map(factor).collect();
        let mut rescaled = matrix.clone();
        for entry in &mut rescaled.entries {
            entry.value = entry.value.with_scaled_parameters(&factors);
        }

        let family = Family::new(&rescaled)?;
        let bound = |place: usize| family.norm_bits_of(|monomial| place_of(monomial) == place);
        Ok(Self {
            bounds: (0..parts.len()).map(bound).collect(),
            denominators,
            family,
        })
    }

    fn largest_bound(&self) -> f64 {
        self.bounds.iter().copied().fold(0.0, f64::max)
    }

    /// 1, and then a value for each parameter.
    fn random_point(&self, field: Field, random: &mut ChaCha8Rng) -> Vec<u64> {
        let mut point = field.random_vector(self.bounds.len(), random);
        point[0] = 1;
        point
    }

    /// Integer vectors among which are the coefficients of every linear eigenvalue.
    fn candidates(
        &self,
        random: &mut ChaCha8Rng,
        progress: &Progress,
    ) -> Result<BTreeSet<Vec<i64>>> {
        let field = Field::random(PRIME_BITS, random)?;
        let base = self.random_point(field, random);
        let step = field.random_element(random).max(1);

        // Point 0 is the base, and point i lies a step further along x_i.
        let stage = progress.stage(WORK, self.bounds.len());
        let seed: u64 = random.random();
        let roots_at = |index: usize| {
            let mut point = base.clone();
            if index > 0 {
                point[index] = field.add(point[index], step);
            }
            let mut random = ChaCha8Rng::seed_from_u64(seed ^ index as u64);
            let polynomial = self.with_every_root(&point[1..], field, &mut random)?;
            stage.advance(1);
            polynomial.roots(field, &mut random)
        };
        let roots: Vec<Vec<u64>> = (0..self.bounds.len())
            .into_par_iter()
            .panic_fuse()
            .map(roots_at)
            .collect::<Result<_>>()?;

        let inverse_step = field.invert(step);
        let mut candidates = BTreeSet::new();
        for &root in &roots[0] {
            let mut partial = vec![(Vec::new(), root)];
            for index in 1..self.bounds.len() {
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

    /// A polynomial whose roots are the eigenvalues at `point`: the minimal one, where that is much cheaper.
    fn with_every_root(
        &self,
        point: &[u64],
        field: Field,
        random: &mut ChaCha8Rng,
    ) -> Result<Polynomial> {
        let order = self.family.order();
        if order >= WIEDEMANN_ORDER {
            let most_work = WIEDEMANN_SHARE * (order as f64).powi(3);
            let operator = self.family.at(point, field);
            if let Ok(minimal) =
                minimal_polynomial(&operator, random, &Progress::default(), most_work)
            {
                return Ok(minimal);
            }
        }
        self.family.characteristic_polynomial(point, field, random)
    }

    /// Whether `value` could be the coefficient at this `index`.
    fn is_small(&self, index: usize, value: i64) -> bool {
        /// Room for the rounding of the norm.
        const MARGIN: f64 = 1.001;
        (value as f64).abs() <= MARGIN * self.bounds[index].exp2()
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
