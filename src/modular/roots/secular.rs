//! Aberth's iteration (1973) on the secular form of a polynomial, as Bini and Robol (2014) propose.
//!
//! For distinct nodes z_j and the Weierstrass corrections W_j = g(z_j)/Π_{k≠j}(z_j − z_k), a monic g is
//! Π(x − z_j)·(1 + Σ W_j/(x − z_j)). The nearer the nodes are to the roots, the better that form is
//! conditioned. So the digits of `f64` find a better node near each, and only the W_j need long numbers.

use rayon::prelude::*;

use crate::wide::Scaled;

/// The cap on steps from one set of nodes.
const MAX_STEPS: usize = 30;
/// A value of the form that is this many bits below the sum of its terms' sizes is rounding.
const TRUSTED_BITS: i64 = 48;

pub(super) struct SecularForm {
    /// z_i − z_j.
    pub differences: Vec<Vec<Scaled>>,
    pub corrections: Vec<Scaled>,
}

impl SecularForm {
    /// Offsets from the nodes to better ones, and how many single steps that took. Only `active` nodes move.
    pub fn improve(&self, mut active: Vec<usize>) -> (Vec<Scaled>, usize) {
        let mut offsets = vec![Scaled::ZERO; self.corrections.len()];
        let mut work = 0;

        for _ in 0..MAX_STEPS {
            let steps: Vec<(usize, Scaled)> = active
                .par_iter()
                .filter_map(|&i| Some((i, self.step(i, &offsets)?)))
                .collect();
            work += active.len();

            active.clear();
            for (i, step) in steps {
                offsets[i] = offsets[i] - step;
                active.push(i);
            }
        }
        (offsets, work)
    }

    /// Aberth's step at x = z_i + `offsets[i]`. `None` if the form cannot tell x from a root.
    ///
    /// With T = Σ_{j≠i} W_j/(x − z_j) and h = (x − z_i)(1 + T) + W_i, g is h·Π_{j≠i}(x − z_j).
    fn step(&self, i: usize, offsets: &[Scaled]) -> Option<Scaled> {
        let offset = offsets[i];
        let mut one_plus_t = Scaled::ONE;
        let mut sum_of_sizes = Scaled::ONE;
        let mut t_derivative = Scaled::ZERO;
        // Σ 1/(x − z_j), less Aberth's sum over the other approximations.
        let mut poles = Scaled::ZERO;

        for j in (0..offsets.len()).filter(|&j| j != i) {
            let from_node = self.differences[i][j] + offset;
            let inverse = from_node.inverse();
            let term = self.corrections[j] * inverse;
            one_plus_t = one_plus_t + term;
            sum_of_sizes = sum_of_sizes + term.size();
            t_derivative = t_derivative - term * inverse;
            poles = poles + (inverse - (from_node - offsets[j]).inverse());
        }

        let h = offset * one_plus_t + self.corrections[i];
        let scale = offset.size() * sum_of_sizes + self.corrections[i].size();
        if h.is_zero() || h.exponent < scale.exponent - TRUSTED_BITS {
            return None;
        }
        let h_derivative = one_plus_t + offset * t_derivative;
        Some((poles + h_derivative / h).inverse())
    }
}
