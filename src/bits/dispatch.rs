//! Chooses the instruction set at run time. All of the crate's `unsafe` is here.

use super::twin::Twin;
use super::word::{Limbs, Word};

/// Work written once, for any word. `run` and all that it calls must be `#[inline(always)]`, or they are compiled
/// without the instruction set. Lanes are independent, so every word gives the same result.
pub trait Job {
    fn run<W: Word>(&mut self, part: usize);
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Kind {
    #[cfg(target_arch = "x86_64")]
    Avx512,
    #[cfg(target_arch = "x86_64")]
    Avx2,
    Portable,
    #[cfg(test)]
    OneLimb,
}

/// An instruction set that this processor has. There is no other way to make one.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Isa(Kind);

impl Isa {
    /// Fastest first.
    pub fn available() -> Vec<Self> {
        let kinds = [
            #[cfg(target_arch = "x86_64")]
            (is_x86_feature_detected!("avx512f") && is_x86_feature_detected!("popcnt")).then_some(Kind::Avx512),
            #[cfg(target_arch = "x86_64")]
            (is_x86_feature_detected!("avx2") && is_x86_feature_detected!("popcnt")).then_some(Kind::Avx2),
            Some(Kind::Portable),
            #[cfg(test)]
            Some(Kind::OneLimb),
        ];
        kinds.into_iter().flatten().map(Self).collect()
    }

    pub fn best() -> Self {
        Self::available()[0]
    }

    pub fn name(self) -> String {
        format!("{:?}", self.0).to_lowercase()
    }

    #[inline]
    pub fn run(self, job: &mut impl Job) {
        match self.0 {
            // SAFETY: `available` saw the feature on this processor.
            #[cfg(target_arch = "x86_64")]
            Kind::Avx512 => unsafe { x86::run_avx512(job) },
            // SAFETY: as above.
            #[cfg(target_arch = "x86_64")]
            Kind::Avx2 => unsafe { x86::run_avx2(job) },
            Kind::Portable => run_parts::<Limbs<2>>(job),
            #[cfg(test)]
            Kind::OneLimb => run_parts::<Limbs<1>>(job),
        }
    }

    /// Runs plain loops, which the compiler vectorises. `work` and all that it calls must be `#[inline(always)]`.
    #[inline]
    pub fn vectorise<T>(self, work: impl FnOnce() -> T) -> T {
        match self.0 {
            // SAFETY: as in `run`.
            #[cfg(target_arch = "x86_64")]
            Kind::Avx512 => unsafe { x86::vectorise_avx512(work) },
            // SAFETY: as in `run`.
            #[cfg(target_arch = "x86_64")]
            Kind::Avx2 => unsafe { x86::vectorise_avx2(work) },
            _ => work(),
        }
    }

    /// For a job that reads much besides planes: two registers to a word share the cost of that.
    #[inline]
    pub fn run_wide(self, job: &mut impl Job) {
        match self.0 {
            // SAFETY: as in `run`.
            #[cfg(target_arch = "x86_64")]
            Kind::Avx512 => unsafe { x86::run_avx512(job) },
            // SAFETY: as in `run`.
            #[cfg(target_arch = "x86_64")]
            Kind::Avx2 => unsafe { x86::run_avx2_twins(job) },
            Kind::Portable => run_parts::<Twin<Limbs<2>>>(job),
            #[cfg(test)]
            Kind::OneLimb => run_parts::<Limbs<1>>(job),
        }
    }
}

/// Runs `work` with the processor's own instruction for `count_ones`, if it has one. It must be `#[inline(always)]`.
#[inline]
pub fn with_popcount<T>(work: impl FnOnce() -> T) -> T {
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("popcnt") {
        // SAFETY: this processor has the feature.
        return unsafe { x86::run_popcnt(work) };
    }
    work()
}

#[inline(always)]
fn run_parts<W: Word>(job: &mut impl Job) {
    for part in 0..W::PARTS {
        job.run::<W>(part);
    }
}

/// SAFETY, for every block here: the two word types are private, and reach other code only through the `run_`
/// functions, which need their feature. Loads and stores stay inside a `Plane`, which is aligned to its 64 bytes,
/// or are unaligned ones of a slice as long as the register.
#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::*;
    use std::ops::{BitAnd, BitOr, BitXor, Not};

    use super::{Job, Twin, run_parts};
    use crate::bits::{Plane, Word};

    #[target_feature(enable = "avx512f")]
    pub fn run_avx512(job: &mut impl Job) {
        run_parts::<Avx512>(job);
    }

    #[target_feature(enable = "avx2")]
    pub fn run_avx2(job: &mut impl Job) {
        run_parts::<Avx2>(job);
    }

    #[target_feature(enable = "avx2")]
    pub fn run_avx2_twins(job: &mut impl Job) {
        run_parts::<Twin<Avx2>>(job);
    }

