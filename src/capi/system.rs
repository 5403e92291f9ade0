//! The operating system's own threads.
//!
//! The standard library's abort when memory runs out, and leave thread-local state behind: destructors
//! that keep the library loaded on Unix, and slots that are never given back on Windows.

pub(super) use os::{Thread, processor_count, thread_id};

/// Bytes. What Rust gives its own threads, and so what the tests run in; musl's default is 128 KiB.
#[cfg(any(unix, windows))]
const STACK_SIZE: usize = 2 << 20;

/// Must not unwind.
pub(super) trait Job {
    fn run(&mut self);
}

#[cfg(unix)]
mod os {
    use super::{Job, STACK_SIZE};
    use std::ffi::c_void;
    use std::mem::MaybeUninit;
    use std::ptr::null_mut;

    /// Joined when dropped.
    pub struct Thread(libc::pthread_t);

    impl Thread {
        /// `job` must stay where it is, untouched, until the thread is dropped.
        pub(in super::super) unsafe fn spawn<J: Job + Send>(job: *mut J) -> Option<Self> {
            extern "C" fn start<J: Job>(job: *mut c_void) -> *mut c_void {
                unsafe { (*job.cast::<J>()).run() };
                null_mut()
            }
            let (mut thread, mut attributes) = (MaybeUninit::uninit(), MaybeUninit::uninit());
            let attributes = attributes.as_mut_ptr();
            unsafe {
                if libc::pthread_attr_init(attributes) != 0 {
                    return None;
                }
                let started = libc::pthread_attr_setstacksize(attributes, STACK_SIZE) == 0
                    && libc::pthread_create(thread.as_mut_ptr(), attributes, start::<J>, job.cast()) == 0;
                libc::pthread_attr_destroy(attributes);
                started.then(|| Self(thread.assume_init()))
            }
        }
    }

    impl Drop for Thread {
        fn drop(&mut self) {
            unsafe { libc::pthread_join(self.0, null_mut()) };
        }
    }

    /// Differs between any two threads that are alive.
    pub fn thread_id() -> usize {
        unsafe { libc::pthread_self() as usize }
    }

    /// The processors that this thread may run on.
    pub fn processor_count() -> usize {
        #[cfg(target_os = "linux")]
        unsafe {
            let mut allowed = std::mem::zeroed();
            if libc::sched_getaffinity(0, size_of::<libc::cpu_set_t>(), &mut allowed) == 0 {
                return libc::CPU_COUNT(&allowed) as usize;
            }
        }
        usize::try_from(unsafe { libc::sysconf(libc::_SC_NPROCESSORS_ONLN) }).unwrap_or(1)
    }
}

#[cfg(windows)]
mod os {
    use super::{Job, STACK_SIZE};
    use std::ffi::c_void;
    use std::ptr::{null, null_mut};

    const INFINITE: u32 = u32::MAX;
    const STACK_SIZE_PARAM_IS_A_RESERVATION: u32 = 0x10000;

    #[link(name = "kernel32")]
    unsafe extern "system" {
        fn CreateThread(
            security: *const c_void,
            stack_size: usize,
            start: extern "system" fn(*mut c_void) -> u32,
            argument: *mut c_void,
            flags: u32,
            id: *mut u32,
        ) -> *mut c_void;
        fn WaitForSingleObject(handle: *mut c_void, milliseconds: u32) -> u32;
        fn CloseHandle(handle: *mut c_void) -> i32;
        safe fn GetCurrentThreadId() -> u32;
    }

    pub struct Thread(*mut c_void);

    impl Thread {
        pub(in super::super) unsafe fn spawn<J: Job + Send>(job: *mut J) -> Option<Self> {
            extern "system" fn start<J: Job>(job: *mut c_void) -> u32 {
                unsafe { (*job.cast::<J>()).run() };
                0
            }
            let flags = STACK_SIZE_PARAM_IS_A_RESERVATION;
            let thread =
                unsafe { CreateThread(null(), STACK_SIZE, start::<J>, job.cast(), flags, null_mut()) };
            (!thread.is_null()).then(|| Self(thread))
        }
    }

    impl Drop for Thread {
        fn drop(&mut self) {
            unsafe {
                WaitForSingleObject(self.0, INFINITE);
                CloseHandle(self.0);
            }
        }
    }

    pub fn thread_id() -> usize {
        GetCurrentThreadId() as usize
    }

    pub fn processor_count() -> usize {
        std::thread::available_parallelism().map_or(1, usize::from)
    }
}

/// Elsewhere, as in WebAssembly, the calling thread is the only one.
#[cfg(not(any(unix, windows)))]
mod os {
    pub enum Thread {}

    impl Thread {
        pub(in super::super) unsafe fn spawn<J: super::Job + Send>(_: *mut J) -> Option<Self> {
            None
        }
    }

    pub fn thread_id() -> usize {
        0
    }

    pub fn processor_count() -> usize {
        1
    }
}
