//! NumPy's `.npy` format.
//!
//! ndarray-npy wants the element type and the whole array in advance, and writes no strings. We need
//! any numeric type in, a header before rows that do not exist yet, and the `|S3` of `.npz`.

use crate::error::{bail, quoted};
use crate::matrix::{Coordinates, Number};
use crate::{Matrix, Result, limits};

pub(crate) const MAGIC: &[u8] = b"\x93NUMPY";
/// The data start at a multiple of so many bytes.
const ALIGNMENT: usize = 64;
/// The bytes of a header beside its fields: the magic string, the version, the length and a newline.
const FRAME_BYTES: usize = 11;

/// The header of an array in C order, or in Fortran order if `by_columns`.
pub(crate) fn header(element: &str, shape: &[u64], by_columns: bool) -> Vec<u8> {
    let shape: String = shape.iter().map(|length| format!("{length}, ")).collect();
    let order = if by_columns { "True" } else { "False" };
    let fields =
        format!("{{'descr': '{element}', 'fortran_order': {order}, 'shape': ({shape}), }}");

    let width = (fields.len() + FRAME_BYTES).next_multiple_of(ALIGNMENT) - FRAME_BYTES;
    let padded = format!("{fields:width$}\n");
    let version = [1, 0];
    let length = (padded.len() as u16).to_le_bytes();
    [MAGIC, &version, &length, padded.as_bytes()].concat()
}

/// What the elements of an array are.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Float,
    Signed,
    Unsigned,
    Boolean,
    Text,
}

/// An array that stays in the bytes of its file.
pub(crate) struct Array<'a> {
    pub(crate) shape: Vec<u64>,
    /// The order is Fortran's: the first index runs fastest.
    pub(super) by_columns: bool,
    big_endian: bool,
    pub(super) kind: Kind,
    /// The bytes of one element.
    size: usize,
    pub(crate) data: &'a [u8],
}

/// What a header says.
struct Fields<'a> {
    element: &'a str,
    by_columns: bool,
    shape: Vec<u64>,
}

/// The fields of the header, and the bytes after it.
fn split_header(bytes: &[u8]) -> Option<(Fields<'_>, &[u8])> {
    let (length, rest) = match bytes.strip_prefix(MAGIC)? {
        [1, _, a, b, rest @ ..] => (u16::from_le_bytes([*a, *b]) as usize, rest),
        [2 | 3, _, a, b, c, d, rest @ ..] => (u32::from_le_bytes([*a, *b, *c, *d]) as usize, rest),
        _ => return None,
    };
    let (header, data) = rest.split_at_checked(length)?;
    Some((fields(std::str::from_utf8(header).ok()?)?, data))
}

/// Reads the Python dictionary of a header.
fn fields(header: &str) -> Option<Fields<'_>> {
    let value_of = |key: &str| {
        let (_, after_key) = header.split_once(key)?;
        let (_, value) = after_key.split_once(':')?;
        Some(value.trim_start())
    };

    let element = match value_of("descr")?.strip_prefix(['\'', '"']) {
        Some(text) => text.split(['\'', '"']).next().unwrap_or(""),
        None => "a record",
    };

    let (lengths, _) = value_of("shape")?.strip_prefix('(')?.split_once(')')?;
    let shape = lengths
        .split(',')
        .map(str::trim)
        .filter(|length| !length.is_empty())
        .map(|length| length.trim_end_matches('L').parse().ok())
        .collect::<Option<_>>()?;

    let by_columns = match value_of("fortran_order")? {
        flag if flag.starts_with("True") => true,
        flag if flag.starts_with("False") => false,
        _ => return None,
    };
    Some(Fields {
        element,
        by_columns,
        shape,
    })
}

/// The kind of an element type such as `<f8`, and its size in bytes.
fn kind_and_size(element: &str) -> Result<(Kind, usize)> {
    let mut letters = element.trim_start_matches(['<', '>', '|', '=']).chars();
    Ok(match (letters.next(), letters.as_str().parse::<usize>()) {
        (Some('f'), Ok(size @ (2 | 4 | 8))) => (Kind::Float, size),
        (Some('i'), Ok(size @ (1 | 2 | 4 | 8))) => (Kind::Signed, size),
        (Some('u'), Ok(size @ (1 | 2 | 4 | 8))) => (Kind::Unsigned, size),
        (Some('b'), Ok(size @ (1 | 2 | 4 | 8))) => (Kind::Boolean, size),
        (Some('S'), Ok(size @ 1..=64)) => (Kind::Text, size),
        (Some('U'), Ok(size @ 1..=64)) => (Kind::Text, 4 * size),
        (Some('c'), _) => bail!(
            Input,
            "complex entries are not supported; the matrix must be real"
        ),
        _ => bail!(
            Input,
            "the element type {} is not supported; save the array as float64",
            quoted(element)
        ),
    })
}

