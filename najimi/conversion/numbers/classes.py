"""The tokens that stand for every number of one spelling."""

from weakref import WeakKeyDictionary

from najimi.lm.trigram import Trigram

# 3500 and 8万; 3,500 and 80,000; 三千五百 and 八万.
NUMBER_TOKENS = ("<number>", "<grouped_number>", "<kanji_number>")
IN_DIGITS, GROUPED, IN_KANJI = range(3)

_known: WeakKeyDictionary[Trigram, bool] = WeakKeyDictionary()


def has_number_classes(trigram: Trigram) -> bool:
    """Whether its text was folded. Only then does the search use the rules for numbers."""
    if trigram not in _known:  # Searching the bytes spares indexing the vocabulary.
        tokens = trigram.vocabulary.packed.tobytes()
        _known[trigram] = f"\n{NUMBER_TOKENS[IN_DIGITS]}\n".encode() in tokens
    return _known[trigram]
