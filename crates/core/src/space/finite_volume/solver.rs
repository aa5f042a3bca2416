//! The transport solve of the finite volumes on a torus: one pass of `tridiagonal.rs` for each block.

use super::residual::{Residuals, Zero};
use super::tridiagonal::{Pivot, System};
use crate::linalg::{Quad, larger};
use crate::model::{Field, Grid, Reaction, collect_densities, relative_change};
use crate::space::transport::{Source, TransportEquation, TransportSolver};
use wide::f64x2;

pub struct TridiagonalSolver {
    /// l for each block.
    rates: Vec<Quad>,
    /// The largest −l u / h². It is zero for a monotone flux, and otherwise makes pivots grow.
    skew: f64,
    /// The step that the pivots belong to.
    dt: f64,
    pivots: Vec<Pivot>,
    /// That of the present equation, times the widths. None where those are all 1.
    reaction: Option<Reaction>,
    scratch: Vec<Quad>,
    /// The densities, while they are summed over blocks.
    sums: Vec<f64x2>,
}

impl TridiagonalSolver {
    pub fn new(nx: usize, rates: &[Quad], skew: f64, is_uniform: bool) -> Self {
        Self {
            rates: rates.to_vec(),
            skew,
            dt: 0.0,
            pivots: vec![Pivot::default(); nx * rates.len()],
            reaction: (!is_uniform).then(|| Reaction::new(nx)),
            scratch: vec![Quad::default(); nx],
            sums: vec![f64x2::ZERO; nx],
        }
    }

    fn prepare(&mut self, equation: &TransportEquation) {
        self.dt = equation.dt;
        if let Some(reaction) = &mut self.reaction {
            reaction.set_weighted(equation.reaction, &equation.grid.row_weights);
        }
    }

    /// Near equilibrium most steps need nothing else, so this touches as little memory as it can.
    fn solve_blocks<const FACTOR: bool>(
        &mut self,
        equation: &TransportEquation,
        field: &mut Field,
    ) -> f64 {
        let reaction = self.reaction.as_ref().unwrap_or(equation.reaction);
        let equation = &TransportEquation { reaction, ..*equation };
        let Grid { nx, ref row_weights, ref v_weights, .. } = *equation.grid;
        let (widths, losses) = (&row_weights[..nx], &reaction.losses[..nx]);
        let sums = &mut self.sums[..nx];
        let mut largest_change = 0.0;
        for (block, current) in field.blocks_mut().enumerate() {
            // Cut to one length, which spares the loops their bounds checks.
            let (current, previous) = (&mut current[..nx], &equation.previous.block(block)[..nx]);
            let rates = self.rates[block] * f64x2::splat(self.dt);
            let pivots = &mut self.pivots[block * nx..][..nx];
            let mut system = System { rates, pivots, reduced: current };
            let residuals = Residuals::of_previous(equation, block, rates);
            let end = system.eliminate_residuals::<FACTOR>(residuals, |i| widths[i] + losses[i]);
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
        let reaction = self.reaction.as_ref().unwrap_or(equation.reaction);
        let equation = &TransportEquation { reaction, ..*equation };
        let Grid { nx, ref row_weights, ref v_weights, .. } = *equation.grid;
        let (widths, losses) = (&row_weights[..nx], &reaction.losses[..nx]);
        let sums = &mut self.sums[..nx];
        let mut largest_change = 0.0;
        for (block, current) in field.blocks_mut().enumerate() {
            let (current, reduced) = (&mut current[..nx], &mut self.scratch[..nx]);
            let rates = self.rates[block] * f64x2::splat(self.dt);
            let pivots = &mut self.pivots[block * nx..][..nx];
            let mut system = System { rates, pivots, reduced };
            let residuals = Residuals::of_iterate(equation, block, rates, current);
            let origin = residuals.origin;
            let end = system.eliminate_residuals::<FACTOR>(residuals, |i| widths[i] + losses[i]);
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
                .eliminate_residuals::<true>(Zero, |i| widths[i] + widths[i] * losses[i]);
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
        let (reduced, sums, widths) =
            (&mut self.scratch[..nx], &mut self.sums[..nx], &grid.row_weights[..nx]);
        for (block, &rates) in self.rates.iter().enumerate() {
            let pivots = &mut self.pivots[block * nx..][..nx];
            let mut system = System { rates: rates * f64x2::splat(self.dt), pivots, reduced };
            let (values, chi) = (&field.block(block)[..nx], profile[block]);
            let end = match (strengths.get(..nx), isotropic.get(..nx)) {
                (Some(q), None) => system.eliminate(|i| values[i] * f64x2::splat(q[i] * widths[i])),
                (Some(q), Some(p)) => system.eliminate(|i| {
                    (values[i] * f64x2::splat(q[i]) + chi * p[i]) * f64x2::splat(widths[i])
                }),
                (None, _) => {
                    system.eliminate(|i| Quad::even(chi * (isotropic[..nx][i] * widths[i])))
                }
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
