//! The moves of a chain, whichever way its matrix was written.

use crate::error::bail;
use crate::matrix::{ChainKind, ClosedClasses, Components, Convention, Direction};
use crate::{Matrix, Result};

/// Flows into and out of a state that differ by less than this, relatively, are equal but for rounding.
const BALANCED: f64 = 1e-12;

/// A chain, by columns.
pub(crate) struct Moves {
    pub(crate) chain: Convention,
    /// The entry (i, j) is the rate or the probability of the move from j to i. The diagonal is zero.
    pub(super) matrix: Matrix,
    /// The sum of each column.
    pub(super) outflow: Vec<f64>,
    pub(crate) classes: ClosedClasses,
    /// For a transition matrix with one closed class, its period.
    pub(crate) period: Option<u64>,
    /// Whether the sums also admit the other direction, and nobody has said which is meant.
    is_ambiguous: bool,
}

impl Moves {
    /// Fails, with the line that misses, unless `given` is a chain in some direction, or `by` this one.
    pub(crate) fn new(
        given: &Matrix,
        by: Option<Direction>,
        labels: Option<&[String]>,
    ) -> Result<Self> {
        let chains = given.chains(by, labels)?;
        let chain = chains[0];
        let classes = ClosedClasses::of(given, &Components::of(given)?, chain.direction);

        let mut matrix = given.without_diagonal()?;
        if chain.direction == Direction::Rows {
            matrix = matrix.transposed()?;
        }
        Ok(Self {
            chain,
            outflow: column_sums(&matrix),
            matrix,
            period: (chain.kind == ChainKind::Transition)
                .then(|| classes.period(given))
                .flatten(),
            classes,
            is_ambiguous: chains.len() > 1,
        })
    }

    pub(crate) fn order(&self) -> usize {
        self.matrix.order()
    }

    /// Refuses to guess the direction if the stationary law depends on it. Where all flows balance, it is uniform.
    pub(crate) fn check_direction_for_law(&self) -> Result<()> {
        let is_balanced = || {
            let uniform = vec![1.0; self.order()];
            let flows = self.inflow(&uniform).into_iter().zip(&self.outflow);
            flows
                .into_iter()
                .all(|(inflow, outflow)| (inflow - outflow).abs() <= BALANCED * outflow)
        };
        self.check_direction(is_balanced)
    }

    /// The same for the law through time, which depends on it unless the matrix is symmetric.
    pub(crate) fn check_direction_for_mixing(&self) -> Result<()> {
        let is_mirrored = |(row, column, rate)| self.matrix.get(column, row) == rate;
        self.check_direction(|| self.matrix.nonzero_entries().all(is_mirrored))
    }

    fn check_direction(&self, is_the_same_both_ways: impl Fn() -> bool) -> Result<()> {
        if self.is_ambiguous && !is_the_same_both_ways() {
            bail!(
                Input,
                "both the rows and the columns have the sums of a chain, and the answer depends on which is meant; give --by rows or --by columns"
            );
        }
        Ok(())
    }

    /// The flow into each state under `law`.
    fn inflow(&self, law: &[f64]) -> Vec<f64> {
        let mut inflow = vec![0.0; self.order()];
        for (target, source, rate) in self.matrix.nonzero_entries() {
            inflow[target] += rate * law[source];
        }
        inflow
    }

    /// The 1-norm of the net flow under `law`, which is ‖Mπ‖ for a generator.
    pub(super) fn residual(&self, law: &[f64]) -> f64 {
        let net_flow =
            |(state, inflow): (usize, f64)| (inflow - self.outflow[state] * law[state]).abs();
        self.inflow(law).into_iter().enumerate().map(net_flow).sum()
    }

    /// A chain of the same kind with these moves.
    pub(super) fn with_matrix(&self, matrix: Matrix) -> Result<Self> {
        Ok(Self {
            chain: self.chain,
            outflow: column_sums(&matrix),
            classes: ClosedClasses::of(&matrix, &Components::of(&matrix)?, Direction::Columns),
            matrix: matrix.with_progress(self.matrix.progress.clone()),
            period: None,
            is_ambiguous: false,
        })
    }

    /// The moves that are drawn in one unit of time, or in one step.
    pub(super) fn moves_per_time(&self) -> f64 {
        match self.chain.kind {
            ChainKind::Generator => self.clock_rate(),
            ChainKind::Transition => 1.0,
        }
    }

    /// Λ, the rate of the moves that are drawn, idle ones included. A transition matrix draws one in each step.
    pub(crate) fn clock_rate(&self) -> f64 {
        let fastest = self.outflow.iter().copied().fold(0.0, f64::max);
        match self.chain.kind {
            ChainKind::Generator if fastest > 0.0 => fastest,
            _ => fastest.max(1.0),
        }
    }
}

fn column_sums(matrix: &Matrix) -> Vec<f64> {
    let sum = |state: usize| matrix.column(state).map(|(_, rate)| rate).sum();
    (0..matrix.order()).map(sum).collect()
}
