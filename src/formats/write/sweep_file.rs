//! A sweep's table as a file that survives a kill, and can be resumed.

use std::path::Path;

use crate::analysis::Remark;
use crate::files::Target;
use crate::formats::{SweepTable, TableFormat};
use crate::sweep::{Partial, Run, Start};
use crate::{Progress, Result};

/// The partial file of a sweep, open and locked. `docs/files.md` describes it and its checkpoint.
#[derive(Debug)]
#[non_exhaustive]
pub struct SweepFile {
    /// That an unfinished sweep was set aside, and how to finish it.
    pub warnings: Vec<Remark>,
    /// That the sweep is resumed, and from where.
    pub notes: Vec<Remark>,
    target: Target,
    table: SweepTable,
    partial: Partial,
}

impl SweepFile {
    /// Opens the partial file of `target`, which must be no device or pipe, for a `run` that has not started.
    ///
    /// With `resume`, the run goes on from the checkpoint, which must be for the same sweep. Without, an
    /// unfinished sweep is set aside. No file that it writes may be one of the `inputs`.
    pub fn open(
        target: &Target,
        run: &mut Run,
        format: TableFormat,
        resume: bool,
        inputs: &[&Path],
    ) -> Result<Self> {
        let table = SweepTable::new(run, Some(format))?;
        let identity = run.identity(extension(format), table.names());
        let mut partial = Partial::open(target, &identity, resume, inputs)?;

        match partial.points() {
            0 => partial.append(&table.header(run)?, 0)?,
            written => run.skip(written),
        }

        let mut warnings = Vec::new();
        let mut notes = Vec::new();
        match &partial.start {
            Start::Afresh => {}
            Start::Resumed => {
                let message = match partial.points() {
                    1 => "resuming after 1 point".to_owned(),
                    points => format!("resuming after {points} points"),
                };
                notes.push(Remark::new("resumed", message));
            }
            Start::AfterSettingAside(name) => {
                let message = format!(
                    "an unfinished sweep was set aside; to finish it, run its command with --resume -o {name}"
                );
                warnings.push(Remark::new("set_aside", message));
            }
        }

        Ok(Self {
            warnings,
            notes,
            target: target.clone(),
            table,
            partial,
        })
    }

    /// Computes and writes the remaining points, and gives the file the name of its target.
    pub fn finish(mut self, run: &mut Run, progress: &Progress) -> Result<()> {
        self.table.stream(run, progress, |bytes, points| {
            self.partial.append(bytes, points)
        })?;
        self.partial.finish(self.table.footer(), &self.target)
    }
}

/// The name of a format in a checkpoint.
fn extension(format: TableFormat) -> &'static str {
    match format {
        TableFormat::Csv => "csv",
        TableFormat::Json => "json",
        TableFormat::Latex => "tex",
        TableFormat::Npy => "npy",
    }
}
