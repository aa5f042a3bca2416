//! F − F∞ as Fourier modes, and their layout in memory.
//!
//! Opposite velocities of a species share one complex function,
//!
//! ```text
//! z(x) = f(x, v) + i f(−x, −v),
//! ```
//!
//! with x counted from the first node. Its two parts both move to the right at the speed v, so
//! transport turns its mode k by exp(−i k v t). They are also of one size, so that a thin tail
//! never shares its rounding with larger values.
//!
//! The modes are stored `[mode][block][species]`, with the two speeds of a block in the two SIMD
//! lanes, in the order k = 0, 1, −1, 2, −2, … The mode nx/2 of an even grid is dropped: its sine
//! vanishes at the nodes, so it could not be moved.
//!
//! A step needs several such arrays. They are interleaved, as the fields of one array of the
//! caller's own `Entry`, so that a loop over all of them needs one address and one bounds check.

use crate::linalg::Complex;
use crate::model::{Equations, Grid};
use wide::f64x2;

/// The values of f and of g.
pub type Both = [Complex; 2];

pub fn mode_count(grid: &Grid) -> usize {
    (grid.nx - 1) / 2 * 2 + 1
}

/// The rows of a transform of this length that stand for k and for −k, given the number of a mode.
#[inline(always)]
pub fn rows_of(mode: usize, length: usize) -> (usize, usize) {
    let k = mode.div_ceil(2);
    match mode {
        0 => (0, 0),
        _ if mode.is_multiple_of(2) => (length - k, k),
        _ => (k, length - k),
    }
}

/// The weighted norm of modes, by Parseval's identity.
pub struct Norm {
    /// √(length · w / F∞), for each block and species.
    scales: Vec<[f64x2; 2]>,
}

impl Norm {
    pub fn new(equations: &Equations) -> Self {
        let Equations { grid, species: [f, g], .. } = equations;
        let blocks = f.inverse_profile().zip(g.inverse_profile()).zip(&grid.v_weights);
        let scales = blocks.map(|((of_f, of_g), &weight)| {
            [(of_f, f), (of_g, g)].map(|(inverse, species)| {
                inverse.sqrt() * (weight * (grid.length / species.scale)).sqrt()
            })
        });
        Self { scales: scales.collect() }
    }

    #[inline(always)]
    pub fn of<Entry>(&self, entries: &[Entry], value: impl Fn(&Entry, usize) -> Complex) -> f64 {
        let [f, g] = self.squares(entries, value);
        (f + g).sqrt()
    }

    /// The square of the norm, for each species.
    #[inline(always)]
    pub fn squares<Entry>(
        &self,
        entries: &[Entry],
        value: impl Fn(&Entry, usize) -> Complex,
    ) -> [f64; 2] {
        let mut sums = [f64x2::ZERO; 2];
        for row in entries.chunks_exact(self.scales.len()) {
            for (entry, scales) in row.iter().zip(&self.scales) {
                for (s, (sum, &scale)) in sums.iter_mut().zip(scales).enumerate() {
                    let z = value(entry, s);
                    // Scaled first: in a thin tail the bare square would underflow.
                    let (re, im) = (z.re.0 * scale, z.im.0 * scale);
                    *sum += re * re + im * im;
                }
            }
        }
        sums.map(f64x2::reduce_add)
    }

    /// Of the highest wavenumbers: an eighth of them, and at least two. They stand for those that
    /// the grid lacks.
    pub fn of_tail<Entry>(
        &self,
        entries: &[Entry],
        value: impl Fn(&Entry, usize) -> Complex,
    ) -> f64 {
        let count = entries.len() / self.scales.len();
        let first = count.saturating_sub(2 * (count / 16).max(2)).max(1);
        self.of(&entries[first * self.scales.len()..], value)
    }
}
