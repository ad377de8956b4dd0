from concurrent.futures import ThreadPoolExecutor
from uuid import uuid4

import pytest

from tests.service.harness import ADAPTED, READING, ok, pruned_base, refused, serving

PICKS = [
    ("しりあらいざをかく", "シリアライザを書く"),
    ("きしゃ", "貴社"),
    ("かみしろざわ", "神代澤"),
    ("きしゃにのる", "汽車に乗る"),
]
PROBES = ["きしゃ", "きしゃのかみしろざわです", "しりあらいざのはなし", "きしゃにのる"]


@pytest.fixture
def user():
    return f"利用者 {uuid4().hex}"


def teach(api, user, reading, text, **fields):
    body = {"reading": reading, "text": text, **fields}
    return ok(api.post(f"/v1/users/{user}/feedback", json=body))["id"]


def outputs(api, user):
    return ok(api.post("/v1/convert/batch", json={"texts": PROBES, "user": user}))["results"]


def test_feedback_is_in_force_at_once_and_for_that_user_alone(api, user):
    before = outputs(api, None)
    for reading, text in PICKS:
        teach(api, user, reading, text)
        assert api.first(reading, user=user) == text
    assert api.first("かみしろざわにあう", user=user).startswith("神代澤")
    assert outputs(api, None) == outputs(api, "a stranger") == outputs(api, "") == before


def test_feedback_keeps_its_context(api, user):
    teach(api, user, "はし", "嘴", context="昨日のこと。" * 9 + "川に架かる")
    teach(api, user, "はし", "箸", context="長い")
    assert api.first("はし", user=user, context="川に架かる") == "嘴"
    assert api.first("はし", user=user, context="長い") == "箸"


@pytest.mark.parametrize("undone", [1, 2])
def test_a_deleted_event_is_as_if_it_had_never_happened(api, user, undone):
    ids = [teach(api, user, *pick) for pick in PICKS]
    for pick in PICKS[:undone] + PICKS[undone + 1 :]:
        teach(api, user + "2", *pick)
    assert outputs(api, user) != outputs(api, user + "2")
    ok(api.delete(f"/v1/users/{user}/feedback/{ids[undone]}"))
    assert outputs(api, user) == outputs(api, user + "2") != outputs(api, None)
    assert api.read(f"/v1/users/{user}/report") == api.read(f"/v1/users/{user}2/report")
    refused(api.delete(f"/v1/users/{user}/feedback/{ids[undone]}"), 404, "no feedback")


def test_another_users_event_is_not_found(api, user):
    event = teach(api, user, *PICKS[1])
    refused(api.delete(f"/v1/users/{user}2/feedback/{event}"), 404)
    refused(api.get(f"/v1/users/{user}2"), 404, "no user")
    assert api.read(f"/v1/users/{user}")["events"] == 1


def test_a_retried_request_is_learned_once(api, user):
    def send(name=user, text="貴社"):
        body, headers = {"reading": "きしゃ", "text": text}, {"Idempotency-Key": "k1"}
        return api.post(f"/v1/users/{name}/feedback", json=body, headers=headers)

    with ThreadPoolExecutor(4) as pool:
        ids = set(pool.map(lambda _: ok(send())["id"], range(8)))
    assert ids == {event["id"] for event in api.every(f"/v1/users/{user}/feedback")}
    assert len(ids) == 1
    refused(send(text="記者"), 409, "Idempotency-Key")
    assert ok(send(user + "2"))["id"] not in ids


@pytest.mark.parametrize(
    ("body", "status"),
    [
        ({"reading": "", "text": "空"}, 422),
        ({"reading": "から", "text": ""}, 422),
        ({"reading": "あ", "text": "\0"}, 422),
        ({"reading": "あ" * 5_000, "text": "亜"}, 422),
        ({"reading": "あ", "text": "亜", "model": "nothing"}, 404),
    ],
)
def test_refused_feedback_leaves_no_user(api, user, body, status):
    refused(api.post(f"/v1/users/{user}/feedback", json=body), status)
    refused(api.get(f"/v1/users/{user}"), 404)


def test_a_user_is_listed_exported_and_erased(api, user):
    ids = [teach(api, user, *pick) for pick in PICKS]
    ok(api.post(f"/v1/users/{user}/dictionary", json={"reading": "ぽち", "surface": "歩知"}))
    assert [e["id"] for e in api.every(f"/v1/users/{user}/feedback", limit=3)] == ids[::-1]
    listed = {item["name"]: item for item in api.every("/v1/users", limit=2)}
    assert (listed[user]["events"], listed[user]["entries"]) == (4, 1)
    exported = api.read(f"/v1/users/{user}/export")
    assert [(event["reading"], event["text"]) for event in exported["feedback"]] == PICKS
    assert [entry["surface"] for entry in exported["dictionary"]] == ["歩知"]
    assert api.first("かみしろざわ", user=user) == "神代澤"

    for _ in range(2):
        ok(api.delete(f"/v1/users/{user}"))
    refused(api.get(f"/v1/users/{user}/export"), 404)
    assert outputs(api, user) == outputs(api, None)
    teach(api, user, *PICKS[1])
    assert api.first("かみしろざわのぽち", user=user) == api.first("かみしろざわのぽち")


def test_the_report_scores_each_event_before_it_was_learned(api, user):
    for _ in range(3):
        teach(api, user, "かみしろざわ", "神代澤")
    report = api.read(f"/v1/users/{user}/report")
    assert (report["sentences"], report["fixed_sentences"], report["error_ratio"]) == (3, 2, 0)
    assert report["rer"] == pytest.approx(2 / 3)
    assert api.read(f"/v1/users/{user}/report", last=2)["new"]["cer"] == 0


def test_learning_carries_over_to_another_version(api, user, version):
    teach(api, user, "かみしろざわ", "神代澤")
    assert api.first("かみしろざわ", user=user) == "神代澤"
    both = api.first(READING + "、かみしろざわさん", user=user, model=version)
    assert both == ADAPTED + "、神代澤さん"


def test_a_log_becomes_a_corpus_for_a_job(api, user):
    for pick in PICKS:
        teach(api, user, *pick)
    corpus = ok(api.post(f"/v1/users/{user}/corpus"))
    sentences = api.every(f"/v1/corpora/{corpus['id']}/sentences")
    assert [(sentence["reading"], sentence["text"]) for sentence in sentences] == PICKS
    assert api.first("かみしろざわ", model=api.train(corpus["id"])) == "神代澤"


def test_two_processes_and_a_restart_agree(tmp_path, user):
    pruned_base(tmp_path)
    with serving(tmp_path) as one, serving(tmp_path) as other:
        ids = []
        for at, (reading, text) in enumerate(PICKS):
            writer, reader = (one, other) if at % 2 else (other, one)
            ids.append(teach(writer, user, reading, text))
            assert reader.first(reading, user=user) == text
        ok(one.delete(f"/v1/users/{user}/feedback/{ids[1]}"))
        ok(one.post("/v1/dictionary", json={"reading": "きしゃの", "surface": "喜捨野"}))
        assert other.first("きしゃの") == "喜捨野"
        expected = outputs(other, user)
        assert outputs(one, user) == expected

        teach(one, "leaver", "かみしろざわ", "神代澤")
        assert other.first("かみしろざわ", user="leaver") == "神代澤"
        ok(one.delete("/v1/users/leaver"))
        teach(one, "leaver", "はい", "ハイ")
        assert other.first("かみしろざわ", user="leaver") != "神代澤"
        one.process.kill()
    with serving(tmp_path) as restarted:
        assert outputs(restarted, user) == expected
