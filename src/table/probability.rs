//! Stationary laws, mixing, coupling, samples and paths.

use serde_json::json;

use super::{Table, Tabular, numbers};
use crate::analysis::{
    CouplingResult, MixingResult, MovesResult, SampleResult, SimulationResult, StationaryResult,
};
use crate::formats::{Cell, Column};
use crate::sweep::{MixingCurve, MixingCurves};

impl Tabular for StationaryResult {
    fn table(&self) -> Table<'_> {
        let mut columns = vec![Column::text("state"), Column::number("probability")];
        if let Some(first) = self.states.iter().next() {
            columns.extend(first.class.map(|_| Column::number("class")));
            columns.extend(first.exact.map(|_| Column::text("exact")));
            columns.extend(first.formula.map(|_| Column::text("expression")));
        }

        let table = Table::new(&self.summary, columns, self.states.count(), |emit| {
            for entry in self.states.iter() {
                let class = |class: Option<usize>| {
                    class.map_or(Cell::Missing, |class| Cell::Count(class as u64))
                };
                let mut cells = vec![Cell::from(&entry.state), Cell::Real(entry.probability)];
                cells.extend(entry.class.map(class));
                cells.extend(entry.exact.as_ref().map(|exact| Cell::Formula(exact)));
                cells.extend(
                    entry
                        .formula
                        .as_ref()
                        .map(|formula| Cell::Formula(&formula.expression)),
                );
                emit(&cells)?;
            }
            Ok(())
        });
        table.under("states")
    }
}

impl Tabular for MixingResult {
    fn table(&self) -> Table<'_> {
        let about = json!({
            "method": self.method,
            "from": self.from,
            "starts": self.starts,
            "lower_bound": self.lower_bound,
            "epsilon": self.epsilon,
            "mixing_time": self.mixing_time,
            "error_bound": self.error_bound,
        });
        let mut curves = vec![("time", &self.times[..]), ("distance", &self.distance[..])];
        curves.extend(
            self.coupling_bound
                .as_deref()
                .map(|bound| ("coupling_bound", bound)),
        );
        Table::of_curves(&about, curves)
    }
}

/// The rows of one curve after those of the other, each after its varied value.
impl Tabular for MixingCurves {
    fn table(&self) -> Table<'_> {
        let table = |curve: &'_ MixingCurve| {
            let mut about = curve.mixing.table().about;
            about[&curve.varied.0] = json!(curve.varied.1);
            about
        };
        let about: Vec<_> = self.curves.iter().map(table).collect();
        let mut columns = vec![Column::number(&self.axis.name)];
        columns.extend(
            self.curves
                .iter()
                .take(1)
                .flat_map(|curve| curve.mixing.table().columns),
        );
        let rows = self
            .curves
            .iter()
            .map(|curve| curve.mixing.times.len())
            .sum();

        Table::new(&about, columns, rows, move |emit| {
            for curve in &self.curves {
                let value = [Cell::Real(curve.varied.1)];
                curve
                    .mixing
                    .table()
                    .for_each_row(&mut |cells| emit(&[&value[..], cells].concat()))?;
            }
            Ok(())
        })
    }
}

impl Tabular for CouplingResult {
    fn table(&self) -> Table<'_> {
        let about = json!({"method": self.method, "mean_time": self.mean.mean_time, "mean_steps": self.mean.mean_steps});
        let curves = self.law.iter().flat_map(|law| {
            [
                ("time", &law.times[..]),
                ("tail", &law.tail),
                ("density", &law.density),
            ]
        });
        Table::of_curves(&about, curves.collect())
    }
}

impl Tabular for MovesResult {
    fn table(&self) -> Table<'_> {
        let about = json!({"method": self.method, "coupling_time": self.coupling_time});
        Table::new(
            &about,
            numbers(["step", "move", "effective"]),
            self.moves.len(),
            |emit| {
                for ((step, &j), &effective) in (1..).zip(&self.moves).zip(&self.effective) {
                    emit(&[
                        Cell::Count(step),
                        Cell::Count(j as u64),
                        Cell::Flag(effective),
                    ])?;
                }
                Ok(())
            },
        )
    }
}

impl Tabular for SampleResult {
    fn table(&self) -> Table<'_> {
        let samples = self.samples.as_deref().unwrap_or_default();
        Table::new(
            &self.summary,
            vec![Column::text("state")],
            samples.len(),
            move |emit| {
                samples
                    .iter()
                    .try_for_each(|state| emit(&[Cell::State(state)]))
            },
        )
    }
}

impl Tabular for SimulationResult {
    fn table(&self) -> Table<'_> {
        let columns = vec![
            Column::number("time"),
            Column::number("move"),
            Column::text("state"),
        ];
        let table = Table::new(
            &self.summary,
            columns,
            self.summary.events as usize + 1,
            |emit| {
                emit(&[
                    Cell::Real(0.0),
                    Cell::Missing,
                    Cell::from(&self.summary.from),
                ])?;
                self.replay(&mut |time, j, state| {
                    emit(&[Cell::Real(time), Cell::Count(j as u64), Cell::from(state)])
                })
            },
        );
        table.under("path")
    }
}
