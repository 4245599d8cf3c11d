//! The formats of a list of solutions.

use crate::parse::Choice;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum RecordFormat {
    #[default]
    Text,
    Csv,
    Json,
    Jsonl,
    Latex,
    Gp,
    Sage,
    Parquet,
}

impl Choice for RecordFormat {
    const WORDS: &[(Self, &[&str])] = &[
        (Self::Text, &["text"]),
        (Self::Csv, &["csv"]),
        (Self::Json, &["json"]),
        (Self::Jsonl, &["jsonl"]),
        (Self::Latex, &["latex", "tex"]),
        (Self::Gp, &["gp", "pari"]),
        (Self::Sage, &["sage", "python"]),
        (Self::Parquet, &["parquet"]),
    ];
}

impl RecordFormat {
    /// Its name for people.
    pub fn label(self) -> &'static str {
        self.describe().0
    }

    pub fn extension(self) -> &'static str {
        self.describe().1
    }

    pub fn media_type(self) -> &'static str {
        self.describe().2
    }

    fn describe(self) -> (&'static str, &'static str, &'static str) {
        match self {
            Self::Text => ("Text", "txt", "text/plain; charset=utf-8"),
            Self::Csv => ("CSV", "csv", "text/csv"),
            Self::Json => ("JSON", "json", "application/json"),
            Self::Jsonl => ("JSON lines", "jsonl", "application/jsonl"),
            Self::Latex => ("LaTeX", "tex", "application/x-tex"),
            Self::Gp => ("PARI/GP", "gp", "application/octet-stream"),
            Self::Sage => ("Sage", "sage", "application/octet-stream"),
            Self::Parquet => ("Parquet", "parquet", "application/vnd.apache.parquet"),
        }
    }

    pub(super) fn has_move_and_depth(self) -> bool {
        matches!(self, Self::Csv | Self::Json | Self::Jsonl | Self::Parquet)
    }
}
