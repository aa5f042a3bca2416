//! The loops over the cells of one block, compiled for each degree.
//!
//! With c = Δt |v|, the equation of a cell for a velocity to the right is
//!
//! ```text
//! M x = b + c ℓ(0) x̂,    M = diag(w (1 + loss)) + c S
//! ```
//!
//! where x̂ is the trace of the cell before it. A velocity to the left has the transpose of M and
//! ℓ(1), so opposite velocities share one inverse.

use super::element::Element;
use crate::linalg::Quad;
use crate::space::closure::Passage;
use std::array::from_fn;
use wide::f64x2;

/// What a sweep needs of one block. Each array has an entry for each node but `inverses`, which
/// has a row of M⁻¹ for each, and `transmissions` and `flows`, which have an entry for each cell.
pub struct Factors {
    inverses: Vec<f64x2>,
    /// The solution for a unit inflow, and the share of that inflow which leaves at the far face.
    responses: Vec<Quad>,
    transmissions: Vec<f64x2>,
    /// During a sweep, what each cell alone sends out.
    flows: Vec<Quad>,
}

impl Factors {
    pub fn new(nodes: usize, size: usize) -> Self {
        Self {
            inverses: vec![f64x2::ZERO; nodes * size],
            responses: vec![Quad::default(); nodes],
            transmissions: vec![f64x2::ZERO; nodes / size],
            flows: vec![Quad::default(); nodes / size],
        }
    }
}

type TransportKernel = fn(&Element, f64x2, &[Quad], Option<Quad>, &mut [Quad]);

#[derive(Clone, Copy)]
pub struct Kernels {
    pub transport: TransportKernel,
    pub factor: fn(&Element, f64x2, &[f64], &mut Factors) -> Passage,
    pub start: fn(&Element, &mut Factors, &mut [Quad]) -> Quad,
    pub finish: fn(&mut Factors, Quad, &mut [Quad]),
}

impl Kernels {
    /// For cells of this many nodes.
    pub fn of(size: usize) -> Self {
        fn sized<const N: usize>() -> Kernels {
            Kernels {
                transport: transport::<N>,
                factor: factor::<N>,
                start: start::<N>,
                finish: finish::<N>,
            }
        }
        [
            sized::<2>, sized::<3>, sized::<4>, sized::<5>, sized::<6>, sized::<7>, sized::<8>,
            sized::<9>,
        ][size - 2]()
    }
}

#[inline(always)]
fn splat<const N: usize>(values: &[f64]) -> [f64x2; N] {
    from_fn(|n| f64x2::splat(values[n]))
}

/// Σ weight(n) · value(n).
#[inline(always)]
fn product<const N: usize>(
    weight: impl Fn(usize) -> f64x2,
    value: impl Fn(usize) -> f64x2,
) -> f64x2 {
    (1..N).fold(weight(0) * value(0), |sum, n| sum + weight(n) * value(n))
}

/// Adds c S (f − f̂) to `sums`. `entering` is f̂ at the walls, if there are any.
///
/// A trace is kept as the value at the nearest node and an offset from it. Only differences are then
/// rounded, so a constant gives exactly zero, and the mass does not drift.
fn transport<const N: usize>(
    element: &Element,
    c: f64x2,
    f: &[Quad],
    entering: Option<Quad>,
    sums: &mut [Quad],
) {
    let stiffness: [[f64x2; N]; N] =
        from_fn(|a| splat::<N>(&element.stiffness[a * N..]).map(|s| s * c));
    let exit = splat::<N>(&element.right);
    let (cells, sums) = (f.as_chunks::<N>().0, sums.as_chunks_mut::<N>().0);
    // A flight to the left is the mirror image of one to the right.
    let trace = |values: [f64x2; N]| {
        (values[N - 1], product::<N>(|b| exit[b], |b| values[b] - values[N - 1]))
    };
    let fly = |values: [f64x2; N], (nearest, offset): &mut (f64x2, f64x2)| {
        let rises: [f64x2; N] = from_fn(|b| (values[b] - *nearest) - *offset);
        (*nearest, *offset) =
            (values[N - 1], product::<N>(|b| exit[b], |b| rises[b]) - rises[N - 1]);
        rises
    };
    let around = trace(from_fn(|b| cells[cells.len() - 1][b].right));
    let mut inflow = entering.map_or(around, |entering| (entering.right, f64x2::ZERO));
    for (cell, sums) in cells.iter().zip(&mut *sums) {
        let rises = fly(from_fn(|b| cell[b].right), &mut inflow);
        for (sum, row) in sums.iter_mut().zip(&stiffness) {
            sum.right += product::<N>(|b| row[b], |b| rises[b]);
        }
    }
    let around = trace(from_fn(|b| cells[0][N - 1 - b].left));
    let mut inflow = entering.map_or(around, |entering| (entering.left, f64x2::ZERO));
    for (cell, sums) in cells.iter().zip(sums).rev() {
        let rises = fly(from_fn(|b| cell[N - 1 - b].left), &mut inflow);
        for (sum, row) in sums.iter_mut().rev().zip(&stiffness) {
            sum.left += product::<N>(|b| row[b], |b| rises[b]);
        }
    }
}

