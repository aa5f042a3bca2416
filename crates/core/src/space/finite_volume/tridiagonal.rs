//! The cyclic tridiagonal systems of one species, one for each velocity:
//!
//! ```text
//! (h[i] (1 + loss[i]) + l + u) x[i] − l x[i−1] − u x[i+1] = b[i]
//! ```
//!
//! Here l and u are the rates times Δt. This is the Thomas algorithm with a border: Gaussian
//! elimination runs from cell 0 without pivoting, and fills in the last row and the last column.
//! Reversing v swaps l and u, which transposes the matrix: the pivots are the same,
//! and that row and column trade places. Pivots are stored `[block][i]`, like the state.
//!
//! Each pivot waits for a division by the one before it. New pivots are therefore computed during
//! the elimination, whose own work fills that wait.

use super::residual::RightSide;
use crate::linalg::Quad;
use wide::f64x2;

/// The fill decays geometrically along x. It is held up at this level, long after it has stopped
/// mattering and before it turns subnormal and slow.
const NEGLIGIBLE: f64x2 = f64x2::splat(1e-100);

#[derive(Clone, Copy, Default)]
pub struct Pivot {
    inverse: f64x2,
    /// Minus the entry in the last column, over the pivot. Mirrored, the same for the last row.
    fill: Quad,
}

/// The systems of one block.
pub struct System<'a> {
    /// Δt times the transport rates.
    pub rates: Quad,
    pub pivots: &'a mut [Pivot],
    /// After the elimination, the right-hand side over the pivot.
    pub reduced: &'a mut [Quad],
}

impl System<'_> {
    /// Eliminates forwards with the stored pivots, and returns the solution in the last cell.
    #[inline(always)]
    pub fn eliminate(&mut self, right_side: impl Fn(usize) -> Quad) -> Quad {
        let last = self.pivots.len() - 1;
        let (mut carried, mut border) = (Quad::default(), right_side(last));
        for i in 0..last {
            let (Pivot { inverse, fill }, y) = (self.pivots[i], right_side(i) + carried);
            border += fill.mirrored() * y;
            self.reduced[i] = y * inverse;
            carried = self.rates * inverse * y;
        }
        border * self.pivots[last].inverse
    }

    /// The same for a residual, with new pivots if `FACTOR` is set. `own_term` is h (1 + loss).
    ///
    /// Elimination adds l y[i] / pivot[i] to row i + 1, and the residual of that row has the term
    /// −l (f[i+1] − f[i]). Both are multiples of l, so they are carried as one value, which keeps
    /// the loop within the processor's registers.
    #[inline(always)]
    pub fn eliminate_residuals<const FACTOR: bool>(
        &mut self,
        residuals: impl RightSide,
        own_term: impl Fn(usize) -> f64,
    ) -> Quad {
        let (rates, last) = (self.rates, self.pivots.len() - 1);
        let (transport, product) = (rates.folded(), rates.right * rates.left);
        let diagonal = |i: usize| transport + f64x2::splat(own_term(i));
        let (mut inverse, mut column, mut corner) = (f64x2::ZERO, rates, diagonal(last));
        let mut carried = residuals.inflow(0);
        let mut border = residuals.split(last, 0).1 + residuals.inflow(last);
        for i in 0..last {
            if FACTOR {
                inverse = f64x2::ONE / (diagonal(i) - product * inverse);
                if i + 1 == last {
                    column += rates.mirrored();
                }
                let fill = column * inverse;
                corner -= fill.right * column.left;
                column = rates * fill + NEGLIGIBLE;
                self.pivots[i] = Pivot { inverse, fill };
            }
            let (Pivot { inverse, fill }, (rise, rest)) =
                (self.pivots[i], residuals.split(i, i + 1));
            let y = rest + carried;
            border += fill.mirrored() * y;
            self.reduced[i] = y * inverse;
            carried = rates * (y * inverse - rise);
        }
        if FACTOR {
            self.pivots[last].inverse = f64x2::ONE / corner;
        }
        border * self.pivots[last].inverse
    }

    /// Substitutes backwards from the last cell. `receive` gets each cell, its solution, and its
    /// place in `reduced`, which is free again.
    #[inline(always)]
    pub fn substitute(self, end: Quad, mut receive: impl FnMut(usize, Quad, &mut Quad)) {
        let last = self.pivots.len() - 1;
        receive(last, end, &mut self.reduced[last]);
        let mut x = Quad::default();
        for i in (0..last).rev() {
            let Pivot { inverse, fill } = self.pivots[i];
            x = self.reduced[i] + fill * end + self.rates.mirrored() * inverse * x;
            receive(i, x, &mut self.reduced[i]);
        }
    }
}
