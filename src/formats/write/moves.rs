//! Writing a chain as a list of its moves.

use std::io::Write;

use super::table::{Cell, Column, TableFormat, TableWriter};
use crate::Result;
use crate::analysis::MatrixSpec;
use crate::error::bail;
use crate::matrix::{ChainKind, Convention, Direction, ParametricMatrix};

/// Writes `chain` as CSV, under the header `from,to,rate` or `from,to,probability`.
///
/// Parameters that are set have their values there. Fails for a matrix that is no chain.
pub fn write_moves(out: &mut dyn Write, chain: &MatrixSpec) -> Result<()> {
    let (convention, labels, order) = match chain
        .parametric()
        .filter(|matrix| !matrix.parameters().is_empty())
    {
        Some(matrix) => (
            by_sums(matrix, chain.by)?,
            matrix.labels().map(Vec::from),
            matrix.order(),
        ),
        None => {
            let subject = chain.clone().subject()?;
            let moves = subject.moves()?;
            moves.check_direction_for_mixing()?;
            (moves.chain, Some(subject.labels()), moves.order())
        }
    };

    let labels = labels.unwrap_or_else(|| (1..=order).map(|number| number.to_string()).collect());

    let is_generator = convention.kind == ChainKind::Generator;
    let names = [
        "from",
        "to",
        if is_generator { "rate" } else { "probability" },
    ];
    let writer = TableWriter::new(TableFormat::Csv, names.map(Column::text).to_vec(), 0)?;
    out.write_all(&writer.header("", &())?)?;

    let mut is_named = vec![false; order];
    let mut write = |from: usize, to: usize, text: &str| {
        let mut bytes = Vec::new();
        writer.row(
            0,
            &[
                Cell::Text(&labels[from]),
                Cell::Text(&labels[to]),
                Cell::Formula(&text),
            ],
            &mut bytes,
        );
        out.write_all(&bytes)
    };
    chain.matrix().for_each_text(|row, column, text| {
        if row != column || !is_generator {
            let from = convention.direction.line(row, column);
            write(from, row + column - from, text)?;
            is_named[row] = true;
            is_named[column] = true;
        }
        Ok(())
    })?;

    // A state with no move at all must still be there.
    for state in (0..order).filter(|&state| !is_named[state]) {
        write(state, state, "0")?;
    }
    Ok(())
}

/// How `matrix` is a chain, by its sums alone: the signs depend on the parameters.
fn by_sums(matrix: &ParametricMatrix, by: Option<Direction>) -> Result<Convention> {
    let by = matrix
        .is_list_of_moves()
        .then_some(Direction::Columns)
        .or(by);
    let sample = matrix.in_general_position()?;
    let mut fitting = Vec::new();
    for kind in [ChainKind::Generator, ChainKind::Transition] {
        for direction in [Direction::Columns, Direction::Rows] {
            let convention = Convention { kind, direction };
            if by.is_none_or(|by| by == direction)
                && sample
                    .misses(Some(convention))?
                    .iter()
                    .all(|&miss| miss == 0.0)
            {
                fitting.push(convention);
            }
        }
    }
    match fitting[..] {
        [] => bail!(
            Input,
            "neither the rows nor the columns sum to 0 or to 1, so the matrix has no moves to list; write it as a matrix instead"
        ),
        [_, _, ..] if sample != sample.transposed()? => bail!(
            Input,
            "both the rows and the columns have the sums of a chain; give --by rows or --by columns"
        ),
        [first, ..] => Ok(first),
    }
}
