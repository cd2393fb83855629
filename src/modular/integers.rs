//! A rational matrix, scaled to integers. Each distinct entry is stored once.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::ops::Range;

use dashu_int::ops::{DivRem, Gcd, UnsignedAbs};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use rustc_hash::FxHashMap;

use crate::error::bail;
use crate::matrix::{Columns, Generator};
use crate::rational::{log10, nearest};
use crate::{Board, Matrix, Progress, Result, limits, memory};

const WORK: &str = "the modular method";

/// Where the entries of a matrix are, column by column, and which of its distinct values each has.
#[derive(Hash)]
pub(crate) struct Pattern {
    pub offsets: Vec<u32>,
    pub rows: Vec<u32>,
    pub kinds: Vec<u32>,
}

impl Pattern {
    /// The pattern of the `entries` (row, column, value), which come column by column, and their distinct values.
    pub fn of<V: Clone + Eq + Hash>(
        order: usize,
        entries: impl Iterator<Item = (usize, usize, V)>,
    ) -> (Self, Vec<V>) {
        let mut pattern = Self {
            offsets: vec![0; order + 1],
            rows: Vec::new(),
            kinds: Vec::new(),
        };
        let mut values = Vec::new();
        let mut known = FxHashMap::default();

        for (row, column, value) in entries {
            let kind = *known.entry(value).or_insert_with_key(|value| {
                values.push(value.clone());
                values.len() as u32 - 1
            });
            pattern.rows.push(row as u32);
            pattern.kinds.push(kind);
            pattern.offsets[column + 1] += 1;
        }
        for column in 0..order {
            pattern.offsets[column + 1] += pattern.offsets[column];
        }
        (pattern, values)
    }

    /// The pattern of a model's generator, and its distinct entries as forms in the rates.
    pub fn of_model(board: &Board) -> Result<(Self, Vec<crate::board::Form>)> {
        memory::require(
            16.0 * (board.n() + 3) as f64 * board.order() as f64 / 2.0,
            WORK,
        )?;
        let generator = Generator::of_board(board)?;
        let column = |index: usize| {
            let entries = generator.entries(index).into_iter();
            entries.map(move |(row, form)| (row as usize, index, form))
        };
        Ok(Self::of(
            generator.order(),
            (0..generator.order()).flat_map(column),
        ))
    }

    pub fn order(&self) -> usize {
        self.offsets.len() - 1
    }

    pub fn span(&self, column: usize) -> Range<usize> {
        self.offsets[column] as usize..self.offsets[column + 1] as usize
    }

    /// log₂ of the 1-norm of the matrix with these `values`, or 0 if that is less.
    pub fn norm_bits(&self, values: &[IBig]) -> f64 {
        let bits: Vec<f64> = values.iter().map(size_in_bits).collect();
        let largest = bits.iter().copied().fold(0.0, f64::max);
        let sizes: Vec<f64> = bits.iter().map(|bits| (bits - largest).exp2()).collect();

        let column_sum = |column: usize| -> f64 {
            let kinds = &self.kinds[self.span(column)];
            kinds.iter().map(|&kind| sizes[kind as usize]).sum()
        };
        let norm = (0..self.order()).map(column_sum).fold(0.0, f64::max);
        (largest + norm.log2()).max(0.0)
    }
}

/// log₂|x|, which is −∞ for 0.
pub(crate) fn size_in_bits(x: &IBig) -> f64 {
    if x.is_zero() {
        return f64::NEG_INFINITY;
    }
    match i64::try_from(x) {
        Ok(small) => (small as f64).abs().log2(),
        Err(_) => log10(&RBig::from(x.unsigned_abs())) * std::f64::consts::LOG2_10,
    }
}

/// The least common denominator of the `values`, and their numerators over it.
pub(crate) fn clear_denominators(values: &[RBig]) -> Result<(UBig, Vec<IBig>)> {
    let mut scale = UBig::ONE;
    for denominator in values.iter().map(RBig::denominator) {
        if !(&scale % denominator).is_zero() {
            scale = &scale / (&scale).gcd(denominator) * denominator;
        }
        if scale.as_words().len() * dashu_int::Word::BITS as usize > limits::DENOMINATOR_BITS {
            bail!(
                Limit,
                "the common denominator of the entries is past the limit of {} bits; round them",
                limits::DENOMINATOR_BITS
            );
        }
    }
    memory::require(
        (values.len() * (64 + size_of_val(scale.as_words()))) as f64,
        WORK,
    )?;

    let numerator = |value: &RBig| value.numerator() * (&scale / value.denominator());
    let numerators = values.iter().map(numerator).collect();
    Ok((scale, numerators))
}

