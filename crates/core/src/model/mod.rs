//! The equations apart from transport: the grid, the state, the reaction and the norms.

mod equations;
mod grid;
mod measure;
mod problem;
mod reaction;
mod state;

pub use equations::Equations;
pub use grid::{Grid, collect_densities, locate};
pub use measure::{Measures, Meter};
pub use problem::{Coefficients, Model, Problem};
pub use reaction::{Form, Reaction};
pub use state::{Field, State, relative_change};
