"""The sentences behind the figures."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from najimi.evaluation.alignment import differences, new_confusions
from najimi.evaluation.schema import Confusion, Example, Kind
from najimi.evaluation.scores import closest_answer, fold
from najimi.text.sentence import Sentence

MAX_CONFUSIONS = 20


class Errors(NamedTuple):
    """One sentence's share of the figures."""

    old_errors: int
    new_errors: int
    introduced: int
    fixed: int

    @property
    def kind(self) -> Kind:
        if self.new_errors < self.old_errors:
            return "improved" if self.new_errors else "fixed"
        if self.new_errors > self.old_errors:
            return "worsened" if self.old_errors else "broken"
        return "changed"


def make_example(sentence: Sentence, old: str, new: str, errors: Errors | None) -> Example:
    """Describe a changed output. Kana-only text has no `errors`."""
    runs = differences(old, new)
    return Example(
        kind=errors.kind if errors else "changed",
        reading=sentence.reading or "",
        reference=closest_answer(new, sentence) if errors else None,
        old=old,
        new=new,
        old_spans=[(run.start, run.end) for run in runs],
        new_spans=[(run.target_start, run.target_end) for run in runs],
        **(errors._asdict() if errors else {}),
    )


def pick_examples(examples: Sequence[Example], kinds: Iterable[Kind], each: int) -> list[Example]:
    """The first few of each kind in corpus order: a fair sample, where the extremes are not."""
    picked: list[Example] = []
    for kind in kinds:
        distinct = {(e.reading, e.reference): e for e in examples if e.kind == kind}
        picked += list(distinct.values())[:each]
    return picked


def count_confusions(examples: Sequence[Example]) -> list[Confusion]:
    """The most frequent new mistakes, each with the first sentence that shows it."""
    counts: Counter[tuple[str, str]] = Counter()
    first: dict[tuple[str, str], Example] = {}
    for example in examples:
        if example.introduced and example.reference is not None:
            for pair in new_confusions(*map(fold, (example.reference, example.old, example.new))):
                counts[pair] += 1
                first.setdefault(pair, example)
    return [
        Confusion(expected=expected, got=got, count=count, example=first[expected, got])
        for (expected, got), count in counts.most_common(MAX_CONFUSIONS)
    ]
