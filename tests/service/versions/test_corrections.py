"""From one wrong conversion to a served fix, and back."""

from tests.service.harness import ok, on_one_backend, refused

BRIDGE = {"reading": "きしゃがはしをわたる", "text": "貴社が端を渡る", "context": ""}
OWN_PIN = {"reading": "てんき", "text": "天気", "context": ""}

pytestmark = on_one_backend


def correct(api, *corrections, **fields):
    return api.train(None, "correct", params={"corrections": corrections}, **fields)


def pins(api, alias):
    return api.read(f"/v1/aliases/{alias}")["policy"]["pinned"]


def test_pins_come_with_promotion_go_with_rollback_and_can_be_applied_again(api, version):
    route = "/v1/aliases/corrected"
    ok(api.put(route, json={"model": version, "policy": {"pinned": [OWN_PIN]}}))
    fixed = correct(api, BRIDGE, parent="corrected")
    reports = [api.read(f"/v1/models/{each}/report") for each in (version, fixed)]
    assert reports[0]["sentences"] == reports[1]["sentences"] > 0
    ok(api.put(route, json={"model": fixed}))
    assert api.first(BRIDGE["reading"], model="corrected") == BRIDGE["text"]
    assert pins(api, "corrected") == [OWN_PIN, BRIDGE]

    (reason,) = refused(api.put(route, json={"model": version}), 409)["reasons"]
    assert reason["rule"] == "pinned"
    again = api.train(None, "correct", parent=version, pins_of="corrected")
    assert ok(api.post(f"{route}/check", json={"model": again}))["passed"]

    other = BRIDGE | {"text": "汽車が箸を渡る"}
    ok(api.put(route, json={"model": correct(api, other, parent="corrected")}))
    assert pins(api, "corrected") == [OWN_PIN, other]
    for left in ([OWN_PIN, BRIDGE], [OWN_PIN]):
        assert ok(api.post(f"{route}/rollback"))["policy"]["pinned"] == left
    ok(api.delete(route))


def test_corrections_share_files_survive_retraining_and_can_be_superseded(api, version, corpus):
    route, approval = "/v1/aliases/kept", {"reading": "りんぎしょのけっさい", "text": "決裁"}
    earlier = correct(api, BRIDGE, parent=version)
    later = correct(api, approval, parent=earlier)
    ok(api.put(route, json={"model": later}))
    refused(api.delete(f"/v1/models/{version}"), 409)
    ok(api.delete(f"/v1/models/{earlier}"))
    assert api.read(f"/v1/models/{later}")["parent"] == version

    retrained = api.train(corpus, "interpolation", rules_of="kept")
    assert ok(api.post(f"{route}/check", json={"model": retrained}))["passed"]
    for model in (later, retrained):
        assert api.first("りんぎしょをけっさいする", model=model) == "稟議書を決裁する"
        assert api.first(BRIDGE["reading"], model=model) == BRIDGE["text"]
    again = ok(api.post(f"/v1/models/{later}/retrain"))
    api.post(f"/v1/jobs/{again['id']}/cancel")
    assert len(again["request"]["params"]["corrections"]) == 2
    refused(api.post("/v1/jobs", json={"corpus_id": corpus, "rules_of": "absent"}), 404, "absent")
    ok(api.delete(route))


def test_the_parent_is_default_and_faults_are_refused_at_once(api):
    job = api.submit(None, "correct", params={"corrections": [BRIDGE]})
    api.post(f"/v1/jobs/{job['id']}/cancel")
    assert job["request"]["parent"] == api.read("/v1/aliases/default")["model"]
    for fields, mention in (
        ({"params": {"corrections": [BRIDGE, BRIDGE | {"text": "橋"}]}}, "contradict"),
        ({}, "params.corrections"),
        ({"pins_of": "base"}, "has no pins"),
    ):
        refused(api.post("/v1/jobs", json={"method": "correct", **fields}), 422, mention)


def test_explain_agrees_with_convert_for_a_user(api, version):
    api.teach("explained", "はしをわたる", "端を渡る")
    asked = {"text": "あのはしをわたる", "model": version, "user": "explained", "context": "今日は"}
    converted = ok(api.post("/v1/convert", json=asked))["candidates"]
    why = ok(api.post("/v1/explain", json=asked | {"expected": converted[1]["text"]}))
    assert [c["score"] for c in why["candidates"]] == [c["score"] for c in converted]
    assert why["expected"]["rank"] == 2
    assert any(candidate["parts"]["user"] > 0 for candidate in why["candidates"])
    refused(api.post("/v1/explain", json={"text": ""}), 422, "nothing to explain")
