"""Text cut into words as the search would find them, with numbers folded into their classes."""

from collections.abc import Iterable
from functools import lru_cache

import numpy as np

from najimi.conversion.analysis.segmentation import Analysis, analyse, analyse_text
from najimi.conversion.dictionary.lexicon import ARABIC_NUMERAL, Entry, entries_of
from najimi.conversion.dictionary.system import system_dictionary
from najimi.conversion.hashing import string_keys
from najimi.conversion.numbers.costs import counter_entry, number_cost
from najimi.conversion.numbers.folding import find_quantities, tokens_of
from najimi.conversion.numbers.quantities import Quantity
from najimi.conversion.search.costs import NUMBER, STEP
from najimi.conversion.tokens import spell
from najimi.lm.arrayfile import Array
from najimi.text.sentence import Sentence, Word


def analyses_of(sentences: Iterable[Sentence], *, folded: bool) -> list[Analysis]:
    """`folded` is whether the version's trigram has number classes."""
    analyses = analyse(sentences)
    return list(map(fold_analysis, analyses)) if folded else analyses


def analysis_of(text: str, reading: str | None = None, *, folded: bool) -> Analysis:
    analysis = analyse_text(text, reading)
    return fold_analysis(analysis) if folded else analysis


def fold_analysis(analysis: Analysis) -> Analysis:
    """A number that the dictionary lacks is no new word: the search builds it."""
    if not (spans := list(find_quantities(analysis.words))):
        return analysis
    words, tokens, path = list(analysis.words), list(analysis.tokens), analysis.path
    for first, last, quantity in reversed(spans):
        entries = _entries(quantity)
        words[first:last] = [entry.word for entry in entries]
        tokens[first:last] = own = tokens_of(quantity)
        if len(path):
            parts = path[:first], _steps(entries, own, path[:first]), path[last:]
            path = np.frombuffer(b"".join(part.tobytes() for part in parts), STEP)
    return Analysis(words, tokens, [e for e in analysis.new_words if spell(e.word) in tokens], path)


def _entries(quantity: Quantity) -> list[Entry]:
    ordinal, number, form, suffix, *_ = quantity
    entries = [_cheapest_entry(ordinal)] if ordinal else []
    entries.append(Entry(*number, ARABIC_NUMERAL, ARABIC_NUMERAL, number_cost(quantity)))
    if form:
        counter = counter_entry(system_dictionary(), form.counter)
        entries.append(counter._replace(reading=form.reading))
    return [*entries, _cheapest_entry(suffix)] if suffix else entries


@lru_cache
def _cheapest_entry(word: Word) -> Entry:
    entries = entries_of(system_dictionary().lexicon, word.reading)
    return min((entry for entry in entries if entry.word == word), key=lambda entry: entry.cost)


def _steps(entries: list[Entry], tokens: list[str], before: Array) -> Array:
    end, text_end = before[["end", "text_end"]][-1].item() if len(before) else (0, 0)
    rows = []
    for key, (reading, surface, *entry) in zip(string_keys(tokens).tolist(), entries, strict=True):
        start, end, text_end = end, end + len(reading), text_end + len(surface)
        rows.append((key, *entry, NUMBER, 0, start, end, text_end, 0, 0, 0))
    return np.array(rows, STEP)
