//! Slow, large and absorbing chains: their gaps, laws and modes, against closed forms.

use std::f64::consts::{PI, TAU};

use hilbert_galton::analysis::{
    self, Mode, SpectrumOptions, SpectrumResult, StationaryOptions, Subject,
};
use hilbert_galton::faer::c64;
use hilbert_galton::{Board, Matrix, Method, Model, Rates};
use rand::rngs::ChaCha8Rng;
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};

/// From, to, and the rate.
pub type Move = (usize, usize, f64);

/// The generator with these moves, or with `line_sum` 1 the transition matrix.
pub fn chain(order: usize, line_sum: f64, moves: &[Move]) -> Matrix {
    let both = |&(from, to, rate): &Move| [(to, from, rate), (from, from, -rate)];
    let diagonal = (0..order).map(|state| (state, state, line_sum));
    Matrix::from_entries(order, moves.iter().flat_map(both).chain(diagonal)).unwrap()
}

pub fn queue(order: usize, up: f64, down: f64) -> Vec<Move> {
    (1..order)
        .flat_map(|k| [(k - 1, k, up), (k, k - 1, down)])
        .collect()
}

/// A walk that stops at both ends.
pub fn gambler(order: usize, up: f64, down: f64) -> Vec<Move> {
    (1..order - 1)
        .flat_map(|k| [(k, k + 1, up), (k, k - 1, down)])
        .collect()
}

fn ring(order: usize, ahead: f64, back: f64) -> Vec<Move> {
    let both = |k| [(k, (k + 1) % order, ahead), ((k + 1) % order, k, back)];
    (0..order).flat_map(both).collect()
}

/// Two independent chains. The eigenvalues of their generator are the sums of theirs.
fn side_by_side(rows: usize, first: &[Move], columns: usize, second: &[Move]) -> Vec<Move> {
    let mut moves = Vec::new();
    for &(from, to, rate) in first {
        moves.extend((0..columns).map(|j| (from * columns + j, to * columns + j, rate)));
    }
    for &(from, to, rate) in second {
        moves.extend((0..rows).map(|i| (i * columns + from, i * columns + to, rate)));
    }
    moves
}

/// The `moves` with their states renumbered, and the new number of each.
fn shuffled(order: usize, moves: &[Move]) -> (Vec<Move>, Vec<usize>) {
    let mut names: Vec<usize> = (0..order).collect();
    names.shuffle(&mut ChaCha8Rng::seed_from_u64(1));
    let renamed = |&(from, to, rate): &Move| (names[from], names[to], rate);
    (moves.iter().map(renamed).collect(), names)
}

fn spectrum(
    subject: impl Into<Subject>,
    count: Option<usize>,
    modes: Option<usize>,
) -> SpectrumResult {
    let mut options = SpectrumOptions::default();
    options.count = count;
    options.modes = modes;
    analysis::spectrum(&subject.into(), &options)
        .unwrap()
        .result
}

/// Asserts that the gap has six digits, and that its error covers the true one.
#[track_caller]
fn assert_gap(found: &SpectrumResult, gap: f64) {
    let spectrum = &found.spectrum;
    let own = spectrum
        .gap
        .or(spectrum.discrete.and_then(|own| own.absolute_gap))
        .unwrap();
    let error = spectrum.evidence.as_ref().unwrap().gap_error.unwrap();
    assert!((own - gap).abs() <= error, "{own} ± {error} for {gap}");
    assert!(error <= 1e-6 * gap, "{own} ± {error}");
}

fn queue_depth(order: usize, up: f64, down: f64, k: usize) -> f64 {
    let half_angle = 0.5 * PI * k as f64 / order as f64;
    (up.sqrt() - down.sqrt()).powi(2) + 4.0 * (up * down).sqrt() * half_angle.sin().powi(2)
}

#[test]
fn a_path_has_its_eigenvalues_however_it_is_numbered() {
    let (moves, _) = shuffled(700, &queue(700, 0.9, 1.0));
    let all = spectrum(chain(700, 0.0, &moves), None, None);
    assert_eq!(all.spectrum.method, Method::Dense);
    assert_gap(&all, queue_depth(700, 0.9, 1.0, 1));
    for (k, value) in all.spectrum.eigenvalues.iter().enumerate().skip(1) {
        assert!(
            (value.re + queue_depth(700, 0.9, 1.0, k)).abs() < 1e-13,
            "{k}"
        );
    }

    for (order, up) in [(20_000, 0.9), (30_000, 1.0)] {
        let (moves, _) = shuffled(order, &queue(order, up, 1.0));
        assert_gap(
            &spectrum(chain(order, 0.0, &moves), Some(3), None),
            queue_depth(order, up, 1.0, 1),
        );
    }
}

