//! How the points of a sweep are evaluated in parallel.

use std::cell::OnceCell;
use std::ops::Range;

use rayon::prelude::*;

use super::place::Place;
use super::{Point, Sweep};
use crate::{Error, Result, memory};

impl Sweep {
    /// The points with these numbers, in parallel. They are the same on any number of threads.
    ///
    /// On the board, O(n) for each, and one sparse staircase for each new pattern of zero rates if the verdict is
    /// asked for. Any other point costs what the single question does.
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

        let numbers = (0..count as usize).into_par_iter().map(&number);
        let mut points: Vec<Point> = match self.forms() {
            Some(model) => {
                let places = numbers.clone().map(|number| self.place(number));
                model.points_by_forms(&self.plan, self.method(), places)?
            }
            None if self.route.is_serial() => {
                let numbers = (0..count as usize).map(&number);
                numbers
                    .map(|number| self.point(self.place(number), self.plan.diagonalizable))
                    .collect::<Result<_>>()?
            }
            None => numbers
                .clone()
                .panic_fuse()
                .map(|number| self.point(self.place(number), self.plan.diagonalizable))
                .collect::<Result<_>>()?,
        };

        for quantity in &self.plan.optional {
            let complete = |(point, number): (&mut Point, u64)| {
                (quantity.compute)(
                    &self.varied.subject(&self.plan, self.place(number))?,
                    &self.plan.mixing,
                    point,
                )
            };
            points
                .par_iter_mut()
                .zip(numbers.clone())
                .panic_fuse()
                .try_for_each(complete)?;
        }
        Ok(points)
    }

    /// A point as a subject, by the route of the single question.
    pub(super) fn point(&self, place: Place<'_>, has_verdict: bool) -> Result<Point> {
        let mut point = Point {
            inputs: place.values(),
            ..Point::default()
        };
        let rounded = self.varied.rounded(&self.plan, place, &point.inputs)?;
        let made = OnceCell::new();
        let exact = || match made.get() {
            Some(subject) => Ok(subject),
            None => self
                .varied
                .subject(&self.plan, place)
                .map(|subject| made.get_or_init(|| subject)),
        };

        if let Some(spectrum) = self.route.spectrum(rounded.as_ref(), exact)? {
            point.take_spectrum(&spectrum, self.method(), self.plan.eigenvalues);
            point.no_chain_at = spectrum.chain.is_none().then_some(place.number);
            point.eigenvalues.truncate(self.eigenvalue_count());
        }
        if has_verdict {
            match self.route.verdict(exact()?) {
                Ok(found) => point.take_verdict(&found),
                Err(Error::Limit(reason)) => point.undecided_because = Some(reason),
                Err(error) => return Err(error),
            }
        }
        Ok(point)
    }

    fn bytes_per_point(&self) -> usize {
        const ALLOCATOR_OVERHEAD: usize = 32;
        let inputs = size_of::<f64>()
            * self
                .plan
                .axes
                .iter()
                .map(|axis| axis.variables.len())
                .sum::<usize>();
        let eigenvalues = size_of::<(f64, f64, u64)>() * self.eigenvalue_count();
        size_of::<Point>() + ALLOCATOR_OVERHEAD + inputs + eigenvalues
    }
}
