//! Figures, which are drawn only on request.

use std::path::PathBuf;
use std::sync::Arc;

use hilbert_galton::files::{self, Target};
use hilbert_galton::{Result, plot};
use pyo3::prelude::*;

use crate::reply::json;
use crate::worker::{parsed, run};

/// An answer that can draw itself.
#[pyclass(frozen, module = "hilbert_galton._native")]
pub struct Drawing(Arc<dyn Fn() -> Result<plot::Figure> + Send + Sync>);

impl Drawing {
    pub fn new(draw: impl Fn() -> Result<plot::Figure> + Send + Sync + 'static) -> Self {
        Self(Arc::new(draw))
    }
}

#[pymethods]
impl Drawing {
    fn draw(&self, py: Python<'_>) -> PyResult<Figure> {
        let draw = Arc::clone(&self.0);
        run(py, move |_| draw().map(Figure))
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
}

#[pymethods]
impl Figure {
    fn styled(&self, py: Python<'_>, arguments: StyleArguments) -> PyResult<Self> {
        let figure = self.0.clone();
        run(py, move |_| {
            let mut style = plot::Style::default();
            style.title = arguments.title;
            style.xlabel = arguments.xlabel;
            style.ylabel = arguments.ylabel;
            style.xlim = parsed("xlim", arguments.xlim)?;
            style.ylim = parsed("ylim", arguments.ylim)?;
            style.size = parsed("size", arguments.size)?;
            figure.styled(&style).map(Self)
        })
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
