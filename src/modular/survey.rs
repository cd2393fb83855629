//! The structure of a matrix from a few primes, and the integer polynomials of its groups from more.

use dashu_int::IBig;
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};
use rayon::prelude::*;

use super::chance::{LARGEST_FAILURE, failure_chance};
use super::field::Field;
use super::groups::{Group, groups, have_one_shape, telling_factors};
use super::integers::IntegerMatrix;
use super::invariant_factors::invariant_factors;
use super::lifting::{Lift, primes_needed};
use super::operator::Operator;
use super::polynomial::Polynomial;
use super::wiedemann::{self, minimal_polynomial};
use crate::error::bail;
use crate::{Result, limits, memory};

/// The most primes that may have to agree, to bring the chance of failure down.
const MAX_AGREEING: usize = 8;

/// From this order on, Wiedemann's method stands in for elimination wherever it serves and is cheaper.
const WIEDEMANN_ORDER: usize = 256;
/// The operations for each element of a new Krylov vector, beside its product and its elimination.
const ELEMENT_WORK: f64 = 20.0;
/// The operations for reducing one distinct entry modulo a prime, beside one for each of its bytes.
const REDUCTION_WORK: f64 = 10.0;
/// The operations by which each earlier prime makes the remaindering of one coefficient dearer.
const REMAINDER_WORK: f64 = 8.0;

/// Two primes disagree, or the vectors at one were unlucky.
#[derive(Debug)]
pub(super) struct Unlucky;

/// Where primes and vectors come from.
pub(super) struct Draws {
    pub random: ChaCha8Rng,
    pub prime_bits: u32,
}

impl Draws {
    pub fn field(&mut self) -> Result<Field> {
        Field::random(self.prime_bits, &mut self.random)
    }
}

/// How much a survey is to find, and at what cost.
#[derive(Clone, Copy)]
pub(crate) struct Scope {
    /// Whether to find all blocks, by elimination. The largest block of each eigenvalue is found in any case.
    has_all_blocks: bool,
    /// The cap on Wiedemann's method.
    most_work: f64,
}

impl Scope {
    /// All blocks, up to the order of elimination.
    pub(crate) fn whole(a: &IntegerMatrix) -> Self {
        Self {
            has_all_blocks: a.order() <= limits::ELIMINATION_ORDER,
            most_work: limits::MODULAR_WORK,
        }
    }

    /// As much as so many operations pay for.
    pub(crate) fn within(a: &IntegerMatrix, most_work: f64) -> Self {
        Self {
            has_all_blocks: Self::whole(a).has_all_blocks
                && elimination_work(a, a.order()) <= most_work,
            most_work,
        }
    }

    /// The cheapest way to the verdict.
    pub(crate) fn for_verdict(a: &IntegerMatrix) -> Self {
        let whole = Self::whole(a);
        Self {
            has_all_blocks: whole.has_all_blocks && !is_wiedemann_cheaper(a, a.order()),
            ..whole
        }
    }
}

/// About how many operations it takes to make and to eliminate so many Krylov `vectors`.
fn elimination_work(a: &IntegerMatrix, vectors: usize) -> f64 {
    let vectors = vectors as f64;
    vectors * (a.pattern.rows.len() as f64 + a.order() as f64 * (vectors / 2.0 + ELEMENT_WORK))
}

/// The same for Wiedemann's method, on a minimal polynomial of this `degree`.
fn wiedemann_work(a: &IntegerMatrix, degree: usize) -> f64 {
    2.0 * degree as f64 * (a.pattern.rows.len() + 2 * a.order() + 2 * degree) as f64
}

fn is_wiedemann_cheaper(a: &IntegerMatrix, degree: usize) -> bool {
    a.order() >= WIEDEMANN_ORDER && wiedemann_work(a, degree) < elimination_work(a, degree)
}

/// The groups of eigenvalues, as the first prime shows them.
pub(super) struct Survey {
    field: Field,
    pub groups: Vec<Group>,
    /// Whether the groups have all their blocks. Past the order of elimination they have only the largest.
    pub has_all_blocks: bool,
    /// The chance that the degrees and sizes are wrong. 0 if they are proved.
    pub failure_chance: f64,
}

