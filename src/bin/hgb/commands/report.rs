//! `hgb report`: the whole analysis, into one folder.

use std::path::{Path, PathBuf};

use hilbert_galton::report::{AtSize, Folder, Report};
use hilbert_galton::table::shown;
use hilbert_galton::{Result, text};

use super::{blocks, formulas, spectrum};
use crate::options::SourceOptions;
use crate::output::{Console, layout, signals};

/// The number of balls where nothing gives it.
const DEFAULT_BALLS: usize = 20;
/// The most eigenvalues that are printed as formulas.
const FORMULAS_SHOWN: usize = 8;

#[derive(clap::Args)]
pub struct Options {
    /// The folder for report.json, report.html and the figures
    #[arg(short, long, value_name = "DIR", default_value = "output")]
    output: PathBuf,
    #[command(flatten)]
    source: SourceOptions,
}

pub fn run(options: &Options, seed: u64, console: &Console) -> Result<()> {
    let subject = match options.source.has_matrix() {
        true => options.source.subject(console)?,
        false => options.source.model.subject(Some(DEFAULT_BALLS), console)?,
    };
    Report::check(&subject)?;
    signals::clean_up_on_signals();
    let folder = Folder::check(&options.output, &options.source.files())?;

    let report = Report::new(&subject, seed)?;
    folder.write(&report)?;
    console.answer(&report, || summary(&report, &options.output))
}

/// A screen of text.
fn summary(report: &Report, folder: &Path) -> Vec<String> {
    let mut lines = Vec::new();
    if let Some(blocks) = &report.blocks {
        lines.extend(blocks::summary(&blocks.measures));
    }

    if let (Some(jordan), Some(_)) = (&report.jordan, report.closed_forms) {
        lines.push(
            "Eigenvalues by deflation and Jordan blocks by the sparse staircase, both exact:"
                .to_owned(),
        );
        lines.extend(layout::listing(
            &jordan.structure.eigenvalues,
            &shown::largest_blocks(),
            5,
            2,
        ));
    }
    if let Some(AtSize { n, section, .. }) = &report.formulas {
        lines.extend(n.map(|n| format!("At n = {n}:")));
        lines.extend(formulas::lines(section, FORMULAS_SHOWN));
    }
    lines.extend(
        report
            .spectrum
            .as_ref()
            .map(|section| spectrum::gap_line(&section.spectrum)),
    );
    lines.extend(report.jordan.as_ref().map(|jordan| jordan.verdict.clone()));
    lines.extend(
        report
            .exceptional
            .iter()
            .flatten()
            .map(|found| found.verdict.clone()),
    );
    if report.closed_forms.is_some() {
        lines.push("The closed forms agree with the eigenvalues and the blocks.".to_owned());
    }

    if let Some(floating) = &report.floating {
        let opinion = floating.jordan.second_opinion.as_ref();
        lines.push(format!(
            "At n = {}, a dense solver errs by {}.",
            floating.n,
            text::short(floating.largest_error)
        ));
        lines.push(format!(
            "  Rank tests in floating point find the right blocks: {}.",
            text::yes_or_no(opinion.and_then(|opinion| opinion.agrees_with_exact))
        ));
    }
    if let Some(AtSize { n, section, .. }) = &report.mixing {
        let time = text::short(section.mixing_time);
        lines.push(match n {
            Some(n) => format!("At n = {n}, the mixing time from all balls in one bin is {time}."),
            None => format!(
                "From the state {}, the distance to the law is 1/4 or less after the time {time}.",
                section.from
            ),
        });
    }
    for left_out in &report.left_out {
        lines.push(format!(
            "Left out {}: {}.",
            left_out.section, left_out.reason
        ));
    }

    lines.push(format!(
        "Wrote report.json, report.html and {} figures (SVG and PNG) to {}",
        report.figures.len(),
        folder.display()
    ));
    lines
}
