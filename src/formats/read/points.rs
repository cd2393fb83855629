//! The points of a sweep from a table.

use super::cell::are_placeholders;
use super::rates::{check_first_row, column_names, doubt_mixed_fractions};
use super::table::{Delimiter, Table};
use crate::formula::canonical_name;
use crate::reading::Reading;
use crate::sweep::{Axis, OptionalQuantity, Variable};
use crate::{Result, memory};

/// Columns that a file of points may have beside its variables: row numbers, and a sweep's results.
const PASSED_OVER: [&str; 16] = [
    "id",
    "index",
    "point",
    "unnamed: 0",
    "gap",
    "normalized_gap",
    "relaxation_time",
    "diagonalizable",
    "agrees_with_exact",
    "gap_error",
    "condition",
    "failure_bound",
    "second_modulus",
    "absolute_gap",
    "timescale",
    "period",
];
/// How the names of further such columns start.
const PASSED_OVER_STARTS: [&str; 3] = ["eigenvalue_", "multiplicity_", "imaginary_"];

/// The points in the variables of a model, or in these `parameters` of a matrix.
pub(crate) fn parse(text: &str, parameters: Option<&[String]>) -> Result<Reading<Axis>> {
    let is_parameter =
        |name: &str| parameters.is_some_and(|names| names.contains(&canonical_name(name)));
    let mut table = point_table(text, |name| {
        is_parameter(name) || Variable::named(name).is_ok()
    })?;
    check_first_row(&table)?;
    doubt_mixed_fractions(&mut table);

    let names = column_names(&table)
        .filter(|names| !are_placeholders(names))
        .unwrap_or_else(|| (0..table.width()).map(|j| format!("x{j}")).collect());
    let (unused, used): (Vec<usize>, Vec<usize>) = (0..names.len())
        .partition(|&column| is_passed_over(&names[column]) && !is_parameter(&names[column]));

    let count = table.height() * used.len();
    memory::require((size_of::<f64>() * count) as f64, "the points")?;
    let mut values = Vec::with_capacity(count);
    for row in table.rows() {
        let row = row?;
        for &column in &used {
            values.push(row.read(column, |cell| table.marks.number(cell))?.value);
        }
    }

    let variables: Vec<&String> = used.iter().map(|&column| &names[column]).collect();
    let axis = match parameters {
        Some(_) => Axis::parameter_points(&variables, values)?,
        None => Axis::points(&variables, values)?,
    };
    Ok(table.into_reading(axis, &unused))
}

/// Lines like 0,5 are one column with decimal commas if one variable heads them, and else two columns.
fn point_table(text: &str, is_variable: impl Fn(&str) -> bool) -> Result<Table<'_>> {
    if Table::may_be_one_column(text)
        && let Ok(table) = Table::parse(text, Some(Delimiter::SEMICOLON))
        && column_names(&table).is_some_and(|names| is_variable(&names[0]))
    {
        return Ok(table);
    }
    Table::parse(text, None)
}

fn is_passed_over(name: &str) -> bool {
    let name = name.to_lowercase();
    PASSED_OVER.contains(&name.as_str())
        || OptionalQuantity::ALL
            .iter()
            .any(|quantity| quantity.name == name)
        || PASSED_OVER_STARTS
            .iter()
            .any(|start| name.starts_with(start))
}
