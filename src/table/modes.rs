//! The vectors of the slowest modes, by state.

use serde_json::json;

use super::{Table, Tabular};
use crate::analysis::Modes;
use crate::formats::{Cell, Column};

impl Tabular for Modes {
    /// The columns `right_1`, `left_1`, `right_2`, …. Those of a complex mode come with `right_2_im` and `left_2_im`.
    fn table(&self) -> Table<'_> {
        let mut columns = vec![Column::text("state")];
        for (number, mode) in (1..).zip(&self.modes) {
            for side in ["right", "left"] {
                columns.push(Column::number(format!("{side}_{number}")));
                if mode.im != 0.0 {
                    columns.push(Column::number(format!("{side}_{number}_im")));
                }
            }
        }

        Table::new(
            &json!({"modes": self}),
            columns,
            self.labels.len(),
            |emit| {
                for (state, label) in self.labels.iter().enumerate() {
                    let mut cells = vec![Cell::Text(label)];
                    for mode in &self.modes {
                        for entry in [mode.right[state], mode.left[state]] {
                            cells.push(Cell::Real(entry.re));
                            cells.extend((mode.im != 0.0).then_some(Cell::Real(entry.im)));
                        }
                    }
                    emit(&cells)?;
                }
                Ok(())
            },
        )
    }
}