    #[target_feature(enable = "avx512f,popcnt")]
    pub fn vectorise_avx512<T>(work: impl FnOnce() -> T) -> T {
        work()
    }

    #[target_feature(enable = "avx2,popcnt")]
    pub fn vectorise_avx2<T>(work: impl FnOnce() -> T) -> T {
        work()
    }

    #[target_feature(enable = "popcnt")]
    pub fn run_popcnt<T>(work: impl FnOnce() -> T) -> T {
        work()
    }

    macro_rules! word {
        ($word:ident($register:ty), $($name:ident $method:ident $operation:ident),*;
         $splat:ident, $from_mask:ident, $add:ident, $up:ident, $down:ident; $($rest:item)*) => {
            #[derive(Clone, Copy)]
            struct $word($register);

            $(impl $name for $word {
                type Output = Self;

                #[inline(always)]
                fn $method(self, other: Self) -> Self {
                    Self(unsafe { $operation(self.0, other.0) })
                }
            })*

            impl Not for $word {
                type Output = Self;

                #[inline(always)]
                fn not(self) -> Self {
                    self ^ Self::splat(!0)
                }
            }

            impl Word for $word {
                const PARTS: usize = size_of::<Plane>() / size_of::<$register>();

                #[inline(always)]
                fn load(plane: &Plane, part: usize) -> Self {
                    Self(unsafe { plane.0.as_ptr().cast::<$register>().add(part & (Self::PARTS - 1)).read() })
                }

                #[inline(always)]
                fn store(self, plane: &mut Plane, part: usize) {
                    unsafe { plane.0.as_mut_ptr().cast::<$register>().add(part & (Self::PARTS - 1)).write(self.0) }
                }

                #[inline(always)]
                fn splat(limb: u64) -> Self {
                    Self(unsafe { $splat(limb as i64) })
                }

                #[inline(always)]
                fn from_mask(mask: i32) -> Self {
                    Self(unsafe { $from_mask(mask) })
                }

                #[inline(always)]
                fn add_limbs(self, other: Self) -> Self {
                    Self(unsafe { $add(self.0, other.0) })
                }

                #[inline(always)]
                fn shift_limbs_up(self, bits: u32) -> Self {
                    Self(unsafe { $up(self.0, _mm_cvtsi32_si128(bits as i32)) })
                }

                #[inline(always)]
                fn shift_limbs_down(self, bits: u32) -> Self {
                    Self(unsafe { $down(self.0, _mm_cvtsi32_si128(bits as i32)) })
                }

                $(#[inline(always)] $rest)*
            }
        };
    }

    word! {
        Avx2(__m256i), BitAnd bitand _mm256_and_si256, BitOr bitor _mm256_or_si256, BitXor bitxor _mm256_xor_si256;
        _mm256_set1_epi64x, _mm256_set1_epi32, _mm256_add_epi64, _mm256_sll_epi64, _mm256_srl_epi64;

        fn any(self) -> bool {
            unsafe { _mm256_testz_si256(self.0, self.0) == 0 }
        }
    }

    // Truth tables for `vpternlog`.
    const SELECT: i32 = 0xCA;
    const PARITY: i32 = 0x96;
    const MAJORITY: i32 = 0xE8;

    word! {
        Avx512(__m512i), BitAnd bitand _mm512_and_si512, BitOr bitor _mm512_or_si512, BitXor bitxor _mm512_xor_si512;
        _mm512_set1_epi64, _mm512_set1_epi32, _mm512_add_epi64, _mm512_sll_epi64, _mm512_srl_epi64;

        fn any(self) -> bool {
            unsafe { _mm512_test_epi64_mask(self.0, self.0) != 0 }
        }

        fn select(self, chosen: Self, other: Self) -> Self {
            Self(unsafe { _mm512_ternarylogic_epi64::<SELECT>(self.0, chosen.0, other.0) })
        }

        fn add_bits(self, b: Self, c: Self) -> (Self, Self) {
            let sum = unsafe { _mm512_ternarylogic_epi64::<PARITY>(self.0, b.0, c.0) };
            (Self(sum), Self(unsafe { _mm512_ternarylogic_epi64::<MAJORITY>(self.0, b.0, c.0) }))
        }

        // The compiler would turn the table's rows into gathers, which take far longer.
        fn add_where(sums: &mut [i32; 64], limb: u64, term: i32) {
            for quarter in 0..4 {
                let (row, mask) = (sums[16 * quarter..][..16].as_mut_ptr(), (limb >> (16 * quarter)) as u16);
                unsafe {
                    let old = _mm512_loadu_epi32(row);
                    _mm512_storeu_epi32(row, _mm512_mask_add_epi32(old, mask, old, _mm512_set1_epi32(term)));
                }
            }
        }
    }
}
