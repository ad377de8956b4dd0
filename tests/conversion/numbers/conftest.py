import pytest

from benchmarks.number_cases import cases
from najimi.conversion.analysis.segmentation import analyse
from najimi.conversion.converter import Converter
from najimi.conversion.dictionary.system import system_dictionary
from najimi.conversion.model import Model
from najimi.conversion.numbers.folding import fold_stream
from najimi.lm.kneser_ney import estimate_stream
from najimi.lm.vocabulary import Vocabulary, numbered
from najimi.text.sentence import Sentence

EVERYDAY = ["戦後の日本", "産後の経過", "二重にかかる", "本当なのか", "駅に行く"]


@pytest.fixture(scope="package")
def stream():
    """The carriers, with other values than any test has, and a few words that sound alike."""
    texts = [
        case.text.replace("_", case.phrase.kanji if at % 5 < 2 else case.phrase.digits)
        for at, case in enumerate(cases(700, seed=100))
    ]
    lines = [found.tokens for found in analyse(Sentence(None, t) for t in texts + 3 * EVERYDAY)]
    ids, vocabulary = numbered(lines)
    return ids, vocabulary.tokens


def _converter(ids, tokens):
    return Converter(Model(estimate_stream(ids, Vocabulary.of(tokens)), system_dictionary().hash))


@pytest.fixture(scope="package")
def folded(stream):
    """A small base with number classes."""
    return _converter(*fold_stream(*stream))


@pytest.fixture(scope="package")
def unfolded(stream):
    return _converter(*stream)
