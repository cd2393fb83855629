//! Sweeps, against fresh computations at the same rates.

use approx::assert_relative_eq;
use hilbert_galton::sweep::{Plan, Point, Sweep};
use hilbert_galton::{Board, Method, Model, Rational, Recipe, floating, structure};

use crate::{assert_refused, board, on_threads};

/// A plan that asks for everything.
fn plan(rates: &str, n: Option<usize>, axes: &[&str]) -> Plan {
    let axes = axes.iter().map(|axis| axis.parse().unwrap()).collect();
    let mut plan = Plan::new(rates.parse().unwrap(), n, axes);
    plan.eigenvalues = true;
    plan.diagonalizable = true;
    plan
}

/// The board at one point, made without the sweep.
fn board_at(rates: &str, mut n: Option<usize>, names: &[String], inputs: &[f64]) -> Board {
    let mut family = rates.to_owned();
    let mut set_rates = Vec::new();
    for (name, &value) in names.iter().zip(inputs) {
        match name.as_str() {
            "n" => n = Some(value as usize),
            "q" | "s" | "p" => family = format!("{rates}:{value}"),
            _ => set_rates.push((name, Rational::try_from(value).unwrap())),
        }
    }

    let mut recipe: Recipe = family.parse().unwrap();
    for (name, value) in set_rates {
        recipe = recipe.set(name, value).unwrap();
    }
    Board::new(recipe.rates(n.unwrap()).unwrap())
}

#[track_caller]
fn assert_close(found: Option<f64>, expected: Option<f64>) {
    match (found, expected) {
        (Some(found), Some(expected)) => {
            assert_relative_eq!(found, expected, epsilon = 0.0, max_relative = 1e-13);
        }
        _ => assert_eq!(found, expected),
    }
}

/// Holds `point` against the exact route on its own `board`.
fn assert_agrees(point: &Point, board: &Board) {
    let jordan = structure::jordan(board).unwrap();
    assert_eq!(point.diagonalizable, jordan.diagonalizable, "{point:?}");

    let spectrum = structure::spectrum(board).unwrap();
    assert_close(point.gap, spectrum.gap);
    assert_close(point.normalized_gap, spectrum.normalized_gap);
    assert_close(point.relaxation_time, spectrum.relaxation_time);

    // A point keeps the places of merged eigenvalues, with multiplicity 0.
    let mut distinct = point.eigenvalues.clone();
    distinct.retain(|&(_, _, multiplicity)| multiplicity > 0);
    assert_eq!(distinct.len(), spectrum.eigenvalues.len(), "{point:?}");
    for ((re, _, multiplicity), expected) in distinct.into_iter().zip(&spectrum.eigenvalues) {
        assert_eq!(multiplicity, expected.multiplicity, "{point:?}");
        assert_close(Some(re), Some(expected.re));
    }
}

#[test]
fn points_equal_a_fresh_spectrum_and_jordan() {
    let cases: [(&str, Option<usize>, &[&str]); 6] = [
        ("harmonic", Some(6), &["x0=0:2:3", "x1=0:1:3", "x3=0:5:2"]),
        (
            "1,0,1,0",
            Some(4),
            &["x1=0:1:2", "x2=0:1:2", "x3=0:1e-30:2"],
        ),
        ("geometric", None, &["q=0:2:5", "n=1:7"]),
        ("geometric", Some(9), &["q=1e-60:1e30:4:log"]),
        ("binomial", Some(7), &["p=0:1:5", "x0=0:1:2"]),
        ("power", Some(12), &["s=-2:2:9"]),
    ];

    for (rates, n, axes) in cases {
        for method in [None, Some(Method::Formula)] {
            let mut plan = plan(rates, n, axes);
            plan.method = method;
            let sweep = Sweep::new(plan).unwrap();

            for point in sweep.grid().unwrap().points() {
                let board = board_at(rates, n, &sweep.names(), &point.inputs);
                assert_agrees(point, &board);
            }
        }
    }
}

#[test]
fn the_first_axis_changes_slowest_on_any_threads() {
    let grid = || {
        let plan = plan("uniform", Some(5), &["x0=0:4:5", "x1=0:100:201"]);
        Sweep::new(plan).unwrap().grid().unwrap()
    };

    assert_eq!(grid().points()[202].inputs, [1.0, 0.5]);
    assert_eq!(grid().to_ndarray(|point| point.gap)[[3, 20]], 13.0);
    assert_eq!(on_threads(1, grid), on_threads(2, grid));
}

#[test]
fn a_coarse_grid_keeps_the_ends() {
    let sweep = Sweep::new(plan("uniform", Some(3), &["x0=1:2:100001", "x1=0:1:2"])).unwrap();
    let grid = sweep.coarse_grid(3).unwrap();
    let gaps: Vec<f64> = grid.to_ndarray(|point| point.gap).into_iter().collect();
    assert_eq!(gaps, [1.0, 2.0, 1.5, 2.5, 2.0, 3.0]);
}

#[test]
fn the_infinite_bin_model_goes_the_dense_way() {
    let mut plan = plan("uniform", Some(4), &["x1=1:3:3"]);
    plan.model = Model::InfiniteBin;
    let sweep = Sweep::new(plan).unwrap();
    assert_eq!(sweep.method(), Method::Dense);

    let last_board = board("1,3,1,1", 4).with_model(Model::InfiniteBin);
    let fresh = floating::spectrum(&last_board).unwrap();
    assert_eq!(sweep.points(2..3).unwrap()[0].gap, fresh.gap);
}

#[test]
fn a_plan_that_makes_no_sense_is_refused() {
    let cases: [(&[&str], &str); 5] = [
        (&["x0=0:1:2", "x0=0:1:2"], "repeated"),
        (&["x9=0:1:2"], "does not exist"),
        (&["q=0:1:2"], "no parameter q"),
        (&["n=2:4"], "both given and varied"),
        (&[], "something to vary"),
    ];
    for (axes, words) in cases {
        assert_refused(Sweep::new(plan("uniform", Some(4), axes)), words);
    }
}

#[test]
fn a_range_may_be_a_list_of_exact_values() {
    let sweep = Sweep::new(plan("uniform", None, &["n=3,12", "x0=0.1,1/2,2"])).unwrap();
    let gaps: Vec<f64> = sweep
        .grid()
        .unwrap()
        .to_ndarray(|point| point.gap)
        .into_iter()
        .collect();
    assert_eq!(gaps, [1.1, 1.5, 3.0, 1.1, 1.5, 3.0]);
    assert_refused(
        Sweep::new(plan("uniform", None, &["x0=1,2"])),
        "number of balls is missing",
    );
    assert_refused(
        "x0=1,,2".parse::<hilbert_galton::sweep::Axis>(),
        "or a list",
    );
}
