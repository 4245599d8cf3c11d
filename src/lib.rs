//! The solutions of 1/x₁ + … + 1/xₙ = 1 in which every denominator is 2ᵃkᵇ with a ≤ 2.
//!
//! [Louwsma's paper](https://arxiv.org/abs/2402.09515) shows that for each [`K`] they form a
//! tree, grown from 1/1 by five moves. This crate walks that tree, counts it exactly, and keeps
//! it in an SQLite catalogue. One [`Filter`] describes a question for all three uses.
//!
//! # Walk
//!
//! [`Solutions`] streams the matches of a filter, with no file. A [`Solution`] knows its parent
//! and children.
//!
//! ```
//! use unitfrac::{Filter, K, Solution, Solutions};
//!
//! let filter = Filter::new().k([K::new(3)?]).n([4]).distinct();
//! let found: Vec<String> = Solutions::new(&filter)?.map(|r| r.solution.to_string()).collect();
//! assert_eq!(found, ["1/2 + 1/3 + 1/9 + 1/18", "1/2 + 1/4 + 1/6 + 1/12"]);
//!
//! let (by, parent) = Solution::parse("2 3 9 18", None)?.parent().unwrap();
//! assert_eq!((by.id(), parent.to_string()), (4, "1/2 + 1/3 + 1/6".to_owned()));
//! # Ok::<(), unitfrac::Error>(())
//! ```
//!
//! # Count
//!
//! [`count`] and [`table`] enumerate nothing, so they reach far past any walk. [`Sampler`] draws
//! uniformly from the solutions with n terms, and [`witness`] constructs one that uses k, where
//! the paper's theorem says that there is one.
//!
//! ```
//! use unitfrac::{Filter, K};
//!
//! let count = unitfrac::count(&Filter::new().k([K::new(3)?]).n([50]))?;
//! assert_eq!(count.to_string(), "100123640994198266392273");
//! # Ok::<(), unitfrac::Error>(())
//! ```
//!
//! # Other families
//!
//! A [`Family`] names other denominators: any product of powers, with or without caps. Put it in
//! the filter, and everything above takes it. The answers are exact, with no cut-off, and a
//! question too large for memory is an [`Error::Limit`].
//!
//! ```
//! use unitfrac::{Family, Filter, Sampler, Solutions};
//!
//! let odd = Filter::new().family(Family::primes([3, 5, 7])?).distinct();
//! assert_eq!(unitfrac::count(&odd.clone().n([11]))?, 17u32.into());
//! assert_eq!(Solutions::new(&odd.clone().under(1000))?.count(), 4074);
//!
//! let drawn = Sampler::matching(&odd.clone().n([13]).contains(105), 1)?.next().unwrap();
//! assert!(drawn.denominators().contains(&105u32.into()));
//!
//! // One solution is far easier to find than their number.
//! assert!(unitfrac::exists(&odd.n([51]))?.is_some());
//!
//! // Where the last base is the letter k, the family checks its values.
//! let wider: Family = "2^a k^b, a<=5".parse()?;
//! let filter = Filter::new().family(wider).k([wider.k(3)?]).n([8]);
//! assert_eq!(unitfrac::count(&filter)?, 6426u32.into());
//! # Ok::<(), unitfrac::Error>(())
//! ```
//!
//! # Any denominators, any target
//!
//! A family may also be a set, and a [`Target`] is any positive rational. Solutions in a set, or
//! with a target other than 1, are *plain*: they have no tree, and are just their denominators.
//! [`find`] gives one match, or a proved optimum. A [`Build`] takes a set and a target too.
//!
//! ```
//! use unitfrac::{Filter, Least, Target};
//!
//! let all = Filter::new().family("all".parse()?);
//! assert_eq!(unitfrac::count(&all.n([6]))?, 3462u32.into());
//!
//! let squares = Filter::new().family("squares 4..6400".parse()?).target(Target::new(1, 2)?);
//! assert_eq!(unitfrac::count(&squares.distinct())?, 301u32.into());
//!
//! // With another target and no family, the denominators are all integers.
//! let hard = Filter::new().target("732/733".parse()?).distinct();
//! assert_eq!(unitfrac::find(&hard, Some(Least::Terms))?.unwrap().n(), 7);
//! # Ok::<(), unitfrac::Error>(())
//! ```
//!
//! # Build and query
//!
//! [`Build`] writes a catalogue, and [`Catalogue`] reads one. An [`Answer`] says whether it is the
//! whole answer, and a question that the file cannot answer is an error, never a 0.
//!
//! ```
//! use unitfrac::{Build, Catalogue, Error, Filter, K};
//! # let folder = tempfile::tempdir()?;
//! # let path = folder.path().join("catalogue.sqlite");
//!
//! let k = K::new(3)?;
//! Build::new().k([k]).max_n(8).run(&path)?;
//! let catalogue = Catalogue::open(&path)?;
//! assert!(catalogue.verify()?.is_sound());
//!
//! let answer = catalogue.ask(&Filter::new().k([k]).distinct().under(100))?;
//! assert_eq!(answer.count()?, 16);
//! assert!(answer.coverage().is_complete());
//! for record in answer {
//!     let record = record?;
//!     println!("{:?}: {}", record.id, record.solution);
//! }
//!
//! assert!(matches!(catalogue.ask(&Filter::new().k([k]).n([9])), Err(Error::NotCovered(_))));
//! # Ok::<(), Error>(())
//! ```
//!
//! **Do not open a catalogue in any other way in the same process** while a [`Catalogue`] or a
//! [`Build`] is at work on it. On Unix a lock belongs to the whole process. A second copy of
//! SQLite, such as the system's, does not see this crate's locks, and closing any handle to the
//! file, as `std::fs::copy` does, drops them all. Either can corrupt the catalogue. The `rusqlite`
//! that this crate links is safe, and so is another process. Nor may a catalogue cross a `fork`.
//!
//! # Long work
//!
//! Under a [`Watch`], any long call reports its progress, keeps to a limit on memory, and can be
//! stopped from another thread.
//!
//! # Features
//!
//! The default feature `cli` is the command line, with its formats and the explorer. With
//! `default-features = false` the whole library is there, without clap, axum, tokio, maud or
//! parquet. The feature `python` is only for building the wheel.

// Some private items serve only the front ends, and are unused without them.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

// Each module is a layer. `docs/architecture.md` gives their order, and a glossary.
mod catalogue;
#[cfg(feature = "cli")]
mod check;
#[cfg(feature = "cli")]
mod cli;
mod family;
mod methods;
mod paper;
mod parse;
#[cfg(feature = "python")]
mod python;
#[cfg(feature = "cli")]
mod render;
mod runtime;
mod solution;
mod solve;
mod tree;
#[cfg(feature = "cli")]
mod web;

pub use catalogue::{Answer, Build, BuildSummary, Catalogue, Coverage, Estimate, Fault, Report};
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::run as run_command_line;
pub use family::{Bound, Family, K, Move, Scope, Shard, Target};
/// The type of exact counts and denominators.
#[doc(no_inline)]
pub use num_bigint::BigUint;
pub use paper::least_nontrivial_n;
pub use runtime::{Error, FileProblem, Progress, Result, Watch};
pub use solution::{ArithmeticalStructure, Record, Solution, witness};
pub use solve::{
    CountTable, Filter, Least, Sampler, Solutions, Statistic, count, count_shard, exists, find,
    table, table_of,
};
