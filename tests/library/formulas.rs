//! Answers for all values of the parameters, and the whole Jordan basis, against their values at single points.

use hilbert_galton::analysis::{
    self, CharacteristicPolynomial, JordanOptions, MatrixSpec, Process, Spec, Subject,
};
use hilbert_galton::faer::c64;
use hilbert_galton::nalgebra::DMatrix;
use hilbert_galton::{Method, Model, Progress};
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

use crate::assert_refused;
use crate::exceptional::{matrix, model};

fn polynomial(spec: impl Into<Spec>) -> CharacteristicPolynomial {
    analysis::symbolic_polynomial(&spec.into(), 0, &Progress::default())
        .unwrap()
        .result
}

fn of_integers(a: &DMatrix<f64>) -> MatrixSpec {
    let line = |i: usize| {
        a.row(i)
            .iter()
            .map(f64::to_string)
            .collect::<Vec<_>>()
            .join(",")
            + "\n"
    };
    matrix(&(0..a.nrows()).map(line).collect::<String>())
}

#[test]
fn the_polynomial_is_a_product_of_linear_factors_and_square_free_ones() {
    for (text, expected) in [
        (
            "from,to,rate\n1,2,a\n2,3,b\n3,1,c\n",
            "z*(z**2 + (a + b + c)*z + a*b + a*c + b*c)",
        ),
        ("0,1\n-1/3,-z/2\n", "z_**2 + z*z_/2 + 1/3"),
        ("0,a,0,0\n2,0,0,0\n0,0,0,1\n0,0,2a,0\n", "(z**2 - 2*a)**2"),
        ("a,1,0\n0,a,0\n0,0,1-b\n", "(z - a)**2*(z - 1 + b)"),
        ("1/2,0,0\n0,0,2\n0,1,0\n", "(z - 1/2)*(z**2 - 2)"),
        (
            "1e30,1\n0,-3\n",
            "(z - 1000000000000000000000000000000)*(z + 3)",
        ),
    ] {
        assert_eq!(polynomial(matrix(text)).characteristic_polynomial, expected);
    }
}

/// A tridiagonal matrix with these couplings has the matching polynomial of a path.
#[test]
fn coefficients_that_need_several_primes_are_exact() {
    let text = "0,1e10*a,0,0\n1e10,0,b,0\n0,1,0,1e10\n0,0,1e10*c,0\n";
    let (large, square) = ("0".repeat(20), "0".repeat(40));
    assert_eq!(
        polynomial(matrix(text)).characteristic_polynomial,
        format!("z**4 + (-1{large}*a - b - 1{large}*c)*z**2 + 1{square}*a*c")
    );
}

#[test]
fn the_board_has_its_polynomial_at_any_size_and_other_models_have_a_limit() {
    let board = polynomial(model(Model::HilbertGalton, "uniform", 16));
    assert!(
        board
            .characteristic_polynomial
            .starts_with("z*(z + x0 + x1)**15*(z + x0 + x1 + x2)**105*")
    );

    let bins = Spec::from(model(Model::InfiniteBin, "uniform", 8));
    assert_refused(
        analysis::symbolic_polynomial(&bins, 0, &Progress::default()),
        "--set",
    );
}

#[test]
fn generic_blocks_are_those_at_rates_without_relations() {
    for kind in [Model::HilbertGalton, Model::InfiniteBin] {
        let spec = model(kind, "1009,20011,300007,4000037,50000017,7", 6);
        let generic =
            analysis::symbolic_jordan(&spec.clone().into(), 0, &Progress::default()).unwrap();

        let mut options = JordanOptions::default();
        options.method = Some(Method::Modular);
        let there =
            analysis::jordan(&spec.subject(Process::Balls, None).unwrap(), &options).unwrap();
        let there = &there.structure;
        assert_eq!(Some(generic.largest_block), there.largest_block);
        assert_eq!(
            Some(generic.distinct_eigenvalues),
            there.distinct_eigenvalues
        );
        assert_eq!(
            Some(generic.minimal_polynomial_degree),
            there.minimal_polynomial_degree
        );

        let rates = [1.0, 1009.0, 20011.0, 300007.0, 4000037.0, 50000017.0, 7.0];
        for linear in &generic.eigenvalues {
            let value: f64 = linear
                .coefficients
                .iter()
                .zip(rates)
                .map(|(c, x)| c.to_f64() * x)
                .sum();
            let own = there
                .eigenvalues
                .iter()
                .find(|own| own.re == value)
                .unwrap();
            assert_eq!(linear.blocks, own.blocks);
        }
    }
}

