//! The section with the special values of each of some parameters, while the others keep their values.

use super::curves::VARIED_PARAMETERS;
use super::parts::Illustrated;
use crate::analysis::questions::exceptional::within;
use crate::analysis::{ExceptionalOptions, ExceptionalResult, Subject};
use crate::{Error, Result, limits};

/// `None` unless the subject is a matrix with parameters. Fails if the points of none of them take seconds.
pub(super) fn section(
    subject: &Subject,
    seed: u64,
) -> Option<Result<Illustrated<Vec<ExceptionalResult>>>> {
    let spec = subject.spec.as_ref()?;
    let options = ExceptionalOptions {
        seed,
        progress: subject.progress().muted(),
        ..ExceptionalOptions::default()
    };

    let mut found = Vec::new();
    let mut refusal = None;
    for (name, _) in spec.numbers().take(VARIED_PARAMETERS) {
        let freed = spec.keeping(|own| own != name).into();
        match within(&freed, &options, Some(limits::UNASKED_WORK)) {
            Ok(answer) => found.push(answer.result),
            Err(Error::Limit(reason)) => {
                refusal = Some(Error::Limit(format!(
                    "{reason}; hgb exceptional goes further"
                )))
            }
            Err(Error::Input(_)) => {
                refusal = Some(Error::Input(format!(
                    "{name} needs a search in floating point, and a range for it; hgb exceptional takes one"
                )));
            }
            Err(error) => refusal = Some(error),
        }
    }
    match found.is_empty() {
        true => refusal.map(Err),
        false => Some(Ok(Illustrated::new(found, Vec::new()))),
    }
}
