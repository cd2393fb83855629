//! The columns that people read: in a terminal, and on the page of a report.

use crate::analysis::{LinearEigenvalue, StateProbability};
use crate::floating::Ring;
use crate::{Eigenvalue, Meeting, Outline, Rational, Root, SpecialPoint, text};

/// A longer polynomial is not shown.
pub const LONGEST_POLYNOMIAL: usize = 600;

/// One column of a table whose rows are `T`s.
pub struct Shown<T> {
    /// What stands above it.
    pub heading: &'static str,
    /// Whether it holds words or a list, and so starts at the left.
    pub is_left_aligned: bool,
    /// Whether its cells may be broken across lines.
    pub(crate) is_list: bool,
    text: Box<dyn Fn(&T) -> String>,
    key: fn(&T) -> Option<&'static str>,
}

impl<T: 'static> Shown<T> {
    fn new(heading: &'static str, text: impl Fn(&T) -> String + 'static) -> Self {
        Self {
            heading,
            is_left_aligned: false,
            is_list: false,
            text: Box::new(text),
            key: |_| None,
        }
    }

    fn left(self) -> Self {
        Self {
            is_left_aligned: true,
            ..self
        }
    }

    /// With the place in a row's JSON that has just this value, where one does.
    fn at(self, key: fn(&T) -> Option<&'static str>) -> Self {
        Self { key, ..self }
    }
}

impl<T> Shown<T> {
    /// The cell of `row`, which may be empty.
    pub fn text(&self, row: &T) -> String {
        (self.text)(row)
    }

    #[cfg_attr(not(feature = "plot"), expect(dead_code))]
    pub(crate) fn key(&self, row: &T) -> Option<&'static str> {
        (self.key)(row)
    }
}

/// The fraction, if it is short and no whole number.
fn fraction(exact: Option<&Rational>) -> String {
    let exact = exact.map(Rational::to_string);
    exact
        .filter(|exact| exact.contains('/') && exact.len() <= text::LONGEST_FRACTION)
        .unwrap_or_default()
}

/// Eigenvalues with their multiplicities.
pub fn eigenvalues() -> Vec<Shown<Eigenvalue>> {
    vec![
        Shown::new("eigenvalue", text::name).left(),
        Shown::new("value", |own: &Eigenvalue| text::complex(own.re, own.im))
            .at(|own| (own.im == 0.0).then_some("re")),
        Shown::new("exact", |own: &Eigenvalue| fraction(own.exact.as_ref())),
        Shown::new("multiplicity", |own: &Eigenvalue| {
            text::count(own.multiplicity)
        })
        .at(|_| Some("multiplicity")),
    ]
}

/// The same with their Jordan blocks.
pub fn blocks() -> Vec<Shown<Eigenvalue>> {
    let mut columns = eigenvalues();
    columns[3].heading = "algebraic";
    let geometric = |own: &Eigenvalue| text::count(own.geometric_multiplicity.unwrap_or(0));
    columns.push(Shown::new("geometric", geometric).at(|_| Some("geometric_multiplicity")));
    columns.push(Shown {
        is_list: true,
        ..Shown::new("blocks (size:count)", text::blocks)
            .left()
            .at(|_| Some("blocks"))
    });
    columns
}

/// The same with only the largest block of each, and no fractions.
pub fn largest_blocks() -> Vec<Shown<Eigenvalue>> {
    let mut columns = blocks();
    columns.retain(|column| column.heading != "exact" && !column.is_list);
    columns.push(Shown::new("largest block", |own: &Eigenvalue| {
        text::count(own.index() as u64)
    }));
    columns
}

/// The roots of a minimal polynomial.
pub fn roots() -> Vec<Shown<Root>> {
    vec![
        Shown::new("value", |own: &Root| text::complex(own.re, own.im))
            .at(|own| (own.im == 0.0).then_some("re")),
        Shown::new("exact", |own: &Root| fraction(own.exact.as_ref())),
        Shown::new("largest block", |own: &Root| {
            text::count(own.largest_block as u64)
        })
        .at(|_| Some("largest_block")),
    ]
}

