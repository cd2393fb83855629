//! Where answers go: the terminal, and the files that were asked for.

mod console;
mod files;
pub mod layout;
pub mod signals;

pub use console::Console;
pub use files::{Files, OutputOptions, StyleOptions, TABLES, TABLES_AND_NPY, WithColumns};
