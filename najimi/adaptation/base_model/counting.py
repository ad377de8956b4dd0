"""From the background's tokens to a trigram, with two changes that help it generalise."""

import re
from collections import defaultdict
from itertools import compress

import numpy as np

from najimi.adaptation.base_model.background import Background
from najimi.conversion.dictionary.system import system_dictionary
from najimi.conversion.model import Model
from najimi.conversion.tokens import CLASS_TOKENS, spell, word_of
from najimi.lm.arrayfile import Array
from najimi.lm.kneser_ney import estimate_stream
from najimi.lm.pruning import Pruner
from najimi.lm.vocabulary import RESERVED, Vocabulary
from najimi.text.kana import to_katakana
from najimi.text.sentence import Word

SPLIT_SHARE = 0.3
LEAST_PART_COUNT = 5
_COMPOUND = re.compile("[々\u4e00-\u9fff]{3,}")


def estimate_model(background: Background, stream: Array, max_ngrams: int) -> Model:
    """A model of `stream`, which is all or part of the background's."""
    tokens = background.vocabulary.tokens
    words, counts = [word_of(token) for token in tokens], np.bincount(stream, minlength=len(tokens))
    stream = _with_compounds_split(stream, words, counts)
    # A katakana word seen once stands for those never seen, and teaches where they occur.
    is_katakana = [len(r) > 1 and r != s == to_katakana(r) for r, s in words]
    stands_in = (counts == 1) & np.array(is_katakana)
    stream = np.where(stands_in[stream], background.vocabulary.ids["<katakana>"], stream)
    used = np.bincount(stream, minlength=len(tokens)) > 0
    used[: len(RESERVED) + len(CLASS_TOKENS)] = True
    renumbered = (np.cumsum(used) - 1).astype(np.int32)[stream]
    pruner = Pruner(estimate_stream(renumbered, Vocabulary.of(compress(tokens, used))))
    trigram = pruner.prune(pruner.threshold_for_ngrams(max_ngrams))
    ids = background.vocabulary.ids
    seen = (entry for entry in background.new_words if counts[ids.get(spell(entry.word), 0)])
    return Model(trigram, system_dictionary().hash).with_words(seen)


def _with_compounds_split(stream: Array, words: list[Word], counts: Array) -> Array:
    """Count some occurrences of 金融機関 as 金融 and 機関, which is how people often type it."""
    parts = _parts(words, counts)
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
