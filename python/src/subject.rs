//! What a question is about: a model, or a matrix from a file, from bytes or from cells.

use std::path::PathBuf;
use std::sync::Arc;

pub use hilbert_galton::analysis::Spec;
use hilbert_galton::analysis::{self, MatrixSpec, ModelSpec, Process, State};
use hilbert_galton::files::{self, Target};
use hilbert_galton::formats::{self, ReadOptions, Reading};
use hilbert_galton::matrix::{Direction, UserMatrix};
use hilbert_galton::{Error, Expression, Recipe, Result, limits};
use pyo3::prelude::*;

use crate::reply::json;
use crate::worker::{exception, parsed, run};

/// A subject as it was stated. It is checked, and its values are put in, for each question.
#[pyclass(frozen, module = "hilbert_galton._native")]
#[derive(Clone)]
pub struct Subject {
    source: Arc<Spec>,
    /// Values for rates or parameters, by name.
    settings: Vec<(String, Expression)>,
    by: Option<Direction>,
    /// What gives a matrix's x0, x1, … their values.
    rates: Option<Recipe>,
}

/// The error for a kind of subject that the library has, and this binding lacks.
pub fn unknown_kind() -> Error {
    Error::Failed("an unknown kind of model or matrix".to_owned())
}

/// A family or a list as text, or a file.
#[derive(FromPyObject)]
pub enum GivenRates {
    Text(String),
    File(PathBuf),
}

impl GivenRates {
    pub fn read(self) -> Result<ModelSpec> {
        Ok(match self {
            Self::Text(text) => {
                let recipe = text.parse().map_err(|error: Error| error.at("rates"))?;
                ModelSpec::new(recipe, None)
            }
            Self::File(path) => ModelSpec::from(formats::load_rates(path)?),
        })
    }
}

/// A matrix that has been read, with its order and its labels.
type Read = (Subject, usize, Option<Vec<String>>);

/// What is done with the entries of a matrix, once they are read.
#[derive(FromPyObject)]
struct Manner {
    normalize: bool,
    by: Option<String>,
    /// The close calls in matching the labels of a frame.
    notes: Vec<String>,
}

impl Subject {
    fn new(source: Spec) -> Self {
        Self {
            source: Arc::new(source),
            settings: Vec::new(),
            by: None,
            rates: None,
        }
    }

    pub fn of_matrix(matrix: MatrixSpec) -> Self {
        Self::new(Spec::Matrix(matrix))
    }

    /// The matrix, with the settings.
    pub fn matrix(self) -> Result<MatrixSpec> {
        match self.spec()? {
            Spec::Matrix(matrix) => Ok(matrix),
            _ => Err(Error::Input("this is for a Matrix".to_owned())),
        }
    }

    fn of_reading(mut reading: Reading<UserMatrix>, manner: Manner) -> Result<Read> {
        reading.notes.extend(manner.notes);
        if manner.normalize {
            reading = reading.normalized(parsed("by", manner.by)?)?;
        }
        let (order, labels) = match &reading.content {
            UserMatrix::Numbers(numbers) => (numbers.matrix.order(), numbers.labels.clone()),
            UserMatrix::Parametric(matrix) => (matrix.order(), matrix.labels().map(Vec::from)),
            _ => return Err(unknown_kind()),
        };
        Ok((Self::new(Spec::Matrix(reading.into())), order, labels))
    }

    /// The model or the matrix, with the settings.
    pub fn spec(self) -> Result<Spec> {
        Ok(match Arc::unwrap_or_clone(self.source) {
            Spec::Model(mut model) => {
                for (name, value) in self.settings {
                    model.recipe = model.recipe.set_to(&name, value)?;
                }
                Spec::Model(model)
            }
            Spec::Matrix(mut matrix) => {
                matrix.by = self.by.or(matrix.by);
                if let Some(rates) = self.rates {
                    matrix = matrix.with_rates(rates)?;
                }
                for (name, value) in self.settings {
                    matrix = matrix.set_to(&name, value)?;
                }
                Spec::Matrix(matrix)
            }
            _ => return Err(unknown_kind()),
        })
    }

    /// Runs `question` as [`run`] does.
    pub fn ask<T: Send + 'static>(
        &self,
        py: Python<'_>,
        question: impl FnOnce(&analysis::Subject) -> Result<T> + Send + 'static,
    ) -> PyResult<T> {
        self.ask_about(py, Process::Balls, None, |subject, _| question(subject))
    }

    /// The same for a question about `process` and a `state` of it, which may give a model its size.
    pub fn ask_about<T: Send + 'static>(
        &self,
        py: Python<'_>,
        process: Process,
        state: Option<String>,
        question: impl FnOnce(&analysis::Subject, Option<State>) -> Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let given = self.clone();
        run(py, move |progress| {
            let (subject, state) = match given.spec()? {
                Spec::Model(model) => {
                    let state = state.map(|text| State::parse(&text, process)).transpose()?;
                    let size = state.as_ref().and_then(State::size);
                    (model.subject(process, size)?, state)
                }
                Spec::Matrix(matrix) => (matrix.subject()?, state.map(State::Named)),
                _ => return Err(unknown_kind()),
            };
            question(&subject.with_progress(progress), state)
        })
    }
}

