import os
import socket
import subprocess
from concurrent.futures import ThreadPoolExecutor
from urllib.request import ProxyHandler, build_opener

import pytest

from tests.service.harness import (
    ADAPTED,
    READING,
    finished,
    free_port,
    najimi,
    ok,
    refused,
    require,
    wait_for,
)

TINY_DICTIONARY = ";; okuri-ari entries.\nんn /ん/\n;; okuri-nasi entries.\nん /ん/\n"


def post(api, route, **body):
    return ok(api.post(f"/v1/{route}", json=body))


def predicted(api, text, **options):
    return [found["text"] for found in post(api, "predict", text=text, **options)["candidates"]]


def test_segments_are_listed_only_when_asked_for(api):
    assert "segments" not in post(api, "convert", text="あすははれ")
    reply = post(api, "convert", text="asuhahare", input="romaji", segments=True, n_best=1)
    assert [segment["reading"] for segment in reply["segments"]] == ["あすは", "はれ"]
    assert {"晴れ", "腫れ", "はれ", "ハレ"} <= set(reply["segments"][1]["candidates"])


def test_corrections_are_marked_and_have_their_reading(api):
    options = {"input": "romaji", "segments": True, "n_best": 5}
    reply = post(api, "convert", text="sinkansrn", typos=True, **options)
    marked = {c["text"]: (c["correction"], c["reading"]) for c in reply["candidates"] if len(c) > 4}
    assert reply["reading"] == "しんかんsrん"
    assert marked["新幹線"] == (True, "しんかんせん") and len(marked) < 5
    assert reply["segments"][0]["corrections"]["新幹線"] == "しんかんせん"
    assert post(api, "convert/batch", texts=["sinkansrn"], typos=True, **options)["results"] == [
        reply
    ]
    assert "correction" not in str(post(api, "convert", text="sinkansrn", **options))


def test_a_segment_is_resized_and_a_choice_is_fixed(api):
    options = {"segments": True, "segment_candidates": 2, "boundaries": [8]}
    options["fixed"] = [{"start": 0, "end": 3, "text": "京"}]
    single = post(api, "convert", text="きょうはいしゃにいく", **options)
    assert [segment["reading"] for segment in single["segments"]] == [
        "きょう",
        "はいしゃに",
        "いく",
    ]
    assert all(len(segment["candidates"]) <= 4 for segment in single["segments"])
    assert all(candidate["text"].startswith("京") for candidate in single["candidates"])
    batch = post(api, "convert/batch", texts=["きょうはいしゃにいく"], **options)
    assert batch["results"] == [single]


def test_a_choice_outside_the_reading_is_refused(api):
    body = {"texts": ["ねこがいる", "ねこ"], "fixed": [{"start": 3, "end": 5, "text": "居る"}]}
    refused(api.post("/v1/convert/batch", json=body), 422, "texts[1]")


def test_a_short_reading_gets_the_rewriters_candidates(api):
    reply = post(api, "convert", text="ろっぴき")
    assert {"六匹", "6匹"} <= {candidate["text"] for candidate in reply["candidates"]}


@pytest.mark.parametrize("route", ["convert", "predict", "reconvert"])
def test_a_lone_surrogate_or_an_endless_text_is_refused(api, route):
    headers = {"content-type": "application/json"}
    cut = api.post(f"/v1/{route}", content=rb'{"text": "\ud83d"}', headers=headers)
    assert cut.is_client_error
    refused(api.post(f"/v1/{route}", json={"text": "あ" * 4_001}), 422, "NAJIMI_MAX_READING_LENGTH")


def test_prediction_takes_kana_or_romaji(api):
    reply = post(api, "predict", text="とうき", n_best=3)
    assert {"text": "東京", "reading": "とうきょう"} in reply["candidates"]
    assert len(reply["candidates"]) == 3
    assert "東京" in predicted(api, "touky", input="romaji")


def test_prediction_follows_the_version(api, version):
    assert "責了" in predicted(api, "せきり", model=version)[:3]
    assert "責了" not in predicted(api, "せきり", model="base")


def test_prediction_knows_only_its_own_users_history(api):
    post(api, "users/typist/feedback", reading="げらのもどしはあした", text="ゲラの戻しは明日")
    assert predicted(api, "げらの", user="typist")[0] == "ゲラの戻しは明日"
    assert "ゲラの戻しは明日" not in predicted(api, "げらの", user="stranger")


def test_reconversion_leads_back_to_the_text(api):
    reply = post(api, "reconvert", text="駅まで歩きます")
    assert reply["reading"] == "えきまであるきます"
    assert "".join(word["surface"] for word in reply["words"]) == api.first(reply["reading"])


def test_reconversion_reads_by_the_users_dictionary_and_then_the_teams(api):
    shared = post(api, "dictionary", reading="ぽよのすけ", surface="歩余之助")
    post(api, "users/reader/dictionary", reading="ほよすけ", surface="歩余之助")
    readings = [post(api, "reconvert", text="歩余之助", user=user) for user in ("reader", None)]
    ok(api.delete(f"/v1/dictionary/{shared['id']}"))
    assert [reply["reading"] for reply in readings] == ["ほよすけ", "ぽよのすけ"]


