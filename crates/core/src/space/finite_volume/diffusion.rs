//! The preconditioner: diffusion synthetic acceleration (Adams and Larsen, Progress in Nuclear
//! Energy 40, 2002).
//!
//! The hard modes of Newton's equation are the long waves, for which transport acts as diffusion.
//! The densities y and c with which f and g respond to their sources then obey
//!
//! ```text
//! (1 + a_f + β_f − ∂ D_f ∂) y + β_g c = source_f
//! (1 + a_g + β_g − ∂ D_g ∂) c + β_f y = source_g
//! ```
//!
//! Here a and β are a species' losses to absorption and recombination, and each row is multiplied by the width h of its cell.
//! With ⟨·⟩ the mean over χ and d the distance between two centres, the face between them couples
//! them by D / d = Δt² ⟨(l − u)²⟩ / d (1 + loss) + Δt ⟨l + u⟩ / 2: the physical and the numerical
//! diffusion. In the unknowns −y and c it is an M-matrix. Its columns sum to h, as in the true
//! Jacobian, so the mass mode is kept at any Δt.
//!
//! Through a wall that loses the share l flows Δt ⟨|v|⟩ l / (2 − l) times the density there, which is
//! Marshak's condition.
//!
//! The matrix is symmetric in its off-diagonal blocks and cyclic block tridiagonal; it is
//! eliminated like the scalar systems of `tridiagonal.rs`.

use crate::linalg::Quad;
use crate::model::Equations;
use crate::space::transport::{Losses, Preconditioner};
use wide::f64x2;

/// Beyond this D, the 1 on the diagonal would be lost to rounding.
const MAX_DIFFUSION: f64 = 1e13;

/// A 2 × 2 matrix over the species, by columns.
#[derive(Clone, Copy, Default)]
struct Block([f64x2; 2]);

impl Block {
    fn diagonal(entries: f64x2) -> Self {
        let [a, d] = entries.to_array();
        Self([f64x2::from_array([a, 0.0]), f64x2::from_array([0.0, d])])
    }

    #[inline(always)]
    fn apply(self, vector: f64x2) -> f64x2 {
        let [x, y] = vector.to_array();
        self.0[0] * x + self.0[1] * y
    }

    fn times(self, other: Self) -> Self {
        Self(other.0.map(|column| self.apply(column)))
    }

    fn plus(self, factor: f64, other: Self) -> Self {
        Self([self.0[0] + other.0[0] * factor, self.0[1] + other.0[1] * factor])
    }

    /// diag(`factors`) times this matrix.
    fn rows_scaled(self, factors: f64x2) -> Self {
        Self(self.0.map(|column| column * factors))
    }

    /// This matrix times diag(`factors`).
    fn columns_scaled(self, factors: f64x2) -> Self {
        let [x, y] = factors.to_array();
        Self([self.0[0] * x, self.0[1] * y])
    }

    fn inverse(self) -> Self {
        let ([a, c], [b, d]) = (self.0[0].to_array(), self.0[1].to_array());
        let scale = 1.0 / (a * d - b * c);
        Self([f64x2::from_array([d, -c]) * scale, f64x2::from_array([-b, a]) * scale])
    }

    /// Cuts decaying fill to zero before it turns subnormal.
    fn flushed(self) -> Self {
        Self(self.0.map(|column| column.simd_gt(f64x2::splat(1e-100)) & column))
    }
}

#[derive(Clone, Copy, Default)]
struct Cell {
    /// D / d at the face towards the next cell.
    face: f64x2,
    inverse: Block,
    /// Minus the fill in the last column and in the last row, over the pivot.
    column: Block,
    row: Block,
    reduced: f64x2,
}

pub struct Diffusion {
    /// ⟨(l − u)²⟩ and ⟨l + u⟩ / 2 of the two species.
    physical: f64x2,
    numerical: f64x2,
    /// ⟨|l − u|⟩.
    speed: f64x2,
    widths: Vec<f64>,
    cells: Vec<Cell>,
}

impl Diffusion {
    /// `rates` is l for each block.
    pub fn new(equations: &Equations, rates: &[Quad]) -> Self {
        let mean = |value: fn(f64x2, f64x2) -> f64x2| {
            f64x2::from_array(equations.species.each_ref().map(|species| {
                let blocks = species.profile.iter().zip(&equations.grid.v_weights).zip(rates);
                let terms =
                    blocks.map(|((&chi, &w), rates)| w * chi * value(rates.right, rates.left));
                2.0 * terms.map(f64x2::reduce_add).sum::<f64>()
            }))
        };
        Self {
            physical: mean(|l, u| (l - u) * (l - u)),
            numerical: mean(|l, u| (l + u) * 0.5),
            speed: mean(|l, u| l - u),
            widths: equations.grid.row_weights.clone(),
            cells: vec![Cell::default(); equations.grid.nx],
        }
    }
}

