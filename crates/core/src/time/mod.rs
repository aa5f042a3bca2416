//! The methods in time, their estimates of the local error, and their first guesses for Newton.

mod backward_euler;
mod continuation;
mod derivative;
mod esdirk;
mod exponential;
mod implicit;
mod method;
mod predictor;
mod stepper;
mod tableau;

pub use method::{Solved, TimeMethod};
pub use stepper::Stepper;
