//! A transport solve as one sweep across the domain for each block, with the inflow that `closure.rs`
//! finds. It serves the discontinuous Galerkin method, and finite volumes between walls.

use super::boundary::Boundary;
use super::closure::Closure;
use super::transport::{Row, Source, TransportEquation, TransportSolver};
use crate::linalg::{Quad, larger};
use crate::model::{Field, Grid, Inflow, Species, collect_densities, relative_change};
use wide::f64x2;

/// The systems (w (1 + loss) + Δt w T) x = b of one species, where w is the weight of a row.
pub trait Sweep {
    /// Adds `factor` · w T f to the `sums` of a block. On a torus there is no `inflow`.
    fn transport(
        &self,
        block: usize,
        factor: f64,
        f: &[Quad],
        inflow: Option<Inflow>,
        sums: &mut [Quad],
    );

    /// `diagonal` is w (1 + loss). Returns Δt |v| in the units of the rows, with which an inflow enters them.
    fn factor(&mut self, block: usize, dt: f64, diagonal: &[f64]) -> f64x2;

    /// Replaces b by the x for which nothing enters the domain.
    fn solve(&self, block: usize, values: &mut [Quad]);
}

pub struct SweepSolver {
    sweep: Box<dyn Sweep>,
    /// None where the walls send nothing back, so that no correction enters.
    closure: Option<Closure>,
    trace: Vec<f64>,
    /// Those of the present equation.
    rows: Vec<Row>,
    diagonal: Vec<f64>,
    /// For each block of a group: its right side, and then its solution.
    values: Vec<Quad>,
    /// The densities, while they are summed over blocks.
    sums: Vec<f64x2>,
}

impl SweepSolver {
    pub fn new(sweep: Box<dyn Sweep>, trace: &[f64], grid: &Grid, species: &Species) -> Self {
        let (closure, nx) = (Closure::new(grid, species.walls.as_ref(), trace), grid.nx);
        let group = closure.as_ref().map_or(1, Closure::group);
        Self {
            sweep,
            trace: trace.to_vec(),
            rows: vec![Row::default(); nx],
            diagonal: vec![0.0; nx],
            values: vec![Quad::default(); nx * group],
            sums: vec![f64x2::ZERO; nx],
            closure,
        }
    }

    fn set_diagonal(&mut self, grid: &Grid, losses: &[f64]) {
        for ((entry, &weight), &loss) in self.diagonal.iter_mut().zip(&grid.row_weights).zip(losses)
        {
            *entry = Row::new(weight, 0.0, loss).diagonal;
        }
    }

