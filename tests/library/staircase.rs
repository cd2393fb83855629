//! Jordan structure in floating point.

use std::cell::Cell;

use hilbert_galton::faer::c64;
use hilbert_galton::floating::{self, Staircase};
use hilbert_galton::{Jordan, Matrix, structure};
use proptest::prelude::*;
use proptest::test_runner::TestRunner;

use crate::planted::{Planted, is_the_form, under_similarity};
use crate::{board, of_rows, seeded};

fn staircase(matrix: &Matrix) -> Jordan {
    floating::jordan_of_matrix(matrix, Staircase::default()).unwrap()
}

fn assert_agreement_on_the_board(n: usize) {
    for rates in ["uniform", "harmonic"] {
        let board = board(rates, n);
        let found = floating::jordan(&board, Staircase::default()).unwrap();
        let exact = structure::jordan(&board).unwrap();
        assert_eq!(found.agrees_with(&exact), Some(true), "{rates} {n}");
    }
}

#[test]
fn the_staircase_equals_the_exact_route_to_n_8() {
    for n in 1..=8 {
        assert_agreement_on_the_board(n);
    }
}

#[test]
#[ignore = "takes a minute"]
fn the_staircase_equals_the_exact_route_to_n_10() {
    for n in 9..=10 {
        assert_agreement_on_the_board(n);
    }
}

#[test]
fn a_verdict_about_a_nearby_matrix_is_not_passed_off_as_agreement() {
    for board in [board("1,1,1e-6", 3), board("geometric:0.01", 7)] {
        let found = floating::jordan(&board, Staircase::default()).unwrap();
        let exact = structure::jordan(&board).unwrap();
        assert_ne!(found.agrees_with(&exact), Some(true));

        let reason = found.evidence.unwrap().undecided_because;
        assert_eq!(reason.is_some(), found.diagonalizable.is_none());
    }
}

#[test]
fn extreme_scales_change_no_verdict() {
    for scale in [1e-300, 1.0, 1e300] {
        let found = staircase(&of_rows([[3.0, 1.0], [-1.0, 1.0]], scale));
        assert_eq!(
            (found.eigenvalues.len(), found.eigenvalues[0].index()),
            (1, 2)
        );
    }

    let zero = staircase(&of_rows([[0.0; 3]; 3], 1.0));
    assert!(is_the_form(&zero, &[Planted::new(0.0, vec![1; 3])]));
    assert_eq!(staircase(&of_rows([[7.0]], 1.0)).eigenvalues[0].re, 7.0);
}

#[test]
fn rounding_that_grows_from_step_to_step_is_not_taken_for_a_longer_block() {
    let form = [Planted::new(0.0, vec![4, 4])];
    let condition = 10f64.powf(4.984717716733228);
    let found = staircase(&under_similarity(&form, condition, 5580122940703294192));
    assert!(
        found.diagonalizable.is_none() || is_the_form(&found, &form),
        "{found:?}"
    );
}

#[test]
fn a_repeated_conjugate_pair_is_solved() {
    let form = [Planted::new(c64::new(1.0, 2.0), vec![1, 1])];
    for seed in 0..20 {
        let matrix = under_similarity(&form, 10.0, seed);
        assert!(is_the_form(&staircase(&matrix), &form));
        assert!(floating::spectrum_of_matrix(&matrix).is_ok());
    }
}

/// faer's decompositions switch at order 128, and ours at 48, 75, 150, 200 and 300.
#[test]
fn well_posed_matrices_are_decided_at_every_order() {
    for (seed, order) in (0..).zip([60, 128, 130, 200, 300]) {
        let ones = vec![1; order / 2];
        let with_blocks = [vec![3, 2, 2], vec![1; order / 2 - 7]].concat();
        let semisimple = [
            Planted::new(2.0, ones.clone()),
            Planted::new(1.0, ones.clone()),
        ];
        let defective = [
            Planted::new(2.0, with_blocks),
            Planted::new(1.0, ones.clone()),
        ];
        let complex = [
            Planted::new(c64::new(2.0, 1.0), vec![2; order / 8]),
            Planted::new(1.0, ones),
        ];

        let cases = [
            (&semisimple, 1.0),
            (&semisimple, 30.0),
            (&defective, 1.0),
            (&defective, 30.0),
            (&complex, 10.0),
        ];
        for (form, condition) in cases {
            let found = staircase(&under_similarity(form, condition, seed));
            assert!(
                is_the_form(&found, form),
                "{order} {condition} {:?}",
                found.evidence
            );
        }

        let diagonal =
            Matrix::from_entries(order, (0..order).map(|i| (i, i, 1.0 + (i % 2) as f64)));
        assert!(is_the_form(&staircase(&diagonal.unwrap()), &semisimple));
    }
}

#[test]
fn many_double_eigenvalues_are_decided() {
    let form: Vec<Planted> = (0..80)
        .map(|k| Planted::new(-f64::from(k), if k % 2 == 0 { vec![1, 1] } else { vec![2] }))
        .collect();
    assert!(is_the_form(
        &staircase(&under_similarity(&form, 10.0, 0)),
        &form
    ));
}

fn forms() -> impl Strategy<Value = Vec<Planted>> {
    let values = [
        c64::from(3.0),
        c64::new(1.0, 2.0),
        c64::ZERO,
        c64::from(-2.0),
    ];
    let plant = move |sizes: Vec<Vec<usize>>| {
        let all = values
            .into_iter()
            .zip(sizes)
            .map(|(value, sizes)| Planted::new(value, sizes));
        all.filter(|planted| !planted.sizes.is_empty()).collect()
    };
    let sizes = prop::collection::vec(1usize..=4, 0..=2);
    prop::collection::vec(sizes, values.len())
        .prop_map(plant)
        .prop_filter("not empty", |form: &Vec<_>| !form.is_empty())
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn a_planted_form_is_found_to_condition_100(form in forms(), decades in 0.0..=2.0, seed: u64) {
        let matrix = under_similarity(&form, 10f64.powf(decades), seed);
        let found = staircase(&matrix);
        prop_assert!(is_the_form(&found, &form), "{found:?}");
        prop_assert!(floating::spectrum_of_matrix(&matrix).is_ok());
    }
}

#[test]
fn an_ill_conditioned_form_is_mostly_decided_and_never_wrong() {
    let decided = Cell::new(0);
    let cases = (forms(), 2.0..=5.0, any::<u64>());
    let outcome = TestRunner::new(seeded(300)).run(&cases, |(form, decades, seed)| {
        let found = staircase(&under_similarity(&form, 10f64.powf(decades), seed));
        if found.diagonalizable.is_some() {
            prop_assert!(is_the_form(&found, &form), "{found:?}");
            decided.set(decided.get() + 1);
        }
        Ok(())
    });
    outcome.unwrap();
    assert!(decided.get() >= 270, "{decided:?} of 300");
}
