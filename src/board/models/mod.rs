//! The models that are built in. Each is one file here, and its name in this one.

mod hilbert_galton;
mod infinite_bin;

use std::str::FromStr;

use serde::{Serialize, Serializer};

use crate::error::{bail, quoted};
use crate::{Error, Result};

/// Which chain runs on the compositions of n.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Model {
    /// The n-ball projection Y of the Hilbert-Galton board: T_j at rate x_j.
    #[default]
    HilbertGalton,
    /// The infinite-bin model: T_{b−1} at rate x_{i−1}, where b is the bin of the i-th ball.
    InfiniteBin,
}

/// All that sets one model apart from the others. They share their states, and the moves T_j.
pub(crate) struct Definition {
    /// What users type.
    name: &'static str,
    /// Its name in a sentence, after "the".
    pub(crate) title: &'static str,
    /// How it works, in HTML, for the report.
    #[cfg_attr(not(feature = "plot"), expect(dead_code))]
    pub(crate) description: &'static str,
    /// For the state with this word, sets `moves[i]` to the j of the move T_j that the rate x_i drives.
    ///
    /// A j past the number of bins is an idle move.
    pub(crate) moves_of_rates: fn(word: u64, moves: &mut [u8]),
}

impl Model {
    /// All models.
    pub const ALL: &[Self] = &[Self::HilbertGalton, Self::InfiniteBin];

    pub(crate) fn definition(self) -> &'static Definition {
        match self {
            Self::HilbertGalton => &hilbert_galton::DEFINITION,
            Self::InfiniteBin => &infinite_bin::DEFINITION,
        }
    }

    /// The name that it parses from, such as `infinite-bin`.
    pub fn name(self) -> &'static str {
        self.definition().name
    }
}

impl Serialize for Model {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        serializer.serialize_str(self.name())
    }
}

impl FromStr for Model {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let names: Vec<&str> = Self::ALL.iter().map(|model| model.name()).collect();
        match names
            .iter()
            .position(|name| name.eq_ignore_ascii_case(text))
        {
            Some(index) => Ok(Self::ALL[index]),
            None => bail!(
                Input,
                "{} is not a model; choose {}",
                quoted(text),
                names.join(" or ")
            ),
        }
    }
}
