//! `lmfdb-mirror import`.

use crate::connection::{Connection, DatabaseError};
use crate::cremona::Database;
use crate::merge::{Merge, Summary};
use crate::progress::Progress;
use crate::record::Record;
use crate::staging::{Staged, Staging};
use crate::table::TableName;
use crate::{Common, ImportOptions};
use anyhow::{Context, Result};

const UNIQUE_VIOLATION: &str = "23505";

pub fn run(common: &Common, options: &ImportOptions) -> Result<()> {
    let connection: Connection =
        Connection::open(common.dbname.as_deref()).context("cannot connect to the mirror's database")?;
    let target: TableName = TableName::resolve(&connection, &options.into)?;
    target.take_turn(&connection)?;
    let mut progress: Progress = Progress::new(common.quiet);
    // An error drops the connection, and with it the whole transaction.
    connection.execute("BEGIN; SET LOCAL work_mem = '64MB'; SET LOCAL jit = off")?;
    let mut staging: Staging<'_> = Staging::start(&connection, target.sibling("_import"))?;
    for path in &options.files {
        let before: u64 = staging.staged.rows;
        let emit = |record: &Record| -> Result<()> {
            if staging.staged.rows.is_multiple_of(1024) {
                progress.tick(format_args!("{}: {} rows", path.display(), staging.staged.rows - before));
            }
            staging.push(record)
        };
        Database::open(path, common.max_conductor)
            .and_then(|database| database.read(emit))
            .with_context(|| path.display().to_string())?;
        progress.step(format_args!("{}: read {} rows", path.display(), staging.staged.rows - before));
    }
    let staged: Staged = staging.finish()?;
    progress.step("merging and indexing");
    let summary: Summary = Merge { connection: &connection, target: &target, overwrite: options.overwrite }
        .run(&staged)
        .map_err(explain_clash)?;
    if summary.added + summary.updated > 0 {
        connection.execute(&format!("ANALYZE {}", target.sql()))?;
    }
    connection.execute("COMMIT")?;
    report(&summary, &target, &progress);
    Ok(())
}

fn explain_clash(error: anyhow::Error) -> anyhow::Error {
    match error.downcast_ref::<DatabaseError>() {
        Some(failure) if failure.code.as_deref() == Some(UNIQUE_VIOLATION) => {
            error.context("conflict: one label is given to two different curves, so nothing was imported")
        }
        _ => error,
    }
}

fn report(summary: &Summary, target: &TableName, progress: &Progress) {
    summary.conflicts.iter().for_each(|conflict| progress.warn(format_args!("conflict: {conflict}")));
    if summary.unmatched_labels > 0 {
        progress.warn(format_args!(
            "warning: left out {} rows of labels that name no known curve",
            summary.unmatched_labels
        ));
    }
    println!(
        "{}: {} curves added, {} updated, {} conflicting values",
        target.name, summary.added, summary.updated, summary.conflict_count
    );
}
