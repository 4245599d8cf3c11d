//! Spells filters and solutions as `unitfrac` commands, ready to paste into a shell. Exports quote
//! these commands, and messages suggest them. The flags must match those that `cli/` parses.
//! The default family is that of Louwsma's paper, 2^a k^b with a ≤ 2, whose base k `-k` gives.

use std::path::Path;

use crate::family::{Equation, Family, Scope, Target, TypedBound};
use crate::parse::{format_k_list, format_list};
use crate::runtime::joined;
use crate::solution::{Solution, array_json};
use crate::solve::Filter;

/// The file that commands use when none is named.
pub(crate) const DEFAULT_PATH: &str = "catalogue.sqlite";

/// The environment variable that names another default.
pub(crate) const PATH_VARIABLE: &str = "UNITFRAC_DB";

/// Spells a command. `--db` names `path`, unless it is the default and no variable overrides it.
pub(crate) fn command_line(command: &str, flags: &[String], path: Option<&Path>) -> String {
    let has_override = std::env::var_os(PATH_VARIABLE).is_some_and(|named| !named.is_empty());
    let db = path.filter(|&path| has_override || path != DEFAULT_PATH).map(db_flag);
    let words =
        ["unitfrac", command].into_iter().chain(flags.iter().chain(&db).map(String::as_str));
    joined(words, " ")
}

pub(crate) fn db_flag(path: &Path) -> String {
    let name = path.to_string_lossy();
    // As a word of its own, a name that starts with a dash would be taken for a flag.
    format!("--db{}{}", if name.starts_with('-') { '=' } else { ' ' }, quoted(&name))
}

/// Quotes `word` for a POSIX shell, if it needs that.
pub(crate) fn quoted(word: &str) -> String {
    // Only a zero byte cannot be quoted, and no argument or path has one.
    shlex::try_quote(word).unwrap_or_default().into_owned()
}

fn family_flag(family: Family) -> String {
    format!("--family '{family}'")
}

fn target_flag(target: Target) -> Option<String> {
    (!target.is_one()).then(|| format!("--target {target}"))
}

pub(crate) fn scope_flags(scope: &Scope) -> Vec<String> {
    let distinct = scope.distinct.then(|| "--distinct".to_owned());
    let bound = scope.bound_as_typed().map(|bound| match bound {
        TypedBound::Under(digits) => format!("--under {digits}"),
        TypedBound::AtMost(digits) => format!("--max-denominator {digits}"),
    });
    distinct.into_iter().chain(bound).collect()
}

pub(crate) fn filter_flags(filter: &Filter) -> Vec<String> {
    let Equation { family, target } = filter.equation();
    // `--target 2` alone means all integers, so the default family then needs `-k` or its name.
    let is_implied = family == Family::default() && (target.is_one() || !filter.ks.is_empty());
    let mut flags = Vec::from_iter((!is_implied).then(|| family_flag(family)));
    flags.extend(target_flag(target));
    if !filter.ks.is_empty() && family.fixed_k().is_none() {
        flags.push(format!("-k {}", format_k_list(&family, filter.ks.iter().copied())));
    }
    if !filter.ns.is_empty() {
        flags.push(format!("-n {}", format_list(filter.ns.iter().copied())));
    }
    flags.extend(scope_flags(&filter.scope));
    flags.extend(filter.trivial.map(|only| if only { "--trivial" } else { "--nontrivial" }.into()));
    for (denominator, copies) in &filter.copies {
        // `--without 3/12` forbids a third copy of 1/12, so it names the maximum plus 1. With no
        // maximum that wraps from `u32::MAX` to 0, and a 0 needs no flag.
        let named = [("--contains", copies.least), ("--without", copies.most.wrapping_add(1))];
        flags.extend(named.into_iter().filter_map(|(flag, copies)| match copies {
            0 => None,
            1 => Some(format!("{flag} {denominator}")),
            _ => Some(format!("{flag} {copies}/{denominator}")),
        }));
    }
    flags.extend(filter.move_id.map(|id| format!("--move {id}")));
    flags.extend(filter.below.map(|id| format!("--below {id}")));
    flags.extend(filter.keeps_to_file.then(|| "--held".into()));
    flags
}

/// Returns a solution as one quoted argument: its array in the paper's family, and else its sum.
pub(crate) fn solution_word(solution: &Solution) -> String {
    match solution.equation().tree().has_fixed_columns() {
        true => format!("'{}'", array_json::to_string(solution.multiplicities())),
        false => format!("'{solution}'"),
    }
}

/// Returns the arguments that name a solution with no file: its family or k, target and terms.
pub(crate) fn solution_flags(solution: &Solution) -> Vec<String> {
    let family = solution.family().unless_default().map(family_flag);
    let family = family.unwrap_or_else(|| format!("-k {}", solution.k()));
    let flags = [Some(family), target_flag(solution.target()), Some(solution_word(solution))];
    flags.into_iter().flatten().collect()
}
