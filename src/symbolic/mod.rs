//! Answers for all values of the parameters at once, on the primes and polynomials of [`modular`](crate::modular).

mod family;
mod linear;

pub(crate) use linear::{check_size, linear_eigenvalues};
