//! `hgb moves`.

use std::path::PathBuf;

use hilbert_galton::Result;
use hilbert_galton::analysis::{self, Move, Process, StateMoves};

use crate::options::ModelOptions;
use crate::output::{Console, OutputOptions, StyleOptions, layout};

#[derive(clap::Args)]
pub struct Options {
    /// The state [default: all balls in one bin]
    #[arg(long, value_name = "S", allow_hyphen_values = true)]
    from: Option<String>,
    /// Draw the balls and bins, as .svg, .png or .pdf
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
    #[command(flatten)]
    model: ModelOptions,
    #[command(flatten)]
    style: StyleOptions,
}

pub fn run(options: &Options, console: &Console) -> Result<()> {
    let output = OutputOptions {
        output: None,
        plot: options.plot.clone(),
        style: options.style.clone(),
    };
    let mut files = output.check(&[], &options.model.files())?;
    let (subject, from) =
        options
            .model
            .subject_and_state(Process::Balls, options.from.as_deref(), console)?;

    let answer = analysis::moves(&subject, from.as_ref())?;
    files.plot(|| answer.figure())?;
    console.conclude(&answer, files, || lines(&answer))
}

fn lines(result: &StateMoves) -> Vec<String> {
    if result.moves.is_empty() {
        return vec![format!("No move changes {}.", result.from)];
    }

    let row = |found: &Move| {
        let place = match found.bin {
            0 => "a new first bin".to_owned(),
            bin => format!("bin {bin}"),
        };
        vec![
            place,
            format!("x_{} = {}", found.bin, found.rate),
            found.to.to_string(),
        ]
    };
    let mut lines = vec![format!(
        "In each move from {}, a ball drops in and the last ball leaves:",
        result.from
    )];
    lines.extend(layout::table(
        "<",
        &["it drops into", "rate", "new state"],
        result.moves.iter().map(row),
    ));
    lines
}
