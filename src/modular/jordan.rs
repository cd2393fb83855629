//! The steps of the modular method in their order, within a budget of work.

use dashu_int::IBig;
use dashu_ratio::RBig;
use rand::SeedableRng;
use rand::rngs::ChaCha8Rng;

use super::chance::LARGEST_FAILURE;
use super::field::PRIME_BITS;
use super::integers::{IntegerMatrix, over_common_denominator, without_root};
use super::roots::{self, RELATIVE_BITS, Root};
use super::survey::{Draws, Scope, Survey, Unlucky};
use crate::error::bail;
use crate::rational::nearest;
use crate::{Eigenvalue, Jordan, JordanEvidence, Method, Result, limits};

/// How often the method may start again with other primes, when two of them disagree.
const ATTEMPTS: usize = 4;
/// The roots may take this many times the budget, before they are given up.
const OVERRUN: f64 = 3.0;
/// An absolute gap is sharp enough when its error is this share of it.
const SHARP_GAP: f64 = 1e-13;
/// The most times that the bits of the roots are doubled for that. It then reaches 1e-308.
const MAX_DOUBLINGS: usize = 4;

/// What the primes have shown of a matrix. The eigenvalues themselves are a further step.
pub(crate) struct Structure<'a> {
    a: &'a IntegerMatrix,
    draws: Draws,
    /// The chance of failure that one attempt may leave.
    allowed: f64,
    attempts: usize,
    scope: Scope,
    survey: Survey,
    /// The integer polynomial of each group, once it is lifted.
    polynomials: Vec<Vec<IBig>>,
    /// The roots of each, once they are found.
    roots: Vec<Vec<Root>>,
}

impl<'a> Structure<'a> {
    pub(crate) fn new(a: &'a IntegerMatrix, seed: u64) -> Result<Self> {
        Self::in_scope(a, seed, Scope::whole(a))
    }

    pub(crate) fn in_scope(a: &'a IntegerMatrix, seed: u64, scope: Scope) -> Result<Self> {
        Self::with_primes(
            a,
            seed,
            scope,
            PRIME_BITS,
            LARGEST_FAILURE / ATTEMPTS as f64,
        )
    }

    pub(super) fn with_primes(
        a: &'a IntegerMatrix,
        seed: u64,
        scope: Scope,
        prime_bits: u32,
        allowed: f64,
    ) -> Result<Self> {
        let mut draws = Draws {
            random: ChaCha8Rng::seed_from_u64(a.fingerprint(seed)),
            prime_bits,
        };
        let mut attempts = 0;
        let survey = next_survey(a, &mut draws, allowed, scope, &mut attempts)?;
        Ok(Self {
            a,
            draws,
            allowed,
            attempts,
            scope,
            survey,
            polynomials: Vec::new(),
            roots: Vec::new(),
        })
    }

    #[cfg(test)]
    pub(super) fn attempts(&self) -> usize {
        self.attempts
    }

    /// Whether all eigenvalues are simple.
    pub(crate) fn is_simple(&self) -> bool {
        self.survey.distinct_eigenvalues() == self.a.order()
    }

    /// The verdict, the largest block and the number of distinct eigenvalues, with no eigenvalue listed.
    pub(crate) fn verdict(&self) -> Jordan {
        Jordan {
            diagonalizable: Some(self.survey.largest_block() == 1),
            largest_block: Some(self.survey.largest_block()),
            distinct_eigenvalues: Some(self.survey.distinct_eigenvalues()),
            minimal_polynomial_degree: Some(self.survey.minimal_degree()),
            evidence: Some(self.evidence()),
            ..Jordan::undecided(Method::Modular)
        }
    }

    fn evidence(&self) -> JordanEvidence {
        JordanEvidence {
            norm: self.a.norm(),
            tolerance: 0.0,
            threshold: 0.0,
            decisions: Vec::new(),
            undecided_because: None,
            failure_bound: Some(ATTEMPTS as f64 * self.survey.failure_chance),
        }
    }

    /// Every eigenvalue with its blocks, if that is expected to take at most `budget` operations. Else the verdict.
    ///
    /// Where only the largest blocks are known, it adds the `roots` to the verdict if they take seconds.
    pub(crate) fn within(&mut self, budget: f64) -> Result<Jordan> {
        match self.survey.has_all_blocks {
            true => self.eigenvalues_within(budget),
            false => self.eigenvalues_within(budget.min(limits::UNASKED_WORK)),
        }
    }

    /// The same with the whole `budget` for the roots too.
    pub(crate) fn eigenvalues_within(&mut self, budget: f64) -> Result<Jordan> {
        // Each round but the last takes an attempt, and they run out.
        while self.expected_work() <= budget {
            match self.survey.lift(self.a, &mut self.draws)? {
                Ok(polynomials) => {
                    self.polynomials = polynomials;
                    return match self.find_roots(RELATIVE_BITS, OVERRUN * budget) {
                        true => self.with_roots(),
                        false => Ok(self.verdict()),
                    };
                }
                Err(Unlucky) => {
                    self.survey = next_survey(
                        self.a,
                        &mut self.draws,
                        self.allowed,
                        self.scope,
                        &mut self.attempts,
                    )?
                }
            }
        }
        Ok(self.verdict())
    }

    /// For an aperiodic chain whose eigenvalues have been found: 1 less the second modulus, and its error.
    ///
    /// Rounding the eigenvalues first would leave nothing of a gap below 1e-16.
    pub(crate) fn absolute_gap(&mut self, budget: f64) -> Option<(f64, f64)> {
        let mut bits = RELATIVE_BITS;
        let mut found = self.distance_from_circle()?;
        for _ in 0..MAX_DOUBLINGS {
            bits *= 2.0;
            let (gap, error) = found;
            if error <= SHARP_GAP * gap || !self.find_roots(bits, budget) {
                break;
            }
            found = self.distance_from_circle()?;
        }
        Some(found)
    }

