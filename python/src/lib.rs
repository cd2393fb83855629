//! `hilbert_galton._native`: the library's front door, for the Python sources beside it.
//!
//! Arguments come in as text and plain numbers. An answer goes out as its JSON, with its long lists as
//! buffers for NumPy. `hilbert_galton/_native.pyi` states the types.

mod buffer;
mod figure;
mod law_formulas;
mod questions;
mod reply;
mod report;
mod rule;
mod states;
mod subject;
mod sweep;
mod worker;

#[pyo3::pymodule]
mod _native {
    use hilbert_galton::limits;
    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::{
        buffer::Buffer,
        figure::{Drawing, Figure, write_file},
        law_formulas::symbolic_law,
        questions::{
            blocks, characteristic_polynomial, couple, couple_moves, exceptional, hitting, jordan,
            matrix, mixing, moves, pseudospectrum, sample, simulate, spectrum, stationary,
            symbolic_jordan, symbolic_spectrum, verify,
        },
        report::Report,
        rule::explore,
        subject::Subject,
        sweep::{mixing_curves, quantities, sizes, sweep},
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
    #[pymodule_export]
    const DENSE_ORDER: usize = limits::DENSE_ORDER;
    #[pymodule_export]
    const DIGITS: usize = limits::DIGITS;
    #[pymodule_export]
    const BALLS: usize = limits::BALLS;
    #[pymodule_export]
    const FILE_ORDER: usize = limits::FILE_ORDER;
    #[pymodule_export]
    const GRID_POINTS: usize = limits::GRID_POINTS;

    #[pyfunction]
    fn check_memory(bytes: f64, work: &str) -> PyResult<()> {
        limits::check_memory(bytes, work).map_err(crate::worker::exception)
    }
}
