//! One cycle of GMRES (Saad and Schultz, 1986). Newton's next iteration serves as the restart.

use super::vectors::{add_multiple, dot, peak};

const MAX_DIMENSION: usize = 40;

pub struct Gmres {
    size: usize,
    /// Orthonormal vectors, one after another.
    basis: Vec<f64>,
    /// The columns of the Hessenberg matrix, made triangular by Givens rotations.
    columns: Vec<[f64; MAX_DIMENSION]>,
}

impl Gmres {
    pub fn new(size: usize) -> Self {
        let dimension = size.min(MAX_DIMENSION);
        let basis = vec![0.0; size * (dimension + 1)];
        Self { size, basis, columns: vec![[0.0; MAX_DIMENSION]; dimension] }
    }

    /// Overwrites b with an x for which ‖b − A x‖ ≤ `reduction` · ‖b‖, or else with the best x of
    /// the cycle. `multiply` applies A in place. Returns the reduction that was reached.
    pub fn solve(
        &mut self,
        b: &mut [f64],
        reduction: f64,
        mut multiply: impl FnMut(&mut [f64]),
    ) -> f64 {
        // Scaled first, so that the squares in the norm neither overflow nor vanish.
        let scale = peak([b], |[b]| b);
        if !scale.is_normal() {
            return 0.0;
        }
        let first = &mut self.basis[..self.size];
        first.iter_mut().zip(&*b).for_each(|(v, b)| *v = b / scale);
        let norm = normalize(first) * scale;

        let mut rotations = [(0.0, 0.0); MAX_DIMENSION];
        let mut weights = [0.0; MAX_DIMENSION];
        let mut residual = 1.0_f64;
        let mut count = 0;
        while count < self.columns.len() && residual.abs() > reduction {
            let (known, rest) = self.basis.split_at_mut((count + 1) * self.size);
            let next = &mut rest[..self.size];
            next.copy_from_slice(&known[count * self.size..]);
            multiply(next);
            let column = &mut self.columns[count];
            for (entry, vector) in column.iter_mut().zip(known.chunks_exact(self.size)) {
                *entry = dot(next, vector);
                add_multiple(next, -*entry, vector);
            }
            let below = normalize(next);
            for (k, &(cos, sin)) in rotations[..count].iter().enumerate() {
                let (upper, lower) = (column[k], column[k + 1]);
                (column[k], column[k + 1]) = (cos * upper + sin * lower, cos * lower - sin * upper);
            }
            let diagonal = column[count].hypot(below);
            let (cos, sin) = (column[count] / diagonal, below / diagonal);
            (rotations[count], column[count]) = ((cos, sin), diagonal);
            (weights[count], residual) = (cos * residual, -sin * residual);
            count += 1;
        }

        b.fill(0.0);
        for (k, column) in self.columns[..count].iter().enumerate().rev() {
            let weight = weights[k] / column[k];
            add_multiple(&mut weights[..k], -weight, column);
            add_multiple(b, norm * weight, &self.basis[k * self.size..]);
        }
        residual.abs()
    }
}

/// Scales a vector to unit length, and returns the length it had.
fn normalize(vector: &mut [f64]) -> f64 {
    let norm = dot(vector, vector).sqrt();
    if norm > 0.0 {
        let scale = 1.0 / norm;
        vector.iter_mut().for_each(|value| *value *= scale);
    }
    norm
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn solves_an_unsymmetric_system_at_any_scale() {
        let multiply = |x: &mut [f64]| {
            let [a, b, c] = [x[0], x[1], x[2]];
            x.copy_from_slice(&[2.0 * a + b, 3.0 * b - c, a + c]);
        };
        for scale in [1e-200, 1.0, 1e200] {
            let mut b = [4.0 * scale, 3.0 * scale, 4.0 * scale];
            Gmres::new(3).solve(&mut b, 1e-15, multiply);
            for (x, exact) in b.into_iter().zip([1.0, 2.0, 3.0]) {
                assert!((x / scale - exact).abs() < 1e-14, "{b:?}");
            }
        }
    }
}
