//! The elimination of Grassmann, Taksar and Heyman in fractions, on sparse columns.

use std::collections::{BTreeMap, BTreeSet};

use dashu_ratio::RBig;

use super::Moves;
use super::hitting::{Absorption, Fate, Role};
use crate::elimination::Ordering;
use crate::error::bail;
use crate::rational::bits;
use crate::{Rational, Result, limits};

/// The fixed cost of an operation, as if the fractions were so many words longer.
const OVERHEAD_WORDS: f64 = 16.0;

/// The law of each closed class of `moves`, whose matrix has the exact `entries` (row, column, value).
pub(crate) fn exact_law(
    moves: &Moves,
    entries: impl Iterator<Item = (usize, usize, RBig)>,
) -> Result<Vec<Rational>> {
    let order = moves.order();
    let number = last_first(&Ordering::of(&moves.matrix)?, 0);
    let mut graph = Graph::new(order);

    let mut is_recurrent = vec![false; order];
    for &state in moves.classes.members.iter().flatten() {
        is_recurrent[state] = true;
    }
    for (source, target, rate) in exact_moves(moves, entries) {
        if is_recurrent[source] {
            graph.add(number[source], number[target], rate)?;
        }
    }

    let stage = moves.matrix.progress.stage("exact law", order);
    let mut law = vec![RBig::ZERO; order];
    for members in &moves.classes.members {
        let mut members: Vec<usize> = members.iter().map(|&state| number[state]).collect();
        members.sort_unstable();
        let mut leaving = Vec::new();
        for &state in members[1..].iter().rev() {
            leaving.push(graph.take_out(state)?);
            stage.advance(1);
        }
        graph.put_back(&members, leaving, &mut law)?;
    }
    Ok(number
        .iter()
        .map(|&own| Rational(std::mem::take(&mut law[own])))
        .collect())
}

/// The fate of each of the `starts`, for a chain whose matrix has the exact `entries` (row, column, value).
pub(crate) fn exact_fates(
    absorption: &Absorption<'_>,
    entries: impl Iterator<Item = (usize, usize, RBig)>,
    starts: &[usize],
) -> Result<Vec<Fate<RBig>>> {
    let Absorption {
        moves,
        targets,
        ref roles,
        ref live,
    } = *absorption;

    // The targets come first, then one state for all that are lost, and then the live ones.
    let first = targets + 1;
    let order = first + live.len();
    let of_place = match live.is_empty() {
        true => Vec::new(),
        false => last_first(&Ordering::of(&*moves.matrix.restricted_to(live)?)?, first),
    };
    let number = |state: usize| match roles[state] {
        Role::Target(target) => target,
        _ => live
            .binary_search(&state)
            .map_or(targets, |place| of_place[place]),
    };
    let mut graph = Graph::new(order);
    for (source, target, rate) in exact_moves(moves, entries) {
        if number(source) >= first {
            graph.add(number(source), number(target), rate)?;
        }
    }

    // What a state's time in itself, and in those that are taken out, adds to its mean time.
    let stage = moves.matrix.progress.stage("exact hitting", live.len());
    let mut times = vec![RBig::ZERO; first];
    times.resize(order, RBig::ONE);
    let mut leaving = vec![RBig::ONE; order];
    for state in (first..order).rev() {
        leaving[state] = graph.take_out(state)?;
        let stay = &times[state] / &leaving[state];
        for &source in graph.into[state].range(..state) {
            times[source] += &graph.out_of[source][&state] * &stay;
        }
        stage.advance(1);
    }

    let mut chances: Vec<BTreeMap<usize, RBig>> = (0..targets)
        .map(|target| [(target, RBig::ONE)].into())
        .collect();
    chances.push(BTreeMap::new());
    for state in first..order {
        let mut own: BTreeMap<usize, RBig> = BTreeMap::new();
        let mut time = &times[state] / &leaving[state];
        for (next, rate) in std::mem::take(&mut graph.out_of[state]).range(..state) {
            let share = rate / &leaving[state];
            time += &share * &times[*next];
            graph.count(&time)?;
            for (&target, chance) in &chances[*next] {
                *own.entry(target).or_default() += &share * chance;
                graph.count(chance)?;
            }
        }
        times[state] = time;
        chances.push(own);
    }

    crate::memory::require(
        64.0 * targets as f64 * starts.len() as f64,
        "the chances of the targets",
    )?;
    let of_live = |place: usize| {
        let chance = |target| {
            chances[of_place[place]]
                .get(&target)
                .cloned()
                .unwrap_or_default()
        };
        (
            (0..targets).map(chance).collect(),
            times[of_place[place]].clone(),
        )
    };
    Ok(starts
        .iter()
        .map(|&state| absorption.fate(state, of_live))
        .collect())
}

