//! What the caller says about the equations.

use super::state::State;

/// Which equations to solve.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Model {
    /// The state is (f, g).
    Nonlinear,
    /// The state is the perturbation (f, g) − F∞.
    Linearized,
}

/// The coefficients of the equations. Each rate has one value, or one for each node.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Coefficients<'a> {
    /// The Knudsen number ε.
    pub epsilon: f64,
    /// G.
    pub generation: &'a [f64],
    /// R.
    pub recombination: &'a [f64],
    /// σ_f and σ_g.
    pub scattering: [&'a [f64]; 2],
    /// a_f and a_g.
    pub absorption: [&'a [f64]; 2],
}

impl Coefficients<'_> {
    /// Those of the paper.
    pub const PAPER: Self = Self {
        epsilon: 1.0,
        generation: &[1.0],
        recombination: &[1.0],
        scattering: [&[0.0]; 2],
        absorption: [&[0.0]; 2],
    };
}

/// Maxwell's wall: what enters is the given inflow, and two shares of what leaves. The rest of that is
/// lost. Each pair holds f first.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Wall<'a> {
    /// The share of what leaves at −v that comes back at v.
    pub specular: [f64; 2],
    /// The share of the leaving current that comes back as a multiple of χ.
    pub diffuse: [f64; 2],
    /// A value for each velocity, or none at all for no inflow. Those of leaving velocities are ignored.
    pub inflow: [&'a [f64]; 2],
}

impl Wall<'_> {
    /// It returns nothing.
    pub const VACUUM: Self = Self { specular: [0.0; 2], diffuse: [0.0; 2], inflow: [&[]; 2] };
    /// A mirror.
    pub const SPECULAR: Self = Self { specular: [1.0; 2], ..Self::VACUUM };
    /// It returns all, with the velocities forgotten.
    pub const DIFFUSE: Self = Self { diffuse: [1.0; 2], ..Self::VACUUM };
}

/// What may depend on time, at one time. Values may be negative where a stage lies beyond its step.
#[derive(Clone, Copy, Debug)]
pub struct Sources<'a> {
    /// G: one value, or one for each node if the problem has a rate that depends on x.
    pub generation: &'a [f64],
    /// The `inflow` of the left and of the right [`Wall`].
    pub inflows: [[&'a [f64]; 2]; 2],
}

/// The equations and their grid.
#[derive(Clone, Copy, Debug)]
pub struct Problem<'a> {
    /// Nonlinear or linearized.
    pub model: Model,
    /// ε, G, R, σ and a.
    pub coefficients: Coefficients<'a>,
    /// The left and the right wall. None on a torus.
    pub walls: Option<[Wall<'a>; 2]>,
    /// The weight of each node in x, of which there are at least 3. For finite volumes, the widths
    /// of the cells.
    pub x_weights: &'a [f64],
    /// The velocities: ascending, in pairs ±v.
    pub v: &'a [f64],
    /// Their weights w.
    pub v_weights: &'a [f64],
    /// χ₁ and χ₂ at the velocities: positive, even, and scaled to Σ w χ = 1.
    pub profiles: [&'a [f64]; 2],
    /// The mean densities of f and of g in the steady state F∞, from which distances are measured.
    pub equilibrium: [f64; 2],
    /// Whether each is so far below the states of the run that the norms should count it as 0.
    pub is_negligible: [bool; 2],
    /// A density of the size of the data. Errors of a species that dies out are measured beside it.
    pub typical_density: f64,
    /// F∞, or a guess at it. None if it is those densities times the profiles, with R ρ_f ρ_g = G.
    pub steady: Option<&'a State>,
    /// Whether the caller gives the [`Sources`] of each stage. `steady` is then needed, and all errors
    /// are measured beside `typical_density`, since F∞ may be far smaller than the states before it.
    pub has_varying_sources: bool,
}
