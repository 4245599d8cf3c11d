//! Tests that need other programs. `.ci/run` installs those and runs these with `--ignored`.

mod browser;
mod clients;
mod cluster;
mod exports;
#[path = "../harness/mod.rs"]
mod harness;
mod webdriver;
