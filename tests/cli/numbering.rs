//! Computed ids, shards and Parquet.
