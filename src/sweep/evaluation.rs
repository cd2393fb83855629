//! How the points of a sweep are evaluated in parallel.

use std::collections::BTreeSet;
use std::ops::Range;
use std::sync::PoisonError;

use dashu_ratio::RBig;
use rayon::prelude::*;

use super::point_rates::{PointRates, ZeroPattern};
use super::preparation::Verdicts;
use super::{Point, Sweep, Variable};
use crate::analysis::questions::chain_law;
use crate::{Error, Method, Model, Rates, Result, memory, structure, theory};

impl Sweep {
    /// The points with these numbers, in parallel. They are the same on any number of threads.
    ///
    /// O(n) for each, and one sparse staircase for each new pattern of zero rates if the verdict is
    /// asked for. Under the dense method each costs O(8^n).
    pub fn points(&self, numbers: Range<u64>) -> Result<Vec<Point>> {
        let end = numbers.end.min(self.count);
        let count = end.saturating_sub(numbers.start);
        self.points_at(count, |offset| numbers.start + offset as u64)
    }

    /// The points `number(0)`, …, `number(count − 1)`.
    pub(super) fn points_at(
        &self,
        count: u64,
        number: impl Fn(usize) -> u64 + Sync,
    ) -> Result<Vec<Point>> {
        let bytes = count as f64 * self.bytes_per_point() as f64;
        memory::require(bytes, "holding these points at once")?;

        let mut points = self.spectra_at(count, number)?;
        if self.plan.front_speed {
            let with_speed = |point: &mut Point| {
                let board = self.rates_at(&point.inputs).board(&self.plan)?;
                point.front_speed = match chain_law::front_speed(&board) {
                    // Without a unique law, there is no one speed.
                    Err(Error::Input(_)) => None,
                    outcome => Some(outcome?),
                };
                Ok::<(), Error>(())
            };
            points
                .par_iter_mut()
                .panic_fuse()
                .try_for_each(with_speed)?;
        }
        Ok(points)
    }

    fn spectra_at(&self, count: u64, number: impl Fn(usize) -> u64 + Sync) -> Result<Vec<Point>> {
        let one_point = |at: usize| match &self.matrix {
            Some(varied) => self.point_of_matrix(varied, number(at)),
            None if self.method == Method::Modular => self.point_by_primes(number(at)),
            None => {
                let inputs = self.inputs(number(at));
                let rates = self.rates_at(&inputs);
                Point::by_krylov(&self.plan, inputs, &rates)
            }
        };
        // The Krylov method has two threads of its own, and may need much memory.
        if self.method == Method::Krylov {
            return (0..count as usize).map(one_point).collect();
        }
        if self.method == Method::Modular || self.matrix.is_some() {
            return (0..count as usize)
                .into_par_iter()
                .panic_fuse()
                .map(one_point)
                .collect();
        }

        let all_inputs = (0..count as usize)
            .into_par_iter()
            .map(|at| self.inputs(number(at)));
        let verdicts = self.exact_verdicts(all_inputs.clone())?;

        if self.method == Method::Dense {
            return all_inputs
                .with_max_len(1)
                .panic_fuse()
                .map(|inputs| self.point_by_dense_solver(inputs, &verdicts))
                .collect();
        }
        Ok(all_inputs
            .map(|inputs| self.point_by_forms(inputs, &verdicts))
            .collect())
    }

    fn bytes_per_point(&self) -> usize {
        const ALLOCATOR_OVERHEAD: usize = 32;
        let inputs = size_of::<f64>() * self.variables.len();
        let eigenvalues = size_of::<(f64, f64, u64)>() * self.eigenvalue_count();
        size_of::<Point>() + ALLOCATOR_OVERHEAD + inputs + eigenvalues
    }

