//! The real binary, each run in a folder of its own.

mod all_values;
mod answers;
mod bad_input;
mod chains;
mod exact;
mod families;
mod figures;
mod files;
mod law_formulas;
mod memory;
mod pipes;
mod reading;
mod report;
mod resume;
mod seeds;
#[cfg(unix)]
mod signals;

use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use serde_json::Value;

const HGB: &str = env!("CARGO_BIN_EXE_hgb");

struct Folder(tempfile::TempDir);

impl Folder {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(HGB);
        // The help wraps to the terminal, and must not break its examples on a narrow one.
        command
            .args(arguments.split_whitespace())
            .current_dir(self.0.path())
            .env("COLUMNS", "80");
        command
    }

    /// Runs a line of `sh`, in which `$HGB` is the binary.
    #[cfg(unix)]
    fn shell(&self, line: &str) -> Output {
        Command::new("sh")
            .args(["-c", line])
            .env("HGB", HGB)
            .current_dir(self.0.path())
            .output()
            .unwrap()
    }

    #[track_caller]
    fn text(&self, arguments: &str) -> String {
        let output = self.command(arguments).output().unwrap();
        assert!(
            output.status.success(),
            "{arguments}: {}",
            String::from_utf8_lossy(&output.stderr)
        );
        String::from_utf8(output.stdout).unwrap()
    }

    #[track_caller]
    fn json(&self, arguments: &str) -> Value {
        serde_json::from_str(&self.text(&format!("{arguments} --json"))).unwrap()
    }

    #[track_caller]
    fn fails(&self, arguments: &str, code: i32, words: &str) {
        let output = self.command(arguments).output().unwrap();
        assert!(output.stdout.is_empty(), "{arguments}");
        assert_failure(&output, code, words);
    }

    fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), contents).unwrap();
    }

    #[track_caller]
    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// The names and contents of the files in a folder below this one, in order.
    fn files(&self, folder: &str) -> Vec<(String, Vec<u8>)> {
        let entries = std::fs::read_dir(self.path(folder))
            .unwrap()
            .map(Result::unwrap);
        let read = |entry: std::fs::DirEntry| {
            (
                entry.file_name().into_string().unwrap(),
                std::fs::read(entry.path()).unwrap(),
            )
        };
        let mut files: Vec<_> = entries
            .filter(|entry| entry.file_type().unwrap().is_file())
            .map(read)
            .collect();
        files.sort();
        files
    }

    fn names(&self) -> Vec<String> {
        self.files(".").into_iter().map(|file| file.0).collect()
    }
}

#[track_caller]
fn assert_failure(output: &Output, code: i32, words: &str) {
    let message = String::from_utf8_lossy(&output.stderr);
    assert_eq!(output.status.code(), Some(code), "{message}");
    assert!(
        message.contains(words),
        "{message:?} does not mention {words:?}"
    );
}
