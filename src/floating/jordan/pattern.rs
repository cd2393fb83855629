//! Jordan structure from the pattern of a matrix: its components, and their symmetric forms.
//!
//! A strong drift or a long cascade puts a matrix near to a defective one, so that the staircase cannot decide.
//! But rounding keeps zeros zero. A reversible block is then similar to a symmetric one, and blocks with no
//! eigenvalue in common do not interact. So the staircase can run on each block alone.

use faer::Par;

use super::{CLEARANCE, Staircase, check_staircase_order, jordan_on};
use crate::floating::balance::try_symmetrize;
use crate::floating::dense::{diagonal_block, require_memory};
use crate::matrix::Components;
use crate::{Eigenvalue, Jordan, JordanBlocks, JordanEvidence, Matrix, Method, Result};

/// Eigenvalues of two blocks may be equal if they are within this share of the blocks' norms.
const APART: f64 = 1e-8;

/// An eigenvalue of one diagonal block.
struct Member {
    eigenvalue: Eigenvalue,
    component: usize,
    /// How far it is from all others, if it is apart from them.
    margin: f64,
    /// How near another is, if the two are one.
    threshold: f64,
}

/// The structure of a matrix with the same zeros whose entries are within the tolerance, if the pattern decides it.
pub(crate) fn jordan_by_pattern(
    matrix: &Matrix,
    settings: Staircase,
    threads: Par,
) -> Result<Option<Jordan>> {
    let tolerance = settings.tolerance_for(matrix);
    let settings = settings.with_tolerance(tolerance)?;
    let components = Components::of(matrix)?;
    let mut members = Vec::new();
    let mut decisions = Vec::new();

    for (component, states) in components.members().iter().enumerate() {
        let Some(found) = of_block(matrix, &components, states, settings, threads)? else {
            return Ok(None);
        };
        let norm = found
            .evidence
            .as_ref()
            .map_or(found.eigenvalues[0].modulus(), |evidence| evidence.norm);
        decisions.extend(
            found
                .evidence
                .into_iter()
                .flat_map(|evidence| evidence.decisions),
        );
        members.extend(found.eigenvalues.into_iter().map(|eigenvalue| Member {
            eigenvalue,
            component,
            margin: APART.max(CLEARANCE * tolerance) * norm,
            threshold: tolerance * norm,
        }));
    }

    let Some(eigenvalues) = joined(members, &Links::of(matrix, &components)) else {
        return Ok(None);
    };
    let norm = matrix.norm_bound();
    let evidence = JordanEvidence {
        norm,
        tolerance,
        threshold: tolerance * norm,
        decisions,
        undecided_because: None,
        failure_bound: None,
    };
    Ok(Some(Jordan {
        evidence: Some(evidence),
        ..Jordan::decided(Method::Staircase, eigenvalues)
    }))
}

/// The staircase on one block. `None` if that is undecided, or if the block is just the matrix again.
fn of_block(
    matrix: &Matrix,
    components: &Components,
    states: &[usize],
    settings: Staircase,
    threads: Par,
) -> Result<Option<Jordan>> {
    if let [state] = *states {
        let entry = Eigenvalue::approximate(matrix.get(state, state), 0.0, 1);
        let eigenvalue = entry.with_blocks(JordanBlocks::from_weyr(&[1]));
        return Ok(Some(Jordan::decided(Method::Staircase, vec![eigenvalue])));
    }

    check_staircase_order(states.len() as u64)?;
    require_memory(3, states.len(), threads, "the symmetric form")?;
    let mut a = diagonal_block(matrix, components, states);
    if !try_symmetrize(&mut a) && components.count == 1 {
        return Ok(None);
    }
    let block = Matrix::from_fn(states.len(), |row, column| a[(row, column)])?;
    let found = jordan_on(
        &block.with_progress(matrix.progress.muted()),
        settings,
        threads,
    )?;
    Ok(found.complete.then_some(found))
}

/// For each component, whether an entry links it to others, in its rows and in its columns.
struct Links {
    in_rows: Vec<bool>,
    in_columns: Vec<bool>,
}

impl Links {
    fn of(matrix: &Matrix, components: &Components) -> Self {
        let mut links = Self {
            in_rows: vec![false; components.count],
            in_columns: vec![false; components.count],
        };
        for (row, column, _) in matrix.nonzero_entries() {
            let [of_row, of_column] =
                [row, column].map(|index| components.of_index[index] as usize);
            if of_row != of_column {
                links.in_rows[of_row] = true;
                links.in_columns[of_column] = true;
            }
        }
        links
    }

    /// Whether it is plain that no path leads from one of two components to the other, as for closed classes.
    fn are_unlinked(&self, first: usize, second: usize) -> bool {
        let leads = |from: usize, to: usize| self.in_columns[from] && self.in_rows[to];
        !leads(first, second) && !leads(second, first)
    }
}

/// The eigenvalues of all blocks. `None` if two blocks may share one, unless it is clear that they do and are unlinked.
fn joined(mut members: Vec<Member>, links: &Links) -> Option<Vec<Eigenvalue>> {
    members.sort_by(|a, b| a.eigenvalue.re.total_cmp(&b.eigenvalue.re));
    let widest = members
        .iter()
        .map(|member| member.margin)
        .fold(0.0, f64::max);

    // Each cluster is one eigenvalue, in several blocks.
    let mut clusters: Vec<Vec<Member>> = Vec::new();
    for member in members {
        let (re, im) = (member.eigenvalue.re, member.eigenvalue.im);
        let is_in_range =
            |cluster: &&mut Vec<Member>| re - cluster[0].eigenvalue.re <= widest + member.margin;
        let distance = |other: &Member| (other.eigenvalue.re - re).hypot(other.eigenvalue.im - im);
        let is_near = |cluster: &&mut Vec<Member>| {
            cluster[0].component != member.component
                && distance(&cluster[0]) <= cluster[0].margin + member.margin
        };

        let Some(cluster) = clusters
            .iter_mut()
            .rev()
            .take_while(is_in_range)
            .find(is_near)
        else {
            clusters.push(vec![member]);
            continue;
        };
        let is_equal = distance(&cluster[0]) <= cluster[0].threshold + member.threshold;
        if !is_equal
            || !cluster
                .iter()
                .all(|other| links.are_unlinked(other.component, member.component))
        {
            return None;
        }
        cluster.push(member);
    }
    Some(clusters.iter().map(|cluster| direct_sum(cluster)).collect())
}

/// The eigenvalue with the Jordan blocks of all members of a `cluster`.
fn direct_sum(cluster: &[Member]) -> Eigenvalue {
    let mut weyr: Vec<u64> = Vec::new();
    for blocks in cluster.iter().flat_map(|member| &member.eigenvalue.blocks) {
        weyr.resize(weyr.len().max(blocks.size), 0);
        for count in &mut weyr[..blocks.size] {
            *count += blocks.count;
        }
    }
    let first = &cluster[0].eigenvalue;
    Eigenvalue::approximate(first.re, first.im, weyr.iter().sum())
        .with_blocks(JordanBlocks::from_weyr(&weyr))
}
