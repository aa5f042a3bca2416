//! The equations apart from transport: the grid, the state, the reaction, the walls and the norms.

mod equations;
mod grid;
mod measure;
mod problem;
mod reaction;
mod state;
mod walls;

pub use equations::{Equations, Rates, Species};
pub use grid::{Grid, collect_densities, locate};
pub use measure::{Measures, Meter};
pub use problem::{Coefficients, Model, Problem, Sources, Wall};
pub use reaction::{Form, Reaction};
pub use state::{Field, State, relative_change};
pub use walls::{Inflow, Shares, Walls};
