"""A house style as part of a version."""

from tests.service.harness import ok, on_one_backend, refused

RULE = {"avoid": "初校", "write": "初稿ゲラ"}
STYLE = {"punctuation": "，．", "spellings": [RULE, {"avoid": "行う", "write": "行なう"}]}
PIN = {"reading": "はい、おこないます。", "text": "はい、行います。", "context": ""}
STYLED = "はい，行ないます．"

pytestmark = on_one_backend


def test_a_style_passes_the_gate_survives_retraining_and_rolls_back(api, corpus, version):
    route = "/v1/aliases/styled"
    ok(api.put(route, json={"model": version, "policy": {"pinned": [PIN], "max_drift": 0.04}}))
    styled = api.train(None, "style", parent="styled", params={"style": STYLE})
    report = api.read(f"/v1/models/{styled}/report")
    assert report["introduced"] == 0 < report["fixed"]
    ok(api.put(route, json={"model": styled}))
    assert api.first(PIN["reading"], model="styled") == STYLED
    segments = api.read("/transliterate", text=PIN["reading"], model="styled")
    assert "".join(texts[0] for _, texts in segments) == STYLED
    assert api.read("/v1/models/styled")["has_style"]
    assert "初校" in api.get("/v1/models/styled/dictionary").text

    # A version that has lost the style is worse by it.
    assert not ok(api.post(f"{route}/check", json={"model": version}))["passed"]
    again = api.train(corpus, rules_of="styled", params={"weight": 0.5})
    assert api.read(f"/v1/models/{again}/style") == STYLE
    exported = api.get(f"/v1/models/{again}/export").content
    imported = ok(api.post("/v1/models/import", content=exported))["id"]
    assert api.first(PIN["reading"], model=imported) == STYLED

    for name in ("csv", "prh"):
        file = api.get("/v1/models/styled/style", params={"format": name}).content
        found = ok(api.post("/v1/styles/import", content=file))
        assert (found["style"]["spellings"], found["unapplied"]) == (STYLE["spellings"], [])
    ok(api.post(f"{route}/rollback"))
    assert api.first(PIN["reading"], model="styled") == PIN["text"]
    assert api.read("/v1/models/styled/style") == {}
    assert api.delete(route).is_success


def test_a_preview_names_the_rules_that_a_job_refuses(api):
    style = {"spellings": [RULE, {"avoid": "初校", "write": "しょこうゲラ"}], "numerals": "kanji"}
    body = {"style": style, "texts": ["初校を3部", "さんにんで"]}
    preview = ok(api.post("/v1/styles/preview", json=body))
    assert [result["after"] for result in preview["results"]] == ["初稿ゲラを三部", "三人で"]
    assert [fault["spelling"] for fault in preview["faults"]] == [1]
    job = {"method": "style", "params": {"style": style}}
    refused(api.post("/v1/jobs", json=job), 422, "contradicts")
    job["params"] = {"style": {"numeral": "kanji"}}
    refused(api.post("/v1/jobs", json=job), 422, "params.style.numeral")


def test_a_corpus_proposes_its_punctuation(api, corpus):
    assert api.read(f"/v1/corpora/{corpus}/style")["items"][0]["style"] == {"punctuation": "、。"}
