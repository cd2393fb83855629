//! `hgb sweep`.

use std::io::IsTerminal;
use std::path::{Path, PathBuf};

use hilbert_galton::formats::{self, SweepFile, SweepTable, TableFormat};
use hilbert_galton::sweep::{Heading, Request, Run, Shard};
use hilbert_galton::{Method, Progress, Result, text};
use serde::Serialize;

use crate::options::{QuantityFlags, SourceOptions, methods};
use crate::output::{Console, Files, OutputOptions, TABLES_AND_NPY, WithColumns};

/// Beside a figure, no more points than this are printed as text.
const PRINTED_BESIDE_A_FIGURE: u64 = 100;

#[derive(clap::Args)]
pub struct Options {
    /// An axis, as in x0=0:2:50. NAME is a rate, a family's q, s or p, a parameter of the matrix, or n. RANGE is START:STOP:COUNT[:log], a list such as 8,12,20, or for n START:STOP. Repeatable; the first changes slowest
    #[arg(long, value_name = "NAME=RANGE")]
    vary: Vec<String>,
    /// Take the points from a table, with the names of the variables in its header
    #[arg(long, value_name = "FILE")]
    points: Option<PathBuf>,
    /// Also give every eigenvalue at each point
    #[arg(long)]
    eigenvalues: bool,
    /// Follow each eigenvalue along the last axis, so that it keeps its column where it crosses another
    #[arg(long, requires = "eigenvalues")]
    track: bool,
    /// Also say whether the matrix is diagonalizable at each point
    #[arg(long, visible_alias = "jordan")]
    diagonalizable: bool,
    #[command(flatten)]
    quantities: QuantityFlags,
    /// The start for --mixing-time [default: all balls in one bin, or the first state of a matrix]
    #[arg(long, value_name = "S", allow_hyphen_values = true)]
    from: Option<String>,
    /// Take the mixing time from the worst start
    #[arg(long, conflicts_with = "from")]
    worst_start: bool,
    /// The distance that defines the mixing time [default: 0.25]
    #[arg(long, value_name = "E", allow_hyphen_values = true)]
    epsilon: Option<f64>,
    /// Find only the K slowest modes at each point, by the Krylov method [default: 6]
    #[arg(long, value_name = "K")]
    count: Option<usize>,
    /// deflation (or sparse), dense (or staircase), krylov, modular or formula [default: as spectrum and jordan choose]
    #[arg(long, hide_possible_values = true)]
    #[arg(value_parser = methods(&["deflation", "sparse", "dense", "staircase", "krylov", "modular", "formula"]))]
    method: Option<Method>,
    /// Decide --diagonalizable by the floating-point staircase, with this tolerance [default: 1e-12]
    #[arg(
        long,
        value_name = "T",
        allow_hyphen_values = true,
        requires = "diagonalizable"
    )]
    tolerance: Option<f64>,
    /// Go on from where a sweep to the same -o stopped
    #[arg(long, requires = "output")]
    resume: bool,
    /// Compute only the I-th of K consecutive parts of the points, from I = 1
    #[arg(long, value_name = "I/K", conflicts_with = "plot")]
    shard: Option<Shard>,
    #[command(flatten)]
    source: SourceOptions,
    #[command(flatten)]
    output: OutputOptions,
}

/// The JSON of a sweep whose points went to a file, and are too many to repeat.
#[derive(Serialize)]
struct WithoutPoints<'a> {
    #[serde(flatten)]
    heading: &'a Heading,
    points: (),
}

impl Options {
    fn inputs(&self) -> Result<Vec<PathBuf>> {
        let mut files = self.source.varied_files(&self.vary)?;
        files.extend(self.points.clone());
        Ok(files)
    }

