from itertools import accumulate, product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from najimi.conversion.input_method.choices import Choice
from najimi.conversion.input_method.composition import Options, compose
from najimi.conversion.input_method.reconversion import reconvert
from najimi.conversion.reranking.ranker import POOL
from najimi.errors import InputError
from najimi.text.dictionaries import make_entry
from najimi.text.kana import to_katakana

quick = settings(max_examples=60, derandomize=True, deadline=None)
PIECES = str.split("きょう は あめ を さん ぼん 3 pdf 、 。 「 」 ー っ ん 🐈 漢 ＡＢ して いる お")
readings = st.lists(st.sampled_from([*PIECES, " "]), max_size=8).map("".join)


def cut(converter, reading, **options):
    return [s.reading for s in compose(converter, reading, Options(segments=1, **options)).segments]


def listed(converter, reading, limit=30, **options):
    composition = compose(converter, reading, Options(segments=limit, **options))
    return [segment.candidates for segment in composition.segments]


def texts(converter, reading, **options):
    return [c.text for c in compose(converter, reading, Options(**options)).candidates]


def assert_sound(composition):
    candidates, segments = composition.candidates, composition.segments
    scores = [candidate.score for candidate in candidates]
    assert scores == sorted(scores, reverse=True)
    assert len({candidate.text for candidate in candidates}) == len(candidates)
    for candidate in candidates:
        assert "".join(word.reading for word in candidate.words) == composition.reading
        assert "".join(word.surface for word in candidate.words) == candidate.text
    assert "".join(segment.reading for segment in segments) == composition.reading
    assert "".join(segment.candidates[0] for segment in segments) == candidates[0].text
    for reading, offered in segments:
        assert {reading, to_katakana(reading)} <= set(offered)
        assert len(set(offered)) == len(offered)


@pytest.mark.parametrize(
    "bunsetsu",
    [
        "わたしは がっこうへ いきました",
        "まいにち べんきょうしています",
        "たなかさんが おちゃを のむ",
        "えんぴつを さんぼん かった",
        "そらに くもは ない",
        "かれは 「はい」と こたえた。 そして わらった",
        "read-meを ひらく",
    ],
)
def test_a_sentence_is_cut_into_bunsetsu(base, bunsetsu):
    assert cut(base, bunsetsu.replace(" ", "")) == bunsetsu.split()


def test_a_segment_is_ranked_by_its_neighbours(base):
    def prefers(reading, better, worse):
        offered = listed(base, reading)[0]
        return offered.index(better) < offered.index(worse)

    assert prefers("はしをわたる", "橋を", "箸を")
    assert prefers("はしでたべる", "箸で", "橋で")


def test_every_homophone_can_be_reached(base):
    assert len([text for text in listed(base, "こうを", 500)[0] if len(text) == 2]) > 100


def test_stretching_and_shrinking_a_segment(base):
    assert cut(base, "きょうはいしゃにいく", boundaries=[3, 8]) == ["きょう", "はいしゃに", "いく"]
    assert cut(base, "きょうはいしゃにいく", boundaries=[3])[0] == "きょう"
    assert cut(base, "きょうはいしゃにいく", boundaries=[4]) == ["きょうは", "いしゃに", "いく"]
    assert cut(base, "きょうはいしゃにいく", boundaries=[10, 8]) == ["きょうはいしゃに", "いく"]


def test_a_fixed_choice_is_kept_in_every_candidate(base):
    found = texts(base, "おちゃをいれる", fixed=[Choice(0, 4, "御茶を")])
    assert "御茶を入れる" in found
    assert all(text.startswith("御茶を") for text in found)


def test_a_fixed_choice_is_context_on_both_sides(base):
    assert texts(base, "あめがふる", fixed=[Choice(0, 3, "雨が")])[0] == "雨が降る"
    assert texts(base, "くびをふる", fixed=[Choice(0, 3, "首を")])[0] == "首を振る"
    assert texts(base, "かみをすく", fixed=[Choice(3, 5, "漉く")])[0] == "紙を漉く"
    assert texts(base, "かみをすく", fixed=[Choice(3, 5, "梳く")])[0] == "髪を梳く"


def test_fixing_the_best_choice_changes_no_score(base):
    [free] = compose(base, "あすははれ", Options(1)).candidates
    [fixed] = compose(base, "あすははれ", Options(1, fixed=[Choice(0, 3, "明日は")])).candidates
    assert (fixed.text, fixed.score, fixed.base_score) == (free.text, free.score, free.base_score)


def test_stretches_around_a_choice_are_mixed_best_first(base):
    reading, middle = "きかんとこうえん", Choice(3, 4, "と")
    found = compose(base, reading, Options(20, fixed=[middle])).candidates
    score = {tuple(candidate.text.split("と")): candidate.score for candidate in found}
    (left, right), best = next(iter(score.items()))
    assert len({a for a, _ in score}) > 1 and len({b for _, b in score}) > 1
    for a, b in product(*map(set, zip(*score, strict=True))):
        mixed = score[a, right] + score[left, b] - best
        assert score.get((a, b), min(mixed, found[-1].score)) == pytest.approx(mixed)


