//! The moves of a rule between numbered states, and the matrix that they make. Rules in Rust and in Python share this.

use std::ops::Range;

use crate::analysis::MatrixSpec;
use crate::error::{bail, quoted};
use crate::formats::{Reading, value_of};
use crate::matrix::{ChainKind, LayoutBuilder, ParametricMatrix, Summand, Value};
use crate::{Result, limits, memory};

/// Memory is checked after so many more states and moves, or after a sixteenth more if that is fewer.
const CHECK_INTERVAL: usize = 1 << 14;
/// States may be of any size, so this much is kept free for those until the next check.
const RESERVE_BYTES: f64 = 1e8;
/// What the tables may need for each state and move so far, when they next grow.
const GROWTH_BYTES: f64 = 24.0;
/// The states whose moves are fetched together, as the matrix is laid out.
const GATHERED_STATES: usize = 256;

const LOST_MOVES: &str = "the moves have rates, so those from a state to itself were left out. If they have probabilities, say so: probabilities=True in Python, of_probabilities() in Rust";

/// A rate that a [`MoveList`] has read, and that is not zero.
#[derive(Clone, Copy, Debug)]
pub struct KnownRate(u32);

/// Takes the moves of the states 0, 1, 2, … in turn.
#[derive(Debug)]
pub struct MoveList {
    kind: ChainKind,
    most_states: usize,
    layout: LayoutBuilder,
    /// Each move's target and rate.
    moves: Vec<(u32, KnownRate)>,
    /// Where the moves of each state start, and where the last ones end.
    offsets: Vec<usize>,
    next_check: usize,
}

impl MoveList {
    /// For a chain of this `kind`, with a limit on its states.
    pub fn new(kind: ChainKind, most_states: usize) -> Result<Self> {
        limits::check_order(
            most_states as u64,
            limits::FILE_ORDER,
            "a rule",
            "allow fewer states",
        )?;
        Ok(Self {
            kind,
            most_states,
            layout: LayoutBuilder::default(),
            moves: Vec::new(),
            offsets: vec![0],
            next_check: CHECK_INTERVAL,
        })
    }

    /// Reads the `text` of a rate of a move from some `state`. `None` if it is 0.
    pub fn rate(&mut self, text: &str, state: impl Fn() -> String) -> Result<Option<KnownRate>> {
        let place = || format!("a move from the state {}", state());
        let part = match value_of(text, 0, 0).map_err(|error| error.at(place()))? {
            Value::Number(number) if number.value == 0.0 => return Ok(None),
            Value::Number(number) if number.value < 0.0 => {
                bail!(
                    Input,
                    "{}: {} is negative; the rate or probability of a move is 0 or more",
                    place(),
                    quoted(text)
                )
            }
            Value::Number(number) => self.layout.number(number)?,
            Value::Formula(written) => {
                self.layout
                    .formula(written.expression, place, true, false)?
            }
        };
        Ok(Some(KnownRate(part)))
    }

    /// Adds a move from the present state `to` another, when so many `states` are known, of which one is the `last`.
    ///
    /// Fails past the limit on states, or past the memory at hand.
    pub fn push(
        &mut self,
        to: usize,
        rate: KnownRate,
        states: usize,
        last: impl Fn() -> String,
    ) -> Result<()> {
        self.moves.push((to as u32, rate));
        let own_moves = self.moves.len() - self.offsets[self.offsets.len() - 1];
        if states > self.most_states || own_moves > self.most_states.max(limits::RULE_STATES) {
            bail!(
                Limit,
                "the rule is past the limit of {} states, or of as many moves from one, and the last state is {}; bound its states, or raise most_states",
                self.most_states,
                last()
            );
        }

        let size = states + self.moves.len();
        if size >= self.next_check {
            self.next_check = size + CHECK_INTERVAL.min(size / 16);
            let outcome = memory::require(RESERVE_BYTES + GROWTH_BYTES * size as f64, "the rule");
            outcome.map_err(|error| {
                error.at(format_args!(
                    "after {states} states, of which the last is {}",
                    last()
                ))
            })?;
        }
        Ok(())
    }

    /// Goes on to the next state.
    pub fn end_state(&mut self) {
        self.offsets.push(self.moves.len());
    }

    /// The matrix by columns, whose k-th state is the one numbered `order[k]`, and has the k-th of the `labels`.
    ///
    /// Those are made on another thread meanwhile.
    pub fn finish(
        self,
        order: &[usize],
        labels: impl FnOnce() -> Vec<String> + Send,
    ) -> Result<MatrixSpec> {
        // The board has one such move. Probabilities that are taken for rates leave more.
        let has_lost_moves = self.kind == ChainKind::Generator && self.count_loops() > 1;
        let (layout, labels) = rayon::join(|| self.into_layout(order), labels);

        let matrix = ParametricMatrix::new(layout?.finish(), Some(labels), true, None);
        let mut reading = Reading::whole(matrix.into_user_matrix()?);
        if has_lost_moves {
            reading.notes.push(LOST_MOVES.to_owned());
        }
        Ok(reading.into())
    }

    /// How many states have a move to themselves.
    fn count_loops(&self) -> usize {
        let has_loop = |&(state, ends): &(u32, &[usize])| {
            self.moves[ends[0]..ends[1]]
                .iter()
                .any(|&(to, _)| to == state)
        };
        (0..).zip(self.offsets.windows(2)).filter(has_loop).count()
    }

    fn into_layout(mut self, order: &[usize]) -> Result<LayoutBuilder> {
        let mut rank = vec![0; order.len()];
        for (place, &state) in (0..).zip(order) {
            rank[state] = place;
        }
        for (to, _) in &mut self.moves {
            *to = rank[*to as usize];
        }

        // The states lie scattered. In a loop that does nothing else, the processor fetches many at once.
        let mut entries = Vec::new();
        let mut gathered = Vec::new();
        for (first, states) in (0..)
            .step_by(GATHERED_STATES)
            .zip(order.chunks(GATHERED_STATES))
        {
            let span = |&state: &usize| self.offsets[state]..self.offsets[state + 1];
            let spans: Vec<Range<usize>> = states.iter().map(span).collect();
            gathered.clear();
            for span in &spans {
                gathered.extend_from_slice(&self.moves[span.clone()]);
            }

            let mut moves = gathered.iter();
            for (column, span) in (first..).zip(spans) {
                entries.clear();
                for &(row, KnownRate(part)) in moves.by_ref().take(span.len()) {
                    entries.push((row, Summand::new(part, false)));
                    if self.kind == ChainKind::Generator {
                        entries.push((column, Summand::new(part, true)));
                    }
                }
                self.layout.push_column(&mut entries)?;
            }
        }
        Ok(self.layout)
    }
}
