//! A sweep's output while it grows: `FILE.partial`, and `FILE.checkpoint`, which says how much of
//! that is whole. `docs/files.md` has the format.

use std::fs::{self, File, OpenOptions};
use std::io::{self, Read, Seek, Write};
use std::path::Path;
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::run::Identity;
use crate::error::bail;
use crate::files::{self, Target};
use crate::{Error, Result};

const FORMAT_VERSION: u64 = 1;
/// The least time between two checkpoints. Each waits for the disk.
const INTERVAL: Duration = Duration::from_millis(500);
/// A longer file is no checkpoint.
const LONGEST_CHECKPOINT: u64 = 1 << 26;
/// The most unfinished sweeps that are kept beside one target.
const MOST_SET_ASIDE: u32 = 9_999;

#[derive(Debug, Serialize, Deserialize)]
struct Checkpoint {
    format_version: u64,
    /// All that the bytes depend on.
    sweep: Value,
    /// The points that are on disk, in the first `bytes` of the partial file, which have this `crc32`.
    points: u64,
    bytes: u64,
    crc32: u32,
}

/// How a partial file was opened.
#[derive(Debug)]
pub(crate) enum Start {
    Afresh,
    Resumed,
    /// Afresh, after an unfinished sweep was renamed. It can be finished under this name.
    AfterSettingAside(String),
}

#[derive(Debug)]
pub(crate) struct Partial {
    file: File,
    partial: Target,
    record: Target,
    state: Checkpoint,
    saved: Instant,
    pub(crate) start: Start,
}

impl Partial {
    /// Opens the partial file of `target` for the given `sweep`. With `resume` it goes on from the
    /// checkpoint, if there is one. Without, it sets an unfinished sweep aside and starts afresh.
    pub(crate) fn open(
        target: &Target,
        sweep: &Identity<'_>,
        resume: bool,
        inputs: &[&Path],
    ) -> Result<Self> {
        let partial = target.beside(".partial", inputs)?;
        let record = target.beside(".checkpoint", inputs)?;
        let mut file = open_locked(&partial)?;
        let mut state = Checkpoint {
            format_version: FORMAT_VERSION,
            sweep: serde_json::to_value(sweep).map_err(io::Error::from)?,
            points: 0,
            bytes: 0,
            crc32: 0,
        };

        let start = if file.metadata()?.len() == 0 {
            Start::Afresh
        } else if resume {
            state = stored(&record, &state.sweep, &file).map_err(|error| {
                error.at(format_args!("cannot resume {}", partial.name().display()))
            })?;
            Start::Resumed
        } else {
            drop(file);
            let name = set_aside(target, &partial, &record)?;
            file = open_locked(&partial)?;
            Start::AfterSettingAside(name)
        };

        file.set_len(state.bytes)
            .and_then(|()| file.seek(io::SeekFrom::End(0)))
            .map_err(|error| partial.blame(error))?;
        let mut opened = Self {
            file,
            partial,
            record,
            state,
            saved: Instant::now(),
            start,
        };
        opened.save()?;
        Ok(opened)
    }

    /// How many points are written.
    pub(crate) fn points(&self) -> u64 {
        self.state.points
    }

    /// Appends `bytes`, which complete `points` more points.
    pub(crate) fn append(&mut self, bytes: &[u8], points: u64) -> Result<()> {
        self.file
            .write_all(bytes)
            .map_err(|error| self.partial.blame(error))?;

        let mut checksum = crc32fast::Hasher::new_with_initial(self.state.crc32);
        checksum.update(bytes);
        self.state.crc32 = checksum.finalize();
        self.state.bytes += bytes.len() as u64;
        self.state.points += points;

        if points > 0 && self.saved.elapsed() >= INTERVAL {
            self.save()?;
        }
        Ok(())
    }

    /// The data reach the disk before the checkpoint that vouches for them.
    fn save(&mut self) -> Result<()> {
        self.file
            .sync_data()
            .map_err(|error| self.partial.blame(error))?;

        let json = serde_json::to_vec_pretty(&self.state).map_err(io::Error::from)?;
        let staged = self.record.stage(|out| Ok(out.write_all(&json)?))?;
        files::commit(&[staged])?;
        self.saved = Instant::now();
        Ok(())
    }

