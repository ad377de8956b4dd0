"""The text to the left of a reading, as the history that the search starts from."""

import re
from functools import lru_cache

import numpy as np

from najimi.conversion.analysis.folded import analysis_of
from najimi.conversion.context_model.vectors import REACH
from najimi.conversion.hashing import frozen
from najimi.conversion.search.decoder import Edges, sentence_edges
from najimi.text.kana import require_unicode

MAX_CONTEXT = 16  # Characters: enough to cut the last two words rightly.
MAX_WIDE_CONTEXT = 48  # And to hold as many words as the context model sees.
_SENTENCES = re.compile(r"[^。！？!?\n\r]*[。！？!?\n\r]+\s*|.+", re.DOTALL)
_EARLIER_SENTENCES = re.compile(r".*[。！？!?\n\r]\s*", re.DOTALL)


def edges_after(context: str, folded: bool = False) -> Edges:
    if not context:
        return sentence_edges()
    require_unicode(context)
    return _edges(context[-MAX_WIDE_CONTEXT:], folded)


def current_sentence(context: str) -> str:
    """The part of the context that a reading continues."""
    earlier = _EARLIER_SENTENCES.match(context)
    return context[earlier.end() :] if earlier else context


@lru_cache(maxsize=1024)  # The context stays the same while someone types a phrase.
def _edges(context: str, folded: bool) -> Edges:
    start, end, *_ = sentence_edges()
    path = analysis_of(current_sentence(context[-MAX_CONTEXT:]), folded=folded).path
    lead = frozen(np.concatenate([start, path])[-2:])
    keys = [start["key"]]
    for sentence in _SENTENCES.findall(context):
        keys.append(analysis_of(sentence.rstrip(), folded=folded).path["key"])
        if not current_sentence(sentence):
            keys.append(start["key"])
    return Edges(lead, end, frozen(np.concatenate(keys)[: -len(lead)][-REACH:]))
