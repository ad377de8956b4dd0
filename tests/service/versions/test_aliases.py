import uuid
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.service.harness import ADAPTED, READING, ok, on_one_backend, refused

NEWER_RULES = "max_broken", "max_served_loss", "max_drift"


@pytest.fixture
def alias(api):
    path = f"/v1/aliases/{uuid.uuid4().hex}"
    ok(api.put(path, json={"model": "base"}))
    yield path
    ok(api.delete(path))


def rules(reply):
    return {reason["rule"] for reason in refused(reply, 409, "force")["reasons"]}


def test_a_good_version_passes_and_is_served_at_once(api, alias, version):
    moved = ok(api.put(alias, json={"model": version}))
    assert (moved["revision"], moved["gate"]["passed"]) == (2, True)
    assert api.first(READING, model=moved["name"]) == ADAPTED
    assert ok(api.put(alias, json={"model": version}))["revision"] == 2
    assert "min_rer" in rules(api.put(alias, json={"model": "base"}))


@pytest.mark.parametrize("name", ["default", "new"])
def test_wrecking_the_probe_is_refused_out_of_the_box(api, wrecked, name):
    before = api.every("/v1/aliases", limit=1)
    refusal = refused(api.put(f"/v1/aliases/{name}", json={"model": wrecked}), 409)
    reason, other, drift = refusal["reasons"]
    assert (drift["rule"], drift["limit"]) == ("max_drift", 0.04)
    assert (other["rule"], other["limit"]) == ("max_broken", 0.02)
    assert (reason["rule"], reason["guard"]) == ("max_guard_loss", "general")
    assert reason["examples"][0]["kind"] == "broken"
    assert api.every("/v1/aliases") == before


@on_one_backend
def test_breaking_everyday_text_is_refused_whatever_else_is_fixed(api, alias, corpus):
    bold = api.train(corpus, params={"weight": 0.9, "scope": "everywhere"})
    report = api.read(f"/v1/models/{bold}/report")
    assert report["displaced"]
    reasons = refused(api.put(alias, json={"model": bold}), 409)["reasons"]
    (reason,) = (each for each in reasons if each["rule"] == "max_broken")
    assert reason["value"] == report["everyday"]["broken_share"]
    assert reason["value"] > reason["limit"] == api.read(alias)["policy"]["max_broken"] == 0.02
    assert reason["examples"][0]["kind"] == "broken"
    sent = ok(api.put(f"{alias}/policy", json={"max_guard_loss": None}))
    assert [sent["policy"][rule] for rule in NEWER_RULES] == [None] * 3
    assert ok(api.post(f"{alias}/check", json={"model": bold}))["passed"]
    ok(api.delete(f"/v1/models/{bold}"))


def test_a_policy_sets_the_bar(api, alias, version, wrecked):
    pin = {"reading": READING, "text": api.first(READING, model="base")}
    ok(api.put(f"{alias}/policy", json={"min_rer": 0.5, "max_guard_loss": None, "pinned": [pin]}))
    assert "pinned" in rules(api.put(alias, json={"model": version}))
    assert rules(api.put(alias, json={"model": wrecked})) - {"pinned"} == {"min_rer"}
    assert ok(api.post(f"{alias}/check", json={"model": version, "policy": {}}))["passed"]
    assert api.read(alias)["revision"] == 2


@on_one_backend
def test_a_version_tested_on_kana_is_tried_on_the_served_ones_text(api, alias, version, wrecked):
    ok(api.put(alias, json={"model": version}))
    untested = api.train(api.upload("あめがふる\n")["id"], "compress", parent=wrecked)
    assert "min_rer" in rules(api.put(alias, json={"model": untested}))
    ok(api.delete(f"/v1/models/{untested}"))


def test_force_is_recorded_and_rollbacks_walk_back(api, alias, version, wrecked):
    base = api.read(alias)["model"]
    ok(api.put(alias, json={"model": version}))
    ok(api.put(alias, json={"model": wrecked, "force": True, "note": "drill"}))
    assert [ok(api.post(f"{alias}/rollback"))["model"] for _ in range(2)] == [version, base]
    refused(api.post(f"{alias}/rollback"), 409, "no earlier version")
    history = api.every(f"{alias}/history", limit=2)
    assert [event["action"] for event in history] == ["rollback"] * 2 + ["promote"] * 3
    forced = history[2]
    assert (forced["forced"], forced["note"], forced["previous"]) == (True, "drill", version)
    assert "max_error_ratio" in {reason["rule"] for reason in forced["overridden"]}


def test_two_promotions_at_once_leave_one_history(api, alias, version, wrecked):
    with ThreadPoolExecutor() as pool:
        bodies = [{"model": model, "force": True} for model in (version, wrecked)]
        moves = list(pool.map(lambda body: ok(api.put(alias, json=body)), bodies))
    first, second = sorted(moves, key=lambda move: move["revision"])
    assert second["gate"]["report"]["old"]["model"] == first["model"]


def test_names_that_cannot_be_moved(api, version):
    refused(api.put("/v1/aliases/base", json={"model": version}), 409, "packaged base")
    refused(api.put(f"/v1/aliases/{version}", json={"model": version}), 422, "ver_")
