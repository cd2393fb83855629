//! The values of one parameter at which a matrix of polynomials is a Markov chain.

use dashu_ratio::RBig;

use super::polynomial::{Multivariate, PolynomialMatrix};
use crate::matrix::Direction;

/// A closed interval of the real line. An end that is `None` is infinite.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Interval {
    pub(crate) low: Option<RBig>,
    pub(crate) high: Option<RBig>,
}

impl Interval {
    pub(crate) fn contains(&self, t: &RBig) -> bool {
        self.low.iter().all(|low| low <= t) && self.high.iter().all(|high| t <= high)
    }

    /// Whether it lies below `other`, but for an end that they may share.
    pub(crate) fn is_below(&self, other: &Self) -> bool {
        matches!((&self.high, &other.low), (Some(own), Some(other)) if own <= other)
    }
}

/// The values within `hull` at which none of the `conditions` is negative. The default is the real line.
#[derive(Clone, Debug, Default)]
pub(crate) struct Domain {
    pub(crate) hull: Interval,
    /// Each of degree 2 or more.
    pub(crate) conditions: Vec<Multivariate>,
}

impl Domain {
    /// Whether some value within `error` of `t` meets each condition.
    pub(crate) fn admits(&self, t: &RBig, error: &RBig) -> bool {
        let is_met = |condition: &Multivariate| {
            // At a double root the ends are positive too.
            [t - error, t + error]
                .into_iter()
                .any(|end| condition.evaluate(&[end]) >= RBig::ZERO)
        };
        self.conditions.iter().all(is_met)
    }

    /// Where none of the `moves` is negative. `None` if those of degree 0 and 1 leave no such value.
    fn of_moves<'a>(moves: impl Iterator<Item = &'a Multivariate>) -> Option<Self> {
        let mut lows = Vec::new();
        let mut highs = Vec::new();
        let mut conditions = Vec::new();
        for rate in moves {
            let constant = rate.evaluate(&[RBig::ZERO]);
            let slope = rate.evaluate(&[RBig::ONE]) - &constant;
            match rate.degree() {
                0 if constant < RBig::ZERO => return None,
                0 => {}
                1 if slope > RBig::ZERO => lows.push(-constant / slope),
                1 => highs.push(-constant / slope),
                _ => conditions.push(rate.clone()),
            }
        }

        let hull = Interval {
            low: lows.into_iter().max(),
            high: highs.into_iter().min(),
        };
        let is_positive = hull.low >= Some(RBig::ZERO);
        conditions.retain(|rate| {
            let mut terms = rate.terms();
            !terms.all(|(power, c)| *c > RBig::ZERO && (is_positive || power.degree() % 2 == 0))
        });
        let is_empty = hull.low.iter().any(|low| !hull.contains(low));
        (!is_empty).then_some(Self { hull, conditions })
    }
}

impl PolynomialMatrix {
    /// For one parameter: where no move is negative, if its lines always sum to 0 or to 1. Else the real line.
    pub(crate) fn domain(&self, by: Option<Direction>) -> Domain {
        let one = Multivariate::linear(&[RBig::ONE]);
        let of_direction = |direction: Direction| {
            let mut sums = vec![Multivariate::default(); self.order];
            for entry in &self.entries {
                sums[direction.line(entry.row, entry.column)] += &entry.value;
            }
            let is_generator = sums.iter().all(Multivariate::is_zero);
            if !is_generator && sums.iter().any(|sum| *sum != one) {
                return None;
            }
            let moves = self
                .entries
                .iter()
                .filter(|entry| !is_generator || entry.row != entry.column);
            Domain::of_moves(moves.map(|entry| &entry.value))
        };

        let directions = [Direction::Columns, Direction::Rows].into_iter();
        let mut allowed = directions.filter(|&direction| by.is_none_or(|by| by == direction));
        allowed.find_map(of_direction).unwrap_or_default()
    }
}
