//! The reaction term, in a form that loses no digits. It acts at each node alone.
//!
//! Both models write Δt times the reaction of a species as
//!
//! ```text
//! gain · χ − loss · (f − origin · χ)
//! ```
//!
//! where `gain` and `loss` are affine in σ, the partner's density less its own origin. With r the
//! species' equilibrium density:
//!
//! | form         | origin | gain    | loss         |
//! |--------------|--------|---------|--------------|
//! | absolute     | 0      | Δt      | Δt σ         |
//! | deviation    | r      | −Δt r σ | Δt (1/r + σ) |
//! | perturbation | 0      | −Δt r σ | Δt / r       |
//!
//! The first two are the same term, χ − ρ f. In the absolute form it carries a rounding error
//! of ε Δt however close the state is to equilibrium, and that error goes straight into the mass
//! difference. In the deviation form the error shrinks with the distance, but a density far
//! from equilibrium is lost to cancellation. So each iteration picks the form that fits.

use super::equations::Equations;
use super::problem::Model;
use crate::linalg::Quad;
use wide::f64x2;

/// The deviation form serves while all densities are within this factor of equilibrium.
const NEAR: f64 = 4.0;

/// How the reaction is written, and so what densities are measured from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// Nonlinear model, from zero.
    Absolute,
    /// Nonlinear model, from equilibrium.
    Deviation,
    /// Linearized model, whose state is already a deviation.
    Perturbation,
}

impl Form {
    /// The form in which equilibrium is zero.
    pub fn at_equilibrium(model: Model) -> Self {
        match model {
            Model::Nonlinear => Self::Deviation,
            Model::Linearized => Self::Perturbation,
        }
    }

    pub fn origin(self, equations: &Equations, s: usize) -> f64 {
        if self == Self::Deviation { equations.species[s].equilibrium } else { 0.0 }
    }

    /// The best form for densities that are given in this one.
    pub fn best_for(self, equations: &Equations, densities: [&[f64]; 2]) -> Self {
        let is_near = |s: usize| {
            let (origin, equilibrium) =
                (self.origin(equations, s), equations.species[s].equilibrium);
            let (low, high) = (equilibrium / NEAR - origin, equilibrium * NEAR - origin);
            // No early exit, so that the loop is vectorized.
            densities[s]
                .iter()
                .fold(true, |all, &density| all & (low <= density) & (density < high))
        };
        match self {
            Self::Perturbation => self,
            _ if is_near(0) && is_near(1) => Self::Deviation,
            _ => Self::Absolute,
        }
    }
}

/// The coefficients of one species' reaction, with a gain and a loss for each node.
pub struct Reaction {
    pub origin: f64,
    pub gains: Vec<f64>,
    pub losses: Vec<f64>,
}

impl Reaction {
    pub fn new(nx: usize) -> Self {
        Self { origin: 0.0, gains: vec![0.0; nx], losses: vec![0.0; nx] }
    }

    /// Minus the reaction at node `i`, for the values `f` of a block whose profile is `chi`.
    pub fn net_loss(&self, i: usize, chi: f64x2, f: Quad) -> Quad {
        (f - chi * self.origin) * f64x2::splat(self.losses[i]) - chi * self.gains[i]
    }

    /// Becomes another reaction times a weight for each node.
    pub fn set_weighted(&mut self, other: &Self, weights: &[f64]) {
        self.origin = other.origin;
        for (own, other) in [(&mut self.gains, &other.gains), (&mut self.losses, &other.losses)] {
            own.iter_mut().zip(other).zip(weights).for_each(|((own, x), weight)| *own = weight * x);
        }
    }

    /// Becomes the reaction of species `s`, given its partner's densities in this form.
    pub fn update(
        &mut self,
        equations: &Equations,
        form: Form,
        s: usize,
        dt: f64,
        partner: &[f64],
    ) {
        let [own, other] = [s, 1 - s].map(|s| equations.species[s].equilibrium);
        // Each is a constant and a multiple of σ.
        let (gain, loss) = match form {
            Form::Absolute => ([1.0, 0.0], [0.0, 1.0]),
            Form::Deviation => ([0.0, -own], [other, 1.0]),
            Form::Perturbation => ([0.0, -own], [other, 0.0]),
        };
        self.origin = form.origin(equations, s);
        for (values, [constant, slope]) in [(&mut self.gains, gain), (&mut self.losses, loss)] {
            values
                .iter_mut()
                .zip(partner)
                .for_each(|(x, sigma)| *x = dt * (constant + slope * sigma));
        }
    }
}
