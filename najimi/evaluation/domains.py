"""How far apart corpora and versions are (Gao, Suzuki and Yuan, sections 3.1 and 5.2).

A model of more text has a lower cross entropy whatever its subject, so each domain is given
a trigram of the same number of words, over one vocabulary. A version keeps no text: sentences
drawn from its trigram stand in for it.
"""

from collections import ChainMap, Counter
from collections.abc import Iterable, Mapping, Sequence
from itertools import chain
from typing import Literal, NamedTuple

import numpy as np
from pydantic import Field

from najimi.conversion.analysis.segmentation import Analysis, analyse_sentence
from najimi.errors import InputError
from najimi.evaluation.entropy import as_mixture, cross_entropy
from najimi.evaluation.sampling import sample_corpus, sample_model
from najimi.evaluation.schema import Documented
from najimi.lm.kneser_ney import estimate
from najimi.lm.mixture import Mixture
from najimi.lm.trigram import Trigram
from najimi.lm.vocabulary import Tokens, Vocabulary
from najimi.text.sentence import Sentence

FORMAT_VERSION = 1
MAX_DOMAINS = 12
MAX_SENTENCES = 2500
MAX_SAMPLE_WORDS = 25_000
FEW_WORDS = 5000
TEST_EVERY = 5
NEW_WORDS = 30

# The most important first.
Verdict = Literal["too_small", "no_readings", "little_to_gain", "worth_training", "files_lost"]


class Advice(Documented):
    verdict: Verdict
    text: str
    """The same in a sentence or two."""
    corpus: str
    sentences: int
    """The distinct sentences with a text and a reading, up to 10,000."""
    expected_gain: float | None = None
    """About the share of errors that training would remove, on other text of the same kind."""


class Domain(Documented):
    name: str
    kind: Literal["corpus", "version"]
    self_entropy: float
    """Bits a word under a model of other text from the same domain: how varied it is."""


class NewWord(Documented):
    reading: str
    surface: str
    count: int
    """Occurrences in the sample."""


class Fit(Documented):
    """How well a version's whole trigram predicts a corpus."""

    corpus: str
    version: str
    sentences: int
    """The size of the corpus's sample."""
    words: int
    cross_entropy: float
    """Bits a word. It compares with other fits, not with the matrices."""
    unknown_rate: float
    """The share of the sample's words that the trigram has never seen."""
    new_words: list[NewWord]
    """The most frequent of those words."""


class DomainAnalysis(Documented):
    """The rows and columns of each matrix follow `domains`."""

    format_version: int = FORMAT_VERSION
    domains: list[Domain]
    cross_entropy: list[list[float]]
    """Bits a word of the row's text under the column's model."""
    similarity: list[list[float]]
    """The mean of the cross entropies in both directions. Lower is more alike."""
    unknown_rate: list[list[float]]
    """The share of the row's words that the column's sample lacks."""
    fits: list[Fit]
    """One for each corpus and version."""
    sample_words: int
    """The words, sentence ends included, behind each column's model."""
    vocabulary: int
    """The distinct words of all the samples."""
    notes: list[str]
    warnings: list[str]
    advice: list[Advice] = Field(default_factory=list)
    """Whether to train the first version on each corpus, the most important first."""


class _Sample(NamedTuple):
    train: Sequence[Tokens]
    test: Sequence[Tokens]

    @classmethod
    def of(cls, sentences: Sequence[Tokens]) -> "_Sample":
        train = [tokens for index, tokens in enumerate(sentences) if index % TEST_EVERY]
        return cls(train, sentences[::TEST_EVERY])


