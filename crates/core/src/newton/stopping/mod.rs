//! When Newton's iteration stops. Every number here is a ratio, so no choice depends on units.
//!
//! # The error of an iterate
//!
//! It is the largest of the bounds below. Each is relative to the peak over x: of its own velocity, so
//! that the tails keep their digits, or of its own species, so that a minority does. A value that is
//! 1e-30 of those beside it in x thus has no digits of its own.
//!
//! **A linear solve** that made the relative correction δ leaves
//!
//! ```text
//! (s + a) δ
//! ```
//!
//! where s is the share of it that factors of an older matrix, or the quadratic term of the reaction,
//! get wrong, and a is the rounding unit times the solve's amplification. See [`after_correction`].
//!
//! **A mismatch** m between the densities that go into a transport solve and those that come out
//! leaves, at each node,
//!
//! ```text
//! (|D| + u |m_g|) / (u S)  +  (σ_f |m_f| / P_f + σ_g |m_g| / P_g) / (u + β_f + β_g)
//!
//! D = (β_g + σ_g) m_g − σ_f m_f,    S = min(P, max(ρ_f + ρ_g, u / (Δt R)))
//! ```
//!
//! Here β and σ are the losses to recombination and to scattering in the step, u is its damping, P_f and
//! P_g are the peaks of the densities, and P is their sum. The first term is the error of the mass
//! difference, which no collision damps. The second is that of each species alone. Both come from
//! inverting the step without transport, which can only damp them further. See [`mismatch_at_node`].
//!
//! A bound that rounding keeps above the tolerance is scaled down to meet it there. See [`beside_noise`].
//!
//! # The rule
//!
//! 1. An error that is not finite is a failure.
//! 2. An error within the tolerance has converged.
//! 3. The *noise* is [`NOISE_MARGIN`] times the rounding of a correction. From [`LINEAR_ITERATIONS`] on, a
//!    linear equation has converged if its error is within the noise, and the last correction should have met the tolerance.
//! 4. An iteration *stalls* unless it halves the least error since the first correction. The error of
//!    the first guess does not count, since it may be small by luck.
//! 5. After [`STALLS_AT_NOISE`] stalls in a row within the noise, the iteration has converged.
//! 6. After [`STALLS_WITHOUT_ROOT`] above it, a method that keeps no sign gives up, since its equation may
//!    have no root. Any other has one, and goes on to the limit of iterations.

use crate::error::Failure;

/// The error must fall below this share of the least so far to count as progress.
const PROGRESS: f64 = 0.5;

/// The first guess, its correction, and two refinements. With one, the mass drifts further.
const LINEAR_ITERATIONS: u32 = 4;

/// One iteration without progress may be chance, since rounding errors scatter.
const STALLS_AT_NOISE: u32 = 2;

/// Newton's method may wander before it converges. With 20, random problems fail no less often.
const STALLS_WITHOUT_ROOT: u32 = 8;

/// The noise of an iterate, as a multiple of the estimate of its rounding, which leaves out constants.
const NOISE_MARGIN: f64 = 32.0;

/// Any error below the first counts as noise, and none above the second, which is half of the digits.
const LEAST_NOISE: f64 = 1e-13;
const LARGEST_NOISE: f64 = 1e-8;

/// What is known after an iteration.
#[derive(Clone, Copy, Debug)]
pub struct Estimate {
    /// The relative error left in the iterate.
    pub error: f64,
    /// What the last correction should have left of it, were the equation linear and the residual exact.
    pub expected: f64,
    /// The relative error that rounding leaves in a correction.
    pub rounding: f64,
}

/// What the rule needs to know of an equation.
#[derive(Clone, Copy, Debug)]
pub struct Goal {
    pub tolerance: f64,
    /// The factor by which the tolerance was widened, and the noise is.
    pub slack: f64,
    pub is_linear: bool,

    /// Whether it is nonlinear, and its method keeps no sign.
    pub may_lack_root: bool,
}

/// Follows the errors of one iteration.
pub struct StoppingRule {
    goal: Goal,
    iterations: u32,
    least_error: f64,
    stalls: u32,
    stalls_at_noise: u32,
}

impl StoppingRule {
    pub fn new(goal: Goal) -> Self {
        Self { goal, iterations: 0, least_error: f64::INFINITY, stalls: 0, stalls_at_noise: 0 }
    }

    /// Takes in the next iterate.
    pub fn has_converged(&mut self, estimate: Estimate) -> Result<bool, Failure> {
        let Estimate { error, expected, rounding } = estimate;
        if !error.is_finite() {
            return Err(Failure::NonFinite);
        }
        let Goal { tolerance, slack, is_linear, may_lack_root } = self.goal;
        let is_noise = error <= (NOISE_MARGIN * rounding).clamp(LEAST_NOISE, LARGEST_NOISE) * slack;
        self.iterations += 1;
        let is_refined = is_linear && self.iterations >= LINEAR_ITERATIONS;
        if error <= tolerance || is_refined && is_noise && expected <= tolerance {
            return Ok(true);
        }

        let is_stalled = error > PROGRESS * self.least_error;
        if self.iterations > 1 {
            self.least_error = self.least_error.min(error);
        }
        self.stalls = if is_stalled { self.stalls + 1 } else { 0 };
        self.stalls_at_noise = if is_stalled && is_noise { self.stalls_at_noise + 1 } else { 0 };
        if may_lack_root && !is_noise && self.stalls >= STALLS_WITHOUT_ROOT {
            return Err(Failure::NoConvergence);
        }
        Ok(self.stalls_at_noise >= STALLS_AT_NOISE)
    }
}

/// The error that a linear solve leaves, after a correction of this relative size.
pub fn after_correction(inexactness: f64, roundoff_amplification: f64, correction: f64) -> f64 {
    (inexactness + f64::EPSILON * roundoff_amplification) * correction
}

/// A bound as the rule should see it: within the tolerance as soon as it is within its own `noise`.
pub fn beside_noise(bound: f64, noise: f64, tolerance: f64) -> f64 {
    bound * (tolerance / noise).min(1.0)
}

/// What the bound for a mismatch needs of one node. Pairs hold f first.
#[derive(Clone, Copy, Debug)]
pub struct Node {
    /// u.
    pub damping: f64,
    /// β and σ.
    pub recombination: [f64; 2],
    pub scattering: [f64; 2],
    /// S.
    pub size: f64,
}

impl Node {
    /// D.
    pub fn lost_mass(&self, [m_f, m_g]: [f64; 2]) -> f64 {
        (self.recombination[1] + self.scattering[1]) * m_g - self.scattering[0] * m_f
    }

    /// σ_f and σ_g, times the share u / (u + β_f + β_g) of their effect that recombination leaves.
    pub fn lasting_scattering(&self) -> [f64; 2] {
        let share = self.damping / (self.damping + self.recombination[0] + self.recombination[1]);
        self.scattering.map(|sigma| share * sigma)
    }
}

/// The error that the mismatch `m` leaves at a node, times u.
pub fn mismatch_at_node(node: &Node, m: [f64; 2], peaks: [f64; 2]) -> f64 {
    let [sigma_f, sigma_g] = node.lasting_scattering();
    let of_difference = (node.lost_mass(m).abs() + node.damping * m[1].abs()) / node.size;
    of_difference + sigma_f * m[0].abs() / peaks[0] + sigma_g * m[1].abs() / peaks[1]
}

#[cfg(test)]
mod tests;
