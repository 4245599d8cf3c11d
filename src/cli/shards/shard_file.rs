//! Reads one *part*: the output of `list` or `count` for one `--shard I/M`. A list is Parquet, with
//! its description in the footer, and a count is JSON. Both give their command, shard and count,
//! and a *verdict*, the sentence that says how complete they are. The rows are never read.

use std::fs::File;
use std::io::{self, Read, Seek};
use std::path::Path;

use num_bigint::BigUint;
use parquet::file::metadata::ParquetMetaDataReader;
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;

use crate::catalogue::file::GENERATOR;
use crate::family::Shard;
use crate::render::raw_json;
use crate::runtime::excerpt;

/// The most JSON that is read. It is large because the command may list very many denominators.
const MAX_JSON_BYTES: u64 = 1 << 24;

/// The longest count that is parsed, far longer than a count for the greatest n.
const MAX_COUNT_DIGITS: usize = 1 << 17;

/// The JSON that `count --format json` writes, and that `verify` reads back.
#[derive(Serialize, Deserialize)]
pub(crate) struct CountResult {
    pub count: Box<RawValue>,
    query: String,
    shard: String,
    verdict: String,
    generator: String,
}

impl CountResult {
    /// Returns the verdict of one shard of a count. A reader knows a complete part by this text.
    pub fn verdict_of(shard: Shard) -> String {
        format!("partial: shard {shard} of the work")
    }

    pub fn new(count: &BigUint, query: String, shard: Shard, verdict: String) -> io::Result<Self> {
        let generator = GENERATOR.into();
        Ok(Self { count: raw_json(count)?, query, shard: shard.to_string(), verdict, generator })
    }
}

/// What all the parts of one job have in common.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Job {
    /// The command, without its shard.
    pub query: String,
    pub parts: u32,
    /// The length of the whole list, or `None` for a count.
    pub rows: Option<BigUint>,
    /// The version that split a count, as another may split it differently. `None` for a list.
    pub generator: Option<String>,
}

/// A valid part: its job, which shard it is, and how many solutions it lists or counts.
pub(crate) struct ShardFile {
    pub job: Job,
    pub shard: Shard,
    pub count: BigUint,
}

impl ShardFile {
    pub fn has_shard_extension(path: &Path) -> bool {
        path.extension().is_some_and(|suffix| suffix == "parquet" || suffix == "json")
    }

    /// Reads a part, telling Parquet from JSON by its first bytes. The error says why the file is
    /// not a complete part.
    pub fn read(path: &Path) -> Result<Self, String> {
        let unreadable = |error: io::Error| format!("it cannot be read: {error}");
        if !path.metadata().map_err(unreadable)?.is_file() {
            return Err("it is no plain file".into());
        }
        let mut file = File::open(path).map_err(unreadable)?;
        let mut magic = Vec::new();
        file.by_ref().take(4).read_to_end(&mut magic).map_err(unreadable)?;
        file.rewind().map_err(unreadable)?;
        match &magic[..] {
            [] => Err("it is empty".into()),
            b"PAR1" => Self::from_parquet_footer(&file),
            _ => Self::from_count_json(file),
        }
    }

    fn from_count_json(file: File) -> Result<Self, String> {
        let json = io::BufReader::new(file.take(MAX_JSON_BYTES));
        let result: CountResult = serde_json::from_reader(json)
            .map_err(|_| "it is neither Parquet nor all that `count --format json` writes")?;
        let mut part = Self::new(&result.query, &result.shard, result.count.get())?;
        if !part.is_complete(&result.verdict, &CountResult::verdict_of(part.shard)) {
            return Err(incomplete_reason(&result.verdict));
        }
        part.job.generator = Some(result.generator);
        Ok(part)
    }

    fn from_parquet_footer(file: &File) -> Result<Self, String> {
        let footer = ParquetMetaDataReader::new()
            .parse_and_finish(file)
            .map_err(|_| "it is cut short, or its footer is damaged")?;
        let footer = footer.file_metadata();
        let value = |name: &str| {
            let mut pairs = footer.key_value_metadata().into_iter().flatten();
            let pair = pairs.find(|pair| pair.key.strip_prefix("unitfrac.") == Some(name));
            pair.and_then(|pair| pair.value.as_deref())
                .ok_or_else(|| format!("its footer has no unitfrac.{name}"))
        };
        let mut part = Self::new(value("query")?, value("shard")?, value("count")?)?;
        let verdict = value("verdict")?;
        // A shard's verdict has the length of the whole list. An unsplit list has its own count.
        let prefix = format!("partial: shard {} of ", part.shard);
        let rows = verdict.strip_prefix(&prefix).and_then(|rest| rest.strip_suffix(" solutions"));
        let rows = rows.map_or(Ok(part.count.clone()), parse_count)?;
        if !part.is_complete(verdict, &format!("{prefix}{rows} solutions")) {
            return Err(incomplete_reason(verdict));
        }
        let positions = part.shard.positions(&rows);
        let (expected, found) = (positions.end - positions.start, footer.num_rows());
        if part.count != expected || BigUint::try_from(found).ok() != Some(expected.clone()) {
            return Err(format!("it has {found} rows, where part {} has {expected}", part.shard));
        }
        part.job.rows = Some(rows);
        Ok(part)
    }

    fn new(query: &str, shard: &str, count: &str) -> Result<Self, String> {
        let shard = shard.parse::<Shard>().map_err(|error| error.to_string())?;
        let query = query.strip_suffix(&format!(" --shard {shard}")).unwrap_or(query).to_owned();
        let job = Job { query, parts: shard.count(), rows: None, generator: None };
        Ok(Self { job, shard, count: parse_count(count)? })
    }

    /// Whether `verdict` shows that the part has all of its shard, and was not cut short as by
    /// `--limit`. It must be `shard_verdict`, or for an unsplit job say "complete".
    fn is_complete(&self, verdict: &str, shard_verdict: &str) -> bool {
        verdict == shard_verdict || (self.shard == Shard::WHOLE && verdict.starts_with("complete:"))
    }
}

fn incomplete_reason(verdict: &str) -> String {
    format!("it says \"{}\"", excerpt(verdict))
}

fn parse_count(digits: &str) -> Result<BigUint, String> {
    let short = Some(digits).filter(|digits| digits.len() <= MAX_COUNT_DIGITS);
    short.and_then(|digits| digits.parse().ok()).ok_or(format!("{} is no count", excerpt(digits)))
}