    /// The rates where the varied quantities have the values `inputs`.
    fn rates_at(&self, inputs: &[f64]) -> PointRates {
        let assignments = || self.variables.iter().copied().zip(inputs.iter().copied());
        let varied_n = assignments()
            .find(|&(variable, _)| variable == Variable::Balls)
            .map(|(_, n)| n as usize);
        let parameter = assignments()
            .find(|(variable, _)| matches!(variable, Variable::Parameter(_)))
            .map(|(_, parameter)| parameter);

        let fixed_n = self.sizes.keys().next().copied();
        let n = varied_n.or(fixed_n).unwrap_or(1);
        let corner = &self.sizes[&n].corner;
        let mut rates = corner.clone();

        // The family's parameter changes every rate but those that are set.
        if let (Some(parameter), Some(family)) = (parameter, self.plan.recipe.family()) {
            rates.positive = family.approximate(parameter, &mut rates.values[..n]);
            for &j in self.plan.recipe.overrides.keys() {
                rates.set(j, corner.values[j], corner.is_positive(j));
            }
        }

        for (variable, value) in assignments() {
            if let Variable::Rate(j) = variable {
                rates.set(j, value, value > 0.0);
            }
        }
        rates
    }

    /// The verdict for each pattern of zeros among these points, if it is asked for and can be had.
    fn exact_verdicts(
        &self,
        all_inputs: impl ParallelIterator<Item = Vec<f64>>,
    ) -> Result<Verdicts> {
        let has_exact_route =
            self.method != Method::Dense || self.plan.model == Model::HilbertGalton;
        if !self.plan.diagonalizable || !has_exact_route {
            return Ok(Verdicts::new());
        }

        // Each thread drops its own repeats, so that memory does not grow with the points.
        let patterns: BTreeSet<ZeroPattern> = all_inputs
            .fold(BTreeSet::new, |mut patterns, inputs| {
                patterns.insert(self.rates_at(&inputs).zero_pattern());
                patterns
            })
            .flatten_iter()
            .collect();

        patterns
            .into_iter()
            .map(|pattern| Ok((pattern, self.verdict(pattern)?)))
            .collect()
    }

    /// Whether M_n is diagonalizable. Each pattern is computed once in a sweep.
    fn verdict(&self, pattern: ZeroPattern) -> Result<bool> {
        let cache = || self.verdicts.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(&known) = cache().get(&pattern) {
            return Ok(known);
        }

        let ZeroPattern { n, positive } = pattern;
        let verdict = if self.method == Method::Formula {
            let zeros_and_ones = (0..n).map(|j| RBig::from((positive >> j) & 1)).collect();
            let rates = Rates::possibly_zero(n, zeros_and_ones, false)?;
            theory::jordan(&rates).diagonalizable == Some(true)
        } else {
            structure::verdict_for_pattern(self.plan.model, n, positive)?
        };

        cache().insert(pattern, verdict);
        Ok(verdict)
    }

    fn point_by_forms(&self, inputs: Vec<f64>, verdicts: &Verdicts) -> Point {
        let rates = self.rates_at(&inputs);
        let verdict = verdicts.get(&rates.zero_pattern()).copied();
        match &self.sizes[&rates.n].spacings {
            Some(spacings) => Point::by_forms(&self.plan, inputs, &rates, spacings, verdict),
            None => Point {
                inputs,
                ..Point::default()
            },
        }
    }

    fn point_by_primes(&self, number: u64) -> Result<Point> {
        let inputs = self.inputs(number);
        let values = self
            .places(number)
            .map(|(axis, index, column)| axis.exact_value(index, column));
        let rates = self
            .plan
            .exact_rates(self.rates_at(&inputs).n, values.collect())?;
        Point::by_primes(&self.plan, inputs, &self.plan.board(rates).into())
    }

    fn point_by_dense_solver(&self, inputs: Vec<f64>, verdicts: &Verdicts) -> Result<Point> {
        let rates = self.rates_at(&inputs);
        let verdict = verdicts.get(&rates.zero_pattern()).copied();
        Point::by_dense_solver(&self.plan, inputs, &rates, verdict)
    }
}
