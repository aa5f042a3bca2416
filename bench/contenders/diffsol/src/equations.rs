//! The nonlinear equations, discrete in x and v only.
//!
//! The unknowns are indexed `[species][x][v]` and divided by their profiles, which keeps the tails
//! accurate. The densities may follow them as algebraic unknowns, `[species][x]`: a row of the
//! Jacobian then has four entries in place of nv + 3.

use serde::Deserialize;

#[derive(Deserialize)]
pub struct Equations {
    nx: usize,
    nv: usize,
    dx: f64,
    dv: f64,
    v: Vec<f64>,
    viscosity: Vec<f64>,
    chi1: Vec<f64>,
    chi2: Vec<f64>,
    f: Vec<f64>,
    g: Vec<f64>,
    /// Whether the densities are unknowns.
    #[serde(skip)]
    pub augmented: bool,
}

impl Equations {
    /// How many unknowns have a time derivative.
    pub fn cells(&self) -> usize {
        2 * self.nx * self.nv
    }

    fn profile(&self, row: usize) -> &[f64] {
        if row < self.nx { &self.chi1 } else { &self.chi2 }
    }

    /// A row is the velocities of one species in one cell.
    fn row<'a>(&self, u: &'a [f64], row: usize) -> &'a [f64] {
        &u[row * self.nv..][..self.nv]
    }

    fn density(&self, u: &[f64], row: usize) -> f64 {
        let terms = self.row(u, row).iter().zip(self.profile(row));
        self.dv * terms.map(|(u, chi)| u * chi).sum::<f64>()
    }

    fn partner_density(&self, u: &[f64], row: usize) -> f64 {
        let partner = (row + self.nx) % (2 * self.nx);
        if self.augmented { u[self.cells() + partner] } else { self.density(u, partner) }
    }

    pub fn initial(&self) -> Vec<f64> {
        let rows = self.f.chunks(self.nv).chain(self.g.chunks(self.nv)).enumerate();
        let mut u: Vec<f64> =
            rows.flat_map(|(row, f)| f.iter().zip(self.profile(row)).map(|(f, c)| f / c)).collect();
        if self.augmented {
            (0..2 * self.nx).for_each(|row| u.push(self.density(&u, row)));
        }
        u
    }

    /// f and g, one after the other.
    pub fn distributions(&self, u: &[f64]) -> Vec<f64> {
        let scaled = |row| self.row(u, row).iter().zip(self.profile(row)).map(|(u, chi)| u * chi);
        (0..2 * self.nx).flat_map(scaled).collect()
    }

    /// The terms that are linear in `u`, with the loss to the partners in `state`.
    fn linear_terms(&self, state: &[f64], u: &[f64], source: f64, out: &mut [f64]) {
        let (nx, nv, scale) = (self.nx, self.nv, 1.0 / self.dx);
        let (v, viscosity) = (&self.v[..nv], &self.viscosity[..nv]);
        for row in 0..2 * nx {
            let neighbour = |shift: usize| self.row(u, row / nx * nx + (row + shift) % nx);
            let (behind, here, ahead) = (neighbour(nx - 1), neighbour(0), neighbour(1));
            let (loss, rates) = (self.partner_density(state, row), &mut out[row * nv..][..nv]);
            for j in 0..nv {
                let flux = (viscosity[j] - v[j] / 2.0) * (ahead[j] - here[j])
                    - (viscosity[j] + v[j] / 2.0) * (here[j] - behind[j]);
                rates[j] = scale * flux + source - loss * here[j];
            }
            if self.augmented {
                out[self.cells() + row] = self.density(u, row) - u[self.cells() + row];
            }
        }
    }

    pub fn derivative(&self, u: &[f64], out: &mut [f64]) {
        self.linear_terms(u, u, 1.0, out);
    }

    pub fn jacobian_product(&self, u: &[f64], direction: &[f64], out: &mut [f64]) {
        self.linear_terms(u, direction, 0.0, out);
        for (row, out) in out[..self.cells()].chunks_exact_mut(self.nv).enumerate() {
            let rise = self.partner_density(direction, row);
            out.iter_mut().zip(self.row(u, row)).for_each(|(out, u)| *out -= rise * u);
        }
    }
}
