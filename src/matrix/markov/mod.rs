//! Whether a stored matrix is a Markov chain, in continuous or in discrete time, and if not, why not.

pub(super) mod classes;
mod killed;
mod normalize;
mod of_polynomials;
mod sums;

use std::fmt;
use std::str::FromStr;

use dashu_ratio::RBig;
use serde::Serialize;

use super::{Matrix, Multivariate, PolynomialMatrix};
use crate::error::{bail, quoted};
use crate::{Error, Result, memory, text};

/// How far the arithmetic of `f64` takes a chain's sums from their target, relative to the sum of their terms' sizes.
const EXACT_CHAIN_SUM: f64 = 1e-14;
/// How far they may always be on the same scale.
/// This admits a chain that was saved with ten digits.
const CHAIN_SUM: f64 = 1e-9;
/// How far they may be on the same scale, where the rounding of the entries explains it.
const ROUNDED_CHAIN_SUM: f64 = 1e-3 + CHAIN_SUM;
/// The factor on each term of a sum, so that the sums of a generator do not overflow.
const SUM_SCALE: f64 = 0.25;

/// Which lines of a chain's matrix hold the moves out of one state.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Direction {
    /// The entry (i, j) is for the move from j to i, as in M_n.
    Columns,
    /// The entry (i, j) is for the move from i to j.
    Rows,
}

impl Direction {
    const BOTH: [Self; 2] = [Self::Columns, Self::Rows];

    /// The line, in this direction, that holds the entry (row, column).
    pub(crate) fn line(self, row: usize, column: usize) -> usize {
        match self {
            Self::Columns => column,
            Self::Rows => row,
        }
    }

    fn line_name(self) -> &'static str {
        match self {
            Self::Columns => "column",
            Self::Rows => "row",
        }
    }
}

impl fmt::Display for Direction {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::Columns => "columns",
            Self::Rows => "rows",
        })
    }
}

impl FromStr for Direction {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text {
            "columns" => Ok(Self::Columns),
            "rows" => Ok(Self::Rows),
            _ => bail!(
                Input,
                "{} is no direction; choose rows or columns",
                quoted(text)
            ),
        }
    }
}

/// What a chain's matrix holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum ChainKind {
    /// Rates: none is negative, and the lines sum to 0.
    Generator,
    /// Probabilities: none is negative, and the lines sum to 1.
    Transition,
}

impl ChainKind {
    const BOTH: [Self; 2] = [Self::Generator, Self::Transition];

    /// What each line sums to.
    pub(crate) fn line_sum(self) -> f64 {
        match self {
            Self::Generator => 0.0,
            Self::Transition => 1.0,
        }
    }
}

/// How a matrix is a chain.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Convention {
    pub(crate) kind: ChainKind,
    pub(crate) direction: Direction,
}

impl Convention {
    /// Each kind in each of these `directions`.
    fn all(directions: &[Direction]) -> impl Iterator<Item = Self> {
        let of_kind = move |kind| {
            directions
                .iter()
                .map(move |&direction| Self { kind, direction })
        };
        ChainKind::BOTH.into_iter().flat_map(of_kind)
    }
}

/// The sum of a line less its target, and the sum of its terms' sizes, both times [`SUM_SCALE`].
type LineSum = [f64; 2];

fn is_near_target([excess, size]: LineSum, relative: f64, rounding: f64) -> bool {
    excess.is_finite() && excess.abs() <= relative * size + SUM_SCALE * rounding
}

/// How well the sums of a matrix fit a chain, from the best on.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Fit {
    /// Within [`EXACT_CHAIN_SUM`].
    Exact,
    /// Within [`CHAIN_SUM`]. A slow chain fits so in the wrong direction too.
    Close,
    /// Within what [`Matrix::line_rounding`] explains, up to [`ROUNDED_CHAIN_SUM`].
    Rounded,
}

