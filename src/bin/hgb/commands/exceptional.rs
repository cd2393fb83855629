//! `hgb exceptional`.

use hilbert_galton::analysis::{self, ExceptionalOptions, ExceptionalResult};
use hilbert_galton::sweep::Run;
use hilbert_galton::table::shown;
use hilbert_galton::{Method, Result, text};

use crate::options::{SourceOptions, methods};
use crate::output::{Console, OutputOptions, TABLES, layout};

/// Of a long list of points, so many are printed from its start, and from its end.
const FIRST_ROWS: usize = 56;
const LAST_ROWS: usize = 7;

#[derive(clap::Args)]
pub struct Options {
    /// The parameter to vary and its range, as in x0=0:10. Both ends are included. COUNT is the number of grid points, if the search is in floating point [default: the parameter that has no value, over all values at which no move is negative]
    #[arg(long, value_name = "NAME[=START:STOP[:COUNT]]")]
    vary: Option<String>,
    /// sparse is for the board, modular is exact, and dense is a search in floating point [default: the first that applies]
    #[arg(long, value_parser = methods(&["sparse", "modular", "dense"]))]
    method: Option<Method>,
    #[command(flatten)]
    source: SourceOptions,
    #[command(flatten)]
    output: OutputOptions,
}

pub fn run(options: &Options, seed: u64, console: &Console) -> Result<()> {
    let mut files = options
        .output
        .check_with_page(TABLES, &options.source.files())?;

    let mut asked = ExceptionalOptions::default();
    if let Some(vary) = &options.vary {
        asked.vary(vary).map_err(|error| error.at("--vary"))?;
    }
    asked.method = options.method;
    asked.seed = seed;
    asked.progress = console.progress();
    let spec = options.source.spec()?;
    let answer = analysis::exceptional(&spec, &asked)?;

    files.json_or_table(&answer)?;
    if files.has_plot() {
        files.plot_sweep(&mut Run::through(&spec, &answer, console.progress())?)?;
    }
    console.conclude(&answer, files, || lines(&answer))
}

fn lines(result: &ExceptionalResult) -> Vec<String> {
    let mut title = format!(
        "Special values of {} (method: {})",
        result.parameter, result.method
    );
    if result.points.len() > FIRST_ROWS + LAST_ROWS + 1 {
        title += "; --json and -o list them all";
    }

    let mut lines = vec![title];
    lines.extend(shown::generic_line(&result.generic));
    lines.extend(listing(result));
    if let Some(bound) = result.evidence.failure_bound {
        lines.push(format!(
            "The chance that the random primes mislead is at most {}.",
            text::short(bound)
        ));
    }
    lines.push(result.verdict.clone());
    lines
}

/// The table of the points.
pub fn listing(result: &ExceptionalResult) -> Vec<String> {
    let columns = shown::special_points(result.complete);
    layout::listing(&result.points, &columns, FIRST_ROWS, LAST_ROWS)
}
