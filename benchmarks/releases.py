"""Servers of this checkout and of another release's, for benchmarks that compare the two."""

import argparse
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from unittest.mock import patch

from tests.service import harness

EXAMPLE = "publishing"  # Stands where a domain does, for the README's 80 lines.


def add_beside(options: argparse.ArgumentParser) -> None:
    options.add_argument("--beside", type=Path, help="a checkout of a release to compare with")


@contextmanager
def serving(checkout: Path) -> Iterator[harness.Client]:
    with (
        tempfile.TemporaryDirectory() as name,
        patch.object(harness, "ROOT", checkout.resolve()),
        harness.serving(Path(name)) as api,
    ):
        yield api


def job_fields(api: harness.Client, data: Path, domain: str, lines: int) -> dict[str, object]:
    """What a job on a domain's first lines takes. Its corpora are ready on return."""
    if domain == EXAMPLE:
        return {"corpus": _corpus(api, harness.EXAMPLE)}
    train, heldout, test = (
        _corpus(api, data / "domains" / domain / f"{part}.tsv.gz")
        for part in ("train", "heldout", "test")
    )
    return {
        "corpus": train,
        "heldout_corpus_id": heldout,
        "test_corpus_id": test,
        "max_sentences": lines,
    }


def wait(api: harness.Client, path: str, *waiting: str) -> dict[str, object]:
    def ended() -> dict[str, object] | None:
        found = api.read(path)
        return None if found["status"] in waiting else found

    return harness.wait_for(ended, seconds=3_600)


@cache
def _corpus(api: harness.Client, file: Path) -> str:
    made = api.upload(file.read_bytes())["id"]
    wait(api, f"/v1/corpora/{made}", "processing")
    return str(made)
