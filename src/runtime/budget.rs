//! The memory budget that all the tables of a command share, on every thread. Code takes a
//! [`Reservation`] for each large table, and is refused if the budget has no room for it.
//!
//! The budget differs between machines, so it must not pick a method: that would change the order
//! of a list. Work whose result depends on the method runs under a *plan*, a second limit that is
//! the same everywhere. Past the plan a method is refused, and another may be tried. If the budget
//! runs out before the plan does, the plan is *cut short* and the whole work is refused.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use super::error::Halt;
use super::limits::USUAL_TABLE_BYTES;
use super::system;
use super::text::byte_size;

/// What the program takes besides its tables: code, stacks and buffers for output.
const OVERHEAD_BYTES: u64 = 16_000_000;

/// The lowest memory limit that a user may set, in bytes. Less would leave too little for tables.
pub(crate) const LEAST_LIMIT: u64 = 2 * OVERHEAD_BYTES;

/// A handle to a budget, and to the plan in force, if any. Clones draw on the same bytes.
#[derive(Clone, Debug)]
pub(crate) struct Budget {
    limit: Limit,
    tables: Arc<Account>,
    plan: Option<Arc<Plan>>,
}

/// The limit as a refusal states it, and whether the system imposed it.
#[derive(Clone, Copy, Debug)]
struct Limit {
    bytes: u64,
    is_system_limit: bool,
}

/// A capacity in bytes, and how much of it is reserved.
#[derive(Debug)]
struct Account {
    room: u64,
    taken: AtomicU64,
}

#[derive(Debug)]
struct Plan {
    tables: Account,
    /// Whether the budget has refused something that the plan allows.
    is_cut_short: AtomicBool,
}

/// Bytes taken from a budget, which are given back on drop.
#[derive(Debug)]
pub(crate) struct Reservation {
    budget: Budget,
    bytes: u64,
    purpose: &'static str,
}

impl Default for Budget {
    fn default() -> Self {
        Self::with_room(USUAL_TABLE_BYTES, USUAL_TABLE_BYTES)
    }
}

impl Budget {
    /// The budget of a process that is to stay within `bytes`, overhead included.
    pub fn within(bytes: u64) -> Self {
        Self::with_room(bytes.saturating_sub(OVERHEAD_BYTES), bytes)
    }

    /// A budget with `room` bytes for tables, or less if the system allows less.
    fn with_room(room: u64, stated_limit: u64) -> Self {
        let (room, limit) = match system::usable_bytes() {
            Some(bytes) if bytes.saturating_sub(OVERHEAD_BYTES) < room => {
                (bytes.saturating_sub(OVERHEAD_BYTES), Limit { bytes, is_system_limit: true })
            }
            _ => (room, Limit { bytes: stated_limit, is_system_limit: false }),
        };
        Self { limit, tables: Arc::new(Account::new(room)), plan: None }
    }

    /// This budget under a new plan of `bytes`, which replaces any earlier plan.
    pub fn planned(&self, bytes: u64) -> Self {
        let plan = Plan { tables: Account::new(bytes), is_cut_short: false.into() };
        Self { plan: Some(Arc::new(plan)), ..self.clone() }
    }

    pub fn has_plan(&self) -> bool {
        self.plan.is_some()
    }

    /// Whether work under the plan must end, as a machine with more memory would have allowed more.
    #[inline]
    pub fn is_cut_short(&self) -> bool {
        self.plan.as_ref().is_some_and(|plan| plan.is_cut_short.load(Relaxed))
    }

    /// The bytes that all tables may take: the plan's size, or with no plan the budget's.
    pub fn room(&self) -> f64 {
        self.account().room as f64
    }

    /// The bytes of [`room`](Self::room) that are not reserved at present.
    pub fn free(&self) -> f64 {
        self.room() - self.account().taken.load(Relaxed) as f64
    }

    fn account(&self) -> &Account {
        self.plan.as_ref().map_or(&self.tables, |plan| &plan.tables)
    }

