//! Any SQL value as Rust text.

use pgrx::{AnyElement, pg_sys};
use std::ffi::{CStr, c_char};

/// Bytes of one value that are read. Five coefficients within their limit take far fewer.
pub(super) const LONGEST_TEXT: usize = 1 << 16;
const CHARACTER_BYTES: usize = 4;

pub fn text_of(value: &AnyElement) -> String {
    // SAFETY: the executor passed this non-NULL datum with this type.
    unsafe { output(value.datum(), value.oid()) }
}

/// # Safety
/// `datum` must be a value of the type.
pub(super) unsafe fn output(datum: pg_sys::Datum, type_oid: pg_sys::Oid) -> String {
    // SAFETY: the type's own output function is given a value of the type.
    unsafe {
        let (mut function, mut is_varlena): (pg_sys::Oid, bool) = (pg_sys::InvalidOid, false);
        pg_sys::getTypeOutputInfo(type_oid, &raw mut function, &raw mut is_varlena);
        let text: *mut c_char = pg_sys::OidOutputFunctionCall(function, datum);
        let owned: String = from_server_encoding(CStr::from_ptr(text));
        pg_sys::pfree(text.cast());
        owned
    }
}

/// Cuts text that is longer than [`LONGEST_TEXT`] to about that, so that no input is copied whole.
pub(super) fn from_server_encoding(text: &CStr) -> String {
    let kept: &[u8] = &text.to_bytes()[..text.count_bytes().min(LONGEST_TEXT + CHARACTER_BYTES)];
    if kept.is_ascii() {
        return String::from_utf8_lossy(kept).into_owned();
    }
    // SAFETY: the copy ends at a character's end. The result is that C string or a conversion of it,
    // in the current memory context.
    unsafe {
        let length: i32 = pg_sys::pg_mbcliplen(text.as_ptr(), text.count_bytes() as i32, kept.len() as i32);
        let copy: *mut c_char = pg_sys::pnstrdup(text.as_ptr(), length as usize);
        CStr::from_ptr(pg_sys::pg_server_to_any(copy, length, pg_sys::pg_enc::PG_UTF8 as i32))
            .to_string_lossy()
            .into_owned()
    }
}
