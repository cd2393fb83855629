//! The estimate after products against the true error, on chains whose eigenvalues are known otherwise.

use std::borrow::Cow;
use std::f64::consts::{PI, TAU};
use std::sync::{Arc, Mutex};

use faer::c64;
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

use super::*;
use crate::matrix::{self, Basis};
use crate::{Board, Eigenvalue, Error, Model, Progress, Rates, floating, structure};

/// A move from a state to a state, with its rate.
type Move = (usize, usize, f64);

fn rightmost(count: usize, seed: u64) -> Request {
    Request::new(Wanted::Rightmost, count, seed)
}

fn largest(count: usize, seed: u64) -> Request {
    Request::new(Wanted::LargestModulus, count, seed)
}

fn generator(order: usize, moves: impl IntoIterator<Item = Move>) -> Matrix {
    let entries = |(from, to, rate): Move| [(to, from, rate), (from, from, -rate)];
    Matrix::from_entries(order, moves.into_iter().flat_map(entries)).unwrap()
}

fn queue(order: usize, up: f64, down: f64) -> Vec<Move> {
    let both_ways = |i| [(i - 1, i, up), (i, i - 1, down)];
    (1..order).flat_map(both_ways).collect()
}

fn queue_gap(order: usize, up: f64, down: f64) -> f64 {
    up + down - 2.0 * up.sqrt() * down.sqrt() * (PI / order as f64).cos()
}

fn cycle(order: usize, rate: f64) -> Vec<Move> {
    (0..order).map(|i| (i, (i + 1) % order, rate)).collect()
}

fn cycle_gap(order: usize) -> f64 {
    2.0 * (PI / order as f64).sin().powi(2)
}

/// Two independent chains side by side. Its eigenvalues are the sums of theirs.
fn side_by_side(rows: usize, first: &[Move], columns: usize, second: &[Move]) -> Matrix {
    let mut moves = Vec::new();
    for &(from, to, rate) in first {
        moves.extend((0..columns).map(|j| (from * columns + j, to * columns + j, rate)));
    }
    for &(from, to, rate) in second {
        moves.extend((0..rows).map(|i| (i * columns + from, i * columns + to, rate)));
    }
    generator(rows * columns, moves)
}

/// The matrix as one block, whatever its pattern.
fn whole(matrix: &Matrix) -> Block<'_> {
    let chain = matrix.chain().unwrap();
    Block {
        matrix: Cow::Borrowed(matrix),
        chain,
        losses: Vec::new(),
        miss: matrix
            .misses(chain)
            .unwrap()
            .into_iter()
            .fold(0.0, f64::max),
    }
}

fn by_products(matrix: &Matrix, request: &Request) -> Result<Extremal> {
    let block = whole(matrix);
    products::solve(
        &block,
        request,
        Sizes::of(matrix, products::sought(&block, request)),
    )
}

/// With a low cap, for matrices on which the iteration may not converge.
fn capped(matrix: &Matrix, request: &Request, products: u64) -> Extremal {
    let sizes = Sizes {
        products,
        ..Sizes::of(matrix, request.count)
    };
    products::solve(&whole(matrix), request, sizes).unwrap()
}

#[track_caller]
fn assert_covers(found: &Extremal, gap: f64) {
    let error = (found.eigenvalues[1].re + gap).abs();
    assert!(found.errors.iter().all(|error| error.is_finite()));
    assert!(error <= found.errors[1], "the gap is {gap}: {found:?}");
}

/// Asserts that the error covers the gap, and counts 1 if it also says something: a fallback |λ| + ‖A‖ covers any gap.
#[track_caller]
fn count_informative(found: &Extremal, gap: f64) -> usize {
    assert_covers(found, gap);
    usize::from(found.errors[1] < 0.5 * gap)
}

#[track_caller]
fn assert_vouches(found: &Extremal, gap: f64) {
    assert_covers(found, gap);
    assert!(found.converged, "{found:?}");
    assert!(found.errors[1] <= 1e-6 * gap, "the gap is {gap}: {found:?}");
}

