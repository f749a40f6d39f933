//! Finding tables and reading one row. Names stay in the server's encoding.

use super::row::attributes;
use super::text::output;
use pgrx::{PgTupleDesc, pg_sys};
use std::ffi::{CStr, CString};

fn valid(oid: pg_sys::Oid) -> Option<pg_sys::Oid> {
    (oid != pg_sys::InvalidOid).then_some(oid)
}

/// A table given as SQL would name it, with or without a schema.
pub(super) fn table_named(name: &CStr) -> Option<pg_sys::Oid> {
    // SAFETY: each call is given a C string or the previous call's result.
    unsafe {
        let parts: *mut pg_sys::List =
            pg_sys::textToQualifiedNameList(pg_sys::cstring_to_text(name.as_ptr()));
        let (lock, flags) = (pg_sys::NoLock as pg_sys::LOCKMODE, pg_sys::RVROption::RVR_MISSING_OK);
        valid(pg_sys::RangeVarGetRelidExtended(
            pg_sys::makeRangeVarFromNameList(parts),
            lock,
            flags,
            None,
            std::ptr::null_mut(),
        ))
    }
}

/// Falls back on the extension's schema, because restores and refreshes run with no search path.
pub(super) fn table_on_path(name: &CStr) -> Option<pg_sys::Oid> {
    // SAFETY: a catalogue look-up by a C string.
    valid(unsafe { pg_sys::RelnameGetRelid(name.as_ptr()) }).or_else(|| {
        let extension: Vec<(String, Option<String>)> =
            first_row(c"pg_catalog.pg_extension", "extname OPERATOR(pg_catalog.=) 'bsd_twists'")?;
        let schema: u32 = super::row::find_by_name(&extension, "extnamespace")?.1.as_ref()?.parse().ok()?;
        // SAFETY: as above.
        valid(unsafe { pg_sys::get_relname_relid(name.as_ptr(), schema.into()) })
    })
}

pub(super) fn is_readable(table: pg_sys::Oid) -> bool {
    // SAFETY: a catalogue look-up.
    unsafe {
        pg_sys::pg_class_aclcheck(table, pg_sys::GetUserId(), pg_sys::ACL_SELECT as pg_sys::AclMode)
            == pg_sys::AclResult::ACLCHECK_OK
    }
}

/// The table's name with its schema, quoted.
pub(super) fn qualified_name(table: pg_sys::Oid) -> CString {
    // SAFETY: the open relation keeps its name and its schema in existence.
    unsafe {
        let relation = pgrx::PgRelation::with_lock(table, pg_sys::AccessShareLock as pg_sys::LOCKMODE);
        let schema = pg_sys::get_namespace_name(relation.namespace_oid());
        CStr::from_ptr(pg_sys::quote_qualified_identifier(schema, pg_sys::get_rel_name(table))).to_owned()
    }
}

/// The columns, as text, of some row that meets `condition`, under the calling query's snapshot.
pub(super) fn first_row(table: &CStr, condition: &str) -> Option<Vec<(String, Option<String>)>> {
    let sql: CString = CString::new(
        [b"SELECT * FROM ", table.to_bytes(), b" WHERE ", condition.as_bytes(), b" LIMIT 1"].concat(),
    )
    .ok()?;
    // SAFETY: the result is read before SPI_finish. After an error PostgreSQL closes the connection.
    unsafe {
        pg_sys::SPI_connect();
        let found: bool = pg_sys::SPI_execute(sql.as_ptr(), true, 1) == pg_sys::SPI_OK_SELECT as i32
            && pg_sys::SPI_processed > 0;
        let row = found.then(|| {
            let (descriptor, tuple) = ((*pg_sys::SPI_tuptable).tupdesc, *(*pg_sys::SPI_tuptable).vals);
            let columns = attributes(&PgTupleDesc::from_pg_unchecked(descriptor)).into_iter();
            columns
                .map(|(name, attribute)| {
                    let datum: Option<pg_sys::Datum> =
                        pgrx::heap_getattr_raw(tuple, attribute.number, descriptor);
                    (name, datum.map(|datum| output(datum, attribute.type_oid)))
                })
                .collect()
        });
        pg_sys::SPI_finish();
        row
    }
}
