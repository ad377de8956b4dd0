import json
import re
from datetime import UTC, datetime

import pytest
from fastapi.routing import iter_route_contexts

from app.api.application import create_api
from app.service.auth import keys
from tests.service.harness import (
    finished,
    make_key,
    ok,
    opened,
    refused,
    serving,
    small_base,
    wait_for,
)

SCOPES = ("convert", "learn", "train", "admin")
OPEN = {"/healthz", "/readyz", "/", "/console/{name}", "/docs", "/openapi.json"}
OPEN |= {"/docs/{name}", "/najimi.js", "/najimi.d.ts"}
PAGE = "https://editor.example"
CONVERT = {"text": "てんき"}
# Written out apart from the server's rules. A new route fails until it is given a place here.
NEEDS = {
    "convert": "convert convert_batch rescore predict reconvert transliterate explain",
    "learn": """add_feedback list_feedback delete_feedback get_user erase_user export_user
        report_on_user make_user_corpus add_user_entry list_user_entries delete_user_entry
        import_user_dictionary export_user_dictionary create_token get_quality list_suggestions
        dismiss_suggestion change_user_entry""",
    "train": """upload_corpus list_corpora get_corpus list_sentences label_corpus delete_corpus
        list_methods submit_job list_jobs get_job cancel_job list_versions import_version
        import_arpa get_version label_version delete_version get_lineage export_version export_arpa
        get_report list_version_differences download_version_differences compare list_differences
        download_differences analyse_domains list_aliases get_alias check_promotion list_history
        list_pins list_team_entries export_team_dictionary export_terms retrain get_roster get_style
        import_style preview_style infer_style list_terms revise_corpus list_collections
        get_collection put_collection clean_collection delete_collection""",
    "admin": """promote set_policy change_policy roll_back delete_alias remove_pin list_users
        add_team_entry delete_team_entry import_team_dictionary get_metrics put_roster
        delete_roster rename_alias change_team_entry""",
}
FOR_TOKENS = "convert convert_batch predict reconvert transliterate add_feedback"
ROUTES = [
    (method, route.path_format, route.name)
    for route in iter_route_contexts(create_api().routes)
    for method in sorted(route.methods)
]


def bearer(key):
    return {"Authorization": f"Bearer {key}"}


def token_of(api, key, user, **fields):
    return bearer(
        ok(api.post("/v1/tokens", json={"user": user, **fields}, headers=bearer(key)))["token"]
    )


@pytest.fixture(scope="module")
def api(tmp_path_factory):
    folder = tmp_path_factory.mktemp("keyed")
    small_base(folder)
    keys = {scope: make_key(folder, scope) for scope in SCOPES}
    keys["hana"] = make_key(folder, "convert", "learn", user="hana")
    with serving(folder, cors_origins=PAGE) as client:
        client.folder, client.keys = folder, keys
        client.of = {name: {"headers": bearer(key)} for name, key in keys.items()}
        client.of["token"] = {"headers": token_of(client, keys["learn"], "nothing")}
        yield client


@pytest.mark.parametrize(("method", "pattern", "name"), ROUTES)
def test_every_route_needs_its_scope(api, method, pattern, name):
    files = {"/console/{name}": "/console/romaji.json", "/docs/{name}": "/docs/favicon.png"}
    path = re.sub(r"\{\w+\}", "nothing", files.get(pattern, pattern))
    if pattern in OPEN:
        assert api.request(method, path).status_code == 200
        return
    if name == "get_rights":
        refused(api.get(path), 401)
        rights = {key: ok(api.get(path, **api.of[key])) for key in ("train", "admin", "hana")}
        assert [rights[key]["scopes"] for key in ("train", "admin")] == [["train"], list(SCOPES)]
        assert rights["hana"]["user"] == "hana"
        return
    (needed,) = (scope for scope, names in NEEDS.items() if name in names.split())
    assert api.request(method, path).headers["www-authenticate"] == "Bearer"
    refused(api.request(method, path, headers=bearer("najimi_wrong")), 401, "unknown")
    for scope in SCOPES:
        reply = api.request(method, path, **api.of[scope])
        if scope in (needed, "admin"):
            assert reply.status_code not in (401, 403, 500)
        else:
            refused(reply, 403, f"`{needed}`")
    reply = api.request(method, path, **api.of["token"])
    if name in FOR_TOKENS.split():
        assert reply.status_code not in (401, 403, 500)
    else:
        refused(reply, 403, "A token only")
    if "{user}" in pattern:
        refused(api.request(method, path, **api.of["hana"]), 403, "another user")
    operation = api.read("/openapi.json")["paths"][pattern][method.lower()]
    assert operation["security"] == [{"key": [needed]}]


