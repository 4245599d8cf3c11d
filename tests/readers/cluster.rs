//! The job script under a real Slurm, and its parts in DuckDB.
