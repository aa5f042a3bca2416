//! What Newton and the time methods may ask of a method in space.
//!
//! A method turns v ∂/∂x into a matrix T. Its callers apply T, assemble it, or solve with it. Each
//! call covers a whole distribution, so dynamic dispatch costs nothing and the loops behind it are
//! specialized.

use super::boundary::Boundary;
use crate::linalg::Quad;
use crate::model::{Equations, Field, Grid, Reaction, Species, State, Walls};
use wide::f64x2;

/// The equation of one species in a backward-Euler step. Given the densities it is linear:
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
    /// With the inflows of the step's time.
    pub walls: Option<&'a Walls>,
}

/// What a node puts into its row of that equation, which is multiplied by the row's weight w. The
/// terms lie side by side, so that a loop over the nodes keeps one address for them all.
#[derive(Clone, Copy, Default)]
pub struct Row {
    pub weight: f64,
    /// w gain, w loss and w (1 + loss).
    pub gain: f64,
    pub loss: f64,
    pub diagonal: f64,
}

impl Row {
    pub fn new(weight: f64, gain: f64, loss: f64) -> Self {
        Self { weight, gain: weight * gain, loss: weight * loss, diagonal: weight + weight * loss }
    }

    /// Sets the rows of a grid for these gains and losses.
    pub fn fill(rows: &mut [Self], grid: &Grid, gains: &[f64], losses: &[f64]) {
        let terms = grid.row_weights.iter().zip(gains).zip(losses);
        for (row, ((&weight, &gain), &loss)) in rows.iter_mut().zip(terms) {
            *row = Self::new(weight, gain, loss);
        }
    }
}

/// The matrix T.
pub trait Transport {
    /// Adds `factor` · T `field` to `sum`, with what flies in through the walls. A constant field on a
    /// torus must give exactly zero, or the mass difference would drift.
    fn apply(&self, species: &Species, factor: f64, field: &Field, sum: &mut Field);

    /// The weights that give the value at the left wall from those at the first nodes. The right wall
    /// is its mirror image.
    fn wall_trace(&self) -> &[f64];

    /// None on a torus.
    fn boundary<'a>(&'a self, species: &'a Species) -> Option<Boundary<'a>> {
        species.walls.as_ref().map(|walls| Boundary { walls, trace: self.wall_trace() })
    }

    /// The rates l, at which a block's values to the right and to the left cross a face towards the
    /// right. Their mirror image u takes them towards the left.
    fn rates(&self, block: usize) -> Quad;

    /// The density of T f, given the densities of (l − u) f and of (l + u) f, and the currents through
    /// any walls. A flux leaves one cell with the same bits as it enters the next.
    fn divergence(&self, densities: [&[f64]; 2], walls: Option<[f64; 2]>, result: &mut [f64]);

    /// Calls `visit(row, column, value)` for each entry that is not zero, always in the same order.
    /// A row or a column is a node and a velocity. Walls count as open; [`Boundary`] has the rest.
    fn for_each_entry(&self, visit: &mut dyn FnMut([usize; 2], [usize; 2], f64));

    /// The nodes of a cell follow each other, and are coupled to the two neighbouring cells alone.
    fn nodes_per_cell(&self) -> usize;

    /// A solver for one species, with factors of its own.
    fn solver(&self, grid: &Grid, species: &Species) -> Box<dyn TransportSolver>;

    fn preconditioner(&self, equations: &Equations) -> Box<dyn Preconditioner>;

    /// Whether I + Δt T is an M-matrix, so that a step keeps positivity.
    fn is_monotone(&self) -> bool;

    /// Whether a cell holds a polynomial, and not just a mean.
    fn is_high_order(&self) -> bool;

    /// The factor by which Δt T magnifies rounding errors in a solve.
    fn condition(&self, dt: f64) -> f64;

    /// The eigenvalue d ± iω of T on Fourier mode `k`, at the velocities ±`speed`, as (d, ω).
    /// None if the Fourier modes are not its eigenvectors.
    fn symbol(&self, k: usize, speed: f64) -> Option<(f64, f64)>;
}

/// The field `currents` of [`Measures`](crate::Measures).
pub fn wall_currents(
    equations: &Equations,
    transport: &dyn Transport,
    state: &State,
) -> [[f64; 2]; 2] {
    [0, 1].map(|s| {
        let boundary = transport.boundary(&equations.species[s]);
        let currents = boundary.map_or([0.0; 2], |boundary| boundary.currents(&state.fields[s]));
        currents.map(|current| current * equations.epsilon)
    })
}

/// A right side that is the sum of two terms: a field and a profile, each with a strength for each
/// node, times the weight of its row. A term with no strengths is left out.
#[derive(Clone, Copy)]
pub struct Source<'a> {
    pub field: (&'a Field, &'a [f64]),
    pub profile: (&'a [f64x2], &'a [f64]),
}

impl Source<'_> {
    /// Its values in a block.
    pub fn fill(&self, block: usize, values: &mut [Quad]) {
        let Self { field: (field, strengths), profile: (profile, isotropic) } = *self;
        if strengths.is_empty() {
            values.fill(Quad::default());
        }
        for ((value, &f), &q) in values.iter_mut().zip(field.block(block)).zip(strengths) {
            *value = f * f64x2::splat(q);
        }
        let chi = profile[block];
        for (value, &q) in values.iter_mut().zip(isotropic) {
            *value = *value + chi * q;
        }
    }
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

    /// Gives the density of A⁻¹ `source`.
    fn solve_for_density(&mut self, grid: &Grid, source: Source, densities: &mut [f64]);

    /// The relative error, beyond that of [`Transport::condition`], which the last factors leave
    /// with these losses if their elimination is not stable.
    fn instability(&self, losses: &[f64]) -> f64;
}

/// The losses of f and of g in a step of `dt`.
#[derive(Clone, Copy)]
pub struct Losses<'a> {
    pub equations: &'a Equations,
    pub dt: f64,
    /// Those to recombination. Taken as the total less scattering, a minority's would be lost to rounding.
    pub to_recombination: [&'a [f64]; 2],
}

impl Losses<'_> {
    /// The losses to scattering at node `i`.
    #[inline(always)]
    pub fn scattering(&self, i: usize) -> f64x2 {
        f64x2::from(self.equations.at(i).scattering) * self.dt
    }

    /// The losses to absorption there.
    #[inline(always)]
    pub fn absorption(&self, i: usize) -> f64x2 {
        f64x2::from(self.equations.at(i).absorption) * self.dt
    }

    /// The losses β to recombination there, or 0 where a density is negative.
    #[inline(always)]
    pub fn recombination(&self, i: usize) -> f64x2 {
        f64x2::from(self.to_recombination.map(|losses| losses[i])).fast_max(f64x2::ZERO)
    }
}

/// A cheap model of the linearized step, for the densities of both species.
pub trait Preconditioner {
    /// `drifts` are the mean velocities of the f and the g that recombine, in the units of
    /// [`Transport::rates`]. A model may do without them.
    fn factor(&mut self, losses: &Losses, drifts: [&[f64]; 2]);

    /// Whether [`Self::factor`] costs more than a transport solve does.
    fn is_costly_to_factor(&self) -> bool;

    /// Replaces the densities of a source of f and of g by those of the response. Of the source of
    /// f, the part −β_g `partner` is due to recombination, and drifts.
    fn apply(&mut self, sources: [&mut [f64]; 2], partner: &[f64]);
}
