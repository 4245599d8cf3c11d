//! Values as the tables hold them.

use rusqlite::ToSql;
use rusqlite::types::{ToSqlOutput, Value, ValueRef};

use crate::runtime::excerpt;
use crate::tree::rows::Numeric;

impl Numeric {
    pub fn as_value(self) -> ValueRef<'static> {
        match self {
            Self::Exact(exact) => ValueRef::Integer(exact),
            Self::Nearest(nearest) => ValueRef::Real(nearest),
        }
    }
}

impl From<Numeric> for Value {
    fn from(value: Numeric) -> Self {
        match value {
            Numeric::Exact(exact) => Self::Integer(exact),
            Numeric::Nearest(nearest) => Self::Real(nearest),
        }
    }
}

impl ToSql for Numeric {
    fn to_sql(&self) -> rusqlite::Result<ToSqlOutput<'_>> {
        Ok(ToSqlOutput::Borrowed(self.as_value()))
    }
}

/// A stored value for a message.
pub(crate) fn describe(value: ValueRef) -> String {
    match value {
        ValueRef::Null => "NULL".into(),
        ValueRef::Integer(integer) => integer.to_string(),
        ValueRef::Real(real) => format!("{real:?}"),
        ValueRef::Text(text) => format!("'{}'", excerpt(String::from_utf8_lossy(text))),
        ValueRef::Blob(blob) => format!("a blob of {} bytes", blob.len()),
    }
}
