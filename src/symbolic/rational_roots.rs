//! The rational roots of a square-free integer polynomial, from its roots modulo a prime (Loos, 1983).
//!
//! Newton's iteration lifts each of those to a power of the prime. If it stands for a rational root, the leading
//! coefficient times it is a small integer. An exact division settles that, so no luck is involved.

use dashu_int::ops::{BitTest, RemEuclid, UnsignedAbs};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use rand::rngs::ChaCha8Rng;

use crate::Result;
use crate::error::bail;
use crate::modular::field::Field;
use crate::modular::integers::without_root;
use crate::modular::lifting::centred;
use crate::modular::polynomial::Polynomial;

/// The roots modulo a prime cost by its bits. Among primes of this size, few divide a given discriminant.
const PRIME_BITS: u32 = 28;
const MAX_PRIMES: usize = 20;
/// With so many bits to spare, a root that is not rational seldom looks small enough to be tried.
const SPARE_BITS: usize = 32;

/// The rational roots of `f`, and the factor of it that has none.
pub(super) fn rational_roots(
    f: &[IBig],
    random: &mut ChaCha8Rng,
) -> Result<(Vec<RBig>, Vec<IBig>)> {
    let (field, residues) = simple_roots(f, random)?;
    // By Cauchy's bound, the leading coefficient times a root is at most twice the largest coefficient.
    let bits = f
        .iter()
        .map(|c| c.unsigned_abs().bit_len())
        .max()
        .unwrap_or(0)
        + 1;
    let leading = &f[f.len() - 1];

    let mut roots = Vec::new();
    let mut rest = f.to_vec();
    for residue in residues {
        let (root, modulus) = lifted(f, residue, field, bits + SPARE_BITS);
        let multiple = centred(root * leading, &modulus);
        if (&multiple).unsigned_abs().bit_len() > bits {
            continue;
        }
        let candidate = RBig::from(multiple) / leading;
        if let Some(quotient) = without_root(&rest, &candidate) {
            roots.push(candidate);
            rest = quotient;
        }
    }
    Ok((roots, rest))
}

/// A prime at which `f` keeps its degree and has only simple roots, and those roots.
fn simple_roots(f: &[IBig], random: &mut ChaCha8Rng) -> Result<(Field, Vec<u64>)> {
    for _ in 0..MAX_PRIMES {
        let field = Field::random(PRIME_BITS, random)?;
        let reduced = Polynomial::of_integers(f, field).monic(field);
        if reduced.coefficients.len() < f.len() {
            continue;
        }
        let roots = reduced.roots(field, random)?;
        if roots
            .iter()
            .all(|&root| reduced.multiplicity(root, field) == 1)
        {
            return Ok((field, roots));
        }
    }
    bail!(
        Failed,
        "the roots coincided modulo every prime that was tried; try another seed"
    )
}

/// The simple `root` modulo a power of the prime that has more than so many `bits`, and that power.
fn lifted(f: &[IBig], root: u64, field: Field, bits: usize) -> (IBig, UBig) {
    let derivative: Vec<IBig> = (1..f.len()).map(|k| &f[k] * k).collect();
    let mut modulus = UBig::from(field.prime);
    let mut root = IBig::from(root);
    let slope = field.reduce_integer(&value_modulo(&derivative, &root, &modulus));
    let mut inverse_slope = IBig::from(field.invert(slope));

    // The root and the inverse of the slope are right modulo the modulus, which each round squares.
    while modulus.bit_len() <= bits {
        let slope = value_modulo(&derivative, &root, &modulus);
        inverse_slope = centred(&inverse_slope * (2 - slope * &inverse_slope), &modulus);
        modulus = modulus.sqr();
        let step = value_modulo(f, &root, &modulus) * &inverse_slope;
        root = centred(root - step, &modulus);
    }
    (root, modulus)
}

fn value_modulo(f: &[IBig], x: &IBig, modulus: &UBig) -> IBig {
    let modulus = IBig::from(modulus.clone());
    let step = |value: IBig, c: &IBig| (value * x + c).rem_euclid(&modulus).into();
    f.iter().rev().fold(IBig::ZERO, step)
}