impl Survey {
    /// Tries primes until they leave less than `allowed` of a chance of failure. All must agree.
    pub fn new(
        a: &IntegerMatrix,
        draws: &mut Draws,
        allowed: f64,
        scope: Scope,
    ) -> Result<std::result::Result<Self, Unlucky>> {
        let Some(mut survey) = Self::at_one_prime(a, draws, scope)? else {
            return Ok(Err(Unlucky));
        };

        let of_one_prime = survey.failure_chance;
        for _ in 1..MAX_AGREEING {
            if survey.failure_chance <= allowed {
                return Ok(Ok(survey));
            }
            match Self::at_one_prime(a, draws, scope)? {
                Some(other) if have_one_shape(&survey.groups, &other.groups, usize::MAX) => {
                    survey.failure_chance *= of_one_prime;
                }
                _ => return Ok(Err(Unlucky)),
            }
        }
        bail!(
            Limit,
            "the entries are so long that {MAX_AGREEING} primes leave a chance of failure past the limit of {LARGEST_FAILURE:e}; round them"
        )
    }

    fn at_one_prime(a: &IntegerMatrix, draws: &mut Draws, scope: Scope) -> Result<Option<Self>> {
        let order = a.order();
        let field = draws.field()?;
        let operator = Operator::of_integers(field, &a.pattern, &a.values);

        let has_all_blocks = scope.has_all_blocks;
        let factors = if has_all_blocks {
            memory::require(24.0 * (order * order) as f64, "the modular elimination")?;
            let stage = a.progress.stage("invariant factors", order);
            invariant_factors(&operator, usize::MAX, &mut draws.random, Some(&stage))
        } else {
            Some(vec![minimal_polynomial(
                &operator,
                &mut draws.random,
                &a.progress,
                scope.most_work,
            )?])
        };
        let Some(groups) = factors.and_then(|factors| groups(&factors, field)) else {
            return Ok(None);
        };

        let mut survey = Self {
            field,
            groups,
            has_all_blocks,
            failure_chance: 0.0,
        };
        // As many distinct eigenvalues as the order, modulo any prime, prove that all are simple.
        // But Wiedemann's method takes its polynomial on the word of a random probe.
        if survey.distinct_eigenvalues() < order || !has_all_blocks {
            let dimension = if has_all_blocks {
                order
            } else {
                survey.minimal_degree()
            };
            survey.failure_chance = failure_chance(dimension, order, a.norm_bits, draws.prime_bits);
        }
        Ok(Some(survey))
    }

    pub fn distinct_eigenvalues(&self) -> usize {
        self.groups
            .iter()
            .map(|group| group.polynomial.degree())
            .sum()
    }

    pub fn largest_block(&self) -> usize {
        self.groups
            .iter()
            .map(|group| group.sizes[0])
            .max()
            .unwrap_or(0)
    }

    pub fn minimal_degree(&self) -> usize {
        self.degree_of_first(1)
    }

    /// The degree of the product of the first `count` invariant factors.
    fn degree_of_first(&self, count: usize) -> usize {
        let of_group = |group: &Group| {
            group.polynomial.degree() * group.first_sizes(count).iter().sum::<usize>()
        };
        self.groups.iter().map(of_group).sum()
    }

    /// Which group has the most eigenvalues, and the primes that it takes and that all others take.
    fn plan(&self, a: &IntegerMatrix, prime_bits: u32) -> LiftingPlan {
        let degree = |&index: &usize| self.groups[index].polynomial.degree();
        let indices = 0..self.groups.len();
        let main = indices.clone().max_by_key(degree).unwrap_or(0);
        let others = indices
            .filter(|&index| index != main)
            .map(|index| degree(&index));
        let early = primes_needed(others.max().unwrap_or(0), a.norm_bits, prime_bits);
        LiftingPlan {
            main,
            early: early - 1,
            late: primes_needed(degree(&main), a.norm_bits, prime_bits) - early,
        }
    }

    /// About how many operations [`Self::lift`] takes.
    pub fn lifting_work(&self, a: &IntegerMatrix, prime_bits: u32) -> f64 {
        let plan = self.plan(a, prime_bits);
        let of_factors = |count: usize| {
            let vectors = self.degree_of_first(count);
            match count == 1 && is_wiedemann_cheaper(a, vectors) {
                true => wiedemann_work(a, vectors),
                false => elimination_work(a, vectors),
            }
        };

        let primes = (plan.early + plan.late) as f64;
        let factors = plan.early as f64 * of_factors(telling_factors(&self.groups))
            + plan.late as f64 * of_factors(1);
        let reduction = a.values.len() as f64 * (REDUCTION_WORK + a.norm_bits / 8.0);
        let remaindering = REMAINDER_WORK * self.distinct_eigenvalues() as f64 * primes;
        factors + primes * (reduction + remaindering)
    }

    /// The groups that the first `count` invariant factors show at another prime.
    fn groups_at(
        &self,
        a: &IntegerMatrix,
        count: usize,
        (field, seed): (Field, u64),
    ) -> Option<Vec<Group>> {
        let operator = Operator::of_integers(field, &a.pattern, &a.values);
        let random = &mut ChaCha8Rng::seed_from_u64(seed);
        let degree = self.minimal_degree();
        let factors = match count == 1 && is_wiedemann_cheaper(a, degree) {
            true => vec![wiedemann::of_known_degree(&operator, degree, random)],
            false => invariant_factors(&operator, count, random, None)?,
        };
        groups(&factors, field)
    }

