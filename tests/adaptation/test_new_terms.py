import pytest

from najimi.adaptation.advice import advise
from najimi.adaptation.new_terms import Rereading, new_terms
from najimi.conversion.analysis.readings import with_reading
from najimi.errors import InputError
from najimi.text.sentence import Sentence, Word
from tests.office_text import sentences


def plain(*texts):
    return [with_reading(Sentence(None, text)) for text in texts]


def test_doubtful_readings_come_first_and_known_words_not_at_all(base):
    text = plain(
        "再校を送る。", "再校が出た。", "再校は明日です。", "港務局に電話する。", "3日前に来た。"
    )
    guessed, wrong = new_terms(text, base)
    assert (guessed.surface, guessed.doubt, guessed.example) == ("港務局", "guessed", text[3].text)
    assert (wrong.surface, wrong.reading, wrong.count, wrong.base) == (
        "再校",
        "さいこう",
        3,
        "最高",
    )


@pytest.mark.parametrize(
    ("sentence", "term", "reading", "expected"),
    [
        (*plain("上村さんと上村部長"), "上村", "かみむら", "かみむらさんとかみむらぶちょう"),
        (*plain("東京都と京都"), "京都", "ミヤコ", "とうきょうととみやこ"),
        (*plain("ﾃﾞｰﾀは上村へ"), "上村", "kamimura", "でーたはかみむらへ"),
        (
            Sentence("あしたうえむらがくる", "明日上村が来る"),
            "上村",
            "かみむら",
            "あしたかみむらがくる",
        ),
    ],
)
def test_a_reading_reaches_the_term_wherever_it_is_a_word(sentence, term, reading, expected):
    revised = Rereading({term: reading}).of(sentence)
    assert (revised.reading, revised.text) == (expected, sentence.text)


def test_text_that_came_cut_into_words_keeps_words_that_spell_it():
    words = Word("みなと", "港"), Word("む", "務"), Word("へ", "へ")
    revised = Rereading({"港務": "こうむ"}).of(Sentence("みなとむへ", "港務へ", words=words))
    assert (revised.reading, revised.words) == ("こうむへ", (Word("こうむ", "港務"), words[2]))


def test_a_term_that_no_sentence_has_is_refused():
    rereading = Rereading({"京都": "みやこ"})
    rereading.of(*plain("東京都へ行く。"))
    with pytest.raises(InputError, match="京都"):
        rereading.require_all_found()


def test_advice_follows_the_size_and_the_errors_that_recur(base):
    def verdicts(texts, **more):
        return [each.verdict for each in advise("c", plain(*texts), base, **more)]

    assert verdicts(sentences(0, 20) * 50, troubled_files=1) == ["too_small", "files_lost"]
    assert verdicts(sentences(0, 200)) == ["worth_training"]
    readings = (each.reading for each in plain(*sentences(0, 300)))
    known = [Sentence(kana, base.texts(kana, second_pass=False)[0]) for kana in readings]
    assert [each.verdict for each in advise("c", known, base)] == ["little_to_gain"]
