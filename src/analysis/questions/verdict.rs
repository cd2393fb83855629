//! What a Jordan structure says, in a sentence and as a minimal polynomial.

use crate::{Eigenvalue, Jordan, Method, text};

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
pub(super) fn minimal_polynomial(jordan: &Jordan) -> Option<String> {
    let factors: Vec<String> = jordan.eigenvalues.iter().map(factor).collect();
    (!factors.is_empty()).then(|| factors.join(" "))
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
