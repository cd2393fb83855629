//! Polynomials modulo a prime from their values, by Newton's differences.
//!
//! A polynomial of total degree D in k variables is fixed by its values at the C(D + k, k) points
//! origin + (i_1, …, i_k) with i_1 + … + i_k ≤ D. From a random origin, each of those points is random too.

use rustc_hash::FxHashMap;

use crate::matrix::Monomial;
use crate::modular::field::Field;
use crate::modular::polynomial::Polynomial;

/// The polynomial of least degree that has these `values` at `origin`, `origin` + 1, …. Quadratic time.
pub(crate) fn interpolate(mut values: Vec<u64>, origin: u64, field: Field) -> Polynomial {
    let inverse_factorials = inverse_factorials(values.len(), field);
    divide_differences(&mut values, &inverse_factorials, field);
    expand(&mut values, origin, field);
    Polynomial::new(values)
}

/// The offsets (i_1, …, i_k) of the points, which are also the exponents of the monomials.
pub(crate) struct Lattice {
    monomials: Vec<Monomial>,
    /// For each variable, the indices of the points on each line along it.
    lines: Vec<Vec<Vec<usize>>>,
    degree: usize,
}

impl Lattice {
    /// The number of its points, C(D + k, k).
    pub(crate) fn size(variables: usize, degree: usize) -> f64 {
        (1..=variables)
            .map(|k| (degree + k) as f64 / k as f64)
            .product()
    }

    /// The same for [`Self::within`].
    pub(crate) fn size_within(bounds: &[usize], degree: usize) -> f64 {
        // The number of points of each total degree, in the variables so far.
        let mut counts = vec![0.0; degree + 1];
        counts[0] = 1.0;
        for &bound in bounds {
            for total in (0..=degree).rev() {
                counts[total] = counts[total.saturating_sub(bound)..=total].iter().sum();
            }
        }
        counts.iter().sum()
    }

    /// For polynomials in so many `variables`, of at most this total `degree`.
    pub(crate) fn new(variables: usize, degree: usize) -> Self {
        Self::within(&vec![degree; variables], degree)
    }

    /// The same where the degree in each variable has its own bound too. The points past those are not needed.
    pub(crate) fn within(bounds: &[usize], degree: usize) -> Self {
        let variables = bounds.len();
        let room =
            |start: &Monomial, variable: usize| bounds[variable].min(degree - start.degree());
        let raised = |monomial: &Monomial, variable: usize, exponent: usize| {
            Monomial::new(monomial.powers().chain([(variable, exponent)]))
        };

        let mut monomials = vec![Monomial::default()];
        for variable in 0..variables {
            for index in 0..monomials.len() {
                for exponent in 1..=room(&monomials[index], variable) {
                    monomials.push(raised(&monomials[index], variable, exponent));
                }
            }
        }

        let index_of: FxHashMap<&Monomial, usize> = monomials.iter().zip(0..).collect();
        let lines_along = |variable: usize| {
            let is_start = |start: &&Monomial| {
                room(start, variable) > 0 && start.powers().all(|(own, _)| own != variable)
            };
            let line = |start: &Monomial| {
                (0..=room(start, variable))
                    .map(|exponent| index_of[&raised(start, variable, exponent)])
                    .collect()
            };
            monomials.iter().filter(is_start).map(line).collect()
        };
        Self {
            lines: (0..variables).map(lines_along).collect(),
            monomials,
            degree,
        }
    }

    /// One for each point, in the order of the values and of the coefficients.
    pub(crate) fn monomials(&self) -> &[Monomial] {
        &self.monomials
    }

    /// Where each of them stands.
    pub(crate) fn indices(&self) -> FxHashMap<&Monomial, usize> {
        self.monomials.iter().zip(0..).collect()
    }

    pub(crate) fn degree(&self) -> usize {
        self.degree
    }

    /// The point with this `index`.
    pub(crate) fn point(&self, index: usize, origin: &[u64], field: Field) -> Vec<u64> {
        let mut point = origin.to_vec();
        for (variable, offset) in self.monomials[index].powers() {
            point[variable] = field.add(point[variable], offset as u64);
        }
        point
    }

