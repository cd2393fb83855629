//! Answers for all values of the parameters at once, on the primes and polynomials of [`modular`](crate::modular).

mod bernstein;
mod chance;
mod characteristic;
mod exceptional;
mod factors;
mod family;
mod generic;
mod hankel;
mod interpolation;
mod law;
mod linear;
mod meetings;
mod products;
mod rational_roots;
mod real_roots;
mod special_values;
mod strata;

pub(crate) use characteristic::{factors_of_numbers, other_factors};
pub(crate) use exceptional::{exact_points, generic_outline};
pub(crate) use factors::Factor;
pub(crate) use generic::generic_blocks;
pub(crate) use law::{LawFormulas, Quotient, law_formulas};
pub(crate) use linear::{LinearEigenvalues, check_size, linear_eigenvalues};
