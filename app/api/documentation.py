"""The OpenAPI document: FastAPI's, with problem documents and an example for every route."""

import json
import shlex
from urllib.parse import quote

from app.api import scopes
from app.api.problems import MEDIA_TYPE, Problem
from app.api.typed_schema import (
    REFERENCE,
    Json,
    add_method_params,
    allow_one_status,
    describe_defaults,
    header,
    offer_bytes,
    with_distinct_names,
)

VERSION_ID = "ver_0663d1c0a7e2f19b3c55d0"
CORPUS_ID = "cor_0663d1bf52a8d4e07a91c3"
JOB_ID = "job_0663d1bfe41c6a5d28f7b4"
EVENT_ID = "fbk_0663d1c27b90e6431fa8d2"
ENTRY_ID = "ent_0663d1c2e05d7c9a64b1f8"

_PROMOTION = {"model": VERSION_ID, "note": "Trained on the contracts."}
_LABELS = {"name": "contracts", "notes": "From the legal team."}
_ENTRY = {"reading": "ぐぐる", "surface": "ググる", "pos": "動詞ラ行五段"}
BODIES: dict[str, Json] = {
    "convert": {"text": "きょうはいいてんきですね", "n_best": 3},
    "convert_batch": {"texts": ["きょうはいいてんきですね", "あしたはあめです"], "n_best": 1},
    "predict": {"text": "おつか", "n_best": 3},
    "reconvert": {"text": "駅まで歩きます"},
    "explain": {"text": "にゅうこうがおわりました", "expected": "入稿が終わりました"},
    "rescore": {
        "hypotheses": [
            {"words": ["機会", "学習"], "score": -4.0},
            {"words": ["機械", "学習"], "score": -4.2},
        ]
    },
    "submit_job": {"method": "auto", "corpus_id": CORPUS_ID},
    "retrain": {"parent": "base"},
    "label_corpus": _LABELS,
    "label_version": _LABELS,
    "promote": _PROMOTION,
    "check_promotion": _PROMOTION,
    "add_feedback": {"reading": "きしゃ", "text": "貴社", "context": "このたびは"},
    "create_token": {"user": "hana", "seconds": 900},
    "make_user_corpus": {"name": "feedback from hana"},
    "add_user_entry": _ENTRY,
    "add_team_entry": _ENTRY,
    "change_user_entry": _ENTRY,
    "change_team_entry": _ENTRY,
    "put_collection": {"keep_days": 365},
    "clean_collection": {"keep": 5},
    "rename_alias": {"name": "legal"},
    "revise_corpus": {"readings": [{"surface": "再校", "reading": "さいこう"}]},
    "preview_style": {
        "style": {"spellings": [{"avoid": "下さい", "write": "ください"}]},
        "texts": ["ご確認下さい。"],
    },
    "change_policy": {"max_drift": 0.04},
    "set_policy": {"min_rer": 0.05, "pinned": [{"reading": "へいしゃ", "text": "弊社"}]},
}
_TAGGED = ("get_alias", "promote", "roll_back")
_FILES = {
    "upload_corpus": "corpus.txt",
    "import_version": f"{VERSION_ID}.najimi",
    "import_style": "rules.csv",
    "put_roster": "names.csv",
    "import_arpa": "model.arpa",
    "import_user_dictionary": "dictionary.txt",
    "import_team_dictionary": "dictionary.txt",
}
_IDS = {
    "corpora": CORPUS_ID,
    "jobs": JOB_ID,
    "models": VERSION_ID,
    "feedback": EVENT_ID,
    "dictionary": ENTRY_ID,
    "suggestions": "sug_6f1c0a9e4b7d2385c1e0f9a4",
}
_QUERY = {"old": "base", "new": VERSION_ID, "corpus_id": CORPUS_ID, "text": quote("はれ")}
_KEY = {
    "type": "http",
    "scheme": "bearer",
    "description": "A key from `najimi keys create`, or a token from `POST /v1/tokens`. "
    "Until the first key is made, none is needed.",
}
_PROBLEM = {
    "description": "An RFC 9457 problem document.",
    "headers": {"Retry-After": header("With 429 and 503: the seconds to wait.", "integer")},
    "content": {MEDIA_TYPE: {"schema": {"$ref": "#/components/schemas/Problem"}}},
}


def complete(document: Json) -> Json:
    schemas = document["components"]["schemas"]
    for unused in ("HTTPValidationError", "ValidationError"):
        schemas.pop(unused, None)
    problem = Problem.model_json_schema(mode="serialization", ref_template=REFERENCE)
    schemas |= problem.pop("$defs") | schemas | {"Problem": problem}
    document["components"]["securitySchemes"] = {"key": _KEY}
    for path, operations in document["paths"].items():
        for method, operation in operations.items():
            operation["responses"].pop("422", None)
            operation["responses"] |= {"4XX": _PROBLEM, "5XX": _PROBLEM}
            if accepted := operation["responses"].get("202"):
                accepted["headers"] = {"Location": header("The job's address.")}
            if operation["operationId"] in _TAGGED:
                operation["responses"]["200"]["headers"] = {"ETag": header("For `If-Match`.")}
            offer_bytes(operation)
            if not scopes.is_open(path):
                scope = scopes.access_to(method, path).scope
                operation["security"] = [{"key": [scope.value] if scope else []}]
            if body := BODIES.get(operation["operationId"]):
                operation["requestBody"]["content"]["application/json"]["example"] = body
            example = f"```sh\n{_curl(method, path, operation)}\n```"
            operation["description"] = f"{operation.get('description', '')}\n\n{example}".strip()
    add_method_params(schemas)
    describe_defaults(document)
    allow_one_status(document)
    return with_distinct_names(document)


def _curl(method: str, path: str, operation: Json) -> str:
    name = operation["operationId"]
    resource = next((value for kind, value in _IDS.items() if f"/{kind}/" in path), "")
    named = "mail" if "/collections/" in path else "default"
    url = "localhost:8000" + path.format(id=resource, name=named, user="hana")
    asked = [parameter["name"] for parameter in operation.get("parameters", ())]
    if query := "&".join(f"{key}={value}" for key, value in _QUERY.items() if key in asked):
        url = f"'{url}?{query}'"
    words = ["curl", url] if method == "get" else ["curl", "-X", method.upper(), url]
    if name in BODIES:
        words += ["--json", shlex.quote(json.dumps(BODIES[name], ensure_ascii=False))]
    if name in _FILES:
        words += ["-F", f"file=@{_FILES[name]}"]
    return " ".join(words)
