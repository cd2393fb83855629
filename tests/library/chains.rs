//! Users' chains: their laws, mixing, moduli and formulas, against independent computations.

use hilbert_galton::analysis::{
    self, MatrixSpec, MixingOptions, ModelSpec, SpectrumOptions, State, StationaryOptions, Subject,
};
use hilbert_galton::formats::{self, ReadOptions};
use hilbert_galton::nalgebra::{DMatrix, DVector};
use hilbert_galton::{Board, Matrix, Method, Model, Progress, Rates, Rational, Spectrum};
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

fn spec(text: &str) -> MatrixSpec {
    formats::load_user_matrix_from(text.as_bytes(), &ReadOptions::default())
        .unwrap()
        .into()
}

/// The generator with these moves (from, to, rate), or with `line_sum` 1 the transition matrix.
fn chain(order: usize, line_sum: f64, moves: &[(usize, usize, f64)]) -> Matrix {
    let both = moves
        .iter()
        .flat_map(|&(from, to, rate)| [(to, from, rate), (from, from, -rate)]);
    Matrix::from_entries(
        order,
        both.chain((0..order).map(|state| (state, state, line_sum))),
    )
    .unwrap()
}

/// A cycle, and two random moves from each state. Their rates sum to less than 1.
fn random_moves(order: usize, seed: u64) -> Vec<(usize, usize, f64)> {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let mut moves = Vec::new();
    for from in 0..order {
        for to in [
            (from + 1) % order,
            random.random_range(0..order),
            random.random_range(0..order),
        ] {
            moves.push((from, to, f64::from(random.random_range(1..=20)) / 64.0));
        }
    }
    moves
}

fn law(subject: &Subject, exact: bool) -> Vec<f64> {
    let mut options = StationaryOptions::default();
    options.exact = exact;
    let answer = analysis::stationary(subject, &options).unwrap();
    answer
        .states
        .iter()
        .map(|entry| entry.probability)
        .collect()
}

fn spectrum(subject: &Subject, method: Method) -> Spectrum {
    let mut options = SpectrumOptions::default();
    options.method = Some(method);
    analysis::spectrum(subject, &options)
        .unwrap()
        .result
        .spectrum
}

#[test]
fn elimination_keeps_the_relative_accuracy_of_fractions() {
    for (order, seed) in [(1, 0), (2, 1), (5, 2), (33, 3), (34, 4), (70, 5)] {
        let mut moves = random_moves(order, seed);
        for (index, (_, _, rate)) in moves.iter_mut().enumerate() {
            *rate *= [1.0, 1.0 / 1024.0, 1048576.0, 1.0 / 16.0][index % 4];
        }
        let subject = Subject::from(chain(order, 0.0, &moves));
        for (rounded, exact) in law(&subject, false).iter().zip(law(&subject, true)) {
            assert!((rounded / exact - 1.0).abs() < 1e-12, "order {order}");
        }
    }
}

/// The weights fall by 2^−2000 on the way from one end to the other.
#[test]
fn a_double_well_deeper_than_the_range_of_f64_keeps_both_ends() {
    let order = 401;
    let inward = 1.0 / 1024.0;
    let mut moves = Vec::new();
    for state in 0..order - 1 {
        let (up, down) = if state < order / 2 {
            (inward, 1.0)
        } else {
            (1.0, inward)
        };
        moves.extend([(state, state + 1, up), (state + 1, state, down)]);
    }

    let answer = analysis::stationary(
        &chain(order, 0.0, &moves).into(),
        &StationaryOptions::default(),
    )
    .unwrap();
    let ends = [answer.states.iter().next(), answer.states.iter().last()];
    for end in ends {
        assert!((end.unwrap().probability - 0.5 * (1.0 - inward)).abs() < 1e-13);
    }
    assert_eq!(answer.warnings[0].kind, "underflow");
}

