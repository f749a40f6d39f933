"""lmfdb-mirror import, beside psql's own \\copy."""

import statistics
from pathlib import Path

from support.database import Database

from .measure import Bench, run_mirror, seconds

ROWS: int = 1_000_000


def csv_import(bench: Bench) -> None:
    small, large = (bench.cluster.directory / name for name in ("small.csv", "large.csv"))
    for path, rows in ((small, ROWS // 10), (large, ROWS)):
        bench.full.psql("-c", f"\\copy (SELECT * FROM ec_curvedata LIMIT {rows}) TO '{path}' CSV HEADER")
    database: Database = bench.cluster.new_database(extension=False)

    def imported(path: Path) -> tuple[float, float]:
        database.run("DROP TABLE IF EXISTS ec_curvedata")
        database.run("CHECKPOINT")
        return run_mirror(database, "import", path)

    def copied(including: str) -> float:
        database.run(f"DROP TABLE IF EXISTS peer; CREATE TABLE peer (LIKE ec_curvedata {including})")
        database.run("CHECKPOINT")
        return seconds(lambda: database.psql("-c", f"\\copy peer FROM '{large}' CSV HEADER"))

    _, small_memory = imported(small)
    runs = [(*imported(large), copied("")) for _ in range(3)]
    ours, memory, peer = map(statistics.median, zip(*runs))
    assert database.checksum() == database.checksum("peer")
    bench.report(f"\\copy of {ROWS:,} rows into a table without indexes", peer, "s")
    bench.report("import of the same file, with its checks and three indexes", ours, "s")
    bench.report("  in \\copy times", ours / peer, "x", at_most=3)
    bench.report("  its peak memory", memory, "MB")
    bench.report("  over that for a tenth of the rows", memory / small_memory, "x", at_most=1.05)
    bench.cluster.drop(database)
