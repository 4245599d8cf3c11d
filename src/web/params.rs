//! The query string of a request, and the filter that it spells.

use std::convert::Infallible;

use axum::extract::FromRequestParts;
use axum::http::request::Parts;

use crate::notation::{KList, parse_id, parse_n_list, parse_named};
use crate::text::excerpt;
use crate::{Bound, Error, Filter, Result, Scope};

/// The fields of a search or a download.
const FIELDS: [&str; 12] = [
    "k",
    "n",
    "distinct",
    "kind",
    "under",
    "max_denominator",
    "contains",
    "move",
    "below",
    "after",
    "count",
    "format",
];

/// Names and values as they were typed, so that a form can show them again.
#[derive(Clone, Debug, Default)]
pub(super) struct Params(Vec<(String, String)>);

impl<S: Sync> FromRequestParts<S> for Params {
    type Rejection = Infallible;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> Result<Self, Infallible> {
        let query = parts.uri.query().unwrap_or_default();
        Ok(Self(form_urlencoded::parse(query.as_bytes()).into_owned().collect()))
    }
}

impl Params {
    /// The value, or "" if there is none.
    pub fn get(&self, name: &str) -> &str {
        self.0.iter().find(|(key, _)| key == name).map_or("", |(_, value)| value)
    }

    pub fn is_on(&self, name: &str) -> bool {
        !["", "0", "false", "off"].contains(&self.get(name))
    }

    /// A field's value, if it is filled in. An error names the field.
    pub fn parse<T>(&self, name: &str, parse: impl FnOnce(&str) -> Result<T>) -> Result<Option<T>> {
        let value = Some(self.get(name).trim()).filter(|value| !value.is_empty());
        value.map(parse).transpose().map_err(|error| Error::Invalid(format!("{name}: {error}")))
    }

    /// The same with one value changed. An empty value removes it.
    pub fn with(&self, name: &str, value: impl ToString) -> Self {
        let others = self.0.iter().filter(|(key, _)| key != name).cloned();
        Self(others.chain([(name.to_owned(), value.to_string())]).collect())
    }

    pub fn url(&self, path: &str) -> String {
        let filled = self.0.iter().filter(|(_, value)| !value.is_empty());
        let query = form_urlencoded::Serializer::new(String::new()).extend_pairs(filled).finish();
        if query.is_empty() { path.to_owned() } else { format!("{path}?{query}") }
    }

    /// The fields that ask for a scope.
    pub fn of_scope(scope: &Scope) -> Self {
        Self::default().within(scope)
    }

    /// The same search, narrowed to a scope.
    pub fn within(&self, scope: &Scope) -> Self {
        let narrowed = if scope.distinct { self.with("distinct", "on") } else { self.clone() };
        let asked = self.parse("max_denominator", str::parse).ok().flatten();
        match scope.max_denominator.iter().chain(&asked).min() {
            Some(bound) => narrowed.with("max_denominator", bound),
            None => narrowed,
        }
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// A field that is misspelt or given twice would otherwise widen the search unseen.
    fn check_fields(&self) -> Result<()> {
        for (index, (name, _)) in self.0.iter().enumerate() {
            if !FIELDS.contains(&name.as_str()) {
                return Err(Error::Invalid(format!(
                    "there is no field \"{}\"; the fields are {}",
                    excerpt(name),
                    FIELDS.join(", ")
                )));
            }
            if self.0[..index].iter().any(|(earlier, _)| earlier == name) {
                return Err(Error::Invalid(format!(
                    "{name} is given twice; write its values in one field"
                )));
            }
        }
        Ok(())
    }

    pub fn filter(&self) -> Result<Filter> {
        self.check_fields()?;
        let mut filter = Filter::new()
            .k(self
                .parse("k", |text| KList::parse(text)?.in_family(&Default::default()))?
                .unwrap_or_default())
            .n(self.parse("n", parse_n_list)?.unwrap_or_default());
        filter.scope.distinct = self.is_on("distinct");
        let under = self.parse("under", str::parse)?.map(Bound::predecessor);
        filter.scope.max_denominator =
            under.into_iter().chain(self.parse("max_denominator", str::parse)?).min();
        filter.trivial = self.parse("kind", |kind| match kind {
            "trivial" | "nontrivial" => Ok(kind == "trivial"),
            other => Err(Error::Invalid(format!(
                "\"{}\" is neither trivial nor nontrivial",
                excerpt(other)
            ))),
        })?;
        for (denominator, copies) in self.parse("contains", parse_named)?.unwrap_or_default().terms
        {
            filter = filter.contains_copies(denominator, copies);
        }
        filter.move_id = self.parse("move", str::parse)?;
        filter.below = self.parse("below", parse_id)?;
        filter.validate().map(|()| filter)
    }
}
