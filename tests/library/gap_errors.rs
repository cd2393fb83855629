//! `gap_error` against the true error, on families whose gap is known exactly.

use std::cell::Cell;
use std::f64::consts::PI;

use hilbert_galton::faer::c64;
use hilbert_galton::matrix::{self, Basis};
use hilbert_galton::{Error, Matrix, Model, Spectrum, floating, structure};
use proptest::prelude::*;
use proptest::test_runner::TestRunner;
use rand::SeedableRng;
use rand::rngs::ChaCha8Rng;
use rand::seq::SliceRandom;

use crate::{board, board_of, of_rows, seeded};

/// Asserts that the error bar holds `true_gap`, and returns the bar.
#[track_caller]
fn covering_error(spectrum: &Spectrum, true_gap: f64) -> f64 {
    let gap = spectrum.gap.unwrap();
    let error = spectrum.evidence.as_ref().unwrap().gap_error.unwrap();
    assert!(
        (gap - true_gap).abs() <= error,
        "{gap} ± {error:e} misses {true_gap}"
    );
    error
}

fn dense(matrix: &Matrix) -> Spectrum {
    floating::spectrum_of_matrix(matrix).unwrap()
}

/// The generator of these (from, to, rate), with its states shuffled, by rows or by columns.
fn chain(order: usize, moves: impl IntoIterator<Item = (usize, usize, f64)>, seed: u64) -> Matrix {
    let mut place: Vec<usize> = (0..order).collect();
    place.shuffle(&mut ChaCha8Rng::seed_from_u64(seed));

    let mut entries = Vec::new();
    for (from, to, rate) in moves {
        let (from, to) = (place[from], place[to]);
        entries.push((from, from, -rate));
        entries.push(if seed.is_multiple_of(2) {
            (from, to, rate)
        } else {
            (to, from, rate)
        });
    }
    Matrix::from_entries(order, entries).unwrap()
}

/// M_n with a new move at rate `epsilon`, from the state (n) to the state (1, …, 1), and its gap.
///
/// The size of the first bin is still a Markov chain. It shows that u = λ + x_0 + x_1 solves
/// u^(n−1) = −ε·Σ x_1^k u^(n−2−k), and no other eigenvalue moves.
fn nudged_board(rates: &[i64], epsilon: f64) -> (Matrix, f64) {
    let m = matrix::assemble(&board_of(rates), Basis::States).unwrap();
    let last = m.order() - 1;
    let nudge = |row: usize, column: usize| {
        f64::from(column == last) * (f64::from(row == 0) - f64::from(row == last))
    };
    let nudged = Matrix::from_fn(m.order(), |row, column| {
        m.get(row, column) + epsilon * nudge(row, column)
    });

    let degree = rates.len() as i32 - 1;
    let mut u = c64::ZERO;
    for _ in 0..50 {
        let sum: c64 = (0..degree)
            .map(|k| (rates[1] as f64).powi(k) * u.powi(degree - 1 - k))
            .sum();
        u = (epsilon * sum).powf(1.0 / f64::from(degree)) * c64::cis(PI / f64::from(degree));
    }
    (nudged.unwrap(), (rates[0] + rates[1]) as f64 - u.re)
}

#[test]
fn one_bit_moved_in_m_6_moves_the_gap_in_its_third_decimal() {
    let (nudged, gap) = nudged_board(&[1; 6], 2f64.powi(-48));
    assert!((gap - 1.9989574127936836).abs() < 1e-12);

    let deflated = structure::spectrum_of_matrix(&nudged).unwrap();
    assert!((deflated.gap.unwrap() - 2.0).abs() < 1e-14);
    assert!(covering_error(&deflated, gap) < 0.5 && deflated.has_doubtful_gap());
    assert!(covering_error(&dense(&nudged), gap) < 0.05);
}

