//! `hgb pseudospectrum`.

use hilbert_galton::floating::{Pseudospectrum, Window};
use hilbert_galton::text::short;
use hilbert_galton::{Result, Steps, analysis};

use crate::options::SourceOptions;
use crate::output::{Console, OutputOptions, TABLES_AND_NPY, layout};

/// The most rows and columns of the grid that are printed.
const PRINTED: usize = 9;

#[derive(clap::Args)]
pub struct Options {
    /// The real parts, as START:STOP:COUNT [default: around the eigenvalues]
    #[arg(long, value_name = "RANGE", allow_hyphen_values = true)]
    re: Option<Steps>,
    /// The imaginary parts, as START:STOP:COUNT [default: around the eigenvalues]
    #[arg(long, value_name = "RANGE", allow_hyphen_values = true)]
    im: Option<Steps>,
    #[command(flatten)]
    source: SourceOptions,
    #[command(flatten)]
    output: OutputOptions,
}

pub fn run(options: &Options, seed: u64, console: &Console) -> Result<()> {
    let mut files = options
        .output
        .check(TABLES_AND_NPY, &options.source.files())?;
    let count = |steps: &Option<Steps>| steps.as_ref().map_or(1, Steps::count);
    files.check_rows(count(&options.re).saturating_mul(count(&options.im)))?;
    let subject = options.source.subject(console)?;

    let mut window = Window::default();
    window.re = options.re.clone();
    window.im = options.im.clone();
    window.seed = seed;
    let answer = analysis::pseudospectrum(&subject, &window)?;

    files.table(&answer, &answer.result)?;
    files.plot(|| answer.figure())?;
    console.conclude(&answer, files, || lines(&answer.grid))
}

/// Up to [`PRINTED`] evenly spread indices below `count`.
fn some_of(count: usize) -> impl Iterator<Item = usize> {
    let intervals = count.clamp(2, PRINTED) - 1;
    (0..count.min(PRINTED)).map(move |at| at * (count - 1) / intervals)
}

fn lines(grid: &Pseudospectrum) -> Vec<String> {
    let sigma = grid.to_ndarray();
    let mut header = vec!["im \\ re".to_owned()];
    header.extend(some_of(grid.re.len()).map(|column| short(grid.re[column])));
    let row = |row: usize| {
        let mut cells = vec![short(grid.im[row])];
        cells.extend(some_of(grid.re.len()).map(|column| format!("{:.2e}", sigma[[row, column]])));
        cells
    };

    let mut lines = vec![
        format!(
            "Smallest singular value of zI - M on {} x {} points (method: {}, Lanczos)",
            grid.re.len(),
            grid.im.len(),
            grid.method
        ),
        format!(
            "Values above {} are good to 1 %; smaller ones are rounding noise.",
            short(grid.noise_floor)
        ),
    ];
    lines.extend(layout::table(">", &header, some_of(grid.im.len()).map(row)));
    if grid.re.len().max(grid.im.len()) > PRINTED {
        lines.push("These are some of the points; --json, -o and --plot have them all.".to_owned());
    }
    lines
}
