//! Lets a host interrupt long computations, watch them advance, and lend them threads.

use std::sync::OnceLock;

pub trait Monitor: Sync {
    /// Called every few milliseconds from every working thread. To stop the work, unwind.
    fn checkpoint(&self);
    /// `done` of the `total` units of `stage` are finished.
    fn progress(&self, stage: &'static str, done: u64, total: u64);
    /// Calls `job` once: inside a rayon pool to share its loops out, or directly for one thread.
    fn run(&self, job: &mut (dyn FnMut() + Send));
}

static MONITOR: OnceLock<&'static dyn Monitor> = OnceLock::new();

/// Installs the process's monitor. Only the first call has an effect.
pub fn install(monitor: &'static dyn Monitor) {
    MONITOR.get_or_init(|| monitor);
}

#[inline]
pub fn checkpoint() {
    if let Some(monitor) = MONITOR.get() {
        monitor.checkpoint();
    }
}

pub fn progress(stage: &'static str, done: u64, total: u64) {
    if let Some(monitor) = MONITOR.get() {
        monitor.progress(stage, done, total);
    }
}

pub(crate) fn run(job: &mut (dyn FnMut() + Send)) {
    match MONITOR.get() {
        Some(monitor) => monitor.run(job),
        None => job(),
    }
}
