from pathlib import Path
from unittest.mock import patch

import pytest

from najimi.conversion.input_method.alternatives import homophones
from najimi.conversion.input_method.composition import Options, compose
from najimi.conversion.request import Request
from najimi.errors import InputError

TABLE = Path(__file__).with_name("faults.tsv").read_text("utf-8")
ROWS = [line.split("\t") for line in TABLE.splitlines() if not line.startswith("#")]


def texts(base, reading, n_best=10):
    return [candidate.text for candidate in compose(base, reading, Options(n_best)).candidates]


def segments(base, reading, limit=30):
    return compose(base, reading, Options(segments=limit)).segments


def first(base, reading, expected):
    assert texts(base, reading)[:1] == expected


def offers(base, reading, expected):
    assert set(expected) <= set(texts(base, reading))


def among_five(base, reading, expected):
    assert set(expected) <= set(texts(base, reading, 5))


def segment_reaches(base, reading, expected):
    listed = segments(base, reading, 500)
    assert any(set(expected) <= set(segment.candidates) for segment in listed)


def never_first(base, reading, signs):
    composition = compose(base, reading, Options(segments=30))
    firsts = [composition.candidates[0].text, *(s.candidates[0] for s in composition.segments)]
    assert not any(sign in text for sign in signs for text in firsts)


def not_offered(base, reading, parts):
    assert not any(part in text for part in parts for text in texts(base, reading))


def segment_offers(base, reading, expected):
    assert any(set(expected) <= set(segment.candidates) for segment in segments(base, reading))


def above_invented(base, reading, expected):
    ranked = compose(base, reading, Options(100)).candidates
    invented = next(rank for rank, candidate in enumerate(ranked) if len(candidate.words) > 1)
    assert set(expected) <= {candidate.text for candidate in ranked[:invented]}


def segment_lists_words_first(base, reading, invented):
    [(_, listed)] = segments(base, reading, 500)
    last_word = max(map(listed.index, homophones(base.request(reading, Options()), reading)))
    ranks = [listed.index(text) for text in invented if text in listed]
    assert ranks and min(ranks) > last_word


def same_as(base, reading, spellings):
    for spelling in spellings:
        assert texts(base, spelling) == texts(base, reading)
        assert segments(base, spelling) == segments(base, reading)


def keeps(base, reading, pieces):
    composition = compose(base, reading, Options(segments=5))
    for piece in pieces:
        assert any(piece in segment.reading for segment in composition.segments)
        for candidate in composition.candidates:
            assert any(piece in word.surface for word in candidate.words)


def refused(base, reading, code):
    with pytest.raises(InputError, match=f"U\\+{code[0]}"):
        compose(base, reading + chr(int(code[0], 16)), Options())


def linear(base, unit, times):
    """Counts the characters searched. The time of one search is for the benchmarks to measure."""

    def work(reading):
        searched = []

        def candidates(request, query, n_best, search=Request.candidates):
            searched.append(len(query.reading))
            return search(request, query, n_best)

        with patch.object(Request, "candidates", candidates):
            assert "".join(segment.reading for segment in segments(base, reading, 2)) == reading
        return sum(searched)

    reading = unit * int(times[0])
    assert work(reading * 10) <= 12 * work(reading)


@pytest.mark.parametrize(("kind", "check", "reading", "expected"), ROWS)
def test_a_known_fault_is_absent(base, kind, check, reading, expected):
    globals()[check](base, reading, expected.split(" "))
