"""Bulk work, large requests and large dictionaries, beside someone who is typing."""

import json
import random
import signal
import socket
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing

import anyio
import psutil
import pytest

from app.api.application import create_api
from app.service.errors import BusyError, ClientLeftError, TooManyError
from app.service.scheduling import FULL_CALLERS, Scheduler
from app.service.schemas import ArpaOptions
from app.service.users import dictionaries, dictionary_imports
from app.service.users.user_schemas import DictionaryOptions, EntryPaging, NewEntry
from app.service.versions import transfer
from app.settings import MEGABYTE, Settings
from app.store.counters import Counters
from app.store.user_tables import TEAM
from najimi.adaptation.online import UserDictionary
from najimi.conversion.dictionary.lexicon import entries_of
from najimi.text.dictionaries import make_entry
from najimi.threads import in_threads, pause_point
from tests import servers
from tests.service.harness import (
    EMPTY_ARPA,
    make_key,
    ok,
    opened,
    refused,
    serving,
    small_base,
    wait_for,
)

PLACES = 4
ENDLESS = {"texts": ["きょうはいいてんきですね" * 333] * 20, "segments": True, "typos": True}


@pytest.fixture(scope="module")
def api(tmp_path_factory):
    small_base(folder := tmp_path_factory.mktemp("neighbours"))
    with serving(folder, max_bulk_requests=PLACES) as client:
        client.keys = [make_key(folder, "admin") for _ in range(2)]
        client.headers["Authorization"] = f"Bearer {client.keys[0]}"
        yield client


def sent(api, key, body):
    """A connection on which a batch has been sent, and nothing read."""
    content, connection = (
        json.dumps(body).encode(),
        socket.create_connection(("127.0.0.1", api.base_url.port)),
    )
    head = f"POST /v1/convert/batch HTTP/1.1\r\nHost: localhost\r\nAuthorization: Bearer {key}\r\n"
    connection.sendall(f"{head}Content-Length: {len(content)}\r\n\r\n".encode() + content)
    return connection


