//! The Hilbert-Galton board.

use super::Definition;

pub(super) const DEFINITION: Definition = Definition {
    name: "hilbert-galton",
    title: "Hilbert-Galton board",
    description: "A row of bins holds n balls. At the rate x<sub>j</sub> a new ball drops into bin j, or for j = 0 into a new \
        first bin, and the last ball leaves.",
    moves_of_rates,
};

/// The rate x_j drives T_j, in every state.
fn moves_of_rates(_word: u64, moves: &mut [u8]) {
    for (j, own) in (0..).zip(moves) {
        *own = j;
    }
}
