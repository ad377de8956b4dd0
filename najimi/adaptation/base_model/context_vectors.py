"""From the background's tokens to a context model."""

import re
from dataclasses import dataclass

import numpy as np

from najimi.adaptation.base_model.background import Background
from najimi.adaptation.base_model.context_training import (
    BIAS,
    NO_PART,
    PARTS,
    TARGET,
    Learner,
    room_for,
    train,
)
from najimi.adaptation.base_model.stages import Arrays
from najimi.conversion.context_model.model import WORD, ContextModel
from najimi.conversion.context_model.scoring import FEATURE_NAMES
from najimi.conversion.context_model.vectors import BAG, OUTPUT, ROLES
from najimi.conversion.dictionary.lexicon import entries_of
from najimi.conversion.dictionary.system import system_dictionary
from najimi.conversion.hashing import string_keys
from najimi.conversion.tokens import word_of
from najimi.lm.arrayfile import Array
from najimi.lm.vocabulary import END, RESERVED, START, UNKNOWN
from najimi.progress import Progress
from najimi.text.sentence import Word

POOL_SIZE, POOL_EXPONENT = 1 << 19, 0.75
FIRST_SQUARE = 1e-2  # Keeps AdaGrad's first steps from being all of one size.
REPORTS_PER_PASS = 50

_KANJI = re.compile("[\u4e00-\u9fff]")
_CONTENT = re.compile("[\u4e00-\u9fffァ-ヶ]")


@dataclass(frozen=True)
class ContextSettings:
    words: int = 120_000
    dimensions: int = 64
    passes: int = 4
    rate: float = 0.1
    common: float = 5e-4  # A word with a larger share of the text is trained on less often.


def train_vectors(background: Background, settings: ContextSettings, progress: Progress) -> Arrays:
    """The same text and settings give the same vectors."""
    rng, tokens = np.random.default_rng(0), background.vocabulary.tokens
    streams = [source.stream for source in background.sources]
    sentences = [np.count_nonzero(stream == START) for stream in streams]
    stream = np.concatenate(streams)
    chosen = _commonest(np.bincount(stream, minlength=len(tokens)), settings.words)
    rows = np.full(len(tokens), UNKNOWN, np.int32)
    rows[chosen] = np.arange(len(chosen))
    stream = rows[stream]
    spans = np.stack([np.flatnonzero(stream == START), np.flatnonzero(stream == END) + 1], axis=1)
    weights = np.repeat([source.weight for source in background.sources], sentences)
    counts = np.bincount(stream, np.repeat(weights, np.diff(spans)[:, 0]), len(chosen)) + 1
    learner = _learner([word_of(tokens[at]) for at in chosen], counts, settings, rng)
    room = room_for(int(np.diff(spans).max()), settings.dimensions)
    for done, part in enumerate(progress.split(*[1] * settings.passes)):
        # Each pass draws its own sample, so a source of low weight is still seen whole in the end.
        times = (weights + rng.random(len(spans))).astype(np.int64)
        order = rng.permutation(np.repeat(np.arange(len(spans)), times))
        for batch in part.over(
            np.array_split(order, REPORTS_PER_PASS), "Training the context model"
        ):
            train(learner, room, stream, spans[batch], np.uint64(done))
    return _finished(learner, string_keys([tokens[at] for at in chosen]), counts)


def quantised(trained: Arrays, levels: int, weights: dict[str, float]) -> ContextModel:
    """Round each vector to whole numbers from -levels to levels. Fewer levels pack smaller."""
    words, vectors = trained["words"].copy(), trained["vectors"]
    # Scales of few bits pack well too.
    scales = np.maximum(np.abs(vectors).max(axis=2) / levels, 1e-4)
    words["scales"] = np.exp2(np.ceil(np.log2(scales) * 8) / 8)
    rounded = np.rint(vectors / words["scales"][:, :, None]).astype(np.int8)
    return ContextModel(
        words, rounded, np.array([weights.get(name, 0) for name in FEATURE_NAMES], float)
    )


def _commonest(counts: Array, most: int) -> Array:
    others = len(RESERVED) + np.argsort(-counts[len(RESERVED) :], kind="stable")[:most]
    return np.concatenate([np.arange(len(RESERVED)), others[counts[others] > 1]])


def _learner(
    words: list[Word], counts: Array, settings: ContextSettings, rng: np.random.Generator
) -> Learner:
    targets = np.zeros(len(words), TARGET)
    targets["is_content"] = [bool(_CONTENT.search(word.surface)) for word in words]
    targets["keep"] = np.minimum(np.sqrt(settings.common * counts.sum() / counts), 1)
    targets["keep"][[START, END]] = 1 / counts[[START, END]]
    targets["parts"] = _parts(words)
    pool = _pool(targets, [word.reading or word.surface for word in words], counts)
    size = max(len(words), targets["parts"].max() + 1)
    vectors = np.zeros((size, ROLES, settings.dimensions), np.float32)
    vectors[: len(words), OUTPUT] = rng.normal(0, 0.05, (len(words), settings.dimensions))
    squares = np.full((size, BIAS + 1), FIRST_SQUARE, np.float32)
    return Learner(vectors, np.zeros(size, np.float32), squares, targets, pool, settings.rate)


def _parts(words: list[Word]) -> Array:
    """Rows that words share, after their own. They let 書い learn from 書く, and 決裁 from 裁."""
    rows: dict[str | int, int] = {}
    parts, lexicon = np.full((len(words), PARTS), NO_PART), system_dictionary().lexicon
    for at, word in enumerate(words):
        kanji = _KANJI.findall(word.surface)
        entries = sorted(
            (e.cost, e.left) for e in entries_of(lexicon, word.reading) if e.word == word
        )
        shared = [*kanji[:1], *kanji[1:][-1:], *(left for _, left in entries[:1])]
        parts[at, : len(shared)] = [rows.setdefault(s, len(words) + len(rows)) for s in shared]
    return parts


def _pool(targets: Array, readings: list[str], counts: Array) -> Array:
    """The words to draw from. Also tells each target its homophones' places, and its offset."""
    trained = counts * targets["keep"]
    shares = trained**POOL_EXPONENT
    places = np.ceil(POOL_SIZE * shares / shares.sum()).astype(np.int64)
    targets["offset"] = np.log(trained / trained.sum()) - np.log(places / places.sum())
    _, group = np.unique(string_keys(readings), return_inverse=True)
    sizes = np.bincount(group, places).astype(np.int64)
    targets["first"], targets["rivals"] = (np.cumsum(sizes) - sizes)[group], sizes[group]
    order = np.argsort(group, kind="stable")
    return np.repeat(order, places[order]).astype(np.int32)


def _finished(learner: Learner, keys: Array, counts: Array) -> Arrays:
    """Fold each part's vectors into its words'."""
    vectors, targets = learner.vectors[: len(keys)], learner.targets
    for parts in targets["parts"].T:
        has_part = np.flatnonzero(parts != NO_PART)
        for role in range(ROLES):
            vectors[has_part, role] += learner.vectors[parts[has_part], role]
    vectors[targets["is_content"] == 0, BAG] = 0
    words = np.zeros(len(keys), WORD)
    words["key"], words["is_content"] = keys, targets["is_content"]
    words["bias"] = np.rint(learner.biases[: len(keys)] * 32) / 32
    words["log_frequency"] = np.rint(np.log(counts / counts.sum()) * 8) / 8
    return {"words": words, "vectors": vectors}
