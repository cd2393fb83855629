//! The section on what floating point makes of a small board.

use super::commands::{self, illustration};
use super::parts::{FloatingSection, Illustrated};
use crate::analysis::{self, JordanOptions, JordanResult, SpectrumOptions, Subject};
use crate::floating::Window;
use crate::{Error, Method, Result};

/// The largest n of this section.
const FLOATING_BALLS: usize = 8;

/// On one thread, so that the digits which rounding decides are the same in every run.
pub(super) fn section(board: &Subject, seed: u64) -> Result<Illustrated<FloatingSection>> {
    let small = board.with_balls_at_most(FLOATING_BALLS)?;
    let alone = rayon::ThreadPoolBuilder::new()
        .num_threads(1)
        .build()
        .map_err(|error| Error::Limit(format!("cannot start a thread: {error}")))?;
    alone.install(|| on_this_thread(&small, seed))
}

fn on_this_thread(subject: &Subject, seed: u64) -> Result<Illustrated<FloatingSection>> {
    let options = SpectrumOptions {
        method: Some(Method::Dense),
        ..SpectrumOptions::default()
    };
    let dense = analysis::spectrum(subject, &options)?;

    let options = JordanOptions {
        method: Some(Method::Staircase),
        seed,
        ..JordanOptions::default()
    };
    let jordan = analysis::jordan(subject, &options)?.result;
    let exact = jordan
        .second_opinion
        .as_ref()
        .map(|opinion| opinion.exact.clone());

    let window = Window {
        seed,
        ..Window::default()
    };
    let contours = analysis::pseudospectrum(subject, &window)?.figure()?;
    let figures = vec![
        illustration(
            subject,
            "rings",
            "spectrum --threads 1 --method dense",
            dense.figure()?,
        ),
        illustration(
            subject,
            "pseudospectrum",
            &format!("pseudospectrum --seed {seed}"),
            contours,
        ),
    ];

    let dense = dense.result;
    let rings = dense.rings.unwrap_or_default();
    let section = FloatingSection {
        n: subject.board_for("this section")?.n(),
        dense_gap: dense.spectrum.gap,
        largest_error: rings.iter().map(|ring| ring.error).fold(0.0, f64::max),
        rings,
        jordan,
        exact_jordan: exact.map(|exact| JordanResult::new(exact, seed)),
        command: format!(
            "hgb jordan --threads 1 --seed {seed} --method staircase {}",
            commands::options(subject)
        ),
    };
    Ok(Illustrated::new(section, figures))
}
