//! A path in continuous time, and the share of the time in each state.

use serde::Serialize;

use crate::analysis::{Answer, Process, State, Subject};
use crate::probability::{self, Path};
use crate::{Progress, Rates, Result};

/// Which path to run.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SimulationOptions {
    /// The chain, where no start shows it.
    pub process: Process,
    /// The start. By default all balls in one bin, or empty bins.
    pub from: Option<State>,
    /// How long to run. By default 100.
    pub time: f64,
    /// The seed, which fixes the path.
    pub seed: u64,
}

impl Default for SimulationOptions {
    fn default() -> Self {
        Self {
            process: Process::Balls,
            from: None,
            time: 100.0,
            seed: 0,
        }
    }
}

/// Which path was run.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct SimulationSummary {
    /// The chain.
    pub process: Process,
    /// `simulation`.
    pub method: &'static str,
    /// The seed.
    pub seed: u64,
    /// How long it ran.
    pub time: f64,
    /// Its start.
    pub from: State,
    /// How many moves were drawn, idle ones too.
    pub events: u64,
}

/// A state, and its share of the time.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Occupation {
    /// The state.
    pub state: State,
    /// The share.
    pub share: f64,
}

/// The result of [`simulate`]. The path is not stored, but can be run again from the seed.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct SimulationResult {
    /// Which path it was.
    #[serde(flatten)]
    pub summary: SimulationSummary,
    /// Where it ended.
    pub final_state: State,
    /// The states that it visited.
    pub occupation: Vec<Occupation>,
    #[serde(skip)]
    rates: Rates,
}

/// Runs the board's chain Y, Z or X, in time linear in the number of moves.
pub fn simulate(
    subject: &Subject,
    options: &SimulationOptions,
) -> Result<Answer<SimulationResult>> {
    let board = subject.board_for("simulation")?;
    let from = options
        .from
        .clone()
        .map_or_else(|| State::start(options.process, board), Ok)?;
    let mut result = SimulationResult {
        summary: SimulationSummary {
            process: from.process(),
            method: "simulation",
            seed: options.seed,
            time: options.time,
            from: from.clone(),
            events: 0,
        },
        final_state: from.clone(),
        occupation: Vec::new(),
        rates: board.rates().clone(),
    };

    match from {
        State::Balls(start) => result.run(start, State::Balls, &board.progress)?,
        State::Bins(start) => result.run(start, State::Bins, &board.progress)?,
        State::Array(start) => result.run(start, State::Array, &board.progress)?,
        named => return Err(named.is_foreign()),
    }
    Ok(subject.answer(result))
}

impl SimulationResult {
    /// Runs the path again, and calls `visit(time, j, state)` after each move T_j.
    pub fn replay(&self, visit: &mut dyn FnMut(f64, usize, &State) -> Result<()>) -> Result<()> {
        match self.summary.from.clone() {
            State::Balls(start) => self.replay_from(start, State::Balls, visit),
            State::Bins(start) => self.replay_from(start, State::Bins, visit),
            State::Array(start) => self.replay_from(start, State::Array, visit),
            named => Err(named.is_foreign()),
        }
    }

    pub(crate) fn path<S: probability::Process>(&self, start: S) -> Result<Path<S>> {
        Path::new(&self.rates, start, self.summary.time, self.summary.seed)
    }

    fn replay_from<S: probability::Process>(
        &self,
        start: S,
        as_state: fn(S) -> State,
        visit: &mut dyn FnMut(f64, usize, &State) -> Result<()>,
    ) -> Result<()> {
        for event in self.path(start)? {
            visit(event.time, event.index, &as_state(event.state))?;
        }
        Ok(())
    }

    fn run<S: probability::Process>(
        &mut self,
        start: S,
        as_state: fn(S) -> State,
        progress: &Progress,
    ) -> Result<()> {
        let simulation = self.path(start)?.run(progress)?;
        self.summary.events = simulation.events;
        self.final_state = as_state(simulation.final_state);
        for (state, share) in simulation.occupation {
            let state = as_state(state);
            self.occupation.push(Occupation { state, share });
        }
        Ok(())
    }
}
