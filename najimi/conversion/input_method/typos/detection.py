"""Finds the readings that a typed one may have been meant as."""

import re
from collections.abc import Callable, Iterator, Sequence
from itertools import takewhile
from operator import eq
from typing import NamedTuple

import numpy as np

from najimi.conversion.candidate import Candidate
from najimi.conversion.converter import Converter
from najimi.conversion.dictionary.system import COST_PER_NAT
from najimi.conversion.input_method.typos.screening import Suspect, suspects_in
from najimi.conversion.offers import Offer
from najimi.conversion.options import Options
from najimi.conversion.request import Request
from najimi.conversion.search.beam import Beam
from najimi.conversion.search.costs import PERSONAL, TEAM
from najimi.conversion.search.decoder import Paths, Query, best_paths, kept
from najimi.lm.arrayfile import Array
from najimi.text.kana import has_kanji

BEAM = Beam(4, 4, 8)
SCREENED, SEARCHED = 10, 4
# A slip is searched if its estimated gain is this high, and this close to the best estimate.
MIN_ESTIMATE, ESTIMATE_MARGIN = -3.0, 6.0
# The gain at which what was meant is offered, comes second, and passes what was typed.
OFFERED, LIKELY, CERTAIN = 1.0, 4.0, 9.0
MARGIN = 5.0  # How far a typo may be behind the best one.
# The model takes a few letters for a foreign word, but romaji leaves them only after a slip.
STRAY_LETTERS = 7.0
MAX_SLIPS = MAX_OFFERED = 3

# Consonants that found no vowel. Any other Latin text, such as Tしゃつ or 3kg, is meant.
_STRAY = re.compile(
    r"(?<![A-Za-z0-9])(?:{0}[hsy]{0}|{0}{0}?)(?![A-Za-z0-9])".format("[b-df-hj-np-tv-z]")
)
_LATIN = re.compile("[A-Za-zＡ-Ｚａ-ｚ]+")

Span = tuple[int, int]


class Edit(NamedTuple):
    """`typed[start:end]` was meant as `meant`. Neither is empty, so no segment can vanish."""

    start: int
    end: int
    meant: str

    @property
    def growth(self) -> int:
        return len(self.meant) - (self.end - self.start)


class Typo(NamedTuple):
    """`candidate` was meant. It scores `gain` above what was typed, after the slips' cost."""

    edits: tuple[Edit, ...]
    gain: float
    candidate: Candidate

    def moved(self, offset: int) -> int:
        """Where an offset into the typed reading lies in the meant one."""
        return offset + sum(edit.growth for edit in self.edits if edit.end <= offset)

    def crosses(self, offset: int) -> bool:
        return any(edit.start < offset < edit.end for edit in self.edits)


class Typos(NamedTuple):
    """`leading` is so much likelier than what was typed that it comes first.

    The `others` are best first. After a leading one they begin with the reading as typed, which is
    a typo without edits.
    """

    leading: Typo | None
    others: list[Typo]

    def written_by(self, write: Callable[[Typo], Candidate]) -> "Typos":
        return self._replace(others=[c._replace(candidate=write(c)) for c in self.others])


NO_TYPOS = Typos(None, [])


def typos_in(request: Request, fixed: Sequence[Span] = ()) -> Typos:
    """No edit alters a `fixed` span, or crosses a boundary."""
    query, user = request.query._replace(beam=BEAM), request.user
    if not query.reading:
        return NO_TYPOS
    best = kept(best_paths(request.ranker.scorer, query, 1))
    typed = Typo((), 0, _candidate(query.reading, best))
    if found := _one_more(request, query, fixed, typed, best):
        # The narrow beam may have lost what was typed, and then any other reading gains on it.
        wider = kept(best_paths(request.ranker.scorer, request.query, 1))
        if _score(wider) > typed.candidate.score:
            typed = Typo((), 0, _candidate(query.reading, wider))
            found = _one_more(request, query, fixed, typed, wider)
    for _ in range(MAX_SLIPS - 1):
        if not (found and found[0].gain > CERTAIN and _STRAY.search(found[0].candidate.reading)):
            break
        best = kept(best_paths(request.ranker.scorer, as_meant(query, found[0]), 1))
        further = _one_more(request, query, fixed, found[0], best)
        if not (further and further[0].gain > found[0].gain + CERTAIN):
            break
        found = further
    is_certain = found and found[0].gain > CERTAIN and not _swaps_a_word(typed, found[0])
    if is_certain and not (user and user.knows(query.reading)):
        leading, *others = found[:MAX_OFFERED]
        return Typos(leading, [typed._replace(gain=leading.gain), *others])
    return Typos(None, found[:MAX_OFFERED])


