"""From broken everyday text to the words that were displaced in it."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import accumulate, pairwise

from najimi.conversion.converter import Converter, Mode
from najimi.conversion.personal_data.detection import NO_ROSTER
from najimi.conversion.personal_data.redaction import MASK
from najimi.conversion.personal_data.roster import Roster
from najimi.conversion.volunteering import Volunteered, volunteered
from najimi.evaluation.schema import Displaced, DisplacedExample, Example
from najimi.text.sentence import Sentence, Word

MAX_DISPLACED = 20
EXAMPLES_OF_A_WORD = 3


def displaced(
    old: Converter,
    new: Converter,
    broken: Mapping[Sentence, Example],
    times_seen: Callable[[Sentence], float],
    mode: Mode,
) -> list[Displaced]:
    """Those with the most broken texts first. Only a text that people write is evidence."""
    found: dict[tuple[Word, Word], list[Example]] = {}
    usual_first = sorted(filter(times_seen, broken), key=times_seen, reverse=True)
    for example in map(broken.__getitem__, usual_first):
        before, after = (
            converter.convert(example.reading, 1, mode=mode).candidates[0].words
            for converter in (old, new)
        )
        for change in dict.fromkeys(_changes(before, after)):
            found.setdefault(change, []).append(example)
    commonest = sorted(found.items(), key=lambda item: -len(item[1]))[:MAX_DISPLACED]
    described = [_described(*change, examples) for change, examples in commonest]
    return withholding(described, NO_ROSTER, volunteered(new))


def withholding(
    words: Sequence[Displaced], roster: Roster, public: Volunteered | None
) -> list[Displaced]:
    """Each still says which everyday word was displaced, but not by what, if that is private."""

    def is_private(word: Displaced) -> bool:
        new = Word(word.reading, word.new)
        is_allowed = not public or public.allows_term(new, roster) or public.is_everyday(new)
        return not is_allowed or bool(roster.within(word.new))

    return [_masked(word) if is_private(word) else word for word in words]


def _masked(word: Displaced) -> Displaced:
    examples = [e.model_copy(update={"new": e.old.replace(word.old, MASK)}) for e in word.examples]
    return word.model_copy(update={"new": MASK, "examples": examples})


def _described(was: Word, now: Word, examples: Sequence[Example]) -> Displaced:
    return Displaced(
        reading=was.reading,
        old=was.surface,
        new=now.surface,
        examples=[
            DisplacedExample(reading=example.reading, old=example.old, new=example.new)
            for example in examples[:EXAMPLES_OF_A_WORD]
        ],
    )


def _changes(before: Sequence[Word], after: Sequence[Word]) -> Iterator[tuple[Word, Word]]:
    """The shortest stretches of whole words that are read alike and written differently."""
    old, new = (
        dict(
            zip(
                accumulate((len(w.reading) for w in words), initial=0),
                range(len(words) + 1),
                strict=True,
            )
        )
        for words in (before, after)
    )
    for start, end in pairwise(sorted(old.keys() & new.keys())):
        was, now = (
            Word.joined(before[old[start] : old[end]]),
            Word.joined(after[new[start] : new[end]]),
        )
        if was != now:
            yield was, now
