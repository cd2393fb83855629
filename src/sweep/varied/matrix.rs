//! A user's matrix whose parameters a sweep varies, or a family of them whose size it varies too.

use std::collections::BTreeMap;

use super::Varied;
use super::member::Member;
use crate::analysis::{MatrixFamily, MatrixSpec, Subject};
use crate::error::{bail, quoted};
use crate::matrix::ChainKind;
use crate::sweep::place::Place;
use crate::sweep::{Axis, Plan};
use crate::{Method, Result, structure};

/// So many points, evenly spread, tell what kind of chain the sweep is about.
const PROBES: u64 = 257;
/// Fewer do for a large matrix: together they have at most this many entries.
const PROBED_ENTRIES: usize = 1 << 22;

#[derive(Debug)]
pub(super) struct VariedMatrix {
    /// By their sizes. A single matrix has the size 0.
    members: BTreeMap<usize, Member>,
    /// The place of n among the varied values.
    size: Option<usize>,
}

impl Varied for VariedMatrix {
    fn largest_order(&self) -> u64 {
        self.members.values().map(Member::order).max().unwrap_or(1) as u64
    }

    /// That of the first chain among some points. Fails if there is none, and nothing else is asked for.
    fn kind(&self, plan: &Plan) -> Result<Option<ChainKind>> {
        let count = plan.count()?;
        let matrix_at = |number: u64| {
            let place = Place {
                axes: &plan.axes,
                count,
                number,
            };
            let values = place.values();
            self.member(&values).rounded(place, &values)
        };
        let first = matrix_at(0)?;
        let entries = first.nonzeros().max(self.largest_order() as usize);
        let probes = PROBES.min(3 + (PROBED_ENTRIES / entries) as u64).min(count);
        let spread = |probe: u64| {
            (u128::from(probe) * u128::from(count - 1) / u128::from(probes.max(2) - 1)) as u64
        };

        // The ends go last: a matrix of zeros there is a generator, whatever the others are.
        for probe in (0..probes).map(|probe| (probe + probes / 2) % probes) {
            if let Some(chain) = matrix_at(spread(probe))?.chain()? {
                return Ok(Some(chain.kind));
            }
        }

        if !plan.eigenvalues && !plan.diagonalizable {
            let remedy = "no gap to sweep, though --eigenvalues works. At the first point";
            first.chains(None, None).map_err(|error| error.at(remedy))?;
        }
        Ok(None)
    }

    fn prepare(&mut self, _: &Plan, method: Method) -> Result<()> {
        match method {
            Method::Deflation => {
                {
                    // What deflation finds in general position, it finds everywhere.
                    let deflate = |member: &Member| {
                        structure::spectrum_of_matrix(&member.in_general_position()?).map(drop)
                    };
                    self.members.values().try_for_each(deflate)
                }
            }
            Method::Formula => bail!(
                NotApplicable,
                "there are closed forms only for the hilbert-galton model; leave --method out"
            ),
            _ => Ok(()),
        }
    }

    fn subject(&self, plan: &Plan, place: Place<'_>) -> Result<Subject> {
        // A sweep goes on through matrices that are no chains.
        let member = self.member(&place.values());
        let matrix = member
            .exactly(place, false)?
            .with_progress(plan.progress.muted());
        if plan.optional.is_empty() {
            return Ok(Subject::matrix_at_point(matrix));
        }

        // A mixing time depends on the names of the states, and on the direction of the moves.
        let of_family = plan
            .family
            .iter()
            .flat_map(|family| family.members.values());
        let by = plan.matrix.iter().chain(of_family).find_map(|spec| spec.by);
        Ok(Subject::chain_at_point(member.labelled(matrix), by))
    }

    fn why_no_chain(&self, place: Place<'_>) -> Option<String> {
        let member = self.member(&place.values());
        let outcome = member
            .exactly(place, true)
            .and_then(|matrix| matrix.chains(None, member.labels()));
        outcome.err().map(|error| error.to_string())
    }

    fn rounded(&self, plan: &Plan, place: Place<'_>, values: &[f64]) -> Result<Option<Subject>> {
        let matrix = self
            .member(values)
            .rounded(place, values)?
            .with_progress(plan.progress.muted());
        Ok(Some(Subject::matrix_at_point(matrix)))
    }
}

impl VariedMatrix {
    /// Fails unless the `axes` vary each parameter that has no value, once.
    pub(super) fn new(spec: &MatrixSpec, axes: &[Axis]) -> Result<Self> {
        let varied = varied_names(axes, |name| spec.free_parameter(name))?;
        Ok(Self {
            members: [(0, Member::new(spec, &varied)?)].into(),
            size: None,
        })
    }

    /// The same for a family, one of whose axes is n.
    pub(super) fn of_family(family: &MatrixFamily, axes: &[Axis]) -> Result<Self> {
        let varied = varied_names(axes, |name| match name {
            "n" => Ok(name.to_owned()),
            _ => family.free_parameter(name),
        })?;
        let Some(size) = varied.iter().position(|name| name == "n") else {
            bail!(
                Input,
                "a sweep of a family needs an axis for n, such as n=2:14"
            );
        };

        let mut members = BTreeMap::new();
        for axis in axes {
            for n in axis.sizes()? {
                let Some(spec) = family.members.get(&n) else {
                    bail!(
                        Input,
                        "the family has no member for n = {n}; make it with every size of the axis"
                    );
                };
                members.insert(
                    n,
                    Member::new(spec, &varied)
                        .map_err(|error| error.at(format_args!("n = {n}")))?,
                );
            }
        }
        Ok(Self {
            members,
            size: Some(size),
        })
    }

    /// The matrix at the point with these varied `values`.
    fn member(&self, values: &[f64]) -> &Member {
        &self.members[&self.size.map_or(0, |place| values[place] as usize)]
    }
}

/// The names along the `axes`, in the `canonical` form. Fails unless there is one, and none is repeated.
fn varied_names(axes: &[Axis], canonical: impl Fn(&str) -> Result<String>) -> Result<Vec<String>> {
    let mut varied = Vec::new();
    for name in axes.iter().flat_map(Axis::names) {
        let name = canonical(&name)?;
        if varied.contains(&name) {
            bail!(Input, "{} is repeated; vary each name once", quoted(&name));
        }
        varied.push(name);
    }
    if varied.is_empty() {
        bail!(
            Input,
            "a sweep needs something to vary; give an axis such as a=0:2:5, or a file of points"
        );
    }
    Ok(varied)
}