    /// Turns the value at each point into the coefficient of each monomial.
    pub(crate) fn interpolate(&self, values: &mut [u64], origin: &[u64], field: Field) {
        let inverse_factorials = inverse_factorials(self.degree + 1, field);

        // All differences come first: a short line does not fix the powers of its variable.
        self.along_lines(values, |_, line| {
            divide_differences(line, &inverse_factorials, field)
        });
        self.along_lines(values, |variable, line| {
            expand(line, origin[variable], field)
        });
    }

    /// Turns the coefficients of the monomials in x − `origin` into those of the monomials in x.
    pub(crate) fn shift(&self, coefficients: &mut [u64], origin: &[u64], field: Field) {
        self.along_lines(coefficients, |variable, line| {
            expand_at(line, |_| origin[variable], field)
        });
    }

    fn along_lines(&self, values: &mut [u64], transform: impl Fn(usize, &mut [u64])) {
        for (variable, lines) in self.lines.iter().enumerate() {
            for indices in lines {
                let mut line: Vec<u64> = indices.iter().map(|&index| values[index]).collect();
                transform(variable, &mut line);
                for (&index, value) in indices.iter().zip(line) {
                    values[index] = value;
                }
            }
        }
    }
}

/// 1/0!, 1/1!, …, so many of them.
fn inverse_factorials(count: usize, field: Field) -> Vec<u64> {
    let mut factorials = vec![1; count];
    for k in 1..count {
        factorials[k] = field.multiply(factorials[k - 1], k as u64);
    }
    field.invert_all(&factorials)
}

/// From values at consecutive nodes to Newton's coefficients Δᵏf/k!.
fn divide_differences(values: &mut [u64], inverse_factorials: &[u64], field: Field) {
    for order in 1..values.len() {
        for index in (order..values.len()).rev() {
            values[index] = field.subtract(values[index], values[index - 1]);
        }
    }
    for (value, &inverse) in values.iter_mut().zip(inverse_factorials) {
        *value = field.multiply(*value, inverse);
    }
}

/// From the coefficients of 1, (t − origin), (t − origin)(t − origin − 1), … to those of 1, t, t², ….
fn expand(coefficients: &mut [u64], origin: u64, field: Field) {
    expand_at(coefficients, |k| field.add(origin, k as u64), field);
}

/// The same for 1, (t − `node(0)`), (t − `node(0)`)(t − `node(1)`), ….
fn expand_at(coefficients: &mut [u64], node: impl Fn(usize) -> u64, field: Field) {
    let mut higher = Vec::with_capacity(coefficients.len());
    for k in (0..coefficients.len().saturating_sub(1)).rev() {
        higher.clear();
        higher.extend_from_slice(&coefficients[k + 1..]);
        field.subtract_multiple(&mut coefficients[k..], node(k), &higher);
    }
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;
    use rand::rngs::ChaCha8Rng;

    use super::*;
    use crate::modular::field::PRIME_BITS;

    #[test]
    fn random_coefficients_come_back_from_their_values() {
        let mut random = ChaCha8Rng::seed_from_u64(0);
        let field = Field::random(PRIME_BITS, &mut random).unwrap();
        for (variables, degree) in [(0, 3), (1, 9), (2, 0), (3, 5), (6, 2)] {
            let lattice = Lattice::new(variables, degree);
            let size = lattice.monomials().len();
            assert_eq!(size as f64, Lattice::size(variables, degree).round());

            let coefficients = field.random_vector(size, &mut random);
            let origin = field.random_vector(variables, &mut random);
            let value = |index: usize| {
                let point = lattice.point(index, &origin, field);
                let at_point = |monomial: &Monomial| {
                    let powers = monomial.powers();
                    powers.fold(1, |product, (variable, exponent)| {
                        field.multiply(product, field.power(point[variable], exponent as u64))
                    })
                };
                let monomials: Vec<u64> = lattice.monomials().iter().map(at_point).collect();
                field.dot(&monomials, &coefficients)
            };

            let mut values: Vec<u64> = (0..size).map(value).collect();
            lattice.interpolate(&mut values, &origin, field);
            assert_eq!(values, coefficients);
        }
    }
}
