//! The warm start: what the solvers carry from step to step, as a list of numbers.
//!
//! It holds past densities for the first guess, and the point at which the factors were made; or
//! the Fourier modes of the state. Losing it changes a run by rounding alone. Checkpoints store the
//! list to go on to the same bits.

/// The first number of the list. Raise it when the list changes its meaning: old lists are then
/// ignored, and their checkpoints still open.
pub const LAYOUT: f64 = 1.0;

/// Reads the list back. Past its end it gives zeros.
pub struct Reader<'a>(pub std::slice::Iter<'a, f64>);

impl Reader<'_> {
    pub fn number(&mut self) -> f64 {
        self.0.next().copied().unwrap_or(0.0)
    }

    pub fn fill<'b>(&mut self, values: impl IntoIterator<Item = &'b mut f64>) {
        values.into_iter().for_each(|value| *value = self.number());
    }
}
