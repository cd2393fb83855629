//! The sections of a report. Each asks the subject for what it needs, and is the answer to the single question.

use super::commands::{self, illustration};
use super::parts::{AtSize, ClosedForms, Contents, Illustrated, LawSection};
use super::{Report, curves, exceptional, floating};
use crate::analysis::questions::{spectrum, symbolic};
use crate::analysis::routes::FoundEigenvalues;
use crate::analysis::{
    self, Answer, BlocksOptions, BlocksResult, JordanOptions, JordanResult, LONGEST_LISTED,
    MixingOptions, MixingResult, SpectrumOptions, SpectrumResult, StationaryOptions, Subject,
    SymbolicSpectrum,
};
use crate::error::bail;
use crate::{Board, Result, plot, probability, theory};

/// The largest n of the sections on probability, on the board.
const BOARD_PROBABILITY_BALLS: usize = 20;
/// The same for any other model.
const PROBABILITY_BALLS: usize = 16;
/// The board's mixing curve is for the largest n at which its mean moves times its states are at most this.
const MIXING_WORK: f64 = 6e7;
/// A move costs as much as this many more states.
const MOVE_OVERHEAD: f64 = 500.0;
/// Of a long law, so many states are kept.
const LIKELIEST: usize = 100;

pub(super) fn report(subject: &Subject, seed: u64) -> Result<Answer<Report>> {
    let board = subject.closed_forms();
    let mut contents = Contents {
        tolerates_failure: board.is_none(),
        notes: subject.notes.clone(),
        ..Contents::default()
    };

    // The sections are independent. The floating-point one keeps to a thread, and the others use the rest.
    let others = || {
        let jordan = jordan(subject, seed);
        let spectrum = eigenvalues(
            subject,
            jordan.as_ref().ok().map(|found| &found.section),
            seed,
        );
        let blocks = board.filter(|board| board.n() > 1).map(|_| blocks(subject));
        (
            blocks,
            spectrum,
            jordan,
            stationary(subject),
            mixing(subject),
        )
    };
    let ((blocks, spectrum, jordan, stationary, mixing), floating) =
        rayon::join(others, || board.map(|_| floating::section(subject, seed)));

    let mut report = Report {
        command: format!("hgb report {}", commands::options(subject)),
        blocks: contents.if_any("blocks", blocks)?,
        spectrum: contents.add("spectrum", spectrum)?,
        formulas: contents.if_any("formulas", board.is_none().then(|| formulas(subject, seed)))?,
        jordan: contents.add("jordan", jordan)?,
        exceptional: contents.if_any("exceptional", exceptional::section(subject, seed))?,
        ..Report::default()
    };
    if let Some(board) = board {
        report.closed_forms = Some(against_closed_forms(board, &report, &contents)?);
    }
    let spectrum = report.spectrum.as_ref().map(|section| &section.spectrum);
    report.gap_curves = contents.add("gap_curves", curves::section(subject, spectrum))?;
    report.floating = contents.if_any("floating", floating)?;
    report.stationary = contents.add("stationary", stationary)?;
    report.mixing = contents.add("mixing", mixing)?;
    report.figures = contents.figures;
    report.left_out = contents.left_out;

    let mut answer = subject.answer(report);
    answer.warnings = contents.warnings;
    answer.notes = contents.notes;
    Ok(answer)
}

fn blocks(subject: &Subject) -> Result<Illustrated<BlocksResult>> {
    let answer = analysis::blocks(subject, &BlocksOptions::default())?;
    let figure = plot::patterns(&analysis::patterns(subject)?)?.about(&answer.inputs)?;
    Ok(Illustrated::of_answer(
        answer,
        vec![illustration(subject, "pattern", "blocks", figure)],
    ))
}

/// The eigenvalues are taken from the section on the `jordan` structure where that has them exactly.
fn eigenvalues(
    subject: &Subject,
    jordan: Option<&JordanResult>,
    seed: u64,
) -> Result<Illustrated<SpectrumResult>> {
    let at_hand = jordan.map(|jordan| FoundEigenvalues::at_hand(subject, &jordan.structure));
    let (answer, command) = match at_hand.transpose()?.flatten() {
        Some(found) => (
            spectrum::answer(subject, found)?,
            "spectrum --method modular",
        ),
        None => {
            let options = SpectrumOptions {
                seed,
                ..SpectrumOptions::default()
            };
            (analysis::spectrum(subject, &options)?, "spectrum")
        }
    };
    let figure = illustration(subject, "eigenvalues", command, answer.figure()?);
    Ok(Illustrated::of_answer(answer, vec![figure]))
}

