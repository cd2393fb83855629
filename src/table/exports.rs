//! The table that each result writes to a file.

use serde_json::json;

use super::{Emit, Table};
use crate::analysis::{
    CharacteristicPolynomial, CouplingResult, ExceptionalResult, JordanResult, MixingResult,
    MovesResult, PseudospectrumResult, SampleResult, SimulationResult, SpectrumResult,
    StationaryResult, SymbolicJordan, SymbolicLaw, SymbolicSpectrum,
};
use crate::formats::{Cell, Column};
use crate::structure::Chain;
use crate::sweep::{MixingCurve, MixingCurves};
use crate::{Composition, Eigenvalue, Result, Root};

/// A result that has a table.
pub trait Tabular {
    /// Its table.
    fn table(&self) -> Table<'_>;
}

fn numbers<const N: usize>(names: [&str; N]) -> Vec<Column> {
    names.map(Column::number).to_vec()
}

impl Tabular for SpectrumResult {
    fn table(&self) -> Table<'_> {
        let found = &self.spectrum;
        let about = json!({"method": found.method, "evidence": found.evidence});
        match &found.roots {
            Some(roots) => of_roots(&about, roots),
            None => of_eigenvalues(&about, &found.eigenvalues, &[]),
        }
    }
}

impl Tabular for JordanResult {
    fn table(&self) -> Table<'_> {
        let found = &self.structure;
        let about = json!({"method": found.method, "evidence": found.evidence});
        of_eigenvalues(&about, &found.eigenvalues, &["size", "count"])
    }
}

/// One row for each eigenvalue, or with the columns `of_blocks` for each size of its blocks.
fn of_eigenvalues<'a>(
    about: &serde_json::Value,
    eigenvalues: &'a [Eigenvalue],
    of_blocks: &[&str],
) -> Table<'a> {
    let mut columns = vec![
        Column::text("name"),
        Column::number("re"),
        Column::number("im"),
        Column::text("exact"),
        Column::number("multiplicity"),
    ];
    columns.extend(of_blocks.iter().copied().map(Column::number));
    let rows = eigenvalues
        .iter()
        .map(|eigenvalue| eigenvalue.blocks.len().max(1))
        .sum();
    Table::new(about, columns, rows, move |emit| {
        eigenvalues
            .iter()
            .try_for_each(|eigenvalue| emit_rows(eigenvalue, emit))
    })
}

fn emit_rows(eigenvalue: &Eigenvalue, emit: &mut Emit<'_>) -> Result<()> {
    let name = eigenvalue.names.join(" = ");
    let start = [
        if name.is_empty() {
            Cell::Missing
        } else {
            Cell::Formula(&name)
        },
        Cell::Real(eigenvalue.re),
        Cell::Real(eigenvalue.im),
        eigenvalue
            .exact
            .as_ref()
            .map_or(Cell::Missing, |exact| Cell::Formula(exact)),
        Cell::Count(eigenvalue.multiplicity),
    ];
    if eigenvalue.blocks.is_empty() {
        return emit(&start);
    }

    for blocks in &eigenvalue.blocks {
        let end = [Cell::Count(blocks.size as u64), Cell::Count(blocks.count)];
        emit(&[&start[..], &end].concat())?;
    }
    Ok(())
}

/// The columns of eigenvalues, with no multiplicity, and the largest block.
fn of_roots<'a>(about: &serde_json::Value, roots: &'a [Root]) -> Table<'a> {
    let columns = of_eigenvalues(about, &[], &["largest_block"]).columns;
    Table::new(about, columns, roots.len(), move |emit| {
        for root in roots {
            let exact = root
                .exact
                .as_ref()
                .map_or(Cell::Missing, |exact| Cell::Formula(exact));
            let block = Cell::Count(root.largest_block as u64);
            emit(&[
                Cell::Missing,
                Cell::Real(root.re),
                Cell::Real(root.im),
                exact,
                Cell::Missing,
                block,
            ])?;
        }
        Ok(())
    })
}

impl Tabular for SymbolicLaw {
    fn table(&self) -> Table<'_> {
        let columns = vec![
            Column::text("state"),
            Column::number("class"),
            Column::text("expression"),
        ];
        let table = Table::new(&self.summary, columns, self.states.len(), |emit| {
            for entry in &self.states {
                emit(&[
                    Cell::from(&entry.state),
                    (entry.class).map_or(Cell::Missing, |class| Cell::Count(class as u64)),
                    Cell::Formula(&entry.formula.expression),
                ])?;
            }
            Ok(())
        });
        table.under("states")
    }
}

