//! How much room each panel needs around its data, and where it then goes on the page.

use super::font::{width, wrap};
use super::geometry::{Point, Size};
use super::panel::Panel;
use super::scene::Scene;
use super::theme::{LARGE_TEXT, SMALL_TEXT, TEXT};
use super::ticks::Ticks;
use crate::Result;
use crate::error::bail;

/// The height of a title, or of a row of the legend.
pub(super) const LINE_HEIGHT: f64 = 19.0;
/// How far below the top of its margin the middle of the first such line lies.
pub(super) const FIRST_ROW: f64 = 16.0;
pub(super) const TICK_LENGTH: f64 = 4.5;
/// The space between the data area and its colour bar.
pub(super) const BAR_GAP: f64 = 10.0;
pub(super) const BAR_WIDTH: f64 = 12.0;
/// The width of a sample in the legend.
pub(super) const SAMPLE_WIDTH: f64 = 26.0;
/// The space between a sample and its name.
pub(super) const SAMPLE_GAP: f64 = 5.0;
/// The space between two entries of the legend.
const ENTRY_GAP: f64 = 14.0;
/// The space between a text and the edge of its panel's margin.
const EDGE_GAP: f64 = 6.0;
/// The least width and height of a data area on a page of the user's size.
const LEAST_SIDE: f64 = 40.0;
/// Margins change with the ticks and the legend, so the data areas are fitted to a page in rounds.
const MAX_FITTING_ROUNDS: usize = 12;

/// The room around a data area.
#[derive(Clone, Copy)]
pub(super) struct Margins {
    left: f64,
    top: f64,
    right: f64,
    bottom: f64,
}

/// Where an entry of the legend starts.
pub(super) struct LegendSlot {
    pub(super) row: usize,
    pub(super) indent: f64,
}

/// A panel with the size of its data area, and the ticks and legend that fit that size.
pub(super) struct PanelLayout<'a> {
    pub(super) panel: &'a Panel,
    pub(super) size: Size,
    /// The lines of its title.
    pub(super) caption: Vec<String>,
    pub(super) x_ticks: Ticks,
    pub(super) y_ticks: Ticks,
    /// Empty without a colour bar.
    pub(super) bar_ticks: Ticks,
    pub(super) legend: Vec<LegendSlot>,
}

impl<'a> PanelLayout<'a> {
    fn new(scene: &'a Scene, index: usize, size: Size) -> Self {
        // A page of no set size grows to hold a long title.
        let room = scene.page.map_or(f64::INFINITY, |_| size.width + EDGE_GAP);
        let panel = &scene.panels[index];
        let label_width = |text: &str| width(text, SMALL_TEXT) + 12.0;
        let label_height = |_: &str| 1.9 * SMALL_TEXT;
        let bar_ticks = match &panel.colour_bar {
            Some(bar) => bar.scale.ticks(size.height, label_height),
            None => Ticks::default(),
        };

        Self {
            panel,
            size,
            caption: wrap(&scene.caption(index), TEXT, room),
            x_ticks: panel.x.ticks(size.width, label_width),
            y_ticks: panel.y.ticks(size.height, label_height),
            bar_ticks,
            legend: wrap_legend(panel, size.width),
        }
    }

    /// How far the ticks and the label of the horizontal axis reach below it.
    pub(super) fn axis_depth(&self) -> f64 {
        if self.x_ticks.major.is_empty() {
            30.0
        } else {
            48.0
        }
    }

    fn margins(&self) -> Margins {
        let legend_rows = self.legend.last().map_or(0, |last| last.row + 1);

        let colour_bar = if self.panel.colour_bar.is_some() {
            BAR_GAP + BAR_WIDTH + TICK_LENGTH + 4.0 + self.bar_ticks.widest_text() + 30.0
        } else {
            0.0
        };
        let caption = self.caption.iter().map(|line| width(line, TEXT));
        let legend = self
            .panel
            .legend
            .iter()
            .map(|entry| entry_width(&entry.name));
        let text_overhang = caption.chain(legend).fold(0.0, f64::max) + EDGE_GAP - self.size.width;
        let tick_overhang = 0.5 * self.x_ticks.widest_text() + 10.0;

        let overhang =
            |ticks: &Ticks, axis: f64| 0.5 * (width(&ticks.label, TEXT) - axis) + EDGE_GAP;
        let x_overhang = overhang(&self.x_ticks, self.size.width);
        let y_overhang = overhang(&self.y_ticks, self.size.height);
        let rows = self.caption.len() + legend_rows;

        Margins {
            left: x_overhang.max(self.y_ticks.widest_text() + 38.0),
            top: y_overhang.max(12.0 + LINE_HEIGHT * rows as f64),
            right: x_overhang
                .max(colour_bar)
                .max(text_overhang)
                .max(tick_overhang),
            bottom: y_overhang.max(self.axis_depth()),
        }
    }
}

fn entry_width(name: &str) -> f64 {
    SAMPLE_WIDTH + SAMPLE_GAP + width(name, SMALL_TEXT)
}

/// Sets the entries of the legend in rows, as words are set in lines.
fn wrap_legend(panel: &Panel, row_width: f64) -> Vec<LegendSlot> {
    let mut slots = Vec::new();
    let mut row = 0;
    let mut indent = 0.0;

    for entry in &panel.legend {
        let length = entry_width(&entry.name);
        if indent > 0.0 && indent + length > row_width {
            row += 1;
            indent = 0.0;
        }
        slots.push(LegendSlot { row, indent });
        indent += length + ENTRY_GAP;
    }
    slots
}

