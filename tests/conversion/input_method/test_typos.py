import random
from itertools import accumulate

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.slips import KINDS, keys_for, slipped
from najimi.conversion.converter import make_query
from najimi.conversion.dictionary.lexicon import entries_of
from najimi.conversion.hashing import look_up, string_keys
from najimi.conversion.input_method.choices import Choice
from najimi.conversion.input_method.composition import Options, compose
from najimi.conversion.input_method.typos import screening
from najimi.conversion.input_method.typos.slips import slip_table
from najimi.conversion.search.decoder import best_paths, kept
from najimi.text.romaji import romaji_to_kana

PHRASES = [
    "あしたのかいぎにしゅっせきします",
    "しりょうをおくってください",
    "こんやはあめがふるそうです",
    "しんようできるみせをさがす",
    "ちょっとこーひーをのみたい",
    "でんしゃがおくれています",
]


def typed(converter, text, n_best=5, **options):
    return compose(converter, text, Options(n_best, typos=True, **options))


def corrections(converter, text, **options):
    found = typed(converter, text, **options).candidates
    return {candidate.text: candidate.reading for candidate in found if candidate.correction}


@pytest.mark.parametrize(
    ("keys", "text", "reading"),
    [
        ("konnitiha", "こんにちは", "こんにちは"),
        ("kinyoubi", "金曜日", "きんようび"),
        ("yorosikuonegaisimsu", "よろしくお願いします", "よろしくおねがいします"),
        ("otukaresamadeus", "お疲れ様です", "おつかれさまです"),
        ("kakuninsimasiya", "確認しました", "かくにんしました"),
        ("zeninsanka", "全員参加", "ぜんいんさんか"),
        ("kaiggisitu", "会議室", "かいぎしつ"),
        ("shinkansrn", "新幹線", "しんかんせん"),
        ("mousiwkearimasen", "申し訳ありません", "もうしわけありません"),
        ("dennwabagnou", "電話番号", "でんわばんごう"),
    ],
)
def test_a_slip_also_offers_what_was_meant(base, keys, text, reading):
    assert corrections(base, keys, input="romaji")[text] == reading
    # A client that turns keys into kana itself gets the same, and so do segments.
    composition = typed(base, romaji_to_kana(keys), segments=5)
    assert text in [candidate.text for candidate in composition.candidates]
    assert any(meant in text for s in composition.segments for meant in s.corrections)


@pytest.mark.parametrize("kind", KINDS)
def test_most_seeded_slips_of_each_kind_are_corrected(base, kind):
    rng, hits = random.Random(0), []
    for reading in PHRASES * 5:
        if keys := slipped(keys_for(reading, rng), kind, rng):
            hits.append(reading in corrections(base, keys, input="romaji").values())
    assert len(hits) >= 10 and np.mean(hits) >= 0.7


@pytest.mark.parametrize(
    "reading", [*PHRASES, "pdfをおくる", "3kgのこめ", "Tしゃつをかう", "iphoneでみる", "🐈", ""]
)
def test_clean_input_keeps_its_first_candidate(base, reading):
    first = typed(base, reading).candidates[0]
    assert (first.text, first.correction) == (base.texts(reading)[0], False)


def test_nothing_is_corrected_unless_asked(base):
    found = compose(base, "おねがいしmす", Options(segments=5))
    assert "m" in found.candidates[0].text
    assert not any(candidate.correction for candidate in found.candidates)
    assert not any(segment.corrections for segment in found.segments)


def test_a_certain_correction_leads_and_what_was_typed_follows(base):
    composition = typed(base, "かいぎがありmす", segments=5)
    first, second, *_ = composition.candidates
    assert (first.text, first.correction) == ("会議があります", True)
    assert "m" in second.text and not second.correction
    assert composition.reading == "かいぎがありmす"
    reading, listed = last = composition.segments[-1]
    assert reading == "ありmす" and reading in listed and reading not in last.corrections
    assert last.corrections[listed[0]] == "あります"


def test_several_slips_that_leave_letters_are_all_corrected(base):
    first = typed(base, "かいぎがありmすのでよろしくおねがいしmす").candidates[0]
    assert first.reading == "かいぎがありますのでよろしくおねがいします"


def test_offsets_count_the_reading_as_typed(base):
    reading = "でんわばんっごうをかく"  # The correction is one character shorter.
    composition = typed(base, reading, segments=3, fixed=[Choice(9, 11, "描く")])
    assert all(candidate.text.endswith("描く") for candidate in composition.candidates)
    assert "電話番号を描く" in [candidate.text for candidate in composition.candidates]
    resized = typed(base, reading, segments=3, boundaries=[8])
    assert resized.segments[0].reading == reading[:8]