impl Tabular for SymbolicSpectrum {
    fn table(&self) -> Table<'_> {
        let about = json!({
            "method": self.method,
            "parameters": self.parameters,
            "other_degree": self.other_degree,
            "evidence": self.evidence,
        });
        let columns = vec![Column::text("eigenvalue"), Column::number("multiplicity")];
        Table::new(&about, columns, self.eigenvalues.len(), |emit| {
            for own in &self.eigenvalues {
                emit(&[
                    Cell::Formula(&own.expression),
                    Cell::Count(own.multiplicity),
                ])?;
            }
            Ok(())
        })
    }
}

impl Tabular for SymbolicJordan {
    /// One row for each size of block of each linear eigenvalue.
    fn table(&self) -> Table<'_> {
        let about = json!({
            "method": self.method,
            "parameters": self.parameters,
            "other_eigenvalues": self.other_eigenvalues,
            "evidence": self.evidence,
        });
        let mut columns = vec![Column::text("eigenvalue")];
        columns.extend(numbers(["multiplicity", "size", "count"]));
        let rows = self.eigenvalues.iter().map(|own| own.blocks.len()).sum();
        Table::new(&about, columns, rows, |emit| {
            for own in &self.eigenvalues {
                for blocks in &own.blocks {
                    emit(&[
                        Cell::Formula(&own.expression),
                        Cell::Count(own.multiplicity),
                        Cell::Count(blocks.size as u64),
                        Cell::Count(blocks.count),
                    ])?;
                }
            }
            Ok(())
        })
    }
}

impl Tabular for CharacteristicPolynomial {
    fn table(&self) -> Table<'_> {
        let about = json!({
            "method": self.method,
            "parameters": self.parameters,
            "variable": self.variable,
            "evidence": self.evidence,
        });
        let mut columns = vec![Column::text("factor")];
        columns.extend(numbers(["degree", "multiplicity"]));
        Table::new(&about, columns, self.factors.len(), |emit| {
            for own in &self.factors {
                emit(&[
                    Cell::Formula(&own.expression),
                    Cell::Count(own.degree as u64),
                    Cell::Count(own.multiplicity),
                ])?;
            }
            Ok(())
        })
    }
}

impl Tabular for ExceptionalResult {
    fn table(&self) -> Table<'_> {
        let about = json!({
            "method": self.method,
            "parameter": self.parameter,
            "generic": self.generic,
            "complete": self.complete,
            "evidence": self.evidence,
        });
        let mut columns = numbers(["value", "error"]);
        columns.extend(["exact", "kind", "diagonalizable"].map(Column::text));
        columns.extend(numbers([
            "distinct_eigenvalues",
            "minimal_polynomial_degree",
        ]));

        Table::new(&about, columns, self.points.len(), |emit| {
            let count = |count: Option<usize>| {
                count.map_or(Cell::Missing, |count| Cell::Count(count as u64))
            };
            for point in &self.points {
                emit(&[
                    Cell::Real(point.value),
                    Cell::Real(point.error),
                    point
                        .exact
                        .as_ref()
                        .map_or(Cell::Missing, |exact| Cell::Formula(exact)),
                    Cell::Text(json!(point.kind).as_str().unwrap_or_default()),
                    point
                        .outline
                        .diagonalizable
                        .map_or(Cell::Missing, Cell::Flag),
                    count(point.outline.distinct_eigenvalues),
                    count(point.outline.minimal_polynomial_degree),
                ])?;
            }
            Ok(())
        })
    }
}

impl Tabular for Chain {
    fn table(&self) -> Table<'_> {
        let order = self.vectors[0].len();
        let mut columns = vec![Column::text("state")];
        columns.extend((1..=self.vectors.len()).map(|k| Column::number(format!("v{k}"))));
        Table::new(&json!({"chain": self}), columns, order, move |emit| {
            for rank in 0..order {
                let state = Composition::from_rank(order.ilog2() as usize + 1, rank as u64)?;
                let mut cells = vec![Cell::State(&state)];
                // Adding 0 turns −0 into 0.
                cells.extend(
                    self.vectors
                        .iter()
                        .map(|vector| Cell::Real(vector[rank] + 0.0)),
                );
                emit(&cells)?;
            }
            Ok(())
        })
    }
}

impl Tabular for PseudospectrumResult {
    fn table(&self) -> Table<'_> {
        let grid = &self.grid;
        Table::new(
            &self.summary,
            numbers(["re", "im", "sigma_min"]),
            grid.re.len() * grid.im.len(),
            |emit| {
                for ((row, column), &sigma) in grid.sigma_min.indexed_iter() {
                    emit(&[grid.re[column], grid.im[row], sigma].map(Cell::Real))?;
                }
                Ok(())
            },
        )
    }
}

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
