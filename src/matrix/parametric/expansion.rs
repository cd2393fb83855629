//! The entries of a matrix with parameters, expanded as polynomials.

use dashu_ratio::RBig;

use super::ParametricMatrix;
use super::layout::Part;
use super::polynomial::{Monomial, Multivariate, PolynomialEntry, PolynomialMatrix};
use crate::formula::{Exact, Fault, Function, Outcome, Value};
use crate::matrix::Number;
use crate::rational::bits;
use crate::{Result, limits, memory};

/// The pairs of terms in one product. That is about a second.
const PRODUCT_TERMS: usize = 100 * limits::EXPANDED_TERMS;
/// About what one term of a polynomial takes.
const TERM_BYTES: f64 = 200.0;

impl Multivariate {
    fn of_number(value: RBig) -> Self {
        [(Monomial::default(), value)].into_iter().collect()
    }

    /// Its value, if it has no parameter.
    fn as_number(&self) -> Outcome<Exact> {
        match self.degree() {
            0 => Ok(self.evaluate(&[]).into()),
            _ => Err(Fault::NoPolynomial),
        }
    }

    fn within_limits(self) -> Outcome<Self> {
        if self.terms().len() > limits::EXPANDED_TERMS {
            Err(Fault::ManyTerms)
        } else if self.degree() > limits::POWER {
            Err(Fault::LargeExponent)
        } else if self
            .terms()
            .any(|(_, coefficient)| bits(coefficient) > limits::VALUE_BITS)
        {
            Err(Fault::LongFraction)
        } else {
            Ok(self)
        }
    }
}

impl Value for Multivariate {
    fn constant(number: &Exact, _: f64) -> Outcome<Self> {
        match number.is_irrational {
            true => Err(Fault::NoPolynomial),
            false => Ok(Self::of_number(number.value.clone())),
        }
    }

    fn negated(self) -> Self {
        &self * &Self::of_number(RBig::NEG_ONE)
    }

    fn plus(mut self, other: Self) -> Outcome<Self> {
        self += &other;
        self.within_limits()
    }

    fn times(self, other: Self) -> Outcome<Self> {
        if self.terms().len() * other.terms().len() > PRODUCT_TERMS {
            return Err(Fault::ManyTerms);
        }
        (&self * &other).within_limits()
    }

    fn reciprocal(self) -> Outcome<Self> {
        Ok(Self::of_number(self.as_number()?.reciprocal()?.value))
    }

    fn power(self, exponent: Self) -> Outcome<Self> {
        let whole = exponent
            .as_number()?
            .whole_exponent()?
            .ok_or(Fault::NoPolynomial)?;
        let base = if whole < 0 { self.reciprocal()? } else { self };
        (0..whole.abs()).try_fold(Self::of_number(RBig::ONE), |power, _| {
            power.times(base.clone())
        })
    }

    fn call(self, _: Function) -> Outcome<Self> {
        Err(Fault::NoPolynomial)
    }
}

impl ParametricMatrix {
    /// Each distinct entry as a polynomial in the parameters without a value. Fails, with its cell, if one is none.
    fn expanded_sums(&self) -> Result<Vec<Multivariate>> {
        let layout = &self.written.layout;
        let variable = |index: usize| {
            [(Monomial::new([(index, 1)]), RBig::ONE)]
                .into_iter()
                .collect()
        };
        let values = self.values((0..self.parameters.len()).map(variable));

        let of_number = |number: &Number| Ok(Multivariate::of_number(number.to_rational()));
        let expanded = |part: &Part| {
            part.evaluate(&values, of_number)
                .map_err(|fault| match part {
                    Part::Formula(cell) => fault.in_formula(&cell.text).at(&cell.place),
                    Part::Number(_) => fault.in_formula("a number"),
                })
        };
        let parts: Vec<Multivariate> = layout.parts.iter().map(expanded).collect::<Result<_>>()?;
        let sum = |kind: usize| {
            layout
                .sum(kind, |part| Ok(parts[part].clone()))
                .map_err(|fault| fault.in_formula("a sum of rates"))
        };
        (0..layout.sums.len()).map(sum).collect()
    }

    /// Its entries as polynomials in the parameters without a value. Fails, with its cell, if one is none.
    pub(crate) fn polynomials(&self) -> Result<PolynomialMatrix> {
        let sums = self.expanded_sums()?;
        let nonzero = || {
            self.written
                .layout
                .entries()
                .filter(|&(_, _, kind)| !sums[kind].is_zero())
        };
        let terms: usize = nonzero()
            .map(|(_, _, kind)| 2 + sums[kind].terms().len())
            .sum();
        memory::require(TERM_BYTES * terms as f64, "the entries as polynomials")?;

        let entry = |(row, column, kind): (u32, u32, usize)| PolynomialEntry {
            row: row as usize,
            column: column as usize,
            value: sums[kind].clone(),
        };
        Ok(PolynomialMatrix {
            order: self.order(),
            parameters: self.parameters.clone(),
            entries: nonzero().map(entry).collect(),
        })
    }

    /// The CRC-32 of its order and its entries as text. Checkpoints store it, so it may not change.
    ///
    /// Linear entries count term by term, however they are written. Any others count as they are written.
    pub(crate) fn checksum(&self) -> u32 {
        let layout = &self.written.layout;
        let linear = self
            .expanded_sums()
            .ok()
            .filter(|sums| sums.iter().all(|sum| sum.degree() <= 1));
        let of_term = |(monomial, coefficient): (&Monomial, &RBig)| {
            let name = monomial
                .powers()
                .next()
                .map_or("", |(index, _)| &self.parameters[index]);
            format!(
                "{}/{},{name}",
                coefficient.numerator(),
                coefficient.denominator()
            )
        };
        let terms: Vec<Vec<String>> = match linear {
            Some(sums) => sums
                .iter()
                .map(|sum| sum.terms().map(of_term).collect())
                .collect(),
            None => (0..layout.sums.len())
                .map(|kind| self.summands(kind, |cell| cell.text.clone()))
                .collect(),
        };

        let mut checksum = crc32fast::Hasher::new();
        checksum.update(format!("{};", self.order()).as_bytes());
        for (row, column, kind) in layout.entries() {
            for term in &terms[kind] {
                checksum.update(format!("{row},{column},{term};").as_bytes());
            }
        }
        checksum.finalize()
    }
}