@pytest.mark.parametrize(
    ("text", "readings"),
    [
        ("あすははれ", ["あすは", "はれ"]),
        ("あす,ははれ", ["あす", "ははれ"]),
        ("あすははれ,", ["あすははれ"]),
        (",ｶﾞｯｺｳへ,,あすははれ", ["がっこうへ", "あすははれ"]),
        ("", []),
        (",", []),
    ],
)
def test_transliterate_cuts_as_google_does(api, text, readings):
    pairs = api.read("/transliterate", langpair="ja-Hira|ja", text=text, _="1")
    assert [reading for reading, _ in pairs] == readings
    assert all(1 <= len(candidates) <= 7 for _, candidates in pairs)


def test_transliterate_takes_a_raw_bar_and_comma(api):
    url = f"{api.base_url}/transliterate?langpair=ja-Hira|ja&text=%E3%81%AD,%E3%81%93"
    with build_opener(ProxyHandler({})).open(url) as reply:
        assert reply.read() == api.get("/transliterate", params={"text": "ね,こ"}).content


def test_transliterate_takes_a_version_and_refuses_what_it_cannot_read(api, version):
    pairs = api.read("/transliterate", text=READING, model=version)
    assert "".join(candidates[0] for _, candidates in pairs) == ADAPTED
    refused(api.get("/transliterate?text=a&langpair=en|hi"), 422, "ja-Hira|ja")
    refused(api.get("/transliterate?text=%82%CB%82%B1"), 422, "UTF-8")
    refused(api.get("/transliterate?text=a&jsonp=show"), 403, "key")


@pytest.fixture(scope="module")
def skkserv(api):
    """Beside the API, on its data: it follows the alias `skk`, for the user `skk`."""
    ok(api.put("/v1/aliases/skk", json={"model": "base"}))
    port = free_port()
    arguments = "skkserv", "--port", port, "--model", "skk", "--user", "skk"
    with najimi(api.data_dir.parent, *arguments, **api.settings) as process:

        def is_listening():
            assert process.poll() is None, "The server has exited."
            with socket.socket() as probe:
                return probe.connect_ex(("127.0.0.1", port)) == 0

        wait_for(is_listening)
        yield port


def look_up(port, key):
    with socket.create_connection(("127.0.0.1", port), 30) as connection:
        connection.sendall(f"1{key} 0".encode("euc_jp"))
        with connection.makefile("rb") as replies:
            return replies.read().decode("euc_jp")


@pytest.mark.parametrize(
    ("keys", "shown"),
    [("N i h o n g o SPC", "▼日本語"), ("K a K u", "▼書く")],
)
def test_libskk_types_with_the_server(skkserv, tmp_path, keys, shown):
    require("skk")
    # Its own dictionary would mask the server, and an empty one crashes it on okurigana.
    (tmp_path / "tiny").write_text(TINY_DICTIONARY, "euc_jp")
    command = ["skk", "-f", tmp_path / "tiny", "-s", f"127.0.0.1:{skkserv}"]
    environment = os.environ | {"HOME": str(tmp_path), "LC_ALL": "C.UTF-8"}
    typed = subprocess.run(
        command, input=f"{keys}\n".encode(), capture_output=True, timeout=60, env=environment
    )
    assert f'"preedit": "{shown}"' in typed.stdout.decode()


def test_skkserv_follows_its_alias_and_its_user_without_a_restart(api, skkserv, version):
    assert not look_up(skkserv, "さいこうを").startswith("1/再校を/")
    ok(api.put("/v1/aliases/skk", json={"model": version, "force": True}))
    assert look_up(skkserv, "さいこうを").startswith("1/再校を/")
    assert look_up(skkserv, "ぬぬぬぬぬ") == "4ぬぬぬぬぬ \n"
    post(api, "users/skk/dictionary", reading="ぬぬぬぬぬ", surface="歩知")
    assert look_up(skkserv, "ぬぬぬぬぬ").startswith("1/歩知/")


def test_a_stalled_or_foreign_client_holds_up_nobody(skkserv):
    with (
        socket.create_connection(("127.0.0.1", skkserv), 30) as stalled,
        socket.create_connection(("127.0.0.1", skkserv), 30) as foreign,
        ThreadPoolExecutor(4) as pool,
    ):
        stalled.sendall(b"1\xa4")
        foreign.sendall(b"GET / HTTP/1.1\r\n\r\n")
        assert foreign.recv(1) == b""
        replies = set(pool.map(look_up, [skkserv] * 8, ["ねこ"] * 8))
    assert len(replies) == 1 and "/猫/" in replies.pop()


@pytest.mark.parametrize(
    ("model", "mention"), [("missing", "'missing'"), ("base", "Cannot listen")]
)
def test_skkserv_says_why_it_cannot_start(api, skkserv, model, mention):
    arguments = "skkserv", "--port", skkserv, "--model", model
    assert mention in finished(api.data_dir.parent, *arguments, status=1, **api.settings)
