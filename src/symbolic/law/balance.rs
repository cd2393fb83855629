//! The balance equations πQ(x) = 0 modulo a prime, and the power series of π along a line.
//!
//! With Q(s + tv) = Σ Q_l tˡ, the terms of π obey π_m Q_0 = −Σ_{l ≥ 1} π_{m−l} Q_l. So one elimination at s
//! serves every term on every line through s.

use std::collections::BTreeMap;
use std::ops::Range;

use dashu_ratio::RBig;

use super::work::{self, DOT, INVERSION, UPDATE};
use crate::error::bail;
use crate::matrix::{Direction, Multivariate, PolynomialEntry, PolynomialMatrix};
use crate::modular::field::Field;
use crate::modular::operator::Operator;
use crate::modular::polynomial::Polynomial;
use crate::symbolic::family::Family;
use crate::{Progress, Result};

/// The generator Q, by rows, on the states of the closed `classes`, one class after another.
pub(super) fn generator(
    matrix: &PolynomialMatrix,
    direction: Direction,
    classes: &[Vec<usize>],
) -> PolynomialMatrix {
    let mut places = vec![None; matrix.order];
    for (place, &state) in classes.iter().flatten().enumerate() {
        places[state] = Some(place);
    }

    let minus_one = Multivariate::linear(&[RBig::NEG_ONE]);
    let mut by_column: BTreeMap<(usize, usize), Multivariate> = BTreeMap::new();
    for entry in &matrix.entries {
        let source = direction.line(entry.row, entry.column);
        let target = direction.line(entry.column, entry.row);
        if let (Some(from), Some(to)) = (places[source], places[target])
            && from != to
        {
            by_column.insert((to, from), entry.value.clone());
            *by_column.entry((from, from)).or_default() += &(&entry.value * &minus_one);
        }
    }

    let entry = |((column, row), value)| PolynomialEntry { row, column, value };
    PolynomialMatrix {
        order: places.iter().flatten().count(),
        parameters: matrix.parameters.clone(),
        entries: by_column.into_iter().map(entry).collect(),
    }
}

/// One equation for each column of a [`generator`].
pub(super) struct Balance {
    pub family: Family,
    classes: Vec<Range<usize>>,
}

impl Balance {
    pub fn new(generator: &PolynomialMatrix, classes: &[Vec<usize>]) -> Result<Self> {
        let mut end = 0;
        let span = |members: &Vec<usize>| {
            end += members.len();
            end - members.len()..end
        };
        Ok(Self {
            family: Family::new(generator)?,
            classes: classes.iter().map(span).collect(),
        })
    }

    pub fn order(&self) -> usize {
        self.family.order()
    }

    /// For each equation, the unknowns that it can have during elimination.
    fn envelope(&self) -> Vec<Range<usize>> {
        let pattern = &self.family.pattern;
        let mut end = 0;
        let reach = |equation: usize| {
            let unknowns = &pattern.rows[pattern.span(equation)];
            let first = unknowns.first().map_or(equation, |&row| row as usize);
            let last = unknowns.last().map_or(equation, |&row| row as usize);
            end = end.max(last.max(equation) + 1);
            first.min(equation)..end
        };
        (0..self.order()).map(reach).collect()
    }

    /// The operations of [`Self::solved_at`].
    pub fn elimination_work(&self) -> f64 {
        let envelope = self.envelope();
        let above = |pivot: usize| (envelope[pivot].end - pivot) as f64;
        let updates = |equation: usize| (envelope[equation].start..equation).map(above);
        let total: f64 = (0..self.order()).flat_map(updates).sum();
        UPDATE * total + INVERSION * self.order() as f64
    }

    /// The operations for one more term of a [`Series`].
    pub fn term_work(&self) -> f64 {
        let factors: usize = self.envelope().iter().map(Range::len).sum();
        let products = self.family.degree * (self.family.pattern.rows.len() + self.order());
        DOT * (factors + products) as f64 + work::CALL * self.order() as f64
    }

    /// Eliminates at the `origin`, in O(order·bandwidth²). The last equation of a class follows from the others,
    /// and gives way to one that fixes its last unknown.
    pub fn solved_at(
        &self,
        origin: Vec<u64>,
        field: Field,
        progress: &Progress,
    ) -> Result<Solution<'_>> {
        let pattern = &self.family.pattern;
        let values = self.family.values_at(&origin, field);
        let envelope = self.envelope();
        let stage = progress.stage("elimination", self.order());

        let mut rows: Vec<Row> = Vec::new();
        for class in &self.classes {
            for (equation, reach) in (class.start..class.end - 1).zip(&envelope[class.clone()]) {
                let mut row = vec![0; reach.end];
                for at in pattern.span(equation) {
                    row[pattern.rows[at] as usize] = values[pattern.kinds[at] as usize];
                }
                rows.push(Row::eliminated(row, reach.start, &rows, field)?);
                stage.advance(1);
            }
            rows.push(Row::fixing());
        }

