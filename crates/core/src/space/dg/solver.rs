//! The transport solve of the discontinuous Galerkin method: one sweep of `kernels.rs` for each block.

use super::Galerkin;
use super::kernels::Factors;
use crate::linalg::{Quad, larger};
use crate::model::{Field, Grid, Reaction, collect_densities, relative_change};
use crate::space::transport::{Source, TransportEquation, TransportSolver};
use wide::f64x2;

pub struct SweepSolver {
    method: Galerkin,
    factors: Vec<Factors>,
    /// That of the present equation, times the weights.
    reaction: Reaction,
    diagonal: Vec<f64>,
    /// The right side of a block, and then its solution.
    values: Vec<Quad>,
    flows: Vec<Quad>,
    /// The densities, while they are summed over blocks.
    sums: Vec<f64x2>,
}

impl SweepSolver {
    pub fn new(method: Galerkin) -> Self {
        let nodes = method.weights.len();
        Self {
            factors: method
                .speeds
                .iter()
                .map(|_| Factors::new(nodes, method.element.size))
                .collect(),
            reaction: Reaction::new(nodes),
            diagonal: vec![0.0; nodes],
            values: vec![Quad::default(); nodes],
            flows: vec![Quad::default(); method.cells()],
            sums: vec![f64x2::ZERO; nodes],
            method,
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
        let TransportEquation { grid, dt, previous, reaction, profile } = *equation;
        if refactor {
            self.factor(grid, dt, &reaction.losses);
        }
        self.reaction.set_weighted(reaction, &grid.row_weights);
        let Galerkin { element, kernels, speeds, weights, .. } = &self.method;
        // Cut to one length, which spares the loops their bounds checks.
        let nx = grid.nx;
        let (gains, losses) = (&self.reaction.gains[..nx], &self.reaction.losses[..nx]);
        let (values, sums, weights) =
            (&mut self.values[..nx], &mut self.sums[..nx], &weights[..nx]);
        let mut largest_change = 0.0;
        for (block, current) in field.blocks_mut().enumerate() {
            let (current, previous) = (&mut current[..nx], &previous.block(block)[..nx]);
            let (chi, v_weight) = (profile[block], grid.v_weights[block]);
            let origin = chi * reaction.origin;
            for i in 0..nx {
                let f = if IS_CHANGE { previous[i] } else { current[i] };
                values[i] = Quad::even(chi * gains[i]) - (f - origin) * f64x2::splat(losses[i]);
                if !IS_CHANGE {
                    values[i] += (previous[i] - f) * f64x2::splat(weights[i]);
                }
            }
            let start = if IS_CHANGE { previous } else { &*current };
            (kernels.transport)(element, speeds[block] * -dt, start, values);
            (kernels.sweep)(element, &self.factors[block], values, &mut self.flows);
            let mut corrections = Quad::default();
            for (i, &correction) in values.iter().enumerate() {
                let f = if IS_CHANGE { previous[i] } else { current[i] };
                // Summed before f is rounded, a small deviation keeps all its digits.
                let summand = if IS_CHANGE { correction } else { f - origin + correction };
                sums[i] += summand.folded() * v_weight;
                current[i] = f + correction;
                corrections = corrections.max(correction.abs());
            }
            largest_change = larger(largest_change, relative_change(corrections, current));
        }
        collect_densities(sums, densities);
        largest_change
    }
}

impl TransportSolver for SweepSolver {
    fn factor(&mut self, _: &Grid, dt: f64, losses: &[f64]) {
        let Galerkin { element, kernels, speeds, weights, .. } = &self.method;
        for ((entry, weight), loss) in self.diagonal.iter_mut().zip(weights).zip(losses) {
            *entry = weight + weight * loss;
        }
        for (factors, &speeds) in self.factors.iter_mut().zip(speeds) {
            (kernels.factor)(element, speeds * dt, &self.diagonal, factors);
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
        let Galerkin { element, kernels, .. } = &self.method;
        for (block, factors) in self.factors.iter().enumerate() {
            source.fill(grid, block, &mut self.values);
            (kernels.sweep)(element, factors, &mut self.values, &mut self.flows);
            for (sum, x) in self.sums.iter_mut().zip(&self.values) {
                *sum += x.folded() * grid.v_weights[block];
            }
        }
        collect_densities(&mut self.sums, densities);
    }

    /// Losses below −1 take the definiteness from the cells' matrices.
    fn instability(&self, losses: &[f64]) -> f64 {
        f64::from(losses.iter().any(|&loss| loss <= -1.0))
    }
}
