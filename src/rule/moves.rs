//! What a rule gives for one state: its moves, each with a rate.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use crate::Rational;

/// The rate or the probability of a move: an integer, a [`Rational`], a float, which stands for its shortest
/// decimal, or the text of an [`Expression`](crate::Expression), such as `"1/3"` or `"p*(1 - q)"`.
#[derive(Clone, Debug)]
pub struct Rate<'a>(Given<'a>);

#[derive(Clone, Debug)]
enum Given<'a> {
    Float(f64),
    Text(Cow<'a, str>),
}

impl From<f64> for Rate<'_> {
    fn from(value: f64) -> Self {
        Self(Given::Float(value))
    }
}

impl From<i32> for Rate<'_> {
    fn from(value: i32) -> Self {
        f64::from(value).into()
    }
}

impl From<u32> for Rate<'_> {
    fn from(value: u32) -> Self {
        f64::from(value).into()
    }
}

impl From<i64> for Rate<'_> {
    fn from(value: i64) -> Self {
        i32::try_from(value).map_or_else(|_| value.to_string().into(), Self::from)
    }
}

impl From<usize> for Rate<'_> {
    fn from(value: usize) -> Self {
        u32::try_from(value).map_or_else(|_| value.to_string().into(), Self::from)
    }
}

impl From<Rational> for Rate<'_> {
    fn from(value: Rational) -> Self {
        value.to_string().into()
    }
}

impl From<String> for Rate<'_> {
    fn from(text: String) -> Self {
        Self(Given::Text(text.into()))
    }
}

impl<'a> From<&'a str> for Rate<'a> {
    fn from(text: &'a str) -> Self {
        Self(Given::Text(text.into()))
    }
}

/// The moves that a rule gives, between states of the type `S`.
#[derive(Debug)]
pub struct Moves<S> {
    /// Each target, with the place of its rate among the `rates`.
    pub(super) targets: Vec<(S, u32)>,
    /// The distinct rates so far, as text.
    pub(super) rates: Vec<String>,
    floats: FxHashMap<u64, u32>,
    texts: FxHashMap<String, u32>,
}

impl<S> Moves<S> {
    pub(super) fn new() -> Self {
        Self {
            targets: Vec::new(),
            rates: Vec::new(),
            floats: FxHashMap::default(),
            texts: FxHashMap::default(),
        }
    }

    /// Adds a move `to` a state. Moves to the same state add up, and one with the rate 0 is no move.
    pub fn push<'a>(&mut self, to: S, rate: impl Into<Rate<'a>>) {
        let next = self.rates.len() as u32;
        let place = match rate.into().0 {
            Given::Float(value) => *self.floats.entry(value.to_bits()).or_insert_with(|| {
                self.rates
                    .push(format!("{value:?}").trim_end_matches(".0").to_owned());
                next
            }),
            Given::Text(text) => self.texts.get(&*text).copied().unwrap_or_else(|| {
                self.rates.push(text.to_string());
                self.texts.insert(text.into_owned(), next);
                next
            }),
        };
        self.targets.push((to, place));
    }
}
