"""Conversion speed on gsd.dev, string in and string out, as ratios to peers in the same run.

    python -m benchmarks.speed DATA_FOLDER [engine] [peers] [adapted] [server] [--beside CHECKOUT]

Run it on an idle machine. `adapted` first trains `auto` on 8,000 lines of news. `--beside`
compares a restart with that of another release.
"""

import tempfile
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import chain
from pathlib import Path
from unittest.mock import patch

import numpy as np
import psutil

from benchmarks.common import ROUNDS, dev_set, domain_part, parser, race, readings, show
from benchmarks.peers import peer
from benchmarks.releases import add_beside
from najimi.adaptation.data import Data
from najimi.adaptation.registry import adapt
from najimi.conversion.base import base_converter
from najimi.conversion.converter import Converter
from najimi.conversion.model import Model
from tests.service import harness

RESTARTS = 3

Row = tuple[str, str, str, str]


def row(what: str, own: float, other: float) -> Row:
    return what, f"{1000 * own:.3f} ms", f"{1000 * other:.3f} ms", f"{own / other:.2f}"


def engine(_: Path, texts: list[str]) -> Iterator[Row]:
    base = base_converter()
    with peer("MeCab") as (mecab, _run):
        own, other = race([base.texts, mecab], texts)
        first, by = race([partial(base.texts, second_pass=False), mecab], texts)
        fast, beside = race([partial(base.texts, fast=True), mecab], texts)
    yield row("Best candidate against MeCab, median", np.median(own), np.median(other))
    yield row("The same, 99th percentile", np.percentile(own, 99), np.percentile(other, 99))
    yield row("The same without the second pass, median", np.median(first), np.median(by))
    yield row("The same with `fast`, median", np.median(fast), np.median(beside))
    for n_best in (10, 100):
        with peer("MeCab", n_best) as (mecab, _run):
            own, other = race([partial(base.texts, n_best=n_best), mecab], texts)
        yield row(f"{n_best} best against MeCab's, median", np.median(own), np.median(other))

    def batch(threads: int) -> float:
        with ThreadPoolExecutor(threads) as pool:
            shares = [texts[at::threads] * 4 for at in range(threads)]
            seconds = timed(lambda: [*pool.map(lambda share: [*map(base.texts, share)], shares)])
        return seconds / len(texts) / 4

    one, two = np.median([(batch(1), batch(2)) for _ in range(ROUNDS)], axis=0)
    yield row("A text in a batch, one thread against two", one, two)


def peers(_: Path, texts: list[str]) -> Iterator[Row]:
    own = np.median(race([base_converter().texts], texts))
    for name in ("Mozc", "libkkc", "Anthy"):
        with peer(name) as (convert, run):
            for text in texts:
                run.timed("sentence", convert, text)
            seconds = run.seconds.get("convert_key") or run.seconds["sentence"]
        yield row(f"Best candidate against {name}, median", own, np.median(seconds))


def adapted(data: Path, texts: list[str]) -> Iterator[Row]:
    base = base_converter()
    train, heldout = (domain_part(data, "news", part) for part in ("train", "heldout"))
    outcome = adapt("auto", base, Data(train[:8_000], heldout, []))
    with tempfile.TemporaryDirectory() as name:
        model = Model.open(outcome.model.save(Path(name)))
        own, other = race([Converter(model, cache=Path(name)).texts, base.texts], texts)
    yield row(
        f"auto ({outcome.params['chosen']}) against the base", np.median(own), np.median(other)
    )


def server(_: Path, texts: list[str]) -> Iterator[Row]:
    with (
        tempfile.TemporaryDirectory() as name,
        harness.serving(Path(name)) as api,
        peer("MeCab") as (mecab, _run),
    ):

        def post() -> object:
            return api.post("/v1/convert/batch", json={"texts": texts, "n_best": 1}).json()

        turns = [(timed(post), timed(lambda: [*map(mecab, texts)])) for _ in range(ROUNDS)]
        own, other = np.median(turns, axis=0) / len(texts)
        yield row("The batch route against MeCab in process, mean", own, other)
        memory = psutil.Process(api.process.pid).memory_info()
        private, shared = (
            f"{size >> 20} MB" for size in (memory.rss - memory.shared, memory.shared)
        )
        yield "Memory of that server: private, and mapped files", private, shared, ""


def restart(beside: Path) -> Iterator[Row]:
    """In CPU time, until /readyz answers. The first start in each folder is not counted."""

    def start(checkout: Path, folder: str) -> float:
        with patch.object(harness, "ROOT", checkout), harness.serving(Path(folder)) as api:
            return sum(psutil.Process(api.process.pid).cpu_times()[:4])

    with tempfile.TemporaryDirectory() as own, tempfile.TemporaryDirectory() as other:
        turns = [(start(harness.ROOT, own), start(beside, other)) for _ in range(1 + RESTARTS)]
    yield row("A restart against the other release's", *np.median(turns[1:], axis=0))


def timed(run: Callable[[], object]) -> float:
    began = time.perf_counter()
    run()
    return time.perf_counter() - began


def main() -> None:
    parts = {part.__name__: part for part in (engine, peers, adapted, server)}
    options = parser(__doc__)
    options.add_argument("parts", nargs="*", choices=list(parts), metavar="PART", default="engine")
    add_beside(options)
    arguments = options.parse_args()
    chosen = arguments.parts if isinstance(arguments.parts, list) else parts
    texts = readings(dev_set(arguments.data, "gsd"))
    rows = (made for name in chosen for made in parts[name](arguments.data, texts))
    restarts = restart(arguments.beside.resolve()) if arguments.beside else ()
    show(["What", "First", "Second", "Ratio"], chain(rows, restarts))


if __name__ == "__main__":
    main()
