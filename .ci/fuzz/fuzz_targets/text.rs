//! Any text is a matrix or is refused, with no panic. Run it from the root of the project:
//!
//!     cargo +nightly fuzz run --fuzz-dir .ci/fuzz text -- -dict=.ci/fuzz/text.dict -max_len=512

#![no_main]

use hilbert_galton::formats::{self, ReadOptions};
use hilbert_galton::matrix::{LabelledMatrix, UserMatrix};
use hilbert_galton::{Error, Rational, Result};
use libfuzzer_sys::{Corpus, fuzz_target};

/// A short Matrix Market or `.tra` file may announce an order that rightly takes seconds and gigabytes.
const LONGEST_ORDER: usize = 5;

fn read(bytes: &[u8], options: &ReadOptions) -> Result<LabelledMatrix> {
    let content = formats::load_user_matrix_from(bytes, options)?.content;
    let UserMatrix::Parametric(mut matrix) = content else {
        return content.into_numbers();
    };
    for name in matrix.parameters().to_vec() {
        matrix = matrix.set(&name, &Rational::from(3))?;
    }
    assert!(matrix.parameters().is_empty());
    matrix.into_numbers()
}

fn may_be_huge(bytes: &[u8]) -> bool {
    let text = String::from_utf8_lossy(bytes).to_lowercase();
    // A `.tra` file may also start with nothing but its order and its number of moves.
    let is_sparse = ["market", "tmc", "transitions"]
        .iter()
        .any(|word| text.contains(word))
        || text
            .lines()
            .any(|line| line.split_whitespace().count() == 2);
    let mut numbers = bytes.split(|byte| !byte.is_ascii_digit());
    is_sparse && numbers.any(|digits| digits.len() > LONGEST_ORDER)
}

fuzz_target!(|bytes: &[u8]| -> Corpus {
    if may_be_huge(bytes) {
        return Corpus::Reject;
    }
    let mut options = ReadOptions::default();
    options.labels = [None, None, Some(true), Some(false)][bytes.len() % 4];
    options.normalize = bytes.len().is_multiple_of(5);

    match read(bytes, &options) {
        Ok(LabelledMatrix { matrix, labels, .. }) => {
            assert!(labels.is_none_or(|labels| labels.len() == matrix.order()));
            assert_eq!(matrix.exact_entries().count(), matrix.nonzeros());
        }
        Err(error) => assert!(matches!(error, Error::Input(_) | Error::Limit(_))),
    }
    Corpus::Keep
});
