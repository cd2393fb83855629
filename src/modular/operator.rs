//! Products of a sparse matrix with a vector, modulo a prime.
//!
//! The product is with Aᵀ, which has the same Jordan form. Each of its entries is then one column's dot product.

use dashu_int::IBig;
use rayon::prelude::*;

use super::field::{DELAY, Field};
use super::integers::Pattern;

/// The entries that one task of a product multiplies.
const TASK_ENTRIES: usize = 1 << 15;

/// A matrix modulo a prime.
pub(crate) struct Operator<'a> {
    pub field: Field,
    pattern: &'a Pattern,
    /// The residue of each kind of entry.
    values: Vec<u64>,
}

impl<'a> Operator<'a> {
    pub fn new(field: Field, pattern: &'a Pattern, values: Vec<u64>) -> Self {
        Self {
            field,
            pattern,
            values,
        }
    }

    pub fn of_integers(field: Field, pattern: &'a Pattern, values: &[IBig]) -> Self {
        let residues = values.iter().map(|value| field.reduce_integer(value));
        Self::new(field, pattern, residues.collect())
    }

    pub fn order(&self) -> usize {
        self.pattern.order()
    }

    pub fn entries(&self) -> usize {
        self.pattern.rows.len()
    }

    /// y ← Aᵀx.
    pub fn apply(&self, x: &[u64], y: &mut [u64]) {
        let columns = (TASK_ENTRIES * self.order() / self.entries().max(1)).max(1);
        y.par_chunks_mut(columns).enumerate().for_each(|(task, y)| {
            for (column, y) in (task * columns..).zip(y) {
                *y = self.column_times(column, x);
            }
        });
    }

    fn column_times(&self, column: usize, x: &[u64]) -> u64 {
        let span = self.pattern.span(column);
        let rows = self.pattern.rows[span.clone()].chunks(DELAY);
        let kinds = self.pattern.kinds[span].chunks(DELAY);

        let mut total = 0;
        for (rows, kinds) in rows.zip(kinds) {
            let mut sum = u128::from(total);
            for (&row, &kind) in rows.iter().zip(kinds) {
                sum += u128::from(self.values[kind as usize]) * u128::from(x[row as usize]);
            }
            total = self.field.reduce(sum);
        }
        total
    }
}

/// The same product, laid out for a matrix that is applied thousands of times.
///
/// An entry takes 4 bytes, with its kind in the last. Within a task, columns of one length follow each other,
/// so that the processor foresees where each ends.
pub(crate) struct PackedOperator {
    field: Field,
    values: Box<[u64; KINDS]>,
    tasks: Vec<Task>,
}

const KIND_BITS: u32 = 8;
const KINDS: usize = 1 << KIND_BITS;
const TASK_COLUMNS: usize = 1 << 11;

/// Some consecutive columns, sorted by length.
struct Task {
    /// For each, its place among them and its length.
    columns: Vec<(u16, u8)>,
    entries: Vec<u32>,
}

impl PackedOperator {
    /// `None` if the matrix has too many distinct entries, or too long a column.
    pub fn new(operator: &Operator<'_>) -> Option<Self> {
        let pattern = operator.pattern;
        let order = pattern.order();
        let fits = operator.values.len() <= KINDS
            && order <= 1 << (u32::BITS - KIND_BITS)
            && (0..order).all(|column| pattern.span(column).len() <= DELAY);
        if !fits {
            return None;
        }

        let task = |first: usize| {
            let mut sorted: Vec<usize> = (first..order.min(first + TASK_COLUMNS)).collect();
            sorted.sort_by_key(|&column| pattern.span(column).len());
            let place_and_length =
                |&column: &usize| ((column - first) as u16, pattern.span(column).len() as u8);
            let packed = |at: usize| pattern.rows[at] << KIND_BITS | pattern.kinds[at];
            Task {
                columns: sorted.iter().map(place_and_length).collect(),
                entries: sorted
                    .iter()
                    .flat_map(|&column| pattern.span(column))
                    .map(packed)
                    .collect(),
            }
        };
        let mut values = Box::new([0; KINDS]);
        values[..operator.values.len()].copy_from_slice(&operator.values);
        Some(Self {
            field: operator.field,
            values,
            tasks: (0..order)
                .into_par_iter()
                .step_by(TASK_COLUMNS)
                .map(task)
                .collect(),
        })
    }

    /// y ← Aᵀx.
    pub fn apply(&self, x: &[u64], y: &mut [u64]) {
        y.par_chunks_mut(TASK_COLUMNS)
            .zip(&self.tasks)
            .for_each(|(y, task)| self.apply_task(task, x, y));
    }

    fn apply_task(&self, task: &Task, x: &[u64], y: &mut [u64]) {
        let field = self.field;
        let values = &*self.values;
        let mut rest = &task.entries[..];
        for &(place, length) in &task.columns {
            let (own, later) = rest.split_at(length.into());
            rest = later;

            let mut sum = 0;
            for &entry in own {
                let value = values[entry as usize % KINDS];
                sum += u128::from(value) * u128::from(x[(entry >> KIND_BITS) as usize]);
            }
            y[usize::from(place)] = field.reduce(sum);
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;
    use rand::rngs::ChaCha8Rng;

    use super::super::IntegerMatrix;
    use super::super::field::PRIME_BITS;
    use super::*;
    use crate::{Board, Model, Rates};

    #[test]
    fn the_packed_product_equals_the_plain_one() {
        let mut random = ChaCha8Rng::seed_from_u64(0);
        let field = Field::random(PRIME_BITS, &mut random).unwrap();
        for n in [1, 5, 14] {
            let board =
                Board::new(Rates::parse("harmonic", n).unwrap()).with_model(Model::InfiniteBin);
            let a = IntegerMatrix::of_board(&board).unwrap();
            let plain = Operator::of_integers(field, &a.pattern, &a.values);
            let x = field.random_vector(a.order(), &mut random);

            let mut expected = x.clone();
            plain.apply(&x, &mut expected);
            let mut found = x.clone();
            PackedOperator::new(&plain).unwrap().apply(&x, &mut found);
            assert_eq!(found, expected);
        }
    }
}
