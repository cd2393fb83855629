//! A family of a user's matrices, one for each size n.

use std::collections::{BTreeMap, BTreeSet};

use super::MatrixSpec;
use crate::error::bail;
use crate::formula::compare_names;
use crate::{Expression, Recipe, Result};

/// A matrix for each of some sizes n, which a [sweep](crate::sweep::Request::of_family) takes as an axis.
///
/// Its members may have different parameters. One that is called `n` is the size.
#[derive(Clone, Debug)]
pub struct MatrixFamily {
    /// The pattern of its files' names.
    pub(crate) name: Option<String>,
    pub(crate) members: BTreeMap<usize, MatrixSpec>,
    pub(crate) values: Vec<(String, Expression)>,
}

impl MatrixFamily {
    /// Makes the `member` for each of the `sizes`, so that one that fails does so before any work.
    pub fn new(
        name: Option<String>,
        sizes: impl IntoIterator<Item = usize>,
        mut member: impl FnMut(usize) -> Result<MatrixSpec>,
    ) -> Result<Self> {
        let mut members = BTreeMap::new();
        for n in BTreeSet::from_iter(sizes) {
            let mut matrix = member(n)?;
            if matrix.has_parameter("n") {
                matrix = matrix.set("n", (n as i64).into())?;
            }
            members.insert(n, matrix);
        }
        if members.is_empty() {
            bail!(
                Input,
                "a family of matrices needs its size n; give -n N, or vary n"
            );
        }
        Ok(Self {
            name,
            members,
            values: Vec::new(),
        })
    }

    /// The parameters that have no value in some member, sorted with `x2` before `x10`.
    pub fn parameters(&self) -> Vec<String> {
        let mut names: Vec<String> = self
            .members
            .values()
            .flat_map(MatrixSpec::parameters)
            .collect();
        names.sort_by(|first, second| compare_names(first, second));
        names.dedup();
        names
    }

    /// As [`MatrixSpec::set_to`], in the members that have this parameter. Fails if none has.
    pub fn set_to(mut self, name: &str, value: Expression) -> Result<Self> {
        self.values
            .push((self.free_parameter(name)?, value.clone()));
        for member in self
            .members
            .values_mut()
            .filter(|member| member.has_parameter(name))
        {
            *member = member.clone().set_to(name, value.clone())?;
        }
        Ok(self)
    }

    /// As [`MatrixSpec::with_rates`], in each member. The smallest ones may have no rate yet.
    pub fn with_rates(mut self, rates: &Recipe) -> Result<Self> {
        let has_rate = |member: &MatrixSpec| !member.rate_indices().is_empty();
        let has_any = self.members.values().any(has_rate);
        for member in self
            .members
            .values_mut()
            .filter(|member| !has_any || has_rate(member))
        {
            *member = member.clone().with_rates(rates.clone())?;
        }
        Ok(self)
    }

    /// Its members with their sizes, ascending.
    #[doc(hidden)]
    pub fn into_members(self) -> impl DoubleEndedIterator<Item = (usize, MatrixSpec)> {
        self.members.into_iter()
    }

    /// The canonical form of `name`. Fails unless that may be set or varied in some member.
    pub(crate) fn free_parameter(&self, name: &str) -> Result<String> {
        let outcomes = self
            .members
            .values()
            .rev()
            .map(|member| member.free_parameter(name));
        outcomes
            .reduce(|largest, other| largest.or_else(|error| other.map_err(|_| error)))
            .unwrap_or_else(|| Ok(name.to_owned()))
    }
}
