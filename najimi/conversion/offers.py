"""Candidate lists. Sources make offers, and `finish` makes a list of them.

search      六匹 ろっぴき 六引き        ranked: they stand in the order given
rewriter    6匹 at 1, ６匹 at 1        placed: each asks for a place
finish      六匹 6匹 ６匹 ろっぴき 六引き
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from operator import attrgetter
from typing import NamedTuple

from najimi.conversion.candidate import Candidate
from najimi.conversion.paths import as_one_word
from najimi.text.sentence import Word

RANKED = -1
AVOIDED = 4  # The place of the first spelling that a style has replaced.
AFTER_THE_LIMIT = 1_000  # An offer with this place, or a later one, is not cut off.


class Offer(NamedTuple):
    """`reading` is the one that the text spells: after a typo, not the one typed.

    `candidate` has its words and scores, if its source knows them. The style leaves alone one that
    `is_final`.
    """

    text: str
    reading: str
    place: int = RANKED
    candidate: Candidate | None = None
    is_final: bool = False

    @classmethod
    def of(cls, candidate: Candidate, place: int = RANKED) -> "Offer":
        return cls(candidate.text, candidate.reading, place, candidate)


def finish(
    ranked: Iterable[Offer],
    placed: Iterable[Offer],
    limit: int,
    allows: Callable[[Offer], bool] = bool,
) -> list[Offer]:
    """Up to `limit` distinct texts that are allowed. `ranked` is read only as far as needed.

    A place goes to the first of the `placed` that asks for it or for an earlier one, and otherwise
    to the next of the `ranked`. So no place depends on how many offers follow it.
    """
    listed: dict[str, Offer] = {}
    waiting, rest = list(placed), iter(ranked)
    while len(listed) < limit:
        due = (offer for offer in waiting if offer.place <= len(listed))
        offer = (next(due, None) if waiting else None) or next(rest, None)
        if not (offer := offer or min(waiting, key=_place, default=None)):
            break
        if offer.place != RANKED:
            waiting.remove(offer)
        if offer.text not in listed and allows(offer):
            listed[offer.text] = offer
    for offer in sorted(waiting, key=_place):
        if offer.place >= AFTER_THE_LIMIT and allows(offer):
            listed.setdefault(offer.text, offer)
    return list(listed.values())


def in_style(
    ranked: Iterable[Offer], placed: Iterable[Offer], restyled: Callable[[Offer], Offer]
) -> tuple[Iterator[Offer], list[Offer]]:
    """Each offer gives its place to its `restyled` form, and can still be chosen further down."""

    def in_order() -> Iterator[Offer]:
        avoided = []
        for count, offer in enumerate(ranked, 1):
            yield (own := restyled(offer))
            avoided += [offer] if own is not offer else []
            if count == AVOIDED:
                yield from avoided[:1]
        yield from avoided

    pairs = [(offer, restyled(offer)) for offer in placed]
    later = [old._replace(place=old.place + AVOIDED) for old, new in pairs if new is not old]
    return in_order(), [*(new for _, new in pairs), *later]


def as_candidates(offers: list[Offer], typed: str) -> list[Candidate]:
    """An offer out of its rank repeats the scores of the one before, so that they stay in order."""
    candidates: list[Candidate] = []
    for text, reading, place, found, _ in offers:
        candidate = found or as_one_word(Word(reading, text))
        if candidates and (place != RANKED or candidate.score > candidates[-1].score):
            before = candidates[-1]
            candidate = replace(candidate, score=before.score, base_score=before.base_score)
        candidates.append(candidate if reading == typed else replace(candidate, correction=True))
    return candidates


_place = attrgetter("place")
