//! Reading and writing a file that others may be using or replacing.

pub(crate) mod connect;
pub(crate) mod lock;
pub(crate) mod pool;
pub(crate) mod snapshot;
