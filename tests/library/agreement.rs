//! A question has one answer: alone, at a point of a sweep, and in a report. It is the best that is quick.

use approx::assert_relative_eq;
use hilbert_galton::analysis::{
    self, Answer, JordanOptions, JordanResult, MatrixSpec, ModelSpec, SpectrumOptions,
    SpectrumResult, Subject,
};
use hilbert_galton::formats::{self, ReadOptions};
use hilbert_galton::sweep::{Axis, Point, Request, Run};
use hilbert_galton::{Matrix, Method, Model, Spectrum};
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

use crate::board;

pub fn read(text: &str) -> MatrixSpec {
    formats::load_user_matrix_from(text.as_bytes(), &ReadOptions::default())
        .unwrap()
        .into()
}

pub fn at(text: &str, value: &str) -> Subject {
    read(text)
        .set("a", value.parse().unwrap())
        .unwrap()
        .subject()
        .unwrap()
}

pub fn spectrum(subject: &Subject) -> Answer<SpectrumResult> {
    analysis::spectrum(subject, &SpectrumOptions::default()).unwrap()
}

fn jordan(subject: &Subject) -> Answer<JordanResult> {
    analysis::jordan(subject, &JordanOptions::default()).unwrap()
}

fn swept(mut request: Request) -> (Vec<Point>, Run) {
    request.eigenvalues = true;
    request.diagonalizable = true;
    let mut run = Run::new(request).unwrap();
    (run.grid().unwrap().points().to_vec(), run)
}

/// A cascade with a few moves back, whose rates span 13 decades and often coincide. One of them is `a`.
fn stiff_chain(random: &mut ChaCha8Rng) -> String {
    let order = random.random_range(3..8);
    let varied = random.random_range(1..order);
    let mut text = "from,to,rate\n".to_owned();
    for state in 1..order {
        let mut rate = || ["0.0001", "1", "1", "5", "1e9"][random.random_range(0..5)];
        let forward = if state == varied { "a" } else { rate() };
        text += &format!("{state},{},{forward}\n", state + 1);
        if rate() == "5" {
            text += &format!("{state},1,{}\n", rate());
        }
    }
    text
}

fn with_multiplicity(values: impl Iterator<Item = (f64, f64, u64)>) -> Vec<(f64, f64)> {
    values
        .flat_map(|(re, im, count)| std::iter::repeat_n((re, im), count as usize))
        .collect()
}

#[track_caller]
fn assert_same_spectrum(found: Vec<(f64, f64)>, gap: Option<f64>, alone: &Spectrum) {
    assert_relative_eq!(
        gap.unwrap(),
        alone.gap.unwrap(),
        max_relative = 1e-6,
        epsilon = 0.0
    );
    let expected = with_multiplicity(
        alone
            .eigenvalues
            .iter()
            .map(|own| (own.re, own.im, own.multiplicity)),
    );
    assert_eq!(found.len(), expected.len());
    let size = -expected[expected.len() - 1].0;
    for (found, expected) in found.into_iter().zip(expected) {
        assert!((found.0 - expected.0).hypot(found.1 - expected.1) <= 1e-8 * size);
    }
}

#[test]
fn each_point_of_a_sweep_equals_the_single_question() {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    let mut defective = 0;
    for _ in 0..40 {
        let text = stiff_chain(&mut random);
        let axis = Axis::parse_parameter("a=0.9999999:1.0000001:3").unwrap();
        let (points, run) = swept(Request::of_matrix(read(&text), vec![axis]));
        assert_eq!(run.warnings(), [], "{text}");

        for (point, value) in points.iter().zip(["0.9999999", "1", "1.0000001"]) {
            let subject = at(&text, value);
            assert_eq!(
                point.diagonalizable,
                jordan(&subject).structure.diagonalizable,
                "{text}"
            );
            let listed = with_multiplicity(point.eigenvalues.iter().copied());
            assert_same_spectrum(listed, point.gap, &spectrum(&subject).spectrum);
            defective += usize::from(point.diagonalizable == Some(false));
        }
    }
    assert!((20..100).contains(&defective), "{defective}");
}