impl<'a> Array<'a> {
    pub(crate) fn parse(bytes: &'a [u8]) -> Result<Self> {
        let Some((fields, data)) = split_header(bytes) else {
            bail!(Input, "the .npy header is damaged; save the array again");
        };
        let Fields {
            element,
            by_columns,
            shape,
        } = fields;
        let (kind, size) = kind_and_size(element)?;

        let expected = shape
            .iter()
            .fold(size as f64, |bytes, &length| bytes * length as f64);
        if expected != data.len() as f64 {
            bail!(
                Input,
                "an array of shape {shape:?} takes {expected} bytes, and the file holds {}; is it whole?",
                data.len()
            );
        }
        Ok(Self {
            shape,
            by_columns,
            big_endian: element.starts_with('>'),
            kind,
            size,
            data,
        })
    }

    pub(crate) fn len(&self) -> usize {
        self.data.len() / self.size
    }

    /// Where in the file the element with these `indices`, one for each dimension, is.
    pub(crate) fn position<const DIMENSIONS: usize>(&self, indices: [usize; DIMENSIONS]) -> usize {
        let axes = indices.into_iter().zip(&self.shape);
        let descend = |at: usize, (index, &length): (usize, &u64)| at * length as usize + index;
        if self.by_columns {
            axes.rev().fold(0, descend)
        } else {
            axes.fold(0, descend)
        }
    }

    fn bits(&self, at: usize) -> u64 {
        let bytes = self.data[at * self.size..][..self.size].iter();
        let append = |bits: u64, &byte: &u8| bits << 8 | u64::from(byte);
        if self.big_endian {
            bytes.fold(0, append)
        } else {
            bytes.rfold(0, append)
        }
    }

    fn signed(&self, at: usize) -> i64 {
        let unused_bits = 64 - 8 * self.size;
        (self.bits(at) << unused_bits) as i64 >> unused_bits
    }

    /// Element number `at` of the file. Text gives NaN.
    pub(crate) fn get(&self, at: usize) -> f64 {
        match (self.kind, self.size) {
            (Kind::Float, 8) => f64::from_bits(self.bits(at)),
            (Kind::Float, 4) => f32::from_bits(self.bits(at) as u32).into(),
            (Kind::Float, _) => half(self.bits(at)),
            (Kind::Signed, _) => self.signed(at) as f64,
            (Kind::Unsigned | Kind::Boolean, _) => self.bits(at) as f64,
            (Kind::Text, _) => f64::NAN,
        }
    }

    /// Element number `at` as an entry of a matrix. A float32 stands for its own shortest decimal, so 0.1 stays 0.1.
    pub(super) fn entry(&self, at: usize) -> f64 {
        let value = self.get(at);
        if self.kind != Kind::Float || self.size != 4 || value == 0.0 {
            return value;
        }
        fast_float2::parse(zmij::Buffer::new().format(value as f32)).unwrap_or(value)
    }

    pub(super) fn holds_integers(&self) -> bool {
        matches!(self.kind, Kind::Signed | Kind::Unsigned)
    }

    /// Element number `at` of an array of integers, with all its digits.
    pub(crate) fn integer(&self, at: usize) -> Number {
        Number::integer(match self.kind {
            Kind::Signed => self.signed(at).into(),
            _ => self.bits(at).into(),
        })
    }

    /// `matrix`, which was made of these elements, with a record of their precision.
    pub(super) fn with_precision(&self, matrix: Matrix) -> Matrix {
        if self.kind == Kind::Float && self.size < 8 {
            matrix.rounded_to_single()
        } else {
            matrix
        }
    }

    pub(crate) fn into_matrix(self) -> Result<Matrix> {
        let [rows, columns] = self.shape[..] else {
            bail!(
                Input,
                "the array has shape {:?}; a square matrix has two dimensions",
                self.shape
            );
        };
        Matrix::check_shape(rows, columns)?;
        let order = rows as usize;
        let index = |row: usize, column: usize| {
            if self.by_columns {
                column * order + row
            } else {
                row * order + column
            }
        };

        if !self.holds_integers() {
            let matrix = Matrix::from_fn(order, |row, column| self.entry(index(row, column)))?;
            return Ok(self.with_precision(matrix));
        }

        limits::check_order(
            rows,
            limits::DENSE_ORDER,
            "a dense matrix",
            "use a sparse format",
        )?;
        let nonzeros = (0..self.len()).filter(|&at| self.bits(at) != 0).count();
        let mut entries = Coordinates::zeroed(nonzeros)?;
        let mut filled = 0;
        for column in 0..order {
            for row in (0..order).filter(|&row| self.bits(index(row, column)) != 0) {
                entries.set(
                    filled,
                    row as u32,
                    column as u32,
                    self.integer(index(row, column)),
                )?;
                filled += 1;
            }
        }
        entries.into_matrix(order)
    }
}

/// The value of an IEEE 754 half-precision number.
fn half(bits: u64) -> f64 {
    let exponent = (bits >> 10 & 31) as i32;
    let fraction = (bits & 1023) as f64;
    let size = match exponent {
        0 => fraction * 2f64.powi(-24),
        31 => f64::NAN,
        _ => (1024.0 + fraction) * 2f64.powi(exponent - 25),
    };
    if bits >> 15 == 1 { -size } else { size }
}
