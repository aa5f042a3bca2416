//! The cyclic tridiagonal systems of one species, one for each velocity:
//!
//! ```text
//! (1 + loss[i] + l + u) x[i] − l x[i−1] − u x[i+1] = b[i]
//! ```
//!
//! Gaussian elimination runs from cell 0 without pivoting, and fills in the last row and the
//! last column. Reversing v swaps l and u, which transposes the matrix: the pivots are the same,
//! and that row and column trade places. Factors are stored `[block][i]`, like the state.

use crate::lanes::Quad;
use crate::newton::Step;
use crate::reaction::Reaction;
use crate::scheme::Scheme;
use wide::f64x2;

/// The fill decays geometrically along x. It is cut to zero here, long after it has stopped
/// mattering and before it turns subnormal and slow.
const NEGLIGIBLE: f64x2 = f64x2::splat(1e-100);

#[derive(Clone, Copy, Default)]
struct Pivot {
    inverse: f64x2,
    /// Minus the entry in the last column, over the pivot. Mirrored, the same for the last row.
    fill: Quad,
}

pub struct Factors {
    nx: usize,
    pivots: Vec<Pivot>,
    rates: Vec<Quad>,
}

impl Factors {
    pub fn new(scheme: &Scheme) -> Self {
        let pivots = vec![Pivot::default(); scheme.nx * scheme.rates.len()];
        Self { nx: scheme.nx, pivots, rates: scheme.rates.clone() }
    }

    pub fn factor(&mut self, step: &Step, reactions: &[Reaction]) {
        let last = self.nx - 1;
        for (block, pivots) in self.pivots.chunks_exact_mut(self.nx).enumerate() {
            let rates = step.rates(block);
            self.rates[block] = rates;
            let (transport, product) = (rates.folded(), rates.right * rates.left);
            let diagonal = |i: usize| transport + f64x2::splat(1.0 + reactions[i].loss);
            let mut inverse = f64x2::ZERO;
            let mut column = rates;
            let mut corner = diagonal(last);
            for (i, pivot) in pivots[..last].iter_mut().enumerate() {
                inverse = f64x2::ONE / (diagonal(i) - product * inverse);
                if i + 1 == last {
                    column += rates.mirrored();
                }
                let fill = column * inverse;
                corner -= fill.right * column.left;
                *pivot = Pivot { inverse, fill };
                column = rates * Quad::new(flush(fill.right), flush(fill.left));
            }
            pivots[last].inverse = f64x2::ONE / corner;
        }
    }

    /// Eliminates forwards, asking for the right-hand side of cells 0, 1, … in turn.
    #[inline(always)]
    pub fn eliminate<'a>(
        &'a self,
        block: usize,
        scratch: &'a mut [Quad],
        mut right_side: impl FnMut(usize) -> Quad,
    ) -> Eliminated<'a> {
        let (rates, last) = (self.rates[block], self.nx - 1);
        let pivots = &self.pivots[block * self.nx..][..self.nx];
        let (mut carried, mut border) = (Quad::default(), Quad::default());
        for (i, (pivot, slot)) in pivots[..last].iter().zip(&mut scratch[..last]).enumerate() {
            let y = right_side(i) + carried;
            *slot = y;
            carried = rates * pivot.inverse * y;
            border += pivot.fill.mirrored() * y;
        }
        let end = (right_side(last) + border) * pivots[last].inverse;
        Eliminated { rates, pivots: &pivots[..last], reduced: &scratch[..last], end }
    }
}

#[inline(always)]
fn flush(values: f64x2) -> f64x2 {
    values.abs().simd_gt(NEGLIGIBLE) & values
}

/// A system after forward elimination.
pub struct Eliminated<'a> {
    rates: Quad,
    pivots: &'a [Pivot],
    reduced: &'a [Quad],
    /// The solution in the last cell.
    end: Quad,
}

impl Eliminated<'_> {
    /// Substitutes backwards, handing over the solution cell by cell.
    #[inline(always)]
    pub fn substitute(self, mut receive: impl FnMut(usize, Quad)) {
        receive(self.pivots.len(), self.end);
        let mut x = Quad::default();
        for (i, (pivot, &y)) in self.pivots.iter().zip(self.reduced).enumerate().rev() {
            let known = y * pivot.inverse + pivot.fill * self.end;
            x = known + self.rates.mirrored() * pivot.inverse * x;
            receive(i, x);
        }
    }
}
