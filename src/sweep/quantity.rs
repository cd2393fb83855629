//! Which results the points of a sweep have, and under which names.

use super::{Point, Sweep};
use crate::error::{bail, quoted};
use crate::matrix::ChainKind;
use crate::{Method, Model, Result};

/// One result of each point: a column of the sweep's table.
#[derive(Clone, Copy, Debug)]
pub struct Quantity {
    name: &'static str,
    pub(crate) getter: Getter,
    /// Whether this sweep can have a value for it. The three gaps are columns of every file all the same.
    pub(crate) applies: bool,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Getter {
    Real(fn(&Point) -> Option<f64>),
    Flag(fn(&Point) -> Option<bool>),
    Count(fn(&Point) -> Option<u64>),
}

impl Quantity {
    fn real(name: &'static str, getter: fn(&Point) -> Option<f64>) -> Self {
        Self::new(name, Getter::Real(getter))
    }

    fn flag(name: &'static str, getter: fn(&Point) -> Option<bool>) -> Self {
        Self::new(name, Getter::Flag(getter))
    }

    fn new(name: &'static str, getter: Getter) -> Self {
        Self {
            name,
            getter,
            applies: true,
        }
    }

    fn only_if(self, applies: bool) -> Self {
        Self { applies, ..self }
    }

    /// The name of its column.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// Its value at `point`, with 1 and 0 for yes and no.
    pub fn value(&self, point: &Point) -> Option<f64> {
        match self.getter {
            Getter::Real(getter) => getter(point),
            Getter::Flag(getter) => getter(point).map(f64::from),
            Getter::Count(getter) => getter(point).map(|count| count as f64),
        }
    }
}

impl Sweep {
    /// The results of each point, apart from its eigenvalues, in the order of their columns.
    pub fn quantities(&self) -> Vec<Quantity> {
        let is_dense = self.method() == Method::Dense;
        let is_model = self.varied.model().is_some();
        let is_generator = self.kind == Some(ChainKind::Generator);
        let mut quantities = vec![
            Quantity::real("gap", |point| point.gap).only_if(is_generator),
            Quantity::real("normalized_gap", |point| point.normalized_gap).only_if(is_model),
            Quantity::real("relaxation_time", |point| point.relaxation_time).only_if(is_generator),
        ];

        if self.kind == Some(ChainKind::Transition) {
            quantities.extend([
                Quantity::real("second_modulus", |point| point.discrete?.second_modulus),
                Quantity::real("absolute_gap", |point| point.discrete?.absolute_gap),
                Quantity::real("timescale", |point| point.discrete?.timescale),
                Quantity::new("period", Getter::Count(|point| point.discrete?.period)),
            ]);
        }
        let optional = self.plan.optional.iter();
        quantities.extend(optional.map(|quantity| Quantity::real(quantity.name, quantity.value)));

        if self.plan.diagonalizable {
            quantities.push(Quantity::flag("diagonalizable", |point| {
                point.diagonalizable
            }));
            if is_dense && is_model && self.plan.model == Model::HilbertGalton {
                quantities.push(Quantity::flag("agrees_with_exact", |point| {
                    point.agrees_with_exact
                }));
            }
        }

        let gap_error =
            Quantity::real("gap_error", |point| point.gap_error).only_if(self.kind.is_some());
        match self.method() {
            Method::Dense | Method::Krylov => quantities.extend([
                gap_error,
                Quantity::real("condition", |point| point.condition),
            ]),
            Method::Modular => quantities.extend([
                gap_error,
                Quantity::real("failure_bound", |point| point.failure_bound),
            ]),
            _ if is_model => {}
            _ => quantities.push(gap_error),
        }
        quantities
    }

    /// Refuses a parameter that has the name of a result, as the table would have two such columns.
    pub(super) fn check_column_names(&self) -> Result<()> {
        let quantities = self.quantities();
        let is_taken = |name: &String| {
            name == "eigenvalues" || quantities.iter().any(|quantity| quantity.name == name)
        };
        match self.names().into_iter().find(is_taken) {
            Some(name) => bail!(
                Input,
                "{} is also the name of a result; rename that parameter in the file",
                quoted(&name)
            ),
            None => Ok(()),
        }
    }

    /// Whether the eigenvalues of a point may be complex. They are then listed one by one, with no multiplicity.
    pub(crate) fn has_complex_eigenvalues(&self) -> bool {
        self.forms().is_none()
    }
}
