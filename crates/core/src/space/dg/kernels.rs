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
use crate::model::Inflow;
use std::array::from_fn;
use std::ops::Range;
use wide::f64x2;

type TransportKernel = fn(&Element, f64x2, &[Quad], Option<Inflow>, &mut [Quad]);

#[derive(Clone, Copy)]
pub struct Kernels {
    pub transport: TransportKernel,
    pub factor: fn(&Element, f64x2, &[f64], &mut [f64x2]),
    pub sweep: fn(&Element, f64x2, &[f64x2], &mut [Quad]),
}

impl Kernels {
    /// For cells of this many nodes.
    pub fn of(size: usize) -> Self {
        fn sized<const N: usize>() -> Kernels {
            Kernels { transport: transport::<N>, factor: factor::<N>, sweep: sweep::<N> }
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
    entering: Option<Inflow>,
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
    let mut inflow = entering.map_or(around, |wall| (wall.value.right, wall.remainder.right));
    for (cell, sums) in cells.iter().zip(&mut *sums) {
        let rises = fly(from_fn(|b| cell[b].right), &mut inflow);
        for (sum, row) in sums.iter_mut().zip(&stiffness) {
            sum.right += product::<N>(|b| row[b], |b| rises[b]);
        }
    }
    let around = trace(from_fn(|b| cells[0][N - 1 - b].left));
    let mut inflow = entering.map_or(around, |wall| (wall.value.left, wall.remainder.left));
    for (cell, sums) in cells.iter().zip(sums).rev() {
        let rises = fly(from_fn(|b| cell[N - 1 - b].left), &mut inflow);
        for (sum, row) in sums.iter_mut().rev().zip(&stiffness) {
            sum.left += product::<N>(|b| row[b], |b| rises[b]);
        }
    }
}

/// Clears some `columns` of row `a`, as Gauss–Jordan elimination does, with the rows of their pivots.
/// Each cleared place then holds the entry of the inverse.
#[inline(always)]
fn eliminate<const N: usize>(m: &mut [[f64x2; N]; N], a: usize, columns: Range<usize>) {
    let mut row = m[a];
    // The compiler would not unroll a loop over the columns, and then keep the row in memory.
    macro_rules! clear {
        ($($k:literal)*) => {$(
            if $k < N && columns.contains(&$k) {
                let multiple = std::mem::take(&mut row[$k % N]);
                row = from_fn(|b| row[b] - multiple * m[$k % N][b]);
            }
        )*};
    }
    clear!(0 1 2 3 4 5 6 7 8);
    m[a] = row;
}

/// Inverts a matrix row by row: first left of the diagonal, and in a second round right of it.
#[inline(always)]
fn invert<const N: usize>(m: &mut [[f64x2; N]; N]) {
    for turn in 0..2 * N - 1 {
        let (a, columns) = if turn < N { (turn, 0..turn) } else { (turn - N, turn - N + 1..N) };
        eliminate(m, a, columns);
        if turn < N {
            let inverse = f64x2::ONE / std::mem::replace(&mut m[a][a], f64x2::ONE);
            m[a].iter_mut().for_each(|entry| *entry *= inverse);
        }
    }
}

/// Fills `inverses` with M⁻¹ for each cell, row by row. `diagonal` is w (1 + loss).
///
/// The symmetric part of M is positive definite, so the elimination needs no pivoting.
fn factor<const N: usize>(element: &Element, c: f64x2, diagonal: &[f64], inverses: &mut [f64x2]) {
    let stiffness = &element.stiffness.as_chunks::<N>().0[..N];
    let inverses = inverses.as_chunks_mut::<N>().0.as_chunks_mut::<N>().0;
    for (diagonal, m) in diagonal.as_chunks::<N>().0.iter().zip(inverses) {
        for (a, row) in m.iter_mut().enumerate() {
            row.iter_mut().zip(stiffness[a]).for_each(|(entry, s)| *entry = c * s);
            row[a] += diagonal[a];
        }
        invert(m);
    }
}

/// Solves one cell in one direction. It takes in c x̂, and returns its own trace. `left` is ℓ(0), and
/// in reverse order ℓ(1).
///
/// As a function of its own it addresses each entry by a constant offset. Within the loop, the compiler
/// would spend an instruction on each address. wasm-opt inlines it afterwards.
#[inline(never)]
fn solve_cell<const N: usize, const TO_LEFT: bool>(
    inverse: &[[f64x2; N]; N],
    left: &[f64x2; N],
    entering: f64x2,
    cell: &mut [Quad; N],
) -> f64x2 {
    let entrance = |a: usize| left[if TO_LEFT { N - 1 - a } else { a }];
    let entry = |a: usize, b: usize| if TO_LEFT { inverse[b][a] } else { inverse[a][b] };
    let mut values = cell.each_mut().map(|x| if TO_LEFT { &mut x.left } else { &mut x.right });
    let given: [f64x2; N] = from_fn(|b| *values[b] + entrance(b) * entering);
    for (a, value) in values.iter_mut().enumerate() {
        **value = product::<N>(|b| entry(a, b), |b| given[b]);
    }
    product::<N>(|a| entrance(N - 1 - a), |a| *values[a])
}

/// Replaces b by x, cell by cell along each flight, with nothing flying into the first cell.
fn sweep<const N: usize>(element: &Element, c: f64x2, inverses: &[f64x2], values: &mut [Quad]) {
    let (left, cells) = (splat::<N>(&element.left), values.as_chunks_mut::<N>().0);
    let inverses = &inverses.as_chunks::<N>().0.as_chunks::<N>().0[..cells.len()];
    let mut trace = f64x2::ZERO;
    for (cell, inverse) in cells.iter_mut().zip(inverses) {
        trace = solve_cell::<N, false>(inverse, &left, c * trace, cell);
    }
    trace = f64x2::ZERO;
    for (cell, inverse) in cells.iter_mut().zip(inverses).rev() {
        trace = solve_cell::<N, true>(inverse, &left, c * trace, cell);
    }
}
