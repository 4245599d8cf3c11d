//! The SQL functions `gcd` and `lcm` for users' statements, both of two values and as aggregates.
//! They give an exact result or an error, never a rounded one.
//!
//! A number may be an integer, or text such as `terms.digits`. A result is an integer if it fits
//! one, and else its digits.

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::Zero;
use rusqlite::functions::{Aggregate, Context, FunctionFlags};
use rusqlite::types::{Value, ValueRef};
use rusqlite::{Connection, Error, Result};

use crate::catalogue::file::describe;
use crate::runtime::{MAX_NUMBER_BITS, Watch};

/// 2^53: a REAL this large may be the rounding of another whole number.
const LEAST_ROUNDED: f64 = (1u64 << f64::MANTISSA_DIGITS) as f64;

/// `gcd` or `lcm`. Each step checks `watch`, so that a stopped request ends promptly.
#[derive(Clone)]
struct Function {
    name: &'static str,
    combine: fn(&BigUint, &BigUint) -> BigUint,
    watch: Watch,
}

pub(super) fn register(connection: &Connection, watch: &Watch) -> Result<()> {
    let flags = FunctionFlags::SQLITE_DETERMINISTIC | FunctionFlags::SQLITE_INNOCUOUS;
    for (name, combine) in [("gcd", gcd as fn(&_, &_) -> _), ("lcm", lcm)] {
        let function = Function { name, combine, watch: watch.clone() };
        connection.create_aggregate_function(name, 1, flags, function.clone())?;
        connection.create_scalar_function(name, 2, flags, move |context| {
            let both = function.number(context, 0)?.zip(function.number(context, 1)?);
            both.map(|(a, b)| function.apply(&a, &b).map(to_sql_value)).transpose()
        })?;
    }
    Ok(())
}

/// The gcd, after one step of Euclid, which cuts a long running value `a` to the size of `b`.
fn gcd(a: &BigUint, b: &BigUint) -> BigUint {
    if b.is_zero() { a.clone() } else { (a % b).gcd(b) }
}

fn lcm(a: &BigUint, b: &BigUint) -> BigUint {
    if b.is_zero() { BigUint::ZERO } else { a * (b / gcd(a, b)) }
}

fn to_sql_value(number: BigUint) -> Value {
    i64::try_from(&number).map_or_else(|_| number.to_string().into(), Value::Integer)
}

impl Function {
    /// The absolute value of an argument, or `None` if it is NULL.
    fn number(&self, context: &Context, index: usize) -> Result<Option<BigUint>> {
        let argument = context.get_raw(index);
        let refuse = |why: &str| self.failure(&format!("{} {why}", describe(argument)));
        Ok(Some(match argument {
            ValueRef::Null => return Ok(None),
            ValueRef::Integer(integer) => integer.unsigned_abs().into(),
            ValueRef::Real(real) if real.abs() >= LEAST_ROUNDED => {
                let why = "may be rounded; pass its digits as text, such as terms.digits";
                return Err(refuse(why));
            }
            ValueRef::Real(real) if real.fract() == 0.0 => (real.abs() as u64).into(),
            // A digit is over 3 bits, so this is past the limit, and need not be parsed.
            ValueRef::Text(text) if text.len() as u64 > MAX_NUMBER_BITS / 3 => {
                return Err(self.past_limit());
            }
            ValueRef::Text(text)
                if let digits @ [_, ..] = text.strip_prefix(b"-").unwrap_or(text)
                    && digits.iter().all(u8::is_ascii_digit) =>
            {
                BigUint::parse_bytes(digits, 10).expect("they are digits")
            }
            _ => return Err(refuse("is no whole number")),
        }))
    }

    fn apply(&self, a: &BigUint, b: &BigUint) -> Result<BigUint> {
        self.watch.check().map_err(|error| self.failure(&error.to_string()))?;
        let result = (self.combine)(a, b);
        if result.bits() <= MAX_NUMBER_BITS { Ok(result) } else { Err(self.past_limit()) }
    }

    fn past_limit(&self) -> Error {
        self.failure(&format!("a number is past the limit of 2^{MAX_NUMBER_BITS}"))
    }

    fn failure(&self, why: &str) -> Error {
        Error::UserFunctionError(format!("{}: {why}", self.name).into())
    }
}

/// Like SQL's `sum`, the aggregate skips NULLs, and is NULL if there is no other value.
impl Aggregate<Option<BigUint>, Option<Value>> for Function {
    fn init(&self, _: &mut Context) -> Result<Option<BigUint>> {
        Ok(None)
    }

    fn step(&self, context: &mut Context, so_far: &mut Option<BigUint>) -> Result<()> {
        if let Some(number) = self.number(context, 0)? {
            *so_far = Some(self.apply(so_far.as_ref().unwrap_or(&number), &number)?);
        }
        Ok(())
    }

    fn finalize(&self, _: &mut Context, all: Option<Option<BigUint>>) -> Result<Option<Value>> {
        Ok(all.flatten().map(to_sql_value))
    }
}
