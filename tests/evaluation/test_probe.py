import re

from najimi.evaluation.probe import probe
from najimi.text.kana import has_kanji, normalise_reading, to_hiragana

KANJI_RUN = re.compile("[々一-鿿]+")


def test_the_probe_holds_hundreds_of_distinct_sentences():
    sentences = probe()
    assert len({sentence.reading for sentence in sentences}) == len(sentences) >= 320


def test_every_accepted_spelling_fits_its_reading():
    for sentence in probe():
        assert sentence.reading == normalise_reading(sentence.reading)
        assert not has_kanji(sentence.reading)
        assert len(set(sentence.answers)) == len(sentence.answers)
        for answer in sentence.answers:
            pattern = ".+".join(map(re.escape, KANJI_RUN.split(to_hiragana(answer))))
            assert re.fullmatch(pattern, sentence.reading), answer
