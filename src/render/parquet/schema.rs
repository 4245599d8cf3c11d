//! The columns, and how each is encoded.

use num_bigint::BigUint;
use parquet::basic::{Compression, Encoding, ZstdLevel};
use parquet::errors::Result;
use parquet::file::properties::{EnabledStatistics, WriterProperties};
use parquet::schema::parser::parse_message_type;
use parquet::schema::types::{ColumnPath, Type};

/// The most digits in a decimal that DuckDB, polars and Spark all read.
pub(super) const DECIMAL_DIGITS: u32 = 38;

/// zstd's own default.
const ZSTD_LEVEL: i32 = 3;

/// The type of `max_denominator` and of the items of `denominators`. Each is exact.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum DenominatorType {
    Integer,
    Decimal,
    Text,
}

impl DenominatorType {
    /// The narrowest that holds every denominator up to `largest`.
    pub fn holding(largest: &BigUint) -> Self {
        match i64::try_from(largest) {
            Ok(_) => Self::Integer,
            Err(_) if *largest < BigUint::from(10u32).pow(DECIMAL_DIGITS) => Self::Decimal,
            Err(_) => Self::Text,
        }
    }

    fn field(self, name: &str) -> String {
        match self {
            Self::Integer => format!("int64 {name}"),
            Self::Decimal => {
                format!("fixed_len_byte_array(16) {name} (DECIMAL({DECIMAL_DIGITS},0))")
            }
            Self::Text => format!("binary {name} (STRING)"),
        }
    }
}

/// A plain list has nulls for all that comes from the tree, and a target.
pub(super) fn schema(denominators: DenominatorType, is_plain: bool) -> Result<Type> {
    let (of_tree, target) =
        if is_plain { ("optional", "required binary target (STRING);") } else { ("required", "") };
    let (largest, denominator) =
        (denominators.field("max_denominator"), denominators.field("element"));
    parse_message_type(&format!(
        "message solution {{
            optional int64 id;
            {of_tree} int64 k;
            required int32 n;
            optional int64 parent_id;
            optional int32 move_id;
            required boolean is_distinct;
            {of_tree} boolean is_trivial;
            required {largest};
            {of_tree} int32 depth;
            {of_tree} group multiplicities (LIST) {{
                repeated group list {{
                    required group element (LIST) {{
                        repeated group list {{ required int32 element; }}
                    }}
                }}
            }}
            required group denominators (LIST) {{
                repeated group list {{ required {denominator}; }}
            }}
            {target}
        }}"
    ))
}

/// Ids rise in small steps. Every other column has few different values, and gets a dictionary.
pub(super) fn properties(denominators: DenominatorType) -> Result<WriterProperties> {
    let mut properties = WriterProperties::builder()
        .set_created_by(format!("unitfrac version {}", env!("CARGO_PKG_VERSION")))
        .set_compression(Compression::ZSTD(ZstdLevel::try_new(ZSTD_LEVEL)?))
        .set_data_page_row_count_limit(1 << 16)
        // Long denominators outgrow the usual 1 MB, and would then be written out in every row.
        .set_dictionary_page_size_limit(usize::MAX)
        // An index of pages would be held in memory until the file ends.
        .set_statistics_enabled(EnabledStatistics::Chunk)
        .set_offset_index_disabled(true);
    for name in ["id", "parent_id"] {
        properties = properties
            .set_column_dictionary_enabled(name.into(), false)
            .set_column_encoding(name.into(), Encoding::DELTA_BINARY_PACKED);
    }
    if denominators == DenominatorType::Text {
        // Strings do not sort as their numbers do, so a least and a greatest would mislead.
        for path in ["max_denominator", "denominators.list.element"] {
            let path = ColumnPath::new(path.split('.').map(String::from).collect());
            properties = properties.set_column_statistics_enabled(path, EnabledStatistics::None);
        }
    }
    Ok(properties.build())
}