impl Preconditioner for Diffusion {
    fn factor(&mut self, losses: &Losses, _: [&[f64]; 2]) {
        let (last, widths, Losses { equations, dt, .. }) =
            (self.cells.len() - 1, &self.widths, *losses);
        // No flight is much longer than the domain.
        let crossings = equations.crossings(dt);
        let ceiling = f64x2::splat(MAX_DIFFUSION * equations.damping(dt));
        let face = |i: usize, next: usize| {
            let distance = (widths[i] + widths[next]) / 2.0;
            let own_losses = |i: usize| losses.scattering(i) + losses.absorption(i);
            let mut scattering = own_losses(i);
            if !equations.has_constant_rates() {
                scattering += (own_losses(next) - scattering) * (widths[next] / distance / 2.0);
            }
            let recombination = (losses.recombination(i) + losses.recombination(next)) * 0.5;
            let damping = recombination + (scattering + (1.0 + crossings));
            let diffusion = self.physical * (dt * dt) / (damping * distance) + self.numerical * dt;
            diffusion.fast_min(ceiling)
        };
        // A wall is in series with half a cell, whose numerical diffusion is upwind.
        let seam = if equations.has_walls() { f64x2::ZERO } else { face(last, 0) };
        let [left, right] = [(0, 0), (1, last)].map(|(side, i)| {
            let marshak = self.speed * dt;
            let half_cell =
                (face(i, i) - self.numerical * dt).fast_max(f64x2::ZERO) * 2.0 + marshak;
            let lost = f64x2::from(equations.lost_at(side));
            let through_wall = marshak * (lost / (2.0 - lost));
            seam + through_wall * (half_cell / (through_wall + half_cell))
        });
        let diagonal = |i: usize, faces: f64x2| {
            let [f, g] = losses.recombination(i).to_array();
            let reaction = Block([f64x2::from_array([f, -f]), f64x2::from_array([-g, g])]);
            Block::diagonal(faces + (losses.absorption(i) + 1.0) * widths[i])
                .plus(widths[i], reaction)
        };

        let mut behind = left;
        let (mut column, mut row) = (Block::diagonal(seam), Block::diagonal(seam));
        let mut corner = diagonal(last, right + face(last - 1, last));
        let mut inverse = Block::default();
        for (i, cell) in self.cells[..last].iter_mut().enumerate() {
            let ahead = face(i, i + 1);
            let eliminated = inverse.rows_scaled(behind).columns_scaled(behind);
            inverse = diagonal(i, behind + ahead).plus(-1.0, eliminated).inverse();
            if i + 1 == last {
                column = column.plus(1.0, Block::diagonal(ahead));
                row = row.plus(1.0, Block::diagonal(ahead));
            }
            (cell.face, cell.inverse) = (ahead, inverse);
            cell.column = inverse.times(column).flushed();
            cell.row = row.times(inverse).flushed();
            corner = corner.plus(-1.0, cell.row.times(column));
            (column, row) = (cell.column.rows_scaled(ahead), cell.row.columns_scaled(ahead));
            behind = ahead;
        }
        self.cells[last].inverse = corner.inverse();
    }

    fn is_costly_to_factor(&self) -> bool {
        false
    }

    fn apply(&mut self, [f, g]: [&mut [f64]; 2], _: &[f64]) {
        let last = self.cells.len() - 1;
        let (f, g, widths) = (&mut f[..=last], &mut g[..=last], &self.widths[..=last]);
        let source = |i: usize| f64x2::from_array([-f[i], g[i]]) * widths[i];
        let (mut carried, mut border) = (f64x2::ZERO, f64x2::ZERO);
        for (i, cell) in self.cells[..last].iter_mut().enumerate() {
            let y = source(i) + carried;
            cell.reduced = cell.inverse.apply(y);
            carried = cell.face * cell.reduced;
            border += cell.row.apply(y);
        }
        let end = self.cells[last].inverse.apply(source(last) + border);
        let mut store = |i: usize, x: f64x2| (f[i], g[i]) = (-x.to_array()[0], x.to_array()[1]);
        store(last, end);
        let mut x = f64x2::ZERO;
        for (i, cell) in self.cells[..last].iter().enumerate().rev() {
            x = cell.reduced + cell.column.apply(end) + cell.inverse.apply(cell.face * x);
            store(i, x);
        }
    }
}
