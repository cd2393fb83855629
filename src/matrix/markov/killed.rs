//! Chains that are killed: no move is negative, and some lines fall short of their sum.

use super::{Convention, Direction, EXACT_CHAIN_SUM, SUM_SCALE};
use crate::Result;
use crate::matrix::Matrix;

impl Matrix {
    /// How the matrix is a chain, which may be killed.
    pub(crate) fn chain_or_killed(&self) -> Result<Option<Convention>> {
        if let Some(chain) = self.chain()? {
            return Ok(Some(chain));
        }
        for chain in Convention::all(&Direction::BOTH) {
            let is_short = |&[excess, size]: &[f64; 2]| excess <= EXACT_CHAIN_SUM * size;
            if self.negative_moves(chain.kind).next().is_none()
                && self.scaled_line_sums(chain)?.iter().all(is_short)
            {
                return Ok(Some(chain));
            }
        }
        Ok(None)
    }

    /// The rate at which each state of a killed `chain` is killed: what its line lacks, beyond rounding.
    pub(crate) fn killing(&self, chain: Convention) -> Result<Vec<f64>> {
        let lack = |[excess, size]: [f64; 2]| {
            if -excess > EXACT_CHAIN_SUM * size {
                -excess / SUM_SCALE
            } else {
                0.0
            }
        };
        Ok(self
            .scaled_line_sums(chain)?
            .into_iter()
            .map(lack)
            .collect())
    }
}
