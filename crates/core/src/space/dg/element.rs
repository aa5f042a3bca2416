//! The reference cell [0, 1]: its Gauss–Legendre nodes ξ, weights ω and Lagrange polynomials ℓ.

use std::f64::consts::PI;

pub const MAX_DEGREE: usize = 8;

#[derive(Clone)]
pub struct Element {
    /// The number of nodes: the degree plus one.
    pub size: usize,
    /// ℓ(0) and ℓ(1), whose products with the values at the nodes are the traces.
    pub left: Vec<f64>,
    pub right: Vec<f64>,
    /// S[a][b] = ωₐ ℓ_b′(ξₐ) + ℓₐ(0) ℓ_b(0), row by row. Its rows sum to ℓ(0), and its columns to ℓ(1).
    pub stiffness: Vec<f64>,
}

/// Node `a` of the rule with `size` nodes, and its weight, by Newton's method on the Legendre polynomial.
fn gauss_point(size: usize, a: usize) -> (f64, f64) {
    let n = size as f64;
    let (mut x, mut slope) = (-(PI * (a as f64 + 0.75) / (n + 0.5)).cos(), 0.0);
    for _ in 0..8 {
        let (lower, value) = (1..size).fold((1.0, x), |(lower, value), k| {
            let k = k as f64;
            (value, ((2.0 * k + 1.0) * x * value - k * lower) / (k + 1.0))
        });
        slope = n * (lower - x * value) / (1.0 - x * x);
        x -= value / slope;
    }
    ((1.0 + x) / 2.0, 1.0 / ((1.0 - x * x) * slope * slope))
}

impl Element {
    pub fn new(degree: usize) -> Self {
        let size = degree + 1;
        let (nodes, weights): (Vec<_>, Vec<_>) = (0..size).map(|a| gauss_point(size, a)).unzip();
        // Π (x − ξ) over all nodes but one.
        let product = |x: f64, skipped: usize| -> f64 {
            (0..size).filter(|&b| b != skipped).map(|b| x - nodes[b]).product()
        };
        let left: Vec<_> = (0..size).map(|a| product(0.0, a) / product(nodes[a], a)).collect();
        let derivative = |a: usize, b: usize| -> f64 {
            if a == b {
                (0..size).filter(|&c| c != a).map(|c| 1.0 / (nodes[a] - nodes[c])).sum()
            } else {
                product(nodes[a], a) / product(nodes[b], b) / (nodes[a] - nodes[b])
            }
        };
        let entry = |a: usize, b: usize| weights[a] * derivative(a, b) + left[a] * left[b];
        let stiffness = (0..size * size).map(|n| entry(n / size, n % size)).collect();
        Self { size, right: left.iter().rev().copied().collect(), left, stiffness }
    }

    /// The entry of S for velocities to the right (direction 0), or of its transpose for those to the left.
    pub fn entry(&self, direction: usize, a: usize, b: usize) -> f64 {
        self.stiffness[if direction == 0 { a * self.size + b } else { b * self.size + a }]
    }

    /// ℓ at the face where a direction enters the cell, and where it leaves.
    pub fn faces(&self, direction: usize) -> (&[f64], &[f64]) {
        if direction == 0 { (&self.left, &self.right) } else { (&self.right, &self.left) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_stiffness_matrix_sums_by_parts() {
        for degree in 1..=MAX_DEGREE {
            let element = Element::new(degree);
            let Element { size, left, right, .. } = &element;
            for a in 0..*size {
                let row: f64 = (0..*size).map(|b| element.entry(0, a, b)).sum();
                assert!((row - left[a]).abs() < 2e-14);
                for b in 0..*size {
                    let both = element.entry(0, a, b) + element.entry(1, a, b);
                    assert!((both - left[a] * left[b] - right[a] * right[b]).abs() < 2e-14);
                }
            }
        }
    }
}
