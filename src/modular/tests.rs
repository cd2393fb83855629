//! What happens at an unlucky prime. With primes of 60 bits it never does, so these have 7.

use super::*;
use crate::Error;

const TINY_BITS: u32 = 7;
/// Five of the thirteen primes of 7 bits divide it.
const PRODUCT: f64 = (67u64 * 71 * 73 * 79 * 83) as f64;

/// Runs with tiny primes from many seeds. Returns how many noticed bad luck, after asserting that none was fooled.
fn noticed(rows: [[f64; 2]; 2], largest_block: usize, distinct: usize) -> usize {
    let matrix = Matrix::from_fn(2, |row, column| rows[row][column]).unwrap();
    let a = IntegerMatrix::of_matrix(&matrix).unwrap();

    let mut noticed = 0;
    let mut answered = 0;
    for seed in 0..400 {
        // No bound is asked for, so the primes of the lifting are the only check on the first.
        let outcome = Structure::with_primes(&a, seed, Scope::whole(&a), TINY_BITS, f64::INFINITY)
            .and_then(|mut structure| Ok((structure.within(f64::INFINITY)?, structure.attempts())));
        match outcome {
            Ok((jordan, attempts)) => {
                assert_eq!(jordan.largest_block, Some(largest_block), "{seed}");
                assert_eq!(jordan.distinct_eigenvalues, Some(distinct), "{seed}");
                noticed += usize::from(attempts > 1);
                answered += 1;
            }
            Err(Error::Failed(_)) => noticed += 1,
            Err(error) => panic!("{error}"),
        }
    }
    assert!(answered > 0);
    noticed
}

#[test]
fn a_prime_that_hides_a_block_is_noticed() {
    assert!(noticed([[2.0, PRODUCT], [0.0, 2.0]], 2, 1) > 0);
}

#[test]
fn a_prime_that_merges_eigenvalues_is_noticed() {
    assert!(noticed([[1.0, 1.0], [0.0, 68.0]], 1, 2) > 0);
}

#[test]
fn the_bound_covers_how_often_one_prime_misleads() {
    // Each of these primes of 12 bits hides the block.
    let matrix = Matrix::from_entries(2, [(0, 1, (2053u64 * 2063 * 2069 * 2081) as f64)]).unwrap();
    let a = IntegerMatrix::of_matrix(&matrix).unwrap();
    let verdict = |seed| {
        Structure::with_primes(&a, seed, Scope::whole(&a), 12, f64::INFINITY)
            .unwrap()
            .verdict()
    };

    let runs = 2000;
    let wrong = (0..runs)
        .filter(|&seed| verdict(seed).diagonalizable == Some(true))
        .count();
    let bound = chance::failure_chance(2, 2, a.norm_bits, 12);
    assert!(
        wrong > 0 && (wrong as f64) < bound * runs as f64 && bound < 1.0,
        "{wrong} {bound}"
    );
}

#[test]
fn the_chance_of_failure_is_within_its_limit_at_the_largest_sizes() {
    let of_one_prime = chance::failure_chance(
        limits::ELIMINATION_ORDER,
        limits::ELIMINATION_ORDER,
        60.0,
        field::PRIME_BITS,
    );
    assert!(of_one_prime * of_one_prime < chance::LARGEST_FAILURE);
}
