//! Figures, which are drawn only on request.

use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use hilbert_galton::files::{self, Target};
use hilbert_galton::sweep::Run;
use hilbert_galton::{Error, Result, plot};
use pyo3::prelude::*;

use crate::reply::json;
use crate::worker::{parsed, run};

/// An answer that can draw itself.
#[pyclass(frozen, module = "hilbert_galton._native")]
pub struct Drawing {
    draw: Arc<dyn Fn() -> Result<plot::Figure> + Send + Sync>,
    /// The sweep that it shows, if it does. That has a page too.
    sweep: Option<Arc<Mutex<Run>>>,
}

impl Drawing {
    pub fn new(draw: impl Fn() -> Result<plot::Figure> + Send + Sync + 'static) -> Self {
        Self {
            draw: Arc::new(draw),
            sweep: None,
        }
    }

    pub fn of_sweep(sweep: Run) -> Self {
        let sweep = Arc::new(Mutex::new(sweep));
        Self {
            sweep: Some(Arc::clone(&sweep)),
            ..Self::new(move || locked(&sweep).figure())
        }
    }
}

fn locked(sweep: &Mutex<Run>) -> MutexGuard<'_, Run> {
    sweep.lock().unwrap_or_else(PoisonError::into_inner)
}

#[pymethods]
impl Drawing {
    fn draw(&self, py: Python<'_>) -> PyResult<Figure> {
        let draw = Arc::clone(&self.draw);
        run(py, move |_| draw().map(Figure))
    }

    fn page(&self, py: Python<'_>, arguments: StyleArguments) -> PyResult<String> {
        let sweep = self.sweep.clone();
        run(py, move |_| match sweep {
            Some(sweep) => locked(&sweep).page(&arguments.read()?),
            None => Err(Error::Input("only a sweep has a page".to_owned())),
        })
    }
}

#[pyclass(frozen, module = "hilbert_galton._native")]
pub struct Figure(pub plot::Figure);

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct StyleArguments {
    title: Option<String>,
    xlabel: Option<String>,
    ylabel: Option<String>,
    xlim: Option<String>,
    ylim: Option<String>,
    size: Option<String>,
    panels: Option<Vec<String>>,
}

impl StyleArguments {
    fn read(self) -> Result<plot::Style> {
        let mut style = plot::Style::default();
        style.title = self.title;
        style.xlabel = self.xlabel;
        style.ylabel = self.ylabel;
        style.xlim = parsed("xlim", self.xlim)?;
        style.ylim = parsed("ylim", self.ylim)?;
        style.size = parsed("size", self.size)?;
        style.panels = self.panels;
        Ok(style)
    }
}

#[pymethods]
impl Figure {
    fn styled(&self, py: Python<'_>, arguments: StyleArguments) -> PyResult<Self> {
        let figure = self.0.clone();
        run(py, move |_| figure.styled(&arguments.read()?).map(Self))
    }

    fn layers(&self, py: Python<'_>) -> PyResult<String> {
        let figure = self.0.clone();
        run(py, move |_| json(&figure.layers()))
    }

    fn svg(&self) -> &str {
        self.0.svg()
    }

    fn glyph_warning(&self) -> Option<String> {
        self.0.glyph_warning()
    }

    fn png(&self, py: Python<'_>) -> PyResult<Vec<u8>> {
        let figure = self.0.clone();
        run(py, move |_| figure.to_png())
    }

    fn pdf(&self, py: Python<'_>) -> PyResult<Vec<u8>> {
        let figure = self.0.clone();
        run(py, move |_| figure.to_pdf())
    }
}

/// Writes a whole file, or leaves the old one as it was.
#[pyfunction]
pub fn write_file(py: Python<'_>, path: PathBuf, bytes: Vec<u8>) -> PyResult<()> {
    run(py, move |_| {
        let staged = Target::check(&path, &[])?.stage(|out| Ok(out.write_all(&bytes)?))?;
        files::commit(&[staged])
    })
}