#[test]
fn short_decimals_deflate_exactly_and_rounded_entries_do_not() {
    let deflated = |rates: &str| {
        let m = matrix::assemble(&board(rates, 6), Basis::States).unwrap();
        structure::spectrum_of_matrix(&m).unwrap()
    };
    assert!(covering_error(&deflated("0.1,0.2,0.7,1.3,2,0.001"), 0.3) < 1e-13);

    let rounded = deflated("harmonic");
    assert!(rounded.has_doubtful_gap());
    assert!(rounded.evidence.unwrap().eigenvalue_error > Some(1e-4));
}

/// Two fast states beside two slow ones. The eigenvalues are 0, −10, −12 and about −2·`fast`, over `scale`.
#[test]
fn a_slow_rate_beside_a_fast_one_keeps_its_digits() {
    for (fast, scale) in [(5e14, 1e6), (3e14, 1e3), (1e13, 1e10), (1e9, 1.0)] {
        let rows = [
            [-fast - 4.0, fast, 6.0, 6.0],
            [fast, -fast - 4.0, 0.0, 0.0],
            [4.0, 4.0, -9.0, 3.0],
            [0.0, 0.0, 3.0, -9.0],
        ];
        let matrix = Matrix::from_fn(4, |row, column| rows[row][column] / scale).unwrap();
        let spectrum = structure::spectrum_of_matrix(&matrix).unwrap();
        assert_eq!(spectrum.eigenvalues.len(), 4);
        assert!(covering_error(&spectrum, 10.0 / scale) < 1e-14 / scale);
    }
}

#[test]
fn the_error_of_an_eigenvalue_grows_with_it_and_not_with_the_entries() {
    let tenths = Matrix::from_fn(1024, |_, _| 0.1).unwrap();
    let spectrum = structure::spectrum_of_matrix(&tenths).unwrap();
    assert_eq!(spectrum.eigenvalues[0].re, 102.4);

    // That f64 is 5.7e-15 above 512/5.
    let error = spectrum.evidence.unwrap().eigenvalue_error.unwrap();
    assert!((5.7e-15..1e-13).contains(&error), "{error:e}");
}

/// I + δ·ssᵀ, with alternating signs in s, has the eigenvalue 1 + δ·order.
#[test]
fn many_small_entries_that_are_dropped_add_up() {
    let order = 1024;
    let delta = 2f64.powi(-49);
    let entry = |row: usize, column: usize| {
        let sign = if (row + column).is_multiple_of(2) {
            1.0
        } else {
            -1.0
        };
        f64::from(row == column) + sign * delta
    };
    let spectrum = structure::spectrum_of_matrix(&Matrix::from_fn(order, entry).unwrap()).unwrap();
    let true_error = (1.0 + delta * order as f64 - spectrum.eigenvalues[0].re).abs();
    assert!(true_error > 1e-12);
    assert!(spectrum.evidence.unwrap().eigenvalue_error >= Some(true_error));
}

#[test]
fn a_well_conditioned_gap_keeps_its_digits_beside_defective_eigenvalues() {
    let spectrum =
        floating::spectrum(&board("uniform", 10).with_model(Model::InfiniteBin)).unwrap();
    assert!((spectrum.gap.unwrap() - 2.1400337788).abs() < 1e-10);
    assert!(!spectrum.has_doubtful_gap());
    assert_eq!(spectrum.evidence.unwrap().ill_conditioned, Some(true));
}

#[test]
fn a_gap_that_rounding_decides_is_doubtful() {
    let joined = |fast: f64| {
        let rows = [
            [-fast, fast, 0.0, 0.0],
            [fast, -fast - 1.0, 1.0, 0.0],
            [0.0, 1.0, -2.0, 1.0],
            [0.0, 0.0, 1.0, -1.0],
        ];
        dense(&of_rows(rows, 1.0))
    };
    assert!(joined(1e15).has_doubtful_gap() && !joined(1e3).has_doubtful_gap());

    // With the first two states lumped, the gap is the smaller root of 2t² − 7t + 4.
    covering_error(&joined(1e15), (7.0 - 17f64.sqrt()) / 4.0);
}

