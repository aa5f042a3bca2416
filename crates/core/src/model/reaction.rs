//! The reaction term, in a form that loses no digits. It acts at each node alone.
//!
//! Both models write Δt times the reaction of a species as
//!
//! ```text
//! gain · χ − loss · (f − origin · χ)
//! ```
//!
//! where `gain` and `loss` are affine in the densities, each less its own origin: u of the species
//! itself and p of its partner. With r and r̃ their values at equilibrium:
//!
//! | form         | origin | gain / Δt    | loss / Δt         |
//! |--------------|--------|--------------|-------------------|
//! | absolute     | 0      | G + σ u      | R p + σ + a       |
//! | deviation    | r      | −R r p + σ u | R (r̃ + p) + σ + a |
//! | perturbation | 0      | −R r p + σ u | R r̃ + σ + a       |
//!
//! The first two are the same term. In the absolute form it is rounded by
//! Δt G units in the last place however close the state is to equilibrium, and that error goes straight into the mass
//! difference. In the deviation form the error shrinks with the distance, but a density far
//! from equilibrium is lost to cancellation. So each iteration picks the form that fits. Where F∞ is
//! not uniform there is no r, and the form is absolute.

use super::equations::{Equations, Rates};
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

    /// G − R ρ_f ρ_g, or its linearization, at node `i`, for densities that are given in this form. Unless
    /// that is absolute, it leaves out what is absorbed at equilibrium.
    pub fn net_generation(self, equations: &Equations, i: usize, [f, g]: [f64; 2]) -> f64 {
        let Rates { generation, recombination, .. } = *equations.at(i);
        let [rho_f, rho_g] = equations.species.each_ref().map(|species| species.equilibrium);
        match self {
            Self::Absolute => generation - recombination * f * g,
            Self::Deviation => -recombination * (rho_f * g + rho_g * f + f * g),
            Self::Perturbation => -recombination * (rho_f * g + rho_g * f),
        }
    }

    /// The best form for densities that are given in this one.
    pub fn best_for(self, equations: &Equations, densities: [&[f64]; 2]) -> Self {
        let is_near = |s: usize| {
            let (origin, equilibrium) =
                (self.origin(equations, s), equations.species[s].equilibrium);
            let (low, high) = (equilibrium / NEAR - origin, equilibrium * NEAR - origin);
            // No early exit, so that the loop is vectorized.
            equilibrium == 0.0
                || densities[s]
                    .iter()
                    .fold(true, |all, &density| all & (low <= density) & (density < high))
        };
        match self {
            Self::Perturbation => self,
            _ if equations.steady.is_none() && is_near(0) && is_near(1) => Self::Deviation,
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

    /// Becomes the reaction of species `s`, given its partner's densities and its own in this form.
    /// Only scattering needs its own.
    pub fn update(
        &mut self,
        equations: &Equations,
        form: Form,
        s: usize,
        dt: f64,
        [partner, own_densities]: [&[f64]; 2],
    ) {
        let [own, other] = [s, 1 - s].map(|s| equations.species[s].equilibrium);
        // Each is a constant and a multiple of the partner's density.
        let terms = |rates: &Rates| {
            let rate = rates.recombination;
            let own_loss = rates.scattering[s] + rates.absorption[s];
            match form {
                Form::Absolute => ([rates.generation, 0.0], [own_loss, rate]),
                Form::Deviation => ([0.0, -rate * own], [rate * other + own_loss, rate]),
                Form::Perturbation => ([0.0, -rate * own], [rate * other + own_loss, 0.0]),
            }
        };
        self.origin = form.origin(equations, s);
        if equations.has_constant_rates() {
            let constant = terms(&equations.peak_rates);
            self.fill(dt, partner, |_| constant);
        } else {
            self.fill(dt, partner, |i| terms(equations.at(i)));
        }
        equations.add_scattered(s, dt, own_densities, &mut self.gains);
    }

    #[inline(always)]
    fn fill(&mut self, dt: f64, partner: &[f64], terms: impl Fn(usize) -> ([f64; 2], [f64; 2])) {
        let nodes = self.gains.iter_mut().zip(&mut self.losses).zip(partner);
        for (i, ((gain, loss), density)) in nodes.enumerate() {
            let value = |[constant, slope]: [f64; 2]| dt * (constant + slope * density);
            let (of_gain, of_loss) = terms(i);
            (*gain, *loss) = (value(of_gain), value(of_loss));
        }
    }
}