fn formulas(subject: &Subject, seed: u64) -> Result<Illustrated<AtSize<SymbolicSpectrum>>> {
    let small = curves::small(subject, "spectrum --symbolic")?;
    let section =
        symbolic::of_polynomials(&small.polynomials()?, seed, &subject.progress().muted())?;
    Ok(Illustrated::new(section, Vec::new()).about(&small))
}

fn jordan(subject: &Subject, seed: u64) -> Result<Illustrated<JordanResult>> {
    let options = JordanOptions {
        seed,
        ..JordanOptions::default()
    };
    let answer = analysis::jordan(subject, &options)?;

    // Off the board, a figure of nothing but simple eigenvalues would only repeat the verdict.
    let mut figures = Vec::new();
    let has_multiple = answer
        .structure
        .eigenvalues
        .iter()
        .any(|eigenvalue| eigenvalue.multiplicity > 1);
    if subject.closed_forms().is_some() || has_multiple {
        figures.push(illustration(subject, "jordan", "jordan", answer.figure()?));
    }
    Ok(Illustrated::of_answer(answer, figures))
}

fn stationary(subject: &Subject) -> Result<Illustrated<AtSize<LawSection>>> {
    let subject = subject.with_balls_at_most(match subject.closed_forms() {
        Some(_) => BOARD_PROBABILITY_BALLS,
        None => PROBABILITY_BALLS,
    })?;
    let mut law = analysis::stationary(&subject, &StationaryOptions::default())?;
    let figures = vec![illustration(
        &subject,
        "stationary",
        "stationary",
        law.figure()?,
    )];

    // The marginals of a model say more than a list of its states.
    let lists_states = law.summary.marginals.is_none();
    if lists_states && subject.order() > LONGEST_LISTED {
        law.result.keep_likeliest(LIKELIEST);
    }
    let section = Illustrated::of_answer(law, figures).map(|law| LawSection {
        summary: law.summary,
        states: lists_states.then_some(law.states),
    });
    Ok(section.about(&subject))
}

fn mixing(subject: &Subject) -> Result<Illustrated<AtSize<MixingResult>>> {
    let subject = subject.with_balls_at_most(match subject.closed_forms() {
        Some(_) => quick_to_mix(subject),
        None => PROBABILITY_BALLS,
    })?;
    let answer = analysis::mixing(&subject, &MixingOptions::default())?;
    let figures = vec![illustration(&subject, "mixing", "mixing", answer.figure()?)];
    Ok(Illustrated::of_answer(answer, figures).about(&subject))
}

/// The largest n at which the board's mixing curve is quick.
fn quick_to_mix(board: &Subject) -> usize {
    let work = |n: usize| {
        let smaller = board.with_balls_at_most(n).ok()?;
        let mean = probability::coupling_mean(smaller.closed_forms()?).ok()?;
        Some(mean.mean_steps * (smaller.order() as f64 + MOVE_OVERHEAD))
    };
    let is_quick = |&n: &usize| work(n).is_some_and(|work| work <= MIXING_WORK);
    (2..=BOARD_PROBABILITY_BALLS)
        .rev()
        .find(is_quick)
        .unwrap_or(2)
}

/// Fails unless the report has the eigenvalues and the blocks, and they are those of the closed forms.
fn against_closed_forms(
    board: &Board,
    report: &Report,
    contents: &Contents,
) -> Result<ClosedForms> {
    let Some((spectrum, jordan)) = report.spectrum.as_ref().zip(report.jordan.as_ref()) else {
        let reason = contents
            .left_out
            .last()
            .map_or("", |left_out| &left_out.reason);
        bail!(Limit, "{reason}");
    };
    let spectrum_agrees =
        spectrum.spectrum.eigenvalues == theory::spectrum(board.rates()).eigenvalues;
    let jordan_agrees = jordan.structure.agrees_with(&theory::jordan(board.rates())) == Some(true);
    if !(spectrum_agrees && jordan_agrees) {
        bail!(
            Failed,
            "the computed results differ from the closed forms; hgb verify says where"
        );
    }
    Ok(ClosedForms {
        spectrum_agrees,
        jordan_agrees,
    })
}
