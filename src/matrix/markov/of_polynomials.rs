//! How a matrix of polynomials is a chain, for parameters in general position.

use dashu_ratio::RBig;

use super::classes::ClosedClasses;
use super::{ChainKind, Convention, Direction};
use crate::Result;
use crate::error::bail;
use crate::matrix::{Components, Matrix, PolynomialMatrix};

impl PolynomialMatrix {
    /// By its exact sums, in any direction or only `by` one. Where both fit, each law is uniform either way.
    ///
    /// Fails with the line that misses, or with a move that is a negative number.
    pub(crate) fn chain(
        &self,
        by: Option<Direction>,
        labels: Option<&[String]>,
    ) -> Result<Convention> {
        let directions = by.map_or(Direction::BOTH.to_vec(), |by| vec![by]);
        let mut all: Vec<_> = Convention::all(&directions)
            .map(|chain| (chain, self.faults(chain, labels)))
            .collect();
        all.sort_by_key(|(_, faults)| faults.count);
        let (chain, faults) = all.swap_remove(0);
        if faults.count > 0 {
            bail!(Input, "the matrix is no Markov chain: {}", faults.reason);
        }

        for entry in &self.entries {
            let is_move = chain.kind == ChainKind::Transition || entry.row != entry.column;
            if is_move && entry.value.degree() == 0 && entry.value.evaluate(&[]) < RBig::ZERO {
                bail!(
                    Input,
                    "the matrix is no Markov chain: row {}, column {} holds {}, and no move may be negative; correct it",
                    entry.row + 1,
                    entry.column + 1,
                    entry.value.spell(&self.parameters)
                );
            }
        }
        Ok(chain)
    }

    /// Those that it has wherever none of its entries is 0.
    pub(crate) fn closed_classes(&self, direction: Direction) -> Result<ClosedClasses> {
        let ones = self.entries.iter().map(|own| (own.row, own.column, 1.0));
        let pattern = Matrix::from_entries(self.order, ones)?;
        let components = Components::of(&pattern)?;
        Ok(ClosedClasses::of(&pattern, &components, direction))
    }
}
