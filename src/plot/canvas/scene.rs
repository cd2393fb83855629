//! What a figure shows, before it is laid out.

use super::geometry::Size;
use super::panel::Panel;
use crate::Result;
use crate::error::{bail, quoted};

/// For some panels, how many stand in a row, and the data area of each.
pub(in crate::plot) type Arrangement = fn(&[Panel]) -> (usize, Size);

#[derive(Clone)]
pub(super) struct Scene {
    /// It stands above all panels.
    pub(super) title: Option<String>,
    pub(super) panels: Vec<Panel>,
    /// Those that are drawn only on request.
    pub(super) spare: Vec<Panel>,
    /// If the layout depends on which panels are chosen.
    pub(super) arrangement: Option<Arrangement>,
    /// The panels in a row.
    pub(super) columns: usize,
    /// The data area of each panel.
    pub(super) data_size: Size,
    /// The size of the whole, if the user has set it. The data areas then take what room there is.
    pub(super) page: Option<Size>,
}

impl Scene {
    /// Keeps the panels with these `names` or letters, in that order.
    pub(super) fn choose(&mut self, names: &[String]) -> Result<()> {
        let letters = ('a'..='z').take(self.panels.len()).map(String::from);
        let mut known: Vec<(String, &Panel)> = letters.zip(&self.panels).collect();
        let all = self.panels.iter().chain(&self.spare);
        let named = all.filter(|panel| !panel.name.is_empty());
        known.splice(0..0, named.map(|panel| (panel.name.to_owned(), panel)));
        let choices: Vec<&str> = known.iter().map(|(name, _)| name.as_str()).collect();
        let choices = choices.join(", ");

        let mut chosen: Vec<&Panel> = Vec::new();
        for name in names {
            let Some(&(_, panel)) = known.iter().find(|(own, _)| own == name.trim()) else {
                bail!(
                    Input,
                    "this figure has no panel {}; choose from {choices}",
                    quoted(name)
                );
            };
            if chosen.iter().any(|&other| std::ptr::eq(other, panel)) {
                bail!(
                    Input,
                    "the panel {} is repeated; name each once",
                    quoted(name)
                );
            }
            chosen.push(panel);
        }
        if chosen.is_empty() {
            bail!(Input, "a figure needs a panel; choose from {choices}");
        }

        self.panels = chosen.into_iter().cloned().collect();
        self.spare.clear();
        (self.columns, self.data_size) = match self.arrangement {
            Some(arrangement) => arrangement(&self.panels),
            None => (self.columns.min(self.panels.len()), self.data_size),
        };
        Ok(())
    }

    /// What stands above panel number `index`: its title, after its letter if there are several.
    pub(super) fn caption(&self, index: usize) -> String {
        let title = &self.panels[index].title;
        match ('a'..='z').nth(index) {
            Some(letter) if self.panels.len() > 1 => format!("({letter}) {title}"),
            _ => title.clone(),
        }
    }
}
