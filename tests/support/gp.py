"""PARI/GP, the oracle."""

import subprocess
from typing import Any, Iterable

GP: list[str] = ["gp", "-q", "-f", "-D", "parisizemax=4G", "-D", "nbthreads=1", "-D", "debugmem=0"]


def run_gp(script: str) -> list[str]:
    done = subprocess.run(GP, input=script, capture_output=True, text=True, check=True)
    assert "***" not in done.stderr, done.stderr
    return done.stdout.splitlines()


def gp(function: str, inputs: Iterable[Any]) -> list[str]:
    """What the GP closure prints for each input."""
    calls: list[str] = [f"print(oracle({value}))" for value in inputs]
    answers: list[str] = run_gp("\n".join([f"{{oracle = {function};}}", *calls, ""]))
    assert calls and len(answers) == len(calls)
    return answers
