"""Each of these calls would run for minutes or more. scripts/bench measures how soon they stop."""

import time

import pytest

from support.cluster import Cluster
from support.database import wait_until
from support.long_calls import LONG_CALLS, interrupt
from support.paths import SAMPLE_DB

THREADED = LONG_CALLS["generic family"]


@pytest.mark.parametrize("name", LONG_CALLS)
def test_a_cancel_or_a_timeout_leaves_a_usable_connection_and_no_thread(sample, name):
    error, _ = interrupt(sample, LONG_CALLS[name], lambda: (time.sleep(0.4), sample.connection.cancel()))
    assert error.pgcode == "57014" and "user request" in error.pgerror
    sample.run("SET statement_timeout = 150")
    assert "statement timeout" in sample.error(LONG_CALLS[name]).pgerror
    sample.run("RESET statement_timeout")
    wait_until(lambda: sample.threads() == 1, seconds=10)
    assert sample.run("SELECT twist_sha('46a1', 185), count(*) FROM twist_family('46a1', 300000)") == [(9, 1139)]


def test_terminating_a_backend_during_threaded_work(cluster, sample):
    with sample.again() as victim:
        victim.run("SET bsd_twists.threads = 4")
        pid = victim.pid
        interrupt(victim, THREADED, lambda: (wait_until(lambda: victim.threads() == 5), sample.run("SELECT pg_terminate_backend(%s)", pid)))
    wait_until(lambda: not sample.run("SELECT FROM pg_stat_activity WHERE pid = %s", pid))
    assert f"[{pid}] FATAL:  terminating connection due to administrator command" in cluster.log.read_text(errors="replace")


def test_a_fast_shutdown_during_threaded_work():
    with Cluster() as cluster:
        database = cluster.new_database()
        database.mirror("import", SAMPLE_DB)
        database.run("SET bsd_twists.threads = 2")
        interrupt(database, THREADED, lambda: (wait_until(lambda: database.threads() == 3), cluster.stop("fast")))
        cluster.start()
        log = cluster.log.read_text()
        assert log.count("database system was shut down at") == 2 and "recovery" not in log and "signal" not in log
