//! `hgb couple`.

use hilbert_galton::analysis::{self, CouplingOptions, CouplingResult, MovesResult, Subject};
use hilbert_galton::text::{number, yes_or_no};
use hilbert_galton::{Result, Steps};

use crate::options::ModelOptions;
use crate::output::{Console, Files, OutputOptions, TABLES_AND_NPY, layout};

#[derive(clap::Args)]
pub struct Options {
    /// Apply these moves T_j to every start, as in 1,2,0,1
    #[arg(
        long,
        value_name = "J,J,...",
        value_delimiter = ',',
        allow_negative_numbers = true
    )]
    #[arg(conflicts_with_all = ["plot", "times"])]
    moves: Option<Vec<usize>>,
    /// The times for the law, as START:STOP:COUNT [default: until the tail is 1e-3]
    #[arg(long, value_name = "RANGE", allow_hyphen_values = true)]
    times: Option<Steps>,
    #[command(flatten)]
    model: ModelOptions,
    #[command(flatten)]
    output: OutputOptions,
}

pub fn run(options: &Options, console: &Console) -> Result<()> {
    let mut files = options
        .output
        .check(TABLES_AND_NPY, &options.model.files())?;
    let subject = options.model.subject(None, console)?;
    if let Some(moves) = &options.moves {
        return run_moves(&subject, moves, files, console);
    }

    let mut asked = CouplingOptions::default();
    asked.times = options.times.clone();
    asked.law = files.data().is_some() || files.has_plot();
    let answer = analysis::couple(&subject, &asked)?;

    files.table(&answer, &answer.result)?;
    files.plot(|| answer.figure())?;
    console.conclude(&answer, files, || law_lines(&answer))
}

fn law_lines(result: &CouplingResult) -> Vec<String> {
    let mut lines = vec![format!(
        "Grand coupling time (method: {}): mean {}, or {} moves drawn",
        result.method,
        number(result.mean.mean_time),
        number(result.mean.mean_steps)
    )];
    if let Some(law) = &result.law {
        lines.extend(layout::curves(&[
            ("time t", &law.times),
            ("P(later than t)", &law.tail),
            ("density", &law.density),
        ]));
    }
    lines
}

fn run_moves(
    subject: &Subject,
    moves: &[usize],
    mut files: Files,
    console: &Console,
) -> Result<()> {
    let answer = analysis::couple_moves(subject, moves)?;

    files.table(&answer, &answer.result)?;

    let needed = subject.order().ilog2();
    console.conclude(&answer, files, || move_lines(&answer, needed))
}

/// All starts agree after the `needed` number of effective moves, which is n − 1.
fn move_lines(result: &MovesResult, needed: u32) -> Vec<String> {
    let mut header = vec!["move".to_owned()];
    header.extend(result.moves.iter().map(|j| format!("T_{j}")));

    let mut flags = vec!["effective".to_owned()];
    flags.extend(
        result
            .effective
            .iter()
            .map(|&flag| yes_or_no(Some(flag)).to_owned()),
    );
    let mut rows = vec![flags];
    for path in result.trajectories.iter().flatten() {
        rows.push(path.iter().map(ToString::to_string).collect());
    }

    let mut lines = layout::table("<", &header, rows);
    lines.push(match result.coupling_time {
        Some(time) => format!(
            "The grand coupling time is {time}: by that move, {needed} have been effective."
        ),
        None => {
            format!("The moves end before all starts agree, which takes {needed} effective ones.")
        }
    });
    lines
}
