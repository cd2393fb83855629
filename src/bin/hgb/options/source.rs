//! A model, or `--matrix` in its place.

use std::cell::OnceCell;
use std::path::{Path, PathBuf};

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use hilbert_galton::analysis::{MatrixFamily, MatrixSpec, Process, Spec, State, Subject};
use hilbert_galton::formats::{self, ReadOptions};
use hilbert_galton::matrix::Direction;
use hilbert_galton::{Error, Result};

use super::ModelOptions;
use crate::output::Console;

/// The path that stands for standard input.
const STANDARD_INPUT: &str = "-";
/// What stands for n in the name of a family of files.
const SIZE: &str = "{n}";

/// A model, or a matrix from a file.
#[derive(Args)]
pub struct SourceOptions {
    #[command(flatten)]
    pub model: ModelOptions,
    // clap would print {n} as a line break.
    /// Analyze a real square matrix or a list of moves from this file, instead of a model. The name - reads standard input. In a name, an n in curly braces stands for the value of n
    #[arg(long, value_name = "FILE", conflicts_with = "model")]
    matrix: Option<PathBuf>,
    /// Whether the first row and column of the table are labels. Needed only if that cannot be told from the table
    #[arg(long, requires = "matrix", value_parser = yes_or_no())]
    labels: Option<bool>,
    /// Whether a chain's moves out of a state are in its row or in its column. Needed only if the sums leave that open
    #[arg(long, requires = "matrix", value_parser = directions())]
    by: Option<Direction>,
    /// The file that `{n}` and `-n` name together.
    #[arg(skip)]
    member: OnceCell<Vec<PathBuf>>,
    /// Divide each row of counts or percent by its sum, or each column with --by columns
    #[arg(long, requires = "matrix")]
    normalize: bool,
    /// The sheet of a workbook, if several have numbers
    #[arg(long, value_name = "NAME", requires = "matrix")]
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
            self.member
                .get_or_init(|| self.member_files(&[]))
                .iter()
                .map(PathBuf::as_path),
        );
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

    pub fn is_board(&self) -> bool {
        !self.has_matrix() && self.model.is_board()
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

    /// The matrix or the model, whose parameters may be without values.
    pub fn spec(&self) -> Result<Spec> {
        Ok(match self.matrix()? {
            Some(matrix) => matrix.into(),
            None => self.model.spec()?.into(),
        })
    }

    /// Reads the matrix, if there is one, and gives it the values of `--rates` and `--set`.
    pub fn matrix(&self) -> Result<Option<MatrixSpec>> {
        let Some(path) = &self.matrix else {
            return Ok(None);
        };
        if let Some(family) = self.family(self.model.n.into_iter().collect())? {
            return Ok(family.into_members().next().map(|(_, member)| member));
        }
        if self.model.n.is_some() {
            return Err(Error::Input(
                "-n is for a model, or for {n} in the name of --matrix; leave it out".to_owned(),
            ));
        }

        let mut matrix = self.read(path)?;
        if let Some(rates) = self.model.given_rates()? {
            matrix = matrix.with_rates(rates)?;
        }
        for (name, value) in self.model.settings()? {
            matrix = matrix
                .set_to(name, value)
                .map_err(|error| error.at("--set"))?;
        }
        Ok(Some(matrix))
    }

    /// The name of the matrix, if `{n}` stands in it for a size. A file of just that name is a single matrix.
    fn pattern(&self) -> Option<&str> {
        let path = self.matrix.as_ref().filter(|path| !path.exists())?;
        path.to_str().filter(|name| name.contains(SIZE))
    }

    /// The same for each of these `sizes`, if the name of the matrix has a place for them.
    pub fn family(&self, sizes: Vec<usize>) -> Result<Option<MatrixFamily>> {
        let Some(pattern) = self.pattern() else {
            return Ok(None);
        };
        let member = |n: usize| self.read(&member_path(pattern, n));
        let mut family = MatrixFamily::new(Some(pattern.to_owned()), sizes, member)?;

        if let Some(rates) = self.model.given_rates()? {
            family = family.with_rates(&rates)?;
        }
        for (name, value) in self.model.settings()? {
            family = family
                .set_to(name, value)
                .map_err(|error| error.at("--set"))?;
        }
        Ok(Some(family))
    }

    /// The files of the family's members with these `sizes`, and with that of `-n`.
    pub fn member_files(&self, sizes: &[usize]) -> Vec<PathBuf> {
        let sizes = sizes.iter().chain(&self.model.n);
        sizes
            .filter_map(|&n| Some(member_path(self.pattern()?, n)))
            .collect()
    }

    fn read(&self, path: &Path) -> Result<MatrixSpec> {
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
        Ok(matrix)
    }
}

fn member_path(pattern: &str, n: usize) -> PathBuf {
    pattern.replace(SIZE, &n.to_string()).into()
}
