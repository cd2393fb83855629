//! Hitting and the worst start, against closed forms and against each start in turn.

use hilbert_galton::analysis::{
    self, HittingOptions, HittingResult, MixingOptions, State, Subject,
};
use hilbert_galton::{Board, Matrix, Model, Rates};

use crate::slow_chains::{Move, chain, gambler, queue};

/// The state of this index, in a matrix without labels.
fn state(index: usize) -> State {
    State::Named((index + 1).to_string())
}

fn hitting(matrix: Matrix, set: impl FnOnce(&mut HittingOptions)) -> HittingResult {
    let mut options = HittingOptions::default();
    set(&mut options);
    analysis::hitting(&matrix.into(), &options).unwrap().result
}

#[test]
fn the_ruin_of_a_gambler_keeps_its_smallest_chances() {
    for (order, exact) in [(30, true), (30, false), (900, false)] {
        let matrix = chain(order, 1.0, &gambler(order, 0.25, 0.5));
        let all = hitting(matrix.clone(), |options| options.exact = exact);
        assert_eq!(all.targets, [state(0), state(order - 1)]);

        let one = hitting(matrix, |options| options.from = Some(state(3)));
        for (k, own) in all.states.iter().enumerate().chain([(3, &one.states[0])]) {
            let wins = ((k as f64).exp2() - 1.0) / (((order - 1) as f64).exp2() - 1.0);
            let steps = 4.0 * (k as f64 - (order - 1) as f64 * wins);
            assert!((own.probabilities[1] - wins).abs() <= 1e-12 * wins, "{k}");
            assert!(
                (own.mean_time.unwrap() - steps).abs() <= 1e-11 * steps,
                "{k}"
            );
        }
    }
}

#[test]
fn a_target_that_may_be_missed_has_no_mean_time() {
    let moves = [
        (0, 1, 1.0),
        (0, 2, 3.0),
        (2, 3, 1.0),
        (3, 2, 1.0),
        (4, 1, 2.0),
    ];
    for exact in [false, true] {
        let found = hitting(chain(5, 0.0, &moves), |options| {
            options.to = vec![state(1)];
            options.exact = exact;
        });
        let fates: Vec<_> = found
            .states
            .iter()
            .map(|own| (own.probabilities[0], own.mean_time))
            .collect();
        assert_eq!(
            fates,
            [
                (0.25, None),
                (1.0, Some(0.0)),
                (0.0, None),
                (0.0, None),
                (1.0, Some(0.5))
            ]
        );
    }
}

/// The time through equal stages has Erlang's law. The longer chain is stepped, and the shorter one squared.
#[test]
fn the_chance_by_a_time_is_that_of_a_poisson_count() {
    for stages in [3, 600] {
        let moves: Vec<Move> = (0..stages).map(|k| (k, k + 1, 2.0)).collect();
        let found = hitting(chain(stages + 1, 0.0, &moves), |options| {
            options.from = Some(state(0));
            options.times = Some(format!("0:{}:5", stages / 2 + 10).parse().unwrap());
        });
        for (time, reached) in found.times.unwrap().into_iter().zip(found.reached.unwrap()) {
            let mut term = (-2.0 * time).exp();
            let mut fewer = 0.0;
            for count in 1..=stages {
                fewer += term;
                term *= 2.0 * time / count as f64;
            }
            assert!(
                (reached + fewer - 1.0).abs() <= found.error_bound.unwrap() + 1e-13,
                "{time}"
            );
        }
    }
}

#[test]
fn the_worst_start_is_the_worst_of_all_starts() {
    let board = Board::new(Rates::parse("1/10,1,1,1,1", 5).unwrap());
    let subjects = [
        Subject::from(board.clone()),
        Subject::from(board.with_model(Model::InfiniteBin)),
        Subject::from(chain(9, 1.0, &queue(9, 0.125, 0.5))),
        Subject::from(chain(9, 0.0, &queue(9, 1e-3, 0.5))),
    ];
    for subject in subjects {
        let mut options = MixingOptions::default();
        options.epsilon = Some(0.1);
        options.times = Some("0:12:5".parse().unwrap());
        let plain = analysis::mixing(&subject, &options).unwrap();

        let mut longest: f64 = 0.0;
        let mut largest = [0.0; 5];
        for own in analysis::hitting(&subject, &HittingOptions::default())
            .unwrap()
            .result
            .states
        {
            options.from = Some(own.state);
            let curve = analysis::mixing(&subject, &options).unwrap();
            longest = longest.max(curve.mixing_time);
            largest = std::array::from_fn(|k| curve.distance[k].max(largest[k]));
        }

        options.from = None;
        options.worst_start = true;
        let worst = analysis::mixing(&subject, &options).unwrap();
        assert!(!worst.lower_bound);
        assert_eq!(plain.worst_start.as_ref(), Some(&worst.from));
        for time in [worst.mixing_time, plain.worst_mixing_time.unwrap()] {
            assert!((time / longest - 1.0).abs() < 1e-8, "{time} for {longest}");
        }
        assert!(
            worst
                .distance
                .iter()
                .zip(largest)
                .all(|(own, largest)| (own - largest).abs() < 1e-10)
        );
    }
}

/// Pairs of states swap a million times for each move between the pairs, which all join each other.
#[test]
fn a_stiff_chain_is_squared_past_order_512() {
    let pairs = 260;
    let mut moves: Vec<Move> = (0..2 * pairs).map(|own| (own, own ^ 1, 1e6)).collect();
    for own in 0..2 * pairs {
        let others = (own % 2..2 * pairs)
            .step_by(2)
            .filter(|&other| other != own);
        moves.extend(others.map(|other| (own, other, 1.0 / pairs as f64)));
    }
    let mut options = MixingOptions::default();
    options.times = Some("1:2:2".parse().unwrap());
    let answer = analysis::mixing(&chain(2 * pairs, 0.0, &moves).into(), &options).unwrap();
    assert_eq!(answer.method, "squaring");
    let distance = (1.0 - 1.0 / pairs as f64) * (-1.0f64).exp();
    assert!((answer.distance[0] - distance).abs() <= answer.error_bound);
}

#[test]
fn bad_options_are_refused() {
    let subject = Subject::from(chain(3, 0.0, &queue(3, 1.0, 2.0)));
    let mut options = HittingOptions::default();
    options.to = vec![state(1), state(1)];
    crate::assert_refused(analysis::hitting(&subject, &options), "repeated");
    options.times = Some("0:1:2".parse().unwrap());
    crate::assert_refused(analysis::hitting(&subject, &options), "--from");

    for epsilon in [0.0, 1.0, f64::NAN] {
        let mut options = MixingOptions::default();
        options.epsilon = Some(epsilon);
        crate::assert_refused(analysis::mixing(&subject, &options), "--epsilon");
    }
}
