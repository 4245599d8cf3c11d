//! The native side of the Python functions that need no catalogue. `_computing.py` documents them,
//! and calls these with its keywords spelled as text. Each parses the [`Keywords`] into a filter,
//! and has [`Computed`] answer it on a worker thread.

use pyo3::prelude::*;

use super::integers::Natural;
use super::keywords::Keywords;
use super::solution::PySolution;
use super::stream::Stream;
use crate::family::{Advised, Equation, Family, K, Shard};
use crate::parse::{parse_k_candidate, parse_u64, read_solution};
use crate::runtime::Watch;
use crate::solution::{Record, Solution};
use crate::solve::{Computed, CountTable, Least, Statistic};
use crate::tree::Records;

/// Prepares the question for answering with no file. The default family is 2^a k^b with a ≤ 2.
fn computed(question: &Keywords, watch: &Watch) -> Advised<Computed> {
    Computed::new(&question.filter(Equation::default())?, watch)
}

#[pyfunction]
pub(super) fn count(py: Python<'_>, question: Keywords) -> PyResult<Natural> {
    question.run(py, |question, watch| {
        let shard = question.fields.parse("shard", str::parse)?.unwrap_or(Shard::WHOLE);
        Ok(Natural(computed(question, watch)?.count_of_shard(shard)?.0))
    })
}

/// A table for Python: each base k (`None` if the family fixes it) with its `(n, value)` pairs.
pub(super) type Columns = Vec<(Option<u32>, Vec<(u32, Natural)>)>;

pub(super) fn columns(table: &CountTable, family: Family) -> Columns {
    let values =
        |k| table.ns().iter().filter_map(move |&n| Some((n, Natural(table.get(k, n)?.clone()))));
    let key = |k: K| family.fixed_k().is_none().then_some(k.get());
    table.ks().iter().map(|&k| (key(k), values(k).collect())).collect()
}

#[pyfunction]
pub(super) fn table(py: Python<'_>, question: Keywords) -> PyResult<Columns> {
    question.run(py, |question, watch| {
        let statistic: Statistic = question.fields.choice("of")?.unwrap_or_default();
        let computed = computed(question, watch)?;
        Ok(columns(&computed.table(statistic)?, computed.filter.asked_family()))
    })
}

#[pyfunction]
pub(super) fn solutions(py: Python<'_>, question: Keywords) -> PyResult<Stream> {
    question.run(py, |question, watch| {
        let computed = computed(question, watch)?;
        let shard = question.fields.parse("shard", str::parse::<Shard>)?;
        let solutions = shard.map_or_else(|| computed.solutions(), |part| computed.shard(part))?;
        let records = Records::new(&computed, solutions, question.fields.switch("ids")?)?;
        Ok(Stream::new(records.unplaced(), question.fields.parse("limit", parse_u64)?, watch))
    })
}

#[pyfunction]
pub(super) fn find(py: Python<'_>, question: Keywords) -> PyResult<Option<PySolution>> {
    question.run(py, |question, watch| {
        let least: Option<Least> = question.fields.choice("least")?;
        let fallback = if question.fields.has("k") { Family::default() } else { Family::all() };
        let filter = question.filter(fallback.into())?.for_finding();
        Ok(Computed::new(&filter, watch)?.find(least)?.map(PySolution::from))
    })
}

#[pyfunction]
pub(super) fn sample(py: Python<'_>, question: Keywords) -> PyResult<Stream> {
    question.run(py, |question, watch| {
        let seed = question.fields.parse("seed", parse_u64)?.unwrap_or_default();
        let draws = computed(question, watch)?.sampler(seed)?;
        let records = draws.map(|solution| Ok(Record::without_ids(solution, None, 0)));
        Ok(Stream::new(records, question.fields.parse("count", parse_u64)?.or(Some(1)), watch))
    })
}

#[pyfunction]
pub(super) fn read(py: Python<'_>, text: String, question: Keywords) -> PyResult<PySolution> {
    question.run(py, move |asked, _| Ok(parse_solution(&text, asked, Equation::default())?.into()))
}

/// Parses and checks one solution. `fallback` supplies a family or target that no keyword names.
pub(super) fn parse_solution(
    text: &str,
    asked: &Keywords,
    fallback: Equation,
) -> Advised<Solution> {
    let equation = asked.equation(fallback)?;
    let k = asked.fields.parse("k", |text| equation.family.k(parse_k_candidate(text)?))?;
    read_solution(text, equation, k)?.into_unique()
}