    fn request(&self, seed: u64, console: &Console) -> Result<Request> {
        let mut request = self.source.varied(&self.vary)?;
        request.points = match (&self.points, request.parameters()) {
            (Some(path), Some(parameters)) => {
                Some(formats::load_parameter_points(path, &parameters)?)
            }
            (Some(path), None) => Some(formats::load_points(path)?),
            (None, _) => None,
        };
        request.quantities = self.quantities.0.clone();
        request.mixing.from = self
            .from
            .as_deref()
            .map(|text| request.state(text))
            .transpose()?;
        request.mixing.worst_start = self.worst_start;
        request.mixing.epsilon = self.epsilon;
        request.eigenvalue_count = self.count;
        request.method = self.method;
        request.eigenvalues = self.eigenvalues;
        request.track = self.track;
        request.diagonalizable = self.diagonalizable;
        request.tolerance = self.tolerance;
        request.seed = seed;
        request.shard = self.shard.unwrap_or_default();
        request.figure = self.output.plot.is_some();
        request.progress = console.progress();
        Ok(request)
    }
}

pub fn run(options: &Options, seed: u64, console: &Console) -> Result<()> {
    let inputs = options.inputs()?;
    let inputs: Vec<&Path> = inputs.iter().map(PathBuf::as_path).collect();
    let mut files = options.output.check_with_page(TABLES_AND_NPY, &inputs)?;
    let request = options.request(seed, console)?;
    files.check_rows(request.count()?)?;

    let mut run = Run::new(request)?;
    files.check_sweep_plot(&run)?;
    console.remarks(run.notes(), &[]);

    let is_wanted = console.json || !files.has_plot() || run.count() <= PRINTED_BESIDE_A_FIGURE;
    let is_printed = files.data().is_none() && is_wanted;
    if is_printed {
        print_points(&mut run, console)?;
    }
    write_points(&mut run, options.resume, &inputs, &mut files, console)?;
    files.plot_sweep(&mut run)?;

    let wrote = console.commit(files)?;
    console.remarks(&run.notes_on_points(), &run.warnings());
    if !console.json {
        let summary = format!(
            "Points: {} (method: {})",
            text::count(run.count()),
            run.sweep().method()
        );
        let mut lines = Vec::new();
        if let Some(found) = run.exceptional().filter(|found| !found.points.is_empty()) {
            lines.push(format!(
                "Special values of {}, on the grid or between its points:",
                found.parameter
            ));
            lines.extend(super::exceptional::listing(found));
            lines.push(found.verdict.clone());
        }
        lines.push(summary);
        return console.print_lines(lines.into_iter().chain(wrote));
    }

    match (is_printed, run.points()) {
        (true, _) => Ok(()),
        (false, Some(_)) => print_points(&mut run, console),
        (false, None) => console.print_json(&WithoutPoints {
            heading: run.heading(),
            points: (),
        }),
    }
}

fn print_points(run: &mut Run, console: &Console) -> Result<()> {
    let table = SweepTable::new(run, console.json.then_some(TableFormat::Json))?;

    // On a terminal the rows are their own sign of progress, and a bar would get between them.
    let progress = if std::io::stdout().is_terminal() {
        Progress::default()
    } else {
        console.progress()
    };
    console.stream(|out| table.write(run, &progress, out))
}

/// Writes the table, if there is an `-o`.
fn write_points(
    run: &mut Run,
    resume: bool,
    inputs: &[&Path],
    files: &mut Files,
    console: &Console,
) -> Result<()> {
    let Some((target, format)) = files.data().cloned().zip(files.table_format()) else {
        return Ok(());
    };
    let table = SweepTable::new(run, Some(format))?;
    let about = WithColumns {
        about: run.heading().clone(),
        columns: table.names(),
    };
    if target.is_special() {
        return files.write(&about, |out| table.write(run, &console.progress(), out));
    }

    let file = SweepFile::open(&target, run, format, resume, inputs)?;
    console.remarks(&file.notes, &file.warnings);
    file.finish(run, &console.progress())?;
    files.describe(&about)
}
