"""Where things are. scripts/test and scripts/bench set the environment."""

import os
import tomllib
from pathlib import Path
from typing import Any

ROOT: Path = Path(__file__).resolve().parents[2]
SAMPLE_DB: Path = ROOT / "data" / "cremona_below_1000.db"
CREMONA_DB: Path = Path(os.environ["CREMONA_DB"])
BUILD: Path = Path(os.environ["BSD_TWISTS_BUILD"])
MIRROR: Path = BUILD / "bin" / "lmfdb-mirror"
PG_CONFIG: str = os.environ["PG_CONFIG"]
SETTINGS: dict[str, Any] = tomllib.loads((ROOT / "pgrx.toml").read_text())
