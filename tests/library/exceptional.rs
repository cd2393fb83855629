//! The special values of a parameter, against points that were planted, closed forms and the single question.

use std::collections::BTreeMap;

use hilbert_galton::analysis::{
    self, ExceptionalOptions, ExceptionalResult, JordanOptions, MatrixSpec, ModelSpec, Process,
    Spec,
};
use hilbert_galton::formats::{ReadOptions, load_user_matrix_from};
use hilbert_galton::{Method, Model, PointKind, Result, SpecialPoint};
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

use crate::assert_refused;

pub fn matrix(text: &str) -> MatrixSpec {
    let mut options = ReadOptions::default();
    options.labels = (!text.starts_with("from")).then_some(false);
    MatrixSpec::from(load_user_matrix_from(text.as_bytes(), &options).unwrap())
}

pub fn model(model: Model, rates: &str, n: usize) -> ModelSpec {
    let mut spec = ModelSpec::new(rates.parse().unwrap(), Some(n));
    spec.model = model;
    spec
}

fn ask(spec: impl Into<Spec>, vary: &str, method: Option<Method>) -> Result<ExceptionalResult> {
    let mut options = ExceptionalOptions::default();
    if !vary.is_empty() {
        options.vary(vary)?;
    }
    options.method = method;
    Ok(analysis::exceptional(&spec.into(), &options)?.result)
}

fn counts(point: &SpecialPoint) -> (usize, usize) {
    let outline = point.outline;
    outline
        .distinct_eigenvalues
        .zip(outline.minimal_polynomial_degree)
        .unwrap()
}

/// Constants are counted in units of 1e-12.
const ONE: i128 = 1_000_000_000_000;

/// A₀ + t·A₁, built from diagonal blocks whose eigenvalues stay apart for |t| ≤ 10.
#[derive(Default)]
struct Planted {
    /// (row, column, constant, slope).
    entries: Vec<(usize, usize, i128, i128)>,
    order: usize,
    generic: (usize, usize),
    /// By how much the two counts drop at each point. Its key is t·|t|, in units of 1e-24.
    drops: BTreeMap<i128, (usize, usize)>,
}

impl Planted {
    fn block(
        &mut self,
        size: usize,
        counts: (usize, usize),
        entries: &[(usize, usize, i128, i128)],
    ) {
        let first = self.order;
        let centre = 30 * ONE * first as i128;
        self.entries
            .extend((first..first + size).map(|i| (i, i, centre, 0)));
        let placed =
            |&(row, column, constant, slope)| (first + row, first + column, constant, slope);
        self.entries.extend(entries.iter().map(placed));
        self.order += size;
        self.generic = (self.generic.0 + counts.0, self.generic.1 + counts.1);
    }

    fn drop_at(&mut self, keys: &[i128], (distinct, minimal): (usize, usize)) {
        for &key in keys {
            let drop = self.drops.entry(key).or_default();
            *drop = (drop.0 + distinct, drop.1 + minimal);
        }
    }

    /// Adds a block with a special point at t = `p`, or at t = ±√`p`.
    fn plant(&mut self, kind: usize, p: i128) {
        let (rational, irrational) = ([p * p], [p * ONE, -p * ONE]);
        match kind {
            // ±√(t − p)
            0 => {
                self.block(2, (2, 2), &[(0, 1, ONE, 0), (1, 0, -p, 1)]);
                self.drop_at(&rational, (1, 0));
            }
            // ±√(t² − p)
            1 => {
                let entries = [(0, 0, 0, 1), (1, 1, 0, -1), (0, 1, p, 0), (1, 0, -ONE, 0)];
                self.block(2, (2, 2), &entries);
                self.drop_at(&irrational, (1, 0));
            }
            // 0 and t − p
            2 => {
                self.block(2, (2, 2), &[(0, 0, -p, 1)]);
                self.drop_at(&rational, (1, 1));
            }
            // Nilpotent, with t² − p as the only entry of its square.
            _ => {
                let entries = [(1, 0, 0, 1), (2, 0, ONE, 0), (3, 1, 0, 1), (3, 2, -p, 0)];
                self.block(4, (1, 3), &entries);
                self.drop_at(&irrational, (0, 1));
            }
        }
    }

