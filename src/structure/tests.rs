//! Tests on matrices that the public interface cannot make: spoiled boards and random nilpotents.

use dashu_ratio::RBig;
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

use super::group::Group;
use super::{deflation::deflate, jordan::groups, pivots::without_reduction};
use crate::board::Form;
use crate::matrix::generator::bundle::{Indices, SharedEntry};
use crate::matrix::{Bundles, Columns, Entry, Generator, Triangular};
use crate::{Error, Model, Progress, Result};

type Stored = Vec<Vec<Entry<Form>>>;

/// `matrix` with `form` added to one entry.
fn spoiled(matrix: &Stored, row: u32, column: usize, form: Form) -> Stored {
    let mut matrix = matrix.clone();
    let entries = &mut matrix[column];
    match entries.binary_search_by_key(&row, |&(row, _)| row) {
        Ok(at) => {
            let (_, old) = entries[at];
            entries[at] = (row, old + form);
        }
        Err(at) => entries.insert(at, (row, form)),
    }
    matrix
}

fn is_turned_down<T>(outcome: Result<T>) -> bool {
    matches!(outcome, Err(Error::NotApplicable(_)))
}

#[test]
fn any_spoiled_entry_off_the_diagonal_is_turned_down() {
    let generator = Generator::symbolic(Model::HilbertGalton, 5).unwrap();
    let whole: Stored = (0..16).map(|index| generator.entries(index)).collect();
    let rates = [2, 3, 5, 7, 11].map(RBig::from);
    let quiet = Progress::default();
    assert!(deflate(&whole, &quiet).is_ok());
    assert!(groups(&Triangular(&whole), &rates, &quiet).is_ok());

    for row in 0..16 {
        for column in 0..16 {
            let matrix = spoiled(&whole, row, column, Form::rate(1) + Form::rate(1));
            assert!(is_turned_down(deflate(&matrix, &quiet)), "{row} {column}");

            let staircase = groups(&Triangular(&matrix), &rates, &quiet);
            assert!(is_turned_down(staircase), "{row} {column}");
        }
    }
}

#[test]
fn an_entry_towards_a_higher_eigenvalue_is_turned_down() {
    let x = Form::rate(0);
    // The first goes through the parallel pass, and the second needs reducing before it fails.
    let direct: Stored = vec![vec![], vec![(0, x), (1, -x)]];
    let reduced: Stored = vec![vec![], vec![(0, x)], vec![(0, x)], vec![(0, x), (3, -x)]];
    for matrix in [direct, reduced] {
        let error = groups(&matrix, &[RBig::ONE], &Progress::default()).unwrap_err();
        assert!(error.to_string().contains("higher eigenvalue"), "{error}");
    }
}

/// A matrix that gives its columns only one by one.
struct Unbundled<'a, C>(&'a C);

impl<C: Columns<Scalar = Form>> Columns for Unbundled<'_, C> {
    type Scalar = Form;
    type Scratch = C::Scratch;

    fn order(&self) -> usize {
        self.0.order()
    }

    fn column(&self, index: usize, scratch: &mut C::Scratch, entries: &mut Vec<Entry<Form>>) {
        self.0.column(index, scratch, entries);
    }
}

impl<C: Columns<Scalar = Form>> Bundles for Unbundled<'_, C> {
    type Buffers = ();

    fn has_bundles(&self) -> bool {
        false
    }

    fn bundle(&self, _: &Indices, (): &mut (), _: &mut Vec<SharedEntry<Form>>) -> Option<()> {
        None
    }
}

/// The groups from a pass without reduction, or why there are none.
fn one_pass(
    source: &impl Bundles<Scalar = Form>,
    rates: &[RBig],
) -> std::result::Result<(Vec<Group>, bool), String> {
    match without_reduction(source, rates, &Progress::default()) {
        Ok(Some(found)) => Ok((found.groups, found.entries_have_one_sign)),
        Ok(None) => Err("needs reducing".to_owned()),
        Err(error) => Err(error.to_string()),
    }
}

#[test]
fn bundles_give_the_groups_of_single_columns() {
    let mut random = ChaCha8Rng::seed_from_u64(3);
    // Bundles start at n = 8, and a level has two tasks at n = 15.
    for n in [8, 9, 11, 15] {
        let generator = Generator::symbolic(Model::HilbertGalton, n).unwrap();
        let t = Triangular(&generator);

        for lowest_rate in [1, 0, 0, 0] {
            let rate = |_| RBig::from(random.random_range(lowest_rate..3));
            let rates: Vec<RBig> = (0..n).map(rate).collect();
            let expected = one_pass(&Unbundled(&t), &rates).unwrap();
            assert_eq!(one_pass(&t, &rates), Ok(expected), "{rates:?}");
        }
    }
}