/// A lazy walk on a graph has a law in proportion to the degrees.
#[test]
fn the_error_of_an_iterated_law_covers_the_true_one() {
    let order = 9000;
    let edges = random_moves(order, 7);
    let mut degrees = vec![0.0; order];
    for &(a, b, weight) in &edges {
        degrees[a] += weight;
        degrees[b] += weight;
    }
    let both_ways = |&(a, b, weight): &(usize, usize, f64)| {
        [(a, b, weight / degrees[a]), (b, a, weight / degrees[b])]
    };
    let moves: Vec<_> = edges.iter().flat_map(both_ways).collect();

    let answer = analysis::stationary(
        &chain(order, 0.0, &moves).into(),
        &StationaryOptions::default(),
    )
    .unwrap();
    let total: f64 = degrees.iter().sum();
    let errors = answer
        .states
        .iter()
        .zip(&degrees)
        .map(|(entry, degree)| (entry.probability - degree / total).abs());
    assert_eq!(answer.summary.method, "iteration");
    assert!(errors.sum::<f64>() <= answer.summary.law_error.unwrap());
    assert!(answer.summary.law_error < Some(1e-10));
}

#[test]
fn iteration_does_not_vouch_for_a_metastable_chain() {
    let half = 5000;
    let mut moves = vec![(0, 1, 1e-18), (1, 0, 3e-18)];
    for (from, to, rate) in random_moves(half, 1) {
        moves.extend([(2 * from, 2 * to, rate), (2 * from + 1, 2 * to + 1, rate)]);
    }
    let outcome = analysis::stationary(
        &chain(2 * half, 0.0, &moves).into(),
        &StationaryOptions::default(),
    );
    assert!(outcome.unwrap_err().to_string().contains("mixes slowly"));
}

/// Squaring ends at order 512.
/// Hypercubes of so many `bits`, each left at its rate among the `exits`, for a hub that jumps to all other states
/// alike. The hub is state number `hub`.
///
/// Returns the chain and its law. By symmetry, each state sends the hub as much as it gets from it.
fn wells(bits: &[u32], exits: &[f64], hub: usize) -> (Matrix, Vec<f64>) {
    const ENTRY: f64 = 1e-3;
    let number = |state: usize| state + usize::from(state >= hub);
    let mut moves = Vec::new();
    let mut weights = Vec::new();
    let mut first = 0;
    for (&bits, &exit) in bits.iter().zip(exits) {
        let size = 1usize << bits;
        for state in 0..size {
            let own = number(first + state);
            moves.extend((0..bits).map(|bit| (own, number(first + (state ^ 1 << bit)), 1.0)));
            moves.extend([(hub, own, ENTRY), (own, hub, exit)]);
            weights.push(ENTRY / exit);
        }
        first += size;
    }
    weights.insert(hub, 1.0);

    let total: f64 = weights.iter().sum();
    let law = weights.iter().map(|weight| weight / total).collect();
    (chain(first + 1, 0.0, &moves), law)
}

#[test]
fn an_iterated_law_of_wells_around_a_hub_is_right_or_refused() {
    let mut random = ChaCha8Rng::seed_from_u64(3);
    let shapes: [&[u32]; 4] = [&[12, 12], &[12, 12, 12], &[13, 1], &[1, 13, 6]];
    let mut answered = 0;

    for (case, bits) in shapes.into_iter().cycle().take(12).enumerate() {
        let is_deep = case >= 4;
        let decades = if is_deep { -18.0..-14.0 } else { -0.5..0.5 };
        let exit = |_| 10f64.powf(random.random_range(decades.clone()));
        let exits: Vec<f64> = bits.iter().map(exit).collect();
        let states: usize = bits.iter().map(|&bits| 1 << bits).sum();
        let hub = [states, 0, states / 2][case % 3];
        let (matrix, law) = wells(bits, &exits, hub);

        let answer = match analysis::stationary(&matrix.into(), &StationaryOptions::default()) {
            Ok(answer) => answer,
            Err(error) => {
                assert!(error.to_string().contains("mixes slowly"), "{error}");
                continue;
            }
        };
        assert_eq!(answer.summary.method, "iteration");
        let pairs = answer.states.iter().zip(law);
        let error: f64 = pairs
            .map(|(own, exact)| (own.probability - exact).abs())
            .sum();
        assert!(
            Some(error) <= answer.summary.law_error,
            "case {case}: {error:e}"
        );
        answered += 1;
    }
    assert!(answered >= 4, "only {answered} laws were found");
}

