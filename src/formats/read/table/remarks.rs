//! Columns of text to the right of a table's numbers, such as a spreadsheet's remarks.

use super::split::Cells;
use crate::board::rate_index;
use crate::formats::read::cell::is_text;
use crate::sweep::Variable;

/// Where the numbers of a table end.
#[derive(Clone, Copy)]
pub(super) struct Remarks {
    /// The first column of remarks, from 0.
    pub(super) start: usize,
    /// The column among them that names the rates, if one does.
    pub(super) rate_names: Option<usize>,
}

impl Remarks {
    /// Columns count as remarks only if a header names them, as no variable, and they hold no number at all.
    /// The results in a sweep's own file do too.
    pub(super) fn find<'a>(lines: impl Iterator<Item = Cells<'a>>) -> Option<Self> {
        let mut header = Vec::new();
        let mut start = 0;
        let mut rate_names = None;

        for cells in lines {
            let last_number = cells.iter().rposition(|cell| !is_text(cell));
            if last_number.is_none() && start == 0 {
                let results = cells
                    .windows(2)
                    .position(|pair| pair == ["gap", "normalized_gap"]);
                if let Some(start) = results {
                    return Some(Self {
                        start,
                        rate_names: None,
                    });
                }
                header = cells;
                continue;
            }

            start = start.max(last_number.map_or(0, |last| last + 1));
            rate_names = rate_names.or(cells.iter().position(|cell| rate_index(cell).is_some()));
            if header.iter().skip(start).all(|name| name.is_empty()) {
                return None;
            }
        }

        let names_variable = header
            .iter()
            .skip(start)
            .any(|name| Variable::named(name).is_ok());
        let rate_names = rate_names.filter(|&column| column >= start);
        (start > 0 && !names_variable).then_some(Self { start, rate_names })
    }

    /// Drops the remarks of a row, and moves a rate's name from among them to the front.
    pub(super) fn remove(self, cells: &mut Cells<'_>) {
        let name = self
            .rate_names
            .and_then(|column| cells.get(column).cloned());
        cells.truncate(self.start);
        if let Some(name) = name {
            let margin = cells.iter().take_while(|cell| cell.is_empty()).count();
            cells.insert(margin, name);
        }
    }
}
