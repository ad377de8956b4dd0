"""One person types while others do their worst. `benchmarks.production_load` runs it."""

import json
import random
import socket
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from itertools import count, cycle, islice
from pathlib import Path

import numpy as np
import psutil

from benchmarks.common import dev_set, readings
from tests.service import harness
from tests.service.harness import Client, ok

BATCHES, TIMES, THINKING_SECONDS = 45, 500, 0.01
TEAM_WORDS, USERS, EDITS, IMPORTED = 100_000, 40, 10, 300_000
KANA = "あいうえおかきくけこさしすせそたちつてとなにぬねのまみむめもらりるれろ"
MALFORMED = {
    "convert/batch": (b'{"texts":[', b"1,", b"1]}"),
    "rescore": (b'{"hypotheses":[{"words":[', b'"abcdefghijklmn",', b"1]}]}"),
    "jobs": (b'{"corpus_ids":[', b"{},", b"{}]}"),
}


def run(data: Path, folder: Path, urls: dict[str, str]) -> None:
    key = harness.make_key(folder, "admin", **urls)
    with harness.serving(folder, **urls) as api:
        api.headers["Authorization"] = f"Bearer {key}"
        text = "".join(readings(dev_set(data, "gsd")))
        phrases = [each for each in readings(dev_set(data, "phrases")) if len(each) <= 16]
        _large_requests(api, text)
        _beside_batches(api, text, phrases)
        _team_words(api, phrases)
        _large_import(api)
        with _batches(api, text):
            began = time.perf_counter()
            api.process.terminate()
            api.process.wait()
        print(f"Told to stop beside them, it had exited after {time.perf_counter() - began:.1f} s")


def _milliseconds(request: Callable[[], object], goes_on: Iterator[object]) -> np.ndarray:
    times = []
    for _ in goes_on:
        time.sleep(THINKING_SECONDS)
        began = time.perf_counter()
        request()
        times.append(1000 * (time.perf_counter() - began))
    return np.array(times)


def _until(future: Future[object]) -> Iterator[object]:
    yield from iter(future.done, True)
    future.result()


def _wait_for_bulk(api: Client, requests: int) -> None:
    deadline = time.monotonic() + 120
    while f"\nnajimi_bulk_requests {requests}.0\n" not in api.get("/metrics").text:
        assert time.monotonic() < deadline, f"The server never had {requests} bulk requests."
        time.sleep(0.02)


@contextmanager
def _batches(api: Client, text: str) -> Iterator[None]:
    """The largest that are legal, from a browser's token, which leaves when the block ends."""
    token = ok(api.post("/v1/tokens", json={"user": "neighbour"}))["token"]
    body = json.dumps({"texts": [text[:4_000]] * 20, "segments": True}).encode()
    head = f"POST /v1/convert/batch HTTP/1.1\r\nHost: localhost\r\nAuthorization: Bearer {token}"
    with ExitStack() as stack:
        for _ in range(BATCHES):
            connection = stack.enter_context(
                socket.create_connection(("127.0.0.1", api.base_url.port))
            )
            connection.sendall(f"{head}\r\nContent-Length: {len(body)}\r\n\r\n".encode() + body)
        _wait_for_bulk(api, BATCHES)
        yield


def _beside_batches(api: Client, text: str, phrases: list[str]) -> None:
    def typing() -> np.ndarray:
        typed = cycle(phrases)
        times = _milliseconds(
            lambda: api.first(next(typed), n_best=10, segments=True), islice(count(), TIMES)
        )
        return np.percentile(times, [50, 99])

    typing()
    idle, server = typing(), psutil.Process(api.process.pid)
    with _batches(api, text):
        busy = typing()
        ready = _milliseconds(lambda: ok(api.get("/readyz")), islice(count(), 50)).max()
        left = time.perf_counter()
    _wait_for_bulk(api, 0)
    print(f"Typing, 50% and 99%: {idle.round(1)} ms idle, {busy.round(1)} beside them")
    print(f"  Ratios {(busy / idle).round(1)}; /readyz at worst {ready:.0f} ms")
    print(f"  Their work had ended {time.perf_counter() - left:.2f} s after the client left")
    print(f"  The server then used {server.cpu_percent(0.5):.0f}% of a core")


