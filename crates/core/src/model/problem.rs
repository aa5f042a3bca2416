//! What the caller says about the equations.

/// Which equations to solve.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Model {
    /// The state is (f, g).
    Nonlinear,
    /// The state is the perturbation (f, g) − F∞.
    Linearized,
}

/// The constants of the equations.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Coefficients {
    /// The Knudsen number ε.
    pub epsilon: f64,
    /// G.
    pub generation: f64,
    /// R.
    pub recombination: f64,
    /// σ_f and σ_g.
    pub scattering: [f64; 2],
}

impl Coefficients {
    /// Those of the paper.
    pub const PAPER: Self =
        Self { epsilon: 1.0, generation: 1.0, recombination: 1.0, scattering: [0.0; 2] };
}

/// The equations and their grid.
#[derive(Clone, Copy, Debug)]
pub struct Problem<'a> {
    /// Nonlinear or linearized.
    pub model: Model,
    /// ε, G, R and σ.
    pub coefficients: Coefficients,
    /// The weight of each node in x, of which there are at least 3. For finite volumes, the widths
    /// of the cells.
    pub x_weights: &'a [f64],
    /// The velocities: ascending, in pairs ±v.
    pub v: &'a [f64],
    /// Their weights w.
    pub v_weights: &'a [f64],
    /// χ₁ and χ₂ at the velocities: positive, even, and scaled to Σ w χ = 1.
    pub profiles: [&'a [f64]; 2],
    /// The densities of f and of g at equilibrium, where R ρ_f ρ_g = G.
    pub equilibrium: [f64; 2],
}
