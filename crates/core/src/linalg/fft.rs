//! Fast Fourier transforms of all the columns of a matrix at once.
//!
//! Each Cooley–Tukey pass applies a butterfly along whole rows, so its inner loop
//! is long and stays in registers. The passes work in place, and leave the rows in digit-reversed
//! order, which a product of values does not mind. A factor of the length that has no butterfly goes
//! to rustfft's version of Bluestein's algorithm.

use super::butterfly::{Butterfly, OddButterfly};
use super::complex::{Complex, Lanes, complex};
use rustfft::Fft;
use rustfft::FftDirection::Forward;
use rustfft::algorithm::butterflies::*;
use rustfft::algorithm::{BluesteinsAlgorithm, Radix4};
use std::f64::consts::TAU;
use std::sync::Arc;

/// The radices of the last pass, which has no twiddle factors, and of the others; best first.
const LAST_RADICES: [usize; 3] = [8, 6, 5];
const RADICES: [usize; 5] = [4, 3, 2, 5, 7];

/// The least length from this one on that the quickest butterflies make up.
pub fn fast_length(least: usize) -> usize {
    let is_smooth = |mut length: usize| {
        for prime in [2, 3] {
            while length.is_multiple_of(prime) {
                length /= prime;
            }
        }
        length == 1
    };
    (least..).find(|&length| is_smooth(length)).unwrap_or(least)
}

/// The transform Zₖ = Σ zₙ exp(−2πi k n / length). Its inverse is itself, but for the order of the
/// rows, k → −k, and a factor.
pub struct Transform {
    pub length: usize,
    passes: Vec<Pass>,
    rest: Option<Bluestein>,
}

impl Transform {
    pub fn new(length: usize) -> Self {
        let divisor = |radices: &[usize], of: usize| {
            radices.iter().copied().find(|&radix| of.is_multiple_of(radix))
        };
        let last = divisor(&LAST_RADICES, length);
        let (mut passes, mut left) = (Vec::new(), length);
        while let Some(radix) = divisor(&RADICES, left / last.unwrap_or(1)) {
            left /= radix;
            passes.push(Pass::new(radix, left));
        }
        if let Some(radix) = last {
            left /= radix;
            passes.push(Pass::new(radix, left));
        }
        Self { length, passes, rest: (left > 1).then(|| Bluestein::new(left)) }
    }

    /// The row that holds entry `n` in digit-reversed order.
    pub fn place(&self, mut n: usize) -> usize {
        let mut place = 0;
        for pass in &self.passes {
            place += n % pass.radix * pass.span;
            n /= pass.radix;
        }
        place + n
    }

    /// From rows in their natural order to rows in digit-reversed order (decimation in frequency).
    pub fn scramble(&mut self, matrix: &mut [Complex]) {
        let width = matrix.len() / self.length;
        self.passes.iter().for_each(|pass| pass.apply::<false>(matrix, width));
        self.rest.iter_mut().for_each(|rest| rest.apply(matrix, width));
    }

    /// From rows in digit-reversed order to rows in their natural order (decimation in time).
    pub fn unscramble(&mut self, matrix: &mut [Complex]) {
        let width = matrix.len() / self.length;
        self.rest.iter_mut().for_each(|rest| rest.apply(matrix, width));
        self.passes.iter().rev().for_each(|pass| pass.apply::<true>(matrix, width));
    }
}

/// Butterflies on `radix` rows that are `span` rows apart.
struct Pass {
    radix: usize,
    span: usize,
    /// exp(−2πi p j / (radix · span)), stored `[p][j]`.
    twiddles: Vec<Complex>,
}

impl Pass {
    fn new(radix: usize, span: usize) -> Self {
        let size = radix * span;
        let twiddle = |n: usize| {
            let (sin, cos) = (TAU * (n / radix * (n % radix)) as f64 / size as f64).sin_cos();
            complex(cos.into(), (-sin).into())
        };
        Self { radix, span, twiddles: (0..size).map(twiddle).collect() }
    }

    #[inline(never)]
    fn apply<const TWIDDLES_FIRST: bool>(&self, matrix: &mut [Complex], width: usize) {
        match self.radix {
            2 => self.run::<2, TWIDDLES_FIRST>(Butterfly2::new(Forward), matrix, width),
            3 => self.run::<3, TWIDDLES_FIRST>(Butterfly3::new(Forward), matrix, width),
            4 => self.run::<4, TWIDDLES_FIRST>(Butterfly4::new(Forward), matrix, width),
            5 => self.run::<5, TWIDDLES_FIRST>(OddButterfly::new(), matrix, width),
            6 => self.run::<6, TWIDDLES_FIRST>(Butterfly6::new(Forward), matrix, width),
            7 => self.run::<7, TWIDDLES_FIRST>(OddButterfly::new(), matrix, width),
            _ => self.run::<8, TWIDDLES_FIRST>(Butterfly8::new(Forward), matrix, width),
        }
    }

