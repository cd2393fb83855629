//! Laws as formulas, against published ones and against elimination in fractions.

use hilbert_galton::analysis::{
    self, MatrixSpec, ModelSpec, Process, Spec, StationaryOptions, Subject, SymbolicLaw,
};
use hilbert_galton::formats::{self, ReadOptions};
use hilbert_galton::{Error, Model, Progress, Rational, Recipe, Result};
use proptest::prelude::*;

use crate::rules::families;
use crate::{assert_refused, seeded};

fn read(text: &str) -> MatrixSpec {
    let reading = formats::load_user_matrix_from(text.as_bytes(), &ReadOptions::default());
    reading.unwrap().into()
}

fn moves(rows: &str) -> MatrixSpec {
    read(&format!("from,to,rate\n{rows}"))
}

fn infinite_bin(rates: &str, n: usize) -> ModelSpec {
    let mut model = ModelSpec::new(rates.parse().unwrap(), Some(n));
    model.model = Model::InfiniteBin;
    model
}

fn law(spec: impl Into<Spec>) -> Result<SymbolicLaw> {
    Ok(analysis::symbolic_law(&spec.into(), None, &Progress::default())?.result)
}

fn expressions(law: &SymbolicLaw) -> Vec<&str> {
    let states = law.states.iter();
    states.map(|own| own.formula.expression.as_str()).collect()
}

/// Parameter k has the value k + 2, and a third.
fn at_values(mut matrix: MatrixSpec, names: &[String]) -> Subject {
    for (k, name) in names.iter().enumerate() {
        if matrix.parameters().contains(name) {
            let value = format!("{}/3", 3 * k + 7).parse().unwrap();
            matrix = matrix.set(name, value).unwrap();
        }
    }
    matrix.subject().unwrap()
}

fn exact_law(subject: &Subject) -> Vec<Rational> {
    let mut options = StationaryOptions::default();
    options.exact = true;
    let answer = analysis::stationary(subject, &options).unwrap();
    answer.states.iter().map(|own| own.exact.unwrap()).collect()
}

/// The reader evaluates each formula: two states are equally likely only if the rates between them are equal.
fn assert_values(law: &SymbolicLaw, expected: &[Rational]) {
    assert_eq!(law.states.len(), expected.len());
    for (expression, value) in expressions(law).into_iter().zip(expected) {
        let chain = moves(&format!("u,v,shift + {expression}\nv,u,shift + {value}\n"));
        let chain = chain.set("shift", 1.into()).unwrap();
        let halves = exact_law(&at_values(chain, &law.summary.parameters));
        assert_eq!(halves[0], halves[1], "{expression} is not {value}");
    }
}

fn assert_solves(matrix: MatrixSpec) -> SymbolicLaw {
    let law = law(matrix.clone()).unwrap();
    assert_values(
        &law,
        &exact_law(&at_values(matrix, &law.summary.parameters)),
    );
    law
}

/// Hendricks (1972): each book in turn is drawn by its rate from those that are left.
#[test]
fn move_to_front_has_the_law_of_sampling_without_replacement() {
    let shelves = families::move_to_front(5).unwrap();
    let law = law(shelves.matrix).unwrap();
    for (shelf, expression) in shelves.states.iter().zip(expressions(&law)) {
        let sorted = |books: &[usize], between: &str| {
            let mut rates: Vec<String> = books.iter().map(|book| format!("x{book}")).collect();
            rates.sort();
            rates.join(between)
        };
        let sum_from = |place: usize| format!("({})", sorted(&shelf[place..], " + "));
        let sums: Vec<String> = (0..4).rev().map(sum_from).collect();
        let expected = format!("{}/({})", sorted(&shelf[..4], "*"), sums.join("*"));
        assert_eq!(expression, expected);
    }

    // Each set of two books or more gives one factor.
    assert_eq!(law.summary.factors.len(), 32 - 1 - 5);
    assert!(law.summary.factors.iter().all(|own| own.exponent == 1));
}

/// Derrida, Evans, Hakim and Pasquier (1993): Z_3 = 2h_1 + 2h_2 + h_3, with the complete symmetric polynomials
/// h_k in 1/α and 1/β. The empty lattice has the weight 1/α³.
#[test]
fn exclusion_has_the_partition_function_of_the_matrix_ansatz() {
    let matrix = families::exclusion(3).unwrap().matrix;
    let law = law(matrix.set("p", 1.into()).unwrap()).unwrap();
    let z = "(alpha**3 + alpha**2*beta + alpha*beta**2 + beta**3 + 2*alpha**3*beta + 2*alpha**2*beta**2 \
             + 2*alpha*beta**3 + 2*alpha**3*beta**2 + 2*alpha**2*beta**3)";
    assert_eq!(law.summary.denominator, z);
    assert_eq!(law.states[0].formula.expression, format!("beta**3/{z}"));
    assert_eq!(law.states[0].formula.short_expression, "beta**3/Z1");

    let larger = assert_solves(families::exclusion(5).unwrap().matrix);
    assert_eq!(larger.summary.factors[0].degree, 9);
}

