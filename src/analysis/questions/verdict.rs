//! What a Jordan structure says, in a sentence and as a minimal polynomial.

use dashu_int::IBig;

use crate::{Eigenvalue, Jordan, Method, Rational, text};

/// The verdict in one sentence.
pub(crate) fn verdict(jordan: &Jordan) -> String {
    let subject = match &jordan.evidence {
        None => "M".to_owned(),
        Some(_) if jordan.method == Method::Modular => "The matrix as written".to_owned(),
        Some(evidence) => format!(
            "A matrix within about {} of this one",
            text::short(evidence.threshold)
        ),
    };

    match jordan.diagonalizable {
        Some(true) => format!("{subject} is diagonalizable: it has a full set of eigenvectors."),
        Some(false) => format!("{subject} is not diagonalizable: {}.", deficiency(jordan)),
        None => {
            let evidence = jordan.evidence.as_ref();
            let reason = evidence.and_then(|evidence| evidence.undecided_because.as_deref());
            format!("The verdict is undecided: {}.", reason.unwrap_or_default())
        }
    }
}

fn deficiency(jordan: &Jordan) -> String {
    if let Some(size) = jordan.largest_block.filter(|_| !jordan.complete) {
        return format!("its largest Jordan block has size {size}");
    }

    let eigenvalues = || jordan.eigenvalues.iter();
    let order: u64 = eigenvalues()
        .map(|eigenvalue| eigenvalue.multiplicity)
        .sum();
    let eigenvectors: u64 = eigenvalues()
        .filter_map(|eigenvalue| eigenvalue.geometric_multiplicity)
        .sum();
    let plural = if eigenvectors == 1 { "" } else { "s" };
    format!(
        "it has {} eigenvector{plural} for {} dimensions",
        text::count(eigenvectors),
        text::count(order)
    )
}

/// The product of (t − λ)^index over the eigenvalues. `None` if they are not known.
///
/// Where the modular method has irrational ones, all factors have integer coefficients.
pub(super) fn minimal_polynomial(jordan: &Jordan) -> Option<String> {
    if jordan.irrational_factors.is_empty() {
        let factors: Vec<String> = jordan.eigenvalues.iter().map(factor).collect();
        return (!factors.is_empty()).then(|| factors.join(" "));
    }

    let linear = jordan.eigenvalues.iter().filter_map(|eigenvalue| {
        let Rational(root) = eigenvalue.exact.as_ref()?;
        let coefficients = [-root.numerator(), root.denominator().clone().into()];
        Some(integer_factor(&coefficients, eigenvalue.index()))
    });
    let others = jordan.irrational_factors.iter();
    let others = others.map(|(coefficients, exponent)| integer_factor(coefficients, *exponent));
    Some(linear.chain(others).collect::<Vec<_>>().join(" "))
}

/// Such as `(2t^2 - t + 3)^2`, from the constant on.
fn integer_factor(coefficients: &[IBig], exponent: usize) -> String {
    let term = |(power, coefficient): (usize, &IBig)| {
        let number = match coefficient.to_string() {
            unit if power > 0 && (unit == "1" || unit == "-1") => unit.replace('1', ""),
            number => number,
        };
        match power {
            0 => number,
            1 => format!("{number}t"),
            _ => format!("{number}t^{power}"),
        }
    };
    let nonzero = coefficients
        .iter()
        .enumerate()
        .filter(|(_, c)| !c.is_zero());
    let sum = nonzero
        .rev()
        .map(term)
        .collect::<Vec<_>>()
        .join(" + ")
        .replace("+ -", "- ");

    let base = if sum == "t" { sum } else { format!("({sum})") };
    match exponent {
        1 => base,
        _ => format!("{base}^{exponent}"),
    }
}

fn factor(eigenvalue: &Eigenvalue) -> String {
    let root = match eigenvalue.names.first() {
        Some(name) if !name.contains("x_") => name.clone(),
        // A rounded value could stand for two roots.
        None if eigenvalue.exact.is_some() => {
            eigenvalue.exact.iter().map(ToString::to_string).collect()
        }
        _ => text::complex(eigenvalue.re, eigenvalue.im),
    };

    let base = match root.strip_prefix('-') {
        _ if root == "0" => "t".to_owned(),
        _ if eigenvalue.im != 0.0 => format!("(t - ({root}))"),
        Some(size) => format!("(t + {size})"),
        None => format!("(t - {root})"),
    };
    match eigenvalue.index() {
        1 => base,
        index => format!("{base}^{index}"),
    }
}
