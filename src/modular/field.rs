//! Arithmetic modulo a prime below 2^60. Sums of products are reduced once, not at each term.

use dashu_int::{IBig, Sign};
use rand::RngExt;
use rand::rngs::ChaCha8Rng;

use crate::Result;
use crate::error::bail;

/// The primes have this many bits.
pub(crate) const PRIME_BITS: u32 = 60;
/// So many products of two residues, and one residue, add up within a `u128`.
pub(crate) const DELAY: usize = 255;
/// One in 21 odd numbers of 60 bits is prime, so this many draws all fail with a chance below 1e-200.
const MAX_DRAWS: usize = 10_000;
/// Miller and Rabin's test to these bases is a proof below 3e24 (Sorenson and Webster, 2017).
const WITNESSES: [u64; 12] = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37];

/// The integers modulo p. Its elements are the `u64` below p.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Field {
    pub prime: u64,
    one: Multiplier,
    two_to_the_64: Multiplier,
}

/// A factor w with ⌊2^64·w/p⌋, which makes a product with it free of division (Shoup).
#[derive(Clone, Copy, Debug)]
struct Multiplier {
    factor: u64,
    quotient: u64,
}

impl Multiplier {
    fn new(factor: u64, prime: u64) -> Self {
        let quotient = ((u128::from(factor) << 64) / u128::from(prime)) as u64;
        Self { factor, quotient }
    }

    /// A number below 2p that is w·x modulo p, for any x.
    #[inline(always)]
    fn times(self, x: u64, prime: u64) -> u64 {
        let estimate = ((u128::from(self.quotient) * u128::from(x)) >> 64) as u64;
        self.factor
            .wrapping_mul(x)
            .wrapping_sub(estimate.wrapping_mul(prime))
    }
}

/// x modulo `modulus`, for x below twice that.
#[inline(always)]
fn fold(x: u64, modulus: u64) -> u64 {
    x.min(x.wrapping_sub(modulus))
}

impl Field {
    fn new(prime: u64) -> Self {
        Self {
            prime,
            one: Multiplier::new(1, prime),
            two_to_the_64: Multiplier::new(((1 << 64) % u128::from(prime)) as u64, prime),
        }
    }

    /// The field of a prime that is drawn uniformly among those of so many `bits`, from 7 to 60.
    pub fn random(bits: u32, random: &mut ChaCha8Rng) -> Result<Self> {
        for _ in 0..MAX_DRAWS {
            let candidate = Self::new(random.random_range(1 << (bits - 1)..1 << bits) | 1);
            if WITNESSES
                .iter()
                .all(|&base| candidate.is_strong_probable_prime(base))
            {
                return Ok(candidate);
            }
        }
        bail!(Failed, "no prime was drawn; try another seed")
    }

    fn is_strong_probable_prime(self, base: u64) -> bool {
        let minus_one = self.prime - 1;
        let twos = minus_one.trailing_zeros();
        let first = self.power(base, minus_one >> twos);
        let squares = std::iter::successors(Some(first), |&x| Some(self.multiply(x, x)));
        first == 1 || squares.take(twos as usize).any(|x| x == minus_one)
    }

    pub fn random_element(self, random: &mut ChaCha8Rng) -> u64 {
        random.random_range(0..self.prime)
    }

    pub fn random_vector(self, length: usize, random: &mut ChaCha8Rng) -> Vec<u64> {
        (0..length).map(|_| self.random_element(random)).collect()
    }

    #[inline(always)]
    pub fn reduce(self, x: u128) -> u64 {
        let high = self.two_to_the_64.times((x >> 64) as u64, self.prime);
        let low = self.one.times(x as u64, self.prime);
        fold(fold(high + low, 2 * self.prime), self.prime)
    }

    pub fn reduce_integer(self, x: &IBig) -> u64 {
        let (sign, words) = x.as_sign_words();
        let append = |sum: u64, &word| {
            self.reduce((u128::from(sum) << dashu_int::Word::BITS) | u128::from(word))
        };
        let size = words.iter().rev().fold(0, append);
        if sign == Sign::Negative {
            self.negate(size)
        } else {
            size
        }
    }