    /// The polynomial of each group, over the integers.
    ///
    /// The early primes go as far as the invariant factors that tell the groups apart, until all groups but the
    /// main one are known. For the late ones the minimal polynomial is enough. All must agree with the first.
    pub fn lift(
        &self,
        a: &IntegerMatrix,
        draws: &mut Draws,
    ) -> Result<std::result::Result<Vec<Vec<IBig>>, Unlucky>> {
        let plan = self.plan(a, draws.prime_bits);
        let mut primes = Vec::new();
        for _ in 0..plan.early + plan.late {
            primes.push((draws.field()?, draws.random.random()));
        }
        Ok(self.lift_at(a, &plan, &primes).ok_or(Unlucky))
    }

    fn lift_at(
        &self,
        a: &IntegerMatrix,
        plan: &LiftingPlan,
        primes: &[(Field, u64)],
    ) -> Option<Vec<Vec<IBig>>> {
        let stage = a.progress.stage("lifting", primes.len());
        let (early, late) = primes.split_at(plan.early);

        let count = telling_factors(&self.groups);
        let at_early = |&prime: &(Field, u64)| {
            let found = self.groups_at(a, count, prime)?;
            stage.advance(1);
            have_one_shape(&self.groups, &found, count).then_some((prime.0, found))
        };
        let mut residues: Vec<_> = early
            .par_iter()
            .panic_fuse()
            .map(at_early)
            .collect::<Option<_>>()?;
        residues.push((self.field, self.groups.clone()));
        let of_group = |index: usize| {
            residues
                .iter()
                .map(move |(field, groups)| (*field, &groups[index].polynomial))
        };
        let mut lifted: Vec<Vec<IBig>> = (0..self.groups.len())
            .map(|index| joined(of_group(index)))
            .collect::<Option<_>>()?;

        let at_late = |&prime: &(Field, u64)| {
            let found = self.groups_at(a, 1, prime)?;
            stage.advance(1);
            Some((
                prime.0,
                self.main_part(plan.main, &found, &lifted, prime.0)?,
            ))
        };
        let more: Vec<_> = late
            .par_iter()
            .panic_fuse()
            .map(at_late)
            .collect::<Option<_>>()?;
        let more = more.iter().map(|(field, polynomial)| (*field, polynomial));
        lifted[plan.main] = joined(of_group(plan.main).chain(more))?;
        Some(lifted)
    }

    /// The polynomial of the group `main` at a prime, from the groups `found` in the minimal polynomial there.
    ///
    /// That does not part it from the other groups with the same largest block, so those are divided out.
    fn main_part(
        &self,
        main: usize,
        found: &[Group],
        lifted: &[Vec<IBig>],
        field: Field,
    ) -> Option<Polynomial> {
        let degree: usize = found
            .iter()
            .map(|group| group.polynomial.degree() * group.sizes[0])
            .sum();
        let distinct: usize = found.iter().map(|group| group.polynomial.degree()).sum();
        if degree != self.minimal_degree() || distinct != self.distinct_eigenvalues() {
            return None;
        }

        let has_same_block = |group: &Group| group.sizes[0] == self.groups[main].sizes[0];
        let mut part = found
            .iter()
            .find(|group| has_same_block(group))?
            .polynomial
            .clone();
        for (index, other) in lifted.iter().enumerate() {
            if index != main && has_same_block(&self.groups[index]) {
                let other = Polynomial::new(
                    other
                        .iter()
                        .map(|term| field.reduce_integer(term))
                        .collect(),
                );
                let (quotient, remainder) = part.divide(&other, field);
                part = remainder.is_zero().then_some(quotient)?;
            }
        }
        (part.degree() == self.groups[main].polynomial.degree()).then_some(part)
    }
}

/// How many primes the lifting takes beside the first.
struct LiftingPlan {
    /// The group with the most eigenvalues.
    main: usize,
    /// The primes for all groups.
    early: usize,
    /// The further primes for the main group.
    late: usize,
}

/// The integer polynomial with these `residues`. `None` if a prime comes twice.
fn joined<'a>(residues: impl Iterator<Item = (Field, &'a Polynomial)>) -> Option<Vec<IBig>> {
    let mut residues = residues.peekable();
    let mut lift = Lift::new(residues.peek()?.1.degree());
    let are_distinct = residues.all(|(field, polynomial)| lift.extend(polynomial, field));
    are_distinct.then(|| lift.finish())
}
