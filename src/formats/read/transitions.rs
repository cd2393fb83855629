//! The `.tra` files of the model checkers PRISM and Storm: a line `from to weight` for each move, with states from 0.
//!
//! | Line | PRISM | Storm |
//! | --- | --- | --- |
//! | What it is | `# Transitions (CTMC)`, or nothing in older versions | `ctmc` |
//! | The numbers of states and of moves | `276 1120` | Nothing |
//! | A move | `0 8 10`, perhaps with the name of an action | `0 8 10` |

use super::moves_matrix::{BYTES_PER_MOVE, Move, assemble, read_weight};
use super::number::{Marks, is_numeric};
use super::table::{Line, read_cell};
use super::text::trim;
use crate::error::{bail, quoted};
use crate::matrix::{ChainKind, Origin, UserMatrix, Value};
use crate::reading::{Reading, Skipped, SkippedKind};
use crate::{Matrix, Result, limits, memory};

/// What Storm's first line may be.
const STORM_KINDS: [&str; 5] = ["dtmc", "ctmc", "mdp", "pomdp", "ma"];
/// Probabilities that were printed with six digits sum to 1 within this.
const SUM_TOLERANCE: f64 = 1e-5;
/// About the memory that a state takes, with its label.
const BYTES_PER_STATE: f64 = 100.0;
/// The lines at the top by which the format is known.
const SAMPLE_LINES: usize = 10;

/// The lines of `text` that are not blank, trimmed.
fn lines(text: &str) -> impl Iterator<Item = Line<'_>> + Clone {
    (1..)
        .zip(text.lines().map(trim))
        .map(|(number, text)| Line { number, text })
        .filter(|line| !line.text.is_empty())
}

/// The same without the comments.
fn data_lines(text: &str) -> impl Iterator<Item = Line<'_>> + Clone {
    lines(text).filter(|line| !line.text.starts_with('#'))
}

/// The kind of model in PRISM's comment at the top of `text`.
fn prism_kind(text: &str) -> Option<&str> {
    let mut comments = lines(text).take_while(|line| line.text.starts_with('#'));
    comments.find_map(|line| line.text.strip_prefix("# Transitions (")?.strip_suffix(')'))
}

fn is_storm_kind(line: &Line<'_>) -> bool {
    STORM_KINDS
        .iter()
        .any(|kind| kind.eq_ignore_ascii_case(line.text))
}

/// The numbers in `line`, if all its words are whole numbers.
fn counts(line: &Line<'_>) -> Option<Vec<u64>> {
    line.text
        .split_whitespace()
        .map(|word| word.parse().ok())
        .collect()
}

/// Whether `line` starts with two states, and goes on.
fn is_move(line: &Line<'_>) -> bool {
    let mut words = line.text.split_whitespace();
    let states = words
        .by_ref()
        .take(2)
        .filter(|word| word.parse::<u64>().is_ok());
    states.count() == 2 && words.next().is_some()
}

/// Whether `line` is `state choice target probability`, as in a decision process.
fn has_choice(line: &Line<'_>) -> bool {
    line.text.split_whitespace().nth(3).is_some_and(is_numeric)
}

/// Whether `text` is such a file by its own word. Fails if Storm's word may as well be the title of a square table.
pub(crate) fn is_declared(text: &str) -> Result<bool> {
    if prism_kind(text).is_some() {
        return Ok(true);
    }
    let mut lines = data_lines(text);
    let Some(kind) = lines.next().filter(is_storm_kind) else {
        return Ok(false);
    };
    let rows: Vec<Line<'_>> = lines.take(SAMPLE_LINES).collect();
    // The first may hold the numbers of states and of moves.
    if rows.len() < 2 || !rows[1..].iter().all(is_move) {
        return Ok(false);
    }

    let is_chain = kind.text.to_lowercase().ends_with("tmc");
    let starts_well = is_move(&rows[0]) || counts(&rows[0]).is_some();
    if !starts_well || is_chain && rows.iter().any(has_choice) {
        return Ok(false);
    }
    if is_chain && rows.len() == 3 && is_move(&rows[0]) {
        bail!(
            Input,
            "the file can be read two ways, as three moves or as a matrix of order 3 with a title; name it .tra, or remove line {}",
            kind.number
        );
    }
    Ok(true)
}

/// Whether `text` starts with the numbers of its states and its moves, and has that many moves.
pub(crate) fn is_counted(text: &str) -> bool {
    let mut lines = data_lines(text);
    let Some(&[states, moves]) = lines.next().and_then(|line| counts(&line)).as_deref() else {
        return false;
    };
    let is_inside = |line: Line<'_>| {
        let mut ends = line.text.split_whitespace().take(2);
        is_move(&line)
            && !has_choice(&line)
            && ends.all(|end| end.parse().is_ok_and(|end: u64| end < states))
    };
    moves > 0 && lines.clone().all(is_inside) && lines.count() as u64 == moves
}

/// What stands above the moves.
#[derive(Default)]
struct Preamble {
    kind: Option<ChainKind>,
    states: Option<u64>,
    moves: Option<u64>,
    /// One for each of its lines that is no comment.
    skipped: Vec<Skipped>,
}