#[test]
fn the_infinite_bin_law_is_that_of_elimination() {
    for (n, degree) in [(1, 0), (4, 6)] {
        let rates: Vec<String> = (0..n).map(|k| format!("{}/3", 3 * k + 7)).collect();
        let model = infinite_bin(&rates.join(","), n);
        let law = law(model.clone()).unwrap();
        assert_values(
            &law,
            &exact_law(&model.subject(Process::Balls, None).unwrap()),
        );

        let degrees = law
            .summary
            .factors
            .iter()
            .map(|own| own.degree * own.exponent);
        assert_eq!(degrees.sum::<usize>(), degree);
    }
}

#[test]
fn the_boards_denominator_is_that_of_its_recurrence() {
    let board = ModelSpec::new(Recipe::default(), Some(5));
    let mut options = StationaryOptions::default();
    options.symbolic = true;
    let subject = board.subject(Process::Balls, None).unwrap();
    let by_recurrence = analysis::stationary(&subject, &options).unwrap();
    assert_eq!(
        by_recurrence.summary.denominator,
        Some(law(board).unwrap().summary.denominator)
    );
}

#[test]
fn each_probability_is_in_lowest_terms() {
    // The classes have the weights (1, a, a², a³) and (1, a²), so they share a factor that is not linear.
    let path = "p,q,a\nq,r,a\nr,s,a\nq,p,1\nr,q,1\ns,r,1\n";
    let law = assert_solves(moves(&format!("{path}t,p,1\nt,u,b\nu,v,a^2\nv,u,1\n")));
    assert_eq!(
        expressions(&law)[3..],
        [
            "a**3/((1 + a)*(1 + a**2))",
            "0",
            "1/(1 + a**2)",
            "a**2/(1 + a**2)"
        ]
    );
    assert_eq!(law.summary.denominator, "(1 + a)*(1 + a**2)");
    let classes: Vec<Option<usize>> = law.states.iter().map(|own| own.class).collect();
    assert_eq!(classes[3..6], [Some(1), None, Some(2)]);
}

#[test]
fn linear_factors_come_out_of_denominators_and_rates_out_of_numerators() {
    let denominator = "(2*a + 3*b + 5)^2*(a - 7*b)*(a^2 + b^3)*(a*b + 1)";
    let pair = law(moves(&format!("u,v,{denominator} - a\nv,u,a\n"))).unwrap();
    let factors = pair.summary.factors.iter();
    let found: Vec<(usize, usize)> = factors.map(|own| (own.degree, own.exponent)).collect();
    assert_eq!(found, [(1, 1), (1, 2), (5, 1)]);
    assert!(
        pair.summary
            .denominator
            .starts_with("(a - 7*b)*(5 + 2*a + 3*b)**2*")
    );

    let walk = law(moves("u,v,p\nv,w,p\nv,u,1-p\nw,v,1-p\n")).unwrap();
    assert_eq!(expressions(&walk)[0], "(1 - p)**2/(1 - p + p**2)");
}

#[test]
fn a_transition_matrix_may_run_either_way() {
    for text in ["1-p,p\nq,1-q\n", "1-p,q\np,1-q\n"] {
        assert_eq!(
            expressions(&law(read(text)).unwrap()),
            ["q/(p + q)", "p/(p + q)"]
        );
    }
    assert_eq!(
        expressions(&law(read("1-p,p\np,1-p\n")).unwrap()),
        ["1/2"; 2]
    );
    assert_eq!(
        law(read("0.5,0.5\n1,0\n")).unwrap().summary.denominator,
        "3"
    );
}

#[test]
fn long_coefficients_and_many_parameters_are_within_reach() {
    let long = format!("1.{}", "0123456789".repeat(20));
    assert_solves(moves(&format!(
        "u,v,{long}*a\nv,w,b/7\nw,u,{long}\nw,v,a*b\n"
    )));

    // Fourteen parameters, each to the first power.
    let step = |k: usize| format!("s{k},s{},a{k}\ns{},s{k},b{k}\n", k + 1, k + 1);
    let law = assert_solves(moves(&(0..7).map(step).collect::<String>()));
    assert_eq!(law.summary.factors[0].terms, 8);
}

#[test]
fn what_is_no_chain_or_too_large_is_refused() {
    assert_refused(
        law(read("1-p,p,0\nq,1-q,0\n0,p,1\n")),
        "row 3 sums to 1 + p",
    );
    assert_refused(law(read("-p,p\n-1,1\n")), "no move may be negative");
    assert_refused(law(moves("u,v,p\nv,u,-p\n")), "some move is negative");
    assert_refused(law(moves("u,v,1/p\nv,u,1\n")), "1/p");
    for n in [7, 12] {
        assert!(matches!(
            law(infinite_bin("uniform", n)),
            Err(Error::Limit(_))
        ));
    }
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn random_chains_have_the_law_of_elimination(
        entries in prop::collection::vec((0..5_usize, 1..5_usize, 0..7_usize), 1..12),
        is_homogeneous: bool,
    ) {
        let rates = match is_homogeneous {
            true => ["a", "b", "c", "a + b", "2*c", "b/3", "a"],
            false => ["a", "b", "1", "a*b", "a^2 + 1/2", "3", "c"],
        };
        let row = |&(from, step, rate): &(usize, usize, usize)| {
            format!("s{from},s{},{}\n", (from + step) % 5, rates[rate])
        };
        assert_solves(moves(&entries.iter().map(row).collect::<String>()));
    }
}
