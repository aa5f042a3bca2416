//! What the caller says about the equations.

/// Which equations to solve.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Model {
    /// The state is (f, g).
    Nonlinear,
    /// The state is the perturbation (f, g) − F∞.
    Linearized,
}

/// The equations and their grid.
#[derive(Clone, Copy, Debug)]
pub struct Problem<'a> {
    /// Nonlinear or linearized.
    pub model: Model,
    /// The weight of each node in x, of which there are at least 3. For finite volumes, the widths
    /// of the cells.
    pub x_weights: &'a [f64],
    /// The velocities: ascending, in pairs ±v.
    pub v: &'a [f64],
    /// Their weights w.
    pub v_weights: &'a [f64],
    /// χ₁ and χ₂ at the velocities: positive, even, and scaled to Σ w χ = 1.
    pub profiles: [&'a [f64]; 2],
    /// The equilibrium density of f.
    pub rho_inf: f64,
}