def as_meant(query: Query, typo: Typo | None) -> Query:
    if not typo:
        return query
    reading = query.reading
    for start, end, meant in reversed(typo.edits):
        reading = reading[:start] + meant + reading[end:]
    return query._replace(reading=reading, cuts=[typo.moved(cut) for cut in query.cuts])


def warm_up_typos(converter: Converter) -> None:
    typos_in(converter.request("てsと", Options()))


def _swaps_a_word(typed: Typo, meant: Typo) -> bool:
    """Whether a real word only gives way to a likelier one, as 期間 to 時間."""
    own, other = typed.candidate.words, meant.candidate.words
    if len(own) != len(other):
        return False
    changed = [word for word, new in zip(own, other, strict=True) if word.reading != new.reading]
    return len(changed) == 1 and len(changed[0].surface) > 1 and has_kanji(changed[0].surface)


def _one_more(
    request: Request, query: Query, fixed: Sequence[Span], so_far: Typo, best: Paths
) -> list[Typo]:
    """The typos that add one edit to those so far, best first. `best` is their path."""
    reading, found = so_far.candidate.reading, []
    spans = [*fixed, *(edit[:2] for edit in so_far.edits)]
    spans = [(so_far.moved(start), so_far.moved(end)) for start, end in spans]
    settled = _settled(reading, best.steps, spans)
    suspects = suspects_in(request.ranker.scorer, reading, best, settled, SCREENED, MIN_ESTIMATE)
    cuts = [so_far.moved(cut) for cut in query.cuts]
    for edit, cost in _worth_a_search(reading, suspects, settled, cuts):
        back = sum(old.growth for old in so_far.edits if so_far.moved(old.end) <= edit.start)
        edits = sorted([*so_far.edits, Edit(edit.start - back, edit.end - back, edit.meant)])
        typo = so_far._replace(edits=tuple(edits))
        meant = as_meant(query, typo)
        paths = best_paths(request.ranker.scorer, meant, 1)
        gain = _score(paths) - so_far.candidate.score - cost
        if gain > OFFERED:
            candidate = _candidate(meant.reading, kept(paths))
            if request.allows(Offer.of(candidate)):
                found.append(typo._replace(gain=so_far.gain + gain, candidate=candidate))
    found.sort(key=lambda typo: -typo.gain)
    return [typo for typo in found if typo.gain >= found[0].gain - MARGIN]


def _settled(reading: str, path: Array, spans: list[Span]) -> Array:
    """Besides the spans: the user's own words, and Latin text that no slip would leave."""
    spans += [
        run.span() for run in _LATIN.finditer(reading) if not _STRAY.match(reading, run.start())
    ]
    for source in {PERSONAL, TEAM}.intersection(path["source"].tolist()):
        spans += path[path["source"] == source][["start", "end"]].tolist()
    settled = np.zeros(len(reading), bool)
    for start, end in spans:
        settled[start:end] = True
    return settled


def _worth_a_search(
    reading: str, suspects: list[Suspect], settled: Array, cuts: list[int]
) -> Iterator[tuple[Edit, float]]:
    """Edits with distinct results, and the cost of each."""
    seen: set[str] = set()
    least = MIN_ESTIMATE
    for start, end, meant, cost, gain in suspects:
        if len(seen) == SEARCHED or gain < least:
            return
        result = reading[:start] + meant + reading[end:]
        if result in seen or _is_inside_letters(reading, start) or _is_inside_letters(reading, end):
            continue
        edit = _narrowed(reading, Edit(start, end, meant))
        if settled[edit.start] or any(edit.start < cut < edit.end for cut in cuts):
            continue
        seen.add(result)
        least = max(least, gain - ESTIMATE_MARGIN)
        yield edit, cost - STRAY_LETTERS * bool(_LATIN.search(reading, start, end))


def _is_inside_letters(reading: str, offset: int) -> bool:
    return 0 < offset < len(reading) and bool(_LATIN.fullmatch(reading, offset - 1, offset + 1))


def _narrowed(reading: str, edit: Edit) -> Edit:
    """The same edit without the kana that it keeps, but with at least one on each side."""
    start, end, meant = edit
    if start == end:
        if start:
            return Edit(start - 1, end, reading[start - 1] + meant)
        return Edit(0, 1, meant + reading[0])
    typed = reading[start:end]
    spare = min(len(typed), len(meant)) - 1
    tail = min(spare, _shared(typed[::-1], meant[::-1]))
    head = min(spare - tail, _shared(typed, meant))
    return Edit(start + head, end - tail, meant[head : len(meant) - tail])


def _shared(one: str, other: str) -> int:
    """The length of the beginning that they have in common."""
    return sum(takewhile(bool, map(eq, one, other)))


def _score(paths: Paths) -> float:
    return -int(paths.found["total"][0]) / COST_PER_NAT


def _candidate(reading: str, paths: Paths) -> Candidate:
    score = _score(paths)
    return Candidate(paths.text, score, score, reading, paths.steps)
