//! The law of the grand coupling time under random moves.
//!
//! It is the absorption time of a chain on (effective moves e, shifts z). From (0, 0), rate x_0 leads
//! to (e + 1, z + 1) and rate x_1 + … + x_{z+1} to (e + 1, z). It ends at e = n − 1.
//!
//! The mean comes from the jump chain, and the tail from Jensen's uniformization.

use dashu_ratio::RBig;
use rayon::prelude::*;

use super::check_ergodic;
use crate::error::bail;
use crate::rational::nearest;
use crate::uniformization::Poisson;
use crate::{Board, Result, Steps, limits, memory};

/// Moves are followed until the chance of not having coupled is below this.
const NEGLIGIBLE_TAIL: f64 = 1e-16;
/// A state's mass below this is dropped. It adds nothing, and would become subnormal, which is slow.
const NEGLIGIBLE_MASS: f64 = 1e-100;
/// The cap on the moves to follow.
const MAX_MOVES: f64 = 3e7;
/// The default times end, at a round number, once the tail is below this.
const LAST_TAIL: f64 = 1e-3;

/// The mean of the grand coupling time.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct CouplingMean {
    /// In continuous time.
    pub mean_time: f64,
    /// In moves drawn, idle ones too: the mean time times y_{n−1}.
    pub mean_steps: f64,
}

/// The law of the grand coupling time τ.
#[derive(Clone, Debug, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct CouplingTail {
    /// The times t.
    pub times: Vec<f64>,
    /// P(τ > t), to about 1e-13. It bounds the distance to stationarity from every start.
    pub tail: Vec<f64>,
    /// The density of τ at t.
    pub density: Vec<f64>,
}

/// The mean grand coupling time. O(n²). Fails if x_0 = x_1 = 0, where the starts never meet.
pub fn coupling_mean(board: &Board) -> Result<CouplingMean> {
    check_ergodic(board)?;
    let jumps = Jump::for_each_shift_count(board);
    let mut mean = CouplingMean {
        mean_time: 0.0,
        mean_steps: 0.0,
    };

    // The law of z after each number of effective moves.
    let mut law = vec![1.0];
    for _ in 1..board.n() {
        let mut next = vec![0.0; law.len() + 1];
        for (z, (&chance, jump)) in law.iter().zip(&jumps).enumerate() {
            mean.mean_time += chance * jump.mean_time;
            mean.mean_steps += chance * jump.mean_steps;
            next[z] += chance * jump.ball;
            next[z + 1] += chance * jump.shift;
        }
        law = next;
    }

    if !(mean.mean_time + mean.mean_steps).is_finite() {
        bail!(
            Limit,
            "the mean coupling time is past the range of f64; make x0 + x1 larger"
        );
    }
    Ok(mean)
}

/// The next effective move after z shifts. It comes at rate y_{z+1}.
struct Jump {
    /// The chance that it is a shift.
    shift: f64,
    /// The chance that it is not.
    ball: f64,
    /// The mean wait for it.
    mean_time: f64,
    /// The mean number of moves drawn in that wait.
    mean_steps: f64,
}

impl Jump {
    fn for_each_shift_count(board: &Board) -> Vec<Self> {
        let n = board.n();
        let x = board.rates().x();
        let y = board.rates().y();
        let jump = |rate: &RBig| Self {
            shift: nearest(&(&x[0] / rate)),
            ball: nearest(&((rate - &x[0]) / rate)),
            mean_time: nearest(&(RBig::ONE / rate)),
            mean_steps: nearest(&(&y[n - 1] / rate)),
        };
        y[1..n].iter().map(jump).collect()
    }
}

/// The law of the grand coupling time at the given `times`, or at some that span it.
///
/// O(n²) for each move drawn, idle ones too. Fails if x_0 + x_1 is so small beside the other rates
/// that this means more than 3e7 moves, or 1e10 operations.
pub fn coupling_tail(board: &Board, times: Option<&Steps>) -> Result<CouplingTail> {
    let given = times.map(Steps::values).transpose()?;
    if given.iter().flatten().any(|&time| time < 0.0) {
        bail!(Input, "a time is negative; give times from 0 on");
    }

    let mean = coupling_mean(board)?;
    let law = LawInMoves::new(board, mean.mean_steps)?;
    let times = given.unwrap_or_else(|| default_times(&law, mean.mean_time));
    let (tail, density) = times
        .par_iter()
        .map(|&time| law.tail_and_density(time))
        .unzip();

    Ok(CouplingTail {
        times,
        tail,
        density,
    })
}

/// Round times from 0 until the tail is below [`LAST_TAIL`].
fn default_times(law: &LawInMoves, mean_time: f64) -> Vec<f64> {
    // Waiting e times the mean is enough with chance 1 − 1/e, so 20 means reach any LAST_TAIL.
    const MAX_MEANS: u32 = 20;
    let scale = if mean_time > 0.0 { mean_time } else { 1.0 };

    for tenths in 10..10 * MAX_MEANS {
        let time = f64::from(tenths) / 10.0 * scale;
        let (tail, _) = law.tail_and_density(time);
        if tail <= LAST_TAIL {
            return round_times(time);
        }
    }
    round_times(f64::from(MAX_MEANS) * scale)
}

