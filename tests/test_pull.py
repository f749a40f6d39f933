"""lmfdb-mirror pull, from a second local cluster."""

import os
import shutil
import socket
import subprocess

import pytest

from support.cluster import SERVER_USER, Cluster, pg_config
from support.database import wait_until
from support.paths import MIRROR, SAMPLE_DB

GATE = 4242
HAS_TLS = "ssl" in str(pg_config("--configure")).replace("--without-openssl", "")


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@pytest.fixture(scope="module")
def far_cluster():
    far = Cluster(build=None, port=free_port(), listen_addresses="127.0.0.1", ssl=HAS_TLS, fsync="off")
    subprocess.run(["openssl", "req", "-x509", "-newkey", "rsa:2048", "-nodes", "-subj", "/CN=localhost",
                    "-keyout", far.data / "server.key", "-out", far.data / "server.crt"], check=True, capture_output=True)
    if SERVER_USER:
        shutil.chown(far.data / "server.key", SERVER_USER)
    with far:
        with far.connect() as admin:
            admin.run("CREATE ROLE reader LOGIN; ALTER ROLE reader SET default_transaction_read_only = on")
        yield far


@pytest.fixture
def source(far_cluster):
    """The sample, with columns that LMFDB does not have. Reading conductor 501 waits at a gate."""
    database = far_cluster.new_database(extension=False)
    database.mirror("import", SAMPLE_DB)
    database.run(f"""CREATE TYPE mood AS ENUM ('calm');
        ALTER TABLE ec_curvedata ADD "new; column" jsonb DEFAULT '{{"a": "é\\t"}}', ADD mood mood DEFAULT 'calm', ADD code varchar(3) DEFAULT 'x';
        CREATE TABLE ec_mwbsd AS SELECT lmfdb_label, sqrt(conductor) AS real_period FROM ec_curvedata;
        CREATE FUNCTION gate(n int) RETURNS int LANGUAGE plpgsql STABLE AS
            'BEGIN IF n = 501 THEN PERFORM pg_advisory_xact_lock_shared({GATE}); END IF; RETURN n; END';
        CREATE VIEW gated AS SELECT *, gate(conductor) AS passed FROM ec_curvedata;
        GRANT SELECT ON ALL TABLES IN SCHEMA public TO reader""")
    database.reader_url = f"postgresql://reader@127.0.0.1:{database.port}/{database.name}"
    yield database
    far_cluster.drop(database)


@pytest.fixture
def old(db):
    db.mirror("import", "--max-conductor", 150, SAMPLE_DB)
    db.run("CALL create_bsd_views(); CREATE VIEW mine AS SELECT c FROM ec_curvedata c")
    return db


def gated_pull(source):
    return ["pull", "--from", source.reader_url, "--table", "gated", "--into", "ec_curvedata", "--chunk-rows", 300]


def start_and_hold_midway(mirror, source):
    source.run(f"SELECT pg_advisory_lock({GATE})")
    process = mirror.start(MIRROR, *gated_pull(source))
    wait_until(lambda: source.value("SELECT count(*) FROM pg_locks WHERE locktype = 'advisory' AND NOT granted") or process.poll() is not None)
    assert process.poll() is None, process.stdout.read()
    return process


def test_every_column_and_a_companion_arrive(db, source):
    db.mirror("pull", "--from", source.reader_url, "--table", "ec_curvedata", "--table", "ec_mwbsd", "--chunk-rows", 700)
    assert [db.checksum(table) == source.checksum(table) for table in ("ec_curvedata", "ec_mwbsd")] == [True, True]
    assert db.value("SELECT count(*) FROM ec_curvedata c WHERE passes_algorithm1(c)") == 178
    assert db.value("SELECT count(*) FROM pg_indexes WHERE tablename = 'ec_curvedata'") == 3


def test_max_conductor_with_and_without_a_conductor_column(db, source):
    source.run("INSERT INTO ec_mwbsd VALUES (NULL, 1)")
    db.mirror("pull", "--from", source.reader_url, "--table", "ec_curvedata", "--table", "ec_mwbsd", "--max-conductor", 46)
    expected = source.value("SELECT count(*) FROM ec_curvedata WHERE conductor <= 46")
    assert db.checksum()[0] == db.checksum("ec_mwbsd")[0] == expected
    db.mirror("pull", "--from", source.reader_url, "--table", "ec_mwbsd", "--chunk-rows", 999)
    assert db.checksum("ec_mwbsd") == source.checksum("ec_mwbsd")


def test_a_killed_pull_leaves_the_old_mirror_and_resumes(old, source):
    before = old.checksum()
    process = start_and_hold_midway(old, source)
    assert source.column("SELECT ssl FROM pg_stat_ssl JOIN pg_stat_activity USING (pid) WHERE usename = 'reader'") == [HAS_TLS]
    process.kill()
    process.wait()
    source.run("SELECT pg_advisory_unlock_all()")
    assert old.checksum() == before and 0 < old.checksum("ec_curvedata_pull")[0] < 5113
    assert "resuming after" in old.mirror(*gated_pull(source)).stderr
    assert old.checksum() == source.checksum("gated")
    old.run("CALL refresh_bsd_views()")
    assert old.run("SELECT (SELECT count(*) FROM bsd_curves), (SELECT count(*) FROM mine), to_regclass('ec_curvedata_pull')") == [(178, 5113, None)]


def test_a_dropped_connection_is_retried_and_a_changed_source_copied_again(old, source):
    process = start_and_hold_midway(old, source)
    source.run("UPDATE ec_curvedata SET degree = 5 WHERE conductor = 11")
    source.run("SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE usename = 'reader'; SELECT pg_advisory_unlock_all()")
    output, _ = process.communicate()
    assert process.returncode == 0 and "retrying" in output and "the source changed" in output, output
    assert old.checksum() == source.checksum("gated")


def test_refusals_leave_the_mirror(old, source):
    before = old.checksum()
    assert "--from" in old.mirror("pull", ok=False).stderr
    assert "no table nothing" in old.mirror("pull", "--from", source.reader_url, "--table", "nothing", ok=False).stderr
    assert "cannot connect to the source" in old.mirror("pull", "--from", source.reader_url + "_missing", ok=False).stderr
    assert "no rows" in old.mirror("pull", "--from", source.reader_url, "--max-conductor", 5, ok=False).stderr
    old.run("CREATE TABLE ec_curvedata_pull AS SELECT 'precious'")
    assert "in the way" in old.mirror("pull", "--from", source.reader_url, ok=False).stderr
    assert old.checksum() == before and old.value("TABLE ec_curvedata_pull") == "precious"


@pytest.mark.full
def test_the_source_may_be_a_newer_major_version(db):
    with Cluster(build=None, program=os.environ["NEWEST_PG_CONFIG"]) as newer, newer.new_database(extension=False) as source:
        source.mirror("import", SAMPLE_DB)
        source.run("ALTER TABLE ec_curvedata ADD twice int GENERATED ALWAYS AS (2 * conductor) VIRTUAL")
        db.mirror("pull", "--from", source.url)
        assert db.checksum() == source.checksum("(SELECT * FROM ec_curvedata)")
