//! Explores a rule that is a Python function. This holds the interpreter lock, as the rule needs it.

use std::collections::HashMap;

use hilbert_galton::limits;
use hilbert_galton::matrix::ChainKind;
use hilbert_galton::rule::{KnownRate, MoveList};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyFloat, PyInt, PyList, PyString, PyTuple};

use crate::states::States;
use crate::subject::Subject;
use crate::worker::{exception, run};

/// The rule, and the functions of `_rule.py` that handle its values.
#[derive(FromPyObject)]
pub struct Rule<'py> {
    starts: Vec<Bound<'py, PyAny>>,
    moves: Bound<'py, PyAny>,
    /// The second argument of `moves`, if it takes one.
    size: Option<Bound<'py, PyAny>>,
    probabilities: bool,
    most_states: Option<usize>,
    /// From a rate to its exact text.
    text_of: Bound<'py, PyAny>,
    /// From a state to its text in a message.
    shown: Bound<'py, PyAny>,
    /// From the states as they were found to their order in the matrix, and their labels in that order.
    arranged: Bound<'py, PyAny>,
    /// Takes those states, that order and those labels.
    keep: Bound<'py, PyAny>,
}

struct Search<'py> {
    rule: Rule<'py>,
    states: States<'py>,
    list: MoveList,
    /// The distinct rates, and the place of each among them.
    rates: Vec<Option<KnownRate>>,
    floats: HashMap<u64, usize>,
    others: Bound<'py, PyDict>,
}

/// The matrix of the states that the rule reaches from its starts.
#[pyfunction]
pub fn explore(py: Python<'_>, rule: Rule<'_>) -> PyResult<Subject> {
    let kind = match rule.probabilities {
        true => ChainKind::Transition,
        false => ChainKind::Generator,
    };
    let most_states = rule.most_states.unwrap_or(limits::RULE_STATES);
    let mut search = Search {
        states: States::new(py),
        list: MoveList::new(kind, most_states).map_err(exception)?,
        rates: Vec::new(),
        floats: HashMap::new(),
        others: PyDict::new(py),
        rule,
    };
    for start in search.rule.starts.clone() {
        search.number(&start)?;
    }

    let found = search.states.found.clone();
    let mut done = 0;
    while done < found.len() {
        let state = found.get_item(done)?;
        if let Err(error) = search.take_moves(&state) {
            let note = format!("in the rule, at the state {}", search.rule.show(&state));
            error.value(py).call_method1("add_note", (note,))?;
            return Err(error);
        }
        done += 1;
    }

    let (order, labels) = match search.states.arranged() {
        Some(arranged) => arranged,
        None => search.rule.arranged.call1((&found,))?.extract()?,
    };
    search.rule.keep.call1((found, &order, &labels))?;
    let list = search.list;
    run(py, move |_| {
        Ok(Subject::of_matrix(list.finish(&order, || labels)?))
    })
}

impl Rule<'_> {
    fn show(&self, value: &Bound<'_, PyAny>) -> String {
        let shown = self.shown.call1((value,)).and_then(|text| text.extract());
        shown.unwrap_or_else(|_| "that cannot be printed".to_owned())
    }

    fn fault(&self, value: &Bound<'_, PyAny>, problem: &str) -> PyErr {
        PyValueError::new_err(format!("{} {problem}", self.show(value)))
    }
}

impl<'py> Search<'py> {
    fn take_moves(&mut self, state: &Bound<'py, PyAny>) -> PyResult<()> {
        let py = state.py();
        py.check_signals()?;
        let mut moves = match &self.rule.size {
            Some(n) => self.rule.moves.call1((state, n))?,
            None => self.rule.moves.call1((state,))?,
        };
        if moves.is_instance_of::<PyDict>() {
            moves = moves.call_method0("items")?;
        }

        let remedy = "is no list of moves; have the rule yield pairs (state, rate)";
        for pair in moves
            .try_iter()
            .map_err(|_| self.rule.fault(&moves, remedy))?
        {
            py.check_signals()?;
            let (target, rate) = self.unpack(&pair?)?;
            let Some(rate) = self.rate(&rate, state)? else {
                continue;
            };

            let to = self.number(&target)?;
            let last = || self.rule.show(&target);
            self.list
                .push(to, rate, self.states.found.len(), last)
                .map_err(exception)?;
        }
        self.list.end_state();
        Ok(())
    }

    fn unpack(&self, pair: &Bound<'py, PyAny>) -> PyResult<(Bound<'py, PyAny>, Bound<'py, PyAny>)> {
        let is_sequence = pair.is_instance_of::<PyTuple>() || pair.is_instance_of::<PyList>();
        if !is_sequence || pair.len()? != 2 {
            return Err(self
                .rule
                .fault(pair, "is no move; have the rule yield pairs (state, rate)"));
        }
        Ok((pair.get_item(0)?, pair.get_item(1)?))
    }

    fn number(&mut self, state: &Bound<'py, PyAny>) -> PyResult<usize> {
        let remedy = "cannot be hashed; make a state a tuple, a number, text or a frozenset";
        let explained = |error| match state.hash() {
            Err(_) => self.rule.fault(state, remedy),
            Ok(_) => error,
        };
        self.states.number(state).map_err(explained)
    }

    /// Each distinct rate is read once. `None` for the rate 0.
    fn rate(
        &mut self,
        rate: &Bound<'py, PyAny>,
        from: &Bound<'py, PyAny>,
    ) -> PyResult<Option<KnownRate>> {
        if let Ok(float) = rate.cast_exact::<PyFloat>() {
            let bits = float.value().to_bits();
            if !self.floats.contains_key(&bits) {
                let place = self.read(rate, from)?;
                self.floats.insert(bits, place);
            }
            return Ok(self.rates[self.floats[&bits]]);
        }

        // Equal numbers of different types may stand for different decimals.
        let is_plain =
            rate.is_exact_instance_of::<PyInt>() || rate.is_exact_instance_of::<PyString>();
        let key = match is_plain {
            true => rate.clone(),
            false => (rate.get_type(), rate).into_pyobject(rate.py())?.into_any(),
        };
        if let Ok(Some(place)) = self.others.get_item(&key) {
            return Ok(self.rates[place.extract::<usize>()?]);
        }
        let place = self.read(rate, from)?;
        self.others.set_item(key, place)?;
        Ok(self.rates[place])
    }

    /// Adds a rate to the distinct ones, and gives its place.
    fn read(&mut self, rate: &Bound<'py, PyAny>, from: &Bound<'py, PyAny>) -> PyResult<usize> {
        let text: String = self.rule.text_of.call1((rate,))?.extract()?;
        let known = self.list.rate(&text, || self.rule.show(from));
        self.rates.push(known.map_err(exception)?);
        Ok(self.rates.len() - 1)
    }
}
