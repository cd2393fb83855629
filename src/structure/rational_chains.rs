//! Jordan chains of the board in fractions, by back-substitution in its triangular form T.
//!
//! Within an eigenvalue's group, each column leads to its pivot, which is one lower. A column that is no
//! pivot tops a chain as long as its height, and these chains together are a Jordan basis.

use std::borrow::Borrow;
use std::collections::BTreeMap;

use dashu_ratio::RBig;
use rayon::prelude::*;

use crate::board::Form;
use crate::error::bail;
use crate::matrix::generator::triangular;
use crate::matrix::{Columns, ExactVector, Generator, Triangular};
use crate::{Board, Result, limits};

/// Column `index` of `source` at `rates`.
pub(super) fn column(
    source: &impl Columns<Scalar = Form>,
    rates: &[RBig],
    index: usize,
) -> ExactVector {
    let entries = source.entries(index).into_iter();
    entries
        .map(|(row, form)| (row as usize, form.evaluate(rates)))
        .filter(|(_, value)| !value.is_zero())
        .collect()
}

/// S·`coordinates`.
pub(super) fn in_states(coordinates: &ExactVector, order: usize) -> ExactVector {
    let mut vector = ExactVector::new();
    for (&index, weight) in coordinates {
        let (plus, minus) = triangular::states_of(order, index);
        *vector.entry(plus).or_default() += weight;
        if let Some(minus) = minus {
            *vector.entry(minus).or_default() -= weight;
        }
    }
    vector.retain(|_, value| !value.is_zero());
    vector
}

/// The coordinates of the chain v_1 … v_`length` that ends in basis vector `top`.
///
/// Going up through the columns, row i holds s_k = Σ_{j>i} T_ij v_k[j] when its turn comes. Then
/// (T_ii − λ) v_k[i] + s_k = v_{k−1}[i] gives v_{k−1}[i] inside λ's group, and v_k[i] outside it.
pub(super) fn exact_chain<C: Borrow<ExactVector>>(
    column_of_t: impl Fn(usize) -> C,
    eigenvalue: &RBig,
    top: usize,
    length: usize,
) -> Vec<ExactVector> {
    let zeros = || vec![RBig::ZERO; length];
    let mut chain = vec![ExactVector::new(); length];

    // A column leads to earlier rows only, so the loop ends.
    let mut sums = BTreeMap::from([(top, zeros())]);
    while let Some((index, mut own)) = sums.pop_last() {
        let entries = column_of_t(index);
        let entries = entries.borrow();
        let difference = entries.get(&index).unwrap_or(&RBig::ZERO) - eigenvalue;
        if difference.is_zero() {
            own.rotate_left(1);
            own[length - 1] = RBig::from(u8::from(index == top));
        } else {
            let mut previous = &RBig::ZERO;
            for value in &mut own {
                *value = (previous - &*value) / &difference;
                previous = value;
            }
        }

        for (k, value) in own
            .into_iter()
            .enumerate()
            .filter(|(_, value)| !value.is_zero())
        {
            for (&row, entry) in entries.range(..index) {
                sums.entry(row).or_insert_with(zeros)[k] += entry * &value;
            }
            chain[k].insert(index, value);
        }
    }
    chain
}

/// The triangular form of the board at its rates, stored.
pub(crate) struct TriangularForm {
    columns: Vec<ExactVector>,
}

impl TriangularForm {
    /// For a board that [`jordan`](super::jordan()) has found triangular. Fails past [`limits::BASIS_ORDER`].
    pub(crate) fn of(board: &Board) -> Result<Self> {
        limits::check_order(
            board.order(),
            limits::BASIS_ORDER,
            "a Jordan basis",
            "ask for one chain",
        )?;
        let generator = Generator::of_board(board)?;
        let column = |index: usize| column(&Triangular(&generator), board.rates().x(), index);
        let columns = (0..generator.order()).into_par_iter().map(column).collect();
        Ok(Self { columns })
    }

    /// The chains of `eigenvalue` in the basis of states, longest first, each from its eigenvector on.
    pub(crate) fn chains(&self, eigenvalue: &RBig) -> Result<Vec<Vec<ExactVector>>> {
        let mut tops: Vec<(usize, usize)> = self.tops(eigenvalue)?.into_iter().collect();
        tops.sort_by_key(|&(_, height)| std::cmp::Reverse(height));

        let chain = |(top, height): (usize, usize)| {
            let coordinates = exact_chain(|index| &self.columns[index], eigenvalue, top, height);
            coordinates
                .iter()
                .map(|vector| in_states(vector, self.columns.len()))
                .collect()
        };
        Ok(tops.into_par_iter().map(chain).collect())
    }

    /// The height of each column of the eigenvalue's group that is no pivot.
    fn tops(&self, eigenvalue: &RBig) -> Result<BTreeMap<usize, usize>> {
        let mut heights: BTreeMap<usize, usize> = BTreeMap::new();
        let mut tops = BTreeMap::new();

        for (index, entries) in self.columns.iter().enumerate() {
            if entries.get(&index).unwrap_or(&RBig::ZERO) != eigenvalue {
                continue;
            }
            let in_group = entries
                .keys()
                .filter_map(|&row| Some((*heights.get(&row)?, row)));
            let mut height = 1;
            if let Some((pivot_height, pivot)) = in_group.max() {
                if tops.remove(&pivot).is_none() {
                    bail!(
                        NotApplicable,
                        "two columns of the triangular form share a pivot; use --method modular"
                    );
                }
                height += pivot_height;
            }
            heights.insert(index, height);
            tops.insert(index, height);
        }
        Ok(tops)
    }
}