    /// Corrects `field`. The densities are those of the correction alone if `is_change` is set.
    fn correct(
        &mut self,
        is_change: bool,
        equation: &TransportEquation,
        refactor: bool,
        field: &mut Field,
        densities: &mut [f64],
    ) -> f64 {
        let TransportEquation { grid, dt, previous, reaction, profile, walls } = *equation;
        if refactor {
            self.set_diagonal(grid, &reaction.losses);
        }
        Row::fill(&mut self.rows, grid, &reaction.gains, &reaction.losses);
        let Self { sweep, closure, trace, diagonal, values, .. } = self;
        let boundary = walls.map(|walls| Boundary { walls, trace });
        let whole = if is_change { previous } else { &*field };
        let inflows = boundary.map(|boundary| boundary.inflows(whole));
        // Cut to one length, which spares the loops their bounds checks.
        let nx = grid.nx;
        let (rows, sums) = (&self.rows[..nx], &mut self.sums[..nx]);
        let mut largest_change = 0.0;
        for first in (0..profile.len()).step_by(values.len() / nx) {
            for (block, values) in (first..).zip(values.chunks_exact_mut(nx)) {
                let (previous, chi) = (&previous.block(block)[..nx], profile[block]);
                let start = if is_change { previous } else { &field.block(block)[..nx] };
                let (values, origin) = (&mut values[..nx], chi * reaction.origin);
                for (i, &Row { weight, gain, loss, .. }) in rows.iter().enumerate() {
                    values[i] = Quad::even(chi * gain) - (start[i] - origin) * f64x2::splat(loss);
                    if !is_change {
                        values[i] += (previous[i] - start[i]) * f64x2::splat(weight);
                    }
                }
                let inflow = inflows.as_ref().map(|inflow| inflow(block, start));
                sweep.transport(block, -dt, start, inflow, values);
                // Made just before their use, the factors are still in the processor's cache.
                if refactor {
                    factor_block(&mut **sweep, closure, block, dt, diagonal);
                }
            }
            solve_group(&**sweep, closure, first, nx, values);
            for (block, values) in (first..).zip(values.chunks_exact(nx)) {
                let (current, previous) = (field.block_mut(block), &previous.block(block)[..nx]);
                let (origin, v_weight) = (profile[block] * reaction.origin, grid.v_weights[block]);
                let (current, mut corrections) = (&mut current[..nx], Quad::default());
                for (i, &correction) in values[..nx].iter().enumerate() {
                    let f = if is_change { previous[i] } else { current[i] };
                    // Summed before f is rounded, a small deviation keeps all its digits.
                    let summand = if is_change { correction } else { f - origin + correction };
                    sums[i] += summand.folded() * v_weight;
                    current[i] = f + correction;
                    corrections = corrections.max(correction.abs());
                }
                largest_change = larger(largest_change, relative_change(corrections, current));
            }
        }
        collect_densities(sums, densities);
        largest_change
    }
}

fn factor_block(
    sweep: &mut dyn Sweep,
    closure: &mut Option<Closure>,
    block: usize,
    dt: f64,
    diagonal: &[f64],
) {
    let rate = sweep.factor(block, dt, diagonal);
    if let Some(closure) = closure {
        closure.follow_inflow(block, rate, diagonal, &|values| sweep.solve(block, values));
    }
}

/// Replaces the right sides of the blocks from `first` on by their solutions.
fn solve_group(
    sweep: &dyn Sweep,
    closure: &mut Option<Closure>,
    first: usize,
    nx: usize,
    values: &mut [Quad],
) {
    for (block, values) in (first..).zip(values.chunks_exact_mut(nx)) {
        sweep.solve(block, values);
    }
    if let Some(closure) = closure {
        closure.close(first, values);
    }
}

impl TransportSolver for SweepSolver {
    fn factor(&mut self, grid: &Grid, dt: f64, losses: &[f64]) {
        self.set_diagonal(grid, losses);
        for block in 0..grid.speeds.len() {
            factor_block(&mut *self.sweep, &mut self.closure, block, dt, &self.diagonal);
        }
    }

    fn solve(
        &mut self,
        equation: &TransportEquation,
        refactor: bool,
        field: &mut Field,
        density_changes: &mut [f64],
    ) -> f64 {
        self.correct(true, equation, refactor, field, density_changes)
    }

    fn refine(
        &mut self,
        equation: &TransportEquation,
        refactor: bool,
        field: &mut Field,
        densities: &mut [f64],
    ) -> f64 {
        self.correct(false, equation, refactor, field, densities)
    }

    fn solve_for_density(&mut self, grid: &Grid, source: Source, densities: &mut [f64]) {
        let Self { sweep, closure, values, sums, .. } = self;
        for first in (0..grid.speeds.len()).step_by(values.len() / grid.nx) {
            for (block, values) in (first..).zip(values.chunks_exact_mut(grid.nx)) {
                source.fill(block, values);
            }
            solve_group(&**sweep, closure, first, grid.nx, values);
            for (values, &weight) in values.chunks_exact(grid.nx).zip(&grid.v_weights[first..]) {
                sums.iter_mut().zip(values).for_each(|(sum, x)| *sum += x.folded() * weight);
            }
        }
        collect_densities(sums, densities);
    }

    /// Losses below −1 take the definiteness from the cells' matrices.
    fn instability(&self, losses: &[f64]) -> f64 {
        f64::from(losses.iter().any(|&loss| loss <= -1.0))
    }
}
