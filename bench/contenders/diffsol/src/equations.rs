//! The nonlinear equations, discrete in x and v only.
//!
//! The unknowns are indexed `[species][x][v]` and divided by their profiles, which keeps the tails
//! accurate.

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
}

impl Equations {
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

    pub fn initial(&self) -> Vec<f64> {
        let rows = self.f.chunks(self.nv).chain(self.g.chunks(self.nv)).enumerate();
        rows.flat_map(|(row, f)| f.iter().zip(self.profile(row)).map(|(f, c)| f / c)).collect()
    }

    /// f and g, one after the other.
    pub fn distributions(&self, u: &[f64]) -> Vec<f64> {
        let scaled = |row| self.row(u, row).iter().zip(self.profile(row)).map(|(u, chi)| u * chi);
        (0..2 * self.nx).flat_map(scaled).collect()
    }

    pub fn derivative(&self, u: &[f64], out: &mut [f64]) {
        let (nx, nv, scale) = (self.nx, self.nv, 1.0 / self.dx);
        let (v, viscosity) = (&self.v[..nv], &self.viscosity[..nv]);
        for row in 0..2 * nx {
            let neighbour = |shift: usize| self.row(u, row / nx * nx + (row + shift) % nx);
            let (behind, here, ahead) = (neighbour(nx - 1), neighbour(0), neighbour(1));
            let (loss, rates) =
                (self.density(u, (row + nx) % (2 * nx)), &mut out[row * nv..][..nv]);
            for j in 0..nv {
                let flux = (viscosity[j] - v[j] / 2.0) * (ahead[j] - here[j])
                    - (viscosity[j] + v[j] / 2.0) * (here[j] - behind[j]);
                rates[j] = scale * flux + 1.0 - loss * here[j];
            }
        }
    }
}