/// Exact eigenvalues, with the errors of a solver at each.
pub fn rings() -> Vec<Shown<Ring>> {
    let of_ring = |column: Shown<Eigenvalue>| Shown {
        is_left_aligned: column.is_left_aligned,
        ..Shown::new(column.heading, move |ring: &Ring| {
            column.text(&ring.eigenvalue)
        })
    };
    let mut columns: Vec<_> = eigenvalues().into_iter().map(of_ring).collect();
    columns.push(
        Shown::new("error of the ring", |ring: &Ring| text::short(ring.error))
            .at(|_| Some("error")),
    );
    columns.push(
        Shown::new("of its mean", |ring: &Ring| text::short(ring.mean_error))
            .at(|_| Some("mean_error")),
    );
    columns
}

/// Eigenvalues that are linear in the parameters.
pub fn formulas() -> Vec<Shown<LinearEigenvalue>> {
    vec![
        Shown::new("eigenvalue", |own: &LinearEigenvalue| {
            own.expression.clone()
        })
        .left()
        .at(|_| Some("expression")),
        Shown::new("multiplicity", |own: &LinearEigenvalue| {
            text::count(own.multiplicity)
        })
        .at(|_| Some("multiplicity")),
    ]
}

/// The same with their Jordan blocks.
pub fn generic_blocks() -> Vec<Shown<LinearEigenvalue>> {
    let mut columns = formulas();
    let blocks = |own: &LinearEigenvalue| text::block_sizes(&own.blocks);
    columns.push(Shown::new("blocks (size:count)", blocks).left());
    columns
}

/// The special values of a parameter. Unless they `are_exact`, with their errors.
pub fn special_points(are_exact: bool) -> Vec<Shown<SpecialPoint>> {
    let count = |count: Option<usize>| count.map_or(String::new(), |count| count.to_string());
    let error = move |own: &SpecialPoint| match are_exact {
        true => String::new(),
        false => text::rounded(own.error, 1),
    };
    vec![
        Shown::new("value", |own| text::special_value(own, 15)).left(),
        Shown::new("error", error),
        Shown::new("what happens", |own: &SpecialPoint| own.kind.to_string()).left(),
        Shown::new("diagonalizable", |own: &SpecialPoint| {
            text::yes_or_no(own.outline.diagonalizable).to_owned()
        })
        .left(),
        Shown::new("distinct", move |own: &SpecialPoint| {
            count(own.outline.distinct_eigenvalues)
        }),
        Shown::new("degree", move |own: &SpecialPoint| {
            count(own.outline.minimal_polynomial_degree)
        }),
        Shown {
            is_list: true,
            ..Shown::new("eigenvalues meet at", meetings).left()
        },
    ]
}

/// Where eigenvalues meet, each with the number of them if that is more than two.
fn meetings(point: &SpecialPoint) -> String {
    const MOST_SHOWN: usize = 3;

    let meeting = |own: &Meeting| {
        let value = match own.im {
            0.0 => text::rounded(own.re, 6),
            im => format!("{}±{}i", text::rounded(own.re, 6), text::rounded(im, 6)),
        };
        match own.branches {
            2 => value,
            count => format!("{value} ({count} of them)"),
        }
    };
    let upper = point
        .eigenvalues
        .iter()
        .flatten()
        .filter(|own| own.im >= 0.0);
    let mut shown: Vec<String> = upper.map(meeting).collect();
    if shown.len() > MOST_SHOWN {
        shown.splice(MOST_SHOWN - 1.., ["...".to_owned()]);
    }
    shown.join(", ")
}

/// The states of a law, with the numbers of their closed classes if it `has_several`.
pub fn states(has_several: bool) -> Vec<Shown<StateProbability>> {
    let class = move |own: &StateProbability| match own.class {
        Some(None) => "transient".to_owned(),
        Some(Some(class)) if has_several => class.to_string(),
        _ => String::new(),
    };
    let exact = |own: &StateProbability| own.exact.iter().map(Rational::to_string).collect();
    vec![
        Shown::new("state", |own: &StateProbability| own.state.to_string())
            .left()
            .at(|_| Some("state")),
        Shown::new("probability", |own: &StateProbability| {
            text::number(own.probability)
        })
        .at(|_| Some("probability")),
        Shown::new("exact", exact).left(),
        Shown::new("class", class).left(),
    ]
}

/// What the counts of [`special_points`] are to be compared with, if that is known.
pub fn generic_line(generic: &Outline) -> Option<String> {
    Some(format!(
        "At all other values the distinct eigenvalues number {}, and the minimal polynomial has degree {}.",
        generic.distinct_eigenvalues?, generic.minimal_polynomial_degree?
    ))
}
