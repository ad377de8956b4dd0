"""The general probe: model-written everyday sentences that every report is guarded by.

Nothing may be trained or tuned on it, or it would stop showing what adaptation does to other text.
"""

from functools import cache
from importlib.resources import files

from najimi.text.sentence import Sentence

PROBE_NAME = "general"


def probe() -> list[Sentence]:
    return list(_load())


@cache
def _load() -> tuple[Sentence, ...]:
    lines = (files("najimi") / "data" / "probe.tsv").read_text(encoding="utf-8").splitlines()
    rows = (line.split("\t") for line in lines if line and not line.startswith("#"))
    return tuple(Sentence(reading, text, tuple(others)) for reading, text, *others in rows)