#[test]
fn mixing_is_within_its_bound_of_a_taylor_series() {
    for (order, line_sum) in [(6, 0.0), (6, 1.0), (40, 0.0), (513, 0.0), (513, 1.0)] {
        let matrix = chain(order, line_sum, &random_moves(order, order as u64));
        let dense: DMatrix<f64> = matrix.to_nalgebra().unwrap();
        let subject = Subject::from(matrix);
        let stationary = DVector::from_vec(law(&subject, false));
        let distance_at = |time: f64| {
            let mut law = DVector::from_fn(order, |state, _| f64::from(state == 2));
            for _ in 0..time.ceil() as usize {
                if line_sum == 1.0 {
                    law = &dense * law;
                    continue;
                }
                let mut term = law.clone();
                for k in 1..24 {
                    term = &dense * term * (time / time.ceil() / f64::from(k));
                    law += &term;
                }
            }
            0.5 * (law - &stationary).lp_norm(1)
        };

        let mut options = MixingOptions::default();
        options.from = Some(State::Named("3".to_owned()));
        options.times = Some("0:18:10".parse().unwrap());
        let answer = analysis::mixing(&subject, &options).unwrap();
        assert!(answer.error_bound < 1e-10);
        for index in [0, 1, 9] {
            assert!(
                (answer.distance[index] - distance_at(answer.times[index])).abs()
                    <= answer.error_bound
            );
        }

        let at_the_mixing_time = distance_at(answer.mixing_time);
        if line_sum == 1.0 {
            assert!(at_the_mixing_time <= 0.25 && distance_at(answer.mixing_time - 1.0) > 0.25);
        } else {
            assert!((at_the_mixing_time - 0.25).abs() < 1e-10, "order {order}");
        }
    }
}

/// The first two states swap a billion times before the third is reached, and it is never left.
#[test]
fn a_stiff_chain_mixes_at_its_slow_rate() {
    let subject = Subject::from(chain(3, 0.0, &[(0, 1, 1.0), (1, 0, 1.0), (1, 2, 2e-9)]));
    let answer = analysis::mixing(&subject, &MixingOptions::default()).unwrap();
    assert!((answer.mixing_time * 1e-9 / 4f64.ln() - 1.0).abs() < 1e-5);
    for (time, distance) in answer.times.iter().zip(&answer.distance) {
        assert!((distance - (-1e-9 * time).exp()).abs() <= answer.error_bound);
    }
}

/// I + M/8 has the second modulus 3/4, in a Jordan block of size n − 1.
#[test]
fn the_error_of_a_second_modulus_covers_the_true_one() {
    for n in [3, 5, 7] {
        let m = hilbert_galton::matrix::assemble(
            &Board::new(Rates::parse("uniform", n).unwrap()),
            Default::default(),
        )
        .unwrap();
        let p = Matrix::from_fn(m.order(), |row, column| {
            f64::from(row == column) + m.get(row, column) / 8.0
        })
        .unwrap();
        for method in [Method::Deflation, Method::Dense, Method::Modular] {
            let found = spectrum(&p.clone().into(), method);
            let discrete = found.discrete.unwrap();
            assert_eq!((found.gap, discrete.period), (None, Some(1)));
            let error = found.evidence.unwrap().gap_error.unwrap();
            assert!(
                (discrete.second_modulus.unwrap() - 0.75).abs() <= error && error < 0.1,
                "{method} at n = {n}"
            );
        }
    }
}

#[test]
fn the_period_is_that_of_the_closed_class() {
    let cycles = "from,to,probability\nt,t,1/2\nt,a,1/2\na,b,1\nb,a,1/2\nb,c,1/2\nc,d,1\nd,a,1\n";
    let discrete = spectrum(&spec(cycles).subject().unwrap(), Method::Dense)
        .discrete
        .unwrap();
    assert_eq!(
        (discrete.period, discrete.second_modulus, discrete.timescale),
        (Some(2), Some(1.0), None)
    );

    let apart = spectrum(
        &spec("1,0,0\n0,1,0\n1/3,1/3,1/3\n").subject().unwrap(),
        Method::Dense,
    )
    .discrete
    .unwrap();
    assert_eq!((apart.period, apart.absolute_gap), (None, Some(0.0)));
}

