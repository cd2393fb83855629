//! What a figure shows, before it is laid out.

use super::geometry::Size;
use super::panel::Panel;

#[derive(Clone)]
pub(super) struct Scene {
    /// It stands above all panels.
    pub(super) title: Option<String>,
    pub(super) panels: Vec<Panel>,
    /// The panels in a row.
    pub(super) columns: usize,
    /// The data area of each panel.
    pub(super) data_size: Size,
    /// The size of the whole, if the user has set it. The data areas then take what room there is.
    pub(super) page: Option<Size>,
}

impl Scene {
    /// What stands above panel number `index`: its title, after its letter if there are several.
    pub(super) fn caption(&self, index: usize) -> String {
        let title = &self.panels[index].title;
        match ('a'..='z').nth(index) {
            Some(letter) if self.panels.len() > 1 => format!("({letter}) {title}"),
            _ => title.clone(),
        }
    }
}
