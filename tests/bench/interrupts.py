"""How soon a long call stops."""

import time

from support.database import Database
from support.long_calls import LONG_CALLS, interrupt
from support.paths import SAMPLE_DB

from .measure import Bench, seconds

# Seconds into the call, chosen to land in its different phases.
MOMENTS: list[float] = [0.05, 0.2, 0.45, 0.8, 1.3, 2.2]


def cancelling(bench: Bench) -> None:
    database: Database = bench.cluster.new_database()
    database.mirror("import", SAMPLE_DB)
    for name, sql in LONG_CALLS.items():
        delays: list[float] = []
        for moment in MOMENTS:
            error, delay = interrupt(database, sql, lambda: (time.sleep(moment), database.connection.cancel()))
            assert error.pgcode == "57014", error
            delays.append(delay)
        database.run("SET statement_timeout = 600")
        delays.append(seconds(lambda: database.error(sql)) - 0.6)
        database.run("RESET statement_timeout")
        bench.report(f"slowest stop: {name}", 1000 * max(delays), "ms", at_most=200)
    bench.cluster.drop(database)