/// Phatarfod (1991): −Σ_{i∈S} w_i has as many copies as S has derangements.
#[test]
fn move_to_front_has_its_known_formulas() {
    let mut lists = vec![String::new()];
    for _ in 0..5 {
        let longer = |list: &String| {
            let unused = "abcde".chars().filter(|&item| !list.contains(item));
            unused
                .map(|item| format!("{list}{item}"))
                .collect::<Vec<_>>()
        };
        lists = lists.iter().flat_map(longer).collect();
    }
    let mut text = "from,to,rate\n".to_owned();
    for list in &lists {
        for item in list.chars().skip(1) {
            text += &format!("{list},{item}{},{item}\n", list.replace(item, ""));
        }
    }

    let found =
        analysis::symbolic_spectrum_of_matrix(&spec(&text), 0, &Progress::default()).unwrap();
    assert_eq!((found.eigenvalues.len(), found.other_degree), (27, 0));
    for eigenvalue in &found.eigenvalues {
        let size = eigenvalue
            .coefficients
            .iter()
            .filter(|&c| *c == Rational::from(-1))
            .count();
        assert_eq!(eigenvalue.multiplicity, [1, 0, 1, 2, 9, 44][size]);
    }
    assert!(found.evidence.failure_bound < 1e-9);
}

#[test]
fn formulas_leave_out_what_is_irrational_or_not_linear() {
    let text = "0,a,0,0,0\n2a,0,0,0,0\n0,0,0,1,0\n0,0,b,0,0\n1,1,1,1,1/3 - 5b/7\n";
    let found =
        analysis::symbolic_spectrum_of_matrix(&spec(text), 0, &Progress::default()).unwrap();
    assert_eq!(found.eigenvalues[0].expression, "1/3 - 5*b/7");
    assert_eq!((found.eigenvalues.len(), found.other_degree), (1, 4));

    let at_a_square = spec(text).set("b", 4.into()).unwrap();
    let found =
        analysis::symbolic_spectrum_of_matrix(&at_a_square, 0, &Progress::default()).unwrap();
    let formulas: Vec<&str> = found
        .eigenvalues
        .iter()
        .map(|value| value.expression.as_str())
        .collect();
    assert_eq!(formulas, ["2", "-2", "-53/21"]);

    let long = spec("1,a\n0,123456789012345678901234567890*a\n");
    let refusal =
        analysis::symbolic_spectrum_of_matrix(&long, 0, &Progress::default()).unwrap_err();
    assert!(refusal.to_string().contains("bits"));
}

#[test]
fn the_formulas_of_the_board_are_its_partial_sums() {
    let model = ModelSpec::new("uniform".parse().unwrap(), Some(7));
    let found = analysis::symbolic_spectrum(&model, 0, &Progress::default()).unwrap();
    let counts: Vec<u64> = found
        .eigenvalues
        .iter()
        .map(|value| value.multiplicity)
        .collect();
    assert_eq!(counts, [1, 6, 15, 20, 15, 6, 1]);
    assert_eq!(found.eigenvalues[2].expression, "-x0 - x1 - x2");

    let model = ModelSpec::new("uniform".parse().unwrap(), Some(18));
    let found = analysis::symbolic_spectrum(&model, 0, &Progress::default()).unwrap();
    assert_eq!(found.eigenvalues[2].multiplicity, 17 * 16 / 2);
}

/// At order 256 the candidates come from minimal polynomials. Characteristic ones give the same.
#[test]
fn the_infinite_bin_model_has_two_linear_eigenvalues() {
    let mut model = ModelSpec::new("uniform".parse().unwrap(), Some(9));
    model.model = Model::InfiniteBin;
    let found = analysis::symbolic_spectrum(&model, 0, &Progress::default()).unwrap();
    let counts = found.eigenvalues.iter().map(|value| value.multiplicity);
    assert!(counts.eq([1, 187]));
}

/// The growth rate of the longest path in a Barak–Erdős graph with p = 1/2 (Mallein and Ramassamy, 2021).
#[test]
fn the_front_of_the_infinite_bin_model_has_its_known_speed() {
    for (n, method) in [(11, "elimination"), (13, "iteration")] {
        let rates = Rates::parse("geometric:1/2", n).unwrap();
        let subject = Subject::from(Board::new(rates).with_model(Model::InfiniteBin));
        let summary = analysis::stationary(&subject, &StationaryOptions::default())
            .unwrap()
            .result
            .summary;
        assert_eq!(summary.method, method);
        assert!((summary.front_speed.unwrap() / 2.0 - 0.578_033_782_93).abs() < 1e-9);
    }
}

