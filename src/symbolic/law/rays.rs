//! The polynomials of a [`Shape`] modulo one prime, from lines through one point s.
//!
//! The coefficient of tʲ in F(s + tv) is the part of degree j of F about s, at v. It is homogeneous, so the last
//! coordinate of v can stay at 1, and the directions need a lattice of one dimension less than F does.

use rand::rngs::ChaCha8Rng;
use rayon::prelude::*;

use super::balance::Solution;
use super::shape::Shape;
use super::work::{CALL, UPDATE};
use crate::Progress;
use crate::matrix::Monomial;
use crate::symbolic::interpolation::Lattice;

/// The nonzero terms of a polynomial modulo a prime: the index of a monomial, and its coefficient.
pub(super) type Residues = Vec<(usize, u64)>;

pub(super) struct Rays {
    /// In all the variables.
    lattice: Lattice,
    /// In all but the last.
    directions: Lattice,
    variables: usize,
}

/// What [`Rays::polynomials`] takes, beside the lines themselves.
pub(super) struct Cost {
    pub lines: f64,
    /// The number of monomials that a polynomial may have.
    pub monomials: f64,
    pub work: f64,
    pub bytes: f64,
}

impl Rays {
    /// For a `shape` whose polynomials have at most these `degrees` in each variable.
    pub fn new(shape: &Shape, degrees: &[usize]) -> Self {
        Self {
            lattice: Lattice::within(degrees, shape.degree()),
            directions: Lattice::within(&degrees[..degrees.len() - 1], shape.degree()),
            variables: degrees.len(),
        }
    }

    pub fn cost(shape: &Shape, degrees: &[usize]) -> Cost {
        let lines = Lattice::size_within(&degrees[..degrees.len() - 1], shape.degree());
        let monomials = Lattice::size_within(degrees, shape.degree());
        let values = lines * shape.degrees.iter().map(|d| d + 1).sum::<usize>() as f64;

        // A pass along one variable takes each value through a line of the lattice.
        let variables = degrees.len() as f64;
        let line = (shape.degree() as f64 / variables).min(monomials);
        let passes = variables * (CALL + UPDATE * line);
        let shifted = monomials * shape.degrees.len() as f64;
        Cost {
            lines,
            monomials,
            work: (2.0 * values + shifted) * passes + 20.0 * CALL * variables * monomials,
            bytes: 8.0 * values + 16.0 * shifted + (200.0 + 40.0 * variables) * monomials,
        }
    }

    pub fn monomials(&self) -> &[Monomial] {
        self.lattice.monomials()
    }

    /// The F_j, which are 1 at the point of the `solution`, and then the P_i. `None` if a line was unlucky.
    pub fn polynomials(
        &self,
        shape: &Shape,
        solution: &Solution<'_>,
        random: &mut ChaCha8Rng,
        progress: &Progress,
    ) -> Option<Vec<Residues>> {
        let field = solution.field;
        let lines = self.directions.monomials().len();
        let stage = progress.stage("interpolation", lines + shape.degrees.len());
        let first_direction = field.random_vector(self.variables - 1, random);

        let on_line = |index: usize| {
            let mut direction = self.directions.point(index, &first_direction, field);
            direction.push(1);
            direction.resize(solution.origin.len(), 0);
            let polynomials = shape.on_line(solution.along(&direction))?;
            stage.advance(1);

            let mut row = Vec::new();
            for (mut polynomial, degree) in polynomials.into_iter().zip(&shape.degrees) {
                polynomial.coefficients.resize(degree + 1, 0);
                row.extend(polynomial.coefficients);
            }
            Some(row)
        };
        let rows: Vec<Vec<u64>> = (0..lines)
            .into_par_iter()
            .panic_fuse()
            .map(on_line)
            .collect::<Option<_>>()?;

        let places = self.places();
        let interpolated = |index: usize| {
            let start: usize = shape.degrees[..index].iter().map(|d| d + 1).sum();
            let mut coefficients = vec![0; self.monomials().len()];
            for degree in 0..=shape.degrees[index] {
                let mut part: Vec<u64> = rows.iter().map(|row| row[start + degree]).collect();
                self.directions
                    .interpolate(&mut part, &first_direction, field);
                for &(place, direction) in &places[degree] {
                    coefficients[place] = part[direction];
                }
            }
            self.lattice
                .shift(&mut coefficients, &solution.origin, field);
            stage.advance(1);

            let terms = coefficients.into_iter().enumerate();
            terms.filter(|&(_, residue)| residue != 0).collect()
        };
        let polynomials = (0..shape.degrees.len()).into_par_iter().panic_fuse();
        Some(polynomials.map(interpolated).collect())
    }

    /// For each degree, the monomials of that degree: the index of each, and of what it is without the last variable.
    fn places(&self) -> Vec<Vec<(usize, usize)>> {
        let index_of = self.directions.indices();
        let mut places = vec![Vec::new(); self.lattice.degree() + 1];
        for (place, monomial) in self.monomials().iter().enumerate() {
            let others = monomial
                .powers()
                .filter(|&(own, _)| own + 1 < self.variables);
            places[monomial.degree()].push((place, index_of[&Monomial::new(others)]));
        }
        places
    }
}
