//! Reading NIST's Matrix Market files, in parallel and straight into the matrix's buffers.
//!
//! The crates that we know of refuse ordinary files, or panic on a bad index.

use rayon::prelude::*;

use super::market_header::{Header, Symmetry, is_content};
use crate::error::{bail, quoted};
use crate::formats::read::number;
use crate::formats::read::text::trim;
use crate::matrix::{Coordinates, Correction, Number, Spelling};
use crate::{Matrix, Result, memory};

/// About how many bytes one task parses.
const BYTES_PER_TASK: usize = 1 << 20;
/// The most digits that an index has.
const INDEX_DIGITS: usize = 10;

/// What one line holds. In the array layout, its row and column are found later.
struct Entry {
    row: u32,
    column: u32,
    number: Number,
}

/// Whole lines of the file, and a slot for the entry of each.
struct Task<'a> {
    /// All text that precedes these lines.
    before: &'a str,
    text: &'a str,
    /// The index of the first slot among those of all tasks.
    first_slot: usize,
    columns: &'a mut [u32],
    rows: &'a mut [u32],
    values: &'a mut [f64],
    spellings: &'a mut [u16],
}

/// What a task has found beside the contents of its slots.
struct Filled {
    slots: std::ops::Range<usize>,
    /// In the array layout, the `row` of each is for now the index of its entry within the task.
    corrections: Vec<Correction>,
}

pub(crate) fn parse(text: &str) -> Result<Matrix> {
    let header = Header::parse(text)?;
    let mut entries = read_entries(text, header)?;
    if entries.len() as u64 != header.entries {
        bail!(
            Input,
            "the header announces {} entries, and the file holds {}; is it whole?",
            header.entries,
            entries.len()
        );
    }

    if !header.is_coordinate {
        place_array(&mut entries, header);
    }
    if header.symmetry != Symmetry::General {
        let is_skew = header.symmetry == Symmetry::Skew;
        check_one_triangle(&entries, is_skew)?;
        entries.mirror(is_skew)?;
    }
    entries.into_matrix(header.order)
}

/// Gives the entries of the array layout their places, which run down the columns.
fn place_array(entries: &mut Coordinates, header: Header) {
    let order = header.order as u32;
    let mut at = 0;
    for column in 0..order {
        let first_row = match header.symmetry {
            Symmetry::General => 0,
            Symmetry::Symmetric => column,
            Symmetry::Skew => column + 1,
        };
        for row in first_row..order {
            entries.columns[at] = column;
            entries.rows[at] = row;
            at += 1;
        }
    }

    for correction in &mut entries.corrections {
        let at = correction.row as usize;
        correction.row = entries.rows[at];
        correction.column = entries.columns[at];
    }
}

/// Refuses an entry that is listed with its mirror image, or on the diagonal of a skew matrix.
fn check_one_triangle(entries: &Coordinates, is_skew: bool) -> Result<()> {
    memory::require(16.0 * entries.len() as f64, "the entries of the file")?;
    let mut images: Vec<(u32, u32)> = entries
        .iter()
        .filter(|&(column, row, _)| column > row)
        .map(|(column, row, _)| (row, column))
        .collect();
    images.sort_unstable();

    for (column, row, value) in entries.iter() {
        let is_twice = images.binary_search(&(column, row)).is_ok();
        if is_twice || is_skew && row == column && value != 0.0 {
            bail!(
                Input,
                "the entry ({}, {}) does not fit the symmetry in the banner, which lists one triangle only; change it to general",
                row + 1,
                column + 1
            );
        }
    }
    Ok(())
}

/// Parses the lines below the header. Memory follows the lines, not what the header announces.
fn read_entries(text: &str, header: Header) -> Result<Coordinates> {
    let pieces = cut_at_lines(text, header.length);
    let line_counts: Vec<usize> = pieces
        .par_iter()
        .map(|piece| count_lines(&text[piece.clone()]))
        .collect();
    let mut entries = Coordinates::zeroed(line_counts.iter().sum())?;

    let mut columns = &mut entries.columns[..];
    let mut rows = &mut entries.rows[..];
    let mut values = &mut entries.values[..];
    let mut spellings = &mut entries.spellings[..];
    let mut tasks = Vec::new();
    let mut first_slot = 0;
    for (piece, count) in pieces.into_iter().zip(line_counts) {
        tasks.push(Task {
            before: &text[..piece.start],
            text: &text[piece],
            first_slot,
            columns: columns.split_off_mut(..count).unwrap_or_default(),
            rows: rows.split_off_mut(..count).unwrap_or_default(),
            values: values.split_off_mut(..count).unwrap_or_default(),
            spellings: spellings.split_off_mut(..count).unwrap_or_default(),
        });
        first_slot += count;
    }
    let outcomes: Vec<Result<Filled>> = tasks
        .into_par_iter()
        .map(|task| task.fill(header))
        .collect();

    let mut used = Vec::new();
    let mut entries_before = 0;
    for outcome in outcomes {
        let Filled {
            slots,
            mut corrections,
        } = outcome?;
        if !header.is_coordinate {
            for correction in &mut corrections {
                correction.row += entries_before as u32;
            }
        }
        entries.corrections.append(&mut corrections);
        entries_before += slots.len();
        used.push(slots);
    }
    entries.keep(&used);
    Ok(entries)
}

