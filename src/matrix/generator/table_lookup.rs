//! Assembly of the board with positive rates by table lookup, at the speed of memory.
//!
//! Split a word into a head and its last 8 bits, the tail. A move at a zero of the tail leads to
//! the head plus a number that depends on the tail alone. A move at a zero of the head leads to a
//! number that depends on the head alone, plus half the tail. And the values of a column depend only
//! on its number of zeros. So a column is three stores of fixed width from tables, with no branch.
//! Each store may run past the column's end, where the next column overwrites it.

use std::ops::Range;

use super::assembly::{Slab, in_slabs};
use crate::board::word;
use crate::matrix::{Columns, Generator, Matrix};
use crate::{Progress, Result};

const TAIL_BITS: usize = 8;
const TAILS: usize = 1 << TAIL_BITS;
/// The longest column, in entries, that fixed stores write. Longer ones go entry by entry.
const WIDTH: usize = 16;
/// How far past a column's start the stores reach.
const REACH: usize = 2 + TAIL_BITS + WIDTH;

/// Whether `generator` is of the kind and size that this kernel takes.
pub(super) fn applies_to(generator: &Generator<f64>) -> bool {
    generator.is_full_board() && generator.rates.len() > TAIL_BITS
}

/// M_n, for a `generator` that this kernel [`applies_to`].
pub(crate) fn assemble(generator: &Generator<f64>, progress: &Progress) -> Result<Matrix> {
    let bits = generator.rates.len() - 1;
    let tables = Tables::new(generator);

    let count = |columns| count_entries(columns, bits);
    let fill = |slab: Slab<'_>| {
        let kernel = Kernel {
            generator,
            tables: &tables,
            slab,
        };
        pulp::Arch::new().dispatch(kernel);
    };
    in_slabs(generator.order(), progress, count, fill)
}

/// The entries in `columns`, which hold whole heads. A word with z zeros has z + 2 of them.
fn count_entries(columns: Range<usize>, bits: usize) -> usize {
    // On the word of zeros, T_0 meets the diagonal.
    let merged = usize::from(columns.start == 0);

    let mut count = 0;
    for head in columns.step_by(TAILS) {
        // Over all tails, half of the tail's bits are zeros.
        let mean_zeros = word::zeros(head as u64, bits) - TAIL_BITS / 2;
        count += TAILS * (mean_zeros + 2);
    }
    count - merged
}

struct Tables {
    tails: Vec<Tail>,
    /// For each number of zeros, the first values of the column.
    values: Vec<[f64; WIDTH]>,
}

/// The moves at the zeros of one tail.
struct Tail {
    /// Where they lead, less the head.
    targets: [u32; TAIL_BITS],
    zeros: usize,
}

impl Tables {
    fn new(generator: &Generator<f64>) -> Self {
        let tail = |tail: u64| Tail {
            targets: padded(targets(tail, 0..TAIL_BITS)),
            zeros: word::zeros(tail, TAIL_BITS),
        };
        let values = |zeros: usize| {
            let first = [generator.rates[0], generator.diagonals[zeros]];
            let moves = generator.rates[1..=zeros].iter().rev().copied();
            padded(first.into_iter().chain(moves))
        };

        Self {
            tails: (0..TAILS as u64).map(tail).collect(),
            values: (0..generator.rates.len()).map(values).collect(),
        }
    }
}

/// Where the moves at the zeros of `word` in the given places lead, ascending.
fn targets(word: u64, places: Range<usize>) -> impl Iterator<Item = u32> {
    places
        .filter(move |place| word >> place & 1 == 0)
        .map(move |place| word::insert_one(word, 1 << place) as u32)
}

/// The first `LENGTH` items, and zeros if they are too few.
fn padded<T: Default, const LENGTH: usize>(mut items: impl Iterator<Item = T>) -> [T; LENGTH] {
    std::array::from_fn(|_| items.next().unwrap_or_default())
}

/// The filling of one slab, which pulp compiles for each width of vector registers.
struct Kernel<'a> {
    generator: &'a Generator<f64>,
    tables: &'a Tables,
    slab: Slab<'a>,
}

impl pulp::WithSimd for Kernel<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: pulp::Simd>(self, _simd: S) {
        let Self {
            generator,
            tables,
            slab,
        } = self;
        let bits = generator.rates.len() - 1;
        let mut entries = Vec::new();
        let mut filled = 0;

        let heads = slab.columns.step_by(TAILS);
        for (head, ends) in heads.zip(slab.ends.chunks_mut(TAILS)) {
            let head_targets: [u32; WIDTH] = padded(targets(head as u64, TAIL_BITS..bits));
            let head_zeros = word::zeros(head as u64, bits) - TAIL_BITS;

            for (offset, (tail, end)) in tables.tails.iter().zip(ends).enumerate() {
                let word = (head + offset) as u32;
                let zeros = head_zeros + tail.zeros;

                let stores_fit = zeros + 2 <= WIDTH && filled + REACH <= slab.rows.len();
                if stores_fit && word > 0 {
                    let rows = &mut slab.rows[filled..filled + REACH];
                    rows[0] = word >> 1;
                    rows[1] = word;
                    store(&mut rows[2..], &tail.targets, head as u32);
                    store(
                        &mut rows[2 + tail.zeros..],
                        &head_targets,
                        offset as u32 >> 1,
                    );
                    slab.values[filled..filled + WIDTH].copy_from_slice(&tables.values[zeros]);
                    filled += zeros + 2;
                } else {
                    generator.column(head + offset, &mut Vec::new(), &mut entries);
                    for &(row, value) in &entries {
                        slab.rows[filled] = row;
                        slab.values[filled] = value;
                        filled += 1;
                    }
                }
                *end = (slab.start + filled) as u32;
            }
        }
    }
}

/// Writes each of the `targets`, plus `shift`, to the start of `rows`.
#[inline(always)]
fn store<const LENGTH: usize>(rows: &mut [u32], targets: &[u32; LENGTH], shift: u32) {
    for (row, target) in rows[..LENGTH].iter_mut().zip(targets) {
        *row = target.wrapping_add(shift);
    }
}
