//! The methods in time by name, and what each of them reports of a step.

use super::exchange::Exchange;
use super::tableau::{ESDIRK4, TR_BDF2, Tableau};
use crate::model::Measures;

/// The discretization in time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TimeMethod {
    /// The paper's: first order.
    BackwardEuler,
    /// Second order and L-stable. It needs [`Stepper::with_time_derivative`](crate::Stepper::with_time_derivative).
    TrBdf2,
    /// Fourth order and L-stable. It needs that too.
    Esdirk4,
    /// Fifth order, and explicit in the reaction. The only method for [`SpaceMethod::Fourier`](crate::SpaceMethod::Fourier).
    Exponential,
    /// Backward Euler on the way to a steady state. Where both species escape, Δt may be infinite.
    Continuation,
}

impl TimeMethod {
    pub(super) fn tableau(self) -> Option<&'static Tableau> {
        match self {
            Self::TrBdf2 => Some(&TR_BDF2),
            Self::Esdirk4 => Some(&ESDIRK4),
            _ => None,
        }
    }

    /// When an implicit step needs the sources, as shares of it: at its start, and at each stage. One stage
    /// of [`Self::Esdirk4`] lies beyond its end.
    pub fn stage_times(self) -> Vec<f64> {
        [&[0.0][..], self.tableau().map_or(&[1.0][..], |tableau| tableau.ends)].concat()
    }
}

/// A step that awaits [`Stepper::accept`](crate::Stepper::accept).
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Solved {
    /// Its Newton iterations; those of the hardest stage if there are several.
    pub iterations: u32,
    /// An estimate of its local error in the weighted norm. An implicit step has none without
    /// [`Stepper::with_time_derivative`](crate::Stepper::with_time_derivative). For a continuation, the relative change of the state.
    pub error: f64,
    /// The fastest rate of what it treats explicitly, which bounds a stable Δt.
    pub stiffness: f64,
    /// The weighted norm of the highest Fourier modes after it. Zero for other methods.
    pub tail: f64,
    /// How far the polynomials of a nonlinear state reach below zero, as a share of their peak.
    pub undershoot: f64,
    /// The mass that came and went during it.
    pub exchange: Exchange,
    /// The measures of the state after it.
    pub measures: Measures,
}