    /// Under a random similarity whose matrix and inverse have integer entries.
    fn hidden(&self, random: &mut ChaCha8Rng) -> MatrixSpec {
        let n = self.order;
        let mut parts = [vec![vec![0; n]; n], vec![vec![0; n]; n]];
        for &(row, column, constant, slope) in &self.entries {
            parts[0][row][column] += constant;
            parts[1][row][column] += slope;
        }
        for _ in 0..2 * n {
            let from = random.random_range(0..n);
            let to = (from + random.random_range(1..n)) % n;
            let sign = if random.random() { 1 } else { -1 };
            for a in &mut parts {
                a[to] = (0..n).map(|k| a[to][k] + sign * a[from][k]).collect();
                for row in a {
                    row[from] -= sign * row[to];
                }
            }
        }

        let cell =
            |i: usize, k: usize| format!("({}/{ONE})+({})*t", parts[0][i][k], parts[1][i][k]);
        let line = |i: usize| (0..n).map(|k| cell(i, k)).collect::<Vec<_>>().join(",") + "\n";
        matrix(&(0..n).map(line).collect::<String>())
    }

    fn values(&self) -> Vec<f64> {
        let value = |&key: &i128| (key.abs() as f64).sqrt().copysign(key as f64) / ONE as f64;
        self.drops.keys().map(value).collect()
    }
}

#[test]
fn planted_points_are_found_exactly_however_close() {
    let mut random = ChaCha8Rng::seed_from_u64(0);
    for _ in 0..25 {
        let mut planted = Planted::default();
        let p = ONE * random.random_range(1..6);
        for _ in 0..random.random_range(2..5) {
            planted.plant(random.random_range(0..4), p + random.random_range(0..3));
        }

        let found = ask(
            planted.hidden(&mut random),
            "t=-10:10",
            Some(Method::Modular),
        )
        .unwrap();
        let (distinct, minimal) = planted.generic;
        assert_eq!(found.generic.distinct_eigenvalues, Some(distinct));
        assert_eq!(found.generic.minimal_polynomial_degree, Some(minimal));
        assert!(found.complete && found.evidence.failure_bound < Some(1e-9));
        assert_eq!(found.points.len(), planted.drops.len());

        let expected = planted.drops.iter().zip(planted.values());
        for (point, ((key, drop), value)) in found.points.iter().zip(expected) {
            assert!(
                (point.value - value).abs() <= 4e-16 * value.abs(),
                "{point:?}"
            );
            assert!(point.error <= f64::EPSILON * value.abs() / 2.0);
            assert_eq!(counts(point), (distinct - drop.0, minimal - drop.1));
            assert_eq!(point.exact.is_some(), key.abs().isqrt().pow(2) == key.abs());

            // Each block is centred on a multiple of 30.
            let meetings = point.eigenvalues.as_ref().unwrap();
            assert_eq!(meetings.len(), drop.0);
            assert!(
                meetings
                    .iter()
                    .all(|own| own.re % 30.0 == 0.0 && own.im == 0.0),
                "{point:?}"
            );
        }
    }
}

#[test]
fn a_search_finds_planted_points_within_its_errors() {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    for _ in 0..10 {
        let mut planted = Planted::default();
        for p in [2, 3, 5, 7] {
            planted.plant(random.random_range(0..3), p * ONE);
        }

        let found = ask(planted.hidden(&mut random), "t=-10:10", Some(Method::Dense)).unwrap();
        assert!(!found.complete);
        assert_eq!(found.points.len(), planted.drops.len());
        for ((point, value), drop) in found
            .points
            .iter()
            .zip(planted.values())
            .zip(planted.drops.values())
        {
            assert!(
                (point.value - value).abs() <= point.error && point.error < 1e-5,
                "{point:?}"
            );
            assert_eq!(counts(point), (8 - drop.0, 8 - drop.1));
        }
    }
}

