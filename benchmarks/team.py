"""A team's own typing: what accepting its suggestions does, and what the sums cost on a long log.

    python -m benchmarks.team DATA_FOLDER [law] [tech] [news] [fiction] [scale]

For a domain, 20 users each type new lines of `train` in every round and confirm the right text.
Then every suggestion is accepted and sent through the gate, but those that are contested or would
apply everywhere. A newcomer converts `test`. `scale` needs the development extra and PostgreSQL.
"""

import statistics
import tempfile
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from pathlib import Path

import httpx
from sqlalchemy import insert

from app.service.context import Context
from app.service.usage import quality
from app.store.tables import now
from app.store.usage_tables import ChangeRow
from app.store.user_tables import EventRow, touch
from benchmarks.common import DOMAINS, domain_part, parser, readings, show
from benchmarks.like_sounding import general_phrases
from najimi.evaluation.scores import count_errors
from najimi.text.sentence import Sentence
from tests import servers
from tests.service import harness
from tests.service.harness import ok

USERS, ROUNDS, LINES_A_ROUND, TESTED = 20, 10, 20, 1_000
SIZES, LARGE_TEAM, DAYS, CHANGED, KINDS_OF_CHANGE = (100_000, 1_000_000), 200, 90, 4, 20_000
SUMS = "quality", "suggestions", "compare?old=base&new=default&source=feedback"
TIMES, AT_ONCE = 3, 100


def errors(api: harness.Client, sentences: list[Sentence], model: str = "default") -> list[int]:
    typed, texts = readings(sentences), []
    for start in range(0, len(typed), AT_ONCE):
        body = {"texts": typed[start : start + AT_ONCE], "n_best": 1, "model": model}
        results = ok(api.post("/v1/convert/batch", json=body))["results"]
        texts += [result["candidates"][0]["text"] for result in results]
    return count_errors(texts, sentences).tolist()


def accept(api: harness.Client) -> str:
    """Sends those that are not contested through the gate. Gives what became of them."""
    items = [s for s in api.read("/v1/suggestions", limit=500)["items"] if not s["contested"]]
    spellings = [
        {"avoid": s["offered"], "write": s["text"]} for s in items if s["kind"] == "spelling"
    ]
    phrases = {s["reading"]: s["text"] for s in reversed(items) if s["kind"] == "phrase"}
    model = served = api.read("/v1/aliases/default")["model"]
    if spellings:
        style = {
            "spellings": [*api.read("/v1/models/default/style").get("spellings", ()), *spellings]
        }
        faults = {
            fault["spelling"]
            for fault in ok(api.post("/v1/styles/preview", json={"style": style}))["faults"]
        }
        style["spellings"] = [
            each for at, each in enumerate(style["spellings"]) if at not in faults
        ]
        model = api.train(None, "style", parent=model, params={"style": style})
    if corrections := [{"reading": reading, "text": text} for reading, text in phrases.items()]:
        model = api.train(None, "correct", parent=model, params={"corrections": corrections})
    reply = api.put("/v1/aliases/default", json={"model": model})
    refusal = "" if reply.is_success else f", refused by {reply.json()['reasons'][0]['rule']}"
    return f"{len(phrases)} + {len(spellings)}{refusal}" if model != served else "none"


def simulate(data: Path, domain: str) -> Iterator[list[object]]:
    lines, test = (
        iter(domain_part(data, domain, "train")),
        domain_part(data, domain, "test")[:TESTED],
    )
    characters = sum(len(sentence.text) for sentence in test)
    with tempfile.TemporaryDirectory() as name, harness.serving(Path(name)) as api:
        phrases = list(general_phrases(data))
        right = [p for p, wrong in zip(phrases, errors(api, phrases), strict=True) if not wrong]
        yield [0, "", f"{100 * sum(errors(api, test)) / characters:.2f}", f"0 of {len(right):,}"]
        for number in range(1, ROUNDS + 1):
            for user in range(USERS * LINES_A_ROUND):
                line = next(lines)
                api.teach(f"user{user % USERS}", line.reading, line.text)
            accepted, broken = accept(api), sum(map(bool, errors(api, right)))
            yield [number, accepted, f"{100 * sum(errors(api, test)) / characters:.2f}", broken]


