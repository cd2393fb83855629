//! The entries of a stored matrix as the exact numbers that were written.

use super::spelling::{Decimal, Number, Spelling};
use crate::Rational;
use crate::matrix::Matrix;

/// The most significant digits of a float32 that is taken to be meant exactly. Of all float32, one in a hundred is so short.
const WRITTEN_SINGLE_DIGITS: u32 = 5;
/// Up to here, float32 holds every integer.
const LARGEST_SAFE_SINGLE: f64 = (1u32 << f32::MANTISSA_DIGITS) as f64;

/// Whether a `value` from a float32 is an integer or a short decimal.
fn is_short_single(value: f64) -> bool {
    let is_integer = value.fract() == 0.0 && value.abs() <= LARGEST_SAFE_SINGLE;
    is_integer || Decimal::shortest(value).digits() <= WRITTEN_SINGLE_DIGITS
}

impl Matrix {
    /// Every nonzero (row, column, value) exactly, column by column.
    ///
    /// Fractions, integers, decimals and sums of them are as the file has them. A binary float stands
    /// for its shortest decimal, so `0.1` is 1/10.
    pub fn exact_entries(&self) -> impl Iterator<Item = (usize, usize, Rational)> + '_ {
        self.written_entries()
            .map(|(row, column, number)| (row, column, Rational(number.to_rational())))
    }

    /// The same, each with its spelling.
    pub(crate) fn written_entries(&self) -> impl Iterator<Item = (usize, usize, Number)> + '_ {
        self.nonzero_entries()
            .enumerate()
            .map(|(index, (row, column, value))| {
                let number = Number {
                    value,
                    spelling: self.written.spelling(index),
                    correction: self
                        .written
                        .corrections
                        .get(&(column as u32, row as u32))
                        .cloned(),
                };
                (row, column, number)
            })
    }

    /// Whether a sum has a rounded term, and whether the entries were float32. Their texts tell neither.
    pub(crate) fn rounding_flags(&self) -> [bool; 2] {
        [self.written.has_rounded_sum, self.written.is_single]
    }

    pub(crate) fn set_rounding_flags(&mut self, flags: [bool; 2]) {
        [self.written.has_rounded_sum, self.written.is_single] = flags;
    }

    /// Whether some entry was written with more digits than its `f64` has, or as a fraction that does not end.
    pub(crate) fn has_hidden_digits(&self) -> bool {
        !self.written.corrections.is_empty()
    }

    /// Whether the entries were stored as float32, or less.
    pub(crate) fn is_single(&self) -> bool {
        self.written.is_single
    }

    /// Whether each entry is an integer, a fraction, or a decimal of at most 12 significant digits, or 5 in float32.
    ///
    /// Any other matrix is taken to be rounded. An entry that a file gives as a sum counts by its terms.
    pub(crate) fn is_as_written(&self) -> bool {
        let written = &self.written;
        if written.is_single {
            return self.values.iter().copied().all(is_short_single);
        }
        let is_as_written = |(index, (row, column, value)): (usize, (usize, usize, f64))| {
            let spelling = written.spelling(index);
            let is_long = spelling == Spelling::Long
                && written
                    .corrections
                    .contains_key(&(column as u32, row as u32));
            !is_long && spelling.is_as_written(value)
        };
        !written.has_rounded_sum && self.nonzero_entries().enumerate().all(is_as_written)
    }
}

#[cfg(test)]
mod tests {
    use crate::Matrix;
    use crate::formats::parse_matrix;

    fn read(text: &str) -> Matrix {
        parse_matrix(text.as_bytes()).unwrap()
    }

    #[test]
    fn a_matrix_is_as_written_up_to_twelve_digits() {
        let cases = [
            ("1/3", true),
            ("123456789012345678901234567890", true),
            ("0.000123456789012", true),
            ("5.000000000000000000e-01", true),
            ("0.5000000000000000000000000", true),
            ("0.1234567890123", false),
            ("0.10000000000000001", false),
            ("0.1000000000000000000000001", false),
        ];
        for (text, expected) in cases {
            assert_eq!(read(text).is_as_written(), expected, "{text}");
        }

        for (value, expected) in [
            (0.1, true),
            (1234567890123456.0, true),
            (1.0 / 3.0, false),
            (0.1f32.into(), false),
        ] {
            assert_eq!(
                Matrix::from_fn(1, |_, _| value).unwrap().is_as_written(),
                expected,
                "{value}"
            );
        }

        assert!(read("from,to,rate\na,b,1e9\na,c,1e-9\n").is_as_written());
        let summed =
            "%%MatrixMarket matrix coordinate real general\n1 1 2\n1 1 1\n1 1 0.3333333333333333\n";
        assert!(!read(summed).is_as_written());
    }

    #[test]
    fn a_sum_that_grows_without_bound_is_rounded() {
        let moves: String = (1..=20_000).map(|k| format!("0,{k},1/{k}\n")).collect();
        let star = read(&format!("from,to,rate\n{moves}"));
        let harmonic: f64 = (1..=20_000).rev().map(|k| 1.0 / f64::from(k)).sum();
        assert!((star.get(0, 0) + harmonic).abs() < 1e-13);
        assert!(!star.is_as_written());
    }

    #[test]
    fn a_binary_integer_is_as_written_past_the_digits_of_a_float() {
        let header = "{'descr': '<i8', 'fortran_order': False, 'shape': (1, 1), }\n";
        let mut npy = b"\x93NUMPY\x01\x00".to_vec();
        npy.extend((header.len() as u16).to_le_bytes());
        npy.extend(header.bytes());
        npy.extend((i64::MIN + 1).to_le_bytes());
        assert!(parse_matrix(&npy).unwrap().is_as_written());
    }
}
