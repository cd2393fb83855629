//! A model whose rates and size a sweep varies.
//!
//! Where deflation applies, it runs once for each n, in exact forms. The verdict is then found once for each
//! pattern of zero rates.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Mutex, PoisonError};

use dashu_ratio::RBig;
use rayon::prelude::*;

use super::Varied;
use super::point_rates::{PointRates, ZeroPattern};
use super::spacings::Spacings;
use crate::analysis::Subject;
use crate::error::bail;
use crate::matrix::ChainKind;
use crate::sweep::place::Place;
use crate::sweep::{Plan, Point, Variable};
use crate::{Method, Model, Rates, Result, structure, theory};

/// Whether M_n is diagonalizable.
type Verdicts = BTreeMap<ZeroPattern, bool>;

/// What is computed once for each n.
#[derive(Debug)]
struct Size {
    /// The rates at a corner. Those that are not varied hold everywhere.
    corner: PointRates,
    /// The eigenvalues as forms, if the method has those.
    spacings: Option<Spacings>,
}

#[derive(Debug)]
pub(in crate::sweep) struct VariedModel {
    variables: Vec<Variable>,
    sizes: BTreeMap<usize, Size>,
    /// The verdicts that have been computed so far.
    verdicts: Mutex<Verdicts>,
}

impl Varied for VariedModel {
    fn largest_order(&self) -> u64 {
        self.sizes.keys().last().map_or(1, |n| 1 << (n - 1))
    }

    fn kind(&self, _: &Plan) -> Result<Option<ChainKind>> {
        Ok(Some(ChainKind::Generator))
    }

    fn prepare(&mut self, plan: &Plan, method: Method) -> Result<()> {
        // The largest n goes first, so that one past a limit is refused before any work.
        for (&n, size) in self.sizes.iter_mut().rev() {
            size.spacings = match (method, size.spacings.take()) {
                (Method::Deflation, Some(known)) => Some(known),
                (Method::Deflation, None) => {
                    Some(Spacings::by_deflation(plan.model, n, &plan.progress)?)
                }
                (Method::Formula, _) if plan.model == Model::HilbertGalton => {
                    Some(Spacings::by_formula(n))
                }
                (Method::Formula, _) => bail!(
                    NotApplicable,
                    "there are closed forms only for the hilbert-galton model; leave --method out"
                ),
                _ => None,
            };
        }
        Ok(())
    }

    fn subject(&self, plan: &Plan, place: Place<'_>) -> Result<Subject> {
        let rates = plan.exact_rates(self.n_at(&place.values()), place.exact_values())?;
        Ok(Subject::model_at_point(plan.board(rates)))
    }

    fn model(&self) -> Option<&VariedModel> {
        Some(self)
    }
}

impl VariedModel {
    /// An n that an `earlier` one has deflated is not deflated again.
    pub(super) fn new(plan: &Plan, earlier: Option<&Self>) -> Result<Self> {
        let variables = plan.check_names()?;
        plan.count()?;

        let mut sizes = BTreeMap::new();
        for n in plan.sizes()? {
            let corner = PointRates::nearest_to(&plan.corner(n)?);
            let spacings = earlier.and_then(|earlier| earlier.sizes.get(&n)?.spacings.clone());
            sizes.insert(n, Size { corner, spacings });
        }
        Ok(Self {
            variables,
            sizes,
            verdicts: Mutex::default(),
        })
    }

    /// The most eigenvalue forms at any n, if the method has them.
    pub(in crate::sweep) fn form_count(&self) -> Option<usize> {
        let counts = self
            .sizes
            .values()
            .map(|size| size.spacings.as_ref().map(Spacings::len));
        counts.max().flatten()
    }

