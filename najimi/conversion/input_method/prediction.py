"""Completes a partial reading.

The trigram and the lexicons propose whole readings, and the converter writes each one. So a
prediction is what typing the rest would have given, with the version's weights and the user's
corrections. Only the set phrases are written as they are listed.

That converter lacks what is private in the version's corpora, so none of it can be volunteered.
"""

import re
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import chain, islice

import numpy as np

from najimi.conversion.candidate import Candidate
from najimi.conversion.converter import Converter
from najimi.conversion.differences import differences, part
from najimi.conversion.input_method.proposals import MAX_PARTIAL_WORD, QUICK_BEAM, proposed_readings
from najimi.conversion.input_method.set_phrases import last_clause, set_phrases
from najimi.conversion.offers import Offer
from najimi.conversion.options import Options
from najimi.conversion.paths import edges_between, joined
from najimi.conversion.personal_data.detection import NO_ROSTER
from najimi.conversion.personal_data.roster import Roster
from najimi.conversion.request import OTHER_SIDES_PLACE, Request
from najimi.conversion.search.costs import STEP
from najimi.conversion.search.decoder import Edges, Query
from najimi.conversion.volunteering import volunteered
from najimi.text.kana import has_kana
from najimi.text.romaji import TABLE, romaji_to_kana
from najimi.text.sentence import Word

MAX_SEARCHED = 24  # Characters. Of a longer reading, only the end is searched for each proposal.
RECALLED = 20
MAX_SET_PHRASES = 3
MIN_PRIVATE_WORD = 3  # Kana. A shorter one is likelier to be the beginning of another word.
HOMOPHONE_MARGIN = 1.5  # A reading's second candidate is offered too if it is this close.

_HALF_TYPED = re.compile(r"[a-z]{1,3}\Z", re.IGNORECASE | re.ASCII)
_NOTHING = Candidate("", 0, 0, "", np.zeros(0, STEP))


def predict(
    converter: Converter,
    text: str,
    n_best: int = 10,
    *,
    context: str = "",
    roster: Roster = NO_ROSTER,
) -> list[Word]:
    """Up to `n_best` texts with their whole readings, best first.

    `text` may end in half a syllable of romaji. When it is empty, the context is continued.
    What the converter's user has written before takes every other place. No name of the `roster`
    is offered unless it has been typed.
    """
    public, options = volunteered(converter), Options(n_best, context)
    whole = request = converter.request(text, options)
    if (without_private := public.converter_for(converter)) is not converter:
        request = without_private.request(text, options)
    typed = request.query.reading
    settled, edges = _settled_part(whole, request)
    stem, syllables = _split_half_typed(typed[len(settled.reading) :])
    beginnings = [stem + syllable for syllable in syllables]

    def completed(side: Request) -> Iterator[Offer]:
        proposed = proposed_readings(side, edges.lead, beginnings, len(stem), n_best)
        for found in _written(side, edges, proposed):
            yield Offer.of(joined([settled, found], 0, 0))

    ranked = completed(request)
    leading, others = list(islice(ranked, OTHER_SIDES_PLACE)), []
    if other := request.other_side():  # A few kana say little about what kind of text this is.
        texts = [offer.text for offer in leading]  # Both sides often begin alike.
        others = [*islice((offer for offer in completed(other) if offer.text not in texts), 1)]
    # In the middle of a clause, おせわ is likelier to be 犬のお世話 than a greeting.
    is_opening = not last_clause(context) or last_clause(typed) != typed
    own = _remembered(request, settled.reading + stem, syllables)
    phrases = _set_phrases(request, settled.reading + stem, syllables)
    placed = [*_in_turns(own, 0), *_in_turns(phrases, 0 if is_opening else 1)]

    def allowed(offers: Iterable[Offer]) -> Iterator[Offer]:
        return (o for o in offers if public.allows_text(o.text, roster, _typed_length(o, typed)))

    every = allowed(chain(leading, others, ranked))
    offers = request.finish(every, allowed(placed), n_best, unasked=True)
    return [Word(offer.reading, offer.text) for offer in offers]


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


def _settled_part(whole: Request, public: Request) -> tuple[Candidate, Edges]:
    """The beginning that no completion will change, and the edges after it.

    That is most of a long reading, and any private word that has been typed to its end.
    """
    query = Query(whole.query.reading, whole.query.edges)
    length, has_private = len(query.reading), public is not whole
    if length <= (MIN_PRIVATE_WORD if has_private else MAX_SEARCHED):
        return _NOTHING, query.edges
    best, count = whole.candidates(query, 1)[0], 0
    if length > MAX_SEARCHED:
        count = int(np.searchsorted(best.path["end"], length - MAX_PARTIAL_WORD, "right"))
    for own, _ in differences(best, public.candidates(query, 1)[0]) if has_private else ():
        if own.stop < len(best.path) and len(part(best, own).reading) >= MIN_PRIVATE_WORD:
            count = max(count, own.stop)
    return part(best, slice(count)), edges_between(query.edges, best.path[:count], best.path[:0])


def _typed_length(offer: Offer, typed: str) -> int:
    """How much of its text stands for words that have been typed to their end."""
    path = (offer.candidate or _NOTHING).path
    return int(path["text_end"][path["end"] <= len(typed)].max(initial=0))


def _written(request: Request, edges: Edges, readings: Iterator[str]) -> Iterator[Candidate]:
    for reading in readings:
        found = request.candidates(Query(reading, edges, beam=QUICK_BEAM), 2)
        yield from (each for each in found if each.score >= found[0].score - HOMOPHONE_MARGIN)


def _set_phrases(request: Request, typed: str, syllables: tuple[str, ...]) -> list[Word]:
    """Those that the last clause begins, each after the clauses before it."""
    clause = last_clause(typed)
    phrases = list(islice(set_phrases(clause, syllables), MAX_SET_PHRASES))
    head = typed.removesuffix(clause)
    query = Query(head, request.query.edges)
    text = request.candidates(query, 1)[0].text if head and phrases else ""
    return [Word(head + word.reading, text + word.surface) for word in phrases]


def _remembered(request: Request, stem: str, syllables: tuple[str, ...]) -> list[Word]:
    if not (user := request.user):
        return []
    # Without a stem there is nothing to rank the syllables' completions by, so ask for each.
    prefixes, context = [stem] if stem else syllables, request.query.context
    words = (word for prefix in prefixes for word in user.completions(prefix, context, RECALLED))
    return [w for w in words if w.reading != stem and w.reading.startswith(syllables, len(stem))]


def _in_turns(words: list[Word], first: int) -> list[Offer]:
    """Every other place, from the first."""
    return [Offer(w.surface, w.reading, first + 2 * at) for at, w in enumerate(words)]