    /// The least of 1 − |λ| = (1 − |λ|²)/(1 + |λ|) over the eigenvalues other than 1, and its error.
    fn distance_from_circle(&self) -> Option<(f64, f64)> {
        let discs = self.roots.iter().flatten().map(|root| self.disc(root));
        let others = discs.filter(|[re, im, _]| !(re.is_one() && im.is_zero()));
        let distance = |[re, im, radius]: [RBig; 3]| {
            let square = &re * &re + &im * &im;
            let gap = nearest(&(RBig::ONE - &square)) / (1.0 + nearest(&square).sqrt());
            (gap, nearest(&radius) + 2.0 * f64::EPSILON * gap.abs())
        };
        others.map(distance).min_by(|a, b| a.0.total_cmp(&b.0))
    }

    /// About how many operations the eigenvalues take.
    pub(crate) fn expected_work(&self) -> f64 {
        let degrees = self
            .survey
            .groups
            .iter()
            .map(|group| group.polynomial.degree());
        let for_roots: f64 = degrees
            .map(|degree| roots::expected_work(degree, self.a.norm_bits))
            .sum();
        self.survey.lifting_work(self.a, self.draws.prime_bits) + for_roots
    }

    /// Finds the roots of the lifted polynomials to so many `bits`, and says whether `most_work` was enough.
    fn find_roots(&mut self, bits: f64, most_work: f64) -> bool {
        let of_polynomial = |g: &Vec<IBig>| roots::roots(g, bits, most_work, &self.a.progress);
        let found: Option<_> = self.polynomials.iter().map(of_polynomial).collect();
        found.map(|roots| self.roots = roots).is_some()
    }

    fn with_roots(&self) -> Result<Jordan> {
        let mut eigenvalues = Vec::new();
        for (group, roots) in self.survey.groups.iter().zip(&self.roots) {
            let multiplicity = group.sizes.iter().sum::<usize>() as u64;
            for root in roots {
                eigenvalues.push(
                    self.eigenvalue(root, multiplicity)?
                        .with_blocks(group.blocks()),
                );
            }
        }

        let listed = Jordan::decided(Method::Modular, eigenvalues);
        Ok(match self.survey.has_all_blocks {
            true => Jordan {
                evidence: Some(self.evidence()),
                irrational_factors: self.irrational_factors(),
                ..listed
            },
            false => Jordan {
                roots: Some(listed.eigenvalues.iter().map(crate::Root::of).collect()),
                ..self.verdict()
            },
        })
    }

    /// What the rational eigenvalues leave of each group's polynomial, with its exponent in the minimal polynomial.
    fn irrational_factors(&self) -> Vec<(Vec<IBig>, usize)> {
        let mut factors = Vec::new();
        let groups = self.survey.groups.iter().zip(&self.polynomials);
        for ((group, polynomial), roots) in groups.zip(&self.roots) {
            let mut rest = polynomial.clone();
            for root in roots {
                if let Root::Integer(root) = root {
                    rest = without_root(&rest, &root.clone().into()).unwrap_or(rest);
                }
            }

            let degree = rest.len() - 1;
            let unscaled =
                |k: usize| RBig::from_parts(rest[k].clone(), self.a.scale.pow(degree - k));
            if degree > 0 {
                let monic: Vec<RBig> = (0..=degree).map(unscaled).collect();
                factors.push((over_common_denominator(&monic), group.sizes[0]));
            }
        }
        factors
    }

    /// The real part, the imaginary part and the radius of a disc that holds this eigenvalue of the rational matrix.
    fn disc(&self, root: &Root) -> [RBig; 3] {
        match root {
            Root::Integer(integer) => [self.a.unscaled(integer), RBig::ZERO, RBig::ZERO],
            Root::InDisc { re, im, radius } => [re, im, radius].map(|part| part / &self.a.scale),
        }
    }

    /// The eigenvalue of the rational matrix, with a radius that also covers the rounding of its parts.
    fn eigenvalue(&self, root: &Root, multiplicity: u64) -> Result<Eigenvalue> {
        let [re, im, mut radius] = self.disc(root);
        let mut eigenvalue = match root {
            Root::Integer(_) => Eigenvalue::exactly(re.clone(), multiplicity, Vec::new()),
            Root::InDisc { .. } => {
                Eigenvalue::approximate(nearest(&re), nearest(&im), multiplicity)
            }
        };

        for (part, rounded) in [re, im].iter().zip([eigenvalue.re, eigenvalue.im]) {
            let Ok(rounded) = RBig::try_from(rounded) else {
                bail!(
                    Limit,
                    "an eigenvalue is past the range of f64, 1.8e308; rescale the matrix"
                );
            };
            radius += (part - &rounded).max(rounded - part);
        }
        eigenvalue.radius = Some(Some(if radius.is_zero() {
            0.0
        } else {
            nearest(&radius).next_up()
        }));
        Ok(eigenvalue)
    }
}

fn next_survey(
    a: &IntegerMatrix,
    draws: &mut Draws,
    allowed: f64,
    scope: Scope,
    attempts: &mut usize,
) -> Result<Survey> {
    while *attempts < ATTEMPTS {
        *attempts += 1;
        if let Ok(survey) = Survey::new(a, draws, allowed, scope)? {
            return Ok(survey);
        }
    }
    bail!(
        Failed,
        "the primes disagreed in each of {ATTEMPTS} attempts; try another seed"
    )
}
