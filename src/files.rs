//! Files that are written beside their target and then renamed, so that a target is always whole.

use std::fs::{self, File, OpenOptions};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use tempfile::{NamedTempFile, TempPath};

use crate::{Error, Result};

const BUFFER_BYTES: usize = 1 << 18;
/// The longest chain of symbolic links that is followed, as in Linux.
const MAX_LINKS: usize = 40;

/// The temporary files that exist now. An interrupt waits while the guard is held.
fn unfinished() -> MutexGuard<'static, Vec<PathBuf>> {
    static UNFINISHED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// For a process that is being interrupted: removes all temporary files, and calls `end` before another is made.
pub fn abandon(end: impl FnOnce()) {
    let paths = unfinished();
    for path in paths.iter() {
        let _ = fs::remove_file(path);
    }
    end();
}

/// A path that has been found writable.
#[derive(Clone, Debug)]
pub struct Target {
    /// As the user gave it.
    name: PathBuf,
    /// With symbolic links followed, so that a link stays one.
    pub(crate) path: PathBuf,
    is_special: bool,
}

/// A whole file that waits for [`commit`]. Dropping it removes it.
#[doc(hidden)]
#[derive(Debug)]
pub struct Staged {
    temporary: Option<TempPath>,
    target: Target,
}

impl Target {
    /// Refuses a path that cannot be written, or that is one of the `inputs`.
    pub fn check(name: &Path, inputs: &[&Path]) -> Result<Self> {
        let refusal = |cause: &dyn std::fmt::Display| {
            Error::Input(format!(
                "cannot write {}: {cause}; choose another path",
                name.display()
            ))
        };

        let path = resolve(name);
        let is_input = |input: &&Path| fs::canonicalize(input).is_ok_and(|input| input == path);
        if inputs.iter().any(is_input) {
            return Err(refusal(&"it is also an input"));
        }

        let is_special = match fs::metadata(&path) {
            Ok(found) if found.is_dir() => return Err(refusal(&"it is a folder")),
            Ok(found) => !found.is_file() || links_from(name).any(|link| is_descriptor(&link)),
            Err(error) if error.kind() == ErrorKind::NotFound => false,
            Err(error) => return Err(refusal(&error)),
        };

        let target = Self {
            name: name.to_owned(),
            path,
            is_special,
        };
        if !is_special {
            target.probe().map_err(|cause| refusal(&cause))?;
        }
        Ok(target)
    }

    /// The path as it was given.
    pub fn name(&self) -> &Path {
        &self.name
    }

    /// Whether it is a device, a pipe or an open descriptor, which cannot be replaced and is written directly.
    pub fn is_special(&self) -> bool {
        self.is_special
    }

    /// Tries whether an old file may be changed and a new one made, and says why not.
    fn probe(&self) -> std::result::Result<(), String> {
        if self.path.exists() {
            let opened = OpenOptions::new().append(true).open(&self.path);
            opened.map_err(|error| error.to_string())?;
        }

        let _uninterrupted = unfinished();
        match self.temporary().map(drop) {
            Ok(()) => Ok(()),
            Err(error) if error.kind() == ErrorKind::NotFound => {
                Err("its folder does not exist".to_owned())
            }
            Err(error) => Err(error.kind().to_string()),
        }
    }

    /// The target whose name is this one's and `suffix`.
    #[doc(hidden)]
    pub fn beside(&self, suffix: &str, inputs: &[&Path]) -> Result<Self> {
        let mut name = self.name.clone().into_os_string();
        name.push(suffix);
        Self::check(name.as_ref(), inputs)
    }

    fn temporary(&self) -> io::Result<NamedTempFile> {
        // Made by hand, the file gets the permissions of any new one, rather than private ones.
        tempfile::Builder::new()
            .prefix(".hgb-")
            .suffix(".tmp")
            .make_in(folder_of(&self.path), |path| File::create_new(path))
    }

    /// Says which file an error is about.
    pub(crate) fn blame(&self, error: impl Into<Error>) -> Error {
        let error: Error = error.into();
        error.at(format_args!("cannot write {}", self.name.display()))
    }

