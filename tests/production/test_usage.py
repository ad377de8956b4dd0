"""What a team's feedback adds up to, and keys that are bound to an alias."""

import json
import re

import pytest

from tests.production.test_access import ROUTES, bearer, token_of
from tests.service.harness import finished, make_key, ok, refused, serving, small_base

CHANGE = {"reading": "はしをわたる", "offered": "橋を渡る", "text": "端を渡る"}
OWN_WORDS = {"aoi": ("あした", "明日"), "ren": ("けさ", "今朝"), "mio": ("こんばん", "今晩")}


@pytest.fixture(scope="module", params=["sqlite", "postgresql"])
def api(request, tmp_path_factory):
    folder, settings = tmp_path_factory.mktemp("usage"), {}
    if request.param == "postgresql":
        settings["database_url"] = request.getfixturevalue("postgres").new_database()
    small_base(folder, **settings)
    admin = make_key(folder, "admin", **settings)
    with serving(folder, **settings) as client:
        client.folder, client.headers["Authorization"] = folder, f"Bearer {admin}"
        yield client


def change(api, user):
    reading, text = OWN_WORDS[user]
    sent = {
        name: (reading if name == "reading" else text) + "、" + own for name, own in CHANGE.items()
    }
    return ok(api.post(f"/v1/users/{user}/feedback", json=sent))


def suggested(api, **params):
    return [
        (each["text"], each["users"]) for each in api.read("/v1/suggestions", **params)["items"]
    ]


def counted(api):
    return [(day["confirmed"], day["accepted"]) for day in api.read("/v1/quality")["items"]]


def test_from_typing_to_a_fix_and_an_erased_user_is_gone_from_all_of_it(api):
    on_feedback = {"old": "base", "new": "base", "source": "feedback"}
    refused(api.get("/v1/compare", params=on_feedback), 409, "no feedback")
    for user in ("aoi", "aoi", "ren"):
        change(api, user)
    api.teach("aoi", "てんき", "天気")
    assert suggested(api) == []
    last = change(api, "mio")
    assert (suggested(api), counted(api)) == ([("端を渡る", 3)], [(5, 1)])
    [item] = api.read("/v1/suggestions")["items"]

    correction = {"reading": item["reading"], "text": item["text"]}
    fixed = api.train(None, "correct", params={"corrections": [correction]})
    assert suggested(api, model=fixed) == []
    report = api.read("/v1/compare", **on_feedback | {"new": fixed})
    assert (report["sentences"], report["introduced"]) == (5, 0)
    assert report["fixed"] >= 4
    assert not re.search("[ぁ-ゖ一-鿿]", json.dumps(report, ensure_ascii=False))

    assert api.delete(f"/v1/users/mio/feedback/{last['id']}").is_success
    assert (suggested(api), counted(api)) == ([], [(4, 1)])
    change(api, "mio")
    assert api.delete("/v1/users/aoi").is_success
    assert (suggested(api), counted(api)) == ([], [(2, 0)])
    assert api.read("/v1/compare", **on_feedback)["sentences"] == 2

    change(api, "aoi")
    for _ in range(2):
        assert api.delete(f"/v1/suggestions/{item['id']}").is_success
    change(api, "aoi")
    assert suggested(api) == []
    refused(api.delete("/v1/suggestions/sug_nothing"), 404)


@pytest.mark.parametrize("api", ["sqlite"], indirect=True)
def test_only_a_key_that_may_read_everyones_feedback_sees_its_sums(api):
    api.teach("aoi", "てんき", "天気")
    keys = [("learn",), ("train",), ("learn", "train")]
    learn, train = (bearer(make_key(api.folder, *scopes)) for scopes in keys[:2])
    own = bearer(make_key(api.folder, *keys[2], user="aoi"))
    for path in ("quality", "suggestions", "compare?old=base&new=base&source=feedback"):
        ok(api.get(f"/v1/{path}", headers=learn))
        refused(api.get(f"/v1/{path}", headers=train), 403, "`learn`")
        refused(api.get(f"/v1/{path}", headers=own), 403, "bound to one user")


@pytest.mark.parametrize("api", ["sqlite"], indirect=True)
def test_a_key_for_one_alias_reaches_no_other_model_on_any_route(api):
    alias, style = "営業部", {"style": {"punctuation": "，．"}}
    own = api.train(None, "style", params=style)
    ok(api.put(f"/v1/aliases/{alias}", json={"model": own, "force": True}))
    arguments = "keys", "create", "sales", "--alias", alias, "-s", "convert,learn,train"
    key = finished(api.folder, *arguments).strip()
    base = api.read("/v1/models/base")["id"]

    for headers in (bearer(key), token_of(api, key, "aoi")):
        for named in ({}, {"model": None}, {"model": alias}, {"model": own}):
            reply = ok(api.post("/v1/convert", json={"text": "はい。", **named}, headers=headers))
            assert reply["model"] == own
        assert "．" in api.get("/transliterate?text=はい。", headers=headers).json()[-1][1][0]
        event = {"reading": "はい", "text": "はい"}
        assert ok(api.post("/v1/users/aoi/feedback", json=event, headers=headers))["model"] == own
        for other in ("default", base, "nothing"):
            body = {"text": "はい", "model": other}
            refused(api.post("/v1/predict", json=body, headers=headers), 403, alias)

    schema, tried = api.read("/openapi.json"), set()
    for method, pattern, name in ROUTES:
        operation = schema["paths"].get(pattern, {}).get(method.lower(), {})
        asked = {each["name"] for each in operation.get("parameters", ())}
        models = re.findall(r"schemas/(\w+)", json.dumps(operation.get("requestBody", {})))
        fields = {f for each in models for f in schema["components"]["schemas"][each]["properties"]}
        query, body = (
            dict.fromkeys(n & {"model", "parent", "old"}, "base") for n in (asked, fields)
        )
        if query or body or re.match("/v1/(models|aliases)", pattern):
            path = re.sub(r"\{\w+\}", "base", pattern)
            reply = api.request(method, path, params=query, json=body or None, headers=bearer(key))
            refused(reply, 403)
            tried.add(name)
    assert {"rescore", "submit_job", "report_on_user", "export_version", "compare"} <= tried

    ok(api.put(f"/v1/aliases/{alias}", json={"model": "base", "force": True}))
    late = event | {"model": own}
    ok(api.post("/v1/users/aoi/feedback", json=late, headers=bearer(key)))
    refused(api.post("/v1/convert", json={"text": "はい", "model": own}, headers=bearer(key)), 403)
    job = ok(api.post("/v1/jobs", json={"method": "style", "params": style}, headers=bearer(key)))
    assert job["request"]["parent"] == base
    api.post(f"/v1/jobs/{job['id']}/cancel")