    #[inline(always)]
    fn run<const R: usize, const TWIDDLES_FIRST: bool>(
        &self,
        butterfly: impl Butterfly<R>,
        matrix: &mut [Complex],
        width: usize,
    ) {
        let leg = self.span * width;
        for group in matrix.chunks_exact_mut(R * leg) {
            for (p, twiddles) in self.twiddles.as_chunks::<R>().0.iter().enumerate() {
                let mut legs = group.chunks_exact_mut(leg);
                let rows: [_; R] = std::array::from_fn(|_| {
                    &mut legs.next().expect("a group has a leg for each row")[p * width..][..width]
                });
                let turn = |values: &mut [Complex; R]| {
                    (1..R).for_each(|j| values[j] = values[j] * twiddles[j]);
                };
                let transform = |values: &mut [Complex; R]| butterfly.transform(values);
                if p == 0 {
                    each_column(rows, width, transform);
                } else if TWIDDLES_FIRST {
                    each_column(rows, width, |values| (turn(values), transform(values)).1);
                } else {
                    each_column(rows, width, |values| (transform(values), turn(values)).1);
                }
            }
        }
    }
}

#[inline(always)]
fn each_column<const R: usize>(
    mut rows: [&mut [Complex]; R],
    width: usize,
    change: impl Fn(&mut [Complex; R]),
) {
    for column in 0..width {
        let mut values = std::array::from_fn(|j| rows[j][column]);
        change(&mut values);
        rows.iter_mut().zip(values).for_each(|(row, value)| row[column] = value);
    }
}

/// Transforms of any length on neighbouring rows, one column at a time.
struct Bluestein {
    fft: BluesteinsAlgorithm<Lanes>,
    column: Vec<Complex>,
    scratch: Vec<Complex>,
}

impl Bluestein {
    fn new(length: usize) -> Self {
        let fours = length.next_power_of_two().ilog2().div_ceil(2);
        let padded = Radix4::new_with_base(fours, Arc::new(Butterfly2::new(Forward)));
        let fft = BluesteinsAlgorithm::new(length, Arc::new(padded));
        let zeros = |size| vec![Complex::default(); size];
        Self { column: zeros(length), scratch: zeros(fft.get_inplace_scratch_len()), fft }
    }

    fn apply(&mut self, matrix: &mut [Complex], width: usize) {
        for group in matrix.chunks_exact_mut(self.column.len() * width) {
            for first in 0..width {
                let values = group[first..].iter().step_by(width);
                self.column.iter_mut().zip(values).for_each(|(own, value)| *own = *value);
                self.fft.process_with_scratch(&mut self.column, &mut self.scratch);
                let values = group[first..].iter_mut().step_by(width);
                values.zip(&self.column).for_each(|(value, own)| *value = *own);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_length_agrees_with_the_definition_in_both_orders() {
        const WIDTH: usize = 3;
        for length in (3..=130).chain([211, 529, 1001, 1024]) {
            let wave =
                |n: usize, phase: f64| [phase, 2.0].map(|a| ((n * n) as f64 * a).sin()).into();
            let entry = |n: usize| complex(wave(n, 0.3), wave(n, 0.7));
            let mut transform = Transform::new(length);
            let mut scrambled: Vec<_> = (0..length * WIDTH).map(entry).collect();
            let mut natural = scrambled.clone();
            for n in 0..length * WIDTH {
                natural[transform.place(n / WIDTH) * WIDTH + n % WIDTH] = entry(n);
            }
            transform.scramble(&mut scrambled);
            transform.unscramble(&mut natural);
            for (k, column) in (0..length).map(|k| (k, k % WIDTH)) {
                let terms = (0..length).map(|n| {
                    let (sin, cos) = (TAU * (k * n % length) as f64 / length as f64).sin_cos();
                    entry(n * WIDTH + column) * complex(cos.into(), (-sin).into())
                });
                let exact: Complex = terms.sum();
                let place = transform.place(k);
                for found in [scrambled[place * WIDTH + column], natural[k * WIDTH + column]] {
                    let error = (found - exact).norm_sqr().0.reduce_add().sqrt();
                    assert!(error < 2e-15 * length as f64, "{length}: {error}");
                }
            }
        }
    }
}
