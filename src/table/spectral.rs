//! Eigenvalues, Jordan blocks and chains, and pseudospectra.

use serde_json::json;

use super::{Emit, Table, Tabular, numbers};
use crate::analysis::{JordanResult, PseudospectrumResult, SpectrumResult};
use crate::formats::{Cell, Column};
use crate::structure::Chain;
use crate::{Composition, Eigenvalue, Result, Root};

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
