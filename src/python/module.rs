//! Defines the extension module `unitfrac._native`, which the Python code in `package/` imports.
//! Keep its type stubs, in `package/unitfrac/_native.pyi`, in step with these exports.

use pyo3::prelude::*;

#[pymodule]
mod _native {
    use std::ffi::OsString;
    use std::sync::LazyLock;

    use pyo3::prelude::*;

    use crate::family::SMALL_PRIMES;
    #[pymodule_export]
    use crate::python::catalogue::{File, build};
    #[pymodule_export]
    use crate::python::computing::{count, find, read, sample, solutions, table};
    #[pymodule_export]
    use crate::python::integers::digits;
    #[pymodule_export]
    use crate::python::solution::{PySolution, restore};
    #[pymodule_export]
    use crate::python::stream::Stream;
    #[pymodule_export]
    use crate::python::worker::stop_all_work;
    use crate::runtime::Watch;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    /// Initialises the library's lazy statics at import. A process that is forked while another
    /// thread initialises one would wait for it for ever.
    #[pymodule_init]
    fn prepare_for_forks(_module: &Bound<'_, PyModule>) -> PyResult<()> {
        LazyLock::force(&SMALL_PRIMES);
        Watch::unstoppable();
        Ok(())
    }

    /// Runs the `unitfrac` command, and returns its exit code.
    #[pyfunction]
    fn run_command_line(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
        py.detach(|| crate::cli::run_with(arguments))
    }
}