fn read_options(has_labels: Option<bool>) -> ReadOptions {
    let mut options = ReadOptions::default();
    options.labels = has_labels;
    options
}

#[pymethods]
impl Subject {
    #[staticmethod]
    fn from_rates(py: Python<'_>, model: String, rates: GivenRates) -> PyResult<Self> {
        run(py, move |_| {
            let mut spec = rates.read()?;
            spec.model = model.parse()?;
            Ok(Self::new(Spec::Model(spec)))
        })
    }

    #[staticmethod]
    fn from_file(
        py: Python<'_>,
        path: PathBuf,
        has_labels: Option<bool>,
        sheet: Option<String>,
        manner: Manner,
    ) -> PyResult<Read> {
        let mut options = read_options(has_labels);
        options.sheet = sheet;
        run(py, move |_| {
            Self::of_reading(formats::load_user_matrix(path, &options)?, manner)
        })
    }

    /// From what a file would hold. `labels`, one for each state and no two alike, are for an array's.
    #[staticmethod]
    fn from_bytes(
        py: Python<'_>,
        bytes: &[u8],
        has_labels: Option<bool>,
        labels: Option<Vec<String>>,
        manner: Manner,
    ) -> PyResult<Read> {
        // The worker may outlive the call, so it gets a copy. The reader makes another.
        limits::check_memory(2.0 * bytes.len() as f64, "the matrix").map_err(exception)?;
        let bytes = bytes.to_vec();
        run(py, move |_| {
            let mut reading =
                formats::load_user_matrix_from(&bytes[..], &read_options(has_labels))?;
            if let (UserMatrix::Numbers(numbers), Some(_)) = (&mut reading.content, &labels) {
                numbers.labels = labels;
            }
            Self::of_reading(reading, manner)
        })
    }

    #[staticmethod]
    fn from_cells(
        py: Python<'_>,
        order: usize,
        cells: Vec<(usize, usize, String)>,
        labels: Option<Vec<String>>,
        manner: Manner,
    ) -> PyResult<Read> {
        run(py, move |_| {
            let matrix = formats::matrix_from_cells(order, cells, labels)?;
            Self::of_reading(Reading::whole(matrix), manner)
        })
    }

    #[staticmethod]
    fn from_snapshot(py: Python<'_>, text: String) -> PyResult<Self> {
        run(py, move |_| {
            Ok(Self::of_matrix(formats::restore(&text)?.into()))
        })
    }

    fn snapshot(&self, py: Python<'_>) -> PyResult<String> {
        let given = self.clone();
        run(py, move |_| formats::snapshot(&given.matrix()?))
    }

    /// Writes a chain as a list of moves. A file that is there already is replaced whole, or not at all.
    fn save(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        let given = self.clone();
        run(py, move |_| {
            let chain = given.matrix()?;
            let staged =
                Target::check(&path, &[])?.stage(|out| formats::write_moves(out, &chain))?;
            files::commit(&[staged])
        })
    }

    /// The same matrix, whose x0, x1, … have their values from `rates`.
    fn with_rates(&self, rates: GivenRates) -> PyResult<Self> {
        Ok(Self {
            rates: Some(rates.read().map_err(exception)?.recipe),
            ..self.clone()
        })
    }

    /// The place of each of a frame's `columns` among its `rows`, and the close calls.
    #[staticmethod]
    fn match_labels(
        rows: Vec<String>,
        columns: Vec<String>,
    ) -> PyResult<(Vec<usize>, Vec<String>)> {
        let places = formats::match_labels(&rows, &columns).map_err(exception)?;
        Ok((places.content, places.notes))
    }

    /// The same source with these `settings`, and with a model's size `n` or a matrix's direction `by`.
    fn stated(
        &self,
        settings: Vec<(String, String)>,
        n: Option<usize>,
        by: Option<String>,
    ) -> PyResult<Self> {
        let mut stated = self.clone();
        stated.by = parsed("by", by).map_err(exception)?;
        stated.settings.clear();
        for (name, text) in settings {
            let value = text
                .parse()
                .map_err(|error: Error| exception(error.at(&name)))?;
            stated.settings.push((name, value));
        }

        if let Spec::Model(model) = &*self.source {
            let mut model = model.clone();
            model.n = n;
            stated.source = Arc::new(Spec::Model(model));
        }
        Ok(stated)
    }

    /// The number of a model's listed rates.
    #[getter]
    fn listed_rates(&self) -> Option<usize> {
        match &*self.source {
            Spec::Model(model) => model.recipe.listed(),
            _ => None,
        }
    }

    /// A matrix's parameters that have no value. Fails for a setting that names no rate or parameter.
    fn parameters(&self, py: Python<'_>) -> PyResult<Vec<String>> {
        let given = self.clone();
        run(py, move |_| match given.spec()? {
            Spec::Matrix(matrix) => Ok(matrix.parameters()),
            _ => Ok(Vec::new()),
        })
    }

    /// The `inputs` of its answers, as JSON.
    fn inputs(&self, py: Python<'_>) -> PyResult<String> {
        self.ask(py, |subject| json(subject.inputs()))
    }
}