    /// The points at these `places`, from the forms, in O(n) each. There must be forms.
    pub(in crate::sweep) fn points_by_forms<'a>(
        &self,
        plan: &Plan,
        method: Method,
        places: impl IndexedParallelIterator<Item = Place<'a>> + Clone,
    ) -> Result<Vec<Point>> {
        let verdicts = match plan.diagonalizable {
            true => self.verdicts(plan, method, places.clone())?,
            false => Verdicts::new(),
        };
        let point = |(inputs, rates): (Vec<f64>, PointRates)| {
            self.point_by_forms(plan, inputs, &rates, &verdicts)
        };
        places
            .map(|place| self.rates_at(plan, place).map(point))
            .collect()
    }

    /// The name and the multiplicity of each form, at the largest n.
    pub(in crate::sweep) fn named_forms(&self) -> Vec<(String, u64)> {
        let largest = self
            .sizes
            .values()
            .last()
            .and_then(|size| size.spacings.as_ref());
        largest.map_or(Vec::new(), |forms| {
            forms.names().zip(forms.multiplicities()).collect()
        })
    }

    /// Gives each form at `point` its own multiplicity, even where zero rates merge it with others.
    pub(in crate::sweep) fn unmerge(&self, point: &mut Point) {
        let spacings = self.sizes[&self.n_at(&point.inputs)].spacings.iter();
        let own = spacings.flat_map(Spacings::multiplicities);
        for ((_, _, multiplicity), own) in point.eigenvalues.iter_mut().zip(own) {
            *multiplicity = own;
        }
    }

    fn point_by_forms(
        &self,
        plan: &Plan,
        inputs: Vec<f64>,
        rates: &PointRates,
        verdicts: &Verdicts,
    ) -> Point {
        let spacings = self.sizes[&rates.n].spacings.as_ref();
        let finite = |value: f64| value.is_finite().then_some(value);
        let gap = spacings.and_then(|spacings| spacings.gap(&rates.values));
        let total_rate: f64 = rates.values.iter().sum();
        let eigenvalues = match spacings {
            Some(spacings) if plan.eigenvalues => {
                spacings.eigenvalues(&rates.values, rates.positive)
            }
            _ => Vec::new(),
        };

        Point {
            inputs,
            gap,
            normalized_gap: gap.and_then(|gap| finite(gap / total_rate)),
            relaxation_time: gap.and_then(|gap| finite(gap.recip())),
            diagonalizable: verdicts.get(&rates.zero_pattern()).copied(),
            eigenvalues,
            ..Point::default()
        }
    }

    fn n_at(&self, inputs: &[f64]) -> usize {
        let varied = self
            .variables
            .iter()
            .position(|&variable| variable == Variable::Balls);
        let fixed = self.sizes.keys().next().copied();
        varied
            .map(|column| inputs[column] as usize)
            .or(fixed)
            .unwrap_or(1)
    }

    /// The varied values at a point, and the rates there.
    fn rates_at(&self, plan: &Plan, place: Place<'_>) -> Result<(Vec<f64>, PointRates)> {
        let inputs = place.values();
        let rates = match plan.recipe.has_ties() {
            true => {
                PointRates::nearest_to(&plan.exact_rates(self.n_at(&inputs), place.exact_values())?)
            }
            false => self.untied_rates_at(plan, &inputs),
        };
        Ok((inputs, rates))
    }

    /// The rates where the varied quantities have the values `inputs`, with no exact arithmetic.
    fn untied_rates_at(&self, plan: &Plan, inputs: &[f64]) -> PointRates {
        let assignments = || self.variables.iter().copied().zip(inputs.iter().copied());
        let parameter = assignments()
            .find(|(variable, _)| matches!(variable, Variable::Parameter(_)))
            .map(|(_, parameter)| parameter);

        let n = self.n_at(inputs);
        let corner = &self.sizes[&n].corner;
        let mut rates = corner.clone();

        // The family's parameter changes every rate but those that are set.
        if let (Some(parameter), Some(family)) = (parameter, plan.recipe.family()) {
            rates.positive = family.approximate(parameter, &mut rates.values[..n]);
            for &j in plan.recipe.overrides.keys() {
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

    /// The verdict for each pattern of zeros among these points.
    fn verdicts<'a>(
        &self,
        plan: &Plan,
        method: Method,
        places: impl ParallelIterator<Item = Place<'a>>,
    ) -> Result<Verdicts> {
        // Each thread drops its own repeats, so that memory does not grow with the points.
        let patterns: BTreeSet<ZeroPattern> = places
            .fold(BTreeSet::new, |mut patterns, place| {
                patterns.extend(
                    self.rates_at(plan, place)
                        .map(|(_, rates)| rates.zero_pattern()),
                );
                patterns
            })
            .flatten_iter()
            .collect();

        patterns
            .into_iter()
            .map(|pattern| Ok((pattern, self.verdict(plan, method, pattern)?)))
            .collect()
    }

    /// Whether M_n is diagonalizable. Each pattern is computed once in a sweep.
    fn verdict(&self, plan: &Plan, method: Method, pattern: ZeroPattern) -> Result<bool> {
        let cache = || self.verdicts.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(&known) = cache().get(&pattern) {
            return Ok(known);
        }

        let ZeroPattern { n, positive } = pattern;
        let verdict = if method == Method::Formula {
            let zeros_and_ones = (0..n).map(|j| RBig::from((positive >> j) & 1)).collect();
            let rates = Rates::possibly_zero(n, zeros_and_ones, false)?;
            theory::jordan(&rates).diagonalizable == Some(true)
        } else {
            structure::verdict_for_pattern(plan.model, n, positive)?
        };

        cache().insert(pattern, verdict);
        Ok(verdict)
    }
}
