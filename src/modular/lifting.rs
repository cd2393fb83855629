//! From polynomials modulo several primes to one over the integers, by Garner's Chinese remaindering (1959).

use dashu_int::ops::{BitTest, DivRem, UnsignedAbs};
use dashu_int::{IBig, UBig};

use super::field::Field;
use super::polynomial::Polynomial;

/// A fraction is recognized once the modulus has so many bits more than its numerator and denominator together.
const RECOGNITION_BITS: usize = 40;

/// The coefficients of a polynomial modulo the product of the primes so far.
pub(crate) struct Lift {
    modulus: UBig,
    /// Each from 0 to the modulus.
    coefficients: Vec<IBig>,
}

impl Lift {
    pub fn new(degree: usize) -> Self {
        Self {
            modulus: UBig::ONE,
            coefficients: vec![IBig::ZERO; degree + 1],
        }
    }

    /// Takes in the `residues` at one more prime. Returns false if that prime has been used already.
    pub fn extend(&mut self, residues: &Polynomial, field: Field) -> bool {
        let modulus = &self.modulus % field.prime;
        if modulus == 0 {
            return false;
        }

        let inverse = field.invert(modulus);
        for (coefficient, &residue) in self.coefficients.iter_mut().zip(&residues.coefficients) {
            let missing = field.subtract(residue, field.reduce_integer(coefficient));
            *coefficient += &self.modulus * field.multiply(missing, inverse);
        }
        self.modulus *= field.prime;
        true
    }

    /// The coefficients of least size.
    pub fn finish(self) -> Vec<IBig> {
        let coefficients = self.coefficients.into_iter();
        coefficients.map(|c| centred(c, &self.modulus)).collect()
    }

    /// If the coefficients look like fractions that are far shorter than the modulus, their numerators over their
    /// least common denominator. A further prime should confirm them.
    pub fn recognized(&self) -> Option<Vec<IBig>> {
        let is_short =
            |x: &IBig| x.unsigned_abs().bit_len() + RECOGNITION_BITS <= self.modulus.bit_len();

        // Each coefficient adds what its own denominator has beyond those before.
        let mut denominator = UBig::ONE;
        for coefficient in self.coefficients.iter().rev() {
            let numerator = centred(coefficient * &denominator, &self.modulus);
            if !is_short(&numerator) {
                denominator *= denominator_of(numerator.unsigned_abs(), &self.modulus)?;
            }
        }

        let numerator = |c: &IBig| Some(centred(c * &denominator, &self.modulus)).filter(is_short);
        self.coefficients.iter().map(numerator).collect()
    }
}

/// The integer of least size that is `x` modulo `modulus`.
pub(crate) fn centred(x: IBig, modulus: &UBig) -> IBig {
    let rest = x % modulus;
    if (&rest).unsigned_abs() <= modulus >> 1 {
        rest
    } else {
        &rest - rest.signum() * modulus
    }
}

/// The denominator of a short fraction with this `residue`. In Euclid's algorithm, a large quotient follows it
/// (Monagan, 2004).
fn denominator_of(residue: UBig, modulus: &UBig) -> Option<UBig> {
    // Each remainder is ± its cofactor times the residue.
    let mut dividend = modulus.clone();
    let mut remainder = residue;
    let mut earlier_cofactor = UBig::ZERO;
    let mut cofactor = UBig::ONE;
    while !remainder.is_zero() {
        let (quotient, next_remainder) = dividend.div_rem(&remainder);
        if quotient.bit_len() > RECOGNITION_BITS {
            return Some(cofactor);
        }
        let next_cofactor = earlier_cofactor + quotient * &cofactor;
        dividend = std::mem::replace(&mut remainder, next_remainder);
        earlier_cofactor = std::mem::replace(&mut cofactor, next_cofactor);
    }
    None
}

/// How many primes of `prime_bits` fix a monic polynomial of this `degree` whose roots are at most 2^`norm_bits`.
///
/// Its coefficients are at most (1 + 2^`norm_bits`)^`degree`. Two more bits cover the sign and rounding here.
pub(crate) fn primes_needed(degree: usize, norm_bits: f64, prime_bits: u32) -> usize {
    let bits_of_a_root = norm_bits + (1.0 + (-norm_bits).exp2()).log2();
    ((degree as f64 * bits_of_a_root + 2.0) / f64::from(prime_bits - 1)).ceil() as usize
}
