//! The header of a list of moves: where it stands, and which columns it names.

use std::borrow::Cow;

use super::table::{Cells, Delimiter, Line, Lines, trim_end};
use super::{cell, marked};
use crate::Result;
use crate::error::{bail, quoted};

/// The lines at the top among which the header is looked for.
const HEADER_LINES: usize = 50;
/// The length of the longest line that is tried as one.
const HEADER_BYTES: usize = 1000;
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
    pub(super) index: usize,
    pub(super) delimiter: Delimiter,
    /// The cells that a row may have.
    pub(super) width: usize,
    pub(super) from: usize,
    pub(super) to: usize,
    pub(super) weight: usize,
    /// The weights are rates, and not probabilities or counts.
    pub(super) is_generator: bool,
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
                        "line {}: {} heads a list of entries, not a matrix; for the moves of a chain, write the header from,to,rate or from,to,probability; for another matrix, save it as Matrix Market",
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
    pub(super) fn cells<'a>(&self, line: &Line<'a>) -> Result<Cells<'a>> {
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
    pub(super) fn complete(&self, lines: &mut Lines<'_>) -> Result<()> {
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
