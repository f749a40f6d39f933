//! `lmfdb-mirror`: fills a local `ec_curvedata`.

mod connection;
mod cremona;
mod derive;
mod import;
mod merge;
mod progress;
mod record;
mod schema;
mod staging;
mod table;

use clap::{Args, Parser, Subcommand};
use std::path::PathBuf;
use std::process::ExitCode;

/// Fills a local PostgreSQL mirror of LMFDB's elliptic curves.
#[derive(Parser)]
#[command(version)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    common: Common,
}

#[derive(Args)]
struct Common {
    /// The mirror's database: a name, a URL or a connection string, as for psql.
    /// PGHOST, PGDATABASE and the other PG* variables supply the rest
    #[arg(short, long, global = true, visible_alias = "url", alias = "database", value_name = "DATABASE")]
    dbname: Option<String>,
    /// Keep only the curves of conductor up to and including N
    #[arg(long, global = true, value_name = "N")]
    max_conductor: Option<u64>,
    /// Print no progress
    #[arg(short, long, global = true)]
    quiet: bool,
}

#[derive(Subcommand)]
enum Command {
    /// Merge files of curves into the mirror, in one transaction
    Import(ImportOptions),
}

#[derive(Args)]
struct ImportOptions {
    /// Cremona's SQLite database
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The table to fill, as SQL would name it
    #[arg(long, default_value = "ec_curvedata", value_name = "TABLE")]
    into: String,
    /// Where a file disagrees with the mirror, take the file's value
    #[arg(long)]
    overwrite: bool,
}

fn main() -> ExitCode {
    let Cli { command, common } = Cli::parse();
    let outcome: anyhow::Result<()> = match command {
        Command::Import(options) => import::run(&common, &options),
    };
    outcome.map_or_else(
        |error| {
            eprintln!("lmfdb-mirror: error: {error:#}");
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}