        let mut solution = Solution {
            balance: self,
            field,
            origin,
            rows,
            law: Vec::new(),
        };
        let mut law = solution.substitute(vec![0; self.order()], 1);
        for class in &self.classes {
            let inverse = invert(sum(&law[class.clone()], field), field)?;
            for weight in &mut law[class.clone()] {
                *weight = field.multiply(*weight, inverse);
            }
        }
        solution.law = law;
        Ok(solution)
    }
}

fn sum(values: &[u64], field: Field) -> u64 {
    field.reduce(values.iter().map(|&value| u128::from(value)).sum())
}

/// The pivots and the total weight of a class are sums over spanning forests, which no positive rates make 0.
fn invert(value: u64, field: Field) -> Result<u64> {
    if value == 0 {
        bail!(
            Input,
            "the matrix is no Markov chain: whatever the parameters are, some move is negative; correct the signs"
        );
    }
    Ok(field.invert(value))
}

/// One row of the factors L and U.
struct Row {
    /// Of L, up to the diagonal.
    lower: Vec<u64>,
    inverse_pivot: u64,
    /// Of U, after the 1 on its diagonal.
    upper: Vec<u64>,
}

impl Row {
    /// The `row` that comes after the `earlier` ones. It is 0 before the column `first`.
    fn eliminated(mut row: Vec<u64>, first: usize, earlier: &[Self], field: Field) -> Result<Self> {
        let diagonal = earlier.len();
        for column in first..diagonal {
            let factor = row[column];
            if factor != 0 {
                field.subtract_multiple(&mut row[column + 1..], factor, &earlier[column].upper);
            }
        }

        let inverse_pivot = invert(row[diagonal], field)?;
        let scaled = |&value: &u64| field.multiply(value, inverse_pivot);
        Ok(Self {
            lower: row[first..diagonal].to_vec(),
            inverse_pivot,
            upper: row[diagonal + 1..].iter().map(scaled).collect(),
        })
    }

    fn fixing() -> Self {
        Self {
            lower: Vec::new(),
            inverse_pivot: 1,
            upper: Vec::new(),
        }
    }
}

/// The law at one point, with the factors that gave it.
pub(super) struct Solution<'a> {
    pub balance: &'a Balance,
    pub field: Field,
    pub origin: Vec<u64>,
    rows: Vec<Row>,
    pub law: Vec<u64>,
}

impl Solution<'_> {
    /// The y with yQ = `flows` that is `fixed` at the last state of each class.
    fn substitute(&self, flows: Vec<u64>, fixed: u64) -> Vec<u64> {
        let field = self.field;
        let mut y = flows;
        for class in &self.balance.classes {
            y[class.end - 1] = fixed;
        }
        for (index, row) in self.rows.iter().enumerate() {
            let known = field.dot(&row.lower, &y[index - row.lower.len()..]);
            y[index] = field.multiply(field.subtract(y[index], known), row.inverse_pivot);
        }
        for (index, row) in self.rows.iter().enumerate().rev() {
            y[index] = field.subtract(y[index], field.dot(&row.upper, &y[index + 1..]));
        }
        y
    }

    /// π(origin + t·`direction`), with its constant term so far.
    pub fn along(&self, direction: &[u64]) -> Series<'_> {
        let family = &self.balance.family;
        Series {
            solution: self,
            parts: family.parts_along(&self.origin, direction, self.field),
            terms: vec![self.law.clone()],
        }
    }
}

/// The law on a line, as a power series in t.
pub(super) struct Series<'a> {
    solution: &'a Solution<'a>,
    /// Q_1, Q_2, ….
    parts: Vec<Operator<'a>>,
    /// π_0, π_1, ….
    terms: Vec<Vec<u64>>,
}

impl Series<'_> {
    pub fn field(&self) -> Field {
        self.solution.field
    }

    /// The coefficient of t^`power`, for each state.
    pub fn term(&mut self, power: usize) -> &[u64] {
        while self.terms.len() <= power {
            self.terms.push(self.next_term());
        }
        &self.terms[power]
    }

    /// The first `count` terms for one `state`.
    pub fn start(&mut self, state: usize, count: usize) -> Polynomial {
        Polynomial::new((0..count).map(|power| self.term(power)[state]).collect())
    }

    fn next_term(&self) -> Vec<u64> {
        let Solution {
            balance,
            field,
            law,
            ..
        } = self.solution;

        let mut flows = vec![0; law.len()];
        let mut product = vec![0; law.len()];
        for (part, earlier) in self.parts.iter().zip(self.terms.iter().rev()) {
            part.apply(earlier, &mut product);
            field.subtract_multiple(&mut flows, 1, &product);
        }

        // Each class sums to 1 for all t, so its later terms sum to 0.
        let mut term = self.solution.substitute(flows, 0);
        for class in &balance.classes {
            let excess = sum(&term[class.clone()], *field);
            field.subtract_multiple(&mut term[class.clone()], excess, &law[class.clone()]);
        }
        term
    }
}
