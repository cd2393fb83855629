//! Writers of matrices and tables.

pub(super) mod basis;
mod captions;
mod labelled;
pub(super) mod latex;
pub(super) mod law;
pub(super) mod matrix;
pub(super) mod moves;
pub(super) mod sweep_file;
pub(super) mod sweep_table;
pub(super) mod table;
pub(super) mod view;
