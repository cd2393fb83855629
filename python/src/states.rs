//! Numbers the states of a Python rule in the order in which they are found.

use pyo3::prelude::*;
use pyo3::types::{PyDict, PyInt, PyList, PyTuple};
use rustc_hash::FxHashMap;

pub struct States<'py> {
    pub found: Bound<'py, PyList>,
    numbers: Numbers<'py>,
}

enum Numbers<'py> {
    /// While all states are small tuples, as those of most models are.
    /// These fit into the processor's cache far better than Python's objects.
    OfTuples(FxHashMap<SmallTuple, usize>),
    OfAny(Bound<'py, PyDict>),
}

impl<'py> States<'py> {
    pub fn new(py: Python<'py>) -> Self {
        Self {
            found: PyList::empty(py),
            numbers: Numbers::OfTuples(FxHashMap::default()),
        }
    }

    /// The number of `state`, which it gets now if it is new.
    pub fn number(&mut self, state: &Bound<'py, PyAny>) -> PyResult<usize> {
        let next = self.found.len();
        match &mut self.numbers {
            Numbers::OfTuples(numbers) => {
                let Some(tuple) = SmallTuple::of(state) else {
                    // It may still equal an earlier state, as (True, 2.0) equals (1, 2).
                    self.numbers = Numbers::OfAny(self.dictionary()?);
                    return self.number(state);
                };
                if let Some(&number) = numbers.get(&tuple) {
                    return Ok(number);
                }
                numbers.insert(tuple, next);
            }
            Numbers::OfAny(numbers) => {
                if let Some(number) = numbers.get_item(state)? {
                    return number.extract();
                }
                numbers.set_item(state, next)?;
            }
        }
        self.found.append(state)?;
        Ok(next)
    }

    fn dictionary(&self) -> PyResult<Bound<'py, PyDict>> {
        let numbers = PyDict::new(self.found.py());
        for (number, state) in self.found.iter().enumerate() {
            numbers.set_item(state, number)?;
        }
        Ok(numbers)
    }

    /// What `arranged` of `_rule.py` gives, several times faster. `None` unless all states are small tuples.
    pub fn arranged(self) -> Option<(Vec<usize>, Vec<String>)> {
        let Numbers::OfTuples(numbers) = self.numbers else {
            return None;
        };
        let mut tuples: Vec<_> = numbers.into_iter().collect();
        tuples.sort_unstable();

        let labelled = |(tuple, number): (SmallTuple, usize)| (number, tuple.label());
        Some(tuples.into_iter().map(labelled).unzip())
    }
}

/// A plain tuple of at most 32 plain integers, each from −127 to 127.
///
/// The unused places hold −128, so that these sort as Python's tuples do.
#[derive(PartialEq, Eq, PartialOrd, Ord, Hash)]
struct SmallTuple([i8; 32]);

impl SmallTuple {
    const UNUSED: i8 = i8::MIN;

    fn of(state: &Bound<'_, PyAny>) -> Option<Self> {
        let tuple = state.cast_exact::<PyTuple>().ok()?;
        let mut entries = [Self::UNUSED; 32];
        let used = entries.get_mut(..tuple.len())?;
        for (entry, item) in used.iter_mut().zip(tuple.iter_borrowed()) {
            *entry = item.cast_exact::<PyInt>().ok()?.extract().ok()?;
        }
        (!used.contains(&Self::UNUSED)).then_some(Self(entries))
    }

    fn label(&self) -> String {
        let length = self.0.partition_point(|&entry| entry != Self::UNUSED);
        let mut label = String::with_capacity(2 * length + 2);
        label.push('(');
        for &entry in &self.0[..length] {
            label += itoa::Buffer::new().format(entry);
            label.push(',');
        }
        // Only a tuple of one keeps its last comma.
        if length > 1 {
            label.pop();
        }
        label + ")"
    }
}
