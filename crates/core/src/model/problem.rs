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
}

impl Coefficients<'_> {
    /// Those of the paper.
    pub const PAPER: Self =
        Self { epsilon: 1.0, generation: &[1.0], recombination: &[1.0], scattering: [&[0.0]; 2] };
}

/// What enters the domain at one of its ends.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Wall<'a> {
    /// What leaves at −v comes back at v.
    Specular,
    /// All that leaves comes back, as a multiple of χ.
    Diffuse,
    /// These values of f and of g, one for each velocity. Those of leaving velocities are ignored.
    Open([&'a [f64]; 2]),
}

/// The equations and their grid.
#[derive(Clone, Copy, Debug)]
pub struct Problem<'a> {
    /// Nonlinear or linearized.
    pub model: Model,
    /// ε, G, R and σ.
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
    /// A density of the size of the data. Errors of a species that dies out are measured beside it.
    pub typical_density: f64,
    /// F∞, or a guess at it. None if it is those densities times the profiles, with R ρ_f ρ_g = G.
    pub steady: Option<&'a State>,
}
