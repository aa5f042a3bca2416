//! The methods in time, their estimates of the local error, and their first guesses for Newton.

mod backward_euler;
mod continuation;
mod derivative;
mod esdirk;
mod exchange;
mod exponential;
mod implicit;
mod method;
mod predictor;
mod stepper;
mod tableau;

pub use exchange::Exchange;
pub use method::{Solved, TimeMethod};
pub use stepper::Stepper;
