//! Which of some targets a chain reaches first, and when.
//!
//! With D − N the matrix of the moves among the other states, the mean times m solve (D − N)ᵀm = 1, and the chances h
//! of a target solve (D − N)ᵀh = the rates into it. The elimination never subtracts, so both keep their digits.

use super::Moves;
use super::evolution::Evolution;
use super::mixing::checked_times;
use crate::elimination::{Fronts, Ordering, PositiveFactors};
use crate::error::bail;
use crate::matrix::ChainKind;
use crate::uniformization::Question;
use crate::wide::Wide;
use crate::{Matrix, Result, Steps, limits, memory};

/// What a state is to the targets.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    /// It belongs to the target of this number.
    Target(usize),
    /// It is sure to reach one.
    Sure,
    /// It may or may not.
    Unsure,
    /// It never does.
    Lost,
}

/// The fate of one start, in the arithmetic `T`.
pub(crate) struct Fate<T> {
    /// The chance of reaching each target first.
    pub(crate) probabilities: Vec<T>,
    /// `None` unless some target is sure to be reached.
    pub(crate) mean_time: Option<T>,
}

/// The chance of having reached a target by each of some times.
pub(crate) struct Reached {
    pub(crate) times: Vec<f64>,
    pub(crate) chances: Vec<f64>,
    pub(crate) error_bound: f64,
}

/// A chain that stops at its targets.
pub(crate) struct Absorption<'a> {
    pub(super) moves: &'a Moves,
    pub(super) targets: usize,
    pub(super) roles: Vec<Role>,
    /// The states that are sure or unsure, ascending.
    pub(super) live: Vec<usize>,
}

impl<'a> Absorption<'a> {
    /// The `targets` are disjoint sets of states. The graph alone tells who can reach them.
    pub(crate) fn new(moves: &'a Moves, targets: &[Vec<usize>]) -> Result<Self> {
        let mut roles = vec![Role::Lost; moves.order()];
        for (number, members) in targets.iter().enumerate() {
            for &state in members {
                roles[state] = Role::Target(number);
            }
        }

        let into = moves.matrix.transposed()?;
        spread_back(&into, &mut roles, targets.concat(), Role::Lost, Role::Sure);
        let lost = (0..moves.order())
            .filter(|&state| roles[state] == Role::Lost)
            .collect();
        spread_back(&into, &mut roles, lost, Role::Sure, Role::Unsure);

        let is_live = |&state: &usize| matches!(roles[state], Role::Sure | Role::Unsure);
        Ok(Self {
            moves,
            targets: targets.len(),
            live: (0..moves.order()).filter(is_live).collect(),
            roles,
        })
    }

    /// The fate of a `state`, where `of_live` gives the chances and the mean time of a live one by its place.
    pub(super) fn fate<T: From<u8>>(
        &self,
        state: usize,
        of_live: impl Fn(usize) -> (Vec<T>, T),
    ) -> Fate<T> {
        let role = self.roles[state];
        let (probabilities, mean_time) = match self.live.binary_search(&state) {
            Ok(place) => of_live(place),
            Err(_) => {
                let chance = |target| T::from(u8::from(role == Role::Target(target)));
                ((0..self.targets).map(chance).collect(), T::from(0))
            }
        };
        Fate {
            probabilities,
            mean_time: matches!(role, Role::Target(_) | Role::Sure).then_some(mean_time),
        }
    }

    /// The moves from live states into targets: the place of the state, the target, and the rate.
    fn arrivals(&self) -> impl Iterator<Item = (usize, usize, f64)> {
        self.live
            .iter()
            .enumerate()
            .flat_map(move |(place, &state)| {
                self.moves
                    .matrix
                    .column(state)
                    .filter_map(move |(to, rate)| match self.roles[to] {
                        Role::Target(target) => Some((place, target, rate)),
                        _ => None,
                    })
            })
    }

