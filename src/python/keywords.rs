//! The keywords of a call, which come as text, and the warnings that answering them gives.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::ffi::CString;

use pyo3::exceptions::PyUserWarning;
use pyo3::prelude::*;

use super::errors::{PartialWarning, exception};
use super::worker;
use crate::family::{Advised, Equation, K};
use crate::parse::{Params, parse_memory, parse_primes};
use crate::render::progress_bar::with_work_bar;
use crate::runtime::{Result, Watch};
use crate::solve::{Filter, TypedFilter};

/// A warning points at the caller of the package's function that made the native call.
const CALLERS_STACK_LEVEL: i32 = 2;

/// One call's question, as `_keywords.py` has spelled it.
#[derive(Default)]
pub(super) struct Keywords {
    pub fields: Params,
    /// Kept until the work is done, as a worker's thread does not have the GIL.
    warnings: RefCell<Vec<Warning>>,
}

enum Warning {
    /// How text was read that could have been meant in another way.
    Reading(String),
    /// More matches may lie outside the catalogue.
    Partial(String),
}

impl FromPyObject<'_, '_> for Keywords {
    type Error = PyErr;

    fn extract(fields: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        Ok(Params::from_iter(fields.extract::<BTreeMap<String, String>>()?).into())
    }
}

impl From<Params> for Keywords {
    fn from(fields: Params) -> Self {
        Self { fields, warnings: RefCell::default() }
    }
}

impl Keywords {
    /// A filter with just the family and the target, as far as they are named.
    fn named(&self) -> Result<Filter> {
        let fields = &self.fields;
        let family = fields.parse("family", str::parse)?.or(fields.parse("primes", parse_primes)?);
        Ok(Filter { family, target: fields.parse("target", str::parse)?, ..Filter::new() })
    }

    /// The family and target that are meant. Those of `held` stand in for what is not named.
    pub fn equation(&self, held: Equation) -> Result<Equation> {
        Ok(self.named()?.k(self.fields.has("k").then_some(K::LEAST)).equation_or(held))
    }

    /// The whole filter, read in the family that [`equation`](Self::equation) gives.
    pub fn filter(&self, held: Equation) -> Result<Filter> {
        let Filter { family, target, .. } = self.named()?;
        let typed = TypedFilter::read(&self.fields, &self.equation(held)?.family, &[])?;
        // Integers have only one reading, and a loop over them is not to be warned at each.
        if self.fields.is_on("names_terms_in_text") {
            self.warnings.borrow_mut().extend(typed.notes.into_iter().map(Warning::Reading));
        }
        Ok(Filter { family, target, ..typed.filter })
    }

    /// Makes the answer come with a `PartialWarning`.
    pub fn warn_of_partial_answer(&self, verdict: String) {
        self.warnings.borrow_mut().push(Warning::Partial(verdict));
    }

    fn watch(&self) -> Result<Watch> {
        let memory = self.fields.parse("memory", parse_memory)?;
        let watch = memory.map_or_else(Watch::default, |bytes| Watch::default().memory(bytes));
        Ok(if self.fields.switch("quiet")? { watch } else { with_work_bar(&watch, false) })
    }

    /// Does `work` on a worker, under the watch that the keywords ask for, and gives its warnings.
    pub fn answer<T: Send + 'static>(
        self,
        py: Python<'_>,
        work: impl FnOnce(&Self, &Watch) -> Advised<T> + Send + 'static,
    ) -> PyResult<T> {
        let watch = self.watch().map_err(exception)?;
        let (answer, warnings) = worker::run(py, &watch.clone(), move || {
            Ok((work(&self, &watch)?, self.warnings.take()))
        })?;
        for warning in warnings {
            let (category, message) = match warning {
                Warning::Reading(note) => (py.get_type::<PyUserWarning>(), note),
                Warning::Partial(verdict) => (py.get_type::<PartialWarning>(), verdict),
            };
            PyErr::warn(py, &category, &CString::new(message)?, CALLERS_STACK_LEVEL)?;
        }
        Ok(answer)
    }
}
