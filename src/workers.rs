//! Threads, interrupts and progress.
//!
//! Only the backend's own thread touches PostgreSQL. Workers exist for one parallel loop, see plain
//! Rust values and a stop flag, and are joined before the loop returns or fails.

use crate::settings;
use elliptic::monitor::Monitor;
use pgrx::{check_for_interrupts, notice, pg_sys};
use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError, mpsc};
use std::time::Duration;

const POLL: Duration = Duration::from_millis(10);

static STOP: AtomicBool = AtomicBool::new(false);
static LATEST_PROGRESS: Mutex<Option<(&'static str, u64, u64)>> = Mutex::new(None);

thread_local! {
    static IS_WORKER: Cell<bool> = const { Cell::new(false) };
    static LAST_NOTICE: Cell<pg_sys::TimestampTz> = const { Cell::new(0) };
}

pub struct Backend;

/// What a worker unwinds with when told to stop.
struct Stopped;

struct StopWorkersOnDrop;

impl Drop for StopWorkersOnDrop {
    fn drop(&mut self) {
        STOP.store(true, Relaxed);
    }
}

impl Monitor for Backend {
    fn checkpoint(&self) {
        if !IS_WORKER.get() {
            check_for_interrupts!();
        } else if STOP.load(Relaxed) {
            resume_unwind(Box::new(Stopped));
        }
    }

    fn progress(&self, stage: &'static str, done: u64, total: u64) {
        *LATEST_PROGRESS.lock().unwrap_or_else(PoisonError::into_inner) = Some((stage, done, total));
        if !IS_WORKER.get() {
            report_progress();
        }
    }

    fn run(&self, job: &mut (dyn FnMut() + Send)) {
        let threads: usize = thread_count();
        if threads == 1 || !run_in_pool(threads, job) {
            job();
        }
    }
}

/// A parallel worker keeps to one thread: the query already uses the other cores.
fn thread_count() -> usize {
    // SAFETY: a plain read of a variable that is set when the process starts.
    let in_parallel_worker: bool = unsafe { pg_sys::ParallelWorkerNumber } >= 0;
    match settings::THREADS.get() {
        _ if in_parallel_worker => 1,
        0 => std::thread::available_parallelism().map_or(1, usize::from),
        threads => threads as usize,
    }
}

/// False if the system would not start the threads, and the job has not run.
fn run_in_pool(threads: usize, job: &mut (dyn FnMut() + Send)) -> bool {
    STOP.store(false, Relaxed);
    let (sender, receiver) = mpsc::channel();
    let mut signals: Option<BlockedSignals> = Some(BlockedSignals::new());
    let work = |thread: rayon::ThreadBuilder| {
        IS_WORKER.set(true);
        thread.run();
    };
    let finished = rayon::ThreadPoolBuilder::new().num_threads(threads).build_scoped(work, |pool| {
        signals = None;
        pool.in_place_scope(|scope| {
            let _stop: StopWorkersOnDrop = StopWorkersOnDrop;
            scope.spawn(move |_| _ = sender.send(catch_unwind(AssertUnwindSafe(job))));
            wait_for(&receiver)
        })
    });
    drop(signals);
    match finished {
        Err(_) => false,
        Ok(Some(outcome)) => outcome.map_or_else(|panic| resume_unwind(panic), |()| true),
        Ok(None) => {
            check_for_interrupts!();
            pgrx::error!("the computation was stopped because the connection is ending");
        }
    }
}

/// Serves interrupts while waiting. `None` when the backend must exit: that does not unwind, so
/// the workers are joined first.
fn wait_for<T>(receiver: &mpsc::Receiver<T>) -> Option<T> {
    loop {
        if let Ok(outcome) = receiver.recv_timeout(POLL) {
            return Some(outcome);
        }
        // SAFETY: a volatile read, on the backend's thread, of a flag that its signal handler sets.
        if unsafe { (&raw const pg_sys::ProcDiePending).read_volatile() } != 0 {
            return None;
        }
        check_for_interrupts!();
        report_progress();
    }
}

fn report_progress() {
    let interval: i64 = i64::from(settings::PROGRESS_INTERVAL_MS.get()) * 1000;
    // SAFETY: both only read clocks, on the backend's thread.
    let (now, started) =
        unsafe { (pg_sys::GetCurrentTimestamp(), pg_sys::GetCurrentStatementStartTimestamp()) };
    let latest = LATEST_PROGRESS.lock().unwrap_or_else(PoisonError::into_inner).take();
    if let Some((stage, done, total)) =
        latest.filter(|_| interval > 0 && now - started.max(LAST_NOTICE.get()) >= interval)
    {
        LAST_NOTICE.set(now);
        notice!("{stage}: {done} of {total} ({:.0}%)", 100.0 * done as f64 / total.max(1) as f64);
    }
}

/// Threads inherit the signal mask, so those started meanwhile never run PostgreSQL's handlers.
struct BlockedSignals(libc::sigset_t);

impl BlockedSignals {
    fn new() -> Self {
        // SAFETY: both sets are valid for writing, and all zeroes is a valid sigset_t.
        unsafe {
            let (mut all, mut previous): (libc::sigset_t, libc::sigset_t) = std::mem::zeroed();
            libc::sigfillset(&raw mut all);
            libc::pthread_sigmask(libc::SIG_BLOCK, &raw const all, &raw mut previous);
            Self(previous)
        }
    }
}

impl Drop for BlockedSignals {
    fn drop(&mut self) {
        // SAFETY: restores the mask that `new` saved on this thread.
        unsafe { libc::pthread_sigmask(libc::SIG_SETMASK, &raw const self.0, std::ptr::null_mut()) };
    }
}