#[test]
fn infinite_bin_gaps_are_those_of_arpack() {
    let cases = [
        ("uniform", 10, 2.1400337788),
        ("uniform", 14, 1.9293561661),
        ("geometric:0.8", 15, 1.320576981852074),
    ];
    for (rates, n, gap) in cases {
        let board = Board::new(Rates::parse(rates, n).unwrap()).with_model(Model::InfiniteBin);
        let matrix = matrix::assemble(&board, Basis::States).unwrap();
        let found = by_products(&matrix, &rightmost(4, 0)).unwrap();
        assert!(found.converged);
        assert!((found.eigenvalues[1].re + gap).abs() < 1e-9, "{found:?}");
        assert!(found.errors[1] < 1e-7, "{found:?}");
    }
}

#[test]
fn the_estimate_covers_the_error_on_the_board() {
    let mut informative = 0;
    let mut random = ChaCha8Rng::seed_from_u64(1);
    for n in 2..=11 {
        let mut draw = |least: u32| {
            let rates = (0..n).map(|j| random.random_range(least.max(u32::from(j == 0))..10));
            rates
                .map(|rate| rate.to_string())
                .collect::<Vec<_>>()
                .join(",")
        };
        let families = [
            "uniform".to_owned(),
            "geometric:0.5".to_owned(),
            "geometric:2".to_owned(),
        ];

        for (seed, rates) in (0..).zip(families.into_iter().chain([draw(1), draw(0), draw(0)])) {
            let board = Board::new(Rates::parse(&rates, n).unwrap());
            let gap = structure::spectrum(&board).unwrap().gap.unwrap();
            let matrix = matrix::assemble(&board, Basis::States).unwrap();
            let request = rightmost(2 + seed as usize, seed);
            informative += count_informative(&capped(&matrix, &request, 500), gap);
        }
    }
    assert!(informative >= 15, "{informative} of 60");
}

#[test]
fn a_biased_queue_is_solved_through_detailed_balance() {
    for (order, up, down) in [(50, 1.0, 9.0), (300, 3.0, 1.0), (200, 1.0, 1.0)] {
        let matrix = generator(order, queue(order, up, down));
        for matrix in [matrix.transposed().unwrap(), matrix] {
            let found = by_products(&matrix, &rightmost(3, 2)).unwrap();
            assert_vouches(&found, queue_gap(order, up, down));
        }
    }
}

#[test]
fn the_estimate_covers_the_error_on_a_biased_queue_that_is_not_reversible() {
    let mut informative = 0;
    for (seed, order) in (0..).zip([5, 10, 20, 30, 45, 70, 150]) {
        for down in [1.5, 4.0, 30.0] {
            let matrix = side_by_side(order, &queue(order, 1.0, down), 3, &cycle(3, 40.0));
            let found = capped(&matrix, &rightmost(2, seed), 600);
            informative += count_informative(&found, queue_gap(order, 1.0, down));
        }
    }
    assert!(informative >= 10, "{informative} of 21");
}

#[test]
fn the_estimate_covers_the_error_of_a_jordan_block() {
    let mut informative = 0;
    for (seed, order) in (0..).zip([3, 4, 5, 6, 8, 12, 22, 40, 200]) {
        let births = (1..order).map(|i| (i - 1, i, 1.0));
        let found = capped(&generator(order, births), &rightmost(2, seed), 600);
        informative += count_informative(&found, 1.0);
    }
    assert!(informative >= 1, "none of 9");
}

#[test]
fn a_directed_cycle_gives_a_whole_pair() {
    for (seed, order) in (0..).zip([3, 5, 23, 60, 200]) {
        let found = by_products(&generator(order, cycle(order, 1.0)), &rightmost(2, seed)).unwrap();
        assert_vouches(&found, cycle_gap(order));

        let [_, upper, lower] = &found.eigenvalues[..] else {
            panic!("{found:?}");
        };
        assert!((upper.im - (TAU / order as f64).sin()).abs() <= found.errors[1]);
        assert_eq!(lower.im, -upper.im);
    }
}