    /// The fate of each of the `starts`.
    pub(crate) fn fates(&self, starts: &[usize]) -> Result<Vec<Fate<f64>>> {
        if self.live.is_empty() {
            return Ok(starts
                .iter()
                .map(|&state| self.fate(state, |_| (Vec::new(), 0.0)))
                .collect());
        }
        let block = self.moves.matrix.restricted_to(&self.live)?;
        let Some(ordering) = Ordering::if_affordable(&block)? else {
            bail!(
                Limit,
                "eliminating these {} states is past the limit of {:e} operations; lump states, or add targets",
                self.live.len(),
                limits::SPARSE_ELIMINATION_WORK
            );
        };
        let fronts = Fronts::new(&block, ordering)?;
        let loss = |&state: &usize| {
            let is_out =
                |&(to, _): &(usize, f64)| matches!(self.roles[to], Role::Target(_) | Role::Lost);
            self.moves
                .matrix
                .column(state)
                .filter(is_out)
                .map(|(_, rate)| rate)
                .sum()
        };
        let losses: Vec<f64> = self.live.iter().map(loss).collect();
        let factors = PositiveFactors::new(&fronts, &block.values, &losses)?;

        if let [start] = *starts {
            return Ok(vec![
                self.fate(start, |place| self.by_occupation(&factors, place)),
            ]);
        }
        let solves = self.targets as f64 * (fronts.entries() + self.live.len()) as f64;
        if solves > limits::MIXING_WORK {
            bail!(
                Limit,
                "{} targets are too many to compute from all states of this chain; to choose one start, give --from",
                self.targets
            );
        }
        memory::require(
            16.0 * self.targets as f64 * starts.len() as f64,
            "the chances of the targets",
        )?;

        let solved = |mut x: Vec<Wide>| -> Vec<f64> {
            factors.solve(&mut x, true);
            x.into_iter().map(Wide::to_f64).collect()
        };
        let stage = block.progress.stage("chances of the targets", self.targets);
        let chances_of = |target: usize| {
            stage.advance(1);
            let mut rates = vec![Wide::ZERO; self.live.len()];
            for (place, _, rate) in self.arrivals().filter(|&(_, own, _)| own == target) {
                rates[place] = rates[place] + rate.into();
            }
            solved(rates)
        };
        let chances: Vec<Vec<f64>> = (0..self.targets).map(chances_of).collect();
        let times = solved(vec![Wide::ONE; self.live.len()]);

        let of_live = |place: usize| {
            (
                chances.iter().map(|own| own[place].min(1.0)).collect(),
                times[place],
            )
        };
        Ok(starts
            .iter()
            .map(|&state| self.fate(state, of_live))
            .collect())
    }

    /// For one start, one solve serves all targets: it gives the mean time that is spent in each state.
    fn by_occupation(&self, factors: &PositiveFactors<'_>, start: usize) -> (Vec<f64>, f64) {
        let mut times = vec![Wide::ZERO; self.live.len()];
        times[start] = Wide::ONE;
        factors.solve(&mut times, false);

        let mut chances = vec![Wide::ZERO; self.targets];
        for (place, target, rate) in self.arrivals() {
            chances[target] = chances[target] + times[place] * rate.into();
        }
        let chances = chances.into_iter().map(|chance| chance.to_f64().min(1.0));
        (chances.collect(), times.into_iter().sum::<Wide>().to_f64())
    }

    /// With all targets made one state, the chance of not being there is the distance from its point mass.
    pub(crate) fn reached(&self, start: usize, times: &Steps) -> Result<Reached> {
        let is_discrete = self.moves.chain.kind == ChainKind::Transition;
        let times = checked_times(times, is_discrete)?;

        let arrived = self.live.len();
        let number = |state: usize| match self.roles[state] {
            Role::Target(_) => arrived,
            _ => self.live.binary_search(&state).unwrap_or(arrived + 1),
        };
        let moves_from = |(place, &state): (usize, &usize)| {
            self.moves
                .matrix
                .column(state)
                .map(move |(to, rate)| (number(to), place, rate))
        };
        let matrix = Matrix::from_entries(
            arrived + 2,
            self.live.iter().enumerate().flat_map(moves_from),
        )?;
        let stopped = self.moves.with_matrix(matrix)?;
        let law: Vec<f64> = (0..arrived + 2)
            .map(|state| f64::from(state == arrived))
            .collect();

        let rate = stopped.moves_per_time();
        let in_moves: Vec<f64> = times.iter().map(|time| time * rate).collect();
        let question = Question {
            times: &in_moves,
            level: 1.0,
            is_discrete,
        };
        let mut evolution = Evolution::new(&stopped, &law, None);
        let (curve, _) = evolution.curve(&[number(start)], &question, limits::MIXING_WORK)?;
        Ok(Reached {
            times,
            chances: curve
                .distance
                .iter()
                .map(|distance| 1.0 - distance)
                .collect(),
            error_bound: curve.error_bound,
        })
    }
}

/// Turns `from` into `to` for all states that reach the `pending` ones by way of such states.
fn spread_back(into: &Matrix, roles: &mut [Role], mut pending: Vec<usize>, from: Role, to: Role) {
    while let Some(state) = pending.pop() {
        for (source, _) in into.column(state) {
            if roles[source] == from {
                roles[source] = to;
                pending.push(source);
            }
        }
    }
}
