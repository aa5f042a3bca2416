//! The sweeps of the finite volumes between walls: the Thomas algorithm, for each velocity.
//!
//! The systems are those of `tridiagonal.rs` without their corners. The upwind flux through a wall
//! makes the diagonal of both end cells h (1 + loss) + max(l, u), so opposite velocities still
//! share their pivots.

use super::stencil::FiniteVolume;
use crate::linalg::Quad;
use crate::space::closure::Passage;
use crate::space::sweep::Sweep;
use wide::f64x2;

/// A response is cut to zero below this, before it turns subnormal and slow.
const NEGLIGIBLE: f64x2 = f64x2::splat(1e-200);

#[derive(Clone)]
struct Factors {
    /// Δt l.
    rates: Quad,
    inverse_pivots: Vec<f64x2>,
    /// The solution for a unit inflow.
    responses: Vec<Quad>,
}

/// Replaces b by x.
fn solve(rates: Quad, inverse_pivots: &[f64x2], values: &mut [Quad]) {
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

pub struct ThomasSweep {
    method: FiniteVolume,
    factors: Vec<Factors>,
}

impl ThomasSweep {
    pub fn new(method: FiniteVolume) -> Self {
        let (nx, rates) = (method.widths.len(), Quad::default());
        let blank =
            Factors { rates, inverse_pivots: vec![f64x2::ZERO; nx], responses: vec![rates; nx] };
        Self { factors: vec![blank; method.rates.len()], method }
    }
}

impl Sweep for ThomasSweep {
    fn transport(
        &self,
        block: usize,
        factor: f64,
        f: &[Quad],
        inflow: Option<Quad>,
        sums: &mut [Quad],
    ) {
        self.method.for_each_outflow(block, factor, f, inflow, |i, net| sums[i] += net);
    }

    fn factor(&mut self, block: usize, dt: f64, diagonal: &[f64]) -> Passage {
        let Factors { rates, inverse_pivots, responses } = &mut self.factors[block];
        *rates = self.method.rates[block] * f64x2::splat(dt);
        let (l, u, last) = (rates.right, rates.left, diagonal.len() - 1);
        let mut inverse = f64x2::ZERO;
        for (i, (stored, &own)) in inverse_pivots.iter_mut().zip(diagonal).enumerate() {
            let transport = if i == 0 || i == last { l } else { l + u };
            inverse = f64x2::ONE / (transport + own - l * u * inverse);
            *stored = inverse;
        }
        responses.fill(Quad::default());
        (responses[0].right, responses[last].left) = (f64x2::ONE, f64x2::ONE);
        solve(*rates, inverse_pivots, responses);
        let mut absorbed = f64x2::ZERO;
        let flushed = |x: f64x2| x.abs().simd_gt(NEGLIGIBLE) & x;
        for (response, &own) in responses.iter_mut().zip(diagonal) {
            absorbed += response.right * own;
            let Quad { right, left } = *response * (l - u);
            *response = Quad::new(flushed(right), flushed(left));
        }
        Passage { transmitted: responses[last].right, absorbed }
    }

    fn start(&mut self, block: usize, values: &mut [Quad]) -> Quad {
        solve(self.factors[block].rates, &self.factors[block].inverse_pivots, values);
        Quad::new(values[values.len() - 1].right, values[0].left)
    }

    fn finish(&mut self, block: usize, inflow: Quad, values: &mut [Quad]) {
        let responses = &self.factors[block].responses;
        values.iter_mut().zip(responses).for_each(|(x, &response)| *x += response * inflow);
    }
}
