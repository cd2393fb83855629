//! A checked plan: its method, what is prepared once for each n, and the values at each point.

use std::collections::BTreeMap;
use std::sync::Mutex;

use dashu_ratio::RBig;

use super::point_rates::{PointRates, ZeroPattern};
use super::spacings::Spacings;
use super::varied_matrix::VariedMatrix;
use super::{Axis, Plan, Variable};
use crate::analysis::questions::spectrum;
use crate::analysis::routes;
use crate::error::bail;
use crate::matrix::ChainKind;
use crate::{Method, Model, Result, floating, limits, memory};

/// The bytes for each entry of the matrix that the dense eigensolver holds at one point.
const SOLVER_BYTES_PER_ENTRY: u64 = 32;
/// The same for the floating-point staircase.
const STAIRCASE_BYTES_PER_ENTRY: u64 = 200;

/// Whether M_n is diagonalizable, by the exact route.
pub(super) type Verdicts = BTreeMap<ZeroPattern, bool>;

/// What is computed once for each n.
#[derive(Debug)]
pub(super) struct Size {
    /// The rates at a corner. Those that are not varied hold everywhere.
    pub(super) corner: PointRates,
    /// `None` under the dense method.
    pub(super) spacings: Option<Spacings>,
}

/// A checked plan, ready to evaluate any of its points.
#[derive(Debug)]
pub struct Sweep {
    pub(super) plan: Plan,
    pub(super) variables: Vec<Variable>,
    pub(super) count: u64,
    pub(super) method: Method,
    pub(super) sizes: BTreeMap<usize, Size>,
    /// A user's matrix, in place of the sizes of a model.
    pub(super) matrix: Option<VariedMatrix>,
    /// What the points are, if they are chains.
    pub(super) kind: Option<ChainKind>,
    /// The verdicts that have been computed so far.
    pub(super) verdicts: Mutex<Verdicts>,
}

impl Sweep {
    /// Checks the plan, and then deflates M_n once for each n.
    pub fn new(plan: Plan) -> Result<Self> {
        Self::reusing(plan, |_| None)
    }

    /// The same plan along other axes. An n that is already deflated is not deflated again.
    pub fn along(&self, axes: Vec<Axis>) -> Result<Self> {
        let plan = Plan {
            axes,
            ..self.plan.clone()
        };
        Self::reusing(plan, |n| self.sizes.get(&n)?.spacings.clone())
    }

    /// As [`Self::new`], with the spacings that are `known` for some n.
    fn reusing(plan: Plan, known: impl Fn(usize) -> Option<Spacings>) -> Result<Self> {
        let matrix = plan
            .matrix
            .as_ref()
            .map(|spec| VariedMatrix::new(spec, &plan.axes))
            .transpose()?;
        let variables = match matrix {
            Some(_) if plan.front_speed => bail!(
                Input,
                "only the two models have a front; leave --front-speed out"
            ),
            Some(_) => plan
                .axes
                .iter()
                .flat_map(|axis| axis.variables.clone())
                .map(|_| Variable::Free)
                .collect(),
            None => plan.check_names()?,
        };
        let count = plan.count()?;

        let mut sizes = BTreeMap::new();
        if matrix.is_none() {
            for n in plan.sizes()? {
                let corner = PointRates::nearest_to(&plan.corner(n)?);
                let spacings = known(n);
                sizes.insert(n, Size { corner, spacings });
            }
        }

        let requested = spectrum::method_for_count(plan.method, plan.eigenvalue_count)?;
        let mut sweep = Self {
            plan,
            variables,
            count,
            method: Method::Deflation,
            sizes,
            matrix,
            kind: Some(ChainKind::Generator),
            verdicts: Mutex::default(),
        };
        if let Some(varied) = &sweep.matrix {
            sweep.kind = sweep.kind_of_chain(varied)?;
        }
        routes::first_that_applies(requested, routes::FOR_EIGENVALUES, |method| {
            sweep.prepare(method)
        })?;
        sweep.check_column_names()?;
        Ok(sweep)
    }

    /// Settles on `method`, and does its work for each n.
    fn prepare(&mut self, method: Method) -> Result<()> {
        self.method = match method {
            Method::Sparse => Method::Deflation,
            Method::Staircase => Method::Dense,
            Method::Krylov if self.plan.diagonalizable => {
                bail!(
                    Input,
                    "the Krylov method gives no verdict; --method modular does, at large orders too"
                )
            }
            Method::Formula if self.plan.model != Model::HilbertGalton => bail!(
                NotApplicable,
                "there are closed forms only for the hilbert-galton model; use the dense method"
            ),
            other => other,
        };
        if let Some(varied) = &self.matrix {
            return self.check_for_matrix(varied, self.method);
        }

        // The largest n goes first, so that one past a limit is refused before any work.
        for n in self.sizes.keys().copied().rev().collect::<Vec<_>>() {
            let spacings = self.spacings(n)?;
            self.sizes
                .entry(n)
                .and_modify(|size| size.spacings = spacings);
        }
        Ok(())
    }

