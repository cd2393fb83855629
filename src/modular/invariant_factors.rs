//! The invariant factors f₁, f₂, … of a matrix modulo a prime, by one Gaussian elimination of Krylov sequences.
//!
//! From a random v, reduce v, Av, A²v, … against all vectors kept so far, until one vanishes. The polynomial in
//! A that it is of v, modulo the earlier sequences, is the next factor. See Keller-Gehrig (1985), Giesbrecht (1995).

use rand::rngs::ChaCha8Rng;
use rayon::prelude::*;

use super::field::Field;
use super::operator::Operator;
use super::polynomial::Polynomial;
use crate::progress::Stage;

/// The products in one task.
const TASK: usize = 1 << 15;
/// The vectors are cleared once there are so many new ones. With fewer, the dot products would be too short.
const PANEL: usize = 48;

/// The vectors b₀, b₁, … kept so far. Each has a 1 at its pivot, and zeros at the pivots before.
///
/// They are stored by rows, so that reducing a vector takes dot products only.
struct Echelon {
    field: Field,
    /// For each pivot in turn: its coordinate, and the entries of the earlier vectors there.
    pivot_rows: Vec<Row>,
    /// At so many of the first pivots, the earlier vectors vanish too. Those rows store no entries.
    cleared: usize,
    /// The other coordinates, with the entries of all vectors there.
    free_rows: Vec<Row>,
}

struct Row {
    coordinate: usize,
    entries: Vec<u64>,
}

impl Echelon {
    fn new(field: Field, order: usize) -> Self {
        let row = |coordinate| Row {
            coordinate,
            entries: Vec::new(),
        };
        Self {
            field,
            pivot_rows: Vec::new(),
            cleared: 0,
            free_rows: (0..order).map(row).collect(),
        }
    }

    /// The c for which w − Σ cⱼbⱼ vanishes at every pivot, by forward substitution.
    fn coefficients(&self, w: &[u64]) -> Vec<u64> {
        let mut c = Vec::with_capacity(self.pivot_rows.len());
        for row in &self.pivot_rows {
            c.push(
                self.field
                    .subtract(w[row.coordinate], self.field.dot(&row.entries, &c)),
            );
        }
        c
    }

    /// Keeps (w − Σ cⱼbⱼ)/d, where d is its pivot, and writes it to `kept`. Returns 1/d, or `None` if it vanishes.
    fn keep(&mut self, w: &[u64], c: &[u64], kept: &mut [u64]) -> Option<u64> {
        let field = self.field;
        let rows = self
            .free_rows
            .par_iter()
            .with_min_len(TASK / c.len().max(1));
        let mut rest: Vec<u64> = rows
            .map(|row| field.subtract(w[row.coordinate], field.dot(&row.entries, c)))
            .collect();

        let pivot = rest.iter().rposition(|&entry| entry != 0)?;
        let inverse = field.invert(rest.swap_remove(pivot));
        let pivot_row = self.free_rows.swap_remove(pivot);
        kept.fill(0);
        kept[pivot_row.coordinate] = 1;
        self.pivot_rows.push(pivot_row);

        for (row, entry) in self.free_rows.iter_mut().zip(rest) {
            kept[row.coordinate] = field.multiply(entry, inverse);
            row.entries.push(kept[row.coordinate]);
        }
        Some(inverse)
    }

    /// Makes each vector vanish at the later pivots too, as Gauss–Jordan elimination does. Their span stays.
    ///
    /// That takes about as many products as the forward substitutions that it saves. But these run in
    /// parallel and within the cache, and the triangle of the pivot rows is never read again.
    fn clear_pivot_rows(&mut self) {
        let field = self.field;
        let cleared = self.cleared;

        // For each vector bⱼ, its entries at the later pivots that are not cleared yet.
        let mut at_later_pivots = vec![Vec::new(); self.pivot_rows.len()];
        for row in &mut self.pivot_rows[cleared..] {
            let entries = std::mem::take(&mut row.entries);
            for (of_vector, entry) in at_later_pivots.iter_mut().zip(entries) {
                of_vector.push(entry);
            }
        }

        // Back substitution: bⱼ ← bⱼ − Σ bⱼ[pivot i]·bᵢ over i > j, from the last vector to the first.
        self.free_rows.par_iter_mut().for_each(|row| {
            for (j, factors) in at_later_pivots.iter().enumerate().rev() {
                let later = &row.entries[cleared.max(j + 1)..];
                row.entries[j] = field.subtract(row.entries[j], field.dot(factors, later));
            }
        });
        self.cleared = self.pivot_rows.len();
    }
}

