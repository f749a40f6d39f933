"""Clocks, memory gauges and the table of results."""

import os
import statistics
import threading
import time
from functools import cached_property
from pathlib import Path
from typing import Any, Callable

from support.cluster import Cluster
from support.database import Database
from support.paths import CREMONA_DB, MIRROR


def seconds(action: Callable[[], Any], runs: int = 1) -> float:
    """The median wall time."""

    def once() -> float:
        start: float = time.perf_counter()
        action()
        return time.perf_counter() - start

    return statistics.median(once() for _ in range(runs))


def backend_cpu_seconds(database: Database) -> float:
    """Of all its threads, to the clock's tick."""
    fields: list[str] = Path(f"/proc/{database.pid}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def watch_memory(database: Database, sql: str) -> list[float]:
    """The backend's private memory in MB, sampled while it runs the statement."""
    samples: list[float] = [database.private_memory_mb()]
    finished = threading.Event()

    def sample() -> None:
        while not finished.wait(0.02):
            samples.append(database.private_memory_mb())

    watcher = threading.Thread(target=sample)
    watcher.start()
    try:
        database.run(sql)
    finally:
        finished.set()
        watcher.join()
    return samples


def run_mirror(database: Database, *arguments: Any) -> tuple[float, float]:
    """Wall seconds and peak MB of lmfdb-mirror."""
    report: str = database.command("/usr/bin/time", "-f", "%e %M", MIRROR, "--quiet", *arguments).stderr
    wall, kilobytes = report.splitlines()[-1].split()
    return float(wall), int(kilobytes) / 1024


class Bench:
    def __init__(self, cluster: Cluster) -> None:
        self.cluster: Cluster = cluster
        self.missed: list[str] = []

    @cached_property
    def full(self) -> Database:
        database: Database = self.cluster.new_database()
        wall, megabytes = run_mirror(database, "import", CREMONA_DB)
        self.report("import of Cremona's database", wall, "s", at_most=180)
        self.report("  its peak memory", megabytes, "MB", at_most=500)
        database.run("CHECKPOINT")
        return database

    def report(self, name: str, value: float, unit: str, at_most: float | None = None, at_least: float | None = None) -> None:
        target: str = ""
        if at_most is not None or at_least is not None:
            met: bool = value <= at_most if at_most is not None else value >= at_least
            target = f"{'at most' if at_most is not None else 'at least'} {at_most or at_least:,g}: {'met' if met else 'MISSED'}"
            self.missed += [] if met else [name.strip()]
        shown: str = f"{value:,.0f}" if value >= 100 else f"{value:.3g}"
        print(f"{name:<62}{shown:>10} {unit:<6} {target}", flush=True)
