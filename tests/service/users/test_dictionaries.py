from uuid import uuid4

import pytest

from najimi.text.dictionaries import FORMATS
from tests.service.harness import ok, refused

MICROSOFT = (
    "!Microsoft IME Dictionary Tool\r\n"
    "たかはし\t髙橋\t姓\r\nぐぐる\t愚々る\tら行五段\r\nきしゃ\t記者\t抑制単語\r\n"
    "たかはし\t髙橋\t姓\r\nよみだけ\r\n"
)


@pytest.fixture
def user():
    return uuid4().hex


@pytest.fixture
def own(user):
    return f"/v1/users/{user}/dictionary"


def add(api, path, reading, surface, **fields):
    return ok(api.post(path, json={"reading": reading, "surface": surface, **fields}))


def offered(api, text, user):
    reply = ok(api.post("/v1/convert", json={"text": text, "user": user, "n_best": 100}))
    return [candidate["text"] for candidate in reply["candidates"]]


def test_a_word_is_added_listed_and_deleted(api, user, own):
    entry = add(api, own, "ポチ", "歩知")
    assert (entry["reading"], entry["pos"]) == ("ぽち", "名詞")
    assert add(api, own, "ぽち", "歩知") == entry
    assert api.first("ぽちとぽち", user=user) == "歩知と歩知"
    other = add(api, own, "たまきち", "珠吉", pos="固有人名")
    assert api.every(own, limit=1) == [entry, other]
    assert api.every(own, prefix="タマ") == [other]
    assert api.every(own, prefix="%") == []
    assert api.first("ぽち") == "ポチ"

    refused(api.delete(f"/v1/users/{user}2/dictionary/{entry['id']}"), 404)
    refused(api.delete(f"/v1/dictionary/{entry['id']}"), 404)
    ok(api.delete(f"{own}/{entry['id']}"))
    assert api.first("ぽちとたまきち", user=user) == "ポチと珠吉"


def test_team_words_reach_everyone(api, user, own):
    add(api, own, "たまきち", "珠吉")
    entries = []
    for reading, surface in [("ぽよたろう", "歩余太郎"), ("ぽよじろう", "歩余次郎")]:
        entries.append(add(api, "/v1/dictionary", reading, surface))
        assert api.first(reading) == api.first(reading, user="a stranger") == surface
        assert api.first(reading + "とたまきち", user=user) == surface + "と珠吉"
    add(api, own, "ぽよたろう", "歩余太郎", pos="抑制単語")
    assert "歩余太郎" not in offered(api, "ぽよたろう", user)
    assert "" not in [listed["name"] for listed in api.every("/v1/users")]
    for entry in entries:
        ok(api.delete(f"/v1/dictionary/{entry['id']}"))
    assert api.first("ぽよじろう", user=user) == api.first("ぽよじろう") != "歩余次郎"


@pytest.mark.parametrize("encoding", ["utf-16", "cp932", "utf-8-sig"])
def test_an_imported_file_conjugates_and_suppresses(api, user, own, encoding):
    content = MICROSOFT.encode(encoding)
    reply = ok(api.post(f"{own}/import", files={"file": ("辞書.txt", content)}))
    assert (reply["imported"], reply["duplicates"], reply["format"]) == (3, 1, "msime")
    assert [skipped["line"] for skipped in reply["skipped"]] == [6]
    assert api.first("たかはしさんがぐぐった", user=user) == "髙橋さんが愚々った"
    assert "記者" not in offered(api, "きしゃ", user)
    assert ok(api.post(f"{own}/import", content=content))["imported"] == 0


@pytest.mark.parametrize("format", FORMATS)
def test_an_export_imports_again(api, own, format):
    words = [("ぽち", "歩知"), ("なじみ", "Najimi")]
    for word in words:
        add(api, own, *word)
    file = api.get(f"{own}/export", params={"format": format})
    copy = f"/v1/users/{uuid4().hex}/dictionary"
    assert ok(api.post(f"{copy}/import", content=file.content))["format"] == format
    assert {(entry["reading"], entry["surface"]) for entry in api.every(copy)} == set(words)


