"""The formats of stored sentences, comparisons and fingerprints.

Each is gzipped JSON, a record a line, after a first line that names the format and its version.
"""

import gzip
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from pathlib import Path
from typing import Any

import orjson

from najimi.errors import DamagedFileError
from najimi.evaluation.report import Comparison
from najimi.evaluation.schema import Example, Report
from najimi.text.sentence import Sentence, Word
from najimi.threads import pause_point

FORMAT_VERSION = 1
MAX_RECORD_BYTES = 1 << 24
FINGERPRINTS_A_LINE = 10_000


def write_sentences(path: Path, sentences: Iterable[Sentence]) -> Path:
    rows = ((s.reading, s.text, s.also_accepted, list(map(tuple, s.words))) for s in sentences)
    return _write(path, "sentences", rows)


def read_sentences(path: Path, start: int = 0, stop: int | None = None) -> Iterator[Sentence]:
    for line in islice(_lines(path, "sentences"), start, stop):
        reading, text, also_accepted, words = orjson.loads(line)
        yield Sentence(reading, text, tuple(also_accepted), tuple(map(Word._make, words)))


def write_comparison(path: Path, comparison: Comparison) -> Path:
    parts = chain([comparison.report], comparison.differences)
    return _write(path, "comparison", (part.model_dump(mode="json") for part in parts))


def read_report(path: Path) -> Report:
    return Report.model_validate_json(next(_lines(path, "comparison"), b""))


def read_differences(path: Path) -> Iterator[Example]:
    return map(Example.model_validate_json, islice(_lines(path, "comparison"), 1, None))


def write_fingerprints(path: Path, fingerprints: Iterable[int]) -> Path:
    ordered = sorted(map(int, fingerprints))
    starts = range(0, len(ordered), FINGERPRINTS_A_LINE)
    return _write(path, "fingerprints", (ordered[at : at + FINGERPRINTS_A_LINE] for at in starts))


def read_fingerprints(path: Path) -> set[int]:
    return set(chain.from_iterable(map(orjson.loads, _lines(path, "fingerprints"))))


def _header(kind: str) -> dict[str, Any]:
    return {"format": f"najimi-{kind}", "version": FORMAT_VERSION}


def _write(path: Path, kind: str, records: Iterable[Any]) -> Path:
    # Without the time, equal records give equal files, which versions then share.
    with gzip.GzipFile(path, "wb", compresslevel=3, mtime=0) as file:
        for record in chain([_header(kind)], records):
            file.write(orjson.dumps(record, option=orjson.OPT_APPEND_NEWLINE))
    return path


def _lines(path: Path, kind: str) -> Iterator[bytes]:
    with gzip.open(path, "rb") as file:
        lines = iter(lambda: file.readline(MAX_RECORD_BYTES), b"")
        if orjson.loads(next(lines, b"null")) != _header(kind):
            raise DamagedFileError(
                f"The file {path.name} does not hold {kind} in format version {FORMAT_VERSION}. "
                "Use the release that wrote it, or a later one.",
                "later_format",
            )
        for line in lines:
            pause_point()
            yield line
