//! The discrete Fourier transforms of a few values, from which `fft.rs` builds the long ones.

use super::complex::{Complex, Lanes, complex};
use rustfft::Fft;
use std::array::from_fn;
use std::f64::consts::TAU;

/// The transform of `R` values, in place.
pub trait Butterfly<const R: usize> {
    fn transform(&self, values: &mut [Complex; R]);
}

impl<const R: usize, Theirs: Fft<Lanes>> Butterfly<R> for Theirs {
    #[inline(always)]
    fn transform(&self, values: &mut [Complex; R]) {
        self.process_with_scratch(values, &mut []);
    }
}

/// For 5 and 7 values. rustfft forbids the compiler to inline its own, and a run then takes twice as long.
///
/// Values at opposite places meet the same cosine and opposite sines. With θ = 2π / R,
///
/// ```text
/// Z[±k] = z[0] + Σ cos(j k θ) (z[j] + z[−j]) ∓ i Σ sin(j k θ) (z[j] − z[−j]),    0 < j < R/2
/// ```
pub struct OddButterfly<const R: usize> {
    /// exp(i n θ).
    roots: [Complex; R],
}

impl<const R: usize> OddButterfly<R> {
    pub fn new() -> Self {
        let angle = |n: usize| TAU * n as f64 / R as f64;
        Self { roots: from_fn(|n| complex(angle(n).cos().into(), angle(n).sin().into())) }
    }
}

impl<const R: usize> Butterfly<R> for OddButterfly<R> {
    #[inline(always)]
    fn transform(&self, values: &mut [Complex; R]) {
        let z = *values;
        for k in 1..R / 2 + 1 {
            let mut even = z[0] + (z[1] + z[R - 1]).scale(self.roots[k].re);
            let mut odd = (z[1] - z[R - 1]).scale(self.roots[k].im);
            for j in 2..R / 2 + 1 {
                let root = self.roots[j * k % R];
                even = even + (z[j] + z[R - j]).scale(root.re);
                odd = odd + (z[j] - z[R - j]).scale(root.im);
            }
            values[0] = values[0] + (z[k] + z[R - k]);
            values[k] = Complex::new(even.re + odd.im, even.im - odd.re);
            values[R - k] = Complex::new(even.re - odd.im, even.im + odd.re);
        }
    }
}
