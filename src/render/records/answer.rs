//! A catalogue's answer as a list.

use std::io::Write;

use super::extent::Extent;
use super::format::RecordFormat;
use super::writer::RecordWriter;
use crate::render::Provenance;
use crate::render::command_line::{command_line, filter_flags};
use crate::{Answer, Result};

impl Provenance {
    /// For a list of `matches` records, of which at most `limit` are written.
    pub fn of_list(
        query: String,
        matches: num_bigint::BigUint,
        limit: Option<u64>,
        verdict: String,
    ) -> Self {
        match limit.filter(|&limit| matches > limit.into()) {
            None => Self { query, count: matches.to_string(), verdict },
            Some(limit) => Self {
                query: format!("{query} --limit {limit}"),
                count: limit.to_string(),
                verdict: match verdict.strip_prefix("partial: ") {
                    Some(why) => format!("partial: the first {limit} of {matches} matches; {why}"),
                    None => format!("partial: the first {limit} of {matches} matches"),
                },
            },
        }
    }
}

impl<'a> RecordWriter<'a> {
    pub fn for_answer(
        out: &'a mut dyn Write,
        answer: &Answer,
        format: RecordFormat,
        limit: Option<u64>,
    ) -> Result<Self> {
        Self::new(out, format, || {
            let query = command_line("list", &filter_flags(answer.filter()), None);
            let verdict = answer.coverage().to_string();
            Ok(Provenance::of_list(query, answer.count()?.into(), limit, verdict))
        })?
        .within(|| Extent::of_answer(answer))
    }

    /// Writes the answer and ends the list. Says whether `limit` cut it short.
    pub fn write_answer(mut self, answer: &Answer, limit: Option<u64>) -> Result<bool> {
        let mut is_cut = false;
        answer.for_each(limit.map(|limit| limit.saturating_add(1)), |record| {
            is_cut = Some(self.written) == limit;
            if is_cut { Ok(()) } else { self.write(record) }
        })?;
        self.finish().map(|()| is_cut)
    }
}
