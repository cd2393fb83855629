//! Chains from rules, against their published spectra and laws.

#[path = "../../examples/rules/families.rs"]
pub(crate) mod families;

use approx::assert_relative_eq;
use hilbert_galton::analysis::{self, MatrixFamily, MatrixSpec, StationaryOptions};
use hilbert_galton::matrix::{self, Basis};
use hilbert_galton::rule::{Moves, Rule};
use hilbert_galton::sweep::{Axis, Request, Run};
use hilbert_galton::{Board, Progress, Rates, formats};

use crate::agreement::spectrum;
use crate::assert_refused;

fn with_rates(matrix: MatrixSpec, rates: &str) -> MatrixSpec {
    matrix.with_rates(rates.parse().unwrap()).unwrap()
}

fn law(matrix: MatrixSpec) -> Vec<f64> {
    let answer =
        analysis::stationary(&matrix.subject().unwrap(), &StationaryOptions::default()).unwrap();
    answer
        .states
        .iter()
        .map(|state| state.probability)
        .collect()
}

/// Each linear eigenvalue with its multiplicity. There must be no others.
fn formulas(matrix: &MatrixSpec) -> Vec<(String, u64)> {
    let answer = analysis::symbolic_spectrum_of_matrix(matrix, 0, &Progress::default()).unwrap();
    assert_eq!(answer.other_degree, 0);
    let eigenvalues = answer.eigenvalues.iter();
    eigenvalues
        .map(|own| (own.expression.clone(), own.multiplicity))
        .collect()
}

#[test]
fn the_board_as_a_rule_is_its_generator_entry_for_entry() {
    // At n = 16, a round of the search is full.
    for n in [2, 5, 16] {
        let rates = "geometric:2";
        let own = with_rates(families::board(n).unwrap().matrix, rates)
            .subject()
            .unwrap();
        let board = Board::new(Rates::parse(rates, n).unwrap());
        let built_in = matrix::assemble(&board, Basis::States).unwrap();
        let own = analysis::matrix(&own, &Default::default())
            .unwrap()
            .result
            .numbers;
        assert!(own.into_csc() == built_in.into_csc());
    }
}

#[test]
fn resets_shift_every_nonzero_eigenvalue_of_the_board() {
    let found = formulas(&families::board_with_resets(4).unwrap().matrix);
    let expected = [
        ("0", 1),
        ("-r - x0 - x1", 3),
        ("-r - x0 - x1 - x2", 3),
        ("-r - x0 - x1 - x2 - x3", 1),
    ];
    assert_eq!(
        found,
        expected.map(|(text, count)| (text.to_owned(), count))
    );
}

#[test]
fn bins_of_capacity_two_have_fibonacci_many_states_and_linear_eigenvalues() {
    for (n, states) in [(3, 3), (4, 5), (5, 8), (8, 34)] {
        let found = formulas(&families::capped_board(n, 2).unwrap().matrix);
        assert_eq!(found.iter().map(|(_, count)| count).sum::<u64>(), states);
    }
}

/// Phatarfod (1991) for the spectrum, and Hendricks (1972) for the law.
#[test]
fn move_to_front_has_its_published_spectrum_and_law() {
    let chain = families::move_to_front(4).unwrap();
    let derangements = [1, 0, 1, 2, 9];
    let found = formulas(&chain.matrix);
    assert_eq!(found.len(), 12);
    for (expression, multiplicity) in found {
        assert_eq!(multiplicity, derangements[expression.matches('x').count()]);
    }

    let weights = [1.0, 2.0, 3.0, 5.0];
    for (shelf, probability) in chain
        .states
        .iter()
        .zip(law(with_rates(chain.matrix, "1,2,3,5")))
    {
        let behind = |place: usize| {
            shelf[place..]
                .iter()
                .map(|&book| weights[book])
                .sum::<f64>()
        };
        let expected: f64 = (0..4)
            .map(|place| weights[shelf[place]] / behind(place))
            .product();
        assert_relative_eq!(probability, expected, max_relative = 1e-13);
    }
}

