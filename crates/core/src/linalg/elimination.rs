//! Gaussian elimination on small dense and on banded matrices, in place and without allocation.
//!
//! There is no pivoting. The matrices are those of a step that dissipates, and their solves only
//! precondition an iteration.

use super::lanes::Quad;
use super::vectors::add_multiple;
use std::array::from_fn;
use wide::f64x2;

/// Adds a multiple of a vector whose length is a multiple of 4. A short loop has no time for a remainder.
#[inline(always)]
pub fn add_quads(sum: &mut [f64], factor: f64, vector: &[f64]) {
    for (sum, &values) in sum.as_chunks_mut().0.iter_mut().zip(vector.as_chunks().0) {
        *sum =
            (Quad::from_array(*sum) + Quad::from_array(values) * f64x2::splat(factor)).to_array();
    }
}

/// Inverts a square matrix by the method of Gauss and Jordan. Its size is a multiple of 4.
///
/// It takes four pivots at a time, so that each other row is read and written once for all four.
pub fn invert(matrix: &mut [f64], size: usize) {
    for first in (0..size).step_by(4) {
        let (before, rest) = matrix.split_at_mut(first * size);
        let (pivot_rows, after) = rest.split_at_mut(4 * size);
        eliminate_among(pivot_rows, size, first);
        let quads = size / 4;
        let pivot_rows: [_; 4] = from_fn(|k| &pivot_rows[k * size..].as_chunks::<4>().0[..quads]);
        for row in before.chunks_exact_mut(size).chain(after.chunks_exact_mut(size)) {
            let row = &mut row.as_chunks_mut::<4>().0[..quads];
            let multiples = std::mem::take(&mut row[first / 4]);
            if multiples == [0.0; 4] {
                continue;
            }
            for (n, entries) in row.iter_mut().enumerate() {
                let term =
                    |k: usize| Quad::from_array(pivot_rows[k][n]) * f64x2::splat(multiples[k]);
                let sum = (term(0) + term(1)) + (term(2) + term(3));
                *entries = (Quad::from_array(*entries) - sum).to_array();
            }
        }
    }
}

/// The same elimination among some `rows` alone, whose pivots lie in the columns from `first` on.
fn eliminate_among(rows: &mut [f64], size: usize, first: usize) {
    for (n, k) in (first..first + rows.len() / size).enumerate() {
        let (before, rest) = rows.split_at_mut(n * size);
        let (pivot_row, after) = rest.split_at_mut(size);
        let inverse = 1.0 / std::mem::replace(&mut pivot_row[k], 1.0);
        pivot_row.iter_mut().for_each(|entry| *entry *= inverse);
        for row in before.chunks_exact_mut(size).chain(after.chunks_exact_mut(size)) {
            // The entry is set afterwards: a store just before the loop would stall its wider load.
            let multiple = row[k];
            add_quads(row, -multiple, pivot_row);
            row[k] = -multiple * inverse;
        }
    }
}

/// A matrix whose entries lie at most `reach` from the diagonal, and then its LU factors.
pub struct Banded {
    size: usize,
    reach: usize,
    /// Row by row, each with 2 `reach` + 1 entries and the diagonal in the middle.
    entries: Vec<f64>,
}

impl Banded {
    pub fn new(size: usize, reach: usize) -> Self {
        Self { size, reach, entries: vec![0.0; size * (2 * reach + 1)] }
    }

    fn place(&self, row: usize, column: usize) -> usize {
        2 * self.reach * row + self.reach + column
    }

    pub fn set_identity(&mut self) {
        self.entries.fill(0.0);
        (0..self.size).for_each(|row| self.add(row, row, 1.0));
    }

    pub fn add(&mut self, row: usize, column: usize, value: f64) {
        let place = self.place(row, column);
        self.entries[place] += value;
    }

    pub fn factor(&mut self) {
        for k in 0..self.size {
            let (pivot, count) = (self.place(k, k), self.reach.min(self.size - 1 - k));
            self.entries[pivot] = 1.0 / self.entries[pivot];
            for row in k + 1..=k + count {
                let first = self.place(row, k);
                let (above, own) = self.entries.split_at_mut(first);
                let multiple = own[0] * above[pivot];
                // Fill that has decayed is dropped before it turns subnormal and slow.
                own[0] = if multiple.abs() < 1e-100 { 0.0 } else { multiple };
                if own[0] != 0.0 {
                    add_multiple(&mut own[1..=count], -multiple, &above[pivot + 1..]);
                }
            }
        }
    }

    /// Replaces the right side by the solution.
    pub fn solve(&self, x: &mut [f64]) {
        let dot = |first: usize, x: &[f64]| -> f64 {
            self.entries[first..].iter().zip(x).map(|(entry, x)| entry * x).sum()
        };
        for row in 0..self.size {
            let first = row.saturating_sub(self.reach);
            x[row] -= dot(self.place(row, first), &x[first..row]);
        }
        for row in (0..self.size).rev() {
            let (pivot, end) = (self.place(row, row), self.size.min(row + self.reach + 1));
            x[row] = (x[row] - dot(pivot + 1, &x[row + 1..end])) * self.entries[pivot];
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_inverse_and_the_banded_solve_undo_a_product() {
        const SIZE: usize = 8;
        let entry = |row: usize, column: usize| match row.abs_diff(column) {
            0 => 4.0,
            1 | 2 => ((3 * row + column) as f64).sin(),
            _ => 0.0,
        };
        let (mut banded, mut dense) = (Banded::new(SIZE, 2), [0.0; SIZE * SIZE]);
        for (row, column) in (0..SIZE * SIZE).map(|n| (n / SIZE, n % SIZE)) {
            dense[row * SIZE + column] = entry(row, column);
            if row.abs_diff(column) <= 2 {
                banded.add(row, column, entry(row, column));
            }
        }
        let times = |matrix: &[f64], x: &[f64]| -> Vec<f64> {
            matrix.chunks(SIZE).map(|row| crate::linalg::dot(row, x)).collect()
        };
        let exact: Vec<_> = (0..SIZE).map(|n| n as f64 - 2.5).collect();
        let mut x = times(&dense, &exact);
        invert(&mut dense, SIZE);
        let by_inverse = times(&dense, &x);
        banded.factor();
        banded.solve(&mut x);
        for found in [x, by_inverse] {
            assert!(found.iter().zip(&exact).all(|(a, b)| (a - b).abs() < 1e-14), "{found:?}");
        }
    }
}
