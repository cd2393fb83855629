//! The library through its public interface, against oracles that share no code with it.

mod agreement;
mod archives;
mod branch_figures;
mod branches;
mod chains;
mod counts;
mod dense;
mod exact;
mod exceptional;
mod expressions;
mod figures;
mod formats;
mod formulas;
mod gap_errors;
mod gradient;
mod hitting;
mod interrupts;
mod labels;
mod law_formulas;
mod limits;
mod matrices;
mod model;
mod modular;
mod mutation;
mod oracle;
mod parameters;
mod pasted;
mod planted;
mod probability;
mod pseudospectra;
mod random_paths;
mod rules;
mod slow_chains;
mod staircase;
mod sweeps;
mod tables;
mod transitions;
mod workbooks;
mod written;

use hilbert_galton::{Board, Matrix, Rates, Result};
use proptest::test_runner::{Config, RngSeed};

fn board(rates: &str, n: usize) -> Board {
    Board::new(Rates::parse(rates, n).unwrap())
}

fn board_of(rates: &[i64]) -> Board {
    Board::new(Rates::new(rates.iter().map(|&rate| rate.into())).unwrap())
}

fn of_rows<const N: usize>(rows: [[f64; N]; N], scale: f64) -> Matrix {
    Matrix::from_fn(N, |row, column| rows[row][column] * scale).unwrap()
}

/// The same cases in every run.
fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    }
}

fn on_threads<T: Send>(count: usize, work: impl FnOnce() -> T + Send) -> T {
    rayon::ThreadPoolBuilder::new()
        .num_threads(count)
        .build()
        .unwrap()
        .install(work)
}

#[track_caller]
fn assert_refused<T>(outcome: Result<T>, words: &str) {
    let message = outcome.err().expect("it was accepted").to_string();
    assert!(
        message.contains(words),
        "{message:?} does not mention {words:?}"
    );
}
