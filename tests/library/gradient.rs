//! The derivative of the gap, against formulas and against differences of exact roots.

use std::f64::consts::PI;

use approx::assert_abs_diff_eq;
use hilbert_galton::analysis::{self, GapGradient, ModelSpec, Process, SpectrumOptions, Subject};
use hilbert_galton::{Model, Result};

use crate::agreement::read;
use crate::assert_refused;

fn gradient(subject: &Subject) -> Result<GapGradient> {
    let mut options = SpectrumOptions::default();
    options.gradient = true;
    Ok(analysis::spectrum(subject, &options)?
        .result
        .gradient
        .unwrap())
}

fn slopes(subject: &Subject) -> Vec<Option<f64>> {
    let derivatives = gradient(subject).unwrap().derivatives;
    derivatives.into_iter().map(|(_, slope)| slope).collect()
}

fn model(model: Model, rates: &str, n: Option<usize>) -> Subject {
    let mut spec = ModelSpec::new(rates.parse().unwrap(), n);
    spec.model = model;
    spec.subject(Process::Balls, None).unwrap()
}

fn chain(text: &str, settings: &[(&str, &str)]) -> Subject {
    let mut matrix = read(text);
    for (name, value) in settings {
        matrix = matrix.set_to(name, value.parse().unwrap()).unwrap();
    }
    matrix.subject().unwrap()
}

#[test]
fn on_the_board_it_is_exact_in_spite_of_the_jordan_blocks() {
    let board = |rates| slopes(&model(Model::HilbertGalton, rates, None));
    assert_eq!(board("3,1,4,1"), [1.0, 1.0, 0.0, 0.0].map(Some));
    assert_eq!(board("3,1,0,1"), [Some(1.0), Some(1.0), None, Some(0.0)]);
}

#[test]
fn the_infinite_bin_model_agrees_with_differences_of_exact_roots() {
    let expected = [
        0.021387765006100762,
        0.9394735477011618,
        0.8623421049453924,
        0.5297436837125781,
        0.14841661351051885,
    ];
    let found = slopes(&model(Model::InfiniteBin, "uniform", Some(5)));
    for (found, expected) in found.into_iter().zip(expected) {
        assert_abs_diff_eq!(found.unwrap(), expected, epsilon = 1e-9);
    }
}

/// The gap is a + b − 2√(ab)·cos(π/size). The condition number grows as (a/b)^(size/2).
#[test]
fn the_error_covers_the_true_one_on_a_biased_queue() {
    let mut answered = 0;
    for (size, a) in [
        (3, 2.0),
        (10, 2.0),
        (20, 2.0),
        (40, 2.0),
        (80, 2.0),
        (200, 2.0),
        (300, 1.01_f64),
    ] {
        let moves: String = (1..size)
            .map(|k| format!("{k},{0},a\n{0},{k},b\n", k + 1))
            .collect();
        let found = gradient(&chain(
            &format!("from,to,rate\n{moves}"),
            &[("a", &a.to_string()), ("b", "1")],
        ))
        .unwrap();

        let cosine = (PI / f64::from(size)).cos();
        let expected = [1.0 - cosine / a.sqrt(), 1.0 - cosine * a.sqrt()];
        for ((_, slope), expected) in found.derivatives.iter().zip(expected) {
            if let Some(slope) = slope {
                assert_abs_diff_eq!(*slope, expected, epsilon = found.error.unwrap());
                answered += 1;
            }
        }
    }
    assert!(answered >= 8);
}

#[test]
fn it_follows_functions_ties_complex_pairs_and_moduli() {
    let two_states = chain(
        "from,to,rate\n1,2,exp(-1/T)\n2,1,b\n",
        &[("b", "T^2"), ("T", "2")],
    );
    assert_abs_diff_eq!(
        slopes(&two_states)[0].unwrap(),
        (-0.5_f64).exp() / 4.0 + 4.0,
        epsilon = 1e-12
    );

    let ring = chain("from,to,rate\n1,2,a\n2,3,a\n3,1,a\n", &[("a", "2")]);
    assert_abs_diff_eq!(slopes(&ring)[0].unwrap(), 1.5, epsilon = 1e-12);

    // The second eigenvalue is 1 − a − b, which is negative.
    let steps = chain("[[1 - a, a], [b, 1 - b]]", &[("a", "0.9"), ("b", "0.6")]);
    assert_abs_diff_eq!(slopes(&steps)[1].unwrap(), -1.0, epsilon = 1e-12);
}

#[test]
fn a_crossing_and_a_jordan_block_have_none() {
    let crossing = chain("from,to,rate\n1,3,a\n2,3,1\n", &[("a", "1")]);
    let block = chain("from,to,rate\n1,2,1\n2,3,1\n3,1,a\n", &[("a", "4")]);
    for subject in [crossing, block] {
        let json = serde_json::to_value(gradient(&subject).unwrap()).unwrap();
        assert!(json["gap_gradient"].is_null());
        assert!(
            json["gradient_reason"]
                .as_str()
                .unwrap()
                .contains("Jordan block")
        );
    }
    assert_refused(
        gradient(&chain("from,to,rate\n1,2,1\n", &[])),
        "only numbers",
    );
    assert_refused(
        gradient(&chain("[[a, 1], [0, 7]]", &[("a", "3")])),
        "only a chain",
    );
}