def fill(context: Context, text: list[Sentence], numbers: range) -> None:
    """Events as they are stored, but for what each teaches its user: no sum reads that."""
    model, today = context.conversions.version(None).version_id, now()
    with context.database.write() as session:
        for user in range(LARGE_TEAM):
            touch(session, f"user{user}")
    for start in numbers[::10_000]:
        events, changes = [], []
        for number in range(start, start + 10_000):
            line, is_changed = text[number % len(text)], number % CHANGED == 0
            shared = {
                "owner": f"user{number // CHANGED % LARGE_TEAM}",
                "reading": line.reading,
                "text": line.text,
            }
            shared["offered"] = line.reading if is_changed else line.text
            when = today - timedelta(days=number // (CHANGED * LARGE_TEAM) % DAYS)
            own = {"id": f"fbk_{number:022}", "number": number, "context": "", "lesson": ""}
            events.append(shared | own | {"model": model, "created_at": when})
            if is_changed:
                digest = f"{number // CHANGED * 7919 % (KINDS_OF_CHANGE + 1):024}"
                changes.append(shared | {"event_id": own["id"], "digest": digest, "kind": "phrase"})
        with context.database.write() as session:
            session.execute(insert(EventRow), events)
            session.execute(insert(ChangeRow), changes)
    for user in range(LARGE_TEAM):
        with context.database.write() as session:
            quality.count_again(session, f"user{user}")


def timed(api: harness.Client, path: str) -> tuple[float, float]:
    """The route's median seconds, and the slowest short conversion beside it."""

    def seconds(send: Callable[[], httpx.Response]) -> float:
        began = time.perf_counter()
        ok(send())
        return time.perf_counter() - began

    typing = []
    with ThreadPoolExecutor(1) as pool:
        asked = [pool.submit(seconds, lambda: api.get(f"/v1/{path}")) for _ in range(TIMES)]
        while not (typing and asked[-1].done()):
            typing.append(seconds(lambda: api.post("/v1/convert", json={"text": "きょうははれ"})))
            time.sleep(0.02)
    return statistics.median(each.result() for each in asked), max(typing)


def scale(data: Path, database: str, **settings: str) -> Iterator[list[str]]:
    text, found = domain_part(data, "tech", "train"), []
    with tempfile.TemporaryDirectory() as name, harness.serving(Path(name), **settings) as api:
        for start, size in zip((0, *SIZES), SIZES, strict=False):
            with harness.opened(Path(name), **settings) as context:
                fill(context, text, range(start, size))
            found.append([timed(api, path) for path in SUMS])
    for path, (small, _), (large, typing) in zip(SUMS, *found, strict=True):
        times = (
            f"{small:.2f} s",
            f"{large:.2f} s",
            f"{large / small:.1f}",
            f"{1000 * typing:.0f} ms",
        )
        yield [database, path.partition("?")[0], *times]


def main() -> None:
    made = parser(__doc__)
    made.add_argument("parts", nargs="+", choices=[*DOMAINS, "scale"])
    arguments = made.parse_args()
    for domain in (part for part in arguments.parts if part in DOMAINS):
        header = (
            f"Round of {domain}",
            "Phrases + spellings",
            "A newcomer's CER %",
            "Everyday phrases broken",
        )
        show(header, simulate(arguments.data, domain))
    if "scale" in arguments.parts:
        with servers.Postgres() as postgres:
            rows = [*scale(arguments.data, "SQLite")]
            rows += scale(arguments.data, "PostgreSQL", database_url=postgres.new_database())
        show(["Database", "Route", "100,000 events", "A million", "Ratio", "Slowest typing"], rows)


if __name__ == "__main__":
    main()
