"""Algorithms 1 and 2 on the whole table."""

from support.database import Database

from .measure import Bench, seconds, watch_memory

SCAN: str = "SELECT count(*) FROM ec_curvedata c WHERE pg_column_size(c) > 0"
FILTER: str = "SELECT count(*) FROM ec_curvedata c WHERE passes_algorithm1(c)"


def in_new_session(database: Database, sql: str) -> int:
    with database.again() as session:
        return session.value(sql)


def whole_table(bench: Bench) -> None:
    full: Database = bench.full
    assert in_new_session(full, FILTER) == 36687
    scan: float = seconds(lambda: in_new_session(full, SCAN), runs=5)
    filtered: float = seconds(lambda: in_new_session(full, FILTER), runs=5)
    bench.report("bare whole-row scan", scan, "s")
    bench.report("whole-table filter", filtered, "s")
    bench.report("  in bare scans", filtered / scan, "x", at_most=20)
    with full.again() as serial:
        serial.run("SET max_parallel_workers_per_gather = 0")
        memory: list[float] = watch_memory(serial, FILTER)
    bench.report("  peak private memory of one backend", max(memory), "MB", at_most=200)
    bench.report("  its growth over the second half of the scan", max(memory) - max(memory[: len(memory) // 2]), "MB", at_most=5)