@pytest.mark.parametrize(
    ("path", "fields"),
    [
        ("/v1/convert", {"text": "ひみつのあん"}),
        ("/v1/convert/batch", {"texts": ["ひみつのあん"]}),
        ("/v1/predict", {"text": "ひみつの"}),
        ("/transliterate", {"text": "ひみつのあん,"}),
    ],
)
def test_what_a_user_taught_is_theirs(api, path, fields):
    def ask(key, **more):
        method, place = ("POST", "json") if "v1" in path else ("GET", "params")
        return api.request(method, path, **{place: fields | more}, **api.of[key])

    api.teach("hana", "ひみつのあん", "緋蜜乃庵", **api.of["hana"])
    for reply in (ask("hana"), ask("hana", user="hana"), ask("admin", user="hana")):
        assert "緋蜜乃庵" in reply.text
    assert "緋蜜乃庵" not in str(ok(ask("convert")))
    refused(ask("convert", user="hana"), 403, "bound")
    refused(ask("hana", user="taro"), 403, "another user")


def test_reconversion_reads_no_other_users_dictionary(api):
    body = {"text": "秘密", "user": "taro"}
    refused(api.post("/v1/reconvert", json=body, **api.of["hana"]), 403, "another user")


def test_jsonp_calls_a_function_by_its_name_and_nothing_else(api):
    query = {"text": "てんき", "key": api.keys["convert"]}
    script = api.get("/transliterate", params=query | {"jsonp": "Page.show_1"})
    assert script.headers["content-type"].startswith("text/javascript")
    argument = script.text.removeprefix("/**/Page.show_1(").removesuffix(");")
    assert json.loads(argument) == api.read("/transliterate", **query)
    refused(api.get("/transliterate", params=query | {"jsonp": "a();b"}), 422, "jsonp")


def test_only_transliterate_takes_a_key_in_its_url(api):
    assert api.read("/transliterate", text="てんき", key=api.keys["convert"])
    refused(api.get("/v1/models", params={"key": api.keys["admin"]}), 401)
    ok(api.get("/v1/models", headers={"X-API-Key": api.keys["admin"]}))


def test_a_key_works_from_its_making_to_its_revoking_and_is_stored_hashed(api):
    key = finished(api.folder, "keys", "create", "editor", "--scope", "convert,train")
    ok(api.get("/v1/models", headers=bearer(key)))
    listed = finished(api.folder, "keys", "list", "--json")
    stored = b"".join(path.read_bytes() for path in api.data_dir.glob("*.db*"))
    assert key[-32:].encode() not in stored + listed.encode()
    finished(api.folder, "keys", "revoke", json.loads(listed)[-1]["id"])
    refused(api.get("/v1/models", headers=bearer(key)), 401, "revoked")
    assert "'learn'" in finished(api.folder, "keys", "create", "x", "-s", "read", status=1)


def test_a_token_acts_for_its_user_alone(api):
    user, reading, text = "山田 花子.1", "ないしょのけん", "奈伊緒乃件"
    own = {"headers": token_of(api, api.keys["learn"], user)}
    api.teach(user, reading, text, **own)
    assert text in api.post("/v1/convert", json={"text": reading}, **own).text
    assert text not in api.post("/v1/convert", json={"text": reading}, **api.of["token"]).text
    for path, body in (
        ("/v1/convert", CONVERT | {"user": "taro"}),
        ("/v1/predict", CONVERT | {"user": "taro"}),
        ("/v1/users/taro/feedback", {"reading": reading, "text": text}),
    ):
        refused(api.post(path, json=body, **own), 403, "another user")
    assert token_of(api, api.keys["hana"], "hana")
    refused(api.post("/v1/tokens", json={"user": "taro"}, **api.of["hana"]), 403, "another user")
    for fault in ({"seconds": 0}, {"seconds": 86_401}, {"user": ""}, {"user": "a/b"}):
        reply = api.post("/v1/tokens", json={"user": "taro"} | fault, **api.of["learn"])
        refused(reply, 422, next(iter(fault)))


def test_a_token_with_any_character_changed_is_refused(api):
    token = api.of["token"]["headers"]["Authorization"].split()[1]
    changed = [token[:at] + "12"[old == "1"] + token[at + 1 :] for at, old in enumerate(token)]
    for each in (*changed, token[:-1], token + "A", token.rpartition(".")[0] + "."):
        refused(api.post("/v1/convert", json=CONVERT, headers=bearer(each)), 401, "unknown")


