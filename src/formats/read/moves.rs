//! A chain from a list of its moves, under the header `from,to,rate`, `from,to,probability` or `from,to,count`.
//!
//! Like M_n, the matrix is by columns: entry (to, from) is the rate of the move.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};

use super::cell;
use super::labels::lookalikes;
use super::marked;
use super::number::{Marks, is_numeric};
use super::table::{Cells, Delimiter, Line, Lines, read_cell, trim_end};
use crate::error::{bail, quoted};
use crate::matrix::{Origin, UserEntries, UserMatrix, Value};
use crate::reading::{Reading, Skipped, SkippedKind};
use crate::{Matrix, Result, memory};

/// The lines at the top among which the header is looked for.
const HEADER_LINES: usize = 50;
/// The length of the longest line that is tried as one.
const HEADER_BYTES: usize = 1000;
/// About the memory that a move takes while the list is read, with two new states.
pub(super) const BYTES_PER_MOVE: f64 = 300.0;
/// What the column of the weights may be called. Of several, the first counts.
const WEIGHTS: [&str; 3] = ["rate", "probability", "count"];
/// What other lists of entries call their first two columns.
const OTHER_ENDS: [[&str; 2]; 9] = [
    ["from", "to"],
    ["source", "target"],
    ["source", "destination"],
    ["origin", "destination"],
    ["start", "end"],
    ["src", "dst"],
    ["row", "col"],
    ["row", "column"],
    ["i", "j"],
];
/// What the refusal of a table adds, if its lines [`lack_header`].
pub(super) const HEADER_HINT: &str =
    "if the lines are moves, they need the header from,to,rate or from,to,probability";

/// The header of a list of moves. Columns count from 0.
pub(crate) struct Header {
    /// Its index among the lines.
    index: usize,
    delimiter: Delimiter,
    /// The cells that a row may have.
    width: usize,
    from: usize,
    to: usize,
    weight: usize,
    /// The weights are rates, and not probabilities or counts.
    is_generator: bool,
}

/// One row of the list, with its states numbered in order of first appearance.
pub(super) struct Move {
    pub(super) line: usize,
    pub(super) from: u32,
    pub(super) to: u32,
    pub(super) weight: Value,
}

impl Header {
    /// The header, if the `lines` are a list of moves. Refuses a list that does not say what its numbers are.
    pub(super) fn find(lines: &Lines<'_>) -> Result<Option<Self>> {
        let delimiters = lines.delimiters();
        for (index, line) in lines.list.iter().enumerate().take(HEADER_LINES) {
            if line.text.len() > HEADER_BYTES {
                continue;
            }
            for &delimiter in &delimiters {
                let names: Vec<String> = split(delimiter, line)
                    .iter()
                    .map(|name| name.to_lowercase())
                    .collect();
                let next_width = lines
                    .list
                    .get(index + 1)
                    .map(|next| split(delimiter, next).len());
                if let Some(header) = Self::of(&names, index, delimiter, lines)? {
                    return Ok(Some(header));
                }
                // R numbers the rows below such a header.
                let fits = [Some(names.len()), Some(names.len() + 1)].contains(&next_width);
                if fits && heads_other_list(&names) {
                    bail!(
                        Input,
                        "line {}: {} heads a list of entries, not a matrix; head a chain's moves from,to,rate or from,to,probability, or save it as Matrix Market",
                        line.number,
                        quoted(line.text)
                    );
                }
            }
        }

        let comment = lines.comment_above(lines.list[0]);
        let names: Vec<String> = comment.iter().map(|word| word.to_lowercase()).collect();
        if heads_other_list(&names) && lack_header(lines) {
            bail!(
                Input,
                "the comment above line {} heads a list of entries, not a matrix; {HEADER_HINT}, with no #",
                lines.list[0].number
            );
        }
        Ok(None)
    }

    /// The header with these lower-case `names`, if they are those of one.
    fn of(
        names: &[String],
        index: usize,
        delimiter: Delimiter,
        lines: &Lines<'_>,
    ) -> Result<Option<Self>> {
        let column = |wanted: &str| names.iter().position(|name| name == wanted);
        let (Some(from), Some(to)) = (column("from"), column("to")) else {
            return Ok(None);
        };
        let Some(weight) = WEIGHTS.into_iter().find_map(column) else {
            return Ok(None);
        };

        // A title such as "rate from row to column" has the three words too, but not side by side.
        if delimiter == Delimiter::Spaces && (to != from + 1 || weight != to + 1) && names.len() > 3
        {
            return Ok(None);
        }
        let line = lines.list[index].number;
        let is_known =
            |name: &&String| ["from", "to", "rate", "probability"].contains(&name.as_str());
        if names.iter().filter(is_known).count() > 3 {
            bail!(
                Input,
                "line {line} has more than one column for from, to, or the rate or probability; keep one of each"
            );
        }
        let rows = &lines.list[index + 1..];

        // R and pandas number the rows, and give that column no name. In print, the header is indented for it.
        let is_printed = delimiter == Delimiter::Spaces && lines.list[index].text.starts_with(' ');
        let is_numbered = |(count, row): (usize, &Line<'_>)| {
            let cells = split(delimiter, row);
            cells.len() == names.len() + 1
                && cells[0].parse() == Ok(count)
                && (is_printed || row.text.starts_with('"'))
        };
        let counts_from = |first: usize| (first..).zip(rows).all(is_numbered);
        let shift = usize::from(!rows.is_empty() && (counts_from(0) || counts_from(1)));
        Ok(Some(Self {
            index,
            delimiter,
            width: names.len() + shift,
            from: from + shift,
            to: to + shift,
            weight: weight + shift,
            is_generator: names[weight] == "rate",
        }))
    }

