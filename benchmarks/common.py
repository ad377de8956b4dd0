"""What the benchmarks share: the data folder, timing, and Markdown tables."""

import argparse
import gzip
import time
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

import numpy as np

from najimi.text.sentence import Sentence

DEV_SETS = ("wikipedia", "gsd", "phrases", "ita")
DOMAINS = ("news", "tech", "law", "fiction")
ROUNDS = 7


def parser(description: str | None) -> argparse.ArgumentParser:
    made = argparse.ArgumentParser(
        description=description, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    made.add_argument("data", type=Path, help="the data folder; see docs/benchmarks.md")
    return made


def read_lines(path: Path) -> list[str]:
    content = gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()
    return content.decode().splitlines()


def read_rows(path: Path) -> list[list[str]]:
    return [line.split("\t") for line in read_lines(path)]


def read_labelled(path: Path) -> list[Sentence]:
    rows = read_rows(path)
    return [Sentence(reading, text, tuple(others)) for reading, text, *others in rows]


def dev_set(data: Path, name: str) -> list[Sentence]:
    return read_labelled(data / "gold" / f"{name}.dev.tsv")


def domain_part(data: Path, domain: str, part: str) -> list[Sentence]:
    return read_labelled(data / "domains" / domain / f"{part}.tsv.gz")


def readings(sentences: Iterable[Sentence]) -> list[str]:
    return [sentence.reading or "" for sentence in sentences]


def race(runners: Sequence[Callable[[str], object]], texts: Sequence[str]) -> np.ndarray:
    """Each runner's seconds for each text: the median of several passes, taken in turns.

    A pass goes through all the texts, so none is still in the processor's caches when it returns.
    """
    seconds = np.empty((ROUNDS, len(runners), len(texts)))
    for turn in seconds:
        for run, row in zip(runners, turn, strict=True):
            for at, text in enumerate(texts):
                began = time.perf_counter()
                run(text)
                row[at] = time.perf_counter() - began
    return np.median(seconds, axis=0)


def show(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    print("\n| " + " | ".join(header) + " |\n|" + "---|" * len(header))
    for row in rows:
        print("| " + " | ".join(map(str, row)) + " |", flush=True)
