//! `hgb simulate`.

use hilbert_galton::analysis::{self, Occupation, Process, SimulationOptions, SimulationResult};
use hilbert_galton::{Result, text};

use crate::options::{ModelOptions, processes};
use crate::output::{Console, OutputOptions, TABLES, layout};

/// How many of the states with the largest shares are printed.
const PRINTED: usize = 10;

#[derive(clap::Args)]
pub struct Options {
    /// The chain
    #[arg(long, default_value = "balls", value_parser = processes())]
    process: Process,
    /// How long to run
    #[arg(long, value_name = "T", default_value_t = SimulationOptions::default().time, allow_hyphen_values = true)]
    time: f64,
    /// The start [default: all balls in one bin, or empty bins]
    #[arg(long, value_name = "S", allow_hyphen_values = true)]
    from: Option<String>,
    #[command(flatten)]
    model: ModelOptions,
    #[command(flatten)]
    output: OutputOptions,
}

pub fn run(options: &Options, seed: u64, console: &Console) -> Result<()> {
    let mut files = options.output.check(TABLES, &options.model.files())?;
    let (subject, from) =
        options
            .model
            .subject_and_state(options.process, options.from.as_deref(), console)?;

    let mut asked = SimulationOptions::default();
    asked.process = options.process;
    asked.from = from;
    asked.time = options.time;
    asked.seed = seed;
    let answer = analysis::simulate(&subject, &asked)?;

    files.table(&answer, &answer.result)?;
    files.plot(|| answer.figure())?;
    console.conclude(&answer, files, || lines(&answer))
}

fn lines(result: &SimulationResult) -> Vec<String> {
    let summary = &result.summary;
    let mut largest: Vec<&Occupation> = result.occupation.iter().collect();
    largest.sort_by(|a, b| b.share.total_cmp(&a.share));
    let row = |visited: &&Occupation| vec![visited.state.to_string(), text::short(visited.share)];

    let mut lines = vec![
        format!(
            "Simulation to time {} with seed {}: {} events, from {} to {}",
            text::number(summary.time),
            summary.seed,
            text::count(summary.events),
            summary.from,
            result.final_state
        ),
        format!(
            "{} states visited; the largest shares of the time:",
            text::count(largest.len() as u64)
        ),
    ];
    lines.extend(layout::table(
        "<>",
        &["state", "share"],
        largest.iter().take(PRINTED).map(row),
    ));
    lines
}
