//! The reaction term, in a form that loses no digits.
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
//! | frame        | origin | gain    | loss         |
//! |--------------|--------|---------|--------------|
//! | absolute     | 0      | Δt      | Δt σ         |
//! | deviation    | r      | −Δt r σ | Δt (1/r + σ) |
//! | perturbation | 0      | −Δt r σ | Δt / r       |
//!
//! The first two are the same term, χ − ρ f. In the absolute frame it carries a rounding error
//! of ε Δt however close the state is to equilibrium, and that error goes straight into the mass
//! difference. In the deviation frame the error shrinks with the distance, but a density far
//! from equilibrium is lost to cancellation. So each iteration picks the frame that fits.

use crate::problem::Model;
use crate::scheme::Scheme;

/// The deviation frame serves while all densities are within this factor of equilibrium.
const NEAR: f64 = 4.0;

/// What densities are measured from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Frame {
    /// Nonlinear model, from zero.
    Absolute,
    /// Nonlinear model, from equilibrium.
    Deviation,
    /// Linearized model, whose state is already a deviation.
    Perturbation,
}

/// The coefficients of one species' reaction in each cell.
pub struct Reactions {
    pub gains: Vec<f64>,
    pub losses: Vec<f64>,
}

impl Reactions {
    pub fn new(nx: usize) -> Self {
        Self { gains: vec![0.0; nx], losses: vec![0.0; nx] }
    }
}

impl Frame {
    /// The frame in which equilibrium is zero.
    pub fn at_equilibrium(model: Model) -> Self {
        match model {
            Model::Nonlinear => Self::Deviation,
            Model::Linearized => Self::Perturbation,
        }
    }

    pub fn origin(self, scheme: &Scheme, s: usize) -> f64 {
        if self == Self::Deviation { scheme.species[s].equilibrium } else { 0.0 }
    }

    /// The best frame for densities that are given in this one.
    pub fn best_for(self, scheme: &Scheme, densities: [&[f64]; 2]) -> Self {
        let is_near = |s: usize| {
            let (origin, equilibrium) = (self.origin(scheme, s), scheme.species[s].equilibrium);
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

    /// The reaction of species `s` in each cell, given its partner's densities in this frame.
    pub fn reactions(
        self,
        scheme: &Scheme,
        s: usize,
        dt: f64,
        partner: &[f64],
        reactions: &mut Reactions,
    ) {
        let (own, other) = (scheme.species[s].equilibrium, scheme.species[1 - s].equilibrium);
        // Each is a constant and a multiple of σ.
        let (gain, loss) = match self {
            Self::Absolute => ([1.0, 0.0], [0.0, 1.0]),
            Self::Deviation => ([0.0, -own], [other, 1.0]),
            Self::Perturbation => ([0.0, -own], [other, 0.0]),
        };
        for (values, [constant, slope]) in
            [(&mut reactions.gains, gain), (&mut reactions.losses, loss)]
        {
            values
                .iter_mut()
                .zip(partner)
                .for_each(|(x, sigma)| *x = dt * (constant + slope * sigma));
        }
    }
}
