//! From polynomials modulo several primes to one over the integers, by Garner's Chinese remaindering (1959).

use dashu_int::{IBig, UBig};

use super::field::Field;
use super::polynomial::Polynomial;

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
        let half = IBig::from(&self.modulus >> 1);
        let centred = |coefficient: IBig| {
            if coefficient > half {
                coefficient - &self.modulus
            } else {
                coefficient
            }
        };
        self.coefficients.into_iter().map(centred).collect()
    }
}

/// How many primes of `prime_bits` fix a monic polynomial of this `degree` whose roots are at most 2^`norm_bits`.
///
/// Its coefficients are at most (1 + 2^`norm_bits`)^`degree`. Two more bits cover the sign and rounding here.
pub(crate) fn primes_needed(degree: usize, norm_bits: f64, prime_bits: u32) -> usize {
    let bits_of_a_root = norm_bits + (1.0 + (-norm_bits).exp2()).log2();
    ((degree as f64 * bits_of_a_root + 2.0) / f64::from(prime_bits - 1)).ceil() as usize
}