def batch(api, key, characters=300):
    body, headers = (
        {"texts": ["あめ"] * (characters // 2), "n_best": 1},
        {"Authorization": f"Bearer {key}"},
    )
    return api.post("/v1/convert/batch", json=body, headers=headers)


def wait_for_bulk_requests(api, count):
    wait_for(lambda: f"\nnajimi_bulk_requests {count}.0\n" in api.get("/metrics").text, 60)


def test_a_key_that_fills_its_room_stops_no_one_else_and_its_work_ends_when_it_leaves(api):
    greedy = api.keys[1]
    with ExitStack() as stack:
        for _ in range(PLACES):
            stack.enter_context(sent(api, greedy, ENDLESS))
        wait_for_bulk_requests(api, PLACES)
        reply = batch(api, greedy)
        refused(reply, 429, "NAJIMI_MAX_BULK_REQUESTS")
        assert int(reply.headers["retry-after"]) > 0
        ok(batch(api, greedy, characters=20))  # So small that it is typing.
        assert api.first("あめ", segments=True)
        assert api.is_ready()
        assert len(ok(batch(api, api.keys[0]))["results"]) == 150
    wait_for_bulk_requests(api, 0)
    assert api.log.read_text().count('batch","status":400') == PLACES


def test_a_server_that_is_told_to_stop_ends_its_bulk_work(folder):
    with serving(folder) as api, sent(api, "", ENDLESS) as connection:
        wait_for_bulk_requests(api, 1)
        api.process.send_signal(signal.SIGTERM)
        assert connection.recv(12) == b"HTTP/1.1 503"
        assert api.process.wait() == 0


def test_bulk_work_waits_at_its_pause_points_and_is_bounded_over_all_callers():
    scheduler, started = Scheduler(Settings(max_bulk_requests=2)), threading.Event()

    def endless(_):
        while True:
            started.set()
            pause_point()

    async def run():
        with ExitStack() as stack:
            large = stack.enter_context(scheduler.admit("large", 5 * MEGABYTE))
            with pytest.raises(TooManyError):
                stack.enter_context(scheduler.admit("large"))
            for caller in range(2 * FULL_CALLERS - 2):
                stack.enter_context(scheduler.admit(caller))
            with pytest.raises(BusyError):
                stack.enter_context(scheduler.admit("one more"))
            async with anyio.create_task_group() as tasks:
                tasks.start_soon(leave, large)
                with pytest.raises(ClientLeftError):
                    await large.run(lambda: in_threads(endless, [1]))

    async def leave(ticket):
        await scheduler.type(started.wait)
        ticket.end(ClientLeftError())

    anyio.run(run)
    assert scheduler.bulk_requests == 0


def test_a_large_reply_comes_whole(api):
    body = {"texts": ["きょうはいいてんきですね" * 8] * 120, "n_best": 100}
    reply = api.post("/v1/convert/batch", json=body)
    assert len(reply.content) == int(reply.headers["content-length"]) > 8 * MEGABYTE
    first, *others = ok(reply)["results"]
    assert others == [first] * 119


def test_a_batch_is_checked_before_any_of_it_is_converted(api):
    body = ENDLESS | {"texts": [*ENDLESS["texts"][:19], "あ" * 4_001]}
    refused(api.post("/v1/convert/batch", json=body), 422, "texts[19]")


def test_every_list_and_string_that_is_sent_has_a_limit():
    document = create_api().openapi()

    def unbounded(schema, place):
        if name := schema.get("$ref", "").rpartition("/")[2]:
            schema, place = document["components"]["schemas"][name], name
        limits = {"string": "maxLength", "array": "maxItems"}
        is_fixed = "enum" in schema or "const" in schema or schema.get("format") == "binary"
        if schema.get("type") in limits and limits[schema["type"]] not in schema and not is_fixed:
            yield place
        for inner in filter(None, [schema.get("items"), *schema.get("anyOf", ())]):
            yield from unbounded(inner, place)
        for field, inner in schema.get("properties", {}).items():
            yield from unbounded(inner, f"{place}.{field}")

    operations = [each for path in document["paths"].values() for each in path.values()]
    parts = [(p, p["name"]) for each in operations for p in each.get("parameters", ())]
    bodies = (each["requestBody"]["content"] for each in operations if "requestBody" in each)
    parts += [(kind, "body") for body in bodies for kind in body.values()]
    assert {place for part, name in parts for place in unbounded(part["schema"], name)} == set()


@pytest.mark.parametrize(
    ("path", "start", "item", "end"),
    [
        ("convert/batch", b'{"texts":[', b"1,", b"1]}"),
        ("convert", b'{"text":"a","fixed":[', b"{},", b"{}]}"),
        ("rescore", b'{"hypotheses":[{"words":[', b"12345678901234.5,", b"1]}]}"),
        ("jobs", b"{", b'"a":1,', b'"b":1}'),
        ("jobs", b'{"method":"correct","params":{"corrections":[', b"[],", b"[]]}}"),
    ],
)
def test_the_largest_malformed_request_is_refused_under_a_cap_on_memory(
    api, path, start, item, end
):
    server, body = (
        psutil.Process(api.process.pid),
        start + item * ((16 * MEGABYTE - 100) // len(item)) + end,
    )
    ceiling = server.rlimit(psutil.RLIMIT_DATA)
    server.rlimit(psutil.RLIMIT_DATA, (server.memory_info().data + 100 * MEGABYTE, ceiling[1]))
    try:
        refused(
            api.post(f"/v1/{path}", content=body, headers={"content-type": "application/json"}), 422
        )
    finally:
        server.rlimit(psutil.RLIMIT_DATA, ceiling)


def test_an_edited_dictionary_equals_one_built_anew():
    rng, kinds = random.Random(0), ("名詞", "人名", "動詞ラ行五段", "抑制単語", "短縮よみ")
    words = [
        make_entry(f"{a}{b}る", f"{s}る", k)
        for a in "あか"
        for b in "さたな"
        for s in "亜伊"
        for k in kinds
    ]
    held, edited = set(), UserDictionary()
    for _ in range(60):
        removed = [entry for entry in rng.sample(words, 6) if entry in held]
        held = held.difference(removed) | (added := set(rng.sample(words, 2)))
        edited.edit(
            removed, [*added, *(e for e in held if e.reading in {r.reading for r in removed})]
        )
        ours, fresh = edited.contents, UserDictionary(held).contents
        assert (ours.words, ours.suppression.words) == (fresh.words, fresh.suppression.words)
        for reading in {entry.reading[:2] + end for entry in words for end in "るらっ"}:
            assert entries_of(ours.lexicon, reading) == entries_of(fresh.lexicon, reading)
            assert set(ours.shortcuts.get(reading, ())) == set(fresh.shortcuts.get(reading, ()))


def test_users_share_the_teams_words_and_an_edit_rebuilds_nothing(folder, monkeypatch):
    with opened(folder) as context:
        team = [
            dictionaries.add(context, TEAM, NewEntry(reading="ぽち", surface=s))
            for s in ("歩知", "穂地")
        ]
        for user in ("hana", "taro"):
            dictionaries.add(context, user, NewEntry(reading="たま", surface="多魔"))
        hana, taro = (context.conversions.target(None, user).converter for user in ("hana", "taro"))
        assert hana.scorer.team_words is taro.scorer.team_words
        monkeypatch.delattr(UserDictionary, "replace_all")
        dictionaries.delete(context, TEAM, team[0].id)
        assert context.conversions.target(None, "taro").converter.texts("ぽちとたま") == [
            "穂地と多魔"
        ]


@pytest.mark.parametrize("database", ["sqlite", "postgresql"])
def test_a_large_import_is_all_or_nothing_and_lets_others_write(
    request, database, tmp_path, monkeypatch
):
    url = request.getfixturevalue("postgres").new_database() if database == "postgresql" else None
    small_base(tmp_path, database_url=url)
    (file := tmp_path / "words.txt").write_text("".join(f"ご{n}\t語{n}\t名詞\n" for n in range(25)))
    monkeypatch.setattr(dictionary_imports, "ROWS_A_PART", 10)
    steps = []

    def listed():
        return [entry.surface for entry in dictionaries.page(context, "hana", EntryPaging()).items]

    def leave():
        raise ClientLeftError

    def add_one():
        dictionaries.add(context, "hana", NewEntry(reading="ご3", surface="語3"))
        assert listed() == ["語3"]

    monkeypatch.setattr(dictionary_imports, "pause_point", lambda: steps.pop(0)())
    with opened(tmp_path, database_url=url) as context:
        steps += [list, list, leave]
        with pytest.raises(ClientLeftError):
            dictionaries.import_file(context, "hana", file, DictionaryOptions())
        assert listed() == []
        steps += [list, add_one, list]
        assert dictionaries.import_file(context, "hana", file, DictionaryOptions()).imported == 24
        assert sorted(listed()) == sorted(f"語{n}" for n in range(25))


def test_a_base_takes_no_place_among_the_loaded_versions(folder):
    (arpa := folder / "model.arpa").write_text(EMPTY_ARPA)
    with opened(folder, loaded_versions=2) as context:
        ids = [transfer.import_arpa(context, arpa, ArpaOptions()).id for _ in range(3)]
        for version in ids:
            context.converters.get(version)
        assert [bool(context.converters.if_loaded(version)) for version in ids] == [
            False,
            True,
            True,
        ]


def test_a_clock_that_goes_back_lengthens_no_window(tmp_path, monkeypatch):
    counters = Counters(Settings(data_dir=tmp_path, redis_url=None))
    for moment in (10_000.0, 2_800.0):
        monkeypatch.setattr("app.store.counters.time.time", lambda moment=moment: moment)
        assert counters.add("key", 1, 60).seconds_left == 60


def test_the_service_works_behind_pgbouncer(postgres, tmp_path):
    with servers.PgBouncer(postgres) as pooler:
        url = pooler.in_front_of(postgres.new_database())
        small_base(tmp_path, database_url=f"{url}?prepare_threshold=none")

        def type_as(user):
            for _ in range(15):
                api.teach(user, "ぽち", "歩知")
                assert (
                    api.first("ぽち", user=user)
                    == api.first("ぽち", user=user, segments=True)
                    == "歩知"
                )

        with serving(tmp_path, database_url=url) as api, ThreadPoolExecutor(4) as pool:
            list(pool.map(type_as, "abcd"))
            assert [user["events"] for user in api.every("/v1/users")] == [15] * 4


@pytest.mark.parametrize(("query", "threshold"), [("", 5), ("?prepare_threshold=2", 2)])
def test_statements_are_prepared_where_no_pooler_is_between(postgres, tmp_path, query, threshold):
    with (
        opened(tmp_path, database_url=postgres.new_database() + query) as context,
        closing(context.database.engine.raw_connection()) as connection,
    ):
        assert connection.driver_connection.prepare_threshold == threshold
