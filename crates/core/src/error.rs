//! What can go wrong: an argument, or a step.

use std::fmt;

/// An argument that breaks the stated rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct InvalidInput(pub &'static str);

impl fmt::Display for InvalidInput {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.0)
    }
}

impl std::error::Error for InvalidInput {}

pub fn require(holds: bool, rule: &'static str) -> Result<(), InvalidInput> {
    holds.then_some(()).ok_or(InvalidInput(rule))
}

/// Positive, and with a finite reciprocal.
pub fn is_positive(value: f64) -> bool {
    value.is_normal() && value > 0.0
}

/// Why a step was not taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Failure {
    /// Δt is not positive, or the state belongs to another grid.
    InvalidInput,
    /// The iteration limit was reached, or a method with stages could not keep the mass to round-off.
    NoConvergence,
    /// A value overflowed, or a pivot vanished.
    NonFinite,
    /// The LU factors do not fit in memory.
    OutOfMemory,
    /// A method with stages gave a negative value, where backward Euler would not.
    Negative,
}
