//! The stationary law, whole or at one state.

use serde::Serialize;

use super::chain_law;
use super::states::{Formula, Names, StateProbability, States, WholeLaw};
use crate::analysis::routes::laws;
use crate::analysis::{Answer, Process, State, Subject};
use crate::error::bail;
use crate::matrix::{ChainKind, Direction};
use crate::probability::{self, Marginals, PartitionFunction};
use crate::{Board, Rational, Result};

const UNDERFLOW: &str =
    "probabilities below 2.3e-308 lose their digits or show as 0; --exact has them";

/// Which part of the law to find.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct StationaryOptions {
    /// The chain, where no state shows it.
    pub process: Process,
    /// One state. By default all of Y's, or what is known of single bins of Z.
    pub state: Option<State>,
    /// Whether to give fractions too.
    pub exact: bool,
    /// On the board: whether to give each probability of Y as a function of the rates too. For any other chain,
    /// ask [`symbolic_law`](super::symbolic_law::symbolic_law).
    pub symbolic: bool,
    /// Whether to give the marginals even with one state.
    pub marginals: bool,
}

/// The result of [`stationary`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct StationaryResult {
    /// All but the states.
    #[serde(flatten)]
    pub summary: StationarySummary,
    /// For a whole law, whether `states` still has them all.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub complete: Option<bool>,
    /// The states, with their probabilities.
    pub states: States,
}

/// How a law was found, and what it says beside the probabilities of states.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct StationarySummary {
    /// For a model, the chain.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub process: Option<Process>,
    /// On the board `recurrence`, `weight` or `epochs`, and else `elimination` or `iteration`.
    pub method: &'static str,
    /// For a matrix, what it holds.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub chain: Option<ChainKind>,
    /// For a matrix, which way it was read.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub by: Option<Direction>,
    /// For a matrix, the number of its closed classes. Each has a law of its own.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub closed_classes: Option<usize>,
    /// After iteration, an estimate of the law's error in the 1-norm.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub law_error: Option<f64>,
    /// For a model, the mean rate at which new bins open.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub front_speed: Option<f64>,
    /// For a whole law, ‖Mπ‖ in the 1-norm.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub residual: Option<f64>,
    /// For a whole law, whether probabilities fell below 2.3e-308.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub underflow: Option<bool>,
    /// For the board's whole law.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub partition_function: Option<PartitionFunction>,
    /// With formulas, their least common denominator, as a product.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub denominator: Option<String>,
    /// What the law says about single bins.
    #[serde(flatten)]
    pub marginals: Option<Marginals>,
}

impl StationaryResult {
    /// Cuts a whole law down to its `count` likeliest states, the likeliest first.
    pub fn keep_likeliest(&mut self, count: usize) {
        if let Some(likeliest) = self.states.likeliest(count) {
            self.states = likeliest;
            self.complete = Some(false);
        }
    }

    pub(super) fn of_states(summary: StationarySummary, states: Vec<StateProbability>) -> Self {
        Self {
            summary,
            complete: None,
            states: States::listed(states),
        }
    }
}

/// The stationary law. On the board it is that of Y, Z or X, at the costs given in [`probability`].
///
/// Any other chain has a law for each closed class. Elimination finds it in O(order·bandwidth²), and iteration
/// where that is too much.
pub fn stationary(
    subject: &Subject,
    options: &StationaryOptions,
) -> Result<Answer<StationaryResult>> {
    let mut answer = match subject.closed_forms() {
        Some(board) => subject.answer(on_the_board(board, options)?),
        None => chain_law::stationary(subject, options)?,
    };

    let is_tiny = |state: StateProbability| state.probability < f64::MIN_POSITIVE;
    if !options.exact && answer.summary.underflow == Some(true) {
        answer.warn("underflow", UNDERFLOW);
    }
    if !options.exact
        && options.state.is_some()
        && subject.closed_forms().is_some()
        && answer.states.iter().any(is_tiny)
    {
        answer.note("underflow", UNDERFLOW);
    }
    Ok(answer)
}

