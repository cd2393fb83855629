//! A checked plan: its route, and what is prepared once for all points.

use super::place::Place;
use super::varied::{self, Varied, VariedModel};
use super::{Axis, Plan, Variable};
use crate::analysis::routes::{PointRoute, SweepQuestion};
use crate::matrix::ChainKind;
use crate::{Method, Result};

/// A checked plan, ready to evaluate any of its points.
#[derive(Debug)]
pub struct Sweep {
    pub(super) plan: Plan,
    pub(super) count: u64,
    pub(super) varied: Box<dyn Varied>,
    pub(super) route: PointRoute,
    /// What the points are, if they are chains.
    pub(super) kind: Option<ChainKind>,
}

impl Sweep {
    /// Checks the plan, and then deflates M_n once for each n.
    pub fn new(plan: Plan) -> Result<Self> {
        Self::after(plan, None)
    }

    /// The same plan along other axes. An n that is already deflated is not deflated again.
    pub fn along(&self, axes: Vec<Axis>) -> Result<Self> {
        let plan = Plan {
            axes,
            ..self.plan.clone()
        };
        Self::after(plan, Some(self.varied.as_ref()))
    }

    fn after(plan: Plan, earlier: Option<&dyn Varied>) -> Result<Self> {
        let mut varied = varied::of_plan(&plan, earlier)?;
        let count = plan.count()?;
        for quantity in &plan.optional {
            quantity.check(varied.model().is_some())?;
        }
        let kind = varied.kind(&plan)?;

        let question = SweepQuestion {
            method: plan.method,
            count: plan.eigenvalue_count,
            staircase: plan.staircase,
            eigenvalues: plan.eigenvalues,
            diagonalizable: plan.diagonalizable,
            largest_order: varied.largest_order(),
            points: count,
        };
        let route = PointRoute::choose(&question, |method| varied.prepare(&plan, method))?;

        let sweep = Self {
            plan,
            count,
            varied,
            route,
            kind,
        };
        sweep.check_column_names()?;
        Ok(sweep)
    }

    /// The number of points.
    pub fn count(&self) -> u64 {
        self.count
    }

    /// The method that answers first at every point: deflation, dense, Krylov, modular or formula.
    pub fn method(&self) -> Method {
        self.route.method
    }

    /// The names of the varied quantities.
    pub fn names(&self) -> Vec<String> {
        self.plan.axes.iter().flat_map(Axis::names).collect()
    }

    /// Where n stands among those, if it is varied.
    pub(crate) fn column_of_n(&self) -> Option<usize> {
        let mut variables = self.plan.axes.iter().flat_map(|axis| &axis.variables);
        variables.position(|&variable| matches!(variable, Variable::Balls | Variable::Size))
    }

    /// The model, if its eigenvalues are known as forms.
    pub(super) fn forms(&self) -> Option<&VariedModel> {
        self.varied
            .model()
            .filter(|model| model.form_count().is_some())
    }

    /// The most eigenvalues that a point lists.
    pub fn eigenvalue_count(&self) -> usize {
        if !self.plan.eigenvalues {
            return 0;
        }
        let of_forms = self.varied.model().and_then(VariedModel::form_count);
        of_forms.unwrap_or_else(|| {
            self.route
                .eigenvalue_count(self.varied.largest_order() as usize)
        })
    }

    /// The varied values at point `index`, with nothing computed.
    pub fn inputs(&self, index: u64) -> Vec<f64> {
        self.place(index).values()
    }

    pub(super) fn place(&self, number: u64) -> Place<'_> {
        Place {
            axes: &self.plan.axes,
            count: self.count,
            number,
        }
    }
}
