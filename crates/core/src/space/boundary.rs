//! Where a method in space meets the walls. The flux through a wall is upwind, whatever the method:
//! what leaves is the trace of the outermost cell, and what enters is for `model/walls.rs` to say.

use crate::linalg::Quad;
use crate::model::{Field, Grid, Inflow, Shares, Walls, locate};
use wide::f64x2;

/// What leaves the domain, for the values of one block: those at the outermost nodes, and the
/// offsets of the trace from them. A constant has exactly itself as its trace.
fn split_outflow(trace: &[f64], values: &[Quad]) -> (Quad, Quad) {
    let at = |a: usize| Quad::new(values[values.len() - 1 - a].right, values[a].left);
    let offsets = trace.iter().enumerate().map(|(a, &share)| (at(a) - at(0)) * f64x2::splat(share));
    (at(0), offsets.fold(Quad::default(), |sum, offset| sum + offset))
}

/// The sum of those two. See [`Boundary::trace`].
pub fn outflow(trace: &[f64], values: &[Quad]) -> Quad {
    let (outermost, offset) = split_outflow(trace, values);
    outermost + offset
}

/// The walls of one species.
#[derive(Clone, Copy)]
pub struct Boundary<'a> {
    pub walls: &'a Walls,
    /// The weights that give the value at the left wall from those at the first nodes.
    pub trace: &'a [f64],
}

impl<'a> Boundary<'a> {
    fn outflow(&self, values: &[Quad]) -> Quad {
        outflow(self.trace, values)
    }

    /// See [`Walls::currents`].
    pub fn currents(&self, field: &Field) -> [f64; 2] {
        self.walls.currents(|block| self.outflow(field.block(block)))
    }

    /// The function that gives what enters the domain, for a block of this field and its values.
    pub fn inflows(self, field: &Field) -> impl Fn(usize, &[Quad]) -> Inflow + use<'a> {
        let outflow = |block| self.outflow(field.block(block));
        let emissions = self.walls.emissions(outflow);
        let remainders = self.walls.remainders(outflow, emissions);
        move |block, values| {
            let (outermost, offset) = split_outflow(self.trace, values);
            let outflow = outermost + offset;
            let mut inflow = self.walls.inflow(block, outflow, emissions, remainders);
            // What rounding has left out of the trace comes back too.
            let left_out = offset - (outflow - outermost);
            inflow.remainder += (left_out - self.walls.lost(left_out)).mirrored();
            inflow
        }
    }

    /// Calls `visit(row, column, value)` for the entries of T that are due to reflection.
    pub fn for_each_entry(&self, grid: &Grid, visit: &mut dyn FnMut([usize; 2], [usize; 2], f64)) {
        let (nv, size) = (grid.nv, self.trace.len());
        for (side, entering) in [nv / 2..nv, 0..nv / 2].into_iter().enumerate() {
            let node = |a: usize| if side == 0 { a } else { grid.nx - 1 - a };
            for j in entering.clone() {
                let sources = match self.walls.shares[side] {
                    Shares { diffuse, .. } if diffuse > 0.0 => entering.clone(),
                    Shares { specular, .. } if specular > 0.0 => j..j + 1,
                    _ => 0..0,
                };
                for opposite in sources {
                    let share = self.walls.share(side, locate(j, nv), locate(opposite, nv));
                    let rate = grid.at_velocity(&grid.speeds, j) * share;
                    for (a, b) in (0..size * size).map(|n| (n / size, n % size)) {
                        let value = -rate * self.trace[a] * self.trace[b] / grid.x_weights[node(a)];
                        visit([node(a), j], [node(b), nv - 1 - opposite], value);
                    }
                }
            }
        }
    }
}
