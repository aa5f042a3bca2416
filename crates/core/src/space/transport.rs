//! What Newton and the time methods may ask of a method in space.
//!
//! A method turns v ∂/∂x into a matrix T. Its callers apply T, assemble it, or solve with it. Each
//! call covers a whole distribution, so dynamic dispatch costs nothing and the loops behind it are
//! specialized.

use crate::model::{Equations, Field, Grid, Reaction};
use wide::f64x2;

/// The equation of one species in a backward-Euler step. Given the partner's density it is linear:
///
/// ```text
/// f + Δt T f = previous + gain · χ − loss · (f − origin · χ)
/// ```
#[derive(Clone, Copy)]
pub struct TransportEquation<'a> {
    pub grid: &'a Grid,
    pub dt: f64,
    pub previous: &'a Field,
    pub reaction: &'a Reaction,
    /// χ for each block.
    pub profile: &'a [f64x2],
}

/// The matrix T.
pub trait Transport {
    /// Adds `factor` · T `field` to `sum`. A constant field must give exactly zero, or the mass
    /// difference would drift.
    fn apply(&self, factor: f64, field: &Field, sum: &mut Field);

    /// Calls `visit(row, column, value)` for each entry that is not zero, always in the same order.
    /// A row or a column is a node and a velocity.
    fn for_each_entry(&self, visit: &mut dyn FnMut([usize; 2], [usize; 2], f64));

    /// The round in which cyclic reduction eliminates a node. Nodes of one round are not coupled.
    fn reduction_round(&self, node: usize) -> u32;

    /// A solver for one species, with factors of its own.
    fn solver(&self) -> Box<dyn TransportSolver>;

    fn preconditioner(&self, equations: &Equations) -> Box<dyn Preconditioner>;

    /// Whether I + Δt T is an M-matrix, so that a step keeps positivity.
    fn is_monotone(&self) -> bool;

    /// The factor by which Δt T magnifies rounding errors in a solve.
    fn condition(&self, dt: f64) -> f64;

    /// The eigenvalue d ± iω of T on Fourier mode `k`, at the velocities ±`speed`, as (d, ω).
    /// None if the Fourier modes are not its eigenvectors.
    fn symbol(&self, k: usize, speed: f64) -> Option<(f64, f64)>;
}

/// How a source depends on the velocity.
#[derive(Clone, Copy)]
pub enum Shape<'a> {
    /// As this distribution does at each node.
    Field(&'a Field),
    /// As this multiple of a profile.
    Profile(f64, &'a [f64x2]),
}

/// Solves with A = (1 + loss) I + Δt T, and keeps the factors of A.
///
/// A solve finds a correction from the residual. It is thus a step of iterative refinement, and
/// tolerates factors that are slightly out of date. With `refactor` it first renews them. It returns
/// the [relative size](crate::model::relative_change) of the correction.
pub trait TransportSolver {
    /// Makes the factors that a solve with this Δt and these losses would make, to the bit.
    fn factor(&mut self, grid: &Grid, dt: f64, losses: &[f64]);

    /// Corrects the previous state into `field`, and gives the density of the correction.
    fn solve(
        &mut self,
        equation: &TransportEquation,
        refactor: bool,
        field: &mut Field,
        density_changes: &mut [f64],
    ) -> f64;

    /// Corrects `field` in place, and gives its density less the origin.
    fn refine(
        &mut self,
        equation: &TransportEquation,
        refactor: bool,
        field: &mut Field,
        densities: &mut [f64],
    ) -> f64;

    /// Replaces the strengths q of a source by the density of A⁻¹ (q · `shape`).
    fn solve_for_density(&mut self, grid: &Grid, shape: Shape, strengths: &mut [f64]);

    /// The relative error, beyond that of [`Transport::condition`], which the last factors leave
    /// with these losses if their elimination is not stable.
    fn instability(&self, losses: &[f64]) -> f64;
}

/// An approximate inverse of I − K_g K_f, the Jacobian of the structured solver. K maps a rise of
/// the partner's density to the fall of a species' own.
pub trait Preconditioner {
    /// Prepares for a step with these losses of f and of g.
    fn factor(&mut self, dt: f64, losses: [&[f64]; 2]);

    fn apply(&mut self, values: &mut [f64]);
}