    /// The cells of a row, with an empty one for each that is missing at its end.
    fn cells<'a>(&self, line: &Line<'a>) -> Result<Cells<'a>> {
        let leading = self.from.max(self.to).max(self.weight);
        let mut cells = self.delimiter.split_after(line.text, leading);
        trim_end(&mut cells);
        if cells.len() > self.width {
            bail!(
                Input,
                "line {} has {} cells, where the header has {}; put quotes around a cell that holds the delimiter",
                line.number,
                cells.len(),
                self.width
            );
        }
        cells.resize(self.width, Cow::Borrowed(""));
        Ok(cells)
    }

    /// The states in `line`, from the left, if it has the cells of a move.
    fn states<'a>(&self, line: &Line<'a>) -> Option<marked::States<'a>> {
        let cells = self.cells(line).ok()?;
        let columns = [self.from.min(self.to), self.from.max(self.to)];
        cell::may_be_entry(&cells[self.weight]).then(|| columns.map(|column| cells[column].clone()))
    }

    /// Puts the moves that look like comments back among the `lines`. Fails if the list is still empty.
    fn complete(&self, lines: &mut Lines<'_>) -> Result<()> {
        let own = lines.list[self.index].number;
        let first_below = lines.comments.partition_point(|line| line.number < own);
        let rows = &lines.list[self.index + 1..];
        let restored = marked::moves(rows, &lines.comments[first_below..], |line| {
            self.states(line)
        })?;

        if rows.is_empty() && restored.is_empty() {
            bail!(
                Input,
                "line {own} heads a list of moves that is empty; add a row for each move"
            );
        }
        lines.restore(restored);
        Ok(())
    }
}

fn split<'a>(delimiter: Delimiter, line: &Line<'a>) -> Cells<'a> {
    let mut cells = delimiter.split(line.text);
    trim_end(&mut cells);
    cells
}

/// Whether the lower-case `names` head a list like `source,target,weight`. The columns `i,j,k` do not.
fn heads_other_list(names: &[String]) -> bool {
    let names: Vec<&str> = names
        .iter()
        .skip_while(|name| name.is_empty())
        .map(|name| name.trim_start_matches("state").trim_end_matches("state"))
        .map(|name| name.trim_matches(['_', '.', ' ']))
        .collect();
    matches!(names[..], [first, second, third] if OTHER_ENDS.contains(&[first, second]) && third != "k")
}

/// Whether the `lines` at the top look like moves: two names or two whole numbers, and then an entry.
pub(super) fn lack_header(lines: &Lines<'_>) -> bool {
    let is_name = |cell: &str| cell.starts_with(char::is_alphabetic);
    let is_whole = |cell: &str| cell.parse::<u64>().is_ok();
    let is_move = |delimiter: Delimiter, line: &Line<'_>| match &split(delimiter, line)[..] {
        [from, to, weight] => {
            let are_states = (is_name(from) && is_name(to)) || (is_whole(from) && is_whole(to));
            are_states && cell::may_be_entry(weight)
        }
        _ => false,
    };

    Delimiter::ALL.into_iter().any(|delimiter| {
        let mut top = lines.list.iter().take(HEADER_LINES);
        top.all(|line| line.text.len() <= HEADER_BYTES && is_move(delimiter, line))
    })
}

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

/// A rate or a probability. Only a generator's diagonal, which `is_idle`, may be negative.
pub(super) fn read_weight(
    cell: &str,
    marks: Marks,
    origin: Origin,
    is_idle: bool,
) -> Result<Value> {
    let weight = cell::entry(cell, marks, origin)?;
    if matches!(&weight, Value::Number(number) if number.value < 0.0) && !is_idle {
        bail!(
            Input,
            "{} is negative; the rate or probability of a move is 0 or more",
            quoted(cell)
        );
    }
    Ok(weight)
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

/// The entries of the matrix of the `moves`, whose k-th state is the one numbered `order[k]`.
pub(super) fn assemble(
    moves: Vec<Move>,
    order: &[usize],
    is_generator: bool,
) -> Result<UserEntries> {
    Matrix::check_shape(order.len() as u64, order.len() as u64)?;
    let mut index_of = vec![0; order.len()];
    for (index, &state) in order.iter().enumerate() {
        index_of[state] = index as u32;
    }

    // Each rate also stands on the diagonal with the opposite sign, where duplicates are summed exactly.
    let count = moves.len();
    let mut entries = UserEntries::zeroed(if is_generator { 2 * count } else { count })?;
    for (at, step) in moves.into_iter().enumerate() {
        let column = index_of[step.from as usize];
        if is_generator {
            entries.set(count + at, column, column, step.weight.negated())?;
        }
        entries.set_move(at, index_of[step.to as usize], column, step.weight)?;
    }
    Ok(entries)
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
