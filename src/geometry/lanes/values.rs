//! A number in each lane, and a truth value in each, with their operators.

use super::width::Simd;
use fearless_simd::prelude::{Select, SimdBase, SimdFloat, SimdMask};
use std::ops::{
    Add, AddAssign, BitAnd, BitOr, BitOrAssign, Deref, Div, Mul, MulAssign, Neg, Not, Sub, SubAssign,
};

#[derive(Clone, Copy)]
pub(crate) struct Lanes<S: Simd> {
    pub(super) vector: S::Vector,
    pub simd: S,
}

#[derive(Clone, Copy)]
pub(crate) struct Mask<S: Simd>(<S::Vector as SimdBase<S::Set>>::Mask);

/// Lanes, or one number for all of them.
pub(crate) trait Operand<S: Simd> {
    fn vector(self, simd: S) -> S::Vector;
}

impl<S: Simd> Operand<S> for Lanes<S> {
    #[inline(always)]
    fn vector(self, _: S) -> S::Vector {
        self.vector
    }
}

impl<S: Simd> Operand<S> for f64 {
    #[inline(always)]
    fn vector(self, simd: S) -> S::Vector {
        S::Vector::splat(simd.set(), self)
    }
}

macro_rules! arithmetic {
    ($($Trait:ident $method:ident $(, $Assign:ident $assign:ident)?;)*) => {$(
        impl<S: Simd, Other: Operand<S>> $Trait<Other> for Lanes<S> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Other) -> Self {
                Self { vector: self.vector.$method(other.vector(self.simd)), ..self }
            }
        }

        impl<S: Simd> $Trait<Lanes<S>> for f64 {
            type Output = Lanes<S>;
            #[inline(always)]
            fn $method(self, other: Lanes<S>) -> Lanes<S> {
                Lanes { vector: self.vector(other.simd).$method(other.vector), ..other }
            }
        }

        $(impl<S: Simd, Other: Operand<S>> $Assign<Other> for Lanes<S> {
            #[inline(always)]
            fn $assign(&mut self, other: Other) {
                self.vector = self.vector.$method(other.vector(self.simd));
            }
        })?
    )*};
}

arithmetic! {
    Add add, AddAssign add_assign;
    Sub sub, SubAssign sub_assign;
    Mul mul, MulAssign mul_assign;
    Div div;
}

macro_rules! comparisons {
    ($($method:ident)*) => {$(
        #[inline(always)]
        pub fn $method(self, other: impl Operand<S>) -> Mask<S> {
            Mask(self.vector.$method(other.vector(self.simd)))
        }
    )*};
}

impl<S: Simd> Lanes<S> {
    comparisons!(simd_lt simd_le simd_eq simd_ge simd_gt);

    #[inline(always)]
    pub fn abs(self) -> Self {
        Self { vector: self.vector.abs(), ..self }
    }

    #[inline(always)]
    pub fn sqrt(self) -> Self {
        Self { vector: self.vector.sqrt(), ..self }
    }

    #[inline(always)]
    pub fn copysign(self, sign: Self) -> Self {
        Self { vector: self.vector.copysign(sign.vector), ..self }
    }
}

impl<S: Simd> Neg for Lanes<S> {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        Self { vector: -self.vector, ..self }
    }
}

impl<S: Simd> Deref for Lanes<S> {
    type Target = [f64];
    #[inline(always)]
    fn deref(&self) -> &[f64] {
        self.vector.as_slice()
    }
}

impl<S: Simd> Mask<S> {
    #[inline(always)]
    pub fn select(self, if_true: Lanes<S>, if_false: Lanes<S>) -> Lanes<S> {
        Lanes { vector: self.0.select(if_true.vector, if_false.vector), ..if_true }
    }

    #[inline(always)]
    pub fn any_true(self) -> bool {
        self.0.any_true()
    }

    /// A bit for each lane, the first lowest.
    #[inline(always)]
    pub fn to_bitmask(self) -> u64 {
        self.0.to_bitmask()
    }
}

impl<S: Simd> BitAnd for Mask<S> {
    type Output = Self;
    #[inline(always)]
    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl<S: Simd> BitOr for Mask<S> {
    type Output = Self;
    #[inline(always)]
    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl<S: Simd> BitOrAssign for Mask<S> {
    #[inline(always)]
    fn bitor_assign(&mut self, other: Self) {
        self.0 |= other.0;
    }
}

impl<S: Simd> Not for Mask<S> {
    type Output = Self;
    #[inline(always)]
    fn not(self) -> Self {
        Self(!self.0)
    }
}
