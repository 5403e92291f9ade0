//! An instruction set with a number of lanes, and the choice of one at run time.

use fearless_simd::prelude::{Simd as InstructionSet, SimdBase, SimdFloat};

/// The lanes of [`Eight`], and the most that any width has.
pub(crate) const LANES: usize = 8;

/// What a kernel is compiled for.
pub(crate) trait Simd: Copy {
    type Set: InstructionSet;
    type Vector: SimdFloat<Self::Set, Element = f64>;
    const LANES: usize = Self::Vector::LEN;

    fn set(self) -> Self::Set;

    #[inline(always)]
    fn lanes(self) -> usize {
        Self::LANES
    }

    #[inline(always)]
    fn native(self) -> Native<Self::Set> {
        Native(self.set())
    }

    #[inline(always)]
    fn eight(self) -> Eight<Self::Set> {
        Eight(self.set())
    }
}

/// Eight lanes on every processor, for a kernel whose result depends on their number, as a sum does.
#[derive(Clone, Copy)]
pub(crate) struct Eight<Set>(pub Set);

/// One register's worth, for a kernel whose lanes are independent. Its code is smaller, and spills less.
#[derive(Clone, Copy)]
pub(crate) struct Native<Set>(Set);

impl<Set: InstructionSet> Simd for Eight<Set> {
    type Set = Set;
    type Vector = fearless_simd::f64x8<Set>;

    #[inline(always)]
    fn set(self) -> Set {
        self.0
    }
}

impl<Set: InstructionSet> Simd for Native<Set> {
    type Set = Set;
    type Vector = Set::f64s;

    #[inline(always)]
    fn set(self) -> Set {
        self.0
    }
}

/// Runs `$work` with eight lanes of the instruction set `$set`.
#[cfg(target_feature = "sse2")]
macro_rules! run_on {
    ($set:ident, $simd:ident => $work:expr) => {
        fearless_simd::Simd::vectorize(
            $set,
            #[inline(always)]
            || {
                let $simd = $crate::geometry::lanes::Eight($set);
                $work
            },
        )
    };
}

/// Runs `$work` compiled for AVX2 if `$level` has it, and else for SSE2. Only a kernel that `is_hot`, a
/// constant, is compiled for AVX-512 too: each copy adds to the library and to its build.
#[cfg(all(target_feature = "sse2", any(test, not(debug_assertions))))]
macro_rules! dispatch {
    ($level:expr, $simd:ident => $work:expr $(, is_hot: $hot:expr)?) => {
        $(if const { $hot } && let Some(set) = $level.as_avx512() {
            $crate::geometry::lanes::run_on!(set, $simd => $work)
        } else)? if let Some(set) = $level.as_avx2() {
            $crate::geometry::lanes::run_on!(set, $simd => $work)
        } else {
            let set = $level.as_sse2().expect("this target has SSE2");
            $crate::geometry::lanes::run_on!(set, $simd => $work)
        }
    };
}

/// A debug build compiles each kernel once. The unit tests hold all instruction sets to the same bits.
#[cfg(all(target_feature = "sse2", debug_assertions, not(test)))]
macro_rules! dispatch {
    ($level:expr, $simd:ident => $work:expr $(, is_hot: $hot:expr)?) => {{
        $(let _: bool = $hot;)?
        let set = $level.as_sse2().expect("this target has SSE2");
        $crate::geometry::lanes::run_on!(set, $simd => $work)
    }};
}

#[cfg(not(target_feature = "sse2"))]
macro_rules! dispatch {
    ($level:expr, $simd:ident => $work:expr $(, is_hot: $hot:expr)?) => {{
        $(let _: bool = $hot;)?
        fearless_simd::dispatch!($level, set => {
            let $simd = $crate::geometry::lanes::Eight(set);
            $work
        })
    }};
}

pub(crate) use dispatch;
#[cfg(target_feature = "sse2")]
pub(crate) use run_on;
