//! The sweeps of the finite volumes between walls: the Thomas algorithm, for each velocity.
//!
//! The systems are those of `tridiagonal.rs` without their corners. The upwind flux through a wall
//! makes the diagonal of both end cells h (1 + loss) + max(l, u), so opposite velocities still
//! share their pivots.

use super::stencil::FiniteVolume;
use crate::linalg::Quad;
use crate::model::Inflow;
use crate::space::sweep::Sweep;
use wide::f64x2;

#[derive(Clone)]
struct Factors {
    /// Δt l.
    rates: Quad,
    inverse_pivots: Vec<f64x2>,
}

pub struct ThomasSweep {
    method: FiniteVolume,
    factors: Vec<Factors>,
}

impl ThomasSweep {
    pub fn new(method: FiniteVolume) -> Self {
        let (nx, rates) = (method.widths.len(), Quad::default());
        let blank = Factors { rates, inverse_pivots: vec![f64x2::ZERO; nx] };
        Self { factors: vec![blank; method.rates.len()], method }
    }
}

impl Sweep for ThomasSweep {
    fn transport(
        &self,
        block: usize,
        factor: f64,
        f: &[Quad],
        inflow: Option<Inflow>,
        sums: &mut [Quad],
    ) {
        self.method.for_each_outflow(block, factor, f, inflow, |i, net| sums[i] += net);
    }

    fn factor(&mut self, block: usize, dt: f64, diagonal: &[f64]) -> f64x2 {
        let Factors { rates, inverse_pivots } = &mut self.factors[block];
        *rates = self.method.rates[block] * f64x2::splat(dt);
        let (l, u, last) = (rates.right, rates.left, diagonal.len() - 1);
        let mut inverse = f64x2::ZERO;
        for (i, (stored, &own)) in inverse_pivots.iter_mut().zip(diagonal).enumerate() {
            let transport = if i == 0 || i == last { l } else { l + u };
            inverse = f64x2::ONE / (transport + own - l * u * inverse);
            *stored = inverse;
        }
        l - u
    }

    fn solve(&self, block: usize, values: &mut [Quad]) {
        let Factors { rates, ref inverse_pivots } = self.factors[block];
        let mut x = Quad::default();
        for (value, &inverse) in values.iter_mut().zip(inverse_pivots) {
            x = *value * inverse + rates * inverse * x;
            *value = x;
        }
        x = Quad::default();
        for (value, &inverse) in values.iter_mut().zip(inverse_pivots).rev() {
            x = *value + rates.mirrored() * inverse * x;
            *value = x;
        }
    }
}