def analyse_domains(
    corpora: Mapping[str, Iterable[Sentence]], versions: Mapping[str, Trigram | Mixture]
) -> DomainAnalysis:
    """Compare every named corpus and version with every other. Equal input gives equal figures."""
    if not 1 <= len(corpora) + len(versions) <= MAX_DOMAINS:
        raise InputError(f"Name from 1 to {MAX_DOMAINS} corpora and versions to compare.")
    analysed = {name: _analysed(name, sentences) for name, sentences in corpora.items()}
    samples = [_Sample.of([row.tokens for row in rows]) for rows in analysed.values()]
    size = min([MAX_SAMPLE_WORDS, *(_length(sample.train) for sample in samples)])
    mixtures = {name: as_mixture(model) for name, model in versions.items()}
    samples += [_drawn(model, size) for model in mixtures.values()]
    vocabulary = Vocabulary.of().extended(chain.from_iterable(chain(*samples)))

    entropy, unknown = _matrices(samples, size, vocabulary)
    return DomainAnalysis(
        domains=[
            Domain(name=name, kind="corpus" if i < len(corpora) else "version", self_entropy=row[i])
            for i, (name, row) in enumerate(zip([*corpora, *versions], entropy, strict=True))
        ],
        cross_entropy=entropy,
        similarity=((np.array(entropy) + np.transpose(entropy)) / 2).tolist(),
        unknown_rate=unknown,
        fits=[
            _fit((corpus, version), analysed[corpus], model, vocabulary)
            for corpus in corpora
            for version, model in mixtures.items()
        ],
        sample_words=size,
        vocabulary=len(vocabulary),
        notes=_notes(size, has_versions=bool(versions)),
        warnings=[
            f"The corpus '{name}' is small, and every sample is cut to the smallest, so the "
            f"matrices are rough. They settle from about {FEW_WORDS:,} words."
            for name, sample in zip(corpora, samples, strict=False)
            if _length(sample.train) < FEW_WORDS
        ],
    )


def _analysed(name: str, sentences: Iterable[Sentence]) -> list[Analysis]:
    rows: list[Analysis] = []
    train_words = 0
    # Cutting text into words is most of the cost, so stop as soon as there are enough.
    for row in map(analyse_sentence, sample_corpus(sentences, MAX_SENTENCES)):
        if row.tokens:
            train_words += len(row.tokens) + 1 if len(rows) % TEST_EVERY else 0
            rows.append(row)
        if train_words >= MAX_SAMPLE_WORDS:
            break
    if len(rows) < 2:
        raise InputError(
            f"The corpus '{name}' has fewer than two distinct sentences with a text, and kana "
            "alone does not say which words were meant. Use a larger corpus of written text.",
            "too_few_sentences",
        )
    return rows


def _drawn(model: Mixture, size: int) -> _Sample:
    sentences = sample_model(model, size + MAX_SAMPLE_WORDS // TEST_EVERY)
    train = _first_words(sentences, size)
    return _Sample(train, sentences[len(train) :])


def _matrices(
    samples: Sequence[_Sample], size: int, vocabulary: Vocabulary
) -> tuple[list[list[float]], list[list[float]]]:
    trains = [_first_words(sample.train, size) for sample in samples]
    models = [estimate(train, vocabulary) for train in trains]
    seen = [set(chain.from_iterable(train)) for train in trains]
    tests = [Counter(chain.from_iterable(sample.test)) for sample in samples]
    entropy = [
        [cross_entropy(Mixture(model), sample.test) for model in models] for sample in samples
    ]
    unknown = [
        [sum(test[word] for word in test.keys() - known) / max(test.total(), 1) for known in seen]
        for test in tests
    ]
    return entropy, unknown


def _fit(
    names: tuple[str, str], rows: Sequence[Analysis], model: Mixture, shared: Vocabulary
) -> Fit:
    known = ChainMap(*(trigram.vocabulary.ids for trigram in model.trigrams))
    pairs = [pair for row in rows for pair in zip(row.words, row.tokens, strict=True)]
    new = Counter(word for word, token in pairs if token not in known)
    missing = sum(token not in model.static.vocabulary.ids for token in shared.tokens)
    return Fit(
        corpus=names[0],
        version=names[1],
        sentences=len(rows),
        words=len(pairs),
        cross_entropy=cross_entropy(model, [row.tokens for row in rows], missing),
        unknown_rate=new.total() / len(pairs),
        new_words=[NewWord(**word._asdict(), count=n) for word, n in new.most_common(NEW_WORDS)],
    )


def _length(sentences: Sequence[Tokens]) -> int:
    return sum(len(tokens) + 1 for tokens in sentences)


def _first_words(sentences: Sequence[Tokens], size: int) -> list[Tokens]:
    """Exactly `size` words and sentence ends: the last sentence is cut to fit."""
    kept = []
    for tokens in sentences:
        if size <= 0:
            break
        kept.append(tokens[: size - 1])
        size -= len(tokens) + 1
    return kept


def _notes(size: int, *, has_versions: bool) -> list[str]:
    notes = [
        f"At most {MAX_SENTENCES:,} distinct sentences of each corpus were sampled. Each column's "
        f"model was estimated from {size:,} words, and each row is other text."
    ]
    if has_versions:
        notes.append(
            "In the matrices, a version is represented by text drawn from its trigram, which is "
            "more varied than real text. Its discriminative weights play no part."
        )
    return notes