def test_a_fixed_choice_is_not_corrected(base):
    assert not corrections(base, "ありmす", fixed=[Choice(0, 4, "有mス")])


def test_what_a_user_means_is_not_corrected(base, personal):
    assert typed(base, "よろしk").candidates[0].correction
    for user in (
        personal(words=[("よろしk", "宜敷", "短縮よみ")]),
        personal(words=[("よろしk", "宜敷")]),
        personal(picks=[("よろしk", "宜敷")]),
    ):
        assert typed(user, "よろしk").candidates[0].text == "宜敷"


def test_a_slip_is_corrected_to_a_users_word_and_never_to_a_suppressed_one(base, personal):
    user = personal(words=[("ぽちぶくろう", "歩知梟"), ("きんようび", "金曜日", "抑制単語")])
    assert "歩知梟" in corrections(user, "ぽちぶkろう")
    assert "金曜日" not in corrections(user, "きにょうび")


def test_the_table_has_each_spelling_of_a_syllable():
    def meant(kana):
        return {entry.surface for entry in entries_of(slip_table(), kana)}

    assert "し" in meant("すい") & meant("sじ") & meant("sh") & meant("っし")
    assert "し" not in meant("ぱ")
    assert np.diff(slip_table().words["surface"]).max() <= screening.LONGEST_MEANT


def usual_cost(scorer, reading):
    """The screening's estimate for a reading, with dictionary words alone."""
    lexicon, costs = scorer.tables.dictionary, [0]
    for end in range(1, len(reading) + 1):
        ways = [costs[-1] + screening.UNKNOWN_KANA]
        slots = look_up(lexicon.prefixes, string_keys([reading[at:end] for at in range(end)]))
        for start, slot in enumerate(slots):
            if slot >= 0 and (first := lexicon.prefixes["word"][slot]) >= 0:
                words = slice(first, first + lexicon.words["homophones"][first])
                ways.append(costs[start] + max(0, int(scorer.layer.estimates[words].min())))
        costs.append(min(ways))
    return costs[-1]


@pytest.mark.parametrize("reading", ["こんいちは", "きにょうびにいく", "あえていおおう"])
def test_screening_agrees_with_estimating_each_reading_afresh(base, reading):
    scorer = base.scorer._replace(tables=base.scorer.tables._replace(added=base.scorer.user_words))
    best = kept(best_paths(base.scorer, make_query(reading), 1))
    # A path that pays just over the usual everywhere, so that all is screened and nothing added.
    steps, found, rate = best.steps.copy(), best.found.copy(), screening.USUAL_COST + 1
    steps["total"], found["total"] = rate * steps["end"], rate * len(reading)
    even, unsettled = best._replace(steps=steps, found=found), np.zeros(len(reading), bool)
    suspects = screening.suspects_in(scorer, reading, even, unsettled, 20, -20)
    assert len(suspects) == 20
    for start, end, meant, cost, gain in suspects:
        other = usual_cost(scorer, reading[:start] + meant + reading[end:])
        assert gain == pytest.approx((usual_cost(scorer, reading) - other) / 500 - cost, abs=0.01)


PIECES = str.split(
    "あり mす きにょうび こんいちは かいぎ を は s ky っ ん ー 、 3 A 🐈 でうs えーあい"
)


@settings(max_examples=60, derandomize=True, deadline=None, database=None)
@given(st.lists(st.sampled_from(PIECES), min_size=1, max_size=6).map("".join), st.data())
def test_any_reading_keeps_the_promises_of_a_conversion(base, reading, data):
    cut = data.draw(st.integers(0, len(reading)))
    settled = data.draw(
        st.sampled_from([{}, {"boundaries": [cut]}, {"fixed": [Choice(0, cut, "字")]}])
    )
    options = settled if cut else {}
    _, candidates, segments = typed(base, reading, segments=3, **options)
    texts, scores = [c.text for c in candidates], [c.score for c in candidates]
    assert len(set(texts)) == len(texts) <= 5 and scores == sorted(scores, reverse=True)
    assert typed(base, reading, 1, **options).candidates[0].text == texts[0]
    for candidate in candidates:
        assert "".join(word.reading for word in candidate.words) == candidate.reading
        assert candidate.correction == (candidate.reading != reading)
    assert "".join(segment.reading for segment in segments) == reading
    assert all(s.reading and set(s.corrections) <= set(s.candidates) for s in segments)
    assert "".join(segment.candidates[0] for segment in segments) == texts[0]
    meant = (s.corrections.get(s.candidates[0], s.reading) for s in segments)
    assert "".join(meant) == candidates[0].reading
    assert not options or cut in accumulate(len(segment.reading) for segment in segments)
