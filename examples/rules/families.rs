//! The board, two variants of it, and two classical chains, each as a function from a state to its moves.

use hilbert_galton::Result;
use hilbert_galton::rule::{Explored, Moves, Rule};

/// The balls in each bin, from the left.
type Bins = Vec<usize>;

/// A ball lands in bin `j`, or for j = 0 in a new bin on the left. The last bin loses one.
fn after_landing(state: &Bins, j: usize) -> Bins {
    let mut bins = state.clone();
    match j {
        0 => bins.insert(0, 1),
        _ => bins[j - 1] += 1,
    }
    let last = bins.len() - 1;
    bins[last] -= 1;
    bins.retain(|&balls| balls > 0);
    bins
}

/// The Hilbert-Galton board with `n` balls. Its matrix is M_n.
pub fn board(n: usize) -> Result<Explored<Bins>> {
    capped_board(n, n)
}

/// The board without the moves that would fill a bin past its `capacity`.
pub fn capped_board(n: usize, capacity: usize) -> Result<Explored<Bins>> {
    let moves = |state: &Bins, moves: &mut Moves<Bins>| {
        for j in (0..state.len()).filter(|&j| j == 0 || state[j - 1] < capacity) {
            moves.push(after_landing(state, j), format!("x{j}"));
        }
    };
    Rule::new(vec![1; n], moves).explore()
}

/// The board on which, at the rate `r`, all balls fall into one bin.
pub fn board_with_resets(n: usize) -> Result<Explored<Bins>> {
    let moves = |state: &Bins, moves: &mut Moves<Bins>| {
        for j in 0..state.len() {
            moves.push(after_landing(state, j), format!("x{j}"));
        }
        moves.push(vec![n], "r");
    };
    Rule::new(vec![n], moves).explore()
}

/// A shelf of `n` books, of which book b is moved to the front at the rate x_b.
pub fn move_to_front(n: usize) -> Result<Explored<Vec<usize>>> {
    let moves = |shelf: &Vec<usize>, moves: &mut Moves<Vec<usize>>| {
        for (place, book) in shelf.iter().enumerate() {
            let mut after = shelf.clone();
            after[..=place].rotate_right(1);
            moves.push(after, format!("x{book}"));
        }
    };
    Rule::new((0..n).collect(), moves).explore()
}

/// The open exclusion process on `n` sites. A state has one bit for each site.
///
/// Particles enter at the rate `alpha`, hop on at the rate `p`, and leave at the rate `beta`.
pub fn exclusion(n: usize) -> Result<Explored<u32>> {
    let moves = |&state: &u32, moves: &mut Moves<u32>| {
        if state & 1 == 0 {
            moves.push(state | 1, "alpha");
        }
        for site in (0..n - 1).filter(|site| (state >> site) & 0b11 == 0b01) {
            moves.push(state ^ (0b11 << site), "p");
        }
        if state >> (n - 1) == 1 {
            moves.push(state ^ (1 << (n - 1)), "beta");
        }
    };
    Rule::new(0, moves).explore()
}
