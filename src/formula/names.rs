//! The names of parameters.

use std::cmp::Ordering;

/// The one spelling of a parameter's name: `x_0`, `x_{0}` and `x₀` are all `x0`.
pub(crate) fn canonical_name(name: &str) -> String {
    let mut canonical = String::with_capacity(name.len());
    for character in name.trim().chars() {
        let character = match character {
            '{' | '}' => continue,
            '₀'..='₉' => char::from(b'0' + (character as u32 - '₀' as u32) as u8),
            _ => character,
        };
        let is_subscript = canonical
            .strip_suffix('_')
            .is_some_and(|stem| stem.ends_with(char::is_alphabetic));
        if is_subscript && character.is_ascii_digit() {
            canonical.pop();
        }
        canonical.push(character);
    }
    canonical
}

/// The order of names in which runs of digits count as numbers, so that `x2` comes before `x10`.
pub(crate) fn compare_names(first: &str, second: &str) -> Ordering {
    fn runs(name: &str) -> impl Iterator<Item = (usize, &[u8])> {
        name.as_bytes()
            .chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit())
            .map(|run| {
                (
                    if run[0].is_ascii_digit() {
                        run.len()
                    } else {
                        0
                    },
                    run,
                )
            })
    }
    runs(first).cmp(runs(second))
}