#[test]
fn bundles_judge_a_moved_entry_as_single_columns_do() {
    let generator = Generator::symbolic(Model::HilbertGalton, 9).unwrap();
    let t = Triangular(&generator);
    let whole: Stored = (0..256).map(|index| t.entries(index)).collect();
    let rates = vec![RBig::ONE; 9];

    let mut random = ChaCha8Rng::seed_from_u64(5);
    let mut reasons = Vec::new();
    for _ in 0..400 {
        // These two levels go in bundles. Rows stay ascending, so the column stays in its bundle.
        let mut matrix = whole.clone();
        let column = &mut matrix[random.random_range(100..192)];
        let at = random.random_range(0..column.len());
        let lowest = column[..at].last().map_or(0, |&(row, _)| row + 1);
        let end = column.get(at + 1).map_or(256, |&(row, _)| row);
        column[at].0 = random.random_range(lowest..end);

        let expected = one_pass(&Unbundled(&matrix), &rates);
        assert_eq!(one_pass(&matrix, &rates), expected);
        reasons.extend(expected.err());
    }

    assert!(reasons.len() < 400, "some moves must be harmless");
    for kind in ["below its diagonal", "higher eigenvalue", "needs reducing"] {
        assert!(reasons.iter().any(|reason| reason.contains(kind)), "{kind}");
    }
}

fn rank(mut rows: Vec<Vec<RBig>>) -> usize {
    let mut rank = 0;
    while let Some(row) = rows.pop() {
        let Some(pivot) = row.iter().position(|value| !value.is_zero()) else {
            continue;
        };
        rank += 1;
        for other in &mut rows {
            let factor = &other[pivot] / &row[pivot];
            for (value, own) in other.iter_mut().zip(&row) {
                *value -= &factor * own;
            }
        }
    }
    rank
}

/// `matrix`·`vector`, at `rates`.
fn product(matrix: &Stored, rates: &[RBig], vector: &[RBig]) -> Vec<RBig> {
    let mut image = vec![RBig::ZERO; vector.len()];
    for (column, weight) in matrix.iter().zip(vector) {
        for &(row, form) in column {
            image[row as usize] += form.evaluate(rates) * weight;
        }
    }
    image
}

/// The Weyr characteristic of a nilpotent matrix: by how much the rank falls from power to power.
fn weyr_by_ranks(matrix: &Stored, rates: &[RBig]) -> Vec<u64> {
    let order = matrix.len();
    let mut power = vec![vec![RBig::ZERO; order]; order];
    for (index, column) in power.iter_mut().enumerate() {
        column[index] = RBig::ONE;
    }

    let mut weyr = Vec::new();
    let mut previous_rank = order;
    while previous_rank > 0 {
        for column in &mut power {
            *column = product(matrix, rates, column);
        }
        let rank = rank(power.clone());
        weyr.push((previous_rank - rank) as u64);
        previous_rank = rank;
    }
    weyr
}

/// A matrix of order 16 in which each place above the diagonal has one of `forms` with chance `density`.
fn random_nilpotent(random: &mut ChaCha8Rng, density: f64, forms: &[Form]) -> Stored {
    let mut matrix = vec![Vec::new(); 16];
    for (column, entries) in matrix.iter_mut().enumerate() {
        for row in 0..column as u32 {
            if random.random_bool(density) {
                entries.push((row, forms[random.random_range(0..forms.len())]));
            }
        }
    }
    matrix
}

#[test]
fn the_staircase_gives_the_ranks_of_powers_of_random_nilpotent_matrices() {
    let rates = [1, 2, 1].map(RBig::from);
    let x = Form::rate;
    // The last form is zero at these rates.
    let forms = [x(0), -x(0), x(1), x(0) - x(1), x(0) - x(2)];
    let quiet = Progress::default();

    let mut random = ChaCha8Rng::seed_from_u64(7);
    let mut reduced = 0;
    for density in [0.02, 0.1, 0.3].repeat(100) {
        let matrix = random_nilpotent(&mut random, density, &forms);

        let found = groups(&matrix, &rates, &quiet).unwrap();
        let weyr: Vec<u64> = found[0].steps.iter().map(|step| step.count).collect();
        assert_eq!(weyr, weyr_by_ranks(&matrix, &rates), "{matrix:?}");

        if without_reduction(&matrix, &rates, &quiet)
            .unwrap()
            .is_none()
        {
            reduced += 1;
        }
    }
    assert!(
        (100..290).contains(&reduced),
        "both paths must run; {reduced} cases needed reducing"
    );
}