/// 40 to 100 times from 0 to just past `end`, in steps of 1, 2 or 5 times a power of ten.
fn round_times(end: f64) -> Vec<f64> {
    let exponent = (end / 100.0).log10().floor() as i32;
    // Parsing gives the nearest `f64` to the decimal, which a product would not.
    let time = |count: u32| format!("{count}e{exponent}").parse().unwrap_or(end);

    let step = [1, 2, 5]
        .into_iter()
        .find(|&step| time(100 * step) >= end)
        .unwrap_or(10);
    let last = (end / time(step)).ceil().min(100.0) as u32;
    (0..=last).map(|index| time(index * step)).collect()
}

/// The law of the number N of moves drawn until coupling, idle ones too.
struct LawInMoves {
    /// y_{n−1}, the rate at which moves are drawn.
    rate: f64,
    /// For k = 0, 1, …, until the tail is negligible.
    terms: Vec<Term>,
}

struct Term {
    /// P(N > k).
    tail: f64,
    /// P(N = k + 1).
    couples_next: f64,
}

impl LawInMoves {
    fn new(board: &Board, mean_moves: f64) -> Result<Self> {
        let n = board.n();
        let most = MAX_MOVES.min(limits::COUPLING_WORK / (n * n / 2 + 1) as f64);
        let refusal = format!(
            "coupling takes {mean_moves:.3e} moves on average, and its longest runs are past the limit of {most:.1e} moves; make x0 + x1 larger beside the other rates"
        );
        if 4.0 * mean_moves > most {
            bail!(Limit, "{refusal}");
        }
        let expected_terms = most.min(40.0 * mean_moves);
        memory::require(32.0 * expected_terms, "the law of the coupling time")?;

        // mass[e][z] is the chance of the state (e, z). The last row holds what has just coupled.
        let chances = MoveChances::for_each_shift_count(board);
        let mut mass: Vec<Vec<f64>> = (0..n).map(|e| vec![0.0; e + 1]).collect();
        mass[0][0] = 1.0;

        let mut terms = Vec::new();
        let mut tail = if n > 1 { 1.0 } else { 0.0 };
        while tail > NEGLIGIBLE_TAIL {
            if terms.len() as f64 > most {
                bail!(Limit, "{refusal}");
            }
            mass[n - 1].fill(0.0);
            draw_one_move(&mut mass, &chances);

            let couples_next = mass[n - 1].iter().sum();
            terms.push(Term { tail, couples_next });
            tail = mass[..n - 1].iter().flatten().sum();
        }

        let rate = nearest(&board.rates().y()[n - 1]);
        Ok(Self { rate, terms })
    }

    /// P(τ > t) and the density of τ at t: Poisson mixtures of the terms.
    fn tail_and_density(&self, time: f64) -> (f64, f64) {
        let mean_moves = self.rate * time;
        let is_far_past_all_terms = mean_moves > 2.0 * self.terms.len() as f64 + 200.0;
        if is_far_past_all_terms {
            return (0.0, 0.0);
        }

        let poisson = Poisson::new(mean_moves);
        let mut tail = 0.0;
        let mut couples_next = 0.0;
        for (weight, term) in poisson
            .weights
            .iter()
            .zip(self.terms.iter().skip(poisson.first))
        {
            tail += weight * term.tail;
            couples_next += weight * term.couples_next;
        }
        (tail.min(1.0), couples_next * self.rate)
    }
}

/// What a drawn move does after z shifts.
struct MoveChances {
    shift: f64,
    /// It is effective, and no shift.
    ball: f64,
    /// It is not effective.
    idle: f64,
}

impl MoveChances {
    fn for_each_shift_count(board: &Board) -> Vec<Self> {
        let n = board.n();
        let x = board.rates().x();
        let y = board.rates().y();
        let chance = |rate: &RBig| nearest(&(rate / &y[n - 1]));
        let chances = |effective_rate: &RBig| Self {
            shift: chance(&x[0]),
            ball: chance(&(effective_rate - &x[0])),
            idle: chance(&(&y[n - 1] - effective_rate)),
        };
        y[1..n].iter().map(chances).collect()
    }
}

/// One step of the chain on (e, z), in place. Going down in e moves no mass twice.
fn draw_one_move(mass: &mut [Vec<f64>], chances: &[MoveChances]) {
    for e in (0..mass.len() - 1).rev() {
        let (lower, upper) = mass.split_at_mut(e + 1);
        let next = &mut upper[0];
        for (z, (own, chance)) in lower[e].iter_mut().zip(chances).enumerate() {
            next[z] += *own * chance.ball;
            next[z + 1] += *own * chance.shift;
            *own = if *own > NEGLIGIBLE_MASS {
                *own * chance.idle
            } else {
                0.0
            };
        }
    }
}