    /// The spacings for `n`, if the method has them. Fails past its limit.
    fn spacings(&self, n: usize) -> Result<Option<Spacings>> {
        let order = 1 << (n - 1);
        match (self.method, &self.sizes[&n].spacings) {
            (Method::Deflation, Some(known)) => Ok(Some(known.clone())),
            (Method::Deflation, None) => {
                Spacings::by_deflation(self.plan.model, n, &self.plan.progress).map(Some)
            }
            (Method::Formula, _) => Ok(Some(Spacings::by_formula(n))),
            (Method::Modular, _) => self.check_modular_size(order).map(|()| None),
            (Method::Krylov, _) => limits::check_balls(
                n,
                limits::SPARSE_BALLS,
                "a stored matrix",
                "choose a smaller n",
            )
            .map(|()| None),
            _ => self.check_dense_size(order).map(|()| None),
        }
    }

    /// Fails unless every thread can hold a dense matrix of this `order` and its workspace at the same time.
    pub(super) fn check_dense_size(&self, order: u64) -> Result<()> {
        let bytes_per_entry = if self.plan.diagonalizable {
            floating::check_staircase_order(order)?;
            STAIRCASE_BYTES_PER_ENTRY
        } else {
            routes::check_dense_default(self.plan.method, order)?;
            SOLVER_BYTES_PER_ENTRY
        };

        let points_at_once = self.count.min(rayon::current_num_threads() as u64);
        let bytes = points_at_once * bytes_per_entry * order * order;

        // Left to ask alone, points that start at once would each find room for their products, and not all get it.
        memory::require_with_products(
            bytes as f64,
            order as usize,
            points_at_once as usize,
            "a dense sweep on these threads",
        )
    }

    /// The verdict alone reaches further than the eigenvalues.
    pub(super) fn check_modular_size(&self, order: u64) -> Result<()> {
        if self.plan.diagonalizable && !self.plan.eigenvalues {
            let largest = 1 << (limits::MODULAR_BALLS - 1);
            return limits::check_order(order, largest, "the modular method", "choose a smaller n");
        }
        let remedy = "--diagonalizable alone goes further";
        limits::check_order(
            order,
            limits::ELIMINATION_ORDER,
            "exact eigenvalues",
            remedy,
        )
    }

    /// The number of points.
    pub fn count(&self) -> u64 {
        self.count
    }

    /// The method that is used: deflation, dense, Krylov, modular or formula.
    pub fn method(&self) -> Method {
        self.method
    }

    /// The names of the varied quantities.
    pub fn names(&self) -> Vec<String> {
        self.plan.axes.iter().flat_map(Axis::names).collect()
    }

    /// Where n stands among those, if it is varied.
    pub(crate) fn column_of_n(&self) -> Option<usize> {
        self.variables
            .iter()
            .position(|&variable| variable == Variable::Balls)
    }

    /// The most eigenvalues that a point lists.
    pub fn eigenvalue_count(&self) -> usize {
        if !self.plan.eigenvalues {
            return 0;
        }
        let counts = self.sizes.iter().map(|(n, size)| match &size.spacings {
            Some(spacings) => spacings.len(),
            None => 1 << (n - 1),
        });
        let all = counts
            .chain(self.matrix.as_ref().map(VariedMatrix::order))
            .max()
            .unwrap_or(0);
        match self.method {
            // One more may complete a conjugate pair.
            Method::Krylov => all.min(self.plan.krylov_count().saturating_add(1)),
            _ => all,
        }
    }

    /// The varied values at point `index`, with nothing computed.
    pub fn inputs(&self, index: u64) -> Vec<f64> {
        self.places(index)
            .map(|(axis, index, column)| axis.value(index, column))
            .collect()
    }

    /// The value in this `place` of those, as a fraction.
    pub(super) fn exact_input(&self, number: u64, place: usize) -> RBig {
        let found = self.places(number).nth(place);
        found.map_or(RBig::ZERO, |(axis, index, column)| {
            axis.exact_value(index, column)
        })
    }

    /// For each variable at point `number`: its axis, the index on that, and its column there.
    pub(super) fn places(&self, number: u64) -> impl Iterator<Item = (&Axis, u64, usize)> {
        let mut stride = self.count;
        self.plan.axes.iter().flat_map(move |axis| {
            stride /= axis.count();
            let index = number / stride % axis.count();
            (0..axis.variables.len()).map(move |column| (axis, index, column))
        })
    }
}
