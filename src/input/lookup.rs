//! Finds the row that a label names, with the caller's own rights.

use super::row::{Attribute, Column, attributes, find_by_name, no_ainvs};
use super::spi;
use crate::settings;
use elliptic::{Error, Label, Labelling, Result, Weierstrass};
use pgrx::{PgTupleDesc, pg_sys};
use std::cell::{OnceCell, RefCell};
use std::collections::HashMap;
use std::ffi::CString;
use std::rc::Rc;

/// Labels remembered within one snapshot.
const REMEMBERED_LABELS: usize = 2048;

pub struct FetchedRow {
    columns: Vec<(String, Option<String>)>,
    has_stored_proof: OnceCell<bool>,
}

impl FetchedRow {
    /// Whether `prove_optimality` has settled this row's curve, in a table that the caller may read.
    pub(super) fn has_stored_proof(&self, model: &Weierstrass) -> bool {
        *self.has_stored_proof.get_or_init(|| {
            let proofs =
                spi::table_on_path(c"bsd_optimality_proofs").filter(|table| spi::is_readable(*table));
            let condition: String =
                format!("ainvs OPERATOR(pg_catalog.=) ARRAY{model}::pg_catalog.numeric[]");
            proofs.is_some_and(|table| spi::first_row(&spi::qualified_name(table), &condition).is_some())
        })
    }

    pub(super) fn text(&self, name: &str) -> Option<&str> {
        find_by_name(&self.columns, name)?.1.as_deref()
    }
}

pub(super) fn label_columns(labelling: Labelling) -> &'static [&'static str] {
    match labelling {
        Labelling::Cremona => &["Clabel", "cremona_label"],
        Labelling::Lmfdb => &["lmfdb_label"],
    }
}

/// Everything that decides what a look-up sees. While it stays the same, so does the answer.
#[derive(PartialEq)]
struct Visibility {
    statement: pg_sys::TimestampTz,
    snapshot: (pg_sys::TransactionId, pg_sys::TransactionId, u32, pg_sys::CommandId),
    subtransaction: pg_sys::SubTransactionId,
    user: pg_sys::Oid,
    table: pg_sys::Oid,
}

type Remembered = (Visibility, HashMap<Label, Rc<FetchedRow>>);

thread_local! {
    static REMEMBERED: RefCell<Option<Remembered>> = const { RefCell::new(None) };
}

impl Visibility {
    fn now(table: pg_sys::Oid) -> Option<Self> {
        // SAFETY: these read the backend's own state, and the snapshot only if there is one.
        unsafe {
            let snapshot: &pg_sys::SnapshotData =
                pg_sys::ActiveSnapshotSet().then(|| &*pg_sys::GetActiveSnapshot())?;
            Some(Self {
                statement: pg_sys::GetCurrentStatementStartTimestamp(),
                snapshot: (snapshot.xmin, snapshot.xmax, snapshot.xcnt, snapshot.curcid),
                subtransaction: pg_sys::GetCurrentSubTransactionId(),
                user: pg_sys::GetUserId(),
                table,
            })
        }
    }
}

pub(super) fn fetch(label: Label) -> Result<Rc<FetchedRow>> {
    let table: pg_sys::Oid = curve_table(label)?;
    let visibility: Option<Visibility> = Visibility::now(table);
    let known: Option<Rc<FetchedRow>> = REMEMBERED.with_borrow_mut(|remembered| {
        remembered
            .take_if(|(seen, rows)| Some(&*seen) != visibility.as_ref() || rows.len() > REMEMBERED_LABELS);
        remembered.as_ref()?.1.get(&label).cloned()
    });
    if let Some(row) = known {
        return Ok(row);
    }
    let row: Rc<FetchedRow> = Rc::new(query(table, label)?);
    if let Some(visibility) = visibility {
        REMEMBERED.with_borrow_mut(|remembered| {
            // The query may have run other look-ups, through a view.
            remembered.take_if(|(seen, _)| *seen != visibility);
            remembered.get_or_insert_with(|| (visibility, HashMap::new())).1.insert(label, Rc::clone(&row));
        });
    }
    Ok(row)
}

fn curve_table(label: Label) -> Result<pg_sys::Oid> {
    let configured: Option<CString> = settings::CURVE_TABLE.get().filter(|name| !name.is_empty());
    let table: Option<pg_sys::Oid> = match &configured {
        Some(name) => spi::table_named(name),
        None => spi::table_on_path(c"ec_curvedata"),
    };
    table.ok_or_else(|| {
        let name = configured.as_deref().unwrap_or(c"ec_curvedata").to_string_lossy();
        Error::invalid(
            format!("there is no table {name} in which to look up the label \"{label}\""),
            "Load one with lmfdb-mirror, name another in bsd_twists.curve_table, or pass the a-invariants.",
        )
    })
}

fn query(table: pg_sys::Oid, label: Label) -> Result<FetchedRow> {
    // SAFETY: the relation stays open and locked while its descriptor is read.
    let columns: Vec<(String, Attribute)> = unsafe {
        let relation = pgrx::PgRelation::with_lock(table, pg_sys::AccessShareLock as pg_sys::LOCKMODE);
        attributes(&PgTupleDesc::from_relation(&relation))
    };
    let name: CString = spi::qualified_name(table);
    let shown = name.to_string_lossy();
    if find_by_name(&columns, Column::Ainvs.name()).is_none() {
        return Err(no_ainvs(&format!("the table {shown}"), &columns));
    }
    let wanted: &[&str] = label_columns(label.labelling);
    let Some((column, _)) = wanted.iter().find_map(|wanted| find_by_name(&columns, wanted)) else {
        let message: String =
            format!("{shown} has no {} column in which to look up the label \"{label}\"", wanted[0]);
        return Err(Error::invalid(message, "Use the other kind of label, or pass the a-invariants."));
    };
    // The column's name is one of ours up to case, and a label is digits, letters and a dot.
    let stored: String = format!("\"{column}\"::pg_catalog.text");
    let tidied: String = format!("pg_catalog.lower(pg_catalog.btrim({stored}, E' \\t\\r\\n'))");
    let found = [stored, tidied]
        .iter()
        .find_map(|key| spi::first_row(&name, &format!("{key} OPERATOR(pg_catalog.=) '{label}'")));
    found.map(|columns| FetchedRow { columns, has_stored_proof: OnceCell::new() }).ok_or_else(|| {
        Error::invalid(
            format!("unknown label \"{label}\": no row of {shown} has it"),
            "Check the label, import more conductors, or pass the a-invariants.",
        )
    })
}