/// Inverts M in each cell, where `diagonal` is w (1 + loss).
///
/// The symmetric part of M is positive definite, so Gauss–Jordan elimination needs no pivoting.
fn factor<const N: usize>(
    element: &Element,
    c: f64x2,
    diagonal: &[f64],
    factors: &mut Factors,
) -> Passage {
    let stiffness: [[f64x2; N]; N] =
        from_fn(|a| splat::<N>(&element.stiffness[a * N..]).map(|s| s * c));
    let (left, right) = (splat::<N>(&element.left), splat::<N>(&element.right));
    let inverses = factors.inverses.as_chunks_mut::<N>().0.as_chunks_mut::<N>().0;
    let results =
        factors.responses.as_chunks_mut::<N>().0.iter_mut().zip(&mut factors.transmissions);
    // 1 − Π transmissions, summed from what each cell absorbs, since the difference would cancel.
    let (mut absorbed, mut transmitted) = (f64x2::ZERO, f64x2::ONE);
    for ((diagonal, m), (response, transmission)) in
        diagonal.as_chunks::<N>().0.iter().zip(inverses).zip(results)
    {
        *m = stiffness;
        (0..N).for_each(|a| m[a][a] += diagonal[a]);
        for k in 0..N {
            let inverse = f64x2::ONE / std::mem::replace(&mut m[k][k], f64x2::ONE);
            let pivot_row = m[k].map(|entry| entry * inverse);
            for row in m.iter_mut() {
                let multiple = std::mem::take(&mut row[k]);
                row.iter_mut().zip(pivot_row).for_each(|(entry, pivot)| *entry -= multiple * pivot);
            }
            m[k] = pivot_row;
        }
        let mut absorption = f64x2::ZERO;
        for (a, response) in response.iter_mut().enumerate() {
            let to_right = product::<N>(|b| m[a][b], |b| left[b]);
            absorption += to_right * diagonal[a];
            *response = Quad::new(to_right, product::<N>(|b| m[b][a], |b| right[b])) * c;
        }
        *transmission = product::<N>(|a| right[a], |a| response[a].right);
        absorbed += (f64x2::ONE - absorbed) * absorption;
        transmitted *= *transmission;
    }
    Passage { transmitted, absorbed }
}

/// Solves each cell alone, and returns what then leaves the domain.
fn start<const N: usize>(element: &Element, factors: &mut Factors, values: &mut [Quad]) -> Quad {
    let (left, right) = (splat::<N>(&element.left), splat::<N>(&element.right));
    let cells = values.as_chunks_mut::<N>().0;
    let inverses = factors.inverses.as_chunks::<N>().0.as_chunks::<N>().0;
    for ((cell, m), outflow) in cells.iter_mut().zip(inverses).zip(&mut factors.flows) {
        let given: [f64x2; N] = from_fn(|b| cell[b].right);
        (0..N).for_each(|a| cell[a].right = product::<N>(|b| m[a][b], |b| given[b]));
        outflow.right = product::<N>(|a| right[a], |a| cell[a].right);
        let given: [f64x2; N] = from_fn(|b| cell[b].left);
        (0..N).for_each(|a| cell[a].left = product::<N>(|b| m[b][a], |b| given[b]));
        outflow.left = product::<N>(|a| left[a], |a| cell[a].left);
    }
    fly::<false>(factors, Quad::default())
}

/// Adds to each cell its response to what flies into it.
fn finish<const N: usize>(factors: &mut Factors, inflow: Quad, values: &mut [Quad]) {
    fly::<true>(factors, inflow);
    let cells = values.as_chunks_mut::<N>().0.iter_mut().zip(factors.responses.as_chunks::<N>().0);
    for ((cell, responses), &inflow) in cells.zip(&factors.flows) {
        cell.iter_mut().zip(responses).for_each(|(x, &response)| *x += response * inflow);
    }
}

/// Follows a flow across the domain, and returns what leaves it. With `RECORD`, what each cell sends
/// out is replaced by what it takes in.
#[inline(never)]
fn fly<const RECORD: bool>(factors: &mut Factors, mut flow: Quad) -> Quad {
    let flows = &mut factors.flows[..];
    let (transmissions, last) = (&factors.transmissions[..flows.len()], flows.len() - 1);
    for cell in 0..=last {
        let shares = Quad::new(transmissions[cell], transmissions[last - cell]);
        let sent = Quad::new(flows[cell].right, flows[last - cell].left);
        if RECORD {
            (flows[cell].right, flows[last - cell].left) = (flow.right, flow.left);
        }
        flow = flow * shares + sent;
    }
    flow
}
