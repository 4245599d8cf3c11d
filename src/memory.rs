//! The one budget of memory that all the tables of a command share, on whatever thread.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use crate::Error;
use crate::advice::{Advised, Refusal, Remedy};
use crate::limits::MAX_TABLE_BYTES;
use crate::text::byte_size;

/// The bytes that are spoken for.
#[derive(Clone, Debug, Default)]
pub(crate) struct Budget(Arc<AtomicU64>);

/// A share of a budget, given back when it is dropped.
#[derive(Debug)]
pub(crate) struct Held {
    budget: Budget,
    bytes: u64,
    purpose: &'static str,
}

impl Budget {
    /// `purpose` starts a sentence, as "counting" does.
    pub fn hold(&self, bytes: f64, purpose: &'static str) -> Advised<Held> {
        let mut held = Held { budget: self.clone(), bytes: 0, purpose };
        held.resize(bytes)?;
        Ok(held)
    }
}

impl Held {
    pub fn resize(&mut self, bytes: f64) -> Advised<()> {
        let with_new_share = |all: u64| {
            (all - self.bytes).checked_add(bytes as u64).filter(|&all| all <= MAX_TABLE_BYTES)
        };
        match self.budget.0.try_update(Ordering::Relaxed, Ordering::Relaxed, with_new_share) {
            Ok(_) => self.bytes = bytes as u64,
            Err(_) => return Err(past_budget(self.purpose, bytes)),
        }
        Ok(())
    }
}

impl Drop for Held {
    fn drop(&mut self) {
        self.budget.0.fetch_sub(self.bytes, Ordering::Relaxed);
    }
}

/// The refusal of work that needs `bytes` more than there are.
pub(crate) fn past_budget(purpose: &str, bytes: f64) -> Refusal {
    let need = match bytes > 2.0 * MAX_TABLE_BYTES as f64 && bytes.is_finite() {
        true => format!("a table of about {},", byte_size(bytes)),
        false => "tables that grow".into(),
    };
    let limit = MAX_TABLE_BYTES / 1_000_000_000;
    Error::Limit(format!("{purpose} needs {need} past the limit of {limit} GB"))
        .advising([Remedy::AskForLess])
}

/// What a vector has taken from the allocator.
pub(crate) fn bytes_of<T>(vector: &Vec<T>) -> f64 {
    (vector.capacity() * size_of::<T>()) as f64
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shares_add_up_to_the_limit_and_come_back() {
        let (budget, half) = (Budget::default(), MAX_TABLE_BYTES as f64 / 2.0);
        let first = budget.hold(half, "counting").unwrap();
        let mut second = budget.clone().hold(half, "counting").unwrap();
        assert!(budget.hold(1.0, "counting").is_err());
        assert!(second.resize(half + 1.0).is_err());
        drop(first);
        second.resize(2.0 * half).unwrap();
        assert!(second.resize(f64::INFINITY).is_err());
    }
}
