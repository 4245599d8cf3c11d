//! Turns the library's errors into the exceptions that `_errors.py` defines. A [`Refusal`] is an
//! error with remedies, which are changes that would get round it. They are worded here as Python
//! keywords and calls, as `cli/advice.rs` words them as flags.

use pyo3::PyErr;
use pyo3::exceptions::PyKeyboardInterrupt;

use crate::family::{Equation, K, Refusal, Remedy, Scope, SuggestedBuild};
use crate::parse::format_k_list;
use crate::runtime::{Error, FileProblem, MAX_BOUND_EXPONENT, byte_size, joined};

pyo3::import_exception!(unitfrac._errors, InvalidError);
pyo3::import_exception!(unitfrac._errors, LimitError);
pyo3::import_exception!(unitfrac._errors, NoSolutionError);
pyo3::import_exception!(unitfrac._errors, NotCoveredError);
pyo3::import_exception!(unitfrac._errors, FileError);
pyo3::import_exception!(unitfrac._errors, PartialWarning);

/// Returns a `unitfrac.Error` for a failure that no input should be able to cause.
pub(super) fn internal_error(cause: &str) -> PyErr {
    pyo3::import_exception!(unitfrac._errors, Error);
    Error::new_err(format!("internal error: {cause}"))
}

/// Returns the Python exception for an error, with any advice appended to its message.
pub(super) fn exception(refusal: impl Into<Refusal>) -> PyErr {
    let Refusal { error, remedies } = refusal.into();
    let message = with_advice(python_message(&error), &remedies);
    match error {
        Error::Invalid(_) => InvalidError::new_err(message),
        Error::Limit(_) => LimitError::new_err(message),
        Error::NotASolution(_) => NoSolutionError::new_err(message),
        Error::NotCovered(_) => NotCoveredError::new_err(message),
        Error::File { .. } | Error::Io(_) => FileError::new_err(message),
        Error::Interrupted => PyKeyboardInterrupt::new_err(()),
    }
}

/// Returns an error's message, adapted to Python. A missing file gets a pointer to `build`, and
/// `--without 2,3` becomes `without="2,3"`. That flag comes as text: `FromStr` carries no remedy.
fn python_message(error: &Error) -> String {
    let message = error.to_string();
    if let Error::File { problem: FileProblem::Missing, .. } = error {
        return format!("{message}; unitfrac.build makes a catalogue");
    }
    let Some((before, rest)) = message.split_once("--without ") else { return message };
    let (value, after) = rest.split_at(rest.find(' ').unwrap_or(rest.len()));
    format!("{before}without=\"{value}\"{after}")
}

pub(super) fn with_advice(message: String, remedies: &[Remedy]) -> String {
    match joined(remedies.iter().filter_map(clause), "; or ") {
        advice if advice.is_empty() => message,
        advice => format!("{message}; {advice}"),
    }
}

/// Words one remedy, or returns `None` if Python has no way to follow it.
fn clause(remedy: &Remedy) -> Option<String> {
    Some(match remedy {
        Remedy::Compute(computation) if computation.is_tree_only => return None,
        Remedy::Compute(computation) => {
            let calls = if computation.is_count_only { "" } else { ", table or solutions" };
            let (equation, ks, scope) = (computation.equation, &computation.ks, &computation.scope);
            match joined(keyword_arguments(equation, ks, scope), ", ").as_str() {
                "" => format!("use unitfrac.count{calls}"),
                keywords => {
                    format!("use unitfrac.count{calls} with {keywords}, which need no file")
                }
            }
        }
        Remedy::Build(build) => build_clause(build),
        Remedy::KeepToFile => "pass held=True to keep to what it holds".into(),
        Remedy::UseCatalogue => "ask a unitfrac.Catalogue".into(),
        Remedy::UseFamily(family) => format!("pass family=\"{family}\""),
        Remedy::NameK(k) => format!("name one, as in k={k}"),
        Remedy::NameN => "pass n".into(),
        Remedy::NameNOrBound => "pass n, under or max_denominator".into(),
        Remedy::AskForLess => "lower n, or narrow it with distinct=True or under".into(),
        Remedy::MoreMemory { is_system_limit: false } => {
            "pass more memory, as in memory=\"16G\"".into()
        }
        Remedy::MoreMemory { is_system_limit: true } => "run it with more memory".into(),
        Remedy::DoWithoutFile => "use unitfrac.count or solutions, which need no file".into(),
        Remedy::BoundToStorable => {
            format!("lower n, or pass max_denominator=10**{MAX_BOUND_EXPONENT}")
        }
        Remedy::MatchFile(..) => "build it into a new file".into(),
        Remedy::LookUpId(_) => return None,
    })
}

fn build_clause(build: &SuggestedBuild) -> String {
    let mut arguments = vec![if build.is_new_file { "new_path" } else { "path" }.to_owned()];
    arguments.extend(keyword_arguments(build.equation, &build.ks, &build.scope));
    arguments.extend(build.max_n.map(|n| format!("n={n}")));
    let about = if build.is_guessed { "something like" } else { "about" };
    let size = build.bytes.map(|bytes| format!(", which writes {about} {}", byte_size(bytes)));
    format!("run unitfrac.build({}){}", joined(arguments, ", "), size.unwrap_or_default())
}

/// Spells an equation, values of k and a scope as Python arguments, such as `distinct=True`.
fn keyword_arguments(equation: Equation, ks: &[K], scope: &Scope) -> impl Iterator<Item = String> {
    let Equation { family, target } = equation;
    let names_k = !ks.is_empty() && family.fixed_k().is_none();
    let keywords = [
        (family != Default::default() || !names_k).then(|| format!("family=\"{family}\"")),
        (!target.is_one()).then(|| format!("target=\"{target}\"")),
        names_k.then(|| format!("k=\"{}\"", format_k_list(&family, ks.iter().copied()))),
        scope.distinct.then(|| "distinct=True".into()),
        scope.max_denominator.as_ref().map(|x| format!("max_denominator={x}")),
    ];
    keywords.into_iter().flatten()
}
