//! faer's sparse LU in an order made for a grid with few cells in x.
//!
//! The unknowns of one velocity touch the others through the densities alone. Cyclic reduction
//! (Hockney, 1965) eliminates every other cell in a round, and fills in nx log nx entries for each
//! velocity. The densities come last, as one dense block. A general ordering does not find this.

use super::elimination::{Elimination, Matrix};
use super::jacobian::{density_unknown, unknown};
use super::substitution::TriangularFactors;
use crate::error::Failure;
use crate::newton::step::Step;
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::perm::Perm;
use faer::sparse::linalg::LuError;
use faer::sparse::linalg::lu::simplicial::{
    SimplicialLu, factorize_simplicial_numeric_lu, factorize_simplicial_numeric_lu_scratch,
};

/// A pivot from the next round spreads the fill, so it must be larger by this factor to be taken.
/// faer always takes the largest, so the rows are weighted. A power of two rounds nothing.
const PIVOT_MARGIN: f64 = 64.0;

pub struct CyclicReduction {
    columns: Perm<usize>,
    /// The order of the pivots' rows, and its inverse.
    rows: [Vec<usize>; 2],
    weights: Vec<f64>,
    /// The place of the first density.
    border: usize,
    numeric: SimplicialLu<usize, f64>,
    factors: Option<TriangularFactors>,
    memory: MemBuffer,
    permuted: Vec<f64>,
}

/// The round in which each unknown is eliminated.
fn rounds(step: &Step) -> Vec<u32> {
    let grid = &step.equations.grid;
    // Every other cell goes first, then every other of the rest, and so on.
    let round = |i: usize| (i / step.transport.nodes_per_cell() + 1).trailing_zeros();
    let last = (0..grid.nx).map(round).max().unwrap_or(0) + 1;
    let mut rounds = vec![0; unknown(grid, 0, grid.nx, 0)];
    for (i, s) in (0..grid.nx).flat_map(|i| [(i, 0), (i, 1)]) {
        rounds[unknown(grid, s, i, 0)..][..grid.nv].fill(round(i));
        rounds[density_unknown(grid, s, i)] = last;
    }
    rounds
}

impl CyclicReduction {
    pub fn new(step: &Step) -> Result<Self, Failure> {
        let rounds = rounds(step);
        let (size, last) = (rounds.len(), rounds[rounds.len() - 1]);
        let mut order = Vec::with_capacity(size);
        for round in 0..=last {
            order.extend((0..size).filter(|&unknown| rounds[unknown] == round));
        }
        let mut places = vec![0; size];
        order.iter().enumerate().for_each(|(place, &unknown)| places[unknown] = place);
        let needed = factorize_simplicial_numeric_lu_scratch::<usize, f64>(size, size);
        Ok(Self {
            columns: Perm::new_checked(order.into(), places.into(), size),
            rows: [vec![0; size], vec![0; size]],
            weights: rounds.iter().map(|round| PIVOT_MARGIN.powi((last - round) as i32)).collect(),
            numeric: SimplicialLu::new(),
            border: size - 2 * step.equations.grid.nx,
            factors: None,
            memory: MemBuffer::try_new(needed).map_err(|_| Failure::OutOfMemory)?,
            permuted: vec![0.0; size],
        })
    }
}

impl Elimination for CyclicReduction {
    fn factor(&mut self, matrix: Matrix) -> Result<(), LuError> {
        let entries = matrix.row_idx().iter().zip(matrix.val());
        let weighted: Vec<f64> = entries.map(|(&row, value)| self.weights[row] * value).collect();
        self.factors = None;
        let [rows, inverse] = &mut self.rows;
        factorize_simplicial_numeric_lu(
            rows,
            inverse,
            &mut self.numeric,
            Matrix::new(matrix.symbolic(), &weighted),
            self.columns.as_ref(),
            MemStack::new(&mut self.memory),
        )?;
        let (lower, upper) = (self.numeric.l_factor_unsorted(), self.numeric.u_factor_unsorted());
        self.factors = Some(TriangularFactors::new(lower, upper, self.border)?);
        Ok(())
    }

    fn solve(&mut self, values: &mut [f64]) {
        let x = &mut self.permuted[..];
        for (x, &row) in x.iter_mut().zip(&self.rows[0]) {
            *x = self.weights[row] * values[row];
        }
        self.factors.iter().for_each(|factors| factors.solve(x));
        for (x, &column) in x.iter().zip(self.columns.as_ref().arrays().0) {
            values[column] = *x;
        }
    }
}
