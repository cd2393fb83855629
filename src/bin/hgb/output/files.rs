//! `-o` and `--plot`: checked before the work, and put in place together after it.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use hilbert_galton::analysis::Answer;
use hilbert_galton::files::{Staged, Target, commit};
use hilbert_galton::formats::{MatrixFormat, TableFormat, TableWriter};
use hilbert_galton::plot::{Figure, Limits, PageSize, Style};
use hilbert_galton::sweep::Run;
use hilbert_galton::table::{Table, Tabular};
use hilbert_galton::{Error, Result};
use serde::Serialize;

use super::signals;

pub const TABLES: &[&str] = &["csv", "json", "tex"];
pub const TABLES_AND_NPY: &[&str] = &["csv", "json", "tex", "npy"];
const FIGURES: &[&str] = &["svg", "png", "pdf"];
const FIGURES_AND_PAGE: &[&str] = &["svg", "png", "pdf", "html"];
/// The formats that have no place for the inputs, which go to a sidecar file instead.
const WITH_SIDECAR: &[&str] = &["csv", "npy"];

#[derive(clap::Args)]
#[command(next_help_heading = "Files")]
pub struct OutputOptions {
    /// Write the data; the extension picks the format
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// Write the figure, as .svg, .png or .pdf. For a sweep of the eigenvalues, .html is a page with a slider
    #[arg(long, value_name = "FILE")]
    pub plot: Option<PathBuf>,
    #[command(flatten)]
    pub style: StyleOptions,
}

#[derive(Clone, Default, clap::Args)]
#[command(next_help_heading = "The figure")]
pub struct StyleOptions {
    /// The title, or '' for none [default: the model or the file]
    #[arg(long, value_name = "TEXT", requires = "plot")]
    title: Option<String>,
    /// The label of the horizontal axis
    #[arg(
        long,
        value_name = "TEXT",
        requires = "plot",
        allow_hyphen_values = true
    )]
    xlabel: Option<String>,
    /// The label of the vertical axis
    #[arg(
        long,
        value_name = "TEXT",
        requires = "plot",
        allow_hyphen_values = true
    )]
    ylabel: Option<String>,
    /// The ends of the horizontal axis
    #[arg(
        long,
        value_name = "A:B",
        requires = "plot",
        allow_hyphen_values = true
    )]
    xlim: Option<Limits>,
    /// The ends of the vertical axis
    #[arg(
        long,
        value_name = "A:B",
        requires = "plot",
        allow_hyphen_values = true
    )]
    ylim: Option<Limits>,
    /// The size in millimetres, as in 120x80
    #[arg(long, value_name = "WIDTHxHEIGHT", requires = "plot")]
    size: Option<PageSize>,
    /// The panels, by their letters. Those of a sweep have names too: gap, normalized-gap, real, imaginary, plane, verdict, ...
    #[arg(
        long,
        value_name = "NAME,...",
        value_delimiter = ',',
        requires = "plot"
    )]
    panels: Option<Vec<String>>,
}

impl StyleOptions {
    fn style(&self) -> Result<Style> {
        let mut style = Style::default();
        style.title = self.title.clone();
        style.xlabel = self.xlabel.clone();
        style.ylabel = self.ylabel.clone();
        style.xlim = self.xlim;
        style.ylim = self.ylim;
        style.size = self.size;
        style.panels = self.panels.clone();
        style.check()?;
        Ok(style)
    }
}

/// What the file beside a table says about it.
#[derive(Serialize)]
pub struct WithColumns<'a, T> {
    #[serde(flatten)]
    pub about: T,
    pub columns: Vec<&'a str>,
}

fn write_pretty(out: &mut dyn Write, json: &impl Serialize) -> Result<()> {
    serde_json::to_writer_pretty(&mut *out, json).map_err(io::Error::from)?;
    Ok(writeln!(out)?)
}

/// The files of one run.
pub struct Files {
    data: Option<OutputFile>,
    /// Where the inputs go, for a format that has no place for them.
    sidecar: Option<Target>,
    plot: Option<OutputFile>,
    style: Style,
    staged: Vec<Staged>,
    /// What the figure cannot show in its format.
    figure_warning: Option<String>,
}

