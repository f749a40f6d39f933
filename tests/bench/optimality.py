"""Settling the curves that the paper leaves undecided."""

from .measure import Bench, seconds


def undecided(bench: Bench) -> None:
    wall: float = seconds(lambda: bench.full.run("CALL prove_optimality()"))
    [(rows, optimal)] = bench.full.run("SELECT count(*), count(*) FILTER (WHERE optimal) FROM bsd_optimality_proofs")
    bench.report(f"prove_optimality: {rows} rows, {optimal} optimal", wall, "s", at_most=1800)