@pytest.mark.parametrize(
    ("options", "mention"),
    [
        ({"fixed": [Choice(2, 9, "猫")]}, "from 0 to 7"),
        ({"fixed": [Choice(1, 1, "猫")]}, "covers no part"),
        ({"fixed": [Choice(0, 2, "猫"), Choice(1, 2, "子")]}, "offset 1"),
        ({"fixed": [Choice(0, 2, "")]}, "empty"),
        ({"fixed": [Choice(0, 2, "猫")], "boundaries": [1]}, "inside the fixed choice"),
        ({"boundaries": [8]}, "outside the reading"),
        ({"boundaries": [3]}, "inside an emoji"),
        ({"boundaries": [4]}, "inside an emoji"),
    ],
)
def test_bad_offsets_are_refused(base, options, mention):
    with pytest.raises(InputError, match=mention):
        compose(base, "ねこ🐈\u200d⬛すき", Options(**options))


def test_romaji_is_converted_as_its_kana(base):
    composition = compose(base, "kittewokau", Options(input="romaji"))
    assert (composition.reading, composition.candidates[0].text) == ("きってをかう", "切手を買う")


def test_rewriters_follow_the_best_or_wait_for_likelier_words(base):
    assert listed(base, "pdfをひらく")[0][:2] == ["pdfを", "PDFを"]
    today = listed(base, "きょう")[0]
    dates = [rank for rank, text in enumerate(today) if text[0].isdigit()]
    assert len(dates) > 2 and min(dates) == 5


def test_suppressed_words_are_offered_nowhere(personal):
    banned = [("ろっぴき", "6匹"), ("きかん", "奇観"), ("きかん", "キカン")]
    user = personal(words=[(*word, "抑制単語") for word in banned])
    assert "６匹" not in texts(user, "ろっぴき") and "6匹" not in texts(user, "ろっぴき")
    assert (
        "六匹の" in listed(user, "ろっぴきの")[0] and "6匹の" not in listed(user, "ろっぴきの")[0]
    )
    assert not {"奇観", "キカン"} & set(listed(user, "きかん", 500)[0])


def test_a_reading_with_every_spelling_suppressed_stays_as_typed(personal):
    user = personal(words=[("ゖ", surface, "抑制単語") for surface in "ゖヶ"])
    assert listed(user, "ゖ")[0][0] == texts(user, "ゖ")[0]


def test_a_recalled_choice_leads_its_segments(personal):
    user = personal(picks=[("きしゃのきしゃ", "貴社の記者")])
    assert [offered[0] for offered in listed(user, "きしゃのきしゃ")] == ["貴社の", "記者"]


@quick
@given(readings, st.sampled_from(["lattice", "rescore"]), st.integers(1, 12))
def test_any_reading_gives_a_sound_reply_that_n_best_only_shortens(base, reading, mode, n_best):
    assert_sound(compose(base, reading, Options(n_best, mode=mode, segments=n_best)))
    longer = texts(base, reading, n_best=POOL, mode=mode)
    assert texts(base, reading, n_best=30, mode=mode)[0] == longer[0]
    assert texts(base, reading, n_best=n_best, mode=mode) == longer[:n_best]


@quick
@given(st.lists(st.tuples(readings.filter(bool), st.sampled_from(["", "|", "字", "ｶﾞ", "a b"]))))
def test_any_boundaries_and_choices_are_kept(base, parts):
    ends = list(accumulate(len(reading) for reading, _ in parts))
    spans = [
        (end - len(reading), end, ask) for (reading, ask), end in zip(parts, ends, strict=True)
    ]
    fixed = [Choice(*span) for span in spans if span[2] not in ("", "|")]
    boundaries = [end for _, end, ask in spans if ask == "|"]
    options = Options(5, segments=3, boundaries=boundaries, fixed=fixed)
    composition = compose(base, "".join(reading for reading, _ in parts), options)
    assert_sound(composition)
    cuts = [0, *accumulate(len(segment.reading) for segment in composition.segments)]
    assert set(boundaries) <= set(cuts)
    for start, end, text in fixed:
        assert cuts[cuts.index(start) + 1] == end
        assert composition.segments[cuts.index(start)].candidates[0] == text


def test_reconversion_gives_the_reading_and_the_words():
    reading, words = reconvert("私は東京でＰＤＦを読む🐈\u200d⬛")
    assert reading == "わたしはとうきょうでＰＤＦをよむ🐈\u200d⬛"
    assert {("とうきょう", "東京"), ("ＰＤＦ", "ＰＤＦ")} <= set(words)


@pytest.mark.parametrize(
    ("text", "reading"),
    [
        ("歩知と歩知の家", "ぽちとぽちのいえ"),
        ("お愚々った", "おぐぐった"),
        ("Najimiで書く", "なじみでかく"),
        ("散歩知ってる", "さんぽしってる"),
        ("東の空", "ひがしのそら"),
        ("お疲れ様です", "おつかれさまです"),
        ("東京へ", "とうきょうへ"),
    ],
)
def test_reconversion_reads_added_words_but_not_abbreviations_or_parts(text, reading):
    added = [("ほち", "歩知"), ("ぽち", "歩知"), ("ぐぐる", "愚々る", "動詞ラ行五段")]
    added += [("なじみ", "Najimi"), ("あずま", "東", "姓"), ("おつ", "お疲れ様です")]
    found = reconvert(text, [make_entry(*e) for e in (*added, ("と", "東京", "短縮よみ"))])
    assert (found.reading, "".join(word.surface for word in found.words)) == (reading, text)


@quick
@given(st.text("今日は雨カタナ３3aＺ、。 　\n〜～🐈𠮟①", max_size=12))
def test_reconverted_words_spell_the_text(base, text):
    reading, words = reconvert(text)
    assert "".join(word.surface for word in words) == text
    assert compose(base, reading, Options(1)).reading == reading