impl Preamble {
    fn of(text: &str) -> Result<Self> {
        let mut preamble = Self::default();
        let mut lines = data_lines(text).peekable();
        let skip = |line: Line<'_>| Skipped::line(SkippedKind::Header, line.number, &[line.text]);

        let storm_kind = lines.next_if(is_storm_kind);
        preamble.skipped.extend(storm_kind.map(skip));
        let name = storm_kind.map(|line| line.text).or(prism_kind(text));
        preamble.kind = name.map(chain_kind).transpose()?;

        if let Some(line) = lines.next()
            && let Some(&[states, moves]) = counts(&line).as_deref()
        {
            preamble.states = Some(states);
            preamble.moves = Some(moves);
            preamble.skipped.push(skip(line));
        }
        Ok(preamble)
    }
}

fn chain_kind(name: &str) -> Result<ChainKind> {
    const REMEDY: &str = "export a DTMC or a CTMC";
    match name.to_uppercase().as_str() {
        "DTMC" => Ok(ChainKind::Transition),
        "CTMC" => Ok(ChainKind::Generator),
        kind @ ("MDP" | "POMDP" | "IMDP" | "MA" | "SMG" | "STPG" | "CSG") => bail!(
            Input,
            "this is a decision process ({kind}), whose choices make it no Markov chain; fix a strategy, and {REMEDY}"
        ),
        _ => bail!(
            Input,
            "the model is a {}, and no Markov chain with one number for each move; {REMEDY}",
            quoted(name)
        ),
    }
}

/// The move in `line`, whose states are below `order`.
fn read_move(line: Line<'_>, order: u64, kind: Option<ChainKind>) -> Result<Move> {
    let number = line.number;
    let mut words = line.text.split_whitespace();
    let mut state = || words.next()?.parse::<u64>().ok();
    let (Some(from), Some(to), Some(weight)) = (state(), state(), words.next()) else {
        bail!(
            Input,
            "line {number}: {} is no move; a .tra file has two states, counted from 0, and then a number",
            quoted(line.text)
        );
    };
    if words.next().is_some_and(is_numeric) {
        bail!(
            Input,
            "line {number} has a choice beside its states, so this is a decision process (MDP) and no Markov chain; fix a strategy, and export a DTMC or a CTMC"
        );
    }
    if from.max(to) >= order {
        bail!(
            Input,
            "line {number}: the state {} is not below {order}; states count from 0",
            from.max(to)
        );
    }

    let origin = Origin::Line {
        line: number,
        column: 3,
    };
    let is_idle = from == to && kind == Some(ChainKind::Generator);
    let read = |cell: &str| read_weight(cell, Marks::default(), origin, is_idle);
    Ok(Move {
        line: number,
        from: from as u32,
        to: to as u32,
        weight: read_cell(weight, number, 3, read)?,
    })
}

/// The kind of a chain whose file does not tell it, and the note that says so.
fn guess_kind(moves: &[Move], order: usize) -> (ChainKind, &'static str) {
    let mut sums = vec![0.0; order];
    for step in moves {
        sums[step.from as usize] += match &step.weight {
            Value::Number(number) => number.value,
            Value::Formula(_) => f64::NAN,
        };
    }
    if sums.iter().all(|sum| (sum - 1.0).abs() <= SUM_TOLERANCE) {
        (
            ChainKind::Transition,
            "the moves of every state sum to 1, so they were taken for probabilities; if they are rates, start the file with the line ctmc",
        )
    } else {
        (
            ChainKind::Generator,
            "the moves of some state do not sum to 1, so they were taken for rates; if they are probabilities, start the file with the line dtmc",
        )
    }
}

/// The chain, by columns. Linear in the size of `text`.
///
/// A model checker lists a move once for each action, and a generator's loops too. So neither gets a note.
pub(crate) fn parse(text: &str) -> Result<Reading<UserMatrix>> {
    let Preamble {
        kind,
        states,
        moves: announced,
        mut skipped,
    } = Preamble::of(text)?;
    let rows = data_lines(text).skip(skipped.len());
    let count = rows.clone().count();
    memory::require(BYTES_PER_MOVE * count as f64, "the list of moves")?;

    let bound = states.unwrap_or(limits::FILE_ORDER as u64);
    Matrix::check_shape(bound, bound)?;
    let mut moves: Vec<Move> = rows
        .map(|line| read_move(line, bound, kind))
        .collect::<Result<_>>()?;
    if let Some(announced) = announced.filter(|&announced| announced != count as u64) {
        bail!(
            Input,
            "the file announces {announced} moves, and holds {count}; is it whole?"
        );
    }

    let last_state = moves.iter().map(|step| step.from.max(step.to)).max();
    let order = states.unwrap_or(last_state.map_or(0, |last| u64::from(last) + 1)) as usize;
    memory::require(BYTES_PER_STATE * order as f64, "the states")?;

    let mut notes = Vec::new();
    let kind = kind.unwrap_or_else(|| {
        let (kind, note) = guess_kind(&moves, order);
        notes.push(note.to_owned());
        kind
    });
    if kind == ChainKind::Generator {
        skipped.extend(remove_loops(&mut moves));
    }

    let states: Vec<usize> = (0..order).collect();
    let labels = states.iter().map(usize::to_string).collect();
    let entries = assemble(moves, &states, kind == ChainKind::Generator)?;
    let content = entries.into_matrix(order, Some(labels), true)?;
    Ok(Reading {
        skipped,
        notes,
        ..Reading::whole(content)
    })
}

/// Takes out the moves from a state to itself, and lists their states.
fn remove_loops(moves: &mut Vec<Move>) -> Option<Skipped> {
    let mut loops = Skipped::new(SkippedKind::Loops, 0, None);
    for step in moves.extract_if(.., |step| step.from == step.to) {
        loops.add(step.line, &step.from.to_string());
    }
    (loops.cells > 0).then_some(loops)
}