/// New numbers from `first` on, which are the higher the sooner a state is taken out.
fn last_first(ordering: &Ordering, first: usize) -> Vec<usize> {
    let last = first + ordering.places.len() - 1;
    ordering
        .places
        .iter()
        .map(|&place| last - place as usize)
        .collect()
}

/// The source, the target and the rate of each move among the `entries`.
fn exact_moves(
    moves: &Moves,
    entries: impl Iterator<Item = (usize, usize, RBig)>,
) -> impl Iterator<Item = (usize, usize, RBig)> {
    let direction = moves.chain.direction;
    let moves = entries.filter(|(row, column, rate)| row != column && !rate.is_zero());
    moves.map(move |(row, column, rate)| {
        let source = direction.line(row, column);
        (source, row + column - source, rate)
    })
}

struct Graph {
    /// For each state, the rate of the move to each other one.
    out_of: Vec<BTreeMap<usize, RBig>>,
    /// For each state, the sources of those moves.
    into: Vec<BTreeSet<usize>>,
    work: f64,
}

impl Graph {
    fn new(order: usize) -> Self {
        Self {
            out_of: vec![BTreeMap::new(); order],
            into: vec![BTreeSet::new(); order],
            work: 0.0,
        }
    }

    fn add(&mut self, source: usize, target: usize, rate: RBig) -> Result<()> {
        self.count(&rate)?;
        *self.out_of[source].entry(target).or_default() += rate;
        self.into[target].insert(source);
        Ok(())
    }

    fn count(&mut self, result: &RBig) -> Result<()> {
        self.work += (bits(result) as f64 / 64.0 + OVERHEAD_WORDS).powi(2);
        if self.work > limits::FRACTION_WORK {
            bail!(
                Limit,
                "the fractions of this chain are past the limit of {:e} operations; leave --exact out",
                limits::FRACTION_WORK
            );
        }
        Ok(())
    }

    /// Makes the moves through `state`, the last of those left, direct. Returns the rate at which it is left.
    fn take_out(&mut self, state: usize) -> Result<RBig> {
        let onward: Vec<(usize, RBig)> = self.out_of[state]
            .range(..state)
            .map(|(&target, rate)| (target, rate.clone()))
            .collect();
        let leaving = onward.iter().fold(RBig::ZERO, |sum, (_, rate)| sum + rate);

        let sources: Vec<usize> = self.into[state].range(..state).copied().collect();
        for source in sources {
            let share = &self.out_of[source][&state] / &leaving;
            for (target, rate) in onward.iter().filter(|(target, _)| *target != source) {
                self.add(source, *target, &share * rate)?;
            }
        }
        Ok(leaving)
    }

    /// Fills in the `law` of a class. `leaving` has the rates from [`Self::take_out`], the last state's first.
    fn put_back(&mut self, members: &[usize], leaving: Vec<RBig>, law: &mut [RBig]) -> Result<()> {
        law[members[0]] = RBig::ONE;
        let mut total = RBig::ONE;
        for (&state, leaving) in members[1..].iter().zip(leaving.into_iter().rev()) {
            let flows = self.into[state]
                .range(..state)
                .map(|&source| &law[source] * &self.out_of[source][&state]);
            law[state] = flows.fold(RBig::ZERO, |sum, flow| sum + flow) / leaving;
            total += &law[state];
            self.count(&total)?;
        }

        for &state in members {
            law[state] /= &total;
        }
        Ok(())
    }
}