#[test]
fn equal_stages_and_rings_have_their_gaps() {
    let stages: Vec<Move> = (1..3000).map(|k| (k, k - 1, 3.0)).collect();
    assert_gap(&spectrum(chain(3000, 0.0, &stages), Some(6), None), 3.0);

    for (ahead, back) in [(1.0, 1.0), (1.0, 0.0), (2.0, 1.0), (1.0, 1.00001)] {
        let gap = 2.0 * (ahead + back) * (PI / 3000.0).sin().powi(2);
        assert_gap(
            &spectrum(chain(3000, 0.0, &ring(3000, ahead, back)), Some(4), None),
            gap,
        );
    }
}

/// A slow walk on a path has real modes near 0. A one-way ring beside it is slower still, but far up the rim.
#[test]
fn the_error_covers_a_rotation_that_hides_behind_real_modes() {
    let mut random = ChaCha8Rng::seed_from_u64(5);
    for case in 0..12 {
        let length = random.random_range(8..16);
        let turn = random.random_range(60..200);
        let is_discrete = case % 2 == 1;
        let speed = if is_discrete {
            random.random_range(0.3..0.9)
        } else {
            1.0
        };
        let rotation = (c64::from_polar(1.0, TAU / turn as f64) - 1.0) * speed;
        let depth = if is_discrete {
            1.0 - (rotation + 1.0).norm()
        } else {
            -rotation.re
        };

        let rate = random.random_range(1.05..2.0) * depth / queue_depth(length, 1.0, 1.0, 1);
        let moves = side_by_side(
            length,
            &queue(length, rate, rate),
            turn,
            &ring(turn, speed, 0.0),
        );
        let found = spectrum(
            chain(length * turn, f64::from(is_discrete), &moves),
            Some(2 + case % 3),
            None,
        );
        assert!(
            found.spectrum.evidence.as_ref().unwrap().solves.is_some(),
            "{case}"
        );
        assert_gap(&found, depth);
    }
}

/// A walk on a ring of even length that hardly ever stays has its slowest mode beside −1.
#[test]
fn a_nearly_periodic_chain_has_its_gap_at_the_far_end() {
    let step = 0.5 - 2f64.powi(-22);
    let found = spectrum(chain(1000, 1.0, &ring(1000, step, step)), Some(2), None);
    assert_gap(&found, 2.0 - 4.0 * step);
}

#[test]
fn the_smallest_probability_keeps_its_digits_on_a_shuffled_grid() {
    // The second pair of rates takes the law past the range of f64.
    for (across, down) in [(0.5, 0.25), (1e-4, 1e-5)] {
        let side = 100;
        let moves = side_by_side(
            side,
            &queue(side, across, 1.0),
            side,
            &queue(side, down, 1.0),
        );
        let (moves, names) = shuffled(side * side, &moves);
        let subject = Subject::from(chain(side * side, 0.0, &moves));
        let answer = analysis::stationary(&subject, &StationaryOptions::default()).unwrap();
        assert_eq!(answer.summary.method, "elimination");

        let law: Vec<f64> = answer
            .states
            .iter()
            .map(|entry| entry.probability)
            .collect();
        let geometric = |ratio: f64, k: usize| (1.0 - ratio) * ratio.powi(k as i32);
        for state in 0..side * side {
            let exact = geometric(across, state / side) * geometric(down, state % side);
            assert!(
                (law[names[state]] - exact).abs() <= 1e-11 * exact + 1e-300,
                "{state}"
            );
        }
    }
}

