"""Sha of twists, beside PARI's lfun."""

import statistics

from support.database import Database
from support.gp import gp
from support.paths import SAMPLE_DB

from .measure import Bench, backend_cpu_seconds, seconds, watch_memory

CURVE: str = "[1,-1,0,-10,-12]"
PARI_SAMPLE: int = 10
# Enough to round Sha, and several times quicker than PARI's default.
PARI_BITS: int = 32


def family(bound: int, kind: str) -> str:
    return f"SELECT count(*) FROM twist_family('46a1', {bound}, '{kind}')"


def cold(database: Database, sql: str, runs: int = 5) -> float:
    """Each run has a new backend, so it builds every table itself."""

    def once() -> float:
        with database.again() as session:
            session.run("LOAD 'bsd_twists'")
            return seconds(lambda: session.run(sql))

    return statistics.median(once() for _ in range(runs))


def spread(rows: list, count: int) -> list:
    return [rows[(2 * index + 1) * len(rows) // (2 * count)] for index in range(count)]


def pari_seconds(rows: list[tuple[int, int]]) -> float:
    """Scaled from twists spread evenly through the family, whose Sha it also confirms."""
    sample = spread(rows, PARI_SAMPLE)
    answers: list[str] = gp(f"""d -> localbitprec({PARI_BITS}); my(start = getabstime(), E = ellminimalmodel(ellinit(elltwist(ellinit({CURVE}), d))),
        sha = round(lfun(E, 1) / ellbsd(E))); Str(sha, " ", getabstime() - start)""", [d for d, _ in sample])
    assert [int(answer.split()[0]) for answer in answers] == [sha for _, sha in sample]
    return statistics.mean(int(answer.split()[1]) for answer in answers) / 1000 * len(rows)


def count_forms(twists: list[int]) -> float:
    """The reduced forms with a > 0, scaled from a sample."""
    counts: list[str] = gp("d -> my(n); forstep(b = 1, sqrtint(d), 2, my(m = (d - b^2) / 4); fordiv(m, a, n += abs(a - m / a) < b)); n", spread(twists, 400))
    return statistics.mean(map(int, counts)) * len(twists)


def sha(bench: Bench) -> None:
    database: Database = bench.cluster.new_database()
    database.mirror("import", SAMPLE_DB)
    generic: float = cold(database, family(10**5, "generic"))
    rows = database.run("SELECT d, coalesce(sha, 0) FROM twist_family('46a1', 100000, 'generic')")
    bench.report("generic family of 46a1 to 10^5", generic, "s")
    pari: float = pari_seconds(rows)
    bench.report(f"  PARI's lfun at {PARI_BITS} bits, scaled from {PARI_SAMPLE} of the twists", pari, "s")
    bench.report("  PARI's time over ours", pari / generic, "x", at_least=100_000)
    bench.report("  the family to 10^6, over that to 10^5", cold(database, family(10**6, "generic"), 3) / generic, "x", at_most=35)

    admissible: float = cold(database, family(10**7, "bsd"))
    bench.report("admissible family to 10^7", admissible, "s")
    with database.again() as session:
        memory: list[float] = []
        wall: float = seconds(lambda: memory.extend(watch_memory(session, family(10**8, "bsd"))))
        cpu: float = backend_cpu_seconds(session)
    bench.report("admissible family to 10^8", wall, "s", at_most=30)
    bench.report("  over that to 10^7", wall / admissible, "x", at_most=35)
    bench.report("  peak private memory", max(memory), "MB", at_most=500)
    forms: float = count_forms(database.column("SELECT admissible_twists('46a1', 100000000)")[1:])
    bench.report(f"  CPU time for each of about {forms:.2g} forms", cpu / forms * 1e9, "ns")

    d: int = database.value("SELECT d FROM generate_series(1e12::bigint, 1e12::bigint + 9999) d WHERE admissible_twist('46a1', d) LIMIT 1")
    bench.report(f"one twist, d = {d:,}", cold(database, f"SELECT twist_sha('46a1', {d})"), "s", at_most=2)
    # This even twist is too long for a series, so the call must build the table.
    for conductor, ainvs in bench.full.run("""SELECT DISTINCT ON (num_bad_primes) conductor, ainvs::text FROM ec_curvedata
            WHERE semistable AND conductor > 499000 AND num_bad_primes IN (2, 6) ORDER BY num_bad_primes, conductor DESC, "Clabel" """):
        table: float = cold(database, f"SELECT twist_sha('{ainvs}', 2 * 100003)", 3)
        bench.report(f"symbol table at conductor {conductor:,}, and one twist", table, "s", at_most=10)
    bench.cluster.drop(database)
