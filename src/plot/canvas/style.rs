//! What a user may set on any figure: its title, the labels and limits of its axes, and its size.

use std::ops::RangeInclusive;
use std::str::FromStr;

use super::geometry::{PIXELS_PER_MILLIMETRE, Size};
use super::panel::Panel;
use super::scale::Scale;
use super::scene::Scene;
use crate::error::{bail, quoted};
use crate::{Error, Rational, Result};

/// The lengths that a side of a figure may have, in millimetres.
const SIDES: RangeInclusive<f64> = 20.0..=500.0;
/// The most characters of a title or a label.
const LONGEST_TEXT: usize = 300;

/// Changes to a figure, for [`Figure::styled`](super::Figure::styled). What is `None` stays as it is.
///
/// A label or a limit is for the first panel, and for each other that has the same quantity on that axis.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Style {
    /// The title, as plain text. It replaces that of a lone panel too. An empty one takes no room.
    pub title: Option<String>,
    /// The label of the horizontal axis.
    pub xlabel: Option<String>,
    /// The label of the vertical axis.
    pub ylabel: Option<String>,
    /// The ends of the horizontal axis.
    pub xlim: Option<Limits>,
    /// The ends of the vertical axis.
    pub ylim: Option<Limits>,
    /// The size of the whole figure. The letters keep theirs.
    pub size: Option<PageSize>,
    /// The panels to draw, in order: by their letters, or in the figure of a sweep by names such as `gap` and `plane`.
    pub panels: Option<Vec<String>>,
}

impl Style {
    /// Fails for what no figure can take, and so can be called before the work.
    pub fn check(&self) -> Result<()> {
        let texts = [
            ("--title", &self.title),
            ("--xlabel", &self.xlabel),
            ("--ylabel", &self.ylabel),
        ];
        for (option, text) in texts {
            let length = text.as_ref().map_or(0, |text| text.chars().count());
            if length > LONGEST_TEXT {
                bail!(
                    Input,
                    "{option} has {length} characters; shorten it to {LONGEST_TEXT}"
                );
            }
        }
        Ok(())
    }

    pub(super) fn apply(&self, scene: &mut Scene) -> Result<()> {
        self.check()?;
        if let Some(names) = &self.panels {
            scene.choose(names)?;
        }
        if let Some(title) = &self.title {
            scene.title = Some(title.clone());
            if let [only] = &mut scene.panels[..] {
                only.title.clear();
            }
        }

        let panels = &mut scene.panels;
        restyle(panels, |panel| &mut panel.x, &self.xlabel, self.xlim)
            .map_err(|error| error.at("--xlim"))?;
        restyle(panels, |panel| &mut panel.y, &self.ylabel, self.ylim)
            .map_err(|error| error.at("--ylim"))?;

        if let Some(PageSize { width, height }) = self.size {
            scene.page = Some(Size::new(
                width * PIXELS_PER_MILLIMETRE,
                height * PIXELS_PER_MILLIMETRE,
            ));
        }
        Ok(())
    }
}

/// Sets one `axis` of the first panel, and of those that have its quantity there.
///
/// Limits pass only to a scale of the same kind: 0 may end a linear axis, but no logarithmic one.
fn restyle(
    panels: &mut [Panel],
    axis: fn(&mut Panel) -> &mut Scale,
    label: &Option<String>,
    limits: Option<Limits>,
) -> Result<()> {
    let Some(first) = panels.first_mut().map(|panel| axis(panel).clone()) else {
        return Ok(());
    };

    for scale in panels.iter_mut().map(axis) {
        if scale.label != first.label {
            continue;
        }
        if let Some(label) = label {
            scale.label.clone_from(label);
        }
        if let Some(Limits { low, high }) = limits
            && scale.is_of_the_kind_of(&first)
        {
            scale.limit(low, high)?;
        }
    }
    Ok(())
}

/// The ends of an axis. They parse from `A:B`, as in `-1/2:3`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Limits {
    low: f64,
    high: f64,
}

impl Limits {
    /// Fails unless `low` is below `high`, by enough for an axis to tell them apart.
    pub fn new(low: f64, high: f64) -> Result<Self> {
        Scale::check_ends(low, high)?;
        Ok(Self { low, high })
    }
}

impl FromStr for Limits {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let Some((low, high)) = two_numbers(text, &[':']) else {
            bail!(
                Input,
                "{} is not two numbers A:B; write the limits like 0:2.5",
                quoted(text)
            );
        };
        Self::new(low, high)
    }
}

/// The width and the height of a figure in millimetres. They parse from `WIDTHxHEIGHT`, as in `120x80`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PageSize {
    width: f64,
    height: f64,
}

impl PageSize {
    /// Fails unless each side is from 20 to 500 mm.
    pub fn new(width: f64, height: f64) -> Result<Self> {
        if !SIDES.contains(&width) || !SIDES.contains(&height) {
            bail!(
                Input,
                "a figure cannot be {width:?} by {height:?} mm; give each side in millimetres, from {} to {}",
                SIDES.start(),
                SIDES.end()
            );
        }
        Ok(Self { width, height })
    }
}

impl FromStr for PageSize {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let Some((width, height)) = two_numbers(text, &['x', 'X', '×']) else {
            bail!(
                Input,
                "{} is not WIDTHxHEIGHT; write the size in millimetres, like 120x80",
                quoted(text)
            );
        };
        Self::new(width, height)
    }
}

fn two_numbers(text: &str, separators: &[char]) -> Option<(f64, f64)> {
    let number = |text: &str| Some(text.trim().parse::<Rational>().ok()?.to_f64());
    let (first, second) = text.split_once(separators)?;
    number(first).zip(number(second))
}
