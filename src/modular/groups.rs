//! The eigenvalues modulo a prime, grouped by their Jordan blocks. No polynomial is factored.
//!
//! A root that divides the invariant factor f_k to the power e has a block of size e from it.

use super::field::Field;
use super::polynomial::Polynomial;
use crate::JordanBlocks;

/// The eigenvalues with the same blocks.
#[derive(Clone, Debug)]
pub(crate) struct Group {
    /// Monic and square-free.
    pub polynomial: Polynomial,
    /// The sizes of their blocks, descending.
    pub sizes: Vec<usize>,
}

impl Group {
    pub fn blocks(&self) -> Vec<JordanBlocks> {
        let run = |run: &[usize]| JordanBlocks {
            size: run[0],
            count: run.len() as u64,
        };
        self.sizes.chunk_by(|a, b| a == b).map(run).collect()
    }

    /// The sizes that the first `count` factors give.
    pub fn first_sizes(&self, count: usize) -> &[usize] {
        &self.sizes[..self.sizes.len().min(count)]
    }
}

/// The groups, sorted by their sizes. `None` unless each of the `factors` divides the one before.
pub(crate) fn groups(factors: &[Polynomial], field: Field) -> Option<Vec<Group>> {
    let divides =
        |pair: &[Polynomial]| pair[0] == pair[1] || pair[0].remainder(&pair[1], field).is_zero();
    if !factors.windows(2).all(divides) {
        return None;
    }

    let mut groups: Vec<Group> = Vec::new();
    for run in factors.chunk_by(|a, b| a == b) {
        let is_first = groups.is_empty();
        let mut refined = Vec::new();
        for power in run[0].square_free_parts(field) {
            let sizes = vec![power.exponent; run.len()];
            if is_first {
                refined.push(Group {
                    polynomial: power.factor,
                    sizes,
                });
                continue;
            }

            // The roots of this power leave their groups, each for one with these blocks more.
            for group in &mut groups {
                let common = group.polynomial.gcd(&power.factor, field);
                group.polynomial = group.polynomial.quotient(&common, field);
                refined.push(Group {
                    polynomial: common,
                    sizes: [&group.sizes[..], &sizes].concat(),
                });
            }
        }
        groups.extend(refined);
        groups.retain(|group| group.polynomial.degree() > 0);
    }

    groups.sort_by(|a, b| a.sizes.cmp(&b.sizes));
    Some(groups)
}

/// How many invariant factors it takes to tell the sorted `groups` apart.
pub(crate) fn telling_factors(groups: &[Group]) -> usize {
    let to_tell = |pair: &[Group]| {
        let common = pair[0]
            .sizes
            .iter()
            .zip(&pair[1].sizes)
            .take_while(|(a, b)| a == b);
        common.count() + 1
    };
    groups.windows(2).map(to_tell).max().unwrap_or(1)
}

/// Whether `found`, from the first `count` factors at another prime, has the sizes and degrees of `expected`.
pub(crate) fn have_one_shape(expected: &[Group], found: &[Group], count: usize) -> bool {
    let agree = |(expected, found): (&Group, &Group)| {
        expected.first_sizes(count) == found.first_sizes(count)
            && expected.polynomial.degree() == found.polynomial.degree()
    };
    expected.len() == found.len() && expected.iter().zip(found).all(agree)
}
