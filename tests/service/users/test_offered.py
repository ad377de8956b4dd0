"""Feedback records what was offered, and that decides between a user's choice and the team's."""

from uuid import uuid4

import pytest

from tests.service.harness import ok, on_one_backend, refused
from tests.service.users.test_users import teach

READING, FIXED = "りんぎしょのけっさい", "稟議書の決裁"


@pytest.fixture
def user():
    return uuid4().hex


def offered(api, user):
    return [event["offered"] for event in api.read(f"/v1/users/{user}/export")["feedback"]]


def test_offered_is_kept_as_sent_or_else_is_what_that_user_would_get(api, user):
    usual = api.first("きしゃ")
    teach(api, user, "きしゃ", "喜捨")
    teach(api, user, "きしゃ", "喜捨")
    teach(api, user, "きしゃ", "喜捨", offered="騎射")
    assert offered(api, user) == [usual, "喜捨", "騎射"]
    assert api.every(f"/v1/users/{user}/feedback")[0]["offered"] == "騎射"
    for text in ("亜" * 50_000, "\0"):
        body = {"reading": "あ", "text": "亜", "offered": text}
        refused(api.post(f"/v1/users/{user}/feedback", json=body), 422, "offered")


def test_undoing_a_pick_makes_its_repetition_the_pick(api, user):
    first, _ = (teach(api, user, "さいとうさん", "齋藤さん") for _ in range(2))
    teach(api, user + "2", "さいとうさん", "齋藤さん")
    ok(api.delete(f"/v1/users/{user}/feedback/{first}"))
    assert offered(api, user) == offered(api, user + "2")
    assert api.first("さいとうさま", user=user, context="本日の").startswith("齋藤")


@on_one_backend
def test_the_teams_fix_reaches_who_accepted_and_not_who_picked(api, user):
    wrong = api.first(READING)
    assert wrong != FIXED
    teach(api, user, READING, wrong)
    corrections = [{"reading": READING, "text": FIXED}]
    fixed = api.train(None, "correct", params={"corrections": corrections})
    ok(api.put(route := f"/v1/aliases/a{user}", json={"model": fixed, "force": True}))
    for model in (fixed, f"a{user}"):
        assert api.first(READING, user=user, model=model) == FIXED
    teach(api, user, READING, wrong, model=f"a{user}")
    assert api.first(READING, user=user, model=f"a{user}") == wrong
    ok(api.delete(route))


def test_an_aliass_pin_applies_as_soon_as_it_is_set(api, user):
    usual, route = api.first("きしゃ"), f"/v1/aliases/a{user}"
    teach(api, user, "きしゃ", "喜捨", offered="喜捨")
    for pinned, expected in (([], "喜捨"), ([{"reading": "きしゃ", "text": usual}], usual)):
        ok(api.put(route, json={"model": "base", "policy": {"pinned": pinned}}))
        assert api.first("きしゃ", user=user, model=f"a{user}") == expected
    ok(api.delete(route))


@pytest.mark.parametrize("is_teams", [False, True])
def test_a_deleted_word_is_gone_though_it_was_confirmed(api, user, is_teams):
    route = "/v1/dictionary" if is_teams else f"/v1/users/{user}/dictionary"
    entry = ok(api.post(route, json={"reading": "あおばすみか", "surface": "蒼羽澄夏"}))
    teach(api, user, "あおばすみか", "蒼羽澄夏")
    asked = [("/v1/convert", "あおばすみか"), ("/v1/predict", "あおば")]

    def has_it():
        replies = (ok(api.post(path, json={"text": text, "user": user})) for path, text in asked)
        return ["蒼羽澄夏" in str(reply) for reply in replies]

    assert has_it() == [True, True]
    ok(api.delete(f"{route}/{entry['id']}"))
    assert has_it() == [False, False]
