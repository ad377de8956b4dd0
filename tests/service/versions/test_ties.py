"""The gate tells noise from harm, and does not let ties add up."""

import pytest

from tests.service.harness import ok, refused, serving, small_base

# Each word has one sentence, so a correction that misspells two is too small a loss to be sure of.
WORDS = {
    "しりょう": "資料 飼料",
    "かいぎ": "会議 懐疑",
    "しゃしん": "写真 射身",
    "でんわ": "電話 伝話",
}
WORDS |= {"よてい": "予定 余定", "きかく": "企画 奇画", "ちず": "地図 知図", "ざっし": "雑誌 雑子"}


@pytest.fixture(scope="module")
def api(tmp_path_factory):
    small_base(folder := tmp_path_factory.mktemp("ties"))
    with serving(folder) as client:
        yield client


def test_a_tie_passes_until_the_losses_add_up(api):
    right = {f"{kana}をみる": f"{words.split()[0]}を見る" for kana, words in WORDS.items()}
    rows = [f"{reading}\t{api.first(reading)}" for reading in right] + ["あ\t亜亜亜亜亜亜"]
    corpus, steps = api.upload("reading\ttext\n" + "\n".join(rows))["id"], ["base"]
    for pairs in zip(*[iter(WORDS.items())] * 4, strict=True):
        wrong = [{"reading": f"{k}をみる", "text": f"{w.split()[1]}を見る"} for k, w in pairs]
        steps.append(api.train(corpus, "correct", parent=steps[-1], params={"corrections": wrong}))
    path, limits = "/v1/aliases/default", {"max_served_loss": None, "max_broken": None}

    ok(api.patch(f"{path}/policy", json=limits | {"allow_ties": False}))
    reasons = refused(api.put(path, json={"model": steps[1]}), 409)["reasons"]
    assert [reason["rule"] for reason in reasons] == ["min_rer", "max_error_ratio"]
    ok(api.patch(f"{path}/policy", json={"allow_ties": True}))
    tie = ok(api.put(path, json={"model": steps[1]}))["gate"]["report"]
    assert (tie["test_verdict"], tie["broken_sentences"]) == ("no_clear_difference", 4)

    problem = refused(api.put(path, json={"model": steps[2]}), 409, "Ties have added up")
    assert [reason["rule"] for reason in problem["reasons"]] == ["allow_ties"]
    assert problem["against_best"]["broken_sentences"] == 8
