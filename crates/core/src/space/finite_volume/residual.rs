//! The residual of a [`TransportEquation`] at the four velocities of a block:
//!
//! ```text
//! r[i] = h[i] (previous[i] − f[i] + reaction[i]) − Δt l (f[i] − f[i−1]) − Δt u (f[i] − f[i+1])
//! ```
//!
//! Transport is formed from differences of neighbours. Multiplied out, the rounded diagonal
//! would no longer cancel the off-diagonals, and the mass difference would drift.

use crate::linalg::Quad;
use crate::space::transport::{Row, TransportEquation};
use wide::f64x2;

#[derive(Clone, Copy)]
pub struct Residuals<'a> {
    /// Δt l.
    rates: Quad,
    chi: f64x2,
    /// The reaction's origin times χ.
    pub origin: f64x2,
    /// None where `current` is the previous state itself.
    previous: Option<&'a [Quad]>,
    current: &'a [Quad],
    rows: &'a [Row],
}

impl<'a> Residuals<'a> {
    /// The residuals of the previous state. `rates` is Δt l.
    #[inline(always)]
    pub fn of_previous(
        equation: &TransportEquation<'a>,
        rows: &'a [Row],
        block: usize,
        rates: Quad,
    ) -> Self {
        let previous = equation.previous.block(block);
        Self { previous: None, ..Self::of_iterate(equation, rows, block, rates, previous) }
    }

    /// The same for `current`.
    #[inline(always)]
    pub fn of_iterate(
        equation: &TransportEquation<'a>,
        rows: &'a [Row],
        block: usize,
        rates: Quad,
        current: &'a [Quad],
    ) -> Self {
        let TransportEquation { previous, reaction, profile, .. } = *equation;
        // Cut to one length, which spares the loops their bounds checks.
        let (nx, chi) = (equation.grid.nx, profile[block]);
        Self {
            rates,
            chi,
            origin: chi * reaction.origin,
            previous: Some(&previous.block(block)[..nx]),
            current: &current[..nx],
            rows: &rows[..nx],
        }
    }
}

/// A right-hand side of the form `b[i] = rest[i] − Δt l (f[i] − f[i−1])`.
pub trait RightSide: Copy {
    /// The difference f[next] − f[i], and rest[i].
    fn split(&self, i: usize, next: usize) -> (Quad, Quad);

    /// The term −Δt l (f[i] − f[i−1]).
    fn inflow(&self, i: usize) -> Quad;
}

impl RightSide for Residuals<'_> {
    #[inline(always)]
    fn split(&self, i: usize, next: usize) -> (Quad, Quad) {
        let (f, Row { weight, gain, loss, .. }) = (self.current[i], self.rows[i]);
        let rise = self.current[next] - f;
        let reaction = (f - self.origin) * f64x2::splat(loss) - self.chi * gain;
        let rest = self.rates.mirrored() * rise - reaction;
        let lost = |previous: &[Quad]| (previous[i] - f) * f64x2::splat(weight);
        (rise, self.previous.map_or(rest, |previous| lost(previous) + rest))
    }

    #[inline(always)]
    fn inflow(&self, i: usize) -> Quad {
        let behind = i.checked_sub(1).unwrap_or(self.current.len() - 1);
        self.rates * (self.current[behind] - self.current[i])
    }
}

/// The right-hand side 0, for an elimination that is wanted for its pivots alone.
#[derive(Clone, Copy)]
pub struct Zero;

impl RightSide for Zero {
    fn split(&self, _: usize, _: usize) -> (Quad, Quad) {
        Default::default()
    }

    fn inflow(&self, _: usize) -> Quad {
        Quad::default()
    }
}
