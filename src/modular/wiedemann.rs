//! The minimal polynomial of a sparse matrix modulo a prime, by Wiedemann's method (1986).
//!
//! For a random v it is the polynomial f of least degree d with f(A)v = 0. The shortest recurrence of the sequences
//! uᵀAᵏv, for m probes u, has at most that degree, and is usually f after d + d/m terms. A further probe, of which the
//! search knows nothing, tests f(A)v = 0. `docs/modular.md` bounds the chance that it is fooled.

use rand::rngs::ChaCha8Rng;
use rayon::prelude::*;

use super::field::Field;
use super::operator::{Operator, PackedOperator};
use super::polynomial::Polynomial;
use super::recurrence::Recurrence;
use crate::error::bail;
use crate::{Progress, Result};

/// More probes than this would save under 6 % of the products.
const MAX_PROBES: usize = 16;
/// The length of the factor that all probes share. It stays in the cache.
const PIECE: usize = 1 << 10;
/// The pieces in one task of a projection.
const TASK_PIECES: usize = 16;

/// Random vectors of the form aᵢ ⊗ b. All their products with a vector cost little more than one.
struct Probes {
    field: Field,
    outer: Vec<Vec<u64>>,
    inner: Vec<u64>,
}

impl Probes {
    fn random(count: usize, order: usize, field: Field, random: &mut ChaCha8Rng) -> Self {
        let outer = (0..count)
            .map(|_| field.random_vector(order.div_ceil(PIECE), random))
            .collect();
        Self {
            field,
            outer,
            inner: field.random_vector(PIECE, random),
        }
    }

    fn project(&self, x: &[u64]) -> Vec<u64> {
        let field = self.field;
        let of_pieces: Vec<u64> = x
            .par_chunks(PIECE)
            .with_min_len(TASK_PIECES)
            .map(|piece| field.dot(piece, &self.inner))
            .collect();
        let of_probe = |outer: &Vec<u64>| field.dot(outer, &of_pieces);
        self.outer.iter().map(of_probe).collect()
    }
}

/// How many probes to use, and at how many terms to give up.
#[derive(Clone, Copy)]
struct Plan {
    probes: usize,
    most_terms: usize,
}

impl Plan {
    /// With m probes and a product of P operations, term k costs about P + 2mk. The whole is least near m² = P/d.
    fn within(work: f64, a: &Operator<'_>) -> Self {
        let product = (a.entries() + 2 * a.order()) as f64;
        let largest_degree = (work / product).min(a.order() as f64);
        let probes = ((product / largest_degree).sqrt() as usize)
            .min(a.order().div_ceil(PIECE))
            .clamp(1, MAX_PROBES);

        let m = probes as f64;
        let affordable = ((product * product + 4.0 * m * work).sqrt() - product) / (2.0 * m);
        Self {
            probes,
            most_terms: (affordable as usize).min(2 * a.order()),
        }
    }
}

/// At most twice as many products with `a` as the degree. Fails past `most_work` operations.
pub(crate) fn minimal_polynomial(
    a: &Operator<'_>,
    random: &mut ChaCha8Rng,
    progress: &Progress,
    most_work: f64,
) -> Result<Polynomial> {
    let plan = Plan::within(most_work, a);
    rayon::scope(|_| search(a, plan, random, progress))
}

/// The same where the degree is known to be at most `degree`. Twice as many terms then fix the recurrence.
///
/// An unlucky probe or vector gives a proper divisor.
pub(crate) fn of_known_degree(
    a: &Operator<'_>,
    degree: usize,
    random: &mut ChaCha8Rng,
) -> Polynomial {
    let probe = a.field.random_vector(a.order(), random);
    let mut powers = Powers::new(a, random);
    let mut recurrence = Recurrence::new(a.field, 1);
    for _ in 0..2 * degree {
        recurrence.push(&[a.field.dot(&probe, &powers.current)]);
        powers.advance();
    }
    Polynomial::new(recurrence.into_coefficients())
}

