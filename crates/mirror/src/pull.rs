//! `lmfdb-mirror pull`.
//!
//! Chunks go into a table beside the mirror. Its comment records how far the copy has come, in the
//! same transaction as the rows, so a run that is killed resumes exactly. The mirror changes only
//! when the copy has the source's checksum.

use crate::connection::{Connection, quote_identifier, quote_literal};
use crate::progress::Progress;
use crate::remote::{ChunkEnd, RemoteTable, Source};
use crate::table::{TableName, TypedColumn, joined};
use crate::{Common, PullOptions};
use anyhow::{Context, Result, bail, ensure};
use serde_json::{Value, json};

/// The key of the comment, and the version of what it holds.
const BOOKMARK: &str = "lmfdb-mirror pull";
const BOOKMARK_VERSION: u64 = 1;

/// Whole copies made before giving up on a source that keeps changing.
const COPIES: u32 = 3;

#[derive(Debug, Clone, Copy, Default)]
struct Bookmark {
    after: Option<i64>,
    rows: u64,
    complete: bool,
}

struct Pull<'a> {
    mirror: &'a Connection,
    remote: RemoteTable,
    target: TableName,
    copy: TableName,
}

pub fn run(common: &Common, options: &PullOptions) -> Result<()> {
    ensure!(options.into.is_none() || options.table.len() == 1, "--into goes with one --table");
    let mirror: Connection = common.connect()?;
    let mut source: Source<'_> = Source::open(&options.from, options.retries)?;
    let mut progress: Progress = Progress::new(common.quiet);
    for table in &options.table {
        let remote: RemoteTable = source.retrying(&progress, |source| {
            RemoteTable::describe(source, &mirror, table, common.max_conductor)
        })?;
        let target: TableName = TableName::resolve(
            &mirror,
            &options.into.clone().unwrap_or_else(|| quote_identifier(&remote.name.name)),
        )?;
        target.take_turn(&mirror)?;
        let pull: Pull<'_> = Pull { mirror: &mirror, remote, copy: target.sibling("_pull"), target };
        let rows: u64 = pull
            .copy_and_verify(&mut source, options.chunk_rows, &mut progress)
            .and_then(|rows| pull.publish(&progress).map(|()| rows))
            .with_context(|| format!("{} is as it was, and the same command resumes", pull.target.name))?;
        mirror.execute(&format!("VACUUM (ANALYZE) {}", pull.target.sql()))?;
        println!("{}: {rows} rows pulled, with the source's checksum", pull.target.name);
    }
    Ok(())
}

