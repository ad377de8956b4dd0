"""Records in a new version which of its corpus's n-grams it may volunteer."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Literal

import numpy as np

from najimi.adaptation.corpus import Corpus
from najimi.conversion.analysis.segmentation import Analysis
from najimi.conversion.layer import Protection, Public, with_room
from najimi.conversion.model import Model
from najimi.conversion.personal_data.detection import find_in_corpus, touched
from najimi.conversion.personal_data.roster import Roster
from najimi.conversion.public_layers import MIN_SUPPORT, public_layer, public_of
from najimi.lm.arrayfile import Array
from najimi.lm.ngrams import LEVELS, locate, tally, unpack, windows
from najimi.lm.trigram import Trigram
from najimi.lm.vocabulary import RESERVED, START, UNKNOWN
from najimi.text.sentence import Word

PersonalData = Literal["protect", "keep"]


def with_public_layer(
    model: Model,
    parent: Model,
    corpus: Corpus,
    aside: Sequence[Analysis],
    personal_data: PersonalData,
    roster: Roster,
) -> Model:
    """`model` is the parent with one more layer, which was learned from this corpus.

    What was set `aside` from it also supports n-grams, and marks names.
    """
    inherited, trigram = public_of(parent), corpus.trigram
    protection: Protection = inherited.protection
    if personal_data == "keep":
        protection, kept = "off", [np.ones(count, bool) for count in trigram.counts]
    else:
        kept = supported(trigram, list(_without_personal_data(corpus, aside, roster)))
    layer = public_layer(model.layers[-1], trigram, kept)
    return replace(model, public=Public((*with_room(inherited.layers), layer), protection))


def supported(trigram: Trigram, sentences: Sequence[Sequence[str]]) -> list[Array]:
    """By level, whether each n-gram stands in enough of the sentences, with no unknown word."""
    stream, kept = trigram.vocabulary.encode(sentences), []
    for level in LEVELS:
        keys, listed = windows(stream, level), trigram.ngrams.keys[level]
        columns = unpack(keys, level)
        sentence, (rows, is_listed) = np.cumsum(columns[0] == START), locate(listed, keys)
        is_listed &= np.all([column != UNKNOWN for column in columns], axis=0)
        once_each, _ = tally((sentence * len(listed) + rows)[is_listed])
        kept.append(np.bincount(once_each % max(len(listed), 1), None, len(listed)) >= MIN_SUPPORT)
    kept[0][: len(RESERVED)] = True
    return kept


def _without_personal_data(
    corpus: Corpus, aside: Sequence[Analysis], roster: Roster
) -> Iterator[list[str]]:
    """The tokens of each distinct sentence, with the unknown word for those that are personal."""
    distinct = {
        Word.joined(analysis.words).surface: analysis for analysis in (*corpus.analyses, *aside)
    }
    for text, found in find_in_corpus(distinct, roster).items():
        words, tokens, *_ = distinct[text]
        flags = touched((len(word.surface) for word in words), found)
        pairs = zip(tokens, flags, strict=True)
        yield corpus.with_terms([RESERVED[UNKNOWN] if flag else token for token, flag in pairs])