#[test]
fn the_cap_leaves_errors_that_hold() {
    let found = capped(&generator(3000, cycle(3000, 1.0)), &rightmost(2, 0), 200);
    assert!(!found.converged);
    assert!(found.products < 500);
    assert!(found.errors[1] >= 2.0);
    assert_covers(&found, cycle_gap(3000));
}

#[test]
fn a_tiny_gap_is_not_overlooked() {
    for (seed, slow) in (0..).zip([1e-3, 1e-6, 1e-10, 1e-13, 1e-16, 1e-30, 1e-200]) {
        for fast in [cycle(30, 1.0), queue(30, 1.0, 2.0)] {
            let matrix = side_by_side(2, &queue(2, slow, slow), 30, &fast);
            let found = by_products(&matrix, &rightmost(2, seed)).unwrap();
            if slow >= 1e-6 {
                assert_vouches(&found, 2.0 * slow);
            }
            assert_covers(&found, 2.0 * slow);
        }
    }
}

#[test]
fn a_multiple_gap_is_vouched_for() {
    for count in 2..=6 {
        let request = rightmost(count, count as u64);
        let moves = queue(12, 1.0, 2.0);
        let found = by_products(&side_by_side(12, &moves, 12, &moves), &request).unwrap();
        assert_vouches(&found, queue_gap(12, 1.0, 2.0));

        let moves = cycle(9, 1.0);
        let found = by_products(&side_by_side(9, &moves, 9, &moves), &request).unwrap();
        assert_vouches(&found, cycle_gap(9));
    }
}

#[test]
fn an_invariant_subspace_does_not_stop_the_iteration() {
    let order = 60;
    let pairs = (0..order).flat_map(|i| (0..order).map(move |j| (i, j, 1.0)));
    let complete = generator(order, pairs.filter(|(i, j, _)| i != j));
    assert_vouches(&by_products(&complete, &rightmost(4, 0)).unwrap(), 60.0);

    for order in [1, 2, 5, 40] {
        let found = by_products(&generator(order, []), &rightmost(3, 0)).unwrap();
        assert_eq!(found.errors, vec![0.0; order.min(3)]);
        assert!(found.eigenvalues.iter().all(|value| value.re == 0.0));
    }
}

#[test]
fn the_scale_of_the_rates_does_not_matter() {
    for rate in [1e-300, 1e-150, 1e150, 1e300] {
        let found = by_products(&generator(40, cycle(40, rate)), &rightmost(2, 0)).unwrap();
        assert_vouches(&found, rate * cycle_gap(40));
    }
    let found = by_products(&generator(40, queue(40, 1e150, 1e-150)), &rightmost(2, 0)).unwrap();
    assert_vouches(&found, 1e150);
}

#[test]
fn random_matrices_agree_with_the_dense_solver() {
    let mut random = ChaCha8Rng::seed_from_u64(3);
    for (seed, order) in (0..).zip([1, 2, 3, 4, 5, 25, 26, 27, 60, 120]) {
        let matrix = Matrix::from_fn(order, |_, _| random.random_range(-1.0..1.0)).unwrap();
        let dense = floating::spectrum_of_matrix(&matrix).unwrap().eigenvalues;

        for request in [rightmost(4, seed), largest(4, seed)] {
            let key = |value: &Eigenvalue| request.wanted.key(c64::new(value.re, value.im));
            let mut keys: Vec<f64> = dense.iter().map(key).collect();
            keys.sort_by(|a, b| b.total_cmp(a));

            let found = by_products(&matrix, &request).unwrap();
            assert!(found.eigenvalues.len() >= order.min(4));
            for ((value, error), expected) in found.eigenvalues.iter().zip(&found.errors).zip(keys)
            {
                assert!((key(value) - expected).abs() <= *error, "{found:?}");
                assert!(*error < 1e-9, "{found:?}");
            }
        }
    }
}

