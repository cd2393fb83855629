//! The infinite-bin model.

use super::Definition;

pub(super) const DEFINITION: Definition = Definition {
    name: "infinite-bin",
    title: "infinite-bin model",
    description: "A row of bins holds n balls, which are counted from the first bin on. Ball j + 1 is drawn at the rate \
        x<sub>j</sub>, and a new ball drops into the bin in front of it. If it was in the first bin, a new bin opens. \
        The last ball then leaves.",
    moves_of_rates,
};

/// The rate of a ball in bin j + 1 drives T_j. Each zero of the word stands between two bins.
fn moves_of_rates(word: u64, moves: &mut [u8]) {
    let letters = moves.len() - 1;
    moves[0] = 0;
    for ball in 1..=letters {
        let is_in_next_bin = (word >> (letters - ball)) & 1 == 0;
        moves[ball] = moves[ball - 1] + u8::from(is_in_next_bin);
    }
}
