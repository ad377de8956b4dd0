import json

import pytest

from tests.service.harness import ok, refused

TODAY = "きょうはいいてんきですね"


@pytest.mark.parametrize("mode", ["lattice", "rescore"])
def test_candidates_are_distinct_ordered_and_made_of_their_words(api, mode):
    reply = ok(api.post("/v1/convert", json={"text": TODAY, "mode": mode}))
    candidates = reply["candidates"]
    assert reply["model"] == api.read("/v1/aliases/default")["model"]
    assert candidates[0]["text"] == "今日はいい天気ですね"
    assert len({candidate["text"] for candidate in candidates}) == 10
    assert candidates == sorted(candidates, key=lambda candidate: -candidate["score"])
    for candidate in candidates:
        assert "".join(word["surface"] for word in candidate["words"]) == candidate["text"]
        assert "".join(word["reading"] for word in candidate["words"]) == TODAY


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("kyouhaiitenkidesune", {"input": "romaji"}),
        ("ｷｮｳﾊｲｲﾃﾝｷﾃﾞｽﾈ", {}),
        (TODAY, {"context": "", "user": "nobody", "model": "base", "boundaries": [4]}),
    ],
)
def test_other_ways_to_ask(api, text, options):
    assert api.first(text, **options) == "今日はいい天気ですね"


def test_segments_cover_the_reading_and_obey_boundaries(api):
    reply = ok(api.post("/v1/convert", json={"text": TODAY, "segments": True, "boundaries": [3]}))
    assert reply["segments"][0]["reading"] == "きょう"
    best = "".join(segment["candidates"][0] for segment in reply["segments"])
    assert best == reply["candidates"][0]["text"]


def test_a_batch_equals_its_single_conversions(api):
    texts = [TODAY, "", "あしたは🍣をたべる", "あ" * 2000]
    results = ok(api.post("/v1/convert/batch", json={"texts": texts, "n_best": 2}))["results"]
    assert results == [ok(api.post("/v1/convert", json={"text": t, "n_best": 2})) for t in texts]


@pytest.mark.parametrize(
    ("path", "body", "status", "mention"),
    [
        ("convert", {}, 422, "text"),
        ("convert", {"text": "あ", "n_best": 101}, 422, "n_best"),
        ("convert", {"text": "あ", "nbest": 1}, 422, "nbest"),
        ("convert", {"text": "あ", "boundaries": [9]}, 422, "boundary"),
        ("convert", {"text": "あ\ud83d"}, 422, "surrogate"),
        ("convert", {"text": "あ", "model": "nope"}, 404, "nope"),
        ("convert", {"text": "あ" * 4001}, 422, "NAJIMI_MAX_READING_LENGTH"),
        ("convert", {"text": "a" * (1 << 20)}, 413, "NAJIMI_MAX_JSON_BYTES"),
        ("convert/batch", {"texts": ["あ", "あ" * 4001]}, 422, "texts[1]"),
        ("convert/batch", {"texts": ["あ"] * 5001}, 422, "NAJIMI_MAX_BATCH_TEXTS"),
        ("rescore", {"hypotheses": [{"words": [], "score": float("nan")}]}, 422, "score"),
        ("jobs", {"corpus_id": "\udc00"}, 422, "surrogate"),
        ("jobs", [], 422, "body"),
        ("nowhere", {}, 404, "/docs"),
        ("methods", {}, 405, "/docs"),
    ],
)
def test_bad_requests_get_problem_documents(api, path, body, status, mention):
    headers = {"content-type": "application/json"}
    refused(api.post(f"/v1/{path}", content=json.dumps(body), headers=headers), status, mention)


def test_a_missing_content_type_is_named(api):
    refused(api.post("/v1/jobs", content="{}"), 415, "application/json")


def test_rescoring_weighs_the_model_against_the_given_scores(api):
    hypotheses = [
        {"words": ["です", "を", "は"], "score": 1},
        {"words": ["雨", "です"], "score": 0},
    ]
    for weight, order in ((1, [1, 0]), (0, [0, 1])):
        reply = ok(api.post("/v1/rescore", json={"hypotheses": hypotheses, "weight": weight}))
        assert [hypothesis["index"] for hypothesis in reply["hypotheses"]] == order


def test_metrics_count_requests_by_route_pattern(api):
    api.first(TODAY)
    api.get("/v1/jobs/secret")
    metrics = api.get("/metrics").text
    assert '_count{method="POST",route="/v1/convert",status="200"}' in metrics
    assert 'route="/v1/jobs/{id}",status="404"' in metrics
    assert 'najimi_jobs{status="queued"}' in metrics


def test_every_route_is_documented_with_an_example(api):
    for path, operations in api.read("/openapi.json")["paths"].items():
        for operation in operations.values():
            assert "curl" in operation["description"], path
            body = operation.get("requestBody", {}).get("content", {}).get("application/json")
            assert body is None or body["example"], path
            if "conversion" in operation["tags"]:
                ok(api.post(path, json=body["example"]))
