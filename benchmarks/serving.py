"""Short conversions on PostgreSQL against SQLite, and loading a user with a long log.

    python -m benchmarks.serving DATA_FOLDER [--beside CHECKOUT] [rate] [load]

It needs the development extra, PostgreSQL and `wrk`.
"""

import sqlite3
import statistics
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from unittest.mock import patch

import psutil

from benchmarks.common import parser, show
from benchmarks.production import PHRASE, wrk
from benchmarks.releases import add_beside
from benchmarks.users import HISTORY, Stream, made_up_words, read_stream
from najimi.conversion.base import base_converter
from najimi.text.sentence import DictionaryEntry
from tests import servers
from tests.service import harness
from tests.service.harness import ok

ROUNDS = 5
CONNECTIONS = 32, 1
LOADS = "10,000 events", "the same, after an undo", "10,000 events and 10,000 words"


@contextmanager
def serving(checkout: Path, **settings: str) -> Iterator[harness.Client]:
    """With a key, made by the checkout's own command."""
    with tempfile.TemporaryDirectory() as name, ExitStack() as stack:
        with patch.object(harness, "ROOT", checkout.resolve()):
            command = "keys", "create", "benchmark", "--scope", "admin"
            key = harness.finished(Path(name), *command, **settings)
            api = stack.enter_context(harness.serving(Path(name), **settings))
        api.headers["Authorization"], api.key = f"Bearer {key}", key
        yield api


def rate(checkouts: dict[str, Path], _: Path) -> None:
    """All take turns, and each round gives a ratio, so that other work slows them alike."""
    with ExitStack() as stack:
        postgres, rows = stack.enter_context(servers.Postgres()), []
        for name, checkout in checkouts.items():
            both = {}, {"database_url": postgres.new_database()}
            apis = [stack.enter_context(serving(checkout, **settings)) for settings in both]
            rows += [(name, connections, apis, []) for connections in CONNECTIONS]
        for _ in range(ROUNDS):
            for _, connections, apis, rounds in rows:
                rounds.append([_rate(api, connections) for api in apis])
    show(
        ["Release", "Connections", "SQLite, a second", "PostgreSQL, a second", "Ratio", "Range"],
        ((name, connections, *_summary(rounds)) for name, connections, _, rounds in rows),
    )


def _rate(api: harness.Client, connections: int) -> float:
    target = api.process.pid, api.base_url.port, api.key
    return wrk(api.data_dir.parent, *target, PHRASE, connections)[0]


def _summary(rounds: list[list[float]]) -> list[str]:
    rates = [f"{statistics.median(side):,.0f}" for side in zip(*rounds, strict=True)]
    ratios = [remote / local for local, remote in rounds]
    return [*rates, f"{statistics.median(ratios):.2f}", f"{min(ratios):.2f} to {max(ratios):.2f}"]


def load(checkouts: dict[str, Path], data: Path) -> None:
    """The first conversion for a user whom a warm server has not seen."""
    history = read_stream(base_converter(), data / "domains/law/train.tsv.gz", HISTORY)
    times: dict[tuple[str, str], list[tuple[float, float]]] = {}
    with ExitStack() as stack:
        apis = {name: stack.enter_context(serving(path)) for name, path in checkouts.items()}
        for api in apis.values():
            api.teach("new", "ぽち", "歩知")
            api.first("ぽち", user="new")
        for turn in range(3):
            for name, api in apis.items():
                for case, took in zip(LOADS, _loads(api, f"u{turn}", history), strict=True):
                    times.setdefault((name, case), []).append(took)
    show(
        ["Release", "The user has", "Seconds", "Of the server's CPU"],
        (
            (*names, *(f"{statistics.median(side):.2f}" for side in zip(*took, strict=True)))
            for names, took in times.items()
        ),
    )


def _loads(api: harness.Client, user: str, history: Stream) -> Iterator[tuple[float, float]]:
    def first_conversion(user: str) -> tuple[float, float]:
        server = psutil.Process(api.process.pid)
        began, cpu = time.perf_counter(), sum(server.cpu_times()[:2])
        api.first(history[0][1].reading, user=user)
        return time.perf_counter() - began, sum(server.cpu_times()[:2]) - cpu

    _store(api, user, history)
    yield first_conversion(user)
    ok(api.delete(f"/v1/users/{user}/feedback/{user}-1"))
    yield first_conversion(user)
    ok(api.delete(f"/v1/users/{user}"))
    _store(api, user, history, made_up_words(history))
    yield first_conversion(user)
    ok(api.delete(f"/v1/users/{user}"))


def _store(
    api: harness.Client, user: str, history: Stream, words: Sequence[DictionaryEntry] = ()
) -> None:
    """Straight into the database, which takes seconds where the API would take minutes."""
    api.teach(user, "ぽち", "歩知")
    owned = "id, owner, number, created_at"
    with closing(sqlite3.connect(api.data_dir / "najimi.db", timeout=60)) as database, database:
        database.execute("DELETE FROM feedback WHERE owner = ?", [user])
        database.executemany(
            f"INSERT INTO feedback ({owned}, reading, text, lesson, context, model) "
            "VALUES (?, ?, ?, datetime(), ?, ?, ?, '', '')",
            (
                (f"{user}-{at}", user, at, update.reading, update.text, update.dumps())
                for at, (_, update) in enumerate(history, 1)
            ),
        )
        database.executemany(
            f"INSERT INTO dictionary_entries ({owned}, reading, surface, pos, comment) "
            "VALUES (?, ?, ?, datetime(), ?, ?, ?, '')",
            (
                (f"{user}-{at}", user, at, w.reading, w.surface, w.pos)
                for at, w in enumerate(words, 1)
            ),
        )
        counts = "UPDATE users SET last_event = ?, last_entry = ? WHERE name = ?"
        database.execute(counts, [len(history), len(words), user])


PARTS = {"rate": rate, "load": load}


def main() -> None:
    options = parser(__doc__)
    options.add_argument("parts", nargs="*", default=list(PARTS))
    add_beside(options)
    arguments = options.parse_intermixed_args()
    checkouts = {"this": harness.ROOT} | ({"beside": arguments.beside} if arguments.beside else {})
    for part in arguments.parts:
        PARTS[part](checkouts, arguments.data)


if __name__ == "__main__":
    main()
