//! A chain from a list of its moves, under the header `from,to,rate`, `from,to,probability` or `from,to,count`.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};

use super::cell;
use super::labels::lookalikes;
use super::moves_header::Header;
use super::moves_matrix::{BYTES_PER_MOVE, Move, assemble, read_weight};
use super::number::{Marks, is_numeric};
use super::table::{Cells, Delimiter, Lines, read_cell};
use crate::error::{bail, quoted};
use crate::matrix::{Origin, UserMatrix};
use crate::reading::{Reading, Skipped, SkippedKind};
use crate::{Result, memory};

/// The states that a list has named so far.
#[derive(Default)]
struct States<'a> {
    names: Vec<Cow<'a, str>>,
    numbers: HashMap<Cow<'a, str>, u32>,
}

impl<'a> States<'a> {
    /// The number of the state in this `column` of a row, from 0 in order of first appearance.
    fn number(&mut self, cells: &Cells<'a>, line: usize, column: usize) -> Result<u32> {
        let mut name = cells[column].clone();
        if name.is_empty() {
            bail!(
                Input,
                "line {line}, column {}: the cell is empty; name the state, in quotes if it starts with #",
                column + 1
            );
        }
        // pandas writes the state 3 as 3.0 in a column of floats.
        if let Some(whole) = name
            .strip_suffix(".0")
            .filter(|whole| whole.parse::<i64>().is_ok())
        {
            name = whole.to_owned().into();
        }

        let next = self.names.len() as u32;
        let number = *self.numbers.entry(name.clone()).or_insert(next);
        if number == next {
            self.names.push(name);
        }
        Ok(number)
    }

    /// The states' numbers in their final order: numeric if all names are numbers, and else as they came.
    fn in_order(&self, marks: Marks) -> Vec<usize> {
        let mut order: Vec<usize> = (0..self.names.len()).collect();
        let value = |name: &Cow<'_, str>| {
            is_numeric(name)
                .then(|| marks.number(name).ok())
                .flatten()
                .map(|number| number.value)
        };
        if let Some(values) = self.names.iter().map(value).collect::<Option<Vec<f64>>>() {
            order.sort_by(|&a, &b| values[a].total_cmp(&values[b]));
        }
        order
    }
}

/// Reads the list below `header`. Linear in its size, apart from sorting states and short columns.
pub(crate) fn parse(mut lines: Lines<'_>, header: &Header) -> Result<Reading<UserMatrix>> {
    header.complete(&mut lines)?;
    let rows = &lines.list[header.index + 1..];
    memory::require(BYTES_PER_MOVE * rows.len() as f64, "the list of moves")?;

    let mut marks = Marks::new(header.delimiter == Delimiter::SEMICOLON);
    for line in rows {
        marks.notice(&header.cells(line)?[header.weight]);
    }

    let mut states = States::default();
    let mut moves = Vec::with_capacity(rows.len());
    let mut loops = Skipped::new(SkippedKind::Loops, 0, None);
    for line in rows {
        let cells = header.cells(line)?;
        let from = states.number(&cells, line.number, header.from)?;
        let to = states.number(&cells, line.number, header.to)?;
        let is_idle = from == to && header.is_generator;
        let origin = Origin::Line {
            line: line.number,
            column: header.weight + 1,
        };
        let weight = read_cell(
            &cells[header.weight],
            line.number,
            header.weight + 1,
            |cell| read_weight(cell, marks, origin, is_idle),
        )?;

        if is_idle {
            for column in [header.from, header.to, header.weight] {
                loops.add(line.number, &cells[column]);
            }
        } else {
            moves.push(Move {
                line: line.number,
                from,
                to,
                weight,
            });
        }
    }

    let mut notes = Vec::from_iter(note_on_repeats(&moves, &states));
    if let Some([first, second]) = lookalikes(&states.names) {
        notes.push(format!(
            "{} and {} were taken for two states; if they are one, spell them alike",
            quoted(first),
            quoted(second)
        ));
    }
    let mut skipped = skipped(&lines, header)?;
    if loops.cells > 0 {
        notes.push(format!(
            "line {}: moves from a state to itself were left out; the diagonal follows from the other rates",
            loops.line
        ));
        skipped.push(loops);
    }

    let order = states.in_order(marks);
    let entries = assemble(moves, &order, header.is_generator)?;
    let weights = rows
        .iter()
        .flat_map(|line| header.cells(line))
        .map(|mut cells| cells.swap_remove(header.weight));
    cell::check_fortran_exponents(&entries, weights)?;

    let labels = order
        .iter()
        .map(|&state| states.names[state].to_string())
        .collect();
    let content = entries.into_matrix(order.len(), Some(labels), true)?;
    Ok(Reading {
        skipped,
        notes,
        ..Reading::whole(content)
    })
}

fn note_on_repeats(moves: &[Move], states: &States<'_>) -> Option<String> {
    let mut seen = HashSet::with_capacity(moves.len());
    let repeat = moves
        .iter()
        .find(|step| !seen.insert((step.from, step.to)))?;
    Some(format!(
        "line {}: the move from {} to {} is listed again; repeated moves were added up",
        repeat.line,
        quoted(&states.names[repeat.from as usize]),
        quoted(&states.names[repeat.to as usize])
    ))
}

/// The titles, the header, and the columns beside the three that are read.
fn skipped(lines: &Lines<'_>, header: &Header) -> Result<Vec<Skipped>> {
    let mut skipped = Vec::new();
    for (index, line) in lines.list[..=header.index].iter().enumerate() {
        let kind = if index == header.index {
            SkippedKind::Header
        } else {
            SkippedKind::Title
        };
        skipped.push(Skipped::line(
            kind,
            line.number,
            &header.delimiter.split(line.text),
        ));
    }

    let is_other = |column: &usize| ![header.from, header.to, header.weight].contains(column);
    let mut others: Vec<(usize, Skipped)> = (0..header.width)
        .filter(is_other)
        .map(|column| {
            (
                column,
                Skipped::new(SkippedKind::Remarks, 0, Some(column + 1)),
            )
        })
        .collect();
    if !others.is_empty() {
        for line in &lines.list[header.index + 1..] {
            let cells = header.cells(line)?;
            for (column, remarks) in &mut others {
                remarks.add(line.number, &cells[*column]);
            }
        }
    }
    skipped.extend(
        others
            .into_iter()
            .map(|(_, remarks)| remarks)
            .filter(|remarks| remarks.cells > 0),
    );
    Ok(skipped)
}