def test_an_export_never_drops_an_entry_silently(api, own):
    add(api, own, "しかる", "𠮟る")
    add(api, own, "ぽち", "歩知")
    problem = refused(api.get(f"{own}/export?encoding=cp932"), 409, "partial=true")
    assert [entry["surface"] for entry in problem["rejected"]] == ["𠮟る"]
    file = api.get(f"{own}/export?encoding=cp932&partial=true")
    assert file.headers["Najimi-Rejected"] == "1"
    assert file.content.decode("cp932").split()[:2] == ["ぽち", "歩知"]


def test_bad_input_adds_nothing(api, user, own):
    refused(api.post(own, json={"reading": "あ", "surface": "亜", "pos": "謎"}), 422, "名詞")
    refused(api.post(own, json={"reading": "", "surface": "亜"}), 422, "reading")
    refused(api.post(own, json={"reading": "亜", "surface": "あ"}), 422, "in kana")
    refused(api.post(own, json={"reading": "あ", "surface": "\0"}), 422)
    refused(api.post(f"{own}/import", content=b""), 422)
    refused(api.get(f"{own}/export?format=word"), 422, "mozc")
    refused(api.get(f"/v1/users/{user}"), 404)


def test_an_skk_file_is_general_unless_told_otherwise_and_the_reply_says_so(api, user, own):
    content, sentence = "して /仕手/\nください /管斎/\n".encode("euc_jp"), "かくにんしてください"
    usual = api.first(sentence)
    reply = ok(api.post(f"{own}/import", content=content))
    assert (reply["priority"], reply["everyday"]["changed"]) == ("general", 0)
    assert "`priority=preferred`" in reply["notes"][0]
    assert api.first(sentence, user=user) == usual
    assert "管斎" in offered(api, "ください", user)

    reply = ok(api.post(f"{own}/import?priority=preferred", content=content))
    assert (reply["priority"], reply["imported"]) == ("preferred", 0)
    assert reply["everyday"]["broken"] > 0
    assert api.first("ください", user=user) == "管斎"
    ok(api.post(f"{own}/import", content=content))
    assert [entry["priority"] for entry in api.every(own)] == ["preferred"] * 2
    refused(api.post(f"{own}/import?priority=high", content=content), 422, "priority")


def test_a_team_word_says_which_everyday_conversions_it_changes(api):
    for reading, word, pos, form in [
        ("はかる", "測る", "動詞ラ行五段", "測"),
        ("かいぎ", "懐疑", "名詞", "懐疑"),
    ]:
        entry = add(api, "/v1/dictionary", reading, word, pos=pos)
        everyday = entry["everyday"]
        example = everyday["examples"][0]
        now = api.first(example["reading"])
        ok(api.delete(f"/v1/dictionary/{entry['id']}"))
        assert 0 < everyday["broken"] <= everyday["changed"] < everyday["sentences"]
        assert (example["old"], example["new"]) == (api.first(example["reading"]), now)
        assert form in now
    entry = add(api, "/v1/dictionary", "ぽよさぶろう", "歩余三郎")
    ok(api.delete(f"/v1/dictionary/{entry['id']}"))
    assert (entry["everyday"]["changed"], entry["everyday"]["examples"]) == (0, [])


@pytest.mark.parametrize(
    ("reading", "text", "pos", "sentence"),
    [
        ("おせわ", "いつもお世話になっております。", "短縮よみ", "いぬのおせわをする"),
        ("にこにこ", "(^_^)", "顔文字", "にこにことわらう"),
    ],
)
def test_using_a_shortcut_does_not_make_it_a_word(api, user, own, reading, text, pos, sentence):
    add(api, own, reading, text, pos=pos)
    for _ in range(4):
        api.teach(user, reading, text)
    assert api.first(reading, user=user) == text
    assert api.first(sentence, user=user) == api.first(sentence)
