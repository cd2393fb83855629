//! Polynomials modulo a prime: division, Euclid's algorithm, and Yun's square-free decomposition (1976).

use dashu_int::IBig;

use super::field::Field;

/// The coefficients from the constant on. The last is not zero.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Polynomial {
    pub coefficients: Vec<u64>,
}

/// A square-free factor, and the power to which it divides.
pub(crate) struct Power {
    pub factor: Polynomial,
    pub exponent: usize,
}

impl Polynomial {
    pub fn new(mut coefficients: Vec<u64>) -> Self {
        while coefficients.last() == Some(&0) {
            coefficients.pop();
        }
        Self { coefficients }
    }

    pub fn of_integers(coefficients: &[IBig], field: Field) -> Self {
        Self::new(
            coefficients
                .iter()
                .map(|c| field.reduce_integer(c))
                .collect(),
        )
    }

    pub fn is_zero(&self) -> bool {
        self.coefficients.is_empty()
    }

    /// 0 for every constant.
    pub fn degree(&self) -> usize {
        self.coefficients.len().saturating_sub(1)
    }

    pub fn monic(mut self, field: Field) -> Self {
        let inverse = self
            .coefficients
            .last()
            .map_or(0, |&leading| field.invert(leading));
        for coefficient in &mut self.coefficients {
            *coefficient = field.multiply(*coefficient, inverse);
        }
        self
    }

    fn derivative(&self, field: Field) -> Self {
        let terms = (0..).zip(&self.coefficients).skip(1);
        Self::new(
            terms
                .map(|(k, &coefficient)| field.multiply(k, coefficient))
                .collect(),
        )
    }

    pub fn minus(&self, other: &Self, field: Field) -> Self {
        let mut difference = self.coefficients.clone();
        difference.resize(difference.len().max(other.coefficients.len()), 0);
        field.subtract_multiple(&mut difference, 1, &other.coefficients);
        Self::new(difference)
    }

    /// The quotient and the remainder, for a `divisor` that is not zero.
    pub fn divide(&self, divisor: &Self, field: Field) -> (Self, Self) {
        let degree = divisor.degree();
        let leading = divisor.coefficients[degree];
        let inverse = if leading == 1 {
            1
        } else {
            field.invert(leading)
        };

        let mut remainder = self.coefficients.clone();
        let mut quotient = vec![0; remainder.len().saturating_sub(degree)];
        for (shift, term) in quotient.iter_mut().enumerate().rev() {
            *term = field.multiply(remainder[shift + degree], inverse);
            field.subtract_multiple(&mut remainder[shift..], *term, &divisor.coefficients);
        }
        (Self::new(quotient), Self::new(remainder))
    }

    pub fn quotient(&self, divisor: &Self, field: Field) -> Self {
        let (quotient, _) = self.divide(divisor, field);
        quotient
    }

    pub fn remainder(&self, divisor: &Self, field: Field) -> Self {
        let (_, remainder) = self.divide(divisor, field);
        remainder
    }

    /// The monic greatest common divisor, in quadratic time.
    pub fn gcd(&self, other: &Self, field: Field) -> Self {
        let mut larger = self.clone();
        let mut smaller = other.clone();
        while !smaller.is_zero() {
            let remainder = larger.remainder(&smaller, field);
            larger = std::mem::replace(&mut smaller, remainder);
        }
        larger.monic(field)
    }

    /// Divided by what it has in common with `other`.
    pub fn without_roots_of(&self, other: &Self, field: Field) -> Self {
        self.quotient(&self.gcd(other, field), field)
    }

    /// The polynomial with each of its roots once. It must not be zero, and the prime must be above its degree.
    pub fn square_free_part(&self, field: Field) -> Self {
        self.without_roots_of(&self.derivative(field), field)
    }

    /// The monic polynomial as a product of powers of coprime square-free factors, the exponents ascending.
    ///
    /// The prime must be above the degree.
    pub fn square_free_parts(&self, field: Field) -> Vec<Power> {
        let derivative = self.derivative(field);
        let repeated = self.gcd(&derivative, field);

        // `remaining` has each root of multiplicity e or more once, and `weighted` is its Σ (mult − e + 1)/(t − root).
        let mut remaining = self.quotient(&repeated, field);
        let mut weighted = derivative.quotient(&repeated, field);
        let mut parts = Vec::new();
        for exponent in 1..=self.degree() {
            if remaining.degree() == 0 {
                break;
            }
            let lowered = weighted.minus(&remaining.derivative(field), field);
            let factor = remaining.gcd(&lowered, field);
            remaining = remaining.quotient(&factor, field);
            weighted = lowered.quotient(&factor, field);
            if factor.degree() > 0 {
                parts.push(Power { factor, exponent });
            }
        }
        parts
    }
}