    /// Writes the whole file to disk under a temporary name. A special file is written directly.
    #[doc(hidden)]
    pub fn stage(&self, write: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<Staged> {
        let staged = if self.is_special {
            self.write_directly(write)
        } else {
            self.write_temporary(write)
        };
        staged.map_err(|error| match error {
            Error::Io(_) => self.blame(error),
            other => other,
        })
    }

    fn write_directly(&self, write: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<Staged> {
        let file = match standard_stream_at(&self.name) {
            Some(stream) => stream,
            None => OpenOptions::new().append(true).open(&self.name)?,
        };
        write_buffered(&file, write)?;
        Ok(Staged {
            temporary: None,
            target: self.clone(),
        })
    }

    fn write_temporary(&self, write: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<Staged> {
        // No interrupt comes between making the file and listing it.
        let mut unfinished = unfinished();
        let (file, path) = self.temporary()?.into_parts();
        unfinished.push(path.to_path_buf());
        drop(unfinished);

        let staged = Staged {
            temporary: Some(path),
            target: self.clone(),
        };
        write_buffered(&file, write)?;
        file.sync_all()?;
        Ok(staged)
    }

    /// Puts the finished file at `from` in this target's place, with the permissions of the old one.
    pub(crate) fn replace_with(&self, from: &Path) -> Result<()> {
        if let Ok(old) = fs::metadata(&self.path) {
            // Some file systems have no permissions to keep.
            let _ = fs::set_permissions(from, old.permissions());
        }
        fs::rename(from, &self.path)
            .and_then(|()| sync_folder(folder_of(&self.path)))
            .map_err(|error| self.blame(error))
    }
}

impl Drop for Staged {
    fn drop(&mut self) {
        if let Some(temporary) = self.temporary.take() {
            let path = temporary.to_path_buf();
            drop(temporary);
            unfinished().retain(|other| *other != path);
        }
    }
}

/// Gives all the files their real names. An interrupt waits until that is done.
#[doc(hidden)]
pub fn commit(files: &[Staged]) -> Result<()> {
    let _uninterrupted = (!files.is_empty()).then(unfinished);
    for file in files {
        if let Some(temporary) = &file.temporary {
            file.target.replace_with(temporary)?;
        }
    }
    Ok(())
}

/// `name` with symbolic links followed, also to a file that does not exist yet.
fn resolve(name: &Path) -> PathBuf {
    fs::canonicalize(name)
        .ok()
        .or_else(|| links_from(name).last())
        .unwrap_or_else(|| name.to_owned())
}

/// `name`, and each path that it leads to through symbolic links.
fn links_from(name: &Path) -> impl Iterator<Item = PathBuf> {
    let follow = |link: &PathBuf| Some(folder_of(link).join(fs::read_link(link).ok()?));
    std::iter::successors(Some(name.to_owned()), follow).take(MAX_LINKS)
}

/// Whether `path` stands for a file that a process has open, as `/dev/stdout` leads to one.
fn is_descriptor(path: &Path) -> bool {
    fs::canonicalize(folder_of(path)).is_ok_and(|folder| {
        folder == Path::new("/dev/fd") || (folder.starts_with("/proc") && folder.ends_with("fd"))
    })
}

/// Standard output or standard error, if it is the file at `path`. Opened anew, that file would
/// have a position of its own, and what is printed later would overwrite what was written.
#[cfg(unix)]
fn standard_stream_at(path: &Path) -> Option<File> {
    use std::os::fd::AsFd;
    use std::os::unix::fs::MetadataExt;

    let wanted = fs::metadata(path).ok()?;
    let is_wanted = |stream: &File| {
        let found = stream.metadata();
        found.is_ok_and(|found| found.dev() == wanted.dev() && found.ino() == wanted.ino())
    };

    [io::stdout().as_fd(), io::stderr().as_fd()]
        .into_iter()
        .filter_map(|descriptor| descriptor.try_clone_to_owned().ok())
        .map(File::from)
        .find(is_wanted)
}

#[cfg(not(unix))]
fn standard_stream_at(_path: &Path) -> Option<File> {
    None
}

fn folder_of(path: &Path) -> &Path {
    match path.parent() {
        Some(folder) if !folder.as_os_str().is_empty() => folder,
        _ => Path::new("."),
    }
}

/// Waits until the names in `folder` are on disk. Until then, a power cut can undo a rename.
fn sync_folder(folder: &Path) -> io::Result<()> {
    let synced = File::open(folder).and_then(|folder| folder.sync_all());
    match synced.as_ref().map_err(io::Error::kind) {
        // Not every folder can be opened, and not every file system can sync one.
        Err(ErrorKind::PermissionDenied | ErrorKind::InvalidInput | ErrorKind::Unsupported) => {
            Ok(())
        }
        _ => synced,
    }
}

fn write_buffered(file: &File, write: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
    let mut out = BufWriter::with_capacity(BUFFER_BYTES, file);
    write(&mut out)?;
    Ok(out.flush()?)
}
