//! The transport solve of the finite volumes on a torus: one pass of `tridiagonal.rs` for each block.

use super::residual::{Residuals, Zero};
use super::tridiagonal::{Pivot, System};
use crate::linalg::{Quad, larger};
use crate::model::{Field, Grid, collect_densities, relative_change};
use crate::space::transport::{Row, Source, TransportEquation, TransportSolver};
use wide::f64x2;

pub struct TridiagonalSolver {
    /// l for each block.
    rates: Vec<Quad>,
    /// The largest −l u / h². It is zero for a monotone flux, and otherwise makes pivots grow.
    skew: f64,
    /// The step that the pivots belong to.
    dt: f64,
    pivots: Vec<Pivot>,
    /// Those of the present equation.
    rows: Vec<Row>,
    scratch: Vec<Quad>,
    /// The densities, while they are summed over blocks.
    sums: Vec<f64x2>,
}

impl TridiagonalSolver {
    pub fn new(nx: usize, rates: &[Quad], skew: f64) -> Self {
        Self {
            rates: rates.to_vec(),
            skew,
            dt: 0.0,
            pivots: vec![Pivot::default(); nx * rates.len()],
            rows: vec![Row::default(); nx],
            scratch: vec![Quad::default(); nx],
            sums: vec![f64x2::ZERO; nx],
        }
    }

    fn prepare(&mut self, equation: &TransportEquation) {
        let TransportEquation { grid, dt, reaction, .. } = *equation;
        self.dt = dt;
        Row::fill(&mut self.rows, grid, &reaction.gains, &reaction.losses);
    }

    /// Near equilibrium most steps need nothing else, so this touches as little memory as it can.
    fn solve_blocks<const FACTOR: bool>(
        &mut self,
        equation: &TransportEquation,
        field: &mut Field,
    ) -> f64 {
        let Grid { nx, ref v_weights, .. } = *equation.grid;
        let (rows, sums) = (&self.rows[..nx], &mut self.sums[..nx]);
        let mut largest_change = 0.0;
        for (block, current) in field.blocks_mut().enumerate() {
            // Cut to one length, which spares the loops their bounds checks.
            let (current, previous) = (&mut current[..nx], &equation.previous.block(block)[..nx]);
            let rates = self.rates[block] * f64x2::splat(self.dt);
            let pivots = &mut self.pivots[block * nx..][..nx];
            let mut system = System { rates, pivots, reduced: current };
            let residuals = Residuals::of_previous(equation, rows, block, rates);
            let end = system.eliminate_residuals::<FACTOR>(residuals, |i| rows[i].diagonal);
            let (weight, mut corrections) = (v_weights[block], Quad::default());
            system.substitute(end, |i, correction, f| {
                sums[i] += correction.folded() * weight;
                *f = previous[i] + correction;
                corrections = corrections.max(correction.abs());
            });
            largest_change = larger(largest_change, relative_change(corrections, current));
        }
        largest_change
    }

    fn refine_blocks<const FACTOR: bool>(
        &mut self,
        equation: &TransportEquation,
        field: &mut Field,
    ) -> f64 {
        let Grid { nx, ref v_weights, .. } = *equation.grid;
        let (rows, sums) = (&self.rows[..nx], &mut self.sums[..nx]);
        let mut largest_change = 0.0;
        for (block, current) in field.blocks_mut().enumerate() {
            let (current, reduced) = (&mut current[..nx], &mut self.scratch[..nx]);
            let rates = self.rates[block] * f64x2::splat(self.dt);
            let pivots = &mut self.pivots[block * nx..][..nx];
            let mut system = System { rates, pivots, reduced };
            let residuals = Residuals::of_iterate(equation, rows, block, rates, current);
            let origin = residuals.origin;
            let end = system.eliminate_residuals::<FACTOR>(residuals, |i| rows[i].diagonal);
            let (weight, mut corrections) = (v_weights[block], Quad::default());
            system.substitute(end, |i, correction, _| {
                // Summed before f is rounded, a small deviation keeps all its digits.
                sums[i] += (current[i] - origin + correction).folded() * weight;
                current[i] += correction;
                corrections = corrections.max(correction.abs());
            });
            largest_change = larger(largest_change, relative_change(corrections, current));
        }
        largest_change
    }
}

impl TransportSolver for TridiagonalSolver {
    fn factor(&mut self, grid: &Grid, dt: f64, losses: &[f64]) {
        self.dt = dt;
        let widths = &grid.row_weights;
        for (pivots, &rates) in self.pivots.chunks_exact_mut(losses.len()).zip(&self.rates) {
            System { rates: rates * f64x2::splat(dt), pivots, reduced: &mut self.scratch }
                .eliminate_residuals::<true>(Zero, |i| {
                    Row::new(widths[i], 0.0, losses[i]).diagonal
                });
        }
    }

    fn solve(
        &mut self,
        equation: &TransportEquation,
        refactor: bool,
        field: &mut Field,
        density_changes: &mut [f64],
    ) -> f64 {
        self.prepare(equation);
        let solve = if refactor { Self::solve_blocks::<true> } else { Self::solve_blocks::<false> };
        let change = solve(self, equation, field);
        collect_densities(&mut self.sums, density_changes);
        change
    }

    fn refine(
        &mut self,
        equation: &TransportEquation,
        refactor: bool,
        field: &mut Field,
        densities: &mut [f64],
    ) -> f64 {
        self.prepare(equation);
        let refine =
            if refactor { Self::refine_blocks::<true> } else { Self::refine_blocks::<false> };
        let change = refine(self, equation, field);
        collect_densities(&mut self.sums, densities);
        change
    }

    fn solve_for_density(&mut self, grid: &Grid, source: Source, densities: &mut [f64]) {
        let (nx, Source { field: (field, strengths), profile: (profile, isotropic) }) =
            (grid.nx, source);
        let (reduced, sums) = (&mut self.scratch[..nx], &mut self.sums[..nx]);
        for (block, &rates) in self.rates.iter().enumerate() {
            let pivots = &mut self.pivots[block * nx..][..nx];
            let mut system = System { rates: rates * f64x2::splat(self.dt), pivots, reduced };
            let (values, chi) = (&field.block(block)[..nx], profile[block]);
            let end = match (strengths.get(..nx), isotropic.get(..nx)) {
                (Some(q), None) => system.eliminate(|i| values[i] * f64x2::splat(q[i])),
                (Some(q), Some(p)) => {
                    system.eliminate(|i| values[i] * f64x2::splat(q[i]) + chi * p[i])
                }
                (None, _) => system.eliminate(|i| Quad::even(chi * isotropic[..nx][i])),
            };
            let weight = grid.v_weights[block];
            system.substitute(end, |i, solution, _| sums[i] += solution.folded() * weight);
        }
        collect_densities(&mut self.sums, densities);
    }

    /// Without pivoting, the pivots of a flux that is not monotone grow by −Δt² l u / h² (1 + loss).
    fn instability(&self, losses: &[f64]) -> f64 {
        if self.skew == 0.0 {
            return 0.0;
        }
        let margin = 1.0 + losses.iter().copied().fold(f64::MAX, f64::min);
        let growth = self.dt * self.dt * self.skew / margin;
        if margin > 0.0 { (f64::EPSILON * growth).min(1.0) } else { 1.0 }
    }
}
