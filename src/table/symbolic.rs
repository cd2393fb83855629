//! What holds for all values of the parameters: formulas, and the special values.

use serde_json::json;

use super::{Table, Tabular, numbers};
use crate::analysis::{
    CharacteristicPolynomial, ExceptionalResult, SymbolicJordan, SymbolicLaw, SymbolicSpectrum,
};
use crate::formats::{Cell, Column};
use crate::{Outline, text};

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

    fn printed_table(&self) -> Table<'_> {
        match self.other_degree {
            0 => self.table(),
            others => self.table().closing_with("others, not linear", others),
        }
    }
}

impl Tabular for SymbolicJordan {
    /// One row for each size of block of each linear eigenvalue, and then of each group of others.
    fn table(&self) -> Table<'_> {
        let about = json!({
            "method": self.method,
            "parameters": self.parameters,
            "other_eigenvalues": self.other_eigenvalues,
            "evidence": self.evidence,
        });
        let mut columns = vec![Column::text("eigenvalue")];
        columns.extend(numbers(["multiplicity", "size", "count"]));
        let of_linear = self.eigenvalues.iter().map(|own| own.blocks.len());
        let of_others = self.other_eigenvalues.iter().map(|own| own.blocks.len());
        Table::new(&about, columns, of_linear.chain(of_others).sum(), |emit| {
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
            for others in &self.other_eigenvalues {
                let name = format!("each of {} others", others.count);
                let sizes = others.blocks.iter().map(|own| own.size as u64 * own.count);
                for blocks in &others.blocks {
                    emit(&[
                        Cell::Text(&name),
                        Cell::Count(sizes.clone().sum()),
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
            for point in &self.points {
                let [verdict, distinct, degree] = outline_cells(&point.outline);
                emit(&[
                    Cell::Real(point.value),
                    Cell::Real(point.error),
                    point
                        .exact
                        .as_ref()
                        .map_or(Cell::Missing, |exact| Cell::Formula(exact)),
                    Cell::Text(json!(point.kind).as_str().unwrap_or_default()),
                    verdict,
                    distinct,
                    degree,
                ])?;
            }
            Ok(())
        })
    }

    /// With short headings, and few enough digits to fit a page.
    fn printed_table(&self) -> Table<'_> {
        let mut columns = vec![Column::text(&self.parameter)];
        columns.extend((!self.complete).then(|| Column::number("error")));
        columns.extend(["what happens", "diagonalizable"].map(Column::text));
        columns.extend(numbers(["distinct", "degree"]));

        Table::new(&self.table().about, columns, self.points.len(), |emit| {
            for point in &self.points {
                let value = (point.exact.as_ref())
                    .map_or_else(|| text::rounded(point.value, 12), ToString::to_string);
                let error = text::rounded(point.error, 1);
                let kind = point.kind.to_string();

                let mut cells = vec![Cell::Formula(&value)];
                cells.extend((!self.complete).then_some(Cell::Formula(&error)));
                cells.push(Cell::Text(&kind));
                cells.extend(outline_cells(&point.outline));
                emit(&cells)?;
            }
            Ok(())
        })
    }
}

/// The verdict, the number of distinct eigenvalues, and the degree of the minimal polynomial.
fn outline_cells(outline: &Outline) -> [Cell<'static>; 3] {
    let count =
        |count: Option<usize>| count.map_or(Cell::Missing, |count| Cell::Count(count as u64));
    [
        outline.diagonalizable.map_or(Cell::Missing, Cell::Flag),
        count(outline.distinct_eigenvalues),
        count(outline.minimal_polynomial_degree),
    ]
}
