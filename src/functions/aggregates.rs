//! Aggregates that measure a sample against a normal distribution.

use crate::error::or_raise;
use bsd::statistics::{Sample, ShapiroWilk, checked_value, reserve};
use elliptic::{Error, ErrorKind, Result};
use pgrx::prelude::*;
use pgrx::{Internal, PgMemoryContexts};

/// Lives in the aggregate's memory context, and is dropped with it.
struct State {
    values: Vec<f64>,
    /// The mean and the standard deviation.
    normal: (f64, f64),
}

fn gather(
    state: Internal,
    value: Option<f64>,
    normal: (Option<f64>, Option<f64>),
    call: pg_sys::FunctionCallInfo,
) -> Internal {
    let Some(value) = value else { return state };
    or_raise(|| {
        let normal: (f64, f64) = checked_normal(normal)?;
        let mut state: Internal = state;
        let mut context: pg_sys::MemoryContext = std::ptr::null_mut();
        // SAFETY: only this function makes the state, which SQL cannot forge: its type is `internal`.
        let gathered: &mut State = unsafe {
            if pg_sys::AggCheckCallContext(call, &raw mut context) == 0 {
                return Err(Error::invalid(
                    "this function is only for its aggregates",
                    "Call the aggregate.",
                ));
            }
            if !state.initialized() {
                let first: *mut State = PgMemoryContexts::For(context)
                    .leak_and_drop_on_delete(State { values: Vec::new(), normal });
                state = Some(pg_sys::Datum::from(first)).into();
            }
            state.get_mut().expect("it was just made")
        };
        if gathered.normal != normal {
            return Err(Error::invalid(
                "the mean and deviation differ between the rows of one group",
                "Give the same normal on every row.",
            ));
        }
        reserve(&mut gathered.values, 1)?;
        gathered.values.push(checked_value(value)?);
        Ok(state)
    })
}

fn checked_normal(normal: (Option<f64>, Option<f64>)) -> Result<(f64, f64)> {
    const SMALLEST_DEVIATION: f64 = 1e-100;
    let (Some(mean), Some(deviation)) = normal else {
        return Err(Error::new(
            ErrorKind::Missing,
            "the normal's mean or deviation is NULL",
            "Leave both out for N(0,1).",
        ));
    };
    if checked_value(deviation)? < SMALLEST_DEVIATION {
        return Err(Error::invalid(
            format!("the standard deviation is {deviation:?}"),
            "It must be positive.",
        ));
    }
    Ok((checked_value(mean)?, deviation))
}

#[pg_extern(sql = false)]
fn bsd_gather(state: Internal, value: Option<f64>, fcinfo: pg_sys::FunctionCallInfo) -> Internal {
    gather(state, value, (Some(0.0), Some(1.0)), fcinfo)
}

#[pg_extern(sql = false)]
fn bsd_gather_with_normal(
    state: Internal,
    value: Option<f64>,
    mean: Option<f64>,
    deviation: Option<f64>,
    fcinfo: pg_sys::FunctionCallInfo,
) -> Internal {
    gather(state, value, (mean, deviation), fcinfo)
}

/// Leaves the state as it is, so that aggregates can share it and serve as window functions.
fn finish<T>(state: Internal, statistic: impl FnOnce(&Sample, f64, f64) -> T) -> Option<T> {
    // SAFETY: as in `gather`.
    let State { values, normal: (mean, deviation) } = unsafe { state.get::<State>() }?;
    or_raise(|| Ok(Sample::new(values.iter().copied())?.map(|sample| statistic(&sample, *mean, *deviation))))
}

fn shapiro_wilk(state: Internal) -> Option<ShapiroWilk> {
    finish(state, |sample, _, _| sample.shapiro_wilk())?
}

#[pg_extern(sql = false)]
fn bsd_finish_ks(state: Internal) -> Option<f64> {
    finish(state, Sample::ks_distance)
}

#[pg_extern(sql = false)]
fn bsd_finish_wasserstein(state: Internal) -> Option<f64> {
    finish(state, Sample::wasserstein_distance)
}

#[pg_extern(sql = false)]
fn bsd_finish_shapiro_wilk(state: Internal) -> Option<f64> {
    shapiro_wilk(state).map(|test| test.statistic)
}

#[pg_extern(sql = false)]
fn bsd_finish_shapiro_wilk_p(state: Internal) -> Option<f64> {
    shapiro_wilk(state).map(|test| test.p_value)
}
