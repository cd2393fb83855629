//! A matrix in memory: its sparse columns, its graph, and its copies in other forms.

mod convert;
pub(super) mod coordinates;
pub(super) mod graph;
pub(super) mod labelled;
pub(super) mod sparse;
mod transpose;