def test_a_token_expires_shares_its_keys_limit_and_dies_with_it(api):
    def convert(headers):
        return api.post("/v1/convert", json=CONVERT, headers=headers)

    issued = api.post("/v1/tokens", json={"user": "taro", "seconds": 1}, **api.of["learn"])
    assert issued.headers["cache-control"] == "no-store"
    key = make_key(api.folder, "convert", "learn", requests_per_minute=4)
    first, second = token_of(api, key, "hana"), token_of(api, key, "taro")
    statuses = [convert(each).status_code for each in (first, second, first, bearer(key))]
    assert statuses == [200, 200, 429, 429]
    with opened(api.folder) as context:
        keys.revoke(context.database, keys.every(context.database)[-1].id)
    refused(convert(first), 401, "revoked")
    wait_for(lambda: datetime.now(UTC) > datetime.fromisoformat(issued.json()["expires_at"]))
    refused(convert(bearer(issued.json()["token"])), 401, "expired")


def test_cors_admits_only_the_origins_that_are_set(api):
    asking = {"Access-Control-Request-Method": "POST"}
    allowed, other = (
        api.options("/v1/convert", headers={"Origin": origin, **asking}).headers
        for origin in (PAGE, "https://other.example")
    )
    assert allowed["access-control-allow-origin"] == PAGE
    assert "access-control-allow-origin" not in other
    unkeyed = api.post("/v1/convert", json=CONVERT, headers={"Origin": PAGE})
    assert (unkeyed.status_code, unkeyed.headers["access-control-allow-origin"]) == (401, PAGE)


def test_logs_have_request_ids_and_nothing_of_users(api):
    secret, key = "きみつじこう", api.keys["admin"]
    admin = bearer(key) | {"X-Request-ID": "trace-7"}
    api.get("/transliterate", params={"text": secret, "key": key})
    api.post("/v1/convert", json={"text": secret, "model": secret}, headers=admin)
    api.post("/v1/corpora", files={"file": (secret, secret)}, headers=admin)
    api.get(f"/{secret}", headers=admin)
    api.teach(secret, secret, secret, headers=admin)
    last = api.get("/v1/jobs", **api.of["train"]).headers["x-request-id"]
    wait_for(lambda: last in api.log.read_text())
    lines = list(map(json.loads, api.log.read_text().splitlines()))
    traced = [(each["route"], each["status"]) for each in lines if "trace-7" in each.values()]
    assert traced == [
        ("/v1/convert", 404),
        ("/v1/corpora", 201),
        ("other", 404),
        ("/v1/users/{user}/feedback", 201),
    ]
    assert lines[-1]["key_id"].startswith("key_")
    assert not [part for part in (secret, "%E3", key[-32:]) if part in str(lines)]
    assert not list(api.data_dir.rglob(f"*{secret}*"))


def test_without_keys_only_this_machines_programs_are_served_and_never_again_after(folder):
    assert "najimi keys create" in finished(folder, "serve", "--host", "0.0.0.0", status=1)
    with serving(folder) as api:
        refused(api.post("/v1/tokens", json={"user": "hana"}), 409, "najimi keys create")
        own = f"localhost:{api.base_url.port}"
        for headers in ({}, {"Host": "[::1]:80"}, {"Host": own, "Origin": f"http://{own}"}):
            reply = api.post("/v1/convert", json=CONVERT, headers=headers)
            assert ok(reply) and "access-control-allow-origin" not in reply.headers
        for headers, mention in (
            ({"Host": "rebound.example"}, "Host"),
            ({"Host": "localhost.rebound.example"}, "Host"),
            ({"X-Forwarded-For": "192.0.2.1"}, "make a key"),
            ({"Origin": PAGE}, "NAJIMI_CORS_ORIGINS"),
            ({"Origin": "null"}, "Origin"),
            ({"Origin": "http://127.0.0.1:1"}, "Origin"),
            ({"Sec-Fetch-Site": "cross-site"}, "Origin"),
        ):
            refused(api.post("/v1/convert", json=CONVERT, headers=headers), 403, mention)
            refused(api.get("/v1/corpora", headers=headers), 403, mention)
        ok(
            api.get(
                "/v1/corpora", headers=bearer(make_key(folder, "train")) | {"Host": "a.example"}
            )
        )
        finished(folder, "keys", "revoke", finished(folder, "keys", "list").split()[0])
        refused(api.get("/v1/corpora"), 401)