/// The polynomials q₀, q₁, … for which the kept vectors of one sequence are qⱼ(A)v. The degree of qⱼ is j.
#[derive(Default)]
struct Polynomials {
    /// For each power k, its coefficients in q_k, q_{k+1}, ….
    by_power: Vec<Vec<u64>>,
}

impl Polynomials {
    /// t·q_last − Σ cⱼqⱼ, or 1 at the start.
    fn next(&self, c: &[u64], field: Field) -> Vec<u64> {
        let last = self
            .by_power
            .iter()
            .map(|coefficients| coefficients[coefficients.len() - 1]);
        let mut next: Vec<u64> = [u64::from(self.by_power.is_empty())]
            .into_iter()
            .chain(last)
            .collect();
        for (power, coefficients) in self.by_power.iter().enumerate() {
            next[power] = field.subtract(next[power], field.dot(coefficients, &c[power..]));
        }
        next
    }

    fn push(&mut self, polynomial: &[u64], factor: u64, field: Field) {
        self.by_power.push(Vec::new());
        for (coefficients, &coefficient) in self.by_power.iter_mut().zip(polynomial) {
            coefficients.push(field.multiply(coefficient, factor));
        }
    }
}

/// The first `count` invariant factors, or all if there are fewer. Their product is the characteristic polynomial.
///
/// O(order³) for all. `None` if a factor is 1 too early, which an unlucky vector causes.
pub(crate) fn invariant_factors(
    a: &Operator<'_>,
    count: usize,
    random: &mut ChaCha8Rng,
    stage: Option<&Stage<'_>>,
) -> Option<Vec<Polynomial>> {
    let mut echelon = Echelon::new(a.field, a.order());
    let mut factors = Vec::new();
    while factors.len() < count && !echelon.free_rows.is_empty() {
        // Clearing pays only if all other vectors follow. Within a sequence it would spoil the polynomials.
        if count >= a.order() && echelon.pivot_rows.len() >= echelon.cleared + PANEL {
            echelon.clear_pivot_rows();
        }

        let start = a.field.random_vector(a.order(), random);
        let factor = rayon::scope(|_| follow_sequence(a, start, &mut echelon, stage));
        if factor.degree() == 0 {
            return None;
        }
        factors.push(factor);
    }
    Some(factors)
}

/// The minimal polynomial of `w` modulo the vectors in `echelon`, to which its sequence is added.
fn follow_sequence(
    a: &Operator<'_>,
    mut w: Vec<u64>,
    echelon: &mut Echelon,
    stage: Option<&Stage<'_>>,
) -> Polynomial {
    let field = a.field;
    let earlier = echelon.pivot_rows.len();
    let mut polynomials = Polynomials::default();
    let mut kept = vec![0; a.order()];

    // Each round takes a free row, so there are at most as many rounds as the order, and one more.
    loop {
        let c = echelon.coefficients(&w);
        let (polynomial, inverse) = rayon::join(
            || polynomials.next(&c[earlier..], field),
            || echelon.keep(&w, &c, &mut kept),
        );
        let Some(inverse) = inverse else {
            return Polynomial::new(polynomial).monic(field);
        };

        polynomials.push(&polynomial, inverse, field);
        a.apply(&kept, &mut w);
        if let Some(stage) = stage {
            stage.advance(1);
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;

    use super::super::IntegerMatrix;
    use super::super::field::PRIME_BITS;
    use super::*;
    use crate::{Board, Model, Rates};

    #[test]
    fn clearing_the_pivot_rows_leaves_the_factors_as_they_are() {
        for model in [Model::HilbertGalton, Model::InfiniteBin] {
            let board = Board::new(Rates::parse("harmonic", 10).unwrap()).with_model(model);
            let a = IntegerMatrix::of_board(&board).unwrap();
            let mut random = ChaCha8Rng::seed_from_u64(0);
            let field = Field::random(PRIME_BITS, &mut random).unwrap();
            let operator = Operator::of_integers(field, &a.pattern, &a.values);

            // Asked for fewer factors than the order, the elimination never clears.
            let plain = invariant_factors(&operator, a.order() - 1, &mut random, None).unwrap();
            let cleared = invariant_factors(&operator, a.order(), &mut random, None).unwrap();
            assert!(a.order() - plain[0].degree() > 4 * PANEL);
            assert_eq!(cleared, plain);
        }
    }
}
