"""A suppressed word appears in no list that leaves the engine, whichever source offers it."""

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from app.api.skk.keys import candidates_for
from najimi.adaptation.online import Choice, Profile, make_update
from najimi.conversion.input_method.composition import compose
from najimi.conversion.input_method.prediction import predict
from najimi.conversion.options import Options
from najimi.text.dictionaries import make_entry
from najimi.text.kana import to_narrow
from najimi.text.parts_of_speech import SUPPRESSED

# Between them they reach the search, each source, set phrases, a shortcut and what was learned.
READINGS = [
    *("きしゃが", "えーあい", "ろっぴき", "きょう", "やじるし", "ねこ", "おせわになっております"),
    *("かおもじ", "さいとうさん", "100-0013", "こんぴゅーたー", "しゅみれーしょん", "よしだ"),
]


def taught(base, *entries):
    profile = Profile()
    profile.add_words([make_entry("かおもじ", "(^^)", "顔文字"), *entries])
    profile.learn(make_update(base, Choice("さいとうさん", "齋藤さん", "", "斎藤さん")))
    return profile.converter(base)


def every_list(converter, reading):
    """Google's protocol gives the segments."""
    whole = compose(converter, reading, Options(30, segments=30, boundaries=[len(reading)]))
    divided = compose(converter, reading, Options(30, segments=30, typos=True))
    completed = predict(converter, reading[:-1], 20)
    return {
        "sentences": [found.text for found in divided.candidates if found.reading == reading],
        "one segment": whole.segments[0].candidates,
        "segments": [t for s in divided.segments if s.reading == reading for t in s.candidates],
        "predictions": [word.surface for word in completed if word.reading == reading],
        "SKK": candidates_for(converter, reading),
    }


@settings(max_examples=60, derandomize=True, deadline=None)
@given(reading=st.sampled_from(READINGS), data=st.data())
def test_a_suppressed_word_is_in_no_list(base, reading, data):
    lists = [texts for texts in every_list(taught(base), reading).values() if texts]
    text = data.draw(st.sampled_from(data.draw(st.sampled_from(lists))[:12]))
    assume(not (reading.isascii() and to_narrow(text) == reading))  # It has no other spelling.
    after = every_list(taught(base, make_entry(reading, text, SUPPRESSED)), reading)
    assert [name for name, texts in after.items() if text in texts] == []
    assert after["sentences"]


@pytest.mark.parametrize(
    ("word", "typed"),
    [(("えーあい", "AI"), "えーあいをつかう"), (("きしゃが", "記者が"), "きしゃがきた")],
)
def test_nor_inside_a_longer_input(base, word, typed):
    def offered(converter):
        found = compose(converter, typed, Options(30, segments=30))
        segments = [text for segment in found.segments for text in segment.candidates]
        return "\n".join([*(candidate.text for candidate in found.candidates), *segments])

    assert word[1] in offered(base)
    assert word[1] not in offered(taught(base, make_entry(*word, SUPPRESSED)))
