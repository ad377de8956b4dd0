from dataclasses import replace

import pytest

import najimi
from najimi.adaptation.online import Choice, Profile, make_update
from najimi.adaptation.own_terms import own_terms
from najimi.adaptation.protection import supported
from najimi.conversion.input_method.prediction import predict
from najimi.conversion.model import Model
from najimi.conversion.personal_data.redaction import MASK
from najimi.conversion.personal_data.roster import Roster
from najimi.conversion.volunteering import volunteered
from najimi.evaluation.displacement import withholding
from najimi.evaluation.schema import Displaced, DisplacedExample
from najimi.export import read_export
from najimi.lm.kneser_ney import estimate
from najimi.lm.ngrams import LEVELS, unpack
from najimi.text.sentence import Sentence, Word
from tests.privacy.notes import IN_KANA, MARKED, NOTES, TERM, UNMARKED, WRITTEN_ONCE


def offered(version, word, roster=None, context=""):
    """Whether some beginning of its reading predicts it, or the terms export it."""
    roster = roster or Roster()
    beginnings = (word.reading[:end] for end in range(1, len(word.reading)))
    lists = (predict(version, each, 20, context=context, roster=roster) for each in beginnings)
    texts = [w.surface for some in (*lists, own_terms(version, roster=roster)) for w in some]
    return any(word.surface in text for text in texts)


@pytest.mark.parametrize("name", [*MARKED, IN_KANA], ids=lambda name: name.reading)
def test_a_marked_name_converts_but_is_never_volunteered(protected, kept, name):
    assert offered(kept, name)
    assert not offered(protected, name)
    assert protected.texts(f"{name.reading}さんがたいいんした") == [f"{name.surface}さんが退院した"]


def test_a_term_needs_three_distinct_sentences(protected, kept):
    copied = Word("ひみつけんさ", "緋蜜検査")
    assert offered(protected, TERM)
    for rare in (WRITTEN_ONCE, copied):
        assert offered(kept, rare, context="鷺坂玲奈さんは")
        assert not offered(protected, rare, context="鷺坂玲奈さんは")


def test_a_name_that_has_been_typed_stays_in_the_predictions(protected):
    name = MARKED[1]
    texts = [word.surface for word in predict(protected, f"{name.reading}さんはしんか")]
    assert texts[0].startswith(f"{name.surface}さんは心窩部")


def test_a_roster_protects_whether_it_came_before_the_training_or_after(train, protected):
    roster = Roster([UNMARKED.surface])
    assert offered(protected, UNMARKED)
    assert not offered(protected, UNMARKED, roster)
    assert not offered(train(roster=roster), UNMARKED)


@pytest.mark.parametrize("method", ["count_merge", "perceptron"])
def test_every_kind_of_layer_is_protected(train, method):
    assert not offered(train(method), MARKED[0])


def test_a_child_keeps_its_parents_protection_whatever_its_own(train, protected):
    child = train(sentences=[Sentence(None, "雨が降る。")], parent=protected, personal_data="keep")
    assert child.model.public.protection == "off"
    assert offered(child, TERM)
    assert not offered(child, MARKED[0])


def test_an_earlier_releases_version_is_protected_by_its_counts(base, kept):
    old = base.derive(replace(kept.model, public=None))
    assert offered(old, TERM)
    assert not any(offered(old, word) for word in (*MARKED, IN_KANA, WRITTEN_ONCE))


def test_users_are_still_offered_what_they_have_written_themselves(protected):
    profile, name = Profile(), MARKED[0]
    profile.learn(make_update(protected, Choice(*name)))
    assert name in predict(profile.converter(protected), name.reading[:2])


def test_a_displaced_word_is_listed_without_the_private_word_that_displaced_it(protected):
    def displaced(word):
        example = DisplacedExample(reading="", old="旧の", new=f"{word.surface}の")
        return Displaced(reading=word.reading, old="旧", new=word.surface, examples=[example])

    name, term = withholding(
        [displaced(MARKED[0]), displaced(TERM)], Roster(), volunteered(protected)
    )
    assert (name.old, name.new, name.examples[0].new) == ("旧", MASK, f"{MASK}の")
    assert term == displaced(TERM)


def test_support_counts_each_sentence_once():
    sentences = [list(text) for text in ("abab", "abc", "abc", "cab", "bc", "ccc")]
    trigram = estimate(sentences)
    for level, kept in zip(LEVELS, supported(trigram, sentences), strict=True):
        for is_kept, *ids in zip(kept, *unpack(trigram.ngrams.keys[level], level), strict=True):
            run = " ".join(trigram.vocabulary.tokens[at] for at in ids)
            support = sum(run in " ".join(["<s>", *tokens, "</s>"]) for tokens in sentences)
            assert is_kept == (support >= 3 or run == "<unk>"), run


def test_protection_travels_in_the_models_files(protected, base, tmp_path):
    opened = Model.open(
        replace(
            base.model,
            trigram=estimate([["a"]]),
            context=None,
            network=None,
            layers=protected.model.layers,
            public=protected.model.public,
        ).save(tmp_path)
    )
    opened.verify()
    [before], [after] = protected.model.public.layers, opened.public.layers
    assert after.component.trigram.vocabulary.tokens == before.component.trigram.vocabulary.tokens


def test_the_library_redacts_and_saves_without_sentences(tmp_path):
    pairs = [(sentence.reading, sentence.text) for sentence in NOTES]
    test = [("しんかぶつうがつづく", "心窩部痛が続く")]
    (roster := tmp_path / "roster").write_text(f"{UNMARKED.surface}\n12345\n")
    result = najimi.adapt(pairs, "interpolation", test=test, redact=True, roster=roster)
    assert [reason.split(":")[0] for reason in result.skipped] == ["The roster, line 2"]
    assert result.redacted == {"name": 21, "phone": 1}
    assert result.converter.texts(TERM.reading + "がある") == [TERM.surface + "がある"]
    assert (
        result.converter.texts(UNMARKED.reading + "がたいいんした")[0]
        != f"{UNMARKED.surface}が退院した"
    )
    evidence = read_export(
        result.save(tmp_path / "bare", sentences=False), tmp_path, 1 << 30
    ).evidence
    assert (evidence.test, evidence.seen, evidence.comparison.differences) == ([], set(), [])
    assert evidence.comparison.report.fixed == result.report.fixed > 0
    assert "続く" in result.report.model_dump_json()
    assert "続く" not in evidence.comparison.report.model_dump_json()
