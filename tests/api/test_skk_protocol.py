import re
import subprocess

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from app.api.skk.keys import candidates_for
from app.api.skk.protocol import MAX_KEY_BYTES, Conversation, Encodings
from najimi.errors import InputError, NajimiError
from tests.service.harness import require

REPLY = re.compile(rb"1(/[^/\n]+)+/\n|4[^ \n]* \n|najimi\.1 |najimi:127\.0\.0\.1: ")


def talk(converter, *encodings):
    return Conversation(lambda: converter, Encodings(*encodings), "127.0.0.1")


def ask(converter, request, codec="utf-8", *encodings):
    [reply] = talk(converter, *encodings).receive(request.encode(codec))
    return reply.decode(codec)


@pytest.mark.parametrize(
    ("key", "expected"),
    [
        ("きかん", "期間 機関 器官"),
        ("かk", "書 欠"),
        ("かt", "買 勝"),
        ("みt", "見 満"),
        ("よn", "読 呼"),
        ("うつくs", "美"),
        ("あきr", "明 呆"),
        ("ちょう>", "超"),
        (">てき", "的"),
        ("#ひき", "#0匹 #3匹"),
        ("ろっぴき", "六匹 6匹"),
        ("う゛ぃざ", "ヴィザ"),
        ("きかいがくしゅう", "機械学習"),
    ],
)
def test_a_key_gets_its_words_or_stems(base, key, expected):
    assert set(expected.split()) <= set(candidates_for(base, key)[:12])


def test_a_noun_and_its_particle_are_no_stem(base):
    assert "蚊" not in candidates_for(base, "かn")


@pytest.mark.parametrize("key", ["ぬぬぬぬぬ", "zzzz", "かq", ""])
def test_an_unknown_key_is_not_found_so_that_it_can_be_registered(base, key):
    assert ask(base, f"1{key} ") == f"4{key} \n"


@pytest.mark.parametrize("codec", ["utf-8", "euc_jp"])
def test_the_encoding_is_detected(base, codec):
    assert ask(base, "1にほんご ", codec).startswith("1/日本語/")
    assert "/とうきょう/" in ask(base, "4とうき ", codec)


def test_each_direction_has_its_encoding(base):
    [reply] = talk(base, "euc-jp", "utf-8").receive("1にほんご ".encode("euc_jp"))
    assert reply.decode().startswith("1/日本語/")
    with pytest.raises(InputError, match="euc-jp"):
        Encodings("sjis").checked()


def test_what_an_encoding_cannot_hold_is_left_out(personal):
    user = personal(words=[("ぽちぽ", "𠮟知"), ("ぽちぽ", "歩知")])
    assert "/𠮟知/" in ask(user, "1ぽちぽ ")
    assert "/𠮟知/" in ask(user, "1ぽちぽ ", "euc_jis_2004", "euc-jis-2004")
    words = ask(user, "1ぽちぽ ", "euc_jp").split("/")
    assert "歩知" in words and not {"知", "?知"} & set(words)
    assert "/う゛ぁいおりん/" in ask(user, "4う゛ぁいお ", "euc_jp")


@pytest.mark.parametrize(
    ("key", "rare"), [("とうしょうへい", "鄧小平"), ("もりおうがい", "森鷗外")]
)
def test_under_auto_a_reply_reads_alike_in_both_eucs(personal, key, rare):
    """As the system's iconv reads it: Python's EUC-JIS-2004 also accepts JIS X 0212."""
    require("iconv")

    def read(encoding, *setting):
        [reply] = talk(user, *setting).receive(f"1{key} ".encode("euc_jp"))
        command = ["iconv", "-f", encoding, "-t", "UTF-8"]
        return subprocess.run(command, input=reply, capture_output=True, check=True).stdout.decode()

    user = personal(words=[(key, rare), (key, "並")])
    assert "/並/" in read("EUC-JISX0213") == read("EUC-JP")
    assert rare in read("EUC-JP", "euc-jp", "euc-jp")
    assert rare in read("EUC-JISX0213", "euc-jis-2004", "euc-jis-2004")


def test_a_key_that_only_euc_jis_2004_can_hold_is_answered_in_it(base):
    assert "/ヴィザ/" in ask(base, "1ゔぃざ ", "euc_jis_2004")


def test_a_slash_or_semicolon_is_escaped(personal):
    user = personal(words=[("あんどおあ", "and/or;")])
    assert '/(concat "and\\057or\\073")/' in ask(user, "1あんどおあ ")


def test_a_reply_fits_the_clients_buffer(personal):
    user = personal(words=[("ぽち", f"{n}" + "歩" * 40) for n in range(60)])
    assert 3_900 < len(ask(user, "1ぽち ").encode()) < 4_096


def test_requests_need_no_newline_and_zero_closes(base):
    conversation = talk(base)
    replies = list(conversation.receive("2 \r\n31ねこ 01いぬ ".encode()))
    assert replies[:2] == [b"najimi.1 ", b"najimi:127.0.0.1: "]
    assert len(replies) == 3 and "/猫/" in replies[2].decode()
    assert conversation.closed


def test_an_endless_key_takes_no_memory_and_spoils_no_later_one(base):
    conversation = talk(base)
    for chunk in [b"1", *[b"a" * 4_096] * 50]:
        assert not list(conversation.receive(chunk))
        assert len(conversation._pending) <= MAX_KEY_BYTES + 2
    refusal, reply = conversation.receive(" 1ねこ ".encode())
    assert refusal == b"4 \n" and "/猫/" in reply.decode()


def test_a_version_that_has_gone_finds_nothing(caplog):
    def gone():
        raise NajimiError("There is no version 'old'.")

    conversation = Conversation(gone, Encodings(), "127.0.0.1")
    assert list(conversation.receive(b"1a ")) == [b"4a \n"]
    assert "no version" in caplog.text


keys = st.text("あかしんっーゔ゛カｶ#>/;7kz(🐈\x00", max_size=6)
fragments = st.one_of(
    st.builds("{}{} ".format, st.sampled_from("14"), keys).map(str.encode),
    st.builds("1{} ".format, keys).map(lambda request: request.encode("euc_jp", "ignore")),
    st.binary(max_size=8).map(b"1%s ".__mod__),
    st.sampled_from([b"2", b"3", b"\r\n", b"1\xa4", b"4" + b"\xa4\xa2" * 300 + b" "]),
    st.binary(max_size=3),
)


@settings(max_examples=120, derandomize=True, deadline=None)
@given(st.lists(fragments, max_size=5).map(b"".join), st.integers(1, 9))
def test_any_bytes_get_well_formed_replies_however_they_arrive(base, stream, size):
    replies = list(talk(base).receive(stream))
    assert all(REPLY.fullmatch(reply) and len(reply) < 4_096 for reply in replies)
    conversation = talk(base)
    chunks = (stream[at : at + size] for at in range(0, len(stream), size))
    assert [reply for chunk in chunks for reply in conversation.receive(chunk)] == replies