impl Matrix {
    /// How the matrix is a chain, if it is. Of two directions, the one that fits better comes first.
    pub(crate) fn chain(&self) -> Result<Option<Convention>> {
        let mut fitting = Vec::new();
        for chain in Convention::all(&Direction::BOTH) {
            match self.fit(chain)? {
                // Unlike a transition matrix, a generator has no diagonal that could hide a miss.
                Some(Fit::Exact) if chain.kind == ChainKind::Generator => return Ok(Some(chain)),
                Some(fit) => fitting.push((chain, fit)),
                None => {}
            }
        }
        Ok(self.best_of(fitting).first().copied())
    }

    /// Whether its rows fit a chain of this `kind` just as well as its columns.
    pub(crate) fn fits_both_ways(&self, kind: ChainKind) -> Result<bool> {
        let fit = |direction| self.fit(Convention { kind, direction });
        Ok(fit(Direction::Rows)? == fit(Direction::Columns)?
            && self.exact_direction(kind).is_none())
    }

    /// The chains that fit best. Between two directions, entries that are exact decide.
    fn best_of(&self, fitting: Vec<(Convention, Fit)>) -> Vec<Convention> {
        let best = fitting.iter().map(|&(_, fit)| fit).min();
        let mut chains: Vec<Convention> = fitting
            .into_iter()
            .filter(|&(_, fit)| Some(fit) == best)
            .map(|(chain, _)| chain)
            .collect();
        if let [first, _] = chains[..]
            && let Some(direction) = self.exact_direction(first.kind)
        {
            chains.retain(|chain| chain.direction == direction);
        }
        chains
    }

    /// The one or two ways in which the matrix is best a chain, in any direction or only `by` one.
    ///
    /// Fails if there is none, with the line that misses, and its state if there are `labels`.
    pub(crate) fn chains(
        &self,
        by: Option<Direction>,
        labels: Option<&[String]>,
    ) -> Result<Vec<Convention>> {
        let directions = if by.is_some() {
            by.as_slice()
        } else {
            &Direction::BOTH
        };
        let mut fitting = Vec::new();
        for chain in Convention::all(directions) {
            // A law may depend much on the direction, so a close fit is as good as an exact one.
            fitting.extend(self.fit(chain)?.map(|fit| (chain, fit.max(Fit::Close))));
        }

        if fitting.is_empty() {
            bail!(
                Input,
                "the matrix is no Markov chain: {}",
                self.nearest_chain(directions, labels)?.reason
            );
        }
        Ok(self.best_of(fitting))
    }

    /// For a matrix that is no chain, but looks meant as one: what is wrong.
    pub(crate) fn near_miss(&self, labels: Option<&[String]>) -> Result<Option<String>> {
        let nearest = self.nearest_chain(&Direction::BOTH, labels)?;
        Ok(nearest.looks_meant.then_some(nearest.reason))
    }

    fn fit(&self, chain: Convention) -> Result<Option<Fit>> {
        if self.negative_moves(chain.kind).next().is_some() {
            return Ok(None);
        }

        let sums = self.scaled_line_sums(chain)?;
        let all_within = |relative| sums.iter().all(|&sum| is_near_target(sum, relative, 0.0));
        if all_within(EXACT_CHAIN_SUM) {
            return Ok(Some(Fit::Exact));
        }
        if all_within(CHAIN_SUM) {
            return Ok(Some(Fit::Close));
        }
        let is_explained =
            all_within(ROUNDED_CHAIN_SUM) && self.missing_lines(chain, &sums)?.is_empty();
        Ok(is_explained.then_some(Fit::Rounded))
    }

    fn negative_moves(&self, kind: ChainKind) -> impl Iterator<Item = (usize, usize, f64)> {
        let may_be_negative = move |row, column| kind == ChainKind::Generator && row == column;
        self.nonzero_entries()
            .filter(move |&(row, column, value)| value < 0.0 && !may_be_negative(row, column))
    }

