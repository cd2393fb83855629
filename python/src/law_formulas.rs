//! The stationary law of any chain, as formulas.

use hilbert_galton::analysis;
use pyo3::prelude::*;

use crate::reply::Reply;
use crate::subject::Subject;
use crate::worker::run;

#[pyfunction]
pub fn symbolic_law(py: Python<'_>, subject: &Subject, state: Option<String>) -> PyResult<Reply> {
    let subject = subject.clone();
    run(py, move |progress| {
        let mut spec = subject.spec()?;
        let state = state.map(|text| spec.state(&text)).transpose()?;
        Reply::of(&analysis::symbolic_law(&spec, state.as_ref(), &progress)?)
    })
}
