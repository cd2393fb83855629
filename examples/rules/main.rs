//! Five families of chains as rules, and the gap of each as n grows.

mod families;

use hilbert_galton::Result;
use hilbert_galton::analysis::{MatrixFamily, MatrixSpec};
use hilbert_galton::sweep::{Axis, Request, Run};

const SIZES: &str = "n=3:6";

fn main() -> Result<()> {
    print_gaps("board", |n| Ok(families::board(n)?.matrix))?;
    print_gaps("capacity 2", |n| Ok(families::capped_board(n, 2)?.matrix))?;
    print_gaps(
        "with resets",
        |n| Ok(families::board_with_resets(n)?.matrix),
    )?;
    print_gaps("move-to-front", |n| Ok(families::move_to_front(n)?.matrix))?;
    print_gaps("exclusion", |n| Ok(families::exclusion(n)?.matrix))
}

/// Prints the gap of each `member`, with all its parameters at 1.
fn print_gaps(name: &str, member: impl Fn(usize) -> Result<MatrixSpec>) -> Result<()> {
    let sizes = Axis::parse_parameter(SIZES)?;
    let mut family = MatrixFamily::new(None, sizes.sizes()?, member)?;
    for parameter in family.parameters() {
        family = family.set_to(&parameter, "1".parse()?)?;
    }

    let mut run = Run::new(Request::of_family(family, vec![sizes]))?;
    let grid = run.grid()?;
    let gaps: Vec<f64> = grid.points().iter().filter_map(|point| point.gap).collect();
    println!("{name:>14}, {SIZES}: {gaps:.6?}");
    Ok(())
}
