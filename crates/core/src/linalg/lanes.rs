//! The unit of SIMD work: two speeds, each in both directions.

use std::ops::{Add, AddAssign, Div, Mul, Sub};
use wide::f64x2;

/// The values of one cell at the four velocities of a block.
#[derive(Clone, Copy, Debug, Default)]
pub struct Quad {
    /// At the two positive velocities.
    pub right: f64x2,
    /// At their opposites.
    pub left: f64x2,
}

impl Quad {
    #[inline(always)]
    pub fn new(right: f64x2, left: f64x2) -> Self {
        Self { right, left }
    }

    /// The same values in both directions.
    #[inline(always)]
    pub fn even(values: f64x2) -> Self {
        Self::new(values, values)
    }

    /// Reflected in v.
    #[inline(always)]
    pub fn mirrored(self) -> Self {
        Self::new(self.left, self.right)
    }

    #[inline(always)]
    pub fn abs(self) -> Self {
        Self::new(self.right.abs(), self.left.abs())
    }

    #[inline(always)]
    pub fn max(self, other: Self) -> Self {
        Self::new(self.right.fast_max(other.right), self.left.fast_max(other.left))
    }

    /// The sum over the two directions.
    #[inline(always)]
    pub fn folded(self) -> f64x2 {
        self.right + self.left
    }

    #[inline(always)]
    pub fn from_array([a, b, c, d]: [f64; 4]) -> Self {
        Self::new(f64x2::from_array([a, b]), f64x2::from_array([c, d]))
    }

    #[inline(always)]
    pub fn to_array(self) -> [f64; 4] {
        let ([a, b], [c, d]) = (self.right.to_array(), self.left.to_array());
        [a, b, c, d]
    }

    /// One value, numbered as in [`Self::to_array`].
    pub fn lane(&self, lane: usize) -> f64 {
        let direction = if lane < 2 { &self.right } else { &self.left };
        direction.as_array()[lane % 2]
    }

    pub fn lane_mut(&mut self, lane: usize) -> &mut f64 {
        let direction = if lane < 2 { &mut self.right } else { &mut self.left };
        &mut direction.as_mut_array()[lane % 2]
    }
}

macro_rules! lane_by_lane {
    ($trait:ident, $method:ident) => {
        impl $trait for Quad {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self::new(self.right.$method(other.right), self.left.$method(other.left))
            }
        }

        impl $trait<f64x2> for Quad {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: f64x2) -> Self {
                self.$method(Self::even(other))
            }
        }
    };
}

lane_by_lane!(Add, add);
lane_by_lane!(Sub, sub);
lane_by_lane!(Mul, mul);
lane_by_lane!(Div, div);

impl AddAssign for Quad {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

/// Sets each value from itself and the one at its place in `others`.
#[inline(always)]
pub fn update(values: &mut [Quad], others: &[Quad], value: impl Fn(Quad, Quad) -> Quad) {
    values.iter_mut().zip(others).for_each(|(own, &other)| *own = value(*own, other));
}

/// The larger value, or NaN if either is NaN. `f64::max` would hide a failed solve.
#[inline(always)]
pub fn larger(a: f64, b: f64) -> f64 {
    if a > b || a.is_nan() { a } else { b }
}

/// The largest magnitude, or NaN if there is one.
pub fn largest(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().fold(0.0, |peak, value| larger(peak, value.abs()))
}
