//! Free transport, which turns each mode by an angle of its own.

use super::modes::mode_count;
use crate::linalg::{Complex, complex};
use crate::model::Grid;
use std::f64::consts::TAU;
use wide::f64x2;

/// Free transport over a time t: the factor exp(−i k v t), stored `[mode][block]`.
pub struct Shift {
    pub factors: Vec<Complex>,
}

impl Shift {
    /// Over no time.
    pub fn new(grid: &Grid) -> Self {
        let one = complex(f64x2::ONE, f64x2::ZERO);
        Self { factors: vec![one; mode_count(grid) * grid.speeds.len()] }
    }

    pub fn set_time(&mut self, grid: &Grid, t: f64) {
        let blocks = grid.speeds.len();
        let (first, higher) = self.factors[blocks..].split_at_mut(2 * blocks);
        for (block, &speeds) in grid.speeds.iter().enumerate() {
            // Whole turns are taken off first, since the sine takes no huge angles.
            let turns = speeds * (t / grid.length);
            let (sin, cos) = ((turns - turns.round()) * TAU).sin_cos();
            (first[block], first[blocks + block]) = (complex(cos, -sin), complex(cos, sin));
        }
        // The others are powers of the first, which cost far less than a sine.
        let first = &first[..blocks];
        let mut lower = first;
        for rows in higher.chunks_exact_mut(2 * blocks) {
            let (positive, negative) = rows.split_at_mut(blocks);
            for (((own, opposite), lower), first) in
                positive.iter_mut().zip(negative).zip(lower).zip(first)
            {
                *own = lower * first;
                *opposite = own.conj();
            }
            lower = positive;
        }
    }
}