/// Asserts Ax = λx and yᵀA = λyᵀ, from the entries.
#[track_caller]
fn assert_eigenvectors(matrix: &Matrix, mode: &Mode) {
    let value = c64::new(mode.re, mode.im);
    let mut right: Vec<c64> = mode.right.iter().map(|x| -value * x).collect();
    let mut left: Vec<c64> = mode.left.iter().map(|y| -value * y).collect();
    for (column, sum) in left.iter_mut().enumerate() {
        for (row, entry) in matrix.column(column) {
            right[row] += mode.right[column] * entry;
            *sum += mode.left[row] * entry;
        }
    }
    let norm = |vector: &[c64]| vector.iter().map(c64::norm_sqr).sum::<f64>().sqrt();
    let residual = (norm(&right) / norm(&mode.right)).max(norm(&left) / norm(&mode.left));
    assert!(residual < 1e-9, "{value}: {residual}");
    assert!((residual - mode.residual).abs() < 1e-13, "{value}");
}

#[test]
fn modes_are_eigenvectors_by_every_route() {
    let chains = [
        chain(7, 1.0, &ring(7, 0.5, 0.125)),
        chain(12, 0.0, &ring(12, 1.0, 1.0)),
        chain(9000, 0.0, &ring(9000, 2.0, 1.0)),
        chain(9000, 0.0, &queue(9000, 0.5, 1.0)),
    ];
    for matrix in chains {
        let modes = spectrum(matrix.clone(), None, Some(5)).modes.unwrap().modes;
        assert_eq!(modes.len(), 5);
        assert_eq!(modes[0].timescale, Some(None));
        assert!(
            modes[0]
                .left
                .iter()
                .all(|entry| (entry - 1.0).norm() < 1e-6)
        );
        assert!((modes[0].right.iter().sum::<c64>() - 1.0).norm() < 1e-9);
        assert!(modes[1..].is_sorted_by(|a, b| a.timescale >= b.timescale));
        for mode in &modes {
            assert_eigenvectors(&matrix, mode);
        }
    }

    for (model, n) in [(Model::HilbertGalton, 9), (Model::InfiniteBin, 13)] {
        let board = Board::new(Rates::parse("harmonic", n).unwrap()).with_model(model);
        let matrix =
            hilbert_galton::matrix::assemble(&board, hilbert_galton::matrix::Basis::States)
                .unwrap();
        let count = (model == Model::InfiniteBin).then_some(3);
        for mode in &spectrum(board, count, Some(3)).modes.unwrap().modes {
            assert_eigenvectors(&matrix, mode);
        }
    }
}

#[test]
fn an_absorbed_walk_decays_in_its_quasi_stationary_law() {
    for order in [12, 10_000] {
        let found = spectrum(chain(order, 0.0, &gambler(order, 1.0, 1.0)), None, Some(3));
        let rate = queue_depth(order - 1, 1.0, 1.0, 1);
        assert!((found.decay_rate.unwrap() - rate).abs() <= found.decay_rate_error.unwrap());
        assert!(found.decay_rate_error < Some(1e-9 * rate));

        let sine = |state: usize| (PI * state as f64 / (order - 1) as f64).sin();
        let total: f64 = (1..order - 1).map(sine).sum();
        let law = &found.modes.unwrap().modes[2].right;
        assert!((1..order - 1).all(|state| (law[state] * total - sine(state)).norm() < 1e-6));
    }
}

#[test]
fn a_killed_chain_has_a_decay_rate() {
    let generator = spectrum(crate::of_rows([[-2.0, 1.0], [1.0, -1.0]], 1.0), None, None);
    assert!((generator.decay_rate.unwrap() - (1.5 - 1.25f64.sqrt())).abs() < 1e-14);

    let steps = spectrum(
        crate::of_rows([[0.25, 0.25], [0.25, 0.25]], 1.0),
        None,
        None,
    );
    assert!((steps.decay_rate.unwrap() - 2f64.ln()).abs() < 1e-14);

    // A grid that is killed at its edges.
    let side = 40;
    let line = queue(side, 1.0, 1.0);
    let moves = side_by_side(side, &line, side, &line).into_iter();
    let diagonal = (0..side * side).map(|state| (state, state, -4.0));
    let grid = spectrum(
        Matrix::from_entries(side * side, moves.chain(diagonal)).unwrap(),
        Some(2),
        None,
    );
    let rate = 2.0 * queue_depth(side + 1, 1.0, 1.0, 1);
    assert!((grid.decay_rate.unwrap() - rate).abs() <= grid.decay_rate_error.unwrap());
    assert!(grid.decay_rate_error < Some(1e-9 * rate));

    assert_eq!(
        spectrum(chain(5, 0.0, &ring(5, 1.0, 0.0)), None, None).decay_rate,
        None
    );
}