#[test]
fn a_queue_with_a_drift_is_as_easy_as_a_symmetric_matrix() {
    for (seed, (order, up, down)) in (0..).zip([
        (200, 1.0, 4.0),
        (200, 4.0, 1.0),
        (320, 1e-3, 1e3),
        (7, 0.1, 0.3),
    ]) {
        let moves = (1..order).flat_map(|i| [(i - 1, i, up), (i, i - 1, down)]);
        let gap = up + down - 2.0 * f64::sqrt(up * down) * (PI / order as f64).cos();

        let spectrum = dense(&chain(order, moves, seed));
        assert!(covering_error(&spectrum, gap) < 1e-10 * gap);
        assert!(
            spectrum
                .eigenvalues
                .iter()
                .all(|eigenvalue| eigenvalue.im == 0.0)
        );
    }
}

#[test]
fn the_miss_of_a_rounded_generator_is_reported_and_counted() {
    let spectrum = dense(&of_rows(
        [[-0.3333333, 0.3333334], [0.6666667, -0.6666666]],
        1.0,
    ));
    assert!(covering_error(&spectrum, 1.0) < 1e-5);
    assert!((spectrum.evidence.unwrap().largest_miss.unwrap() - 1e-7).abs() < 1e-15);
}

/// Deflation applies only while the nudge is small enough to be dropped.
#[test]
fn the_bar_holds_on_nudged_boards() {
    let deflated = Cell::new(0);
    let cases = (prop::collection::vec(1i64..=4, 3..=8), 30i32..=50);
    let outcome = TestRunner::new(seeded(60)).run(&cases, |(rates, bits)| {
        let (nudged, gap) = nudged_board(&rates, 2f64.powi(-bits));
        covering_error(&dense(&nudged), gap);
        match structure::spectrum_of_matrix(&nudged) {
            Ok(spectrum) => {
                covering_error(&spectrum, gap);
                deflated.set(deflated.get() + 1);
            }
            Err(error) => prop_assert!(matches!(error, Error::NotApplicable(_)), "{error}"),
        }
        Ok(())
    });
    outcome.unwrap();
    assert!(deflated.get() >= 20, "{deflated:?} of 60");
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn the_bar_holds_on_boards(rates in prop::collection::vec(prop_oneof![0i64..=3, 1i64..=1000], 2..=8)) {
        prop_assume!(rates[0] + rates[1] > 0);
        covering_error(&floating::spectrum(&board_of(&rates)).unwrap(), (rates[0] + rates[1]) as f64);
    }

    /// Equal stages, the last of which leads back to the first with the chance ε, and else out.
    #[test]
    fn the_bar_holds_on_stages_with_a_weak_return(stages in 2usize..=45, bits in 1i32..=52, seed: u64) {
        let epsilon = 2f64.powi(-bits);
        let forward = (1..stages).map(|i| (i - 1, i, 1.0));
        let moves = forward.chain([(stages - 1, 0, epsilon), (stages - 1, stages, 1.0 - epsilon)]);
        covering_error(&dense(&chain(stages + 1, moves, seed)), 1.0 - epsilon.powf(1.0 / stages as f64));
    }

    #[test]
    fn a_decay_chain_has_its_slowest_rate_as_its_gap(
        decades in prop::collection::vec(prop_oneof![Just(0.0), -18.0..3.0], 1..=41),
        seed: u64,
    ) {
        let rates: Vec<f64> = decades.iter().map(|&decade| 10f64.powf(decade)).collect();
        let slowest = rates.iter().copied().fold(f64::INFINITY, f64::min);
        let moves = rates.iter().enumerate().map(|(i, &rate)| (i, i + 1, rate));

        let spectrum = dense(&chain(rates.len() + 1, moves, seed));
        prop_assert_eq!(spectrum.gap, Some(slowest));
        prop_assert!(covering_error(&spectrum, slowest) < 1e-14 * slowest);
    }
}
