//! Finding all states that a rule reaches from its start, breadth first. The rule runs on many states at once.

use std::collections::hash_map::Entry;
use std::fmt::Debug;
use std::hash::Hash;

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::list::{KnownRate, MoveList};
use super::moves::Moves;
use crate::analysis::MatrixSpec;
use crate::matrix::ChainKind;
use crate::{Progress, Result, limits};

/// The states whose moves one task finds.
const STATES_PER_TASK: usize = 256;
/// The most states whose moves wait to be numbered.
const STATES_PER_ROUND: usize = 64 * STATES_PER_TASK;
/// A message shows so many characters of a state.
const SHOWN_CHARACTERS: usize = 200;

/// A chain, as a start and a function that gives the moves of a state.
#[derive(Clone, Debug)]
pub struct Rule<S, F> {
    start: S,
    moves: F,
    kind: ChainKind,
    most_states: usize,
    progress: Progress,
}

/// The states that a [`Rule`] reaches, and its matrix.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Explored<S> {
    /// In the order of the matrix's rows and columns.
    pub states: Vec<S>,
    /// The moves out of a state are in its column. A state's label is its `Debug` form, without spaces.
    pub matrix: MatrixSpec,
}

/// The moves of some consecutive states, and where those of each end.
struct Batch<S> {
    moves: Moves<S>,
    ends: Vec<usize>,
}

/// The states so far, in the order in which they were found.
struct Search<S> {
    states: Vec<S>,
    numbers: FxHashMap<S, u32>,
    list: MoveList,
    /// How many states have their moves in the list.
    done: usize,
}

impl<S, F> Rule<S, F>
where
    S: Clone + Eq + Hash + Debug + Send + Sync,
    F: Fn(&S, &mut Moves<S>) + Sync,
{
    /// The chain in continuous time whose `moves` come with their rates.
    pub fn new(start: S, moves: F) -> Self {
        Self {
            start,
            moves,
            kind: ChainKind::Generator,
            most_states: limits::RULE_STATES,
            progress: Progress::default(),
        }
    }

    /// The chain in discrete time. The moves of a state, to itself too, then have probabilities that sum to 1.
    #[must_use]
    pub fn of_probabilities(self) -> Self {
        Self {
            kind: ChainKind::Transition,
            ..self
        }
    }

    /// Has the search stop past so many states, in place of [`limits::RULE_STATES`].
    #[must_use]
    pub fn with_most_states(self, most_states: usize) -> Self {
        Self {
            most_states,
            ..self
        }
    }

    /// Has the search report to `progress`.
    #[must_use]
    pub fn with_progress(self, progress: Progress) -> Self {
        Self { progress, ..self }
    }

    /// All states that the start reaches, sorted. Linear in the moves, and the same on any number of threads.
    ///
    /// Fails for a rate that is negative or no number, and past the limit or the memory. The message names the state.
    pub fn explore(&self) -> Result<Explored<S>>
    where
        S: Ord,
    {
        let search = self.search()?;
        let mut order: Vec<usize> = (0..search.states.len()).collect();
        order.par_sort_unstable_by(|&a, &b| search.states[a].cmp(&search.states[b]));
        search.finish(&order)
    }

    /// The same for states that have no order. They come as a breadth-first search finds them.
    pub fn explore_unsorted(&self) -> Result<Explored<S>> {
        let search = self.search()?;
        let order: Vec<usize> = (0..search.states.len()).collect();
        search.finish(&order)
    }

    fn search(&self) -> Result<Search<S>> {
        let mut search = Search {
            states: vec![self.start.clone()],
            numbers: [(self.start.clone(), 0)].into_iter().collect(),
            list: MoveList::new(self.kind, self.most_states)?,
            done: 0,
        };

        // Inside the pool, a round does not have to wake the threads.
        rayon::scope(|_| {
            while search.done < search.states.len() {
                self.progress
                    .report("states", search.done as u64, search.states.len() as u64);
                let end = search.states.len().min(search.done + STATES_PER_ROUND);
                let tasks = search.states[search.done..end].par_chunks(STATES_PER_TASK);
                for batch in tasks.map(|states| self.batch(states)).collect::<Vec<_>>() {
                    search.take(batch)?;
                }
            }
            Ok(search)
        })
    }

    fn batch(&self, states: &[S]) -> Batch<S> {
        let mut moves = Moves::new();
        let mut ends = Vec::with_capacity(states.len());
        for state in states {
            (self.moves)(state, &mut moves);
            ends.push(moves.targets.len());
        }
        Batch { moves, ends }
    }
}

impl<S: Clone + Eq + Hash + Debug + Send + Sync> Search<S> {
    /// Numbers the targets of the next states' moves.
    fn take(&mut self, Batch { moves, ends }: Batch<S>) -> Result<()> {
        // The rates come in the order of their first use.
        let mut rates: Vec<Option<KnownRate>> = Vec::new();
        let mut targets = moves.targets.into_iter();
        let mut start = 0;

        for end in ends {
            for (target, place) in targets.by_ref().take(end - start) {
                if place as usize == rates.len() {
                    rates.push(
                        self.list
                            .rate(&moves.rates[rates.len()], || shown(&self.states[self.done]))?,
                    );
                }
                let Some(rate) = rates[place as usize] else {
                    continue;
                };
                let to = match self.numbers.entry(target) {
                    Entry::Occupied(known) => *known.get(),
                    Entry::Vacant(new) => {
                        self.states.push(new.key().clone());
                        *new.insert(self.states.len() as u32 - 1)
                    }
                };
                let count = self.states.len();
                self.list
                    .push(to as usize, rate, count, || shown(&self.states[count - 1]))?;
            }
            self.list.end_state();
            self.done += 1;
            start = end;
        }
        Ok(())
    }

    fn finish(self, order: &[usize]) -> Result<Explored<S>> {
        drop(self.numbers);
        let mut found: Vec<Option<S>> = self.states.into_iter().map(Some).collect();
        let states: Vec<S> = order
            .iter()
            .filter_map(|&number| found[number].take())
            .collect();

        let matrix = self.list.finish(order, || labels(&states))?;
        Ok(Explored { states, matrix })
    }
}

/// The label of each state, or its number from 1 if two have the same.
fn labels(states: &[impl Debug + Sync]) -> Vec<String> {
    let labels: Vec<String> = states.par_iter().map(label).collect();
    if labels.iter().collect::<FxHashSet<_>>().len() == labels.len() {
        return labels;
    }
    (1..=states.len())
        .map(|number| number.to_string())
        .collect()
}

fn label(state: &impl Debug) -> String {
    let mut label = format!("{state:?}");
    label.retain(|character| character != ' ');
    label
}

fn shown(state: &impl Debug) -> String {
    let label = label(state);
    match label.char_indices().nth(SHOWN_CHARACTERS) {
        Some((end, _)) => format!("{}...", &label[..end]),
        None => label,
    }
}
