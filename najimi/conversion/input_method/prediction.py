"""Completes a partial reading.

The trigram and the lexicons propose whole readings, and the converter writes each one. So a
prediction is what typing the rest would have given, with the version's weights and the user's
corrections. Only the set phrases are written as they are listed.
"""

import re
from collections.abc import Iterator
from functools import lru_cache
from itertools import chain, islice

import numpy as np

from najimi.conversion.converter import MAX_N_BEST, OTHER_SIDES_PLACE, Converter, make_query
from najimi.conversion.input_method.paths import edges_between
from najimi.conversion.input_method.personal import allowed, candidates_or_kana, is_personal
from najimi.conversion.input_method.proposals import MAX_PARTIAL_WORD, QUICK_BEAM, proposed_readings
from najimi.conversion.input_method.set_phrases import last_clause, set_phrases
from najimi.conversion.search.decoder import Edges, Query
from najimi.errors import InputError
from najimi.text.kana import has_kana
from najimi.text.romaji import TABLE, romaji_to_kana
from najimi.text.sentence import Word

MAX_SEARCHED = 24  # Characters. Of a longer reading, only the end is searched for each proposal.
RECALLED = 20
MAX_SET_PHRASES = 3
HOMOPHONE_MARGIN = 1.5  # A reading's second candidate is offered too if it is this close.

_HALF_TYPED = re.compile(r"[a-z]{1,3}\Z", re.IGNORECASE | re.ASCII)


def predict(
    converter: Converter,
    text: str,
    n_best: int = 10,
    *,
    context: str = "",
) -> list[Word]:
    """Up to `n_best` texts with their whole readings, best first.

    `text` may end in half a syllable of romaji. When it is empty, the context is continued.
    What the converter's user has written before takes every other place.
    """
    if not 1 <= n_best <= MAX_N_BEST:
        raise InputError(f"n_best is {n_best}. Ask for 1 to {MAX_N_BEST} predictions.")
    query = make_query(text, context, folded=converter.folds_numbers)
    converter = converter.for_input(query)
    settled, edges = _settled_part(converter, query.reading, query.edges)
    stem, syllables = _split_half_typed(query.reading[len(settled.reading) :])
    beginnings = [stem + syllable for syllable in syllables]

    def completed(side: Converter) -> Iterator[Word]:
        proposed = proposed_readings(side, edges.lead, beginnings, len(stem), n_best)
        for word in _written(side, edges, proposed):
            yield Word(settled.reading + word.reading, settled.surface + word.surface)

    fresh = completed(converter)
    if other := converter.other_side():  # A few kana say little about what kind of text this is.
        fresh = _with_other_side(fresh, completed(other))
    phrases = _set_phrases(converter, query, settled.reading + stem, syllables)
    # In the middle of a clause, おせわ is likelier to be 犬のお世話 than a greeting.
    is_opening = not last_clause(context) or last_clause(query.reading) != query.reading
    fresh = chain(islice(fresh, 0 if is_opening else 1), _in_turns(phrases, fresh))
    own = _remembered(converter, settled.reading + stem, syllables, context)
    predictions: dict[str, Word] = {}
    for word in _in_turns(own, fresh):
        predictions.setdefault(word.surface, word)
        if len(predictions) == n_best:
            break
    return list(predictions.values())


def _split_half_typed(typed: str) -> tuple[str, tuple[str, ...]]:
    """The kana, and what may come next: きょうh goes on with は, ひ, ふ, へ, ほ or っ."""
    if letters := _HALF_TYPED.search(typed):
        stem = typed[: letters.start()]
        if (not stem or has_kana(stem[-1])) and (kana := _next_kana(letters[0].lower())):
            return stem, kana
    return typed, ("",)


@lru_cache(maxsize=256)
def _next_kana(letters: str) -> tuple[str, ...]:
    if romaji_to_kana(letters, finished=False) != letters:
        return ()
    syllables = {kana for keys, kana in TABLE.items() if keys.startswith(letters)}
    if syllables and len(letters) == 1:
        syllables.add("っ" if letters != "n" else "ん")
    return tuple(sorted(kana for kana in syllables if kana[:-1] not in syllables))


def _settled_part(converter: Converter, typed: str, edges: Edges) -> tuple[Word, Edges]:
    """The beginning of a long reading, which no completion will change, and the edges after it."""
    if len(typed) <= MAX_SEARCHED:
        return Word("", ""), edges
    best = candidates_or_kana(converter, Query(typed, edges), 1)[0]
    count = int(np.searchsorted(best.path["end"], len(typed) - MAX_PARTIAL_WORD, "right"))
    if not count:
        return Word("", ""), edges
    end, text_end = best.path[["end", "text_end"]][count - 1].item()
    after = edges_between(edges, best.path[:count], best.path[:0])
    return Word(typed[:end], best.text[:text_end]), after


def _written(converter: Converter, edges: Edges, readings: Iterator[str]) -> Iterator[Word]:
    for reading in readings:
        found = converter.candidates(Query(reading, edges, beam=QUICK_BEAM), 2)
        for candidate in found:
            if candidate.score >= found[0].score - HOMOPHONE_MARGIN:
                yield Word(reading, candidate.text)


def _set_phrases(
    converter: Converter, query: Query, typed: str, syllables: tuple[str, ...]
) -> list[Word]:
    """Those that the last clause begins, each after the clauses before it."""
    clause = last_clause(typed)
    phrases = [word for word in set_phrases(clause, syllables) if allowed(converter, *word)]
    head = typed.removesuffix(clause)
    text = ""
    if head and phrases:
        text = candidates_or_kana(converter, Query(head, query.edges), 1)[0].text
    return [Word(head + word.reading, text + word.surface) for word in phrases[:MAX_SET_PHRASES]]


def _remembered(
    converter: Converter, stem: str, syllables: tuple[str, ...], context: str
) -> list[Word]:
    if not is_personal(converter):
        return []
    # Without a stem there is nothing to rank the syllables' completions by, so ask for each.
    prefixes = [stem] if stem else syllables
    words = (
        word for prefix in prefixes for word in converter.completions(prefix, context, RECALLED)
    )
    return [w for w in words if w.reading != stem and w.reading.startswith(syllables, len(stem))]


def _with_other_side(words: Iterator[Word], others: Iterator[Word]) -> Iterator[Word]:
    """The other side's place goes to its best new word: both sides often begin alike."""
    given = set()
    for word in islice(words, OTHER_SIDES_PLACE):
        given.add(word.surface)
        yield word
    yield from islice((word for word in others if word.surface not in given), 1)
    yield from words


def _in_turns(own: list[Word], fresh: Iterator[Word]) -> Iterator[Word]:
    for word in own:
        yield word
        yield from islice(fresh, 1)
    yield from fresh