/// The vectors v, Av, A²v, … for a random v, one at a time.
struct Powers<'a> {
    a: &'a Operator<'a>,
    packed: Option<PackedOperator>,
    current: Vec<u64>,
    next: Vec<u64>,
}

impl<'a> Powers<'a> {
    fn new(a: &'a Operator<'a>, random: &mut ChaCha8Rng) -> Self {
        Self {
            a,
            packed: PackedOperator::new(a),
            current: a.field.random_vector(a.order(), random),
            next: vec![0; a.order()],
        }
    }

    fn advance(&mut self) {
        match &self.packed {
            Some(packed) => packed.apply(&self.current, &mut self.next),
            None => self.a.apply(&self.current, &mut self.next),
        }
        std::mem::swap(&mut self.current, &mut self.next);
    }
}

fn search(
    a: &Operator<'_>,
    plan: Plan,
    random: &mut ChaCha8Rng,
    progress: &Progress,
) -> Result<Polynomial> {
    let field = a.field;
    let probes = Probes::random(plan.probes, a.order(), field, random);
    let test_probe = Probes::random(1, a.order(), field, random);
    let mut powers = Powers::new(a, random);

    let mut recurrence = Recurrence::new(field, plan.probes);
    let mut test_terms = Vec::new();
    let stage = progress.stage("minimal polynomial, toward its cap", plan.most_terms);
    for _ in 0..plan.most_terms {
        recurrence.push(&probes.project(&powers.current));
        test_terms.push(test_probe.project(&powers.current)[0]);
        if recurrence.fits_start_of(&test_terms) {
            return Ok(Polynomial::new(recurrence.into_coefficients()));
        }

        powers.advance();
        stage.advance(1);
    }

    bail!(
        Limit,
        "the minimal polynomial has a degree of at least {}, past the limit of the modular method for this matrix; use a smaller one",
        recurrence.length()
    )
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;

    use super::super::IntegerMatrix;
    use super::super::field::PRIME_BITS;
    use super::super::invariant_factors::invariant_factors;
    use super::*;
    use crate::{Board, Error, Matrix, Model, Rates};

    /// Searches with at most `most_terms` for the degree, and asserts that what is found is elimination's f₁.
    fn is_found(a: &IntegerMatrix, probes: usize, most_terms: fn(usize) -> usize) -> bool {
        let mut random = ChaCha8Rng::seed_from_u64(0);
        let field = Field::random(PRIME_BITS, &mut random).unwrap();
        let operator = Operator::of_integers(field, &a.pattern, &a.values);
        let expected = &invariant_factors(&operator, 1, &mut random, None).unwrap()[0];

        let plan = Plan {
            probes,
            most_terms: most_terms(expected.degree()),
        };
        match search(&operator, plan, &mut random, &a.progress) {
            Ok(found) => {
                assert_eq!(&found, expected);
                true
            }
            Err(Error::Limit(_)) => false,
            Err(error) => panic!("{error}"),
        }
    }

    #[test]
    fn more_probes_find_the_same_polynomial_from_fewer_terms() {
        let board = Board::new(Rates::parse("uniform", 14).unwrap()).with_model(Model::InfiniteBin);
        let a = IntegerMatrix::of_board(&board).unwrap();

        assert!(is_found(&a, 1, |degree| 2 * degree));
        assert!(!is_found(&a, 1, |degree| 2 * degree - 1));
        assert!(is_found(&a, 4, |degree| 3 * degree / 2));
    }

    #[test]
    fn probes_that_all_see_the_same_do_not_stop_early() {
        // A nilpotent block and a cycle, within one piece of a larger matrix.
        let block = (0..40).map(|i| (i, i + 1, 1.0));
        let cycle = (0..30).map(|i| (50 + i, 50 + (i + 1) % 30, 2.0));
        let matrix = Matrix::from_entries(5 * PIECE + 7, block.chain(cycle)).unwrap();
        let a = IntegerMatrix::of_matrix(&matrix).unwrap();

        assert!(is_found(&a, 4, |degree| 2 * degree));
        assert!(!is_found(&a, 4, |degree| 3 * degree / 2));
    }
}
