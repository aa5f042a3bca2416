//! Linear algebra that knows nothing of the model.

mod butterfly;
mod complex;
mod eigen;
mod elimination;
mod fft;
mod gmres;
mod lanes;
mod vectors;

pub use complex::{Complex, Lanes, complex};
pub use eigen::{Eigensystem, eigensystem, eigenvalue_noise};
pub use elimination::{Banded, add_quads, invert};
pub use fft::{Transform, fast_length};
pub use gmres::Gmres;
pub use lanes::{Quad, larger, largest, update};
pub use vectors::{add_multiple, compensated_difference, dot, peak, sum};