    /// Reserves `bytes`. `purpose`, such as "counting", is the subject of the refusal's sentence.
    pub fn reserve(&self, bytes: f64, purpose: &'static str) -> Result<Reservation, Halt> {
        let mut reservation = Reservation { budget: self.clone(), bytes: 0, purpose };
        reservation.resize(bytes)?;
        Ok(reservation)
    }

    /// The refusal of work that needs a table of `bytes`. Pass infinity if the size is not known.
    pub fn refusal(&self, purpose: &str, bytes: f64) -> Halt {
        let Limit { bytes: limit, is_system_limit } = self.limit;
        // The size is stated only if it is known, and far past the limit.
        let need = match bytes > 2.0 * limit as f64 && bytes.is_finite() {
            true => format!("about {} of memory,", byte_size(bytes)),
            false => "memory".into(),
        };
        let limit = byte_size(limit as f64).replace(".0 ", " ");
        let origin = if is_system_limit { " that the system leaves this process" } else { "" };
        let why = format!("{purpose} needs {need} past the limit of {limit}{origin}");
        Halt::Memory { why, is_system_limit }
    }

    /// Resizes a reservation in both the plan and the budget, or in neither and returns false.
    fn try_resize(&self, from: u64, to: u64) -> bool {
        let Some(plan) = &self.plan else { return self.tables.try_resize(from, to) };
        if !plan.tables.try_resize(from, to) {
            return false;
        }
        let fits = self.tables.try_resize(from, to);
        if !fits {
            plan.tables.try_resize(to, from);
            plan.is_cut_short.store(true, Relaxed);
        }
        fits
    }
}

impl Account {
    fn new(room: u64) -> Self {
        Self { room, taken: 0.into() }
    }

    /// Resizes one reservation. Returns false, and changes nothing, if there is no room.
    fn try_resize(&self, from: u64, to: u64) -> bool {
        let changed = |sum: u64| (sum - from).checked_add(to).filter(|&sum| sum <= self.room);
        self.taken.try_update(Relaxed, Relaxed, changed).is_ok()
    }
}

impl Reservation {
    pub fn resize(&mut self, bytes: f64) -> Result<(), Halt> {
        if !self.budget.try_resize(self.bytes, bytes as u64) {
            return Err(self.budget.refusal(self.purpose, bytes));
        }
        self.bytes = bytes as u64;
        Ok(())
    }

    /// Grows to `bytes`, but never shrinks, so whether two threads fit does not depend on timing.
    pub fn grow_to(&mut self, bytes: f64) -> Result<(), Halt> {
        self.resize(bytes.max(self.bytes as f64))
    }
}

impl Drop for Reservation {
    fn drop(&mut self) {
        self.budget.try_resize(self.bytes, 0);
    }
}

/// The bytes that a vector has allocated, spare capacity included.
pub(crate) fn bytes_of<T>(vector: &Vec<T>) -> f64 {
    (vector.capacity() * size_of::<T>()) as f64
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shares_add_up_to_the_limit_and_come_back() {
        let budget = Budget::within(OVERHEAD_BYTES + 1000);
        let first = budget.reserve(500.0, "counting").unwrap();
        let mut second = budget.clone().reserve(500.0, "counting").unwrap();
        assert!(budget.reserve(1.0, "counting").is_err());
        assert!(second.resize(501.0).is_err());
        drop(first);
        second.resize(1000.0).unwrap();
        assert!(second.resize(f64::INFINITY).is_err());
    }

    #[test]
    fn a_plan_is_cut_short_only_by_what_it_would_have_allowed() {
        let budget = Budget::within(OVERHEAD_BYTES + 1000);
        let _before = budget.reserve(400.0, "counting").unwrap();
        let planned = budget.planned(800);
        assert_eq!((planned.room(), planned.free()), (800.0, 800.0));
        assert!(planned.reserve(801.0, "counting").is_err() && !planned.is_cut_short());
        assert!(planned.reserve(601.0, "counting").is_err() && planned.is_cut_short());
        assert_eq!((planned.free(), budget.free()), (800.0, 600.0));
    }
}