#[test]
fn the_minimal_polynomial_has_integer_coefficients() {
    for (text, expected) in [
        (
            "2,4,1,0\n-4,2,0,1\n0,0,2,4\n0,0,-4,2\n",
            "(t^2 - 4t + 20)^2",
        ),
        ("1/2,0,0\n0,0,1/3\n0,1,0\n", "(2t - 1) (3t^2 - 1)"),
    ] {
        let subject = matrix(text).subject().unwrap();
        let answer = analysis::jordan(&subject, &JordanOptions::default()).unwrap();
        assert_eq!(answer.minimal_polynomial.as_deref(), Some(expected));
    }
}

/// Checks M·P = P·J and the condition of P, with other code than the library's.
fn check_complete_basis(subject: &Subject, m: &DMatrix<f64>) {
    let mut options = JordanOptions::default();
    options.vectors = true;
    options.complete = true;
    let answer = analysis::jordan(subject, &options).unwrap();
    let basis = answer.vectors.as_ref().unwrap();
    let order = m.nrows();
    assert_eq!(basis.count, order);

    let mut p = DMatrix::<c64>::zeros(order, order);
    for index in 0..order {
        for (row, value) in basis.complex_column(index) {
            p[(row, index)] = value;
        }
    }
    let mut j = DMatrix::<c64>::zeros(order, order);
    let mut at = 0;
    for eigenvalue in &answer.structure.eigenvalues {
        let sizes = eigenvalue
            .blocks
            .iter()
            .flat_map(|own| vec![own.size; own.count as usize]);
        for place in sizes.flat_map(|size| 0..size) {
            j[(at, at)] = c64::new(eigenvalue.re, eigenvalue.im);
            if place > 0 {
                j[(at - 1, at)] = 1.0.into();
            }
            at += 1;
        }
    }

    let defect = (m.map(c64::from) * &p - &p * j).norm() / (m.norm() * p.norm());
    assert!(
        defect < 1e-13 && basis.residual < 1e-11,
        "{defect} {}",
        basis.residual
    );
    let values = p.singular_values();
    let ratio = basis.condition.unwrap() * values.min() / values.max();
    assert!((ratio - 1.0).abs() < 1e-3, "{ratio}");
}

#[test]
fn planted_blocks_of_irrational_eigenvalues_get_their_chains() {
    let mut random = ChaCha8Rng::seed_from_u64(0);
    for _ in 0..40 {
        // Chains of the companion matrix of z² − c, which has real, imaginary or rational eigenvalues.
        let mut links = Vec::new();
        for _ in 0..random.random_range(1..5) {
            let c = [2.0, -1.0, 4.0][random.random_range(0..3)];
            links.extend((0..random.random_range(1..4)).map(|place| (c, place > 0)));
        }
        let order = 2 * links.len();
        let mut m = DMatrix::zeros(order, order);
        for (at, (c, is_linked)) in (0..).step_by(2).zip(links) {
            m[(at, at + 1)] = c;
            m[(at + 1, at)] = 1.0;
            if is_linked {
                m.view_mut((at - 2, at), (2, 2)).fill_with_identity();
            }
        }

        for _ in 0..order {
            let from = random.random_range(0..order);
            let to = (from + random.random_range(1..order)) % order;
            m.set_row(to, &(m.row(to) + m.row(from)));
            m.set_column(from, &(m.column(from) - m.column(to)));
        }
        check_complete_basis(&of_integers(&m).subject().unwrap(), &m);
    }
}

#[test]
fn simple_eigenvalues_beside_long_blocks_get_their_vectors() {
    let subject = model(Model::InfiniteBin, "uniform", 6)
        .subject(Process::Balls, None)
        .unwrap();
    let view = analysis::matrix(&subject, &Default::default()).unwrap();
    check_complete_basis(&subject, &view.numbers.to_nalgebra().unwrap());
}
