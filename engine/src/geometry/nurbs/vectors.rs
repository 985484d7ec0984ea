//! Chooses vector instructions at run time, so that the binary stays portable.

/// Runs `work`, compiled for the widest vectors that this processor has. Whatever it calls must be
/// inlined. No operation is fused or reordered, so the result is the same on every processor.
#[inline(always)]
pub(super) fn vectorised<T>(work: impl FnOnce() -> T) -> T {
    #[cfg(target_arch = "x86_64")]
    if std::arch::is_x86_feature_detected!("avx2") {
        #[target_feature(enable = "avx2")]
        fn wide<T>(work: impl FnOnce() -> T) -> T {
            work()
        }
        #[expect(unsafe_code, reason = "there is no safe way to call for more instructions")]
        // SAFETY: the processor has AVX2.
        return unsafe { wide(work) };
    }
    apart(work)
}

/// Keeps the frame of `work` out of its caller, which most processors only pass through.
#[inline(never)]
fn apart<T>(work: impl FnOnce() -> T) -> T {
    work()
}

/// As [`vectorised`], for an expression.
macro_rules! wide {
    ($work:expr) => {
        $crate::geometry::nurbs::vectors::vectorised(
            #[inline(always)]
            || $work,
        )
    };
}
pub(super) use wide;