/// Derrida, Evans, Hakim and Pasquier (1993): with all rates 1, the empty lattice has the chance 1/C_{n+1}.
#[test]
fn the_exclusion_process_has_catalan_numbers_in_its_law() {
    for (n, catalan) in [(1, 2.0), (4, 42.0), (7, 1430.0)] {
        let mut matrix = families::exclusion(n).unwrap().matrix;
        for name in matrix.parameters() {
            matrix = matrix.set(&name, 1.into()).unwrap();
        }
        assert_relative_eq!(law(matrix)[0], 1.0 / catalan, max_relative = 1e-13);
    }
}

#[test]
fn a_sweep_takes_the_size_of_a_rule_as_an_axis() {
    let axes =
        ["n=2,4", "alpha=1/4,2", "beta=1", "p=1"].map(|text| Axis::parse_parameter(text).unwrap());
    let family = MatrixFamily::new(None, [2, 4], |n| Ok(families::exclusion(n)?.matrix)).unwrap();
    let grid = Run::new(Request::of_family(family, axes.into()))
        .unwrap()
        .grid()
        .unwrap();

    // From the exact characteristic polynomials.
    let expected = [
        0.6762631054375196,
        1.4563109873079236,
        0.3122385022799675,
        0.540097853997399,
    ];
    assert_eq!(grid.points().len(), expected.len());
    for (point, expected) in grid.points().iter().zip(expected) {
        assert_relative_eq!(point.gap.unwrap(), expected, max_relative = 1e-12);
    }
}

#[test]
fn a_rule_may_give_probabilities_and_states_need_no_order() {
    #[derive(Clone, Debug, PartialEq, Eq, Hash)]
    enum Weather {
        Sun,
        Rain,
    }
    let rule = Rule::new(
        Weather::Rain,
        |state: &Weather, moves: &mut Moves<Weather>| {
            let (sun, rain) = if *state == Weather::Sun {
                (0.9, 0.1)
            } else {
                (0.5, 0.5)
            };
            moves.push(Weather::Sun, sun);
            moves.push(Weather::Rain, rain);
        },
    );
    let chain = rule.of_probabilities().explore_unsorted().unwrap();
    assert_eq!(chain.states, [Weather::Rain, Weather::Sun]);

    let eigenvalues = &spectrum(&chain.matrix.clone().subject().unwrap())
        .spectrum
        .eigenvalues;
    assert_relative_eq!(eigenvalues[1].re, 0.4, max_relative = 1e-14);
    assert_relative_eq!(law(chain.matrix)[1], 5.0 / 6.0, max_relative = 1e-14);
}

#[test]
fn a_faulty_rule_is_refused_with_its_state() {
    let counting = |rate: fn(u64) -> f64| {
        Rule::new(0, move |&k: &u64, moves: &mut Moves<u64>| {
            moves.push(k + 1, rate(k))
        })
    };
    assert_refused(
        counting(|_| 1.0).with_most_states(1000).explore(),
        "the last state is 1000",
    );
    assert_refused(
        counting(|k| 6.5 - k as f64).explore(),
        "from the state 7: '-0.5' is negative",
    );
    assert_refused(
        counting(|k| 1.0 / (3.0 - k as f64)).explore(),
        "from the state 3",
    );
    assert_eq!(
        counting(|k| 5.0 - k as f64).explore().unwrap().states.len(),
        6
    );
}

#[test]
fn a_chain_comes_back_from_its_list_of_moves_and_from_its_snapshot() {
    let chain = families::exclusion(3).unwrap().matrix;
    let chain = chain
        .set_to("beta", "1 - alpha/3".parse().unwrap())
        .unwrap()
        .set("p", 2.into())
        .unwrap();
    let at_a_point = |matrix: MatrixSpec| law(matrix.set("alpha", 1.into()).unwrap());

    let mut list = Vec::new();
    formats::write_moves(&mut list, &chain).unwrap();
    let listed = crate::agreement::read(std::str::from_utf8(&list).unwrap());
    assert_eq!(listed.parameters(), ["alpha"]);
    let sorted = |mut law: Vec<f64>| {
        law.sort_by(f64::total_cmp);
        law
    };
    let expected = at_a_point(chain.clone());
    assert_relative_eq!(
        sorted(at_a_point(listed))[..],
        sorted(expected.clone())[..],
        max_relative = 1e-14
    );

    let snapshot = formats::snapshot(&chain).unwrap();
    assert_eq!(
        at_a_point(formats::restore(&snapshot).unwrap().into()),
        expected
    );
    assert_refused(formats::restore(&format!("{snapshot}\n8 0 1")), "damaged");
}
