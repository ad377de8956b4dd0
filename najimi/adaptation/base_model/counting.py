"""From the background's tokens to a trigram, with two changes that help it generalise."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import compress

import numpy as np

from najimi.adaptation.base_model.background import FIXED_TOKENS, Background
from najimi.conversion.dictionary.system import system_dictionary
from najimi.conversion.model import Model
from najimi.conversion.tokens import spell, word_of
from najimi.lm.arrayfile import Array
from najimi.lm.kneser_ney import estimate_counts
from najimi.lm.pooling import pooled
from najimi.lm.pruning import Pruner
from najimi.lm.vocabulary import Vocabulary
from najimi.text.kana import to_katakana
from najimi.text.sentence import Word

DAMPING = 0.8
SPLIT_SHARE = 0.3
LEAST_PART_COUNT = 5
_COMPOUND = re.compile("[々\u4e00-\u9fff]{3,}")


def estimate_model(background: Background, streams: Sequence[Array], max_ngrams: int) -> Model:
    """A model of `streams`, which hold all or part of each source."""
    tokens, ids = background.vocabulary.tokens, background.vocabulary.ids
    words = [word_of(token) for token in tokens]
    counts = np.sum([np.bincount(stream, minlength=len(tokens)) for stream in streams], axis=0)
    parts = _parts(words, counts)
    # A katakana word seen once stands for those never seen, and teaches where they occur.
    is_katakana = [len(r) > 1 and r != s == to_katakana(r) for r, s in words]
    stands_in = (counts == 1) & np.array(is_katakana)
    used = (counts > 0) & ~stands_in
    used[: len(FIXED_TOKENS)] = True
    renumbered = (np.cumsum(used) - 1).astype(np.int32)
    renumbered[stands_in] = ids["<katakana>"]
    texts = (
        (renumbered[_with_compounds_split(stream, parts)], source.weight)
        for stream, source in zip(streams, background.sources, strict=True)
    )
    vocabulary = Vocabulary.of(compress(tokens, used))
    pruner = Pruner(estimate_counts(pooled(texts, len(vocabulary), DAMPING), vocabulary))
    trigram = pruner.prune(pruner.threshold_for_ngrams(max_ngrams))
    # Frequencies are packed as whole numbers, and what was seen must not come to nothing.
    trigram = replace(trigram, frequency=[np.ceil(counted) for counted in trigram.frequency])
    seen = (entry for entry in background.new_words if counts[ids.get(spell(entry.word), 0)])
    return Model(trigram, system_dictionary().hash).with_words(seen)


def _with_compounds_split(stream: Array, parts: Array) -> Array:
    """Count some occurrences of 金融機関 as 金融 and 機関, which is how people often type it."""
    chosen = (parts[stream, 0] > 0) & (np.random.default_rng(0).random(len(stream)) < SPLIT_SHARE)
    longer = np.repeat(stream, 1 + chosen)
    firsts = np.flatnonzero(chosen) + np.arange(np.count_nonzero(chosen))
    longer[firsts], longer[firsts + 1] = parts[stream[chosen]].T
    return longer


def _parts(words: list[Word], counts: Array) -> Array:
    """For each kanji compound, the two words that spell it and whose rarer is commonest."""
    ids, by_surface = {word: at for at, word in enumerate(words)}, defaultdict(list)
    for at, word in enumerate(words):
        by_surface[word.surface].append(at)
    parts = np.zeros((len(words), 2), np.int32)
    for at, (reading, surface) in enumerate(words):
        best = max(counts[at] / 2, LEAST_PART_COUNT)
        for cut in range(2, len(surface) if _COMPOUND.fullmatch(surface) else 0):
            for first in by_surface.get(surface[:cut], ()):
                second = ids.get(Word(reading.removeprefix(words[first].reading), surface[cut:]))
                if second and (rarer := min(counts[first], counts[second])) > best:
                    best, parts[at] = rarer, (first, second)
    return parts