    /// Appends `footer`, and gives the file the name of `target`.
    pub(crate) fn finish(mut self, footer: &[u8], target: &Target) -> Result<()> {
        self.file
            .write_all(footer)
            .and_then(|()| self.file.sync_all())
            .map_err(|error| self.partial.blame(error))?;
        target.replace_with(&self.partial.path)?;
        fs::remove_file(&self.record.path).map_err(|error| self.record.blame(error))
    }
}

fn open_locked(partial: &Target) -> Result<File> {
    let file = OpenOptions::new()
        .read(true)
        .write(true)
        .create(true)
        .truncate(false)
        .open(&partial.path)
        .map_err(|error| partial.blame(error))?;

    // Some network file systems have no locks. That is no reason not to run.
    if let Err(fs::TryLockError::WouldBlock) = file.try_lock() {
        bail!(
            Input,
            "another sweep is writing {}; wait for it, or choose another -o",
            partial.name().display()
        );
    }
    Ok(file)
}

fn refusal(cause: impl std::fmt::Display) -> Error {
    Error::Input(format!("{cause}; leave --resume out to start afresh"))
}

/// The checkpoint in `record`, if it is for this `sweep` and `file` holds what it says.
fn stored(record: &Target, sweep: &Value, file: &File) -> Result<Checkpoint> {
    let state = read_checkpoint(record)?;
    // An option that is off may have no key, on either side.
    let sides = [sweep, &state.sweep]
        .into_iter()
        .filter_map(Value::as_object);
    for key in sides.flat_map(|side| side.keys()) {
        let (before, value) = (&state.sweep[key], &sweep[key]);
        if before != value && key == "matrix_crc32" {
            return Err(refusal(
                "the matrix has changed since it began. Restore the file",
            ));
        }
        if before != value {
            return Err(refusal(format_args!(
                "it comes from other inputs: '{key}' was {before}. Give the same inputs"
            )));
        }
    }

    let has_too_many_points = Some(state.points) > sweep["count"].as_u64();
    if has_too_many_points || checksum_of_start(file, state.bytes)? != Some(state.crc32) {
        return Err(refusal(
            "it is damaged: it does not hold what its checkpoint says",
        ));
    }
    Ok(state)
}

fn read_checkpoint(record: &Target) -> Result<Checkpoint> {
    let damaged = || {
        refusal(format_args!(
            "{} is missing or damaged",
            record.name().display()
        ))
    };
    let file = File::open(&record.path).map_err(|_| damaged())?;
    let reader = io::BufReader::new(file).take(LONGEST_CHECKPOINT);
    let value: Value = serde_json::from_reader(reader).map_err(|_| damaged())?;

    match value["format_version"].as_u64() {
        Some(version) if version != FORMAT_VERSION => Err(refusal(format_args!(
            "its format version is {version}, and this hgb knows {FORMAT_VERSION}. Use a newer hgb"
        ))),
        _ => serde_json::from_value(value).map_err(|_| damaged()),
    }
}

/// The CRC-32 of the first `bytes` of `file`. `None` if it is shorter.
fn checksum_of_start(file: &File, bytes: u64) -> Result<Option<u32>> {
    let mut checksum = crc32fast::Hasher::new();
    let mut rest = file.take(bytes);
    let mut buffer = vec![0; 1 << 16];
    while let count @ 1.. = rest.read(&mut buffer)? {
        checksum.update(&buffer[..count]);
    }
    Ok((rest.limit() == 0).then(|| checksum.finalize()))
}

/// Renames an unfinished sweep so that it can still be resumed, and returns the name for that.
fn set_aside(target: &Target, partial: &Target, record: &Target) -> Result<String> {
    let extension = target
        .name()
        .extension()
        .unwrap_or_default()
        .to_string_lossy();
    let named = |number: u32, suffix: &str| {
        target
            .name()
            .with_extension(format!("unfinished-{number}.{extension}{suffix}"))
    };
    let is_free = |&number: &u32| {
        ["", ".partial", ".checkpoint"]
            .iter()
            .all(|suffix| !named(number, suffix).exists())
    };
    let Some(number) = (1..=MOST_SET_ASIDE).find(is_free) else {
        bail!(
            Input,
            "too many unfinished sweeps lie beside {}; remove some",
            target.name().display()
        );
    };

    for (old, suffix) in [(partial, ".partial"), (record, ".checkpoint")] {
        if old.path.exists() {
            fs::rename(&old.path, named(number, suffix)).map_err(|error| old.blame(error))?;
        }
    }
    Ok(named(number, "").display().to_string())
}
