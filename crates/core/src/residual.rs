//! The residual of a backward-Euler step, times Δt and with the sign of a right-hand side:
//!
//! ```text
//! r[i] = fⁿ[i] − f[i] − Δt l (f[i] − f[i−1]) − Δt u (f[i] − f[i+1]) + reaction[i]
//! ```
//!
//! Transport is formed from differences of neighbours. Multiplied out, the rounded diagonal
//! would no longer cancel the off-diagonals, and the mass difference would drift.

use crate::lanes::Quad;
use crate::newton::Step;
use crate::reaction::{Frame, Reaction};
use wide::f64x2;

/// The equation of one species at the four velocities of a block.
#[derive(Clone, Copy)]
pub struct BlockEquation {
    /// Δt times the block's transport rates.
    pub rates: Quad,
    pub chi: f64x2,
    /// The frame's origin times χ.
    pub origin: f64x2,
}

impl BlockEquation {
    pub fn new(step: &Step, frame: Frame, s: usize, block: usize) -> Self {
        let chi = step.scheme.species[s].profile[block];
        Self { rates: step.rates(block), chi, origin: chi * frame.origin(step.scheme, s) }
    }

    /// A function that must be called with i = 0, 1, … nx − 1 in turn, and gives the residuals.
    #[inline(always)]
    pub fn residuals(
        self,
        previous: &[Quad],
        current: &[Quad],
        reactions: &[Reaction],
    ) -> impl FnMut(usize) -> Quad {
        let nx = current.len();
        let (previous, reactions) = (&previous[..nx], &reactions[..nx]);
        let mut behind = current[0] - current[nx - 1];
        #[inline(always)]
        move |i| {
            let f = current[i];
            let ahead = *current.get(i + 1).unwrap_or(&current[0]) - f;
            let transport = self.rates.mirrored() * ahead - self.rates * behind;
            behind = ahead;
            let Reaction { gain, loss } = reactions[i];
            let loss = (f - self.origin) * f64x2::splat(loss);
            (previous[i] - f + transport) - (loss - self.chi * gain)
        }
    }
}