    /// The integer of least size with this residue.
    pub fn centred(self, x: u64) -> i64 {
        if x > self.prime / 2 {
            x as i64 - self.prime as i64
        } else {
            x as i64
        }
    }

    #[inline(always)]
    pub fn add(self, a: u64, b: u64) -> u64 {
        fold(a + b, self.prime)
    }

    #[inline(always)]
    pub fn subtract(self, a: u64, b: u64) -> u64 {
        fold(a + self.prime - b, self.prime)
    }

    pub fn negate(self, a: u64) -> u64 {
        self.subtract(0, a)
    }

    #[inline(always)]
    pub fn multiply(self, a: u64, b: u64) -> u64 {
        self.reduce(u128::from(a) * u128::from(b))
    }

    pub fn power(self, base: u64, exponent: u64) -> u64 {
        let mut result = 1;
        for bit in (0..u64::BITS - exponent.leading_zeros()).rev() {
            result = self.multiply(result, result);
            if exponent >> bit & 1 == 1 {
                result = self.multiply(result, base);
            }
        }
        result
    }

    /// By Fermat's little theorem, for a ≠ 0.
    pub fn invert(self, a: u64) -> u64 {
        self.power(a, self.prime - 2)
    }

    /// The inverse of each of the `values`, none of which is 0, for one inversion in all (Montgomery).
    pub fn invert_all(self, values: &[u64]) -> Vec<u64> {
        let mut inverses = Vec::with_capacity(values.len());
        let mut product = 1;
        for &value in values {
            inverses.push(product);
            product = self.multiply(product, value);
        }

        // Each place holds the product of the values before it.
        let mut inverse = self.invert(product);
        for (place, &value) in inverses.iter_mut().zip(values).rev() {
            *place = self.multiply(*place, inverse);
            inverse = self.multiply(inverse, value);
        }
        inverses
    }

    /// 1, x, x², …, so many of them.
    pub fn powers(self, x: u64, count: usize) -> Vec<u64> {
        let powers = std::iter::successors(Some(1), |&power| Some(self.multiply(power, x)));
        powers.take(count).collect()
    }

    /// Σ aᵢbᵢ, as far as both go.
    #[inline]
    pub fn dot(self, a: &[u64], b: &[u64]) -> u64 {
        let mut total = 0;
        for (a, b) in a.chunks(DELAY).zip(b.chunks(DELAY)) {
            let products = a
                .iter()
                .zip(b)
                .map(|(&a, &b)| u128::from(a) * u128::from(b));
            total = self.reduce(u128::from(total) + products.sum::<u128>());
        }
        total
    }

    /// y ← y − factor·x, as far as both go.
    pub fn subtract_multiple(self, y: &mut [u64], factor: u64, x: &[u64]) {
        let multiplier = Multiplier::new(factor, self.prime);
        for (y, &x) in y.iter_mut().zip(x) {
            *y = self.subtract(*y, fold(multiplier.times(x, self.prime), self.prime));
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;

    use super::*;

    #[test]
    fn delayed_reduction_equals_division() {
        let mut random = ChaCha8Rng::seed_from_u64(0);
        for bits in [7, 31, PRIME_BITS] {
            let field = Field::random(bits, &mut random).unwrap();
            let prime = u128::from(field.prime);
            for x in [0, prime, u128::MAX]
                .into_iter()
                .chain((0..1000).map(|_| random.random()))
            {
                assert_eq!(u128::from(field.reduce(x)), x % prime);
            }

            let largest = vec![field.prime - 1; 1000];
            assert_eq!(field.dot(&largest, &largest), 1000 % field.prime);
            assert_eq!(field.multiply(field.invert(5), 5), 1);
        }
    }

    #[test]
    fn the_numbers_drawn_are_prime() {
        let mut random = ChaCha8Rng::seed_from_u64(0);
        for _ in 0..200 {
            let prime = Field::random(22, &mut random).unwrap().prime;
            assert!((2..=prime.isqrt()).all(|divisor| !prime.is_multiple_of(divisor)));
        }
    }
}
