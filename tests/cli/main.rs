//! Tests of the real binary.

mod advice;
mod building;
mod changing_files;
mod checking;
mod computing;
mod coverage;
mod crash_points;
mod explorer;
mod family_files;
mod filters;
mod formats;
#[path = "../harness/mod.rs"]
mod harness;
mod interruption;
mod limits;
mod manual;
mod meaning;
mod numbering;
mod orders;
mod outputs;
mod parquet;
mod parts;
mod plain_files;
mod promises;
mod receiving;
mod sets;
mod sharing;
mod sql;
#[path = "../support/mod.rs"]
mod support;
mod trees;
mod verifying;

fn sorted<T: Ord>(mut items: Vec<T>) -> Vec<T> {
    items.sort();
    items
}

/// Every solution for `k` with at most `max_n` terms, from the plain search.
fn searched(k: u32, max_n: u32) -> Vec<Vec<u128>> {
    sorted((1..=max_n).flat_map(|n| support::search(k, n)).collect())
}
