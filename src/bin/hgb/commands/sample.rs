//! `hgb sample`.

use std::path::PathBuf;

use hilbert_galton::analysis::{self, LONGEST_LISTED};
use hilbert_galton::{Result, text};

use crate::options::ModelOptions;
use crate::output::{Console, OutputOptions, StyleOptions, TABLES};

#[derive(clap::Args)]
pub struct Options {
    /// How many states to draw
    #[arg(
        long,
        value_name = "K",
        default_value_t = 10,
        allow_negative_numbers = true
    )]
    #[arg(value_parser = clap::value_parser!(u64).range(1..))]
    count: u64,
    /// Write the samples, as .csv, .json or .tex
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    model: ModelOptions,
}

pub fn run(options: &Options, seed: u64, console: &Console) -> Result<()> {
    let output = OutputOptions {
        output: options.output.clone(),
        plot: None,
        style: StyleOptions::default(),
    };
    let mut files = output.check(TABLES, &options.model.files())?;
    files.check_rows(options.count)?;
    let subject = options.model.subject(None, console)?;

    let mut answer = analysis::sample(&subject, options.count as usize, seed)?;

    let samples = answer.samples.as_deref().unwrap_or_default();
    files.table(&answer, &answer.result)?;

    let count = text::count(options.count);
    let title = format!(
        "{count} exact samples (method: {}, seed {seed})",
        answer.summary.method
    );
    if files.data().is_none() && !console.json {
        // There may be too many to hold as lines.
        console.answer(&answer, || vec![title])?;
        return console.stream(|out| {
            for state in samples {
                writeln!(out, "  {state}")?;
            }
            Ok(())
        });
    }

    if files.data().is_some() && options.count > LONGEST_LISTED {
        answer.result.samples = None;
    }
    console.conclude(&answer, files, || vec![title])
}
