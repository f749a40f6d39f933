//! Errors as PostgreSQL reports them.

use elliptic::{Error, ErrorKind, Result};
use pgrx::pg_sys::panic::ErrorReport;
use pgrx::{PgLogLevel, PgSqlErrorCode};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

pub fn raise_with_code(code: PgSqlErrorCode, message: String, hint: &str) -> ! {
    ErrorReport::new(code, message.replace('\0', " "), "bsd_twists").set_hint(hint).report(PgLogLevel::ERROR);
    unreachable!("an ERROR does not return")
}

fn raise(error: Error) -> ! {
    let code: PgSqlErrorCode = match error.kind {
        ErrorKind::Malformed => PgSqlErrorCode::ERRCODE_INVALID_TEXT_REPRESENTATION,
        ErrorKind::Missing => PgSqlErrorCode::ERRCODE_NULL_VALUE_NOT_ALLOWED,
        ErrorKind::Invalid => PgSqlErrorCode::ERRCODE_INVALID_PARAMETER_VALUE,
        ErrorKind::Limit => PgSqlErrorCode::ERRCODE_PROGRAM_LIMIT_EXCEEDED,
        ErrorKind::OutOfMemory => PgSqlErrorCode::ERRCODE_OUT_OF_MEMORY,
        _ => PgSqlErrorCode::ERRCODE_INTERNAL_ERROR,
    };
    raise_with_code(code, error.message, error.hint)
}

/// Turns a panic of ours into an error, with its text in the server's log only.
/// PostgreSQL's own errors, which pgrx also carries as panics, pass through.
pub fn without_panics<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|payload| {
        let text: Option<&str> =
            payload.downcast_ref::<String>().map(String::as_str).or(payload.downcast_ref::<&str>().copied());
        let Some(text) = text else { resume_unwind(payload) };
        ErrorReport::new(PgSqlErrorCode::ERRCODE_INTERNAL_ERROR, format!("bsd_twists: {text}"), "bsd_twists")
            .report(PgLogLevel::LOG_SERVER_ONLY);
        Err(Error::unproved("an internal check failed, so no result is given"))
    })
}

/// The value of `work`, or a PostgreSQL error.
pub fn or_raise<T>(work: impl FnOnce() -> Result<T>) -> T {
    without_panics(work).unwrap_or_else(|error| raise(error))
}
