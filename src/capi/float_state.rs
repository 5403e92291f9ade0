//! Switches between the host's floating-point state and the default one.
//!
//! Compiled Rust assumes round-to-nearest, gradual underflow and no traps, and the compiler moves
//! arithmetic freely past anything that changes them. So the switch, an out-of-line call and the
//! switch back are one assembly block, which leaves the state as it found it.

use std::cell::Cell;
use std::mem::{ManuallyDrop, MaybeUninit};

/// The host's floating-point state, kept while the library runs in the default one.
#[derive(Default)]
pub(super) struct Host(Cell<arch::State>);

impl Host {
    /// Runs `work` in the default state, then restores the host's, exception flags included.
    /// `work` must not unwind.
    #[inline(always)]
    pub fn enter_library<R>(&self, work: impl FnOnce() -> R) -> R {
        run_in(&Cell::new(arch::DEFAULT), arch::CONTROL, &self.0, work)
    }

    /// From inside [`enter_library`](Self::enter_library), runs the host's callback in the host's
    /// state. What the callback changes there, the host keeps.
    pub fn call_back<R>(&self, callback: impl FnOnce() -> R) -> R {
        run_in(&self.0, arch::EVERYTHING, &Cell::default(), callback)
    }
}

struct Call<F, R> {
    work: ManuallyDrop<F>,
    result: MaybeUninit<R>,
}

impl<F: FnOnce() -> R, R> Call<F, R> {
    /// Must run only once.
    #[inline(always)]
    unsafe fn run(&mut self) {
        self.result.write(unsafe { ManuallyDrop::take(&mut self.work) }());
    }
}

/// Saves the state in `outer` and loads `inner` if they differ in a bit of `mask`; runs `work`; then
/// saves the state in `inner` and loads `outer` if they differ. Loading is slow, hence the tests.
#[inline(always)]
fn run_in<F: FnOnce() -> R, R>(
    inner: &Cell<arch::State>,
    mask: arch::State,
    outer: &Cell<arch::State>,
    work: F,
) -> R {
    let mut call = Call { work: ManuallyDrop::new(work), result: MaybeUninit::<R>::uninit() };
    // SAFETY: `switch` runs the call once, which fills the result or aborts.
    unsafe {
        arch::switch(inner.as_ptr(), mask, outer.as_ptr(), &raw mut call);
        call.result.assume_init()
    }
}

#[cfg(target_arch = "x86_64")]
mod arch {
    use super::Call;

    /// MXCSR. Nothing here runs on the x87 unit, so its state is neither read nor changed.
    pub type State = u32;
    /// Every exception masked, round to nearest, no flushing.
    pub const DEFAULT: State = 0x1f80;
    /// All but the six exception flags.
    pub const CONTROL: State = !0x3f;
    pub const EVERYTHING: State = !0;

    #[inline(always)]
    pub(super) unsafe fn switch<F: FnOnce() -> R, R>(
        inner: *mut State,
        mask: State,
        outer: *mut State,
        call: *mut Call<F, R>,
    ) {
        // Windows's own convention needs shadow space, and unwind tables cannot describe a block that moves
        // rsp: a backtrace from a callback would crash.
        unsafe extern "sysv64" fn run<F: FnOnce() -> R, R>(call: *mut Call<F, R>) {
            unsafe { (*call).run() }
        }
        // SAFETY: r12 and r13 survive the call, and the stack is aligned on entry.
        unsafe {
            std::arch::asm!(
                "stmxcsr [r13]",
                "mov eax, [r13]",
                "xor eax, [r12]",
                "test eax, edx",
                "jz 2f",
                "ldmxcsr [r12]",
                "2:",
                "call r8",
                "stmxcsr [r12]",
                "mov eax, [r12]",
                "cmp eax, [r13]",
                "je 3f",
                "ldmxcsr [r13]",
                "3:",
                in("r12") inner,
                in("r13") outer,
                in("edx") mask,
                in("r8") run::<F, R>,
                in("rdi") call,
                clobber_abi("sysv64"),
            );
        }
    }
}

#[cfg(target_arch = "aarch64")]
mod arch {
    use super::Call;

    /// FPCR, the controls, and FPSR, the exception flags.
    pub type State = [u64; 2];
    /// No traps, round to nearest, no flushing.
    pub const DEFAULT: State = [0, 0];
    pub const CONTROL: State = [!0, 0];
    pub const EVERYTHING: State = [!0, !0];

    #[inline(always)]
    pub(super) unsafe fn switch<F: FnOnce() -> R, R>(
        inner: *mut State,
        mask: State,
        outer: *mut State,
        call: *mut Call<F, R>,
    ) {
        unsafe extern "C" fn run<F: FnOnce() -> R, R>(call: *mut Call<F, R>) {
            unsafe { (*call).run() }
        }
        // SAFETY: x20 and x21 survive the call, and the stack is aligned on entry.
        unsafe {
            std::arch::asm!(
                "mrs x9, fpcr",
                "mrs x10, fpsr",
                "stp x9, x10, [x21]",
                "ldp x11, x12, [x20]",
                "eor x9, x9, x11",
                "tst x9, x2",
                "b.eq 2f",
                "msr fpcr, x11",
                "2:",
                "eor x10, x10, x12",
                "tst x10, x3",
                "b.eq 3f",
                "msr fpsr, x12",
                "3:",
                "blr x1",
                "mrs x9, fpcr",
                "mrs x10, fpsr",
                "stp x9, x10, [x20]",
                "ldp x11, x12, [x21]",
                "cmp x9, x11",
                "b.eq 4f",
                "msr fpcr, x11",
                "4:",
                "cmp x10, x12",
                "b.eq 5f",
                "msr fpsr, x12",
                "5:",
                in("x20") inner,
                in("x21") outer,
                in("x2") mask[0],
                in("x3") mask[1],
                in("x1") run::<F, R>,
                in("x0") call,
                clobber_abi("C"),
            );
        }
    }
}

/// Elsewhere the host must call in the default state.
#[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
mod arch {
    use super::Call;

    pub type State = u8;
    pub const DEFAULT: State = 0;
    pub const CONTROL: State = 0;
    pub const EVERYTHING: State = 0;

    pub(super) unsafe fn switch<F: FnOnce() -> R, R>(
        _: *mut State,
        _: State,
        _: *mut State,
        call: *mut Call<F, R>,
    ) {
        unsafe { (*call).run() }
    }
}