impl Pull<'_> {
    fn copy_and_verify(
        &self,
        source: &mut Source<'_>,
        chunk_rows: u64,
        progress: &mut Progress,
    ) -> Result<u64> {
        let name: &str = &self.target.name;
        for _ in 0..COPIES {
            let total: u64 = source.retrying(progress, |source| self.remote.count(source))?;
            ensure!(
                total > 0 || !self.target.exists(self.mirror)?,
                "the source has no rows to replace the mirror with"
            );
            let mut bookmark: Bookmark = self.resume_or_start()?;
            if bookmark.rows > 0 {
                progress.step(format_args!("{name}: resuming after {} rows", bookmark.rows));
            }
            while !bookmark.complete {
                bookmark = source.retrying(progress, |source| {
                    self.copy_chunk(source, bookmark, chunk_rows).inspect_err(|_| _ = self.mirror.roll_back())
                })?;
                progress.tick(format_args!("{name}: {} of {total} rows", bookmark.rows));
            }
            progress.step(format_args!("{name}: copied {} rows; comparing checksums", bookmark.rows));
            if source.retrying(progress, |source| self.remote.source_checksum(source))?
                == self.remote.copy_checksum(self.mirror, &self.copy)?
            {
                return Ok(bookmark.rows);
            }
            progress.warn(format_args!("{name}: the source changed during the copy; starting again"));
            self.mirror.execute(&format!("DROP TABLE {}", self.copy.sql()))?;
        }
        bail!("the source changed during each of {COPIES} copies")
    }

    fn resume_or_start(&self) -> Result<Bookmark> {
        if self.copy.exists(self.mirror)? {
            let comment: String = self
                .mirror
                .value(&format!("SELECT obj_description({}, 'pg_class')", self.copy.regclass()))?
                .unwrap_or_default();
            let saved: Value = serde_json::from_str(&comment).unwrap_or_default();
            ensure!(
                !saved[BOOKMARK].is_null(),
                "the table {} is in the way, and is not from an earlier pull",
                self.copy.name
            );
            if saved[BOOKMARK] == BOOKMARK_VERSION && saved["source"] == self.remote.fingerprint() {
                return Ok(Bookmark {
                    after: saved["after"].as_i64(),
                    rows: saved["rows"].as_u64().unwrap_or(0),
                    complete: saved["complete"] == true,
                });
            }
        }
        self.mirror.execute(&format!("BEGIN; DROP TABLE IF EXISTS {}", self.copy.sql()))?;
        self.copy.create(self.mirror, &self.remote.columns)?;
        self.commit(Bookmark::default())
    }

    fn commit(&self, bookmark: Bookmark) -> Result<Bookmark> {
        let Bookmark { after, rows, complete } = bookmark;
        let saved: Value = json!({BOOKMARK: BOOKMARK_VERSION, "source": self.remote.fingerprint(), "after": after, "rows": rows, "complete": complete});
        self.mirror.execute(&format!(
            "COMMENT ON TABLE {} IS {}; COMMIT",
            self.copy.sql(),
            quote_literal(&saved.to_string())
        ))?;
        Ok(bookmark)
    }

    fn copy_chunk(&self, source: &Connection, mut bookmark: Bookmark, chunk_rows: u64) -> Result<Bookmark> {
        let end: ChunkEnd = self.remote.chunk_end(source, bookmark.after, chunk_rows)?;
        self.mirror.execute("BEGIN")?;
        self.mirror.start_copy(&format!("COPY {} FROM STDIN", self.copy.sql()))?;
        source.copy_out(&self.remote.copy_statement(bookmark.after, end), |row| {
            bookmark.rows += 1;
            self.mirror.copy_in(row)
        })?;
        self.mirror.end_copy()?;
        self.commit(match end {
            ChunkEnd::Key(key) => Bookmark { after: Some(key), ..bookmark },
            ChunkEnd::Last => Bookmark { complete: true, ..bookmark },
        })
    }

    /// An existing mirror keeps its identity, and so its views, grants and indexes. Its rows are
    /// replaced by DELETE and INSERT, which never block a reader; TRUNCATE would.
    fn publish(&self, progress: &Progress) -> Result<()> {
        let (target, copy): (String, String) = (self.target.sql(), self.copy.sql());
        if !self.target.exists(self.mirror)? {
            self.mirror.execute(&format!("BEGIN; COMMENT ON TABLE {copy} IS NULL"))?;
            self.target.adopt(self.mirror, &self.copy, false)?;
            return self.mirror.execute("COMMIT").map(drop);
        }
        let own: Vec<TypedColumn> = self.target.ensure_columns(self.mirror, &self.remote.columns)?;
        let local_only: Vec<TypedColumn> =
            self.target.columns(self.mirror)?.into_iter().filter(|column| !own.contains(column)).collect();
        if !local_only.is_empty() {
            progress.warn(format_args!(
                "warning: the source has no values for {}",
                joined(local_only, |column| column.name)
            ));
        }
        let values: String = joined(self.remote.columns.iter().zip(&own), |(column, own)| {
            column.read_as("new", &own.sql_type)
        });
        let names: String = joined(&own, TypedColumn::quoted);
        self.mirror
            .execute(&format!("BEGIN; DELETE FROM {target}; INSERT INTO {target} ({names}) SELECT {values} FROM {copy} new; DROP TABLE {copy}; COMMIT"))
            .map(drop)
    }
}