#[test]
fn stiff_random_chains_agree_with_the_dense_solver() {
    let mut informative = 0;
    let mut random = ChaCha8Rng::seed_from_u64(4);
    for seed in 0..24 {
        let order = random.random_range(30..120);
        let decades = f64::from(1 + seed % 8);
        let mut moves = Vec::new();
        for from in 0..order {
            for to in [(from + 1) % order, random.random_range(0..order)] {
                moves.push((from, to, 10f64.powf(-random.random_range(0.0..decades))));
            }
        }
        moves.retain(|(from, to, _)| from != to);

        let matrix = generator(order, moves);
        let gap = floating::spectrum_of_matrix(&matrix).unwrap().gap.unwrap();
        informative += count_informative(&capped(&matrix, &rightmost(2, seed as u64), 1200), gap);
    }
    assert!(informative >= 18, "{informative} of 24");
}

#[test]
fn a_periodic_chain_lists_one_first() {
    let order = 40;
    let steps = (0..order).flat_map(|i| [(i, (i + 1) % order, 0.7), ((i + 1) % order, i, 0.3)]);
    let matrix = Matrix::from_entries(order, steps).unwrap();
    for seed in 0..4 {
        let found = by_products(&matrix, &largest(2, seed)).unwrap();
        assert!((found.eigenvalues[0].re - 1.0).abs() <= found.errors[0]);
        assert!((found.eigenvalues[1].re + 1.0).abs() <= found.errors[1]);
        assert!(found.errors[1] < 1e-10, "{found:?}");
    }
}

#[test]
fn an_isolated_eigenvalue_does_not_pass_for_a_crowd_ahead_of_it() {
    let order = 2000;
    let crowd = |i: usize| 0.5 + 0.5 * (PI * i as f64 / order as f64).cos();
    let diagonal = (1..order).map(|i| (i, i, 0.9995 * crowd(i)));
    let isolated = [(0, 0, -0.999), (order, order, -0.9991)];
    let matrix = Matrix::from_entries(order + 1, diagonal.chain(isolated)).unwrap();

    let found = capped(&matrix, &largest(2, 0), 300);
    assert!((found.eigenvalues[1].re.abs() - 0.9995 * crowd(2)).abs() <= found.errors[1]);
}

#[test]
fn progress_is_reported_on_the_way() {
    let heard = Arc::new(Mutex::new(Vec::new()));
    let log = Arc::clone(&heard);
    let progress = Progress::new(move |_, done, total| log.lock().unwrap().push((done, total)));
    let matrix = generator(100, cycle(100, 1.0)).with_progress(progress);
    by_products(&matrix, &rightmost(2, 0)).unwrap();

    let heard = heard.lock().unwrap();
    assert!(heard.iter().any(|&(done, total)| 0 < done && done < total));
    assert!(heard.last().is_some_and(|(done, total)| done == total));
}

#[test]
fn a_count_out_of_range_is_refused() {
    let matrix = generator(3, cycle(3, 1.0));
    let with_count = |count| of_matrix(&matrix, &rightmost(count, 0));
    assert!(matches!(with_count(1), Err(Error::Input(_))));
    assert!(matches!(with_count(usize::MAX), Err(Error::Limit(_))));
}

#[test]
fn a_small_count_does_not_miss_an_oscillator_ahead_of_slow_modes() {
    const PAIRS: usize = 60;
    let mut entries = Vec::new();
    for pair in 0..PAIRS {
        let damping = if pair == PAIRS / 2 { 0.5 } else { 1.0 };
        let frequency = 51.0 + 9.0 * pair as f64 / PAIRS as f64;
        let [i, j] = [2 * pair, 2 * pair + 1];
        entries.extend([
            (i, i, -damping),
            (j, j, -damping),
            (i, j, frequency),
            (j, i, -frequency),
        ]);
    }
    for mode in 0..3 {
        let index = 2 * PAIRS + mode;
        entries.push((index, index, -0.6 - 0.02 * mode as f64));
    }

    let matrix = Matrix::from_entries(2 * PAIRS + 3, entries).unwrap();
    let found = by_products(&matrix, &rightmost(2, 0)).unwrap();
    assert_eq!(found.eigenvalues.len(), 2);
    assert!((found.eigenvalues[0].re + 0.5).abs() < 1e-9);
}
