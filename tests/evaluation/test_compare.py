import pytest

from najimi.conversion.analysis.segmentation import analyse
from najimi.conversion.converter import MAX_READING, Converter
from najimi.conversion.dictionary.system import system_dictionary
from najimi.conversion.model import Model
from najimi.evaluation.paired import compare
from najimi.lm.kneser_ney import estimate
from najimi.text.sentence import Sentence, Word

NAMES = ("weather", "sweets")
RAIN = Sentence("あめがすきだ", "雨が好きだ")
SWEETS = Sentence("あめがすきだ", "飴が好きだ")
ENGLISH = Sentence(None, "hard candy", words=(Word("", "hard"), Word("", "candy")))


def model_of(*sentences):
    trigram = estimate([row.tokens for row in analyse(sentences)] * 200)
    return Model(trigram, system_dictionary().hash)


@pytest.fixture(scope="module")
def versions():
    old = Converter(model_of(RAIN))
    return old, old.derive(model_of(SWEETS, ENGLISH))


@pytest.mark.parametrize("mode", ["lattice", "rescore"])
def test_the_report_scores_what_the_converters_give(versions, mode):
    report, differences = compare(*versions, [SWEETS, SWEETS, RAIN], names=NAMES, mode=mode)
    assert (report.old.model, report.new.model) == NAMES
    assert (report.fixed, report.introduced, report.rer) == (2, 1, 0.5)
    assert report.old.oracle_cer == report.new.oracle_cer == 0
    assert [(each.old, each.new) for each in differences] == [(RAIN.text, SWEETS.text)] * 3
    assert f"mode:{mode}" in report.signature and report.new.perplexity is None


def test_each_kind_of_sentence_gives_what_it_can(versions):
    sentences = [Sentence(None, SWEETS.text), Sentence(RAIN.reading, None), ENGLISH]
    report, differences = compare(*versions, sentences, names=NAMES)
    assert (report.sentences, report.labelled_sentences, report.new.cer) == (3, 1, 0)
    assert [each.kind for each in differences] == ["fixed", "changed"]
    assert report.new.perplexity < report.old.perplexity


def test_a_version_is_unchanged_against_itself(versions):
    report = compare(versions[0], versions[0], [SWEETS], names=NAMES).report
    assert (report.verdict, report.rer, report.error_ratio) == ("unchanged", 0, 0)


def test_no_sentences_give_no_figures(versions):
    report = compare(*versions, [], names=NAMES).report
    assert (report.verdict, report.new.cer, report.new.perplexity) == ("unknown", None, None)


def test_a_sentence_that_cannot_be_converted_is_left_out_with_a_warning(versions):
    endless = Sentence("あ" * (MAX_READING + 1), "あ")
    report = compare(*versions, [SWEETS, endless], names=NAMES).report
    assert report.sentences == 1 and "sentence 2: The reading has" in report.warnings[-1]


def test_progress_is_reported_as_a_fraction(versions):
    calls = []
    compare(*versions, [SWEETS] * 250, names=NAMES, progress=lambda done, _: calls.append(done))
    assert calls == [0, 0.25, 0.5, 0.75]