#[test]
fn a_slow_chain_by_rows_is_not_read_by_columns() {
    // Two states leak into a third. By columns, that one would leak into two closed classes.
    for leak in [1e-8, 1e-10, 1e-13, 1e-15] {
        let rows = [
            [1.0 - leak, 0.0, leak],
            [0.0, 1.0 - 2.0 * leak, 2.0 * leak],
            [0.0, 0.0, 1.0],
        ];
        let subject = Subject::from(crate::of_rows(rows, 1.0));
        for method in [Method::Dense, Method::Modular] {
            let found = spectrum(&subject, method);
            let gap = found.discrete.unwrap().absolute_gap.unwrap();
            let error = found.evidence.unwrap().gap_error.unwrap();
            assert!((gap - leak).abs() <= error, "{method}: {gap} for {leak}");
            assert!(error < 1e-13, "{method}: {error} for {leak}");
        }
    }
}

#[test]
fn exact_entries_decide_the_direction_of_a_slow_chain() {
    for text in ["1-a,a\na/2,1-a/2\n", "1-a,a/2\na,1-a/2\n"] {
        for a in ["1e-10", "1e-12", "1e-17", "1e-40"] {
            let chain = spec(text).set("a", a.parse().unwrap()).unwrap();
            let found = law(&chain.subject().unwrap(), false);
            assert!((found[0] - 1.0 / 3.0).abs() < 1e-15, "{a}: {found:?}");
        }
    }

    let rounded = crate::of_rows(
        [[1.0 - 1e-12 / 3.0, 1e-12 / 3.0], [1e-12, 1.0 - 1e-12]],
        1.0,
    );
    let outcome = analysis::stationary(&rounded.into(), &StationaryOptions::default());
    crate::assert_refused(outcome, "--by");
}

#[test]
fn a_path_whose_rate_underflows_is_not_lost() {
    // Rings with rates down to 1e-200. The law in fractions is the oracle.
    let mut random = ChaCha8Rng::seed_from_u64(7);
    for order in (0..60).map(|case| 4 + case % 9).chain([40, 70]) {
        let mut text = "from,to,rate\n".to_owned();
        for state in 0..order {
            for neighbour in [(state + 1) % order, (state + order - 1) % order] {
                let decades = 100 * random.random_range(0..3);
                text += &format!("{state},{neighbour},1e-{decades}\n");
            }
        }

        let subject = spec(&text).subject().unwrap();
        for (found, exact) in law(&subject, false).into_iter().zip(law(&subject, true)) {
            let allowed = 1e-13 * exact + f64::MIN_POSITIVE;
            assert!(
                (found - exact).abs() <= allowed,
                "{found:e} for {exact:e} in\n{text}"
            );
        }
    }
}

#[test]
fn one_slow_state_does_not_hide_that_two_runs_differ() {
    // Two fast clusters that hardly meet. The second has 5/6 of the weight, and the slow state 0 the rest.
    const SIZE: usize = 5000;
    let mut moves = vec![(1, 2 * SIZE - 1, 1e-14), (2 * SIZE - 1, 1, 1e-25)];
    for state in 0..2 * SIZE {
        let rate = if state == 0 { 1e-14 } else { 1.0 };
        for step in [1, 71, 1237, SIZE - 1, SIZE - 71, SIZE - 1237] {
            moves.push((state, state / SIZE * SIZE + (state + step) % SIZE, rate));
        }
    }

    let subject = Subject::from(chain(2 * SIZE, 0.0, &moves));
    let outcome = analysis::stationary(&subject, &StationaryOptions::default());
    assert!(
        outcome
            .unwrap_err()
            .to_string()
            .contains("came to rest apart")
    );
}

#[test]
fn a_distance_of_exactly_a_quarter_has_mixed() {
    // The law is (3/4, 1/4), so the start is at that distance from it.
    for tenths in 1..=3 {
        let up = f64::from(tenths) / 10.0;
        let down = f64::from(3 * tenths) / 10.0;
        let subject = Subject::from(chain(2, 1.0, &[(0, 1, up), (1, 0, down)]));
        let answer = analysis::mixing(&subject, &MixingOptions::default()).unwrap();
        assert_eq!(answer.mixing_time, 0.0, "{up}");
    }
}
