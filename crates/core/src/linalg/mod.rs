//! Linear algebra that knows nothing of the model.

mod gmres;
mod lanes;
mod vectors;

pub use gmres::Gmres;
pub use lanes::{Quad, larger, largest};
pub use vectors::{add_multiple, compensated_difference, dot, peak, sum};
