//! Numbers and names as people read them. The wording may change between releases.

use std::ops::Range;

use crate::{Eigenvalue, JordanBlocks, SpecialPoint};

/// Numbers of these sizes are written without an exponent.
const POSITIONAL: Range<f64> = 1e-4..1e9;

/// A longer fraction is not shown.
pub(crate) const LONGEST_FRACTION: usize = 20;

/// `value` to so many significant `digits`, without trailing zeros.
pub(crate) fn rounded(value: f64, digits: usize) -> String {
    let scientific = format!("{value:.*e}", digits - 1);
    let value: f64 = scientific.parse().unwrap_or(value);

    if value == 0.0 {
        // Also for −0.
        "0".to_owned()
    } else if POSITIONAL.contains(&value.abs()) {
        format!("{value}")
    } else {
        format!("{value:e}")
    }
}

/// Twelve significant digits.
pub fn number(value: f64) -> String {
    rounded(value, 12)
}

/// Four significant digits, for errors and bounds.
pub fn short(value: f64) -> String {
    rounded(value, 4)
}

/// `1.5-2i`, or just the real part.
pub fn complex(re: f64, im: f64) -> String {
    if im == 0.0 {
        return number(re);
    }
    let plus = if im > 0.0 { "+" } else { "" };
    format!("{}{plus}{}i", number(re), number(im))
}

/// `524,288`.
pub fn count(value: u64) -> String {
    match value {
        0..1000 => value.to_string(),
        _ => format!("{},{:03}", count(value / 1000), value % 1000),
    }
}

/// `yes`, `no` or `undecided`.
pub fn yes_or_no(flag: Option<bool>) -> &'static str {
    match flag {
        Some(true) => "yes",
        Some(false) => "no",
        None => "undecided",
    }
}

/// `-y_2`, or `-y_2 = ... = -y_5` for merged ones. Empty for an eigenvalue without a name.
pub fn name(eigenvalue: &Eigenvalue) -> String {
    match &eigenvalue.names[..] {
        [first, _, .., _, last] => format!("{first} = ... = {last}"),
        names => names.join(" = "),
    }
}

/// The Jordan blocks of an eigenvalue as size:count, such as `3:1 1:2`.
pub fn blocks(eigenvalue: &Eigenvalue) -> String {
    block_sizes(&eigenvalue.blocks)
}

/// The same for any list of blocks.
pub fn block_sizes(blocks: &[JordanBlocks]) -> String {
    let sizes = blocks
        .iter()
        .map(|blocks| format!("{}:{}", blocks.size, blocks.count));
    sizes.collect::<Vec<_>>().join(" ")
}

/// A short fraction, or else the value to so many `digits` as its error leaves it.
pub(crate) fn special_value(point: &SpecialPoint, digits: usize) -> String {
    let fraction = point.exact.as_ref().map(ToString::to_string);
    if let Some(fraction) = fraction.filter(|fraction| fraction.len() <= LONGEST_FRACTION) {
        return fraction;
    }
    match (point.value.abs() / point.error).log10() {
        ..0.0 => "0".to_owned(),
        known if known < 15.0 => rounded(point.value, (known as usize).clamp(1, digits)),
        _ => rounded(point.value, digits),
    }
}

/// `z*(z + a)**2`, from each factor with its exponent.
pub(crate) fn product<'a>(powers: impl Iterator<Item = (&'a str, u64)>) -> String {
    let powers: Vec<(&str, u64)> = powers.collect();
    let spell = |&(factor, exponent): &(&str, u64)| match (factor.contains(' '), exponent) {
        (true, 1) if powers.len() > 1 => format!("({factor})"),
        (_, 1) => factor.to_owned(),
        (true, _) => format!("({factor})**{exponent}"),
        (false, _) => format!("{factor}**{exponent}"),
    };
    powers.iter().map(spell).collect::<Vec<_>>().join("*")
}

/// `text` as it must stand in HTML, to be shown as it is.
#[cfg(feature = "plot")]
pub(crate) fn escape_html(text: &str) -> String {
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
}