/// Ranges of whole lines, one for each task, from byte `start` on.
fn cut_at_lines(text: &str, mut start: usize) -> Vec<std::ops::Range<usize>> {
    let mut pieces = Vec::new();
    while start < text.len() {
        let earliest = text.len().min(start + BYTES_PER_TASK);
        let line_end = memchr::memchr(b'\n', &text.as_bytes()[earliest..]);
        let end = line_end.map_or(text.len(), |at| earliest + at + 1);
        pieces.push(start..end);
        start = end;
    }
    pieces
}

fn count_lines(text: &str) -> usize {
    memchr::memchr_iter(b'\n', text.as_bytes()).count() + usize::from(!text.ends_with('\n'))
}

impl Task<'_> {
    fn fill(self, header: Header) -> Result<Filled> {
        let mut corrections = Vec::new();
        let mut rest = self.text;
        let mut count = 0;

        for line_number in 1..=self.values.len() {
            if let Some(entry) = plain_entry(rest.as_bytes(), header) {
                self.columns[count] = entry.column;
                self.rows[count] = entry.row;
                self.values[count] = entry.value;
                self.spellings[count] = entry.spelling.pack();
                rest = &rest[entry.length..];
                count += 1;
                continue;
            }

            let line;
            (line, rest) = rest.split_once('\n').unwrap_or((rest, ""));
            if !is_content(line) {
                continue;
            }
            let Entry {
                row,
                column,
                number,
            } = any_entry(trim(line), header).map_err(|error| {
                error.at(format_args!(
                    "line {}",
                    self.before.lines().count() + line_number
                ))
            })?;
            self.columns[count] = column;
            self.rows[count] = row;
            self.values[count] = number.value;
            self.spellings[count] = number.spelling.pack();
            let row = if header.is_coordinate {
                row
            } else {
                count as u32
            };
            Correction::record(&mut corrections, row, column, number)?;
            count += 1;
        }
        Ok(Filled {
            slots: self.first_slot..self.first_slot + count,
            corrections,
        })
    }
}

/// An entry that is spelt as programs spell it, and the `length` of its line.
struct PlainEntry {
    row: u32,
    column: u32,
    value: f64,
    spelling: Spelling,
    length: usize,
}

/// The fast way: the entry at the start of `bytes`, if it is plain.
#[inline]
fn plain_entry(bytes: &[u8], header: Header) -> Option<PlainEntry> {
    if header.is_pattern {
        return None;
    }
    let mut at = 0;
    let mut row = 0;
    let mut column = 0;
    if header.is_coordinate {
        row = plain_index(bytes, &mut at, header.order)?;
        column = plain_index(bytes, &mut at, header.order)?;
    }

    let (value, length) = fast_float2::parse_partial::<f64, _>(&bytes[at..]).ok()?;
    let (digits, rest) = bytes[at..].split_at(length);
    let ending = match rest {
        [b'\n', ..] => 1,
        [b'\r', b'\n', ..] => 2,
        _ => return None,
    };
    if !value.is_normal() {
        return None;
    }
    let spelling = Spelling::of(digits, value)?;
    Some(PlainEntry {
        row,
        column,
        value,
        spelling,
        length: at + length + ending,
    })
}

/// The index at byte `at`, counted from 0, if one space follows it. Moves `at` past that space.
#[inline]
fn plain_index(bytes: &[u8], at: &mut usize, order: usize) -> Option<u32> {
    let end = *at + INDEX_DIGITS;
    let mut index = 0;
    while *at < end && bytes.get(*at)?.is_ascii_digit() {
        index = 10 * index + usize::from(bytes[*at] - b'0');
        *at += 1;
    }

    let is_plain = *bytes.get(*at)? == b' ' && (1..=order).contains(&index);
    *at += 1;
    is_plain.then(|| index as u32 - 1)
}

/// The slow way, which takes any spacing and any spelling, and names what is wrong.
fn any_entry(line: &str, header: Header) -> Result<Entry> {
    let index = |word: &str| match word.parse::<usize>() {
        Ok(index) if (1..=header.order).contains(&index) => Ok(index as u32 - 1),
        _ => bail!(
            Input,
            "the index {} is not from 1 to {}, the order in the header",
            quoted(word),
            header.order
        ),
    };
    let mut words = line
        .split_whitespace()
        .take_while(|word| !word.starts_with(['%', '#']));
    let words = [(); 4].map(|()| words.next());

    match (header.is_coordinate, header.is_pattern, words) {
        (true, false, [Some(row), Some(column), Some(value), None]) => Ok(Entry {
            column: index(column)?,
            row: index(row)?,
            number: number::parse(value)?,
        }),
        (true, true, [Some(row), Some(column), None, _]) => Ok(Entry {
            column: index(column)?,
            row: index(row)?,
            number: Number::integer(1),
        }),
        (false, _, [Some(value), None, ..]) => Ok(Entry {
            column: 0,
            row: 0,
            number: number::parse(value)?,
        }),
        _ => bail!(
            Input,
            "{} does not have the {} numbers that the banner calls for",
            quoted(line),
            2 * u8::from(header.is_coordinate) + u8::from(!header.is_pattern)
        ),
    }
}
