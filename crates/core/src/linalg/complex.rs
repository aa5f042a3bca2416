//! Two complex numbers at once, one in each SIMD lane.
//!
//! rustfft's algorithms take any number type. Given [`Lanes`], they need no shuffles, and use both
//! lanes of every operation.

use rustfft::num_traits::{FromPrimitive, Num, One, Signed, Zero};
use std::ops::{Add, Div, Mul, Neg, Rem, Sub};
use wide::f64x2;

/// Both real parts, and both imaginary parts.
pub type Complex = rustfft::num_complex::Complex<Lanes>;

#[inline(always)]
pub fn complex(re: f64x2, im: f64x2) -> Complex {
    Complex::new(Lanes(re), Lanes(im))
}

/// Two real numbers, as a number that rustfft accepts.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Lanes(pub f64x2);

macro_rules! lane_by_lane {
    ($trait:ident, $method:ident) => {
        impl $trait for Lanes {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(self.0.$method(other.0))
            }
        }
    };
}

lane_by_lane!(Add, add);
lane_by_lane!(Sub, sub);
lane_by_lane!(Mul, mul);
lane_by_lane!(Div, div);

impl Neg for Lanes {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        Self(-self.0)
    }
}

impl Zero for Lanes {
    fn zero() -> Self {
        Self(f64x2::ZERO)
    }

    fn is_zero(&self) -> bool {
        *self == Self::zero()
    }
}

impl One for Lanes {
    fn one() -> Self {
        Self(f64x2::ONE)
    }
}

impl FromPrimitive for Lanes {
    fn from_f64(value: f64) -> Option<Self> {
        Some(Self(f64x2::splat(value)))
    }

    fn from_i64(value: i64) -> Option<Self> {
        Self::from_f64(value as f64)
    }

    fn from_u64(value: u64) -> Option<Self> {
        Self::from_f64(value as f64)
    }
}

// rustfft demands the traits below, though no transform calls them.

impl Rem for Lanes {
    type Output = Self;
    fn rem(self, other: Self) -> Self {
        self - Self((self / other).0.trunc()) * other
    }
}

impl Num for Lanes {
    type FromStrRadixErr = <f64 as Num>::FromStrRadixErr;
    fn from_str_radix(text: &str, radix: u32) -> Result<Self, Self::FromStrRadixErr> {
        f64::from_str_radix(text, radix).map(|value| Self(f64x2::splat(value)))
    }
}

impl Signed for Lanes {
    fn abs(&self) -> Self {
        Self(self.0.abs())
    }

    fn abs_sub(&self, other: &Self) -> Self {
        Self((self.0 - other.0).max(f64x2::ZERO))
    }

    fn signum(&self) -> Self {
        Self(f64x2::ONE.copysign(self.0))
    }

    fn is_positive(&self) -> bool {
        self.0.simd_gt(f64x2::ZERO).all()
    }

    fn is_negative(&self) -> bool {
        self.0.simd_lt(f64x2::ZERO).all()
    }
}
