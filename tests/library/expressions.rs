//! Products, powers and functions in entries, and values that name other parameters.

use approx::assert_relative_eq;
use hilbert_galton::analysis::{self, JordanOptions, MatrixSpec, ModelSpec, Process};
use hilbert_galton::sweep::{Axis, Point, Request, Run};
use hilbert_galton::{Method, Progress, Recipe, Result};

use crate::agreement::{at, read, spectrum};
use crate::assert_refused;

fn with(mut matrix: MatrixSpec, settings: &[(&str, &str)]) -> Result<MatrixSpec> {
    for (name, value) in settings {
        matrix = matrix.set_to(name, value.parse()?)?;
    }
    Ok(matrix)
}

/// The chain on two states, whose gap is the sum of these rates.
fn two_states(there: &str, back: &str) -> MatrixSpec {
    read(&format!("from,to,rate\n1,2,{there}\n2,1,{back}\n"))
}

fn gap(matrix: MatrixSpec) -> f64 {
    spectrum(&matrix.subject().unwrap()).spectrum.gap.unwrap()
}

fn points(request: Request) -> Result<Vec<Point>> {
    Ok(Run::new(request)?.grid()?.points().to_vec())
}

fn along(matrix: MatrixSpec, axis: &str) -> Request {
    Request::of_matrix(matrix, vec![Axis::parse_parameter(axis).unwrap()])
}

#[test]
fn functions_have_their_values_in_every_notation() {
    let texts = [
        "sqrt(2)*a,0\n0,exp(-1/a)\n",
        "Matrix([[sqrt(2)*a, 0], [0, exp(-1/a)]])",
        "[2^0.5*a 0; 0 1/exp(a^-1)]",
        r"\begin{pmatrix}\sqrt{2} a & 0 \\ 0 & \exp\left(-\frac{a}{a^{2}}\right)\end{pmatrix}",
    ];
    for text in texts {
        let matrix = analysis::matrix(&at(text, "3"), &Default::default())
            .unwrap()
            .result
            .numbers;
        assert_relative_eq!(matrix.get(0, 0), 18f64.sqrt(), max_relative = 1e-15);
        assert_relative_eq!(matrix.get(1, 1), (-1f64 / 3.0).exp(), max_relative = 1e-15);
    }
}

#[test]
fn only_a_function_or_a_fractional_power_makes_a_matrix_rounded() {
    for (entry, method) in [
        ("a^2/(1+a)", Method::Modular),
        ("sqrt(a)", Method::Staircase),
        ("a^(1/2)", Method::Staircase),
    ] {
        let subject = at(&format!("[[{entry}, 1], [0, 7]]"), "4");
        let answer = analysis::jordan(&subject, &JordanOptions::default()).unwrap();
        assert_eq!(answer.structure.method, method, "{entry}");
    }
}

#[test]
fn a_value_may_name_other_parameters_in_any_order_but_not_in_a_circle() {
    let chain = two_states("a", "b*c");
    let settings = [("b", "1 - a"), ("c", "2*b"), ("a", "1/4")];
    for order in [[0, 1, 2], [1, 0, 2], [2, 1, 0]] {
        assert_relative_eq!(
            gap(with(chain.clone(), &order.map(|index| settings[index])).unwrap()),
            11.0 / 8.0,
            max_relative = 1e-14
        );
    }
    assert_eq!(
        with(chain.clone(), &[("b", "k^2")]).unwrap().parameters(),
        ["a", "c", "k"]
    );

    assert_refused(
        with(chain.clone(), &[("a", "2*b"), ("b", "c"), ("c", "a + 1")]),
        "circle",
    );
    let by_zero = with(chain, &[("a", "0"), ("b", "1/a"), ("c", "1")]).unwrap();
    assert_refused(by_zero.subject(), "the value of b: '1/a' divides by zero");
}

#[test]
fn a_sweep_evaluates_each_kind_of_entry_to_its_last_digits() {
    type Expected = fn(f64) -> f64;
    let cases: [(&str, &str, Expected); 4] = [
        ("exp(-2/t)", "t=0.5:3:6", |t| (-2.0 / t).exp()),
        ("t/(1 + t)^3", "t=0.5:3:6", |t| t / (1.0 + t).powi(3)),
        // These two cancel.
        ("(1 + t)^2 - 1", "t=1e-20:1e-10:6:log", |t| t * (2.0 + t)),
        ("log(1 + t)", "t=1e-20:1e-10:6:log", f64::ln_1p),
    ];
    for (rate, axis, expected) in cases {
        let chain = with(two_states(rate, "back"), &[("back", rate)]).unwrap();
        for point in points(along(chain, axis)).unwrap() {
            assert_relative_eq!(
                point.gap.unwrap() / expected(point.inputs[0]),
                2.0,
                max_relative = 1e-14
            );
        }
    }
}

#[test]
fn a_bad_point_of_a_sweep_names_its_cell() {
    assert_refused(
        points(along(two_states("1", "exp(-1/T)"), "T=0:1:3")),
        "at T = 0: line 3, column 3: 'exp(-1/T)' divides",
    );

    let mut run = Run::new(along(two_states("1", "1 - p^2"), "p=0:2:5")).unwrap();
    run.grid().unwrap();
    assert!(
        run.warnings()[0]
            .message
            .contains("at p = 1.5: line 3, column 3: '1 - p^2' is negative")
    );
}

#[test]
fn formulas_need_polynomials_and_name_an_entry_that_is_none() {
    let formulas = |matrix: &MatrixSpec| {
        analysis::symbolic_spectrum_of_matrix(matrix, 0, &Progress::default())
    };
    let quotient = two_states("a/(1 + b)", "b");
    assert_refused(
        formulas(&quotient),
        "line 2, column 3: 'a/(1 + b)' is no polynomial",
    );
    assert_refused(formulas(&two_states("sqrt(2)*a", "1")), "no polynomial");
    assert_refused(
        formulas(&two_states("(a + b + c + d + e)^100", "1")),
        "terms",
    );

    let found = formulas(&with(quotient, &[("b", "1")]).unwrap()).unwrap();
    assert_eq!(found.eigenvalues[1].expression, "-1 - a/2");
}

#[test]
fn a_rate_of_the_board_may_be_tied_to_another() {
    let recipe = Recipe::default()
        .set_to("x1", "(1 - x0)^2".parse().unwrap())
        .unwrap();
    let request = Request::new(
        ModelSpec::new(recipe, Some(6)),
        vec!["x0=0:2:5".parse().unwrap()],
    );
    let gaps: Vec<f64> = points(request)
        .unwrap()
        .iter()
        .filter_map(|point| point.gap)
        .collect();
    assert_eq!(gaps, [1.0, 0.75, 1.0, 1.75, 3.0]);

    let tied = |value: &str| {
        ModelSpec::new(
            Recipe::default()
                .set_to("x1", value.parse().unwrap())
                .unwrap(),
            Some(3),
        )
    };
    let found = analysis::symbolic_spectrum(&tied("2*x0"), 0, &Progress::default()).unwrap();
    assert_eq!(found.eigenvalues[1].expression, "-3*x0");
    assert_refused(
        tied("x7").subject(Process::Balls, None),
        "'x7', which is no rate",
    );
}