#[cfg(feature = "plot")]
#[test]
fn each_section_of_a_report_equals_the_single_question() {
    let mut random = ChaCha8Rng::seed_from_u64(2);
    let mut subjects: Vec<Subject> = (0..8)
        .map(|_| at(&stiff_chain(&mut random), "1.0000001"))
        .collect();
    subjects.extend(
        Model::ALL
            .iter()
            .map(|&model| board("harmonic", 5).with_model(model).into()),
    );

    for subject in subjects {
        let report = hilbert_galton::report::Report::new(&subject, 0)
            .unwrap()
            .result;
        assert_eq!(report.jordan.unwrap().structure, jordan(&subject).structure);

        let section = report.spectrum.unwrap().spectrum;
        let listed = with_multiplicity(
            section
                .eigenvalues
                .iter()
                .map(|own| (own.re, own.im, own.multiplicity)),
        );
        assert_same_spectrum(listed, section.gap, &spectrum(&subject).spectrum);

        let law = analysis::stationary(&subject, &Default::default()).unwrap();
        assert_eq!(
            report.stationary.unwrap().section.summary.residual,
            law.summary.residual
        );
        let alone = analysis::mixing(&subject, &Default::default()).ok();
        assert_eq!(
            report.mixing.map(|own| own.section.distance),
            alone.map(|own| own.result.distance)
        );
    }
}

#[test]
fn a_sweep_of_the_infinite_bin_model_has_exact_verdicts_and_eigenvalues() {
    let mut model = ModelSpec::new("uniform".parse().unwrap(), None);
    model.model = Model::InfiniteBin;
    let (points, run) = swept(Request::new(model, vec!["n=3:8".parse().unwrap()]));

    let verdicts: Vec<bool> = points
        .iter()
        .map(|point| point.diagonalizable.unwrap())
        .collect();
    assert_eq!(verdicts, [true, false, false, false, false, false]);
    assert_eq!(points[5].other_method, Some(Method::Modular));
    assert!(points[5].eigenvalues.contains(&(-8.0, 0.0, 94)));
    assert_eq!(run.warnings(), []);
}

#[test]
fn an_undecided_point_says_why() {
    let mut model = ModelSpec::new("uniform".parse().unwrap(), Some(7));
    model.model = Model::InfiniteBin;
    let mut request = Request::new(model, vec!["x0=1:1:1".parse().unwrap()]);
    request.tolerance = Some(1e-12);
    let (points, run) = swept(request);

    assert_eq!(points[0].diagonalizable, None);
    let reason = points[0].undecided_because.as_ref().unwrap();
    assert!(
        run.warnings()
            .iter()
            .any(|warning| warning.message.contains(reason))
    );
}

/// The board whose bins hold at most two balls, with all rates 1.
fn capped_board(n: usize) -> Matrix {
    let mut states: Vec<Vec<u8>> = vec![vec![1; n]];
    let mut numbers = std::collections::HashMap::from([(states[0].clone(), 0)]);
    let mut entries = Vec::new();
    for from in 0.. {
        let Some(state) = states.get(from).cloned() else {
            break;
        };
        for bin in (0..=state.len()).filter(|&bin| bin == 0 || state[bin - 1] < 2) {
            let mut next = state.clone();
            match bin {
                0 => next.insert(0, 1),
                _ => next[bin - 1] += 1,
            }
            *next.last_mut().unwrap() -= 1;
            next.retain(|&balls| balls > 0);
            let to = *numbers.entry(next.clone()).or_insert_with(|| {
                states.push(next);
                states.len() - 1
            });
            entries.extend([(to, from, 1.0), (from, from, -1.0)]);
        }
    }
    Matrix::from_entries(states.len(), entries).unwrap()
}

#[test]
fn exact_entries_get_exact_eigenvalues_where_floating_point_fails() {
    let answer = spectrum(&capped_board(11).into());
    assert_eq!(
        (answer.spectrum.method, answer.spectrum.gap),
        (Method::Modular, Some(2.0))
    );
    assert_eq!(answer.passed_over.last().unwrap().method, Method::Dense);
    assert_eq!(answer.warnings, []);
}

#[test]
fn past_elimination_the_gap_comes_from_the_minimal_polynomial() {
    let subject = Subject::from(capped_board(19));
    assert!(subject.order() > 4096);

    let found = spectrum(&subject).result.spectrum;
    assert_eq!((found.gap, found.complete), (Some(2.0), false));
    let roots = found.roots.unwrap();
    let values: Vec<f64> = roots.iter().map(|root| -root.re).collect();
    assert_eq!(
        values,
        [0].into_iter()
            .chain(2..=19)
            .map(f64::from)
            .collect::<Vec<_>>()
    );

    let structure = jordan(&subject).result.structure;
    assert_eq!(structure.roots, Some(roots));
    assert!(structure.evidence.unwrap().failure_bound > Some(0.0));
}

#[test]
fn simple_eigenvalues_are_not_called_proved_past_elimination() {
    let order: usize = 4100;
    let bidiagonal = (0..order).flat_map(|i| [(i, i, i as f64), (i, i.saturating_sub(1), 0.5)]);
    let matrix = Matrix::from_entries(order, bidiagonal).unwrap();
    let structure = jordan(&matrix.into()).result.structure;
    assert_eq!(structure.distinct_eigenvalues, Some(order));
    assert!(structure.evidence.unwrap().failure_bound > Some(0.0));
}