@contextmanager
def _peak_memory(api: Client, label: str) -> Iterator[None]:
    """What the block adds at its most, by the kernel's own high-water mark, less mapped files."""

    def megabytes(field: str) -> int:
        status = Path(f"/proc/{api.process.pid}/status").read_text()
        return int(status.split(f"{field}:")[1].split()[0]) >> 10

    Path(f"/proc/{api.process.pid}/clear_refs").write_text("5")
    before, began = megabytes("RssAnon"), time.perf_counter()
    yield
    added = megabytes("VmHWM") - megabytes("RssFile") - before
    print(f"{label}: {added} MB more, {time.perf_counter() - began:.2f} s")


def _large_requests(api: Client, text: str) -> None:
    for path, (start, item, end) in MALFORMED.items():
        body = start + item * (((16 << 20) - 100) // len(item)) + end
        with _peak_memory(api, f"16 MiB, malformed, to {path}"):
            reply = api.post(
                f"/v1/{path}", content=body, headers={"content-type": "application/json"}
            )
        assert reply.status_code == 422
    body = {"texts": [text[at : at + 100] for at in range(5_000)], "fast": True}
    with _peak_memory(api, "A batch of 5,000 × 100 kana"):
        api.post("/v1/convert/batch", json=body).raise_for_status()


def _words(total: int, seed: int) -> str:
    chance = random.Random(seed)
    kana = ("".join(chance.choices(KANA, k=7)) for _ in range(total))
    return "".join(f"{reading}\t語{number}\t名詞\n" for number, reading in enumerate(kana))


def _team_words(api: Client, phrases: list[str]) -> None:
    ok(api.post("/v1/dictionary/import?priority=preferred", content=_words(TEAM_WORDS, 0)))
    users, typed = [f"user{number}" for number in range(USERS)], cycle(phrases)
    for user in users:
        ok(api.post(f"/v1/users/{user}/dictionary", json={"reading": "ぽち", "surface": user}))

    def typing(some: list[str], goes_on: Iterator[object]) -> np.ndarray:
        turns = cycle(some)
        return _milliseconds(lambda: api.first(next(typed), user=next(turns)), goes_on)

    def edit() -> None:
        with harness.connect(api.base_url.port, api.headers["Authorization"].split()[1]) as editor:
            for entry in editor.read("/v1/dictionary", limit=EDITS)["items"]:
                ok(editor.delete(f"/v1/dictionary/{entry['id']}"))
                ok(
                    editor.post(
                        "/v1/dictionary", json={"reading": entry["reading"], "surface": "改"}
                    )
                )

    typing(users, islice(count(), USERS))
    one, all_of_them = (typing(some, islice(count(), 200)).mean() for some in (users[:1], users))
    print(f"With {TEAM_WORDS:,} team words, {USERS} users cost {all_of_them / one:.2f} times one")
    with ThreadPoolExecutor(1) as pool:
        worst = typing(users, _until(pool.submit(edit))).max()
    print(f"  While {EDITS} words were edited, a conversion took at worst {worst:.0f} ms")


def _large_import(api: Client) -> None:
    content, began = _words(IMPORTED, 1), time.perf_counter()
    with ThreadPoolExecutor(1) as pool:
        sending = pool.submit(lambda: ok(api.post("/v1/dictionary/import", content=content)))
        times = _milliseconds(lambda: api.teach("hana", "きしゃ", "貴社"), _until(sending))
    p99, worst = np.percentile(times, [99, 100])
    print(f"Importing {IMPORTED:,} more took {time.perf_counter() - began:.0f} s")
    print(f"  Feedback meanwhile: 99th percentile {p99:.0f} ms, worst {worst:.0f} ms")
