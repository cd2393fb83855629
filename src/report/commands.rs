//! The commands that repeat a part of a report.

use super::parts::Illustration;
use crate::analysis::{Given, Subject};
use crate::plot::Figure;
use crate::{Model, Rational};

/// The options that give `subject`.
pub(super) fn options(subject: &Subject) -> String {
    options_without(subject, None)
}

/// The same, with no value for the parameter of a matrix that is `varied`.
pub(super) fn options_without(subject: &Subject, varied: Option<&str>) -> String {
    match &subject.inputs.given {
        Given::Model(given) => {
            let listed: Vec<String> = given.rates.iter().map(Rational::to_string).collect();
            let listed = listed.join(",");
            let rates = subject.inputs.plain_family().unwrap_or(&listed);
            let mut options = format!("-n {} --rates {rates}", given.n);
            if given.model != Model::default() {
                options += &format!(" --model {}", given.model.name());
            }
            options
        }
        Given::Matrix(given) => {
            let mut options = format!(
                "--matrix {}",
                shell_word(given.matrix.as_deref().unwrap_or("FILE"))
            );
            for (name, value) in given
                .set
                .iter()
                .filter(|(name, _)| Some(name.as_str()) != varied)
            {
                options += &format!(" --set {}", shell_word(&format!("{name}={value}")));
            }
            options.extend(
                given
                    .recipe
                    .iter()
                    .map(|recipe| format!(" --rates {recipe}")),
            );
            let is_table = subject.given().is_some_and(|given| !given.is_list_of_moves);
            options.extend(
                subject
                    .by
                    .filter(|_| is_table)
                    .map(|by| format!(" --by {by}")),
            );
            options
        }
    }
}

/// `figure`, as `hgb command` draws it for `subject`.
pub(super) fn illustration(
    subject: &Subject,
    name: &'static str,
    command: &str,
    figure: Figure,
) -> Illustration {
    Illustration {
        name,
        commands: vec![format!(
            "hgb {command} {} --plot {name}.svg",
            options(subject)
        )],
        figure,
    }
}

/// `word` as a shell reads it back.
fn shell_word(word: &str) -> String {
    let is_plain = |c: char| c.is_alphanumeric() || "._-/=+".contains(c);
    if word.chars().all(is_plain) {
        word.to_owned()
    } else {
        format!("'{}'", word.replace('\'', r"'\''"))
    }
}
