//! `hgb blocks`.

use hilbert_galton::analysis::{self, BlocksOptions};
use hilbert_galton::structure::Blocks;
use hilbert_galton::text::{short, yes_or_no};
use hilbert_galton::{Result, plot};

use super::matrix::{self, FORMATS, LARGEST_PRINTED};
use crate::options::SourceOptions;
use crate::output::{Console, OutputOptions};

#[derive(clap::Args)]
pub struct Options {
    /// Show the entries of M' as sums of the rates
    #[arg(long, conflicts_with = "matrix")]
    symbolic: bool,
    #[command(flatten)]
    source: SourceOptions,
    #[command(flatten)]
    output: OutputOptions,
}

pub fn run(options: &Options, console: &Console) -> Result<()> {
    let mut files = options.output.check(FORMATS, &options.source.files())?;
    let subject = options.source.subject(console)?;
    matrix::check_export(&subject, options.symbolic, &files)?;

    let mut asked = BlocksOptions::default();
    asked.form = files.data().is_some();
    asked.symbolic = options.symbolic;
    let answer = analysis::blocks(&subject, &asked)?;

    files.plot(|| plot::patterns(&analysis::patterns(&subject)?)?.about(&answer.inputs))?;
    if let Some(form) = &answer.form {
        matrix::export(&answer.with(form), &mut files)?;
    }

    let has_files = files.data().is_some() || files.has_plot();
    console.conclude(&answer, files, || {
        let mut lines = summary(&answer.measures);
        let tolerance = short(answer.measures.tolerance);
        lines.push(format!(
            "  Entries up to {tolerance} of the largest in their columns count as zero."
        ));

        match &answer.form {
            Some(form) if subject.order() <= LARGEST_PRINTED => {
                lines.push("M' = [A1 A2; A3 A4]:".to_owned());
                lines.extend(matrix::entry_lines(form));
            }
            _ if has_files => {}
            _ => lines.push(
                "M' is too large to print; -o writes it to a file, and --plot draws it.".to_owned(),
            ),
        }
        lines
    })
}

pub fn summary(blocks: &Blocks) -> Vec<String> {
    let verdicts = format!(
        "f/g blocks, in floating point. Block triangular: {}. A1 diagonal: {}.",
        yes_or_no(Some(blocks.block_triangular)),
        yes_or_no(Some(blocks.a1_diagonal))
    );
    let mut sizes = format!(
        "  Largest entries: A3 {}, A1 off its diagonal {}",
        short(blocks.a3_norm),
        short(blocks.a1_off_diagonal_norm)
    );
    if let Some(error) = blocks.a4_error {
        sizes += &format!(", A4 - M_(n-1) {}", short(error));
    }
    vec![verdicts, sizes]
}