/// The numerators of the coefficients of a computed polynomial, over their least common denominator.
pub(crate) fn over_common_denominator(values: &[RBig]) -> Vec<IBig> {
    let denominators = values.iter().map(RBig::denominator);
    let scale = denominators.fold(UBig::ONE, |scale, own| &scale / (&scale).gcd(own) * own);
    let numerator = |value: &RBig| value.numerator() * (&scale / value.denominator());
    values.iter().map(numerator).collect()
}

/// f/(bt − a) for the `root` a/b. By Gauss's lemma that has integer coefficients, unless it is no root.
pub(crate) fn without_root(f: &[IBig], root: &RBig) -> Option<Vec<IBig>> {
    let denominator = IBig::from(root.denominator().clone());
    let mut quotient = Vec::new();
    let mut carried = IBig::ZERO;
    for coefficient in f[1..].iter().rev() {
        let (term, remainder) = (coefficient + carried).div_rem(&denominator);
        if !remainder.is_zero() {
            return None;
        }
        carried = &term * root.numerator();
        quotient.push(term);
    }
    quotient.reverse();
    (&f[0] + carried).is_zero().then_some(quotient)
}

/// `scale` times a rational matrix.
pub(crate) struct IntegerMatrix {
    pub(crate) pattern: Pattern,
    pub(crate) values: Vec<IBig>,
    pub(crate) scale: UBig,
    /// log₂ of its 1-norm, which bounds every eigenvalue, and at least 0.
    pub(crate) norm_bits: f64,
    pub(crate) progress: Progress,
}

impl IntegerMatrix {
    /// M_n at the exact rates. Fails past [`limits::MODULAR_BALLS`].
    pub(crate) fn of_board(board: &Board) -> Result<Self> {
        limits::check_balls(board.n(), limits::MODULAR_BALLS, WORK, "choose a smaller n")?;
        let (pattern, forms) = Pattern::of_model(board)?;
        let values: Vec<RBig> = forms
            .iter()
            .map(|form| form.evaluate(board.rates().x()))
            .collect();
        Self::new(pattern, &values, &board.progress)
    }

    /// The entries as they were written. Fails past the order of M_n at [`limits::MODULAR_BALLS`].
    pub(crate) fn of_matrix(matrix: &Matrix) -> Result<Self> {
        let largest = 1 << (limits::MODULAR_BALLS - 1);
        limits::check_order(matrix.order() as u64, largest, WORK, "use a smaller matrix")?;
        memory::require(200.0 * matrix.nonzeros() as f64, WORK)?;

        let entries = matrix
            .exact_entries()
            .map(|(row, column, value)| (row, column, value.0));
        let (pattern, values) = Pattern::of(matrix.order(), entries);
        Self::new(pattern, &values, &matrix.progress)
    }

    pub(crate) fn new(pattern: Pattern, values: &[RBig], progress: &Progress) -> Result<Self> {
        let (scale, values) = clear_denominators(values)?;
        Ok(Self {
            norm_bits: pattern.norm_bits(&values),
            pattern,
            values,
            scale,
            progress: progress.clone(),
        })
    }

    pub(crate) fn order(&self) -> usize {
        self.pattern.order()
    }

    /// The 1-norm of the rational matrix.
    pub(crate) fn norm(&self) -> f64 {
        let sizes: Vec<f64> = self
            .values
            .iter()
            .map(|value| nearest(&self.unscaled(value)).abs())
            .collect();
        let column_sum = |column: usize| -> f64 {
            let kinds = &self.pattern.kinds[self.pattern.span(column)];
            kinds.iter().map(|&kind| sizes[kind as usize]).sum()
        };
        (0..self.order())
            .map(column_sum)
            .fold(0.0, f64::max)
            .min(f64::MAX)
    }

    pub(crate) fn unscaled(&self, integer: &IBig) -> RBig {
        RBig::from_parts(integer.clone(), self.scale.clone())
    }

    /// The nonzero entries (row, value) of a column of the rational matrix.
    pub(crate) fn column(&self, index: usize) -> Vec<(usize, RBig)> {
        let entry = |at: usize| {
            let value = &self.values[self.pattern.kinds[at] as usize];
            (!value.is_zero()).then(|| (self.pattern.rows[at] as usize, self.unscaled(value)))
        };
        self.pattern.span(index).filter_map(entry).collect()
    }

    /// A hash of `seed` and the entries. The primes are drawn from it, so that no matrix can be made to fit them.
    pub(crate) fn fingerprint(&self, seed: u64) -> u64 {
        let mut hasher = DefaultHasher::new();
        (seed, &self.pattern, &self.values).hash(&mut hasher);
        hasher.finish()
    }
}
