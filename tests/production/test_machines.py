"""Two servers and a worker that share PostgreSQL, Redis and S3, and no disk."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from tests import servers
from tests.service.harness import (
    EXAMPLE,
    TERM,
    TERM_READING,
    make_key,
    najimi,
    ok,
    refused,
    serving,
    small_base,
    wait_for,
)


@pytest.fixture(scope="module")
def machines(postgres, s3, tmp_path_factory):
    folder = tmp_path_factory.mktemp("machines")
    with servers.Redis(folder) as redis:
        urls = {"database_url": postgres.new_database(), "blob_url": s3.new_bucket()}
        urls["redis_url"] = redis.url
        small_base(folder / "setup", **urls)
        headers = {"Authorization": f"Bearer {make_key(folder / 'setup', 'admin', **urls)}"}
        with (
            najimi(folder / "worker", "worker", **urls),
            serving(folder / "one", ready=False, **urls) as one,
            serving(folder / "two", **urls) as two,
        ):
            wait_for(one.is_ready)
            one.headers = two.headers = headers
            yield one, two


@pytest.fixture(scope="module")
def version(machines):
    one, two = machines
    return two.train(one.upload(EXAMPLE.read_bytes())["id"])


def test_processes_that_start_together_migrate_once(cluster, tmp_path):
    with (
        serving(tmp_path / "one", ready=False, **cluster) as one,
        serving(tmp_path / "two", **cluster) as two,
    ):
        wait_for(one.is_ready)
        assert (one.log.read_text() + two.log.read_text()).count("Migrated") == 1
        assert len(one.every("/v1/models")) == len(two.every("/v1/aliases/base/history")) == 1


def test_a_promotion_through_one_machine_is_served_by_the_other_at_once(machines, version):
    one, two = machines
    assert two.first(TERM_READING) != TERM
    ok(one.put("/v1/aliases/default", json={"model": version, "force": True}))
    assert two.first(TERM_READING) == TERM
    ok(two.post("/v1/aliases/default/rollback"))
    assert one.first(TERM_READING) != TERM


def test_promotions_at_once_leave_one_unbroken_history(machines, version):
    def promote(number):
        body = {"model": ("base", version)[number % 2], "force": True}
        return machines[number % 2].put("/v1/aliases/race", json=body).status_code

    with ThreadPoolExecutor(2) as pool:
        assert list(pool.map(promote, range(4))) == [200] * 4
    history = machines[0].every("/v1/aliases/race/history")
    assert [event["previous"] for event in history] == [e["model"] for e in history[1:]] + [None]
    assert machines[1].read("/v1/aliases/race")["model"] == history[0]["model"]


def test_one_users_feedback_through_both_is_all_kept_and_in_force(machines):
    def teach(number):
        reading, text = f"ばんごう{number}", f"第{number}号"
        event = machines[number % 2].teach("hana", reading, text)
        assert machines[1 - number % 2].first(reading, user="hana") == text
        return event["id"]

    with ThreadPoolExecutor(6) as pool:
        ids = set(pool.map(teach, range(30)))
    assert {event["id"] for event in machines[0].every("/v1/users/hana/feedback")} == ids
    body = {"text": "ばんごうをきく", "user": "hana"}
    first, second = (ok(api.post("/v1/convert", json=body)) for api in machines)
    assert first == second


def test_a_keys_limit_counts_every_machine_and_no_other_key(machines):
    one, two = machines
    key = make_key(one.data_dir.parent, "train", requests_per_minute=5, **one.settings)
    replies = [
        api.get("/v1/jobs", headers={"Authorization": f"Bearer {key}"}) for api in machines * 4
    ]
    assert [reply.status_code for reply in replies] == [200] * 5 + [429] * 3
    refused(replies[-1], 429, "5 requests a minute")
    assert 0 < int(replies[-1].headers["retry-after"]) <= 60
    ok(two.get("/v1/jobs"))
