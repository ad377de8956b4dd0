import gzip
import json
import logging
import os

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from app import logs
from app.api.json_limits import shape_of
from app.service.auth import keys
from app.service.auth.quotas import Quotas
from app.service.errors import TooManyError
from app.service.ops import housekeeping
from app.settings import Settings
from app.store.blobs import digest_in, new_key
from tests import servers
from tests.service.harness import finished, make_key, ok, opened, refused, serving, small_base

LIMITS = {
    "max_decompressed_bytes": 100_000,
    "max_line_length": 1_000,
    "max_sentence_length": 20,
    "max_json_depth": 4,
    "max_queued_jobs": 1,
    "inline_upload_characters": 5_000,
}


@pytest.fixture(scope="module")
def api(tmp_path_factory, module_redis):
    """With Redis and no worker, so that jobs stay queued."""
    folder = tmp_path_factory.mktemp("limited")
    small_base(folder)
    with serving(folder, redis_url=module_redis.url, **LIMITS) as client:
        client.headers["Authorization"] = f"Bearer {make_key(folder, 'admin')}"
        yield client


@pytest.fixture(scope="module")
def module_redis(tmp_path_factory):
    with servers.Redis(tmp_path_factory.mktemp("redis")) as server:
        yield server


def test_a_small_file_that_unpacks_past_the_limit_is_refused(api):
    refused(api.post("/v1/corpora", content=gzip.compress(b"a b c\n" * 100_000)), 413, "100,000")


def test_long_lines_and_sentences_are_skipped_and_named(api):
    corpus = api.upload(f"雨です。\n{'雨' * 21}。\n{'晴れ。' * 400}\n")
    assert corpus["sentences"] == 1
    sentence, line = (each["reason"] for each in corpus["skipped"])
    assert "20" in sentence and "1,000" in line


@pytest.mark.parametrize("path", ["/v1/convert", "/v1/jobs"])
def test_deep_json_is_refused_but_brackets_in_text_are_not(api, path):
    headers = {"content-type": "application/json"}
    refused(api.post(path, content="[" * 100_000, headers=headers), 422, "NAJIMI_MAX_JSON_DEPTH")
    assert api.first('\\"[[[[[[')


@settings(derandomize=True, deadline=None)
@given(
    st.recursive(
        st.text('[]{}"\\あ'),
        lambda inner: st.lists(inner) | st.dictionaries(st.text('"{\\'), inner),
    )
)
def test_depth_agrees_with_a_parser(value):
    def slowly(part):
        inner = part.values() if isinstance(part, dict) else part
        return 0 if isinstance(part, str) else 1 + max(map(slowly, inner), default=0)

    assert shape_of(json.dumps(value).encode()).depth == slowly(value)


def test_a_full_queue_refuses_jobs_and_large_uploads(api):
    corpus = api.upload("雨です。\n")["id"]
    job, before = api.submit(corpus), api.files()
    for reply in (
        api.post("/v1/jobs", json={"corpus_id": corpus}),
        api.post("/v1/corpora", content="雨です。\n" * 2_000),
    ):
        refused(reply, 429, "NAJIMI_MAX_QUEUED_JOBS")
        assert int(reply.headers["retry-after"]) > 0
    assert api.files() == before
    assert "najimi_oldest_queued_job_seconds 0.0\n" not in api.get("/metrics").text
    ok(api.post(f"/v1/jobs/{job['id']}/cancel"))
    api.submit(corpus)


@pytest.mark.parametrize("through_redis", [False, True])
def test_processes_share_a_keys_limit_and_waste_little(tmp_path, redis_server, through_redis):
    def admitted(quotas):
        try:
            while not quotas.spend(key):
                quotas.draw(key)
        except TooManyError as error:
            assert 0 < error.retry_seconds <= 60
            return False
        return True

    with opened(tmp_path, redis_url=redis_server.url if through_redis else None) as context:
        new = keys.NewKey(name="busy", scopes=["convert"], requests_per_minute=1_005)
        key, _ = keys.create(context.database, new)
        processes = [Quotas(context.settings) for _ in range(3)]
    assert sum(admitted(quotas) for _ in range(500) for quotas in processes) == 1_005
    assert (tmp_path / "najimi-data" / "counters-1.db").exists() != through_redis


def test_an_unexpected_error_is_logged_without_its_message(capsys):
    confidential = "機密"
    try:
        {}[confidential]
    except KeyError as error:
        record = logging.LogRecord("app", logging.ERROR, "", 0, "Failed.", (), (None, error, None))
    logs.Writer(Settings(log_format="json")).emit(record)
    trace = json.loads(capsys.readouterr().err)["exception"]
    assert "KeyError" in trace and __file__ in trace and confidential not in trace


def test_a_sweep_removes_old_leftovers_and_nothing_else(tmp_path):
    small_base(tmp_path, blob_url="memory://swept")
    with opened(tmp_path, blob_url="memory://swept") as context:
        needed = set(context.blobs.local().values())
        context.blobs.put(key := new_key("corpora", digest_in(min(needed))), min(needed))
        stray = context.blobs.path(key)
        old, new = context.scratch_root / "old", context.scratch_root / "new"
        old.mkdir(), new.mkdir()
        for path in (*needed, stray, old):
            os.utime(path, (0, 0))
        housekeeping.sweep(context)
    assert {path for path in (*needed, stray, old, new) if path.exists()} == {*needed, new}


def test_a_bad_setting_is_named(tmp_path):
    for name, value in (("cors_origins", "editor.example"), ("database_url", "nonsense")):
        error = finished(tmp_path, "keys", "list", status=1, **{name: value})
        assert f"NAJIMI_{name.upper()}" in error
