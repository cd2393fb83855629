//! Readers of text: tables, lists of moves, rates, and matrices as programs and papers print them.

mod cell;
mod expression;
mod formula;
pub(super) mod from_cells;
pub(super) mod labels;
mod marked;
pub(super) mod matrix_table;
mod moves;
mod moves_header;
mod moves_matrix;
mod no_reading;
pub(super) mod number;
pub(super) mod pasted;
pub(super) mod points;
pub(super) mod rates;
mod table;
pub(super) mod text;
pub(super) mod transitions;