    /// The lines whose `sums` miss by more than rounding explains.
    fn missing_lines(&self, chain: Convention, sums: &[LineSum]) -> Result<Vec<usize>> {
        let rounding = self.line_rounding(chain.direction)?;
        let holds = |line: usize| {
            is_near_target(sums[line], ROUNDED_CHAIN_SUM, 0.0)
                && is_near_target(sums[line], CHAIN_SUM, rounding[line])
        };
        Ok((0..self.order()).filter(|&line| !holds(line)).collect())
    }

    fn scaled_line_sums(&self, chain: Convention) -> Result<Vec<LineSum>> {
        let mut sums: Vec<LineSum> = memory::zeroed(self.order(), "the sums of the matrix")?;
        for (row, column, value) in self.nonzero_entries() {
            let [sum, size] = &mut sums[chain.direction.line(row, column)];
            *sum += SUM_SCALE * value;
            *size += SUM_SCALE * value.abs();
        }

        // A line that sums to 0.999 is no further off than one that sums to 1.001.
        let target = SUM_SCALE * chain.kind.line_sum();
        for [sum, size] in &mut sums {
            *sum -= target;
            *size = size.max(target);
        }
        Ok(sums)
    }

    /// The chain with the fewest faults, and then with the smallest misses. Entries from 0 to 1 are probabilities.
    fn nearest_chain(&self, directions: &[Direction], labels: Option<&[String]>) -> Result<Faults> {
        let are_probabilities = self.values.iter().all(|value| (0.0..=1.0).contains(value));
        let all: Vec<Faults> = Convention::all(directions)
            .filter(|chain| chain.kind == ChainKind::Transition || !are_probabilities)
            .map(|chain| self.faults(chain, labels))
            .collect::<Result<_>>()?;
        let nearest = all
            .into_iter()
            .min_by(|a, b| a.count.cmp(&b.count).then(a.miss.total_cmp(&b.miss)))
            .unwrap_or_default();

        let may_be_counts = !are_probabilities && self.values.iter().all(|&value| value > 0.0);
        if may_be_counts && !nearest.looks_meant {
            return self.faults_of_counts(directions, labels);
        }
        Ok(nearest)
    }

    /// The faults of a matrix that only needs to be normalized. Like that, it goes by rows unless something speaks for columns.
    fn faults_of_counts(
        &self,
        directions: &[Direction],
        labels: Option<&[String]>,
    ) -> Result<Faults> {
        let rows_first = || directions.iter().rev().copied();
        let in_percent = rows_first().find(|&direction| self.is_in_percent(direction));
        let direction = in_percent
            .or(rows_first().next())
            .unwrap_or(Direction::Rows);
        let faults = self.faults(
            Convention {
                kind: ChainKind::Transition,
                direction,
            },
            labels,
        )?;

        let fault = faults
            .reason
            .rsplit_once("; ")
            .map_or(&faults.reason[..], |(fault, _)| fault);
        let option = match direction {
            Direction::Rows => "--normalize",
            Direction::Columns => "--normalize with --by columns",
        };
        Ok(Faults {
            reason: format!("{fault}; if the entries are counts or percent, give {option}"),
            looks_meant: in_percent.is_some() && self.order() > 1,
            ..faults
        })
    }