/// A particle on a ring that moves at the rate 1 and turns at the rate t.
fn run_and_tumble(sites: usize) -> MatrixSpec {
    let moves = |site: usize| {
        let next = (site + 1) % sites;
        format!("r{site},r{next},1\nl{next},l{site},1\nr{site},l{site},t\nl{site},r{site},t\n")
    };
    matrix(&format!(
        "from,to,rate\n{}",
        (0..sites).map(moves).collect::<String>()
    ))
}

/// The modes k and −k have the eigenvalues cos k − 1 − t ± √(t² − sin²k). The range holds just the first `modes`.
fn check_double_blocks(sites: usize, vary: &str, modes: usize) {
    let found = ask(run_and_tumble(sites), vary, Some(Method::Dense)).unwrap();
    assert_eq!(found.generic.diagonalizable, Some(true));

    let blocks: Vec<_> = found
        .points
        .iter()
        .filter(|own| own.kind == PointKind::JordanBlock)
        .collect();
    assert_eq!(blocks.len(), modes);
    for (point, mode) in blocks.into_iter().zip(1..) {
        let expected = (std::f64::consts::TAU * f64::from(mode) / sites as f64).sin();
        assert!((point.value - expected).abs() <= point.error && point.error < 1e-9);
    }
}

#[test]
fn a_search_finds_blocks_of_eigenvalues_that_are_always_double() {
    check_double_blocks(12, "t=0.1:0.9:9", 2);
}

#[test]
#[ignore = "takes some seconds, and minutes unoptimized"]
fn a_search_finds_them_among_two_hundred_states() {
    check_double_blocks(100, "t=0.05:0.14:4", 2);
}

#[test]
fn a_search_invents_no_point_on_a_defective_matrix() {
    for n in [4, 6] {
        let board = model(Model::HilbertGalton, "harmonic", n);
        let found = ask(board, "x1=0.1:5:20", Some(Method::Dense)).unwrap();
        assert_eq!(
            (found.generic.diagonalizable, &found.points[..]),
            (Some(false), &[][..])
        );
    }

    let bins = || model(Model::InfiniteBin, "uniform", 5);
    let exact = ask(bins(), "x0=0.01:5", None).unwrap();
    let found = ask(bins(), "x0=0.01:5", Some(Method::Dense)).unwrap();
    assert!(found.points.len() >= 3);
    for point in &found.points {
        let is_it = |own: &SpecialPoint| (own.value - point.value).abs() <= point.error;
        assert!(exact.points.iter().any(is_it), "{point:?}");
    }
}

#[test]
fn the_counts_at_rational_points_are_those_of_the_single_question() {
    let cases = [
        ("uniform", "x0", "x0=0:10", 6),
        ("geometric", "q", "q=0:2", 4),
        ("binomial", "p", "p", 4),
    ];
    for (rates, name, vary, n) in cases {
        let found = ask(model(Model::InfiniteBin, rates, n), vary, None).unwrap();
        let rational: Vec<_> = found
            .points
            .iter()
            .filter(|own| own.exact.is_some())
            .collect();
        assert!(!rational.is_empty());

        for point in rational {
            let value = point.exact.clone().unwrap();
            let mut spec = model(Model::InfiniteBin, rates, n);
            spec.recipe = match name {
                "x0" => spec.recipe.set(name, value).unwrap(),
                _ => format!("{rates}:{value}").parse().unwrap(),
            };
            let subject = spec.subject(Process::Balls, None).unwrap();
            let there = analysis::jordan(&subject, &JordanOptions::default())
                .unwrap()
                .result
                .structure;
            let expected = there
                .distinct_eigenvalues
                .zip(there.minimal_polynomial_degree);
            assert_eq!(Some(counts(point)), expected);
        }
    }
}

