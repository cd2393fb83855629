//! The shortest linear recurrence that several sequences share, modulo a prime.
//!
//! For one sequence this is the algorithm of Berlekamp and Massey (1969). The form for several is that of Feng and
//! Tzeng (1991).

use std::collections::VecDeque;

use super::field::Field;

/// The last recurrence that one sequence made longer, which mends the next that fails on it.
#[derive(Clone)]
struct Correction {
    connection: Vec<u64>,
    /// The inverse of its discrepancy.
    inverse: u64,
    /// The number of terms at which it failed.
    count: usize,
}

/// The shortest recurrence Σ cᵢs_{k−i} = 0, with c₀ = 1, of the terms so far.
pub(crate) struct Recurrence {
    field: Field,
    /// c₀ … c_L, where L is its length.
    connection: Vec<u64>,
    /// The number of terms in each sequence.
    count: usize,
    /// The terms of each, the newest first.
    sequences: Vec<VecDeque<u64>>,
    corrections: Vec<Correction>,
}

impl Recurrence {
    pub fn new(field: Field, sequences: usize) -> Self {
        let first_correction = Correction {
            connection: vec![0],
            inverse: 1,
            count: 0,
        };
        Self {
            field,
            connection: vec![1],
            count: 0,
            sequences: vec![VecDeque::new(); sequences],
            corrections: vec![first_correction; sequences],
        }
    }

    pub fn length(&self) -> usize {
        self.connection.len() - 1
    }

    /// The coefficients of its characteristic polynomial, the constant first.
    pub fn into_coefficients(mut self) -> Vec<u64> {
        self.connection.reverse();
        self.connection
    }

    /// Whether it gives term L of another sequence from those before. The `terms` have the oldest first.
    pub fn fits_start_of(&self, terms: &[u64]) -> bool {
        let Some(start) = terms.get(..=self.length()) else {
            return false;
        };
        self.discrepancy(&start.iter().rev().copied().collect()) == Some(0)
    }

    /// Takes the next term of each sequence.
    pub fn push(&mut self, terms: &[u64]) {
        self.count += 1;
        for (index, &term) in terms.iter().enumerate() {
            self.sequences[index].push_front(term);
            match self.discrepancy(&self.sequences[index]) {
                None | Some(0) => {}
                Some(discrepancy) => self.mend(index, discrepancy),
            }
        }
    }

    /// Σ cᵢs_{k−i} at the newest term s_k. `None` if there are too few terms.
    fn discrepancy(&self, terms: &VecDeque<u64>) -> Option<u64> {
        if terms.len() <= self.length() {
            return None;
        }
        let field = self.field;
        let (newer, older) = terms.as_slices();
        let rest = self.connection.get(newer.len()..).unwrap_or_default();
        Some(field.add(field.dot(&self.connection, newer), field.dot(rest, older)))
    }

    /// Cancels the `discrepancy` on sequence `index` by a shifted multiple of its correction.
    fn mend(&mut self, index: usize, discrepancy: u64) {
        let field = self.field;
        let correction = &mut self.corrections[index];
        let shift = self.count - correction.count;
        let factor = field.multiply(discrepancy, correction.inverse);

        let needed = shift + correction.connection.len();
        let shorter = (needed > self.connection.len()).then(|| self.connection.clone());
        self.connection.resize(needed.max(self.connection.len()), 0);
        field.subtract_multiple(
            &mut self.connection[shift..],
            factor,
            &correction.connection,
        );

        if let Some(connection) = shorter {
            *correction = Correction {
                connection,
                inverse: field.invert(discrepancy),
                count: self.count,
            };
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::rngs::ChaCha8Rng;
    use rand::{RngExt, SeedableRng};

    use super::*;

    /// Whether some recurrence of this length fits all the `sequences`, by Gaussian elimination.
    fn has_recurrence(sequences: &[Vec<u64>], length: usize, field: Field) -> bool {
        let windows = sequences.iter().flat_map(|terms| terms.windows(length + 1));
        let mut rows: Vec<Vec<u64>> = windows.map(<[u64]>::to_vec).collect();
        for column in 0..length {
            let Some(at) = rows.iter().position(|row| row[column] != 0) else {
                continue;
            };
            let pivot = rows.swap_remove(at);
            for row in &mut rows {
                let factor = field.multiply(row[column], field.invert(pivot[column]));
                field.subtract_multiple(row, factor, &pivot);
            }
        }
        rows.iter().all(|row| row[length] == 0)
    }

    #[test]
    fn the_recurrence_fits_and_no_shorter_one_does() {
        let mut random = ChaCha8Rng::seed_from_u64(0);
        for _ in 0..3000 {
            let field = Field::random(7, &mut random).unwrap();
            let count = random.random_range(1..14);

            // Zeros and ones give the repeats and the long jumps that random terms never do.
            let share_of_ones = random.random();
            let sequences: Vec<Vec<u64>> = (0..random.random_range(1..5))
                .map(|_| {
                    (0..count)
                        .map(|_| random.random_bool(share_of_ones).into())
                        .collect()
                })
                .collect();

            let mut recurrence = Recurrence::new(field, sequences.len());
            for k in 0..count {
                let terms: Vec<u64> = sequences.iter().map(|terms| terms[k]).collect();
                recurrence.push(&terms);
            }
            let length = recurrence.length();
            let coefficients = recurrence.into_coefficients();

            assert_eq!(coefficients[length], 1);
            for window in sequences.iter().flat_map(|terms| terms.windows(length + 1)) {
                assert_eq!(field.dot(window, &coefficients), 0);
            }
            assert!(has_recurrence(&sequences, length, field));
            assert!(length == 0 || !has_recurrence(&sequences, length - 1, field));
        }
    }
}
