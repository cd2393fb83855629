//! `hgb matrix`.

use clap::builder::{PossibleValuesParser, TypedValueParser};
use hilbert_galton::analysis::{self, Answer, LONGEST_LISTED, MatrixOptions, MatrixView, Subject};
use hilbert_galton::formats::{self, MatrixFormat};
use hilbert_galton::matrix::Basis;
use hilbert_galton::{Error, Result, limits, plot, text};
use serde::Serialize;

use crate::options::SourceOptions;
use crate::output::{Console, Files, OutputOptions, layout};

pub const FORMATS: &[&str] = &["mtx", "npz", "npy", "csv", "tex"];
/// Those that hold fractions and symbols.
pub const TEXT_FORMATS: &[&str] = &["csv", "tex"];
/// The largest order that is printed as text.
pub const LARGEST_PRINTED: u64 = 16;
const STATE_ORDER: &str =
    "index r, from 0, in n-1 binary digits: digit i is 0 if ball i+1 opens a new bin, else 1";

#[derive(clap::Args)]
pub struct Options {
    /// The basis
    #[arg(long, default_value = "states", value_parser = bases())]
    basis: Basis,
    /// Show the entries as sums of the rates
    #[arg(long, conflicts_with = "matrix")]
    symbolic: bool,
    #[command(flatten)]
    source: SourceOptions,
    #[command(flatten)]
    output: OutputOptions,
}

fn bases() -> impl TypedValueParser<Value = Basis> {
    PossibleValuesParser::new(["states", "fg", "triangular"]).try_map(|name| name.parse::<Basis>())
}

/// What the file of a matrix says about it.
#[derive(Serialize)]
struct Description {
    basis: Basis,
    #[serde(flatten)]
    states: Option<StateOrder>,
}

#[derive(Serialize)]
struct StateOrder {
    state_order: &'static str,
    labels: Option<Vec<String>>,
}

pub fn run(options: &Options, console: &Console) -> Result<()> {
    let mut files = options.output.check(FORMATS, &options.source.files())?;
    let subject = options.source.subject(console)?;
    check_export(&subject, options.symbolic, &files)?;
    files.plot(|| plot::patterns(&analysis::patterns(&subject)?)?.about(subject.inputs()))?;

    let is_shown = subject.order()
        <= if console.json {
            LONGEST_LISTED
        } else {
            LARGEST_PRINTED
        };
    let mut asked = MatrixOptions::default();
    asked.basis = options.basis;
    asked.symbolic = options.symbolic && (is_shown || files.data().is_some());
    let answer = analysis::matrix(&subject, &asked)?;
    export(&answer.with(&answer.result), &mut files)?;

    let has_files = files.data().is_some() || files.has_plot();
    console.conclude(&answer, files, || {
        let order = text::count(subject.order());
        let nonzeros = text::count(answer.numbers.nonzeros() as u64);
        let mut lines = vec![format!(
            "{order} x {order}, with {nonzeros} nonzero entries."
        )];
        if is_shown {
            lines.extend(entry_lines(&answer));
        } else if !has_files {
            let remedy = remedy_for_size(subject.order(), options.symbolic);
            lines.push(format!(
                "That is too large to print; {remedy} writes it to a file."
            ));
        }
        lines
    })
}

/// Refuses an export that cannot be made, before any work.
pub fn check_export(subject: &Subject, symbolic: bool, files: &Files) -> Result<()> {
    match files.matrix_format() {
        Some(format) if symbolic && !matches!(format, MatrixFormat::Latex | MatrixFormat::Csv) => Err(Error::Input(
            "a symbolic matrix can be written only as .tex or .csv; use one of those, or leave --symbolic out"
                .to_owned(),
        )),
        Some(format) => format.check_order(subject.order()),
        None => Ok(()),
    }
}

/// Writes the matrix, if there is an `-o`.
pub fn export(answer: &Answer<&MatrixView>, files: &mut Files) -> Result<()> {
    let Some(format) = files.matrix_format() else {
        return Ok(());
    };
    let view = answer.result;

    let lists_labels =
        view.numbers.order() as u64 <= LONGEST_LISTED && format != MatrixFormat::Latex;
    let about = answer.with(Description {
        basis: view.basis,
        states: view.n.map(|_| StateOrder {
            state_order: STATE_ORDER,
            labels: lists_labels.then(|| view.labels()),
        }),
    });
    files.write(&about, |out| formats::write_view(out, view, format, &about))
}

pub fn entry_lines(view: &MatrixView) -> Vec<String> {
    let entry = |row: usize, column: usize| match &view.symbols {
        Some(symbols) => symbols[row][column].clone(),
        None => text::short(view.numbers.get(row, column)),
    };
    layout::matrix(&view.labels(), view.basis == Basis::Fg, entry)
}

/// The options that still write a matrix of this `order`.
fn remedy_for_size(order: u64, is_symbolic: bool) -> &'static str {
    if !is_symbolic {
        "-o m.mtx"
    } else if order <= limits::LATEX_ORDER as u64 {
        "-o m.tex"
    } else if order <= 1 << (limits::SYMBOLIC_BALLS - 1) {
        "-o m.csv"
    } else {
        "without --symbolic, -o m.mtx"
    }
}
