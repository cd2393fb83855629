//! A model, or `--matrix` in its place.

use std::path::{Path, PathBuf};

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use hilbert_galton::Result;
use hilbert_galton::analysis::{MatrixSpec, Process, State, Subject};
use hilbert_galton::formats::{self, ReadOptions};
use hilbert_galton::matrix::Direction;

use super::ModelOptions;
use crate::output::Console;

/// The path that stands for standard input.
const STANDARD_INPUT: &str = "-";

/// A model, or a matrix from a file.
#[derive(Args)]
pub struct SourceOptions {
    #[command(flatten)]
    pub model: ModelOptions,
    /// Analyze a real square matrix, or a list of moves, from a file instead; - is standard input
    #[arg(long, value_name = "FILE", conflicts_with_all = ["n", "rates", "rates_file", "model"])]
    matrix: Option<PathBuf>,
    /// Whether the first row and column of the table are labels, where its shape does not tell
    #[arg(long, requires = "matrix", conflicts_with_all = ["n", "rates", "rates_file"], value_parser = yes_or_no())]
    labels: Option<bool>,
    /// Whether a chain's moves out of a state are in its row or in its column, where the sums do not tell
    #[arg(long, requires = "matrix", conflicts_with_all = ["n", "rates", "rates_file"], value_parser = directions())]
    by: Option<Direction>,
    /// Divide each row of counts or percent by its sum, or each column with --by columns
    #[arg(long, requires = "matrix", conflicts_with_all = ["n", "rates", "rates_file"])]
    normalize: bool,
    /// The sheet of a workbook, if several have numbers
    #[arg(long, value_name = "NAME", requires = "matrix", conflicts_with_all = ["n", "rates", "rates_file"])]
    sheet: Option<String>,
}

fn yes_or_no() -> impl TypedValueParser<Value = bool> {
    PossibleValuesParser::new(["yes", "no"]).map(|word| word == "yes")
}

fn directions() -> impl TypedValueParser<Value = Direction> {
    PossibleValuesParser::new(["rows", "columns"]).try_map(|word| word.parse::<Direction>())
}

impl SourceOptions {
    /// The files that are read.
    pub fn files(&self) -> Vec<&Path> {
        let mut files = self.model.files();
        files.extend(
            self.matrix
                .as_deref()
                .filter(|&path| path != STANDARD_INPUT),
        );
        files
    }

    pub fn has_matrix(&self) -> bool {
        self.matrix.is_some()
    }

    pub fn subject(&self, console: &Console) -> Result<Subject> {
        match self.matrix()? {
            Some(matrix) => Ok(matrix.subject()?.with_progress(console.progress())),
            None => self.model.subject(None, console),
        }
    }

    /// As [`ModelOptions::subject_and_state`]. The state of a matrix is named by its label.
    pub fn subject_and_state(
        &self,
        process: Process,
        text: Option<&str>,
        console: &Console,
    ) -> Result<(Subject, Option<State>)> {
        if self.matrix.is_none() {
            return self.model.subject_and_state(process, text, console);
        }
        Ok((
            self.subject(console)?,
            text.map(|name| State::Named(name.to_owned())),
        ))
    }

    /// Reads the matrix, if there is one, and gives it the values of `--set`.
    pub fn matrix(&self) -> Result<Option<MatrixSpec>> {
        let Some(path) = &self.matrix else {
            return Ok(None);
        };

        let mut options = ReadOptions::default();
        options.labels = self.labels;
        options.sheet = self.sheet.clone();
        options.normalize = self.normalize;
        options.by = self.by;
        let reading = if path == STANDARD_INPUT {
            let read = formats::load_user_matrix_from(std::io::stdin().lock(), &options);
            let mut reading = read.map_err(|error| error.at("standard input"))?;
            reading.source = Some(STANDARD_INPUT.to_owned());
            reading
        } else {
            formats::load_user_matrix(path, &options)?
        };

        let mut matrix = MatrixSpec::from(reading);
        matrix.by = self.by.or(matrix.by);
        for (name, value) in self.model.settings()? {
            matrix = matrix
                .set_to(name, value)
                .map_err(|error| error.at("--set"))?;
        }
        Ok(Some(matrix))
    }
}