/// A file that was asked for, and the extension that picks its format.
struct OutputFile {
    target: Target,
    extension: &'static str,
}

impl OutputFile {
    /// Refuses a path that has none of the `extensions`, or that [`Target::check`] refuses.
    fn check(path: &Path, extensions: &[&'static str], inputs: &[&Path]) -> Result<Self> {
        let given = path.extension().unwrap_or_default();
        let known = extensions
            .iter()
            .find(|extension| given.eq_ignore_ascii_case(extension));
        let Some(extension) = known else {
            return Err(Error::Input(format!(
                "{} has an unknown extension for this output; use .{}",
                path.display(),
                extensions.join(", .")
            )));
        };

        signals::clean_up_on_signals();
        let target = Target::check(path, inputs)?;
        Ok(Self { target, extension })
    }
}

impl OutputOptions {
    /// Checks both paths. The data may have one of the `extensions`.
    pub fn check(&self, extensions: &[&'static str], inputs: &[&Path]) -> Result<Files> {
        self.check_with(extensions, FIGURES, inputs)
    }

    /// The same, where the figure may be a page.
    pub fn check_with_page(&self, extensions: &[&'static str], inputs: &[&Path]) -> Result<Files> {
        self.check_with(extensions, FIGURES_AND_PAGE, inputs)
    }

    fn check_with(
        &self,
        extensions: &[&'static str],
        figures: &[&'static str],
        inputs: &[&Path],
    ) -> Result<Files> {
        let mut files = Files {
            data: None,
            sidecar: None,
            plot: None,
            style: self.style.style()?,
            staged: Vec::new(),
            figure_warning: None,
        };

        if let Some(path) = &self.output {
            let data = OutputFile::check(path, extensions, inputs)?;
            if WITH_SIDECAR.contains(&data.extension) && !data.target.is_special() {
                files.sidecar = Some(data.target.beside(".inputs.json", inputs)?);
            }
            files.data = Some(data);
        }
        if let Some(path) = &self.plot {
            files.plot = Some(OutputFile::check(path, figures, inputs)?);
        }
        Ok(files)
    }
}

impl Files {
    pub fn data(&self) -> Option<&Target> {
        self.data.as_ref().map(|data| &data.target)
    }

    pub fn has_plot(&self) -> bool {
        self.plot.is_some()
    }

    pub fn table_format(&self) -> Option<TableFormat> {
        Some(match self.data.as_ref()?.extension {
            "json" => TableFormat::Json,
            "tex" => TableFormat::Latex,
            "npy" => TableFormat::Npy,
            _ => TableFormat::Csv,
        })
    }

    pub fn matrix_format(&self) -> Option<MatrixFormat> {
        Some(match self.data.as_ref()?.extension {
            "npz" => MatrixFormat::Npz,
            "npy" => MatrixFormat::Npy,
            "csv" => MatrixFormat::Csv,
            "tex" => MatrixFormat::Latex,
            _ => MatrixFormat::MatrixMarket,
        })
    }

    /// Refuses a table that will have too many rows for its format.
    pub fn check_rows(&self, rows: u64) -> Result<()> {
        if let Some(format) = self.table_format() {
            TableWriter::new(format, Vec::new(), rows)?;
        }
        Ok(())
    }

    /// Writes the data with `write`, if there is an `-o`. `about` says where they came from.
    pub fn write(
        &mut self,
        about: &impl Serialize,
        write: impl FnOnce(&mut dyn Write) -> Result<()>,
    ) -> Result<()> {
        if let Some(data) = &self.data {
            self.staged.push(data.target.stage(write)?);
        }
        self.describe(about)
    }

    /// Writes `answer` as the data, if there is an `-o`.
    pub fn write_json(&mut self, answer: &impl Serialize) -> Result<()> {
        self.write(answer, |out| write_pretty(out, answer))
    }

    /// Writes `about` beside the data, if their format has no place for it.
    pub fn describe(&mut self, about: &impl Serialize) -> Result<()> {
        if let Some(sidecar) = &self.sidecar {
            let staged = sidecar.stage(|out| write_pretty(out, about))?;
            self.staged.push(staged);
        }
        Ok(())
    }

    /// Writes `answer` whole if `-o` is a JSON file, and else its table.
    pub fn json_or_table(&mut self, answer: &Answer<impl Serialize + Tabular>) -> Result<()> {
        match self.table_format() {
            Some(TableFormat::Json) => self.write_json(answer),
            _ => self.table(answer, &answer.result),
        }
    }

    /// Writes the table of `part`, which belongs to `answer`, if there is an `-o`.
    pub fn table<T>(&mut self, answer: &Answer<T>, part: &impl Tabular) -> Result<()> {
        if self.data.is_none() {
            return Ok(());
        }
        let table = match self.table_format() {
            Some(TableFormat::Latex) => part.printed_table(),
            _ => part.table(),
        };
        self.table_about(&answer.with(&table.about), &table)
    }

    /// Writes `table`, if there is an `-o`. `about` says where it came from.
    pub fn table_about(&mut self, about: &impl Serialize, table: &Table<'_>) -> Result<()> {
        let Some(format) = self.table_format() else {
            return Ok(());
        };
        let writer = TableWriter::new(format, table.columns.clone(), table.rows)?;
        let described = WithColumns {
            about,
            columns: writer.names(),
        };

        self.write(&described, |out| {
            out.write_all(&writer.header(table.key, about)?)?;

            let mut bytes = Vec::new();
            let mut index = 0;
            table.for_each_row(&mut |cells| {
                bytes.clear();
                writer.row(index, cells, &mut bytes);
                index += 1;
                Ok(out.write_all(&bytes)?)
            })?;

            Ok(out.write_all(writer.footer())?)
        })
    }

    /// Draws and writes the figure, if there is a `--plot`.
    pub fn plot(&mut self, draw: impl FnOnce() -> Result<Figure>) -> Result<()> {
        let Some(plot) = &self.plot else {
            return Ok(());
        };

        let figure = draw()?.styled(&self.style)?;
        let bytes = match plot.extension {
            "png" => figure.to_png()?,
            "pdf" => figure.to_pdf()?,
            _ => figure.svg().into(),
        };
        self.figure_warning = figure.glyph_warning().filter(|_| plot.extension != "svg");

        let staged = plot.target.stage(|out| Ok(out.write_all(&bytes)?))?;
        self.staged.push(staged);
        Ok(())
    }

    /// Whether the `--plot` is a page.
    fn has_page(&self) -> bool {
        self.plot
            .as_ref()
            .is_some_and(|plot| plot.extension == "html")
    }

    /// Fails before the work for a figure or a page that `run` cannot have.
    pub fn check_sweep_plot(&self, run: &Run) -> Result<()> {
        if self.has_page() {
            run.check_page(&self.style)
        } else {
            run.check_figure(&self.style)
        }
    }

    /// Writes the figure or the page of a sweep, if there is a `--plot`.
    pub fn plot_sweep(&mut self, run: &mut Run) -> Result<()> {
        match &self.plot {
            Some(plot) if self.has_page() => {
                let page = run.page(&self.style)?;
                let staged = plot
                    .target
                    .stage(|out| Ok(out.write_all(page.as_bytes())?))?;
                self.staged.push(staged);
                Ok(())
            }
            _ => self.plot(|| run.figure()),
        }
    }

    pub fn figure_warning(&self) -> Option<&str> {
        self.figure_warning.as_deref()
    }

    /// Gives the files their real names, and returns the line that says so.
    pub fn commit(self) -> Result<Option<String>> {
        commit(&self.staged)?;

        let plot = self.plot.as_ref().map(|plot| &plot.target);
        let names: Vec<String> = [self.data(), self.sidecar.as_ref(), plot]
            .into_iter()
            .flatten()
            .map(|target| target.name().display().to_string())
            .collect();
        if names.is_empty() {
            return Ok(None);
        }
        Ok(Some(format!("Wrote {}", names.join(", "))))
    }
}