#[test]
fn advice_names_only_methods_that_are_left_and_in_reach() {
    let failure = |subject: &Subject, method| {
        let mut options = SpectrumOptions::default();
        options.method = Some(method);
        analysis::spectrum(subject, &options)
            .err()
            .unwrap()
            .to_string()
    };
    let subject = Subject::from(capped_board(20));
    for method in [Method::Dense, Method::Krylov] {
        let message = failure(&subject, method);
        assert_eq!(
            message
                .split("--method ")
                .skip(1)
                .map(|rest| &rest[..7])
                .collect::<Vec<_>>(),
            ["modular"]
        );
    }
}

/// Moves between the states 0 … `order` − 1, with rates of 16 digits.
fn rounded_chain(order: usize, moves: impl Fn(usize) -> Vec<(usize, f64)>) -> Subject {
    let lines = (0..order).flat_map(|from| {
        moves(from)
            .into_iter()
            .map(move |(to, rate)| format!("{from},{to},{rate}\n"))
    });
    read(&format!("from,to,rate\n{}", lines.collect::<String>()))
        .subject()
        .unwrap()
}

#[test]
fn the_pattern_decides_what_the_staircase_cannot() {
    let queue = rounded_chain(60, |from| {
        let up = (from < 59).then_some((from + 1, 1.0 / 3.0));
        up.into_iter()
            .chain(from.checked_sub(1).map(|to| (to, 1.0)))
            .collect()
    });
    let deaths = |order| {
        rounded_chain(order, |from| {
            Vec::from_iter(from.checked_sub(1).map(|to| (to, from as f64 / 3.0)))
        })
    };
    let two_ends = rounded_chain(62, |from| match from {
        0 | 61 => vec![],
        _ => vec![(from + 1, 1.0 / 3.0), (from - 1, 1.0)],
    });

    for (subject, distinct) in [
        (queue, 60),
        (deaths(40), 40),
        (deaths(3000), 3000),
        (two_ends, 61),
    ] {
        let found = jordan(&subject).result.structure;
        assert_eq!(
            (found.diagonalizable, found.distinct_eigenvalues),
            (Some(true), Some(distinct))
        );
    }
}

#[test]
fn the_pattern_does_not_hide_a_block_across_components() {
    let cascade = rounded_chain(3000, |from| match from {
        0 => vec![],
        _ => vec![(from - 1, from.max(2) as f64 / 3.0)],
    });
    crate::assert_refused(
        analysis::jordan(&cascade, &JordanOptions::default()),
        "past the limit",
    );
}

#[test]
fn a_tiny_absolute_gap_keeps_its_digits() {
    // The second has the gap (3 − √3)·a, as its eigenvalues are irrational.
    let cases = [
        ("1-a,a\na/2,1-a/2\n", 1.5),
        ("1-a,a,0\na,1-3a,2a\n0,2a,1-2a\n", 3.0 - 3f64.sqrt()),
    ];
    for (text, factor) in cases {
        for a in [1e-17, 1e-60] {
            let answer = spectrum(&at(text, &a.to_string()));
            let discrete = answer.spectrum.discrete.unwrap();
            assert_relative_eq!(
                discrete.absolute_gap.unwrap() / a,
                factor,
                max_relative = 1e-13
            );
            assert_relative_eq!(
                discrete.timescale.unwrap() * a,
                1.0 / factor,
                max_relative = 1e-13
            );
            assert_eq!(answer.warnings, []);
        }
    }
}

#[test]
fn the_eigenvalue_of_a_law_is_exact() {
    let generator = read("from,to,rate\n1,2,50\n2,3,2/3\n3,1,3000\n3,2,15\n2,1,7\n")
        .subject()
        .unwrap();
    let transition = read("0.7,0.2,0.1\n0.3,0.45,0.25\n0.2,0.35,0.45\n")
        .subject()
        .unwrap();
    for (subject, value) in [(generator, 0.0), (transition, 1.0)] {
        let found = spectrum(&subject).result.spectrum;
        assert_eq!(
            (found.method, found.eigenvalues[0].re),
            (Method::Dense, value)
        );
    }
}

#[test]
fn close_complex_pairs_get_the_note_on_rounding() {
    // The eigenvalues are 1 ± 2i and 1.000001 ± 2i.
    let text = "1,2,1,0\n-2,1,0,1\n0,0,1.000001,2\n0,0,-2,1.000001\n";
    let answer = jordan(&read(text).subject().unwrap());
    assert!(answer.notes.iter().any(|note| note.kind == "other_method"));
}
