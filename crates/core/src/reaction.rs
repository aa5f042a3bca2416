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

/// The coefficients of the reaction in one cell.
#[derive(Clone, Copy, Debug, Default)]
pub struct Reaction {
    pub gain: f64,
    pub loss: f64,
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
            let range = equilibrium / NEAR - origin..equilibrium * NEAR - origin;
            densities[s].iter().all(|density| range.contains(density))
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
        reactions: &mut [Reaction],
    ) {
        let (own, other) = (scheme.species[s].equilibrium, scheme.species[1 - s].equilibrium);
        for (reaction, &sigma) in reactions.iter_mut().zip(partner) {
            let (gain, loss) = match self {
                Self::Absolute => (1.0, sigma),
                Self::Deviation => (-own * sigma, other + sigma),
                Self::Perturbation => (-own * sigma, other),
            };
            *reaction = Reaction { gain: dt * gain, loss: dt * loss };
        }
    }
}
