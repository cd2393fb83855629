//! The chance that one prime and its random vectors give a wrong structure. `docs/modular.md` derives it.

/// An answer may be wrong with at most this chance.
pub(crate) const LARGEST_FAILURE: f64 = 1e-9;

/// A bound on that chance, where the Krylov vectors span `dimension` dimensions of a matrix of norm 2^`norm_bits`.
pub(crate) fn failure_chance(
    dimension: usize,
    order: usize,
    norm_bits: f64,
    prime_bits: u32,
) -> f64 {
    let d = dimension as f64 + 1.0;
    let least_prime = f64::from(prime_bits - 1).exp2();

    // An unlucky prime divides a minor of Krylov vectors, or the discriminant of the distinct eigenvalues.
    let minor_bits = 0.5 * d * d * norm_bits + 2.0 * d * (order as f64 + 1.0).log2();
    let discriminant_bits = d * d * (norm_bits + 1.0);
    let unlucky_primes = (minor_bits + discriminant_bits) / f64::from(prime_bits - 1);

    // The vectors are unlucky at a zero of one of d determinants, each of degree at most 2d in them.
    // That covers the (5d − 2)/p of Wiedemann's method too.
    let unlucky_vectors = 2.0 * d * d / least_prime;
    unlucky_primes / primes_from(least_prime) + unlucky_vectors
}

/// There are more primes than this between x and 2x (Rosser and Schoenfeld, 1962).
pub(crate) fn primes_from(x: f64) -> f64 {
    0.6 * x / x.ln()
}
