//! A transport solve as one sweep across the domain for each block, with the inflow that `closure.rs`
//! finds. It serves the discontinuous Galerkin method, and finite volumes between walls.

use super::boundary::Boundary;
use super::closure::{Closure, Passage};
use super::transport::{Source, TransportEquation, TransportSolver};
use crate::linalg::{Quad, larger};
use crate::model::{Field, Grid, Reaction, Species, collect_densities, relative_change};
use wide::f64x2;

/// The systems (w (1 + loss) + Δt w T) x = b of one species, where w is the weight of a row.
pub trait Sweep {
    /// Adds `factor` · w T f to the `sums` of a block. On a torus there is no `inflow`.
    fn transport(
        &self,
        block: usize,
        factor: f64,
        f: &[Quad],
        inflow: Option<Quad>,
        sums: &mut [Quad],
    );

    /// `diagonal` is w (1 + loss).
    fn factor(&mut self, block: usize, dt: f64, diagonal: &[f64]) -> Passage;

    /// Starts to replace b by x, and returns what would leave the domain if nothing entered it.
    fn start(&mut self, block: usize, values: &mut [Quad]) -> Quad;

    /// Finishes that, now that the inflow is known.
    fn finish(&mut self, block: usize, inflow: Quad, values: &mut [Quad]);
}

pub struct SweepSolver {
    sweep: Box<dyn Sweep>,
    closure: Closure,
    trace: Vec<f64>,
    /// That of the present equation, times the weights.
    reaction: Reaction,
    diagonal: Vec<f64>,
    /// For each block of a group: its right side and then its solution, and its flow at the walls.
    values: Vec<Quad>,
    flows: Vec<Quad>,
    /// The densities, while they are summed over blocks.
    sums: Vec<f64x2>,
}

impl SweepSolver {
    pub fn new(sweep: Box<dyn Sweep>, trace: &[f64], grid: &Grid, species: &Species) -> Self {
        let passages = vec![Passage::default(); grid.speeds.len()];
        let (closure, nx) = (Closure { walls: species.walls.clone(), passages }, grid.nx);
        Self {
            sweep,
            trace: trace.to_vec(),
            reaction: Reaction::new(nx),
            diagonal: vec![0.0; nx],
            values: vec![Quad::default(); nx * closure.group()],
            flows: vec![Quad::default(); closure.group()],
            sums: vec![f64x2::ZERO; nx],
            closure,
        }
    }

    /// Corrects `field`. The densities are those of the correction alone if `IS_CHANGE` is set.
    fn correct<const IS_CHANGE: bool>(
        &mut self,
        equation: &TransportEquation,
        refactor: bool,
        field: &mut Field,
        densities: &mut [f64],
    ) -> f64 {
        let TransportEquation { grid, dt, previous, reaction, profile, walls } = *equation;
        if refactor {
            self.factor(grid, dt, &reaction.losses);
        }
        self.reaction.set_weighted(reaction, &grid.row_weights);
        let Self { sweep, closure, trace, values, flows, .. } = self;
        let boundary = walls.map(|walls| Boundary { walls, trace });
        let whole = if IS_CHANGE { previous } else { &*field };
        let inflows = boundary.map(|boundary| boundary.inflows(whole));
        let extra = boundary.map_or([0.0; 2], |boundary| boundary.remainders(whole));
        // Cut to one length, which spares the loops their bounds checks.
        let nx = grid.nx;
        let (gains, losses) = (&self.reaction.gains[..nx], &self.reaction.losses[..nx]);
        let (sums, weights) = (&mut self.sums[..nx], &grid.row_weights[..nx]);
        let mut largest_change = 0.0;
        for first in (0..profile.len()).step_by(flows.len()) {
            for (block, values) in (first..).zip(values.chunks_exact_mut(nx)) {
                let (previous, chi) = (&previous.block(block)[..nx], profile[block]);
                let start = if IS_CHANGE { previous } else { &field.block(block)[..nx] };
                let (values, origin) = (&mut values[..nx], chi * reaction.origin);
                for i in 0..nx {
                    values[i] =
                        Quad::even(chi * gains[i]) - (start[i] - origin) * f64x2::splat(losses[i]);
                    if !IS_CHANGE {
                        values[i] += (previous[i] - start[i]) * f64x2::splat(weights[i]);
                    }
                }
                let inflow = inflows.as_ref().map(|inflow| inflow(block, start));
                sweep.transport(block, -dt, start, inflow, values);
            }
            solve_group(&mut **sweep, closure, first, values, flows, extra);
            for (block, values) in (first..).zip(values.chunks_exact(nx)) {
                let (current, previous) = (field.block_mut(block), &previous.block(block)[..nx]);
                let (origin, v_weight) = (profile[block] * reaction.origin, grid.v_weights[block]);
                let (current, mut corrections) = (&mut current[..nx], Quad::default());
                for (i, &correction) in values[..nx].iter().enumerate() {
                    let f = if IS_CHANGE { previous[i] } else { current[i] };
                    // Summed before f is rounded, a small deviation keeps all its digits.
                    let summand = if IS_CHANGE { correction } else { f - origin + correction };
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

/// Replaces the right sides of the blocks from `first` on by their solutions. See [`Closure::close`].
fn solve_group(
    sweep: &mut dyn Sweep,
    closure: &Closure,
    first: usize,
    values: &mut [Quad],
    flows: &mut [Quad],
    extra: [f64; 2],
) {
    let nx = values.len() / flows.len();
    for (n, values) in values.chunks_exact_mut(nx).enumerate() {
        flows[n] = sweep.start(first + n, values);
    }
    closure.close(first, flows, extra);
    for (n, values) in values.chunks_exact_mut(nx).enumerate() {
        sweep.finish(first + n, flows[n], values);
    }
}

impl TransportSolver for SweepSolver {
    fn factor(&mut self, grid: &Grid, dt: f64, losses: &[f64]) {
        for ((entry, weight), loss) in self.diagonal.iter_mut().zip(&grid.row_weights).zip(losses) {
            *entry = weight + weight * loss;
        }
        for (block, passage) in self.closure.passages.iter_mut().enumerate() {
            *passage = self.sweep.factor(block, dt, &self.diagonal);
        }
    }

    fn solve(
        &mut self,
        equation: &TransportEquation,
        refactor: bool,
        field: &mut Field,
        density_changes: &mut [f64],
    ) -> f64 {
        self.correct::<true>(equation, refactor, field, density_changes)
    }

    fn refine(
        &mut self,
        equation: &TransportEquation,
        refactor: bool,
        field: &mut Field,
        densities: &mut [f64],
    ) -> f64 {
        self.correct::<false>(equation, refactor, field, densities)
    }

    fn solve_for_density(&mut self, grid: &Grid, source: Source, densities: &mut [f64]) {
        let Self { sweep, closure, values, flows, sums, .. } = self;
        for first in (0..grid.speeds.len()).step_by(flows.len()) {
            for (block, values) in (first..).zip(values.chunks_exact_mut(grid.nx)) {
                source.fill(grid, block, values);
            }
            solve_group(&mut **sweep, closure, first, values, flows, [0.0; 2]);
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
