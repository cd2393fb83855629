//! The block inside a Markdown fence.

use crate::Result;
use crate::error::bail;
use crate::formats::read::text::trim;
use crate::reading::{Skipped, SkippedKind};

const MARKS: [&str; 2] = ["```", "~~~"];

pub(super) struct Block {
    /// The lines inside the fence, below as many blank lines as keep their numbers.
    pub(super) text: String,
    /// What stands above and below the fence.
    pub(super) prose: Vec<Skipped>,
}

/// The one fenced block of `text`, if it has one that is closed.
pub(super) fn block(text: &str) -> Result<Option<Block>> {
    if !text.contains(MARKS[0]) && !text.contains(MARKS[1]) {
        return Ok(None);
    }

    // A longer run of tildes rules off a title.
    let is_fence = |line: &str| {
        let line = trim(line);
        MARKS.iter().any(|mark| line.starts_with(mark)) && !line.starts_with("~~~~")
    };
    let fences: Vec<usize> = (1..)
        .zip(text.lines())
        .filter_map(|(number, line)| is_fence(line).then_some(number))
        .take(3)
        .collect();
    let (opening, closing) = match fences[..] {
        [opening, closing] => (opening, closing),
        [_, _, third] => bail!(
            Input,
            "line {third} starts a second fenced block; keep only the one with the matrix"
        ),
        _ => return Ok(None),
    };

    let mut inside = "\n".repeat(opening);
    let mut above = Skipped::new(SkippedKind::Title, 0, None);
    let mut below = Skipped::new(SkippedKind::Remarks, 0, None);
    for (number, line) in (1..).zip(text.lines()) {
        if number < opening {
            above.add(number, trim(line));
        } else if number > closing {
            below.add(number, trim(line));
        } else if number != opening && number != closing {
            inside.push_str(line);
            inside.push('\n');
        }
    }

    let mut prose = vec![above, below];
    prose.retain(|part| part.cells > 0);
    Ok(Some(Block {
        text: inside,
        prose,
    }))
}
