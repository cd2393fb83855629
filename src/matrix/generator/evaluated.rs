//! Exact columns at given rates, rounded to `f64`.

use dashu_ratio::RBig;
use rustc_hash::FxHashMap;

use crate::board::Form;
use crate::matrix::{Columns, Entry};
use crate::rational::nearest;

/// The entries of `source` at `rates`, over `divisor`. Each is rounded once, so zeros stay exact.
pub(super) struct Evaluated<'a, C> {
    pub(crate) source: C,
    pub(crate) rates: &'a [RBig],
    pub(crate) divisor: i8,
}

#[derive(Default)]
pub(super) struct EvaluatedScratch<Inner> {
    source: Inner,
    forms: Vec<Entry<Form>>,
    /// The value of each form that was met. A matrix has few distinct ones.
    values: FxHashMap<Form, f64>,
}

impl<C: Columns<Scalar = Form>> Columns for Evaluated<'_, C> {
    type Scalar = f64;
    type Scratch = EvaluatedScratch<C::Scratch>;

    fn order(&self) -> usize {
        self.source.order()
    }

    fn column(&self, index: usize, scratch: &mut Self::Scratch, entries: &mut Vec<Entry<f64>>) {
        let round = |form: &Form| nearest(&(form.evaluate(self.rates) / RBig::from(self.divisor)));
        self.source
            .column(index, &mut scratch.source, &mut scratch.forms);

        entries.clear();
        for &(row, form) in &scratch.forms {
            let value = *scratch.values.entry(form).or_insert_with_key(round);
            if value != 0.0 {
                entries.push((row, value));
            }
        }
    }
}
