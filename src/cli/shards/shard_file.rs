//! What one part says of itself: in the footer of a Parquet list, or as the JSON of a count.

use std::fs::File;
use std::io::{self, Read, Seek};
use std::path::Path;

use parquet::file::metadata::ParquetMetaDataReader;
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;

use num_bigint::BigUint;

use crate::catalogue::file::GENERATOR;
use crate::family::Shard;
use crate::render::raw_json;
use crate::runtime::excerpt;

/// A question may list a great many denominators.
const LONGEST_RESULT: u64 = 1 << 24;

/// Far more than a count for the greatest n has.
const MOST_DIGITS: usize = 1 << 17;

/// The JSON of `count`.
#[derive(Serialize, Deserialize)]
pub(crate) struct CountResult {
    count: Box<RawValue>,
    query: String,
    shard: String,
    verdict: String,
    generator: String,
}

impl CountResult {
    /// That of one shard among several, which is also how a whole part is known when it is read.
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
    /// The length of a list. A count has none until its parts are added up.
    pub rows: Option<BigUint>,
    /// The version that split a count. Another may split it in another way.
    pub generator: Option<String>,
}

pub(crate) struct ShardFile {
    pub job: Job,
    pub shard: Shard,
    pub count: BigUint,
}

impl ShardFile {
    pub fn is_named_like_one(path: &Path) -> bool {
        path.extension().is_some_and(|ending| ending == "parquet" || ending == "json")
    }

    /// The error says why the file is no whole part.
    pub fn read(path: &Path) -> Result<Self, String> {
        let unreadable = |error: io::Error| format!("it cannot be read: {error}");
        if !path.metadata().map_err(unreadable)?.is_file() {
            return Err("it is no plain file".into());
        }
        let (mut file, mut start) = (File::open(path).map_err(unreadable)?, Vec::new());
        file.by_ref().take(4).read_to_end(&mut start).map_err(unreadable)?;
        file.rewind().map_err(unreadable)?;
        match &start[..] {
            [] => Err("it is empty".into()),
            b"PAR1" => Self::of_footer(&file),
            _ => Self::of_result(file),
        }
    }

    fn of_result(file: File) -> Result<Self, String> {
        let result: CountResult =
            serde_json::from_reader(io::BufReader::new(file.take(LONGEST_RESULT)))
                .map_err(|_| "it is neither Parquet nor all that `count --format json` writes")?;
        let mut part = Self::new(&result.query, &result.shard, result.count.get())?;
        if !part.is_whole_by(&result.verdict, &CountResult::verdict_of(part.shard)) {
            return Err(only_some(&result.verdict));
        }
        part.job.generator = Some(result.generator);
        Ok(part)
    }

    fn of_footer(file: &File) -> Result<Self, String> {
        let footer = ParquetMetaDataReader::new()
            .parse_and_finish(file)
            .map_err(|_| "it is cut short, or its footer is damaged")?;
        let footer = footer.file_metadata();
        let value = |name: &str| {
            let mut pairs = footer.key_value_metadata().into_iter().flatten();
            let own = pairs.find(|pair| pair.key.strip_prefix("unitfrac.") == Some(name));
            own.and_then(|pair| pair.value.as_deref())
                .ok_or_else(|| format!("its footer has no unitfrac.{name}"))
        };
        let mut part = Self::new(value("query")?, value("shard")?, value("count")?)?;
        let (verdict, opening) = (value("verdict")?, format!("partial: shard {} of ", part.shard));
        let rows = verdict.strip_prefix(&opening).and_then(|rest| rest.strip_suffix(" solutions"));
        let rows = rows.map_or(Ok(part.count.clone()), number)?;
        if !part.is_whole_by(verdict, &format!("{opening}{rows} solutions")) {
            return Err(only_some(verdict));
        }
        let due = part.shard.positions(&rows);
        let (due, found) = (due.end - due.start, footer.num_rows());
        if part.count != due || BigUint::try_from(found).ok() != Some(due.clone()) {
            return Err(format!("it has {found} rows, where part {} has {due}", part.shard));
        }
        part.job.rows = Some(rows);
        Ok(part)
    }

    fn new(query: &str, shard: &str, count: &str) -> Result<Self, String> {
        let shard: Shard =
            shard.parse().map_err(|error: crate::runtime::Error| error.to_string())?;
        let query = query.strip_suffix(&format!(" --shard {shard}")).unwrap_or(query).to_owned();
        let job = Job { query, parts: shard.count(), rows: None, generator: None };
        Ok(Self { job, shard, count: number(count)? })
    }

    /// Whether nothing is left out but the other parts.
    fn is_whole_by(&self, verdict: &str, of_a_shard: &str) -> bool {
        verdict == of_a_shard || (self.shard == Shard::WHOLE && verdict.starts_with("complete:"))
    }
}

fn only_some(verdict: &str) -> String {
    format!("it says \"{}\"", excerpt(verdict))
}

fn number(digits: &str) -> Result<BigUint, String> {
    let number = Some(digits).filter(|digits| digits.len() <= MOST_DIGITS);
    number.and_then(|digits| digits.parse().ok()).ok_or(format!("{} is no count", excerpt(digits)))
}
