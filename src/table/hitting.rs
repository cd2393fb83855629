//! The chances and times of hitting.

use serde_json::json;

use super::{Table, Tabular};
use crate::Rational;
use crate::analysis::HittingResult;
use crate::formats::{Cell, Column};

impl Tabular for HittingResult {
    /// The chance by each time, if there are times. Else one row for each start, with a column for each target.
    fn table(&self) -> Table<'_> {
        let mut about =
            json!({"method": self.method, "targets": self.targets, "sum_error": self.sum_error});
        if let Some((times, reached)) = self.times.as_ref().zip(self.reached.as_ref()) {
            about["states"] = json!(self.states);
            about["error_bound"] = json!(self.error_bound);
            return Table::of_curves(&about, vec![("time", times), ("reached", reached)]);
        }

        let names = || {
            let chances = (1..=self.targets.len()).map(|number| format!("probability_{number}"));
            chances.chain(["mean_time".to_owned()])
        };
        let mut columns = vec![Column::text("state")];
        columns.extend(names().map(Column::number));
        if self
            .states
            .iter()
            .any(|own| own.exact_probabilities.is_some())
        {
            columns.extend(names().map(|name| Column::text(format!("exact_{name}"))));
        }

        let table = Table::new(&about, columns, self.states.len(), |emit| {
            for own in &self.states {
                let mut cells = vec![Cell::from(&own.state)];
                cells.extend(own.probabilities.iter().copied().map(Cell::Real));
                cells.push(own.mean_time.into());
                if let Some(exact) = &own.exact_probabilities {
                    cells.extend(exact.iter().map(fraction));
                    cells.push(own.exact_mean_time.as_ref().map_or(Cell::Missing, fraction));
                }
                emit(&cells)?;
            }
            Ok(())
        });
        table.under("states")
    }
}

fn fraction(value: &Rational) -> Cell<'_> {
    Cell::Formula(value)
}
