//! Converts integers of any size between Rust and Python. Large ones cross as bytes, since Python
//! limits the number of digits that it converts to or from text.

use num_bigint::{BigInt, BigUint, Sign};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyInt};

/// A `BigUint` that is returned to Python as an `int`.
#[derive(Clone, Debug)]
pub(super) struct Natural(pub BigUint);

impl<'py> IntoPyObject<'py> for Natural {
    type Target = PyAny;
    type Output = Bound<'py, PyAny>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        if let Ok(short) = u64::try_from(&self.0) {
            return Ok(PyInt::new(py, short).into_any());
        }
        let bytes = PyBytes::new(py, &self.0.to_bytes_le());
        py.get_type::<PyInt>().call_method1("from_bytes", (bytes, "little"))
    }
}

/// Returns the absolute value of a Python `int`.
pub(super) fn magnitude(number: &Bound<'_, PyInt>) -> PyResult<BigUint> {
    let number = number.abs()?;
    let length = number.call_method0("bit_length")?.extract::<usize>()?.div_ceil(8);
    let bytes = number.call_method1("to_bytes", (length, "little"))?;
    Ok(BigUint::from_bytes_le(bytes.cast::<PyBytes>()?.as_bytes()))
}

/// Returns `str(number)`, without Python's limit on digits.
#[pyfunction]
pub(super) fn digits(number: &Bound<'_, PyInt>) -> PyResult<String> {
    let sign = if number.lt(0)? { Sign::Minus } else { Sign::Plus };
    let value = BigInt::from_biguint(sign, magnitude(number)?);
    super::worker::run(number.py(), &Default::default(), move || Ok(value.to_string()))
}
