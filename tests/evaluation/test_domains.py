import random

import numpy as np
import pytest

from najimi.conversion.analysis.segmentation import analyse
from najimi.errors import InputError
from najimi.evaluation import domains
from najimi.evaluation.domains import analyse_domains
from najimi.lm.kneser_ney import estimate
from najimi.text.sentence import Sentence, Word

COURT = [f"court{n}" for n in range(40)]
KITCHEN = [f"kitchen{n}" for n in range(40)]


def corpus(words, count=1500, seed=0):
    rng = random.Random(seed)
    rows = [rng.choices(words, k=8) for _ in range(count)]
    return [Sentence(None, " ".join(row), words=tuple(Word("", w) for w in row)) for row in rows]


def trigram(sentences):
    return estimate([row.tokens for row in analyse(sentences)])


def test_similarity_follows_shared_words_and_self_entropy_follows_variety():
    corpora = {
        "law": corpus(COURT),
        "mixed": corpus(COURT[:20] + KITCHEN[:20]),
        "cooking": corpus(KITCHEN),
        "forms": corpus(COURT[:5]),
    }
    result = analyse_domains(corpora, {})
    entropy = np.array(result.cross_entropy)
    assert result.similarity[0][0] < result.similarity[0][1] < result.similarity[0][2]
    assert np.allclose(result.similarity, (entropy + entropy.T) / 2)
    assert entropy[3, 0] < entropy[0, 3]
    assert [domain.self_entropy for domain in result.domains] == entropy.diagonal().tolist()
    assert result.domains[3].self_entropy < result.domains[0].self_entropy
    assert result.unknown_rate[0][:3] == pytest.approx([0, 0.5, 1], abs=0.05)
    assert (result.vocabulary, result.warnings) == (83, [])


def test_a_larger_corpus_gets_no_better_model():
    result = analyse_domains({"small": corpus(COURT, 100), "large": corpus(COURT, 2000, 1)}, {})
    assert result.sample_words == 80 * 9
    assert result.cross_entropy[1][1] == pytest.approx(result.cross_entropy[1][0], abs=0.1)
    assert len(result.warnings) == 1 and "'small'" in result.warnings[0]


def test_a_version_is_nearest_to_the_text_that_it_came_from():
    corpora = {"law": corpus(COURT), "cooking": corpus(KITCHEN)}
    versions = {"legal": trigram(corpus(COURT, seed=1))}
    result = analyse_domains(corpora, versions)
    assert [domain.kind for domain in result.domains] == ["corpus", "corpus", "version"]
    assert result.similarity[2][0] < result.similarity[2][1]
    law, cooking = result.fits
    assert (law.unknown_rate, cooking.unknown_rate) == (0, 1)
    assert law.cross_entropy < cooking.cross_entropy
    assert result == analyse_domains(corpora, versions)


def test_new_words_of_japanese_text_come_most_frequent_first():
    known = [Sentence(None, "猫が3回鳴いた。")]
    text = [Sentence(None, text) for text in ("犬が5回鳴いた。", "犬が鳴いた。", "鳥が鳴いた。")]
    (fit,) = analyse_domains({"pets": text}, {"cats": trigram(known)}).fits
    found = [(word.surface, word.reading, word.count) for word in fit.new_words]
    assert found == [("犬", "いぬ", 2), ("鳥", "とり", 1)]


def test_samples_are_capped_and_the_notes_say_so(monkeypatch):
    monkeypatch.setattr(domains, "MAX_SENTENCES", 50)
    result = analyse_domains({"law": iter(corpus(COURT))}, {"v": trigram(corpus(COURT, 9))})
    assert result.fits[0].sentences == 50 and "At most 50 " in result.notes[0]


@pytest.mark.parametrize(
    ("corpora", "message"),
    [
        ({}, "from 1 to 12"),
        ({"kana": [Sentence("あ", None), Sentence("い", None)]}, "'kana' has fewer than two"),
        ({"echo": corpus(COURT, 1) * 100}, "'echo' has fewer than two"),
    ],
)
def test_what_cannot_be_analysed_is_refused(corpora, message):
    with pytest.raises(InputError, match=message):
        analyse_domains(corpora, {})
