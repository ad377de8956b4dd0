"""The cases of typing that the engine, the API and the page share."""

from pathlib import Path
from typing import NamedTuple

from najimi.text.romaji import SHIFT


class Case(NamedTuple):
    keys: str
    reading: str
    first: str = ""


_LINES = Path(__file__).with_suffix(".tsv").read_text("utf-8").replace("⇧", SHIFT).splitlines()
CASES = [Case(*line.split("\t")) for line in _LINES if not line.startswith("#")]
