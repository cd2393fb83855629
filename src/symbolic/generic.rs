//! The Jordan blocks for parameters in general position, from the invariant factors at random points.

use dashu_ratio::RBig;
use rand::SeedableRng;
use rand::rngs::ChaCha8Rng;

use super::chance::false_structure_chance;
use super::family::Family;
use crate::error::bail;
use crate::matrix::PolynomialMatrix;
use crate::modular::chance::LARGEST_FAILURE;
use crate::modular::field::{Field, PRIME_BITS};
use crate::modular::groups::groups;
use crate::{JordanBlocks, Progress, Result};

/// The most points that are tried, for enough of them to agree.
const MAX_POINTS: usize = 8;

/// The blocks of all eigenvalues.
#[derive(PartialEq)]
pub(crate) struct GenericBlocks {
    /// For each of the forms that were given.
    pub(crate) of_forms: Vec<Vec<JordanBlocks>>,
    /// For the other eigenvalues: how many distinct ones have the same blocks, and those blocks.
    pub(crate) of_others: Vec<(usize, Vec<JordanBlocks>)>,
}

/// The blocks of `matrix`, which has the linear eigenvalues `forms`, and a bound on the chance that they are wrong.
pub(crate) fn generic_blocks(
    matrix: &PolynomialMatrix,
    forms: &[&[RBig]],
    seed: u64,
    progress: &Progress,
) -> Result<(GenericBlocks, f64)> {
    let family = Family::new(matrix)?;
    let mut random = ChaCha8Rng::seed_from_u64(!family.fingerprint(seed));
    let of_one_point = false_structure_chance(&family, family.order());

    let stage = progress.stage("generic blocks", 2);
    let mut last = None;
    let mut chance = 1.0;
    for _ in 0..MAX_POINTS {
        let found = at_random_point(&family, forms, &mut random)?;
        stage.advance(1);
        if found != last {
            chance = MAX_POINTS as f64;
        }
        chance *= of_one_point;
        match found {
            Some(blocks) if chance <= LARGEST_FAILURE => return Ok((blocks, chance)),
            _ => last = found,
        }
    }
    bail!(
        Failed,
        "too few of {MAX_POINTS} primes agreed on the blocks; try another seed, or write shorter numbers"
    )
}

fn at_random_point(
    family: &Family,
    forms: &[&[RBig]],
    random: &mut ChaCha8Rng,
) -> Result<Option<GenericBlocks>> {
    let field = Field::random(PRIME_BITS, random)?;
    let point = field.random_vector(family.parameters, random);
    let Some(groups) = groups(&family.invariant_factors(&point, field, random)?, field) else {
        return Ok(None);
    };

    let mut others: Vec<usize> = groups
        .iter()
        .map(|group| group.polynomial.degree())
        .collect();
    let mut of_forms = Vec::new();
    for form in forms {
        let value = family.value_of_form(form, &point, field);
        let has_it = |&index: &usize| {
            others[index] > 0 && groups[index].polynomial.multiplicity(value, field) > 0
        };
        let Some(index) = (0..groups.len()).find(has_it) else {
            return Ok(None);
        };
        others[index] -= 1;
        of_forms.push(groups[index].blocks());
    }

    let of_others = (others.into_iter().zip(&groups))
        .filter(|&(count, _)| count > 0)
        .map(|(count, group)| (count, group.blocks()))
        .collect();
    Ok(Some(GenericBlocks {
        of_forms,
        of_others,
    }))
}