/// Where a panel stands on the page.
#[derive(Clone, Copy)]
pub(super) struct Position {
    /// The upper left corner of its data area.
    pub(super) origin: Point,
    /// How far above that its row begins. The titles of a row stand level.
    pub(super) headroom: f64,
}

/// Panels in rows and columns, with their data areas aligned.
pub(super) struct PageLayout<'a> {
    pub(super) panels: Vec<PanelLayout<'a>>,
    /// The lines of the figure's title.
    pub(super) title: Vec<String>,
    margins: Vec<Margins>,
    pub(super) columns: usize,
    data_size: Size,
    /// The size that the user has set.
    page: Option<Size>,
}

impl<'a> PageLayout<'a> {
    /// Fails if the scene does not fit the page that the user has set.
    pub(super) fn new(scene: &'a Scene) -> Result<Self> {
        let Some(page) = scene.page else {
            return Ok(Self::with(scene, scene.columns, scene.data_size));
        };

        // The number of columns that shrinks the panels least.
        let scale = |layout: &Self| least_ratio(layout.data_size, scene.data_size);
        let fitting =
            (1..=scene.panels.len()).filter_map(|columns| Self::fitted(scene, columns, page));
        match fitting.max_by(|a, b| scale(a).total_cmp(&scale(b))) {
            Some(layout) => Ok(layout),
            None => bail!(
                Input,
                "the figure's labels leave no room for its data at this size; give a larger --size"
            ),
        }
    }

    fn with(scene: &'a Scene, columns: usize, data_size: Size) -> Self {
        let panels: Vec<_> = (0..scene.panels.len())
            .map(|index| PanelLayout::new(scene, index, data_size))
            .collect();
        let mut layout = Self {
            margins: panels.iter().map(PanelLayout::margins).collect(),
            panels,
            title: Vec::new(),
            columns,
            data_size,
            page: scene.page,
        };

        let room = layout.size().width - layout.title_start().x - EDGE_GAP;
        layout.title = wrap(scene.title.as_deref().unwrap_or_default(), LARGE_TEXT, room);
        layout
    }

    /// With the largest data areas that fit the `page` in so many `columns`, if any do.
    fn fitted(scene: &'a Scene, columns: usize, page: Size) -> Option<Self> {
        let rows = scene.panels.len().div_ceil(columns);
        let mut size = Size::new(page.width / columns as f64, page.height / rows as f64);

        for _ in 0..MAX_FITTING_ROUNDS {
            if scene.panels.iter().all(Panel::keeps_its_shape) {
                let Size { width, height } = scene.data_size;
                let scale = least_ratio(size, scene.data_size);
                size = Size::new(scale * width, scale * height);
            }
            if size.width.min(size.height) < LEAST_SIDE {
                return None;
            }

            let layout = Self::with(scene, columns, size);
            let used = layout.used();
            if used.width <= page.width && used.height <= page.height {
                return Some(layout);
            }
            size.width -= ((used.width - page.width).max(0.0) / columns as f64).ceil();
            size.height -= ((used.height - page.height).max(0.0) / rows as f64).ceil();
        }
        None
    }

    /// The size of all that is on the page.
    fn used(&self) -> Size {
        let rows = self.panels.len().div_ceil(self.columns);
        Size::new(self.column_start(self.columns), self.row_start(rows))
    }

    /// The size of the page: the user's, or else what it needs, in whole pixels.
    pub(super) fn size(&self) -> Size {
        let Size { width, height } = self.used();
        self.page.unwrap_or(Size::new(width.ceil(), height.ceil()))
    }

    /// Where the first line of the title starts, in line with the first panel.
    pub(super) fn title_start(&self) -> Point {
        Point::new(self.column_margin(0, |margins| margins.left), FIRST_ROW)
    }

    pub(super) fn position(&self, index: usize) -> Position {
        let row = index / self.columns;
        let column = index % self.columns;
        let indent = self.column_margin(column, |margins| margins.left);
        let headroom = self.row_margin(row, |margins| margins.top);

        let origin = Point::new(
            self.column_start(column) + indent,
            self.row_start(row) + headroom,
        );
        Position { origin, headroom }
    }

    fn column_start(&self, column: usize) -> f64 {
        let width = |column: usize| {
            let left = self.column_margin(column, |margins| margins.left);
            let right = self.column_margin(column, |margins| margins.right);
            left + self.data_size.width + right
        };
        (0..column).map(width).sum()
    }

    fn row_start(&self, row: usize) -> f64 {
        let height = |row: usize| {
            let top = self.row_margin(row, |margins| margins.top);
            let bottom = self.row_margin(row, |margins| margins.bottom);
            top + self.data_size.height + bottom
        };
        LINE_HEIGHT * self.title.len() as f64 + (0..row).map(height).sum::<f64>()
    }

    /// The largest margin on one `side` of the panels in `column`.
    fn column_margin(&self, column: usize, side: fn(&Margins) -> f64) -> f64 {
        let in_column = self.margins.iter().skip(column).step_by(self.columns);
        in_column.map(side).fold(0.0, f64::max)
    }

    /// The largest margin on one `side` of the panels in `row`.
    fn row_margin(&self, row: usize, side: fn(&Margins) -> f64) -> f64 {
        let in_row = self
            .margins
            .iter()
            .skip(row * self.columns)
            .take(self.columns);
        in_row.map(side).fold(0.0, f64::max)
    }
}

/// By how much `other` can be scaled and still fit in `size`.
fn least_ratio(size: Size, other: Size) -> f64 {
    (size.width / other.width).min(size.height / other.height)
}
