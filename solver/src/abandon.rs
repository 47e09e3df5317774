//! Ends a computation whose result nobody waits for any more.
//!
//! A host that outlives its tasks, as Python does, marks the threads that it runs them on. Long
//! loops call [`checkpoint`], which unwinds such a thread once the host's flag is set. An abandoned
//! computation thus yields nothing, and no half-finished check can be taken for a verdict. Other
//! threads never unwind.

use std::cell::OnceCell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

thread_local! {
    static ABANDONED: OnceCell<Arc<AtomicBool>> = const { OnceCell::new() };
}

/// Ties this thread to a flag, for the rest of its life.
pub fn abandon_when(flag: Arc<AtomicBool>) {
    ABANDONED.with(|own| _ = own.set(flag));
}

/// Unwinds, without a panic's message, if this thread's work has been abandoned.
pub fn checkpoint() {
    if ABANDONED.with(|own| own.get().is_some_and(|flag| flag.load(Relaxed))) {
        std::panic::resume_unwind(Box::new("abandoned"));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_thread_whose_flag_is_set_unwinds() {
        let passes = |flag: Option<bool>| {
            let work = move || {
                if let Some(flag) = flag {
                    abandon_when(Arc::new(flag.into()));
                }
                checkpoint();
            };
            std::thread::spawn(work).join().is_ok()
        };
        assert_eq!(
            [Some(true), Some(false), None].map(passes),
            [false, true, true]
        );
    }
}