#[test]
fn the_forms_of_the_board_agree_with_the_primes() {
    let cases = [
        ("1,1,0,1", "x1=0:9"),
        ("0,0,1,2", "x2"),
        ("1,0,0,0", "x0"),
        ("geometric", "q"),
        ("binomial", "p"),
    ];
    for (rates, vary) in cases {
        let board = || model(Model::HilbertGalton, rates, 4);
        let by_forms = ask(board(), vary, None).unwrap();
        let by_primes = ask(board(), vary, Some(Method::Modular)).unwrap();
        assert_eq!(by_forms.method, Method::Sparse);
        assert_eq!(by_forms.generic, by_primes.generic, "{rates}");
        assert_eq!(by_forms.points, by_primes.points, "{rates}");
    }
}

#[test]
fn the_verdict_covers_the_values_at_which_a_chain_is_one() {
    for (text, verdict) in [
        (
            "0,1\n-1,-a\n",
            "Diagonalizable for all real a but -2 and 2.",
        ),
        (
            "0,3a-1\n0,0\n",
            "Not diagonalizable for any real a but 1/3.",
        ),
        ("a,0\n0,1-a\n", "Diagonalizable for all real a."),
        ("-a,a\n1,-1\n", "Diagonalizable for all a ≥ 0."),
        (
            "1-p,p,0\n0,1/2,1/2\n0,0,1\n",
            "Diagonalizable for all p from 0 to 1 but 1/2.",
        ),
        ("a-a,0\n0,1\n", "Diagonalizable for all real a."),
    ] {
        assert_eq!(ask(matrix(text), "", None).unwrap().verdict, verdict);
    }
}

#[test]
fn values_of_any_size_are_found_and_the_ends_of_a_range_count() {
    let found = ask(matrix("a,2e-200\n-1e-200,-a\n"), "", None).unwrap();
    assert_eq!(found.points[1].value, 1.414213562373095e-200);
    let found = ask(matrix("a,2e200\n-1e200,-a\n"), "a=0:1e300", None).unwrap();
    assert_eq!(found.points[0].value, 1.414213562373095e200);

    let number = |vary: &str| {
        ask(matrix("a,2\n-1,-a\n"), vary, None)
            .unwrap()
            .points
            .len()
    };
    assert_eq!(number("a=0:1.4142135623730950488"), 0);
    assert_eq!(number("a=1.4142135623730950489:0"), 1);
    assert_eq!(
        ask(matrix("0,1\n-1,-a\n"), "a=2:2", None)
            .unwrap()
            .points
            .len(),
        1
    );
}

#[test]
fn what_cannot_be_varied_is_refused_with_its_remedy() {
    let board = || model(Model::HilbertGalton, "uniform", 4);
    assert_refused(ask(matrix("-a,b\na,-b\n"), "", None), "--set b=VALUE");
    assert_refused(ask(matrix("1,2\n3,4\n"), "", None), "no parameter");
    assert_refused(ask(matrix("a,2\n3,4\n"), "a=1", None), "NAME=START:STOP");
    assert_refused(ask(matrix("a,2\n3,4\n"), "a=0:1:1", None), "at least 2");
    assert_refused(
        ask(matrix("a,0.3333333333333333\n-3,4\n"), "", None),
        "--vary a=START:STOP",
    );
    assert_refused(ask(board(), "", None), "--vary x0");
    assert_refused(ask(board(), "q=0:1", None), "cannot be varied");
    assert_refused(ask(board(), "x1=-1:1", None), "negative");
    assert_refused(ask(board(), "x9", None), "does not exist");

    let large = model(Model::InfiniteBin, "uniform", 11);
    assert_refused(ask(large, "x0", Some(Method::Modular)), "past the limit");
}