fn on_the_board(board: &Board, options: &StationaryOptions) -> Result<StationaryResult> {
    let process = options
        .state
        .as_ref()
        .map_or(options.process, State::process);
    if options.symbolic && process != Process::Balls {
        bail!(
            Input,
            "formulas are for the chain Y; leave --process or --symbolic out"
        );
    }
    let formulas = options
        .symbolic
        .then(|| probability::symbolic_law(board))
        .transpose()?;

    let mut result = match (&options.state, process) {
        (Some(state), _) => one_state(board, state, options)?,
        (None, Process::Balls) => whole_law(board, options.exact)?,
        (None, Process::Bins) if !options.exact => single_bins(board)?,
        (None, _) => bail!(
            Input,
            "this chain has infinitely many states; name one with --state"
        ),
    };
    result.summary.front_speed = Some(laws::front_speed_of_board(board));

    if let Some(formulas) = formulas {
        result.summary.denominator = Some(probability::common_denominator(&formulas));
        let with_formula = |mut entry: StateProbability| {
            if let State::Balls(state) = &entry.state {
                let formula = &formulas[state.rank() as usize];
                entry.formula = Some(Formula {
                    expression: formula.in_rates(),
                    short_expression: formula.in_partial_sums(),
                });
            }
            entry
        };
        result.states = States::listed(result.states.iter().map(with_formula).collect());
    }
    Ok(result)
}

fn whole_law(board: &Board, exact: bool) -> Result<StationaryResult> {
    let exact = exact.then(|| probability::exact_law(board)).transpose()?;
    let law = probability::law(board)?;
    let summary = StationarySummary {
        process: Some(Process::Balls),
        method: "recurrence",
        residual: Some(law.residual),
        underflow: Some(law.underflow),
        partition_function: Some(probability::partition_function(board)?),
        marginals: Some(law.marginals()),
        ..StationarySummary::default()
    };
    Ok(StationaryResult {
        summary,
        complete: Some(true),
        states: States::whole(WholeLaw {
            names: Names::Compositions(law.n),
            probabilities: law.probabilities,
            exact,
        }),
    })
}

/// Z has infinitely many states, so without one we give what is known of single bins.
fn single_bins(board: &Board) -> Result<StationaryResult> {
    let summary = StationarySummary {
        process: Some(Process::Bins),
        method: "epochs",
        marginals: Some(probability::bin_marginals(board.rates())?),
        ..StationarySummary::default()
    };
    Ok(StationaryResult::of_states(summary, Vec::new()))
}

fn one_state(
    board: &Board,
    state: &State,
    options: &StationaryOptions,
) -> Result<StationaryResult> {
    let rates = board.rates();
    let rounded = |value: f64| StateProbability::rounded(state.clone(), value);
    let exactly = |value: Rational| StateProbability::exactly(state.clone(), value);
    let entry = match (state, options.exact) {
        (&State::Balls(state), false) => rounded(probability::probability(board, state)?),
        (&State::Balls(state), true) => exactly(probability::exact_probability(board, state)?),
        (State::Bins(bins), false) => rounded(probability::bins_probability(rates, bins)?),
        (State::Bins(bins), true) => exactly(probability::exact_bins_probability(rates, bins)?),
        (State::Array(array), false) => rounded(probability::array_weight(rates, array)?.to_f64()),
        (State::Array(array), true) => exactly(probability::array_weight(rates, array)?),
        (State::Named(_), _) => return Err(state.is_foreign()),
    };

    let process = state.process();
    let marginals = match process {
        _ if !options.marginals => None,
        Process::Balls => Some(probability::law(board)?.marginals()),
        _ => Some(probability::bin_marginals(rates)?),
    };
    let summary = StationarySummary {
        process: Some(process),
        method: if process == Process::Arrays {
            "weight"
        } else {
            "recurrence"
        },
        marginals,
        ..StationarySummary::default()
    };
    Ok(StationaryResult::of_states(summary, vec![entry]))
}
