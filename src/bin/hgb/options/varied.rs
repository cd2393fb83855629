//! `--vary` on a model, on a matrix or on a family of files.

use std::path::{Path, PathBuf};

use hilbert_galton::sweep::{Axis, Request};
use hilbert_galton::{Error, Result};

use super::SourceOptions;

impl SourceOptions {
    /// The files that are read, where each of `vary` is `NAME=RANGE`.
    pub fn varied_files(&self, vary: &[String]) -> Result<Vec<PathBuf>> {
        let mut files = self.member_files(&self.sizes(vary)?);
        files.extend(self.files().into_iter().map(Path::to_owned));
        Ok(files)
    }

    /// The request that varies it so, and asks for nothing more.
    pub fn varied(&self, vary: &[String]) -> Result<Request> {
        let axes = self.axes(vary)?;
        let sizes = self.sizes(vary)?;
        let family = match (sizes.is_empty(), self.model.n) {
            (true, _) => None,
            (false, None) => self.family(sizes)?,
            (false, Some(_)) => {
                return Err(Error::Input(
                    "n is both given and varied; do one of the two".to_owned(),
                ));
            }
        };
        Ok(match family {
            Some(family) => Request::of_family(family, axes),
            None => match self.matrix()? {
                Some(matrix) => Request::of_matrix(matrix, axes),
                None => Request::new(self.model.spec()?, axes),
            },
        })
    }

    fn axes(&self, vary: &[String]) -> Result<Vec<Axis>> {
        let parse = if self.has_matrix() {
            Axis::parse_parameter
        } else {
            str::parse
        };
        let axis = |text: &String| parse(text).map_err(|error| error.at("--vary"));
        vary.iter().map(axis).collect()
    }

    /// The sizes that `vary` gives to a family of files.
    fn sizes(&self, vary: &[String]) -> Result<Vec<usize>> {
        if self.member_files(&[0]).is_empty() {
            return Ok(Vec::new());
        }
        let sizes: Result<Vec<_>> = self.axes(vary)?.iter().map(Axis::sizes).collect();
        Ok(sizes?.concat())
    }
}
