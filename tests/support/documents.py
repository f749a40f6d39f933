"""Runs the SQL in a Markdown page. Lines that start with `-->` give the rows of the statement above."""

import re
from pathlib import Path

from .database import Database


def run_examples(page: Path, database: Database, directory: Path) -> int:
    """Returns the number of results that were compared."""
    compared: int = 0
    for block in re.findall(r"^```sql\n(.*?)^```", page.read_text(), re.DOTALL | re.MULTILINE):
        for sql, expected in re.findall(r"((?:^(?!-->).*\n)+)((?:^-->.*\n)*)", block, re.MULTILINE):
            output: str = database.psql("-qAt", "-F", " | ", input=sql, cwd=directory).stdout
            if expected:
                assert (output.splitlines() or ["(no rows)"]) == [line.removeprefix("--> ") for line in expected.splitlines()], sql
                compared += 1
    return compared