    fn faults(&self, chain: Convention, labels: Option<&[String]>) -> Result<Faults> {
        /// Sums that all miss by less than this share of their terms were meant to hold.
        const SMALL_MISS: f64 = 0.05;

        let sums = self.scaled_line_sums(chain)?;
        let lines = self.missing_lines(chain, &sums)?;
        let negatives = self.negative_moves(chain.kind).count();
        let count = lines.len() + negatives;
        let are_misses_small = sums.iter().all(|&sum| is_near_target(sum, SMALL_MISS, 0.0));
        let mut is_filled = vec![false; self.order()];
        for (row, column, _) in self.nonzero_entries() {
            is_filled[chain.direction.line(row, column)] = true;
        }
        let filled_lines = is_filled.into_iter().filter(|&is_filled| is_filled).count();

        // A Jordan matrix with the eigenvalue 1 has many lines that sum to 1, and is meant as no chain.
        let is_plausible = chain.kind == ChainKind::Generator
            || self.values.iter().any(|value| value.fract() != 0.0);
        let is_near = 2 * count < filled_lines || (negatives == 0 && are_misses_small);

        let reason = match (lines.first(), self.negative_moves(chain.kind).next()) {
            (Some(&line), _) => {
                let [excess, _] = sums[line];
                let label = labels.map(|labels| labels[line].as_str());
                let sum = text::number(chain.kind.line_sum() + excess / SUM_SCALE);
                let mut fault = sum_fault(chain, line, label, &sum, lines.len());
                if chain.kind == ChainKind::Transition
                    && excess < 0.0
                    && self.get(line, line) == 0.0
                {
                    fault += ". A state that can stay needs a move to itself";
                }
                fault
            }
            (_, Some((row, column, value))) => format!(
                "row {}, column {} holds {}, and no move may be negative; correct it",
                row + 1,
                column + 1,
                text::number(value)
            ),
            _ => String::new(),
        };
        Ok(Faults {
            count,
            miss: sums.iter().map(|[excess, _]| excess.abs()).sum(),
            looks_meant: is_plausible && is_near,
            reason,
        })
    }
}

impl PolynomialMatrix {
    /// As [`Matrix::near_miss`], by the exact sums alone: the signs depend on the parameters.
    pub(crate) fn near_miss(&self, labels: Option<&[String]>) -> Option<String> {
        let all = Convention::all(&Direction::BOTH).map(|chain| self.faults(chain, labels));
        let nearest = all.min_by_key(|faults| faults.count)?;
        nearest.looks_meant.then_some(nearest.reason)
    }

    fn faults(&self, chain: Convention, labels: Option<&[String]>) -> Faults {
        let target =
            Multivariate::linear(&[RBig::from(u8::from(chain.kind == ChainKind::Transition))]);
        let mut sums = vec![Multivariate::default(); self.order];
        let mut is_filled = vec![false; self.order];
        for entry in &self.entries {
            let line = chain.direction.line(entry.row, entry.column);
            sums[line] += &entry.value;
            is_filled[line] = true;
        }
        let filled_lines = is_filled.into_iter().filter(|&is_filled| is_filled).count();

        let lines: Vec<usize> = (0..self.order)
            .filter(|&line| sums[line] != target)
            .collect();
        let Some(&line) = lines.first() else {
            return Faults::default();
        };
        let label = labels.map(|labels| labels[line].as_str());
        Faults {
            count: lines.len(),
            looks_meant: 2 * lines.len() < filled_lines,
            reason: sum_fault(
                chain,
                line,
                label,
                &sums[line].spell(&self.parameters),
                lines.len(),
            ),
            ..Faults::default()
        }
    }
}

/// What keeps a matrix from being a chain of one kind, in one direction.
#[derive(Default)]
struct Faults {
    /// The lines that miss their sum, and the negative moves.
    count: usize,
    miss: f64,
    looks_meant: bool,
    /// The first fault, in words.
    reason: String,
}

/// The first of `count` lines that miss, in words.
fn sum_fault(
    chain: Convention,
    line: usize,
    label: Option<&str>,
    sum: &str,
    count: usize,
) -> String {
    let name = chain.direction.line_name();
    let kind = match chain.kind {
        ChainKind::Generator => "a generator",
        ChainKind::Transition => "a transition matrix",
    };
    let remedy = match count - 1 {
        0 => "correct it".to_owned(),
        1 => format!("correct it, and 1 more {name}"),
        others => format!("correct it, and {others} more {name}s"),
    };
    let state = label.map_or(String::new(), |label| {
        format!(", with the moves from {},", quoted(label))
    });
    let target = chain.kind.line_sum();
    format!(
        "{name} {}{state} sums to {sum}, where that of {kind} sums to {target}; {remedy}",
        line + 1
    )
}
